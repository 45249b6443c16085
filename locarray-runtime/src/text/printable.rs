//! Makes users' text safe to show.

/// `text` with control and direction-changing characters escaped, so that it stays on one line and
/// cannot command a terminal.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if changes_direction(character) {
            safe.extend(character.escape_unicode());
        } else if character.is_control() {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// Whether this is one of Unicode's embeddings, overrides and isolates, which reorder a line.
fn changes_direction(character: char) -> bool {
    matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_cannot_reach_a_terminal() {
        assert_eq!(printable("a\x1b[2J\nö"), "a\\u{1b}[2J\\nö");
    }
}
