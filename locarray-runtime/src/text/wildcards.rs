//! Patterns for one name or value, as in PICT's `LIKE` and in `files`.

/// Whether `text` matches `pattern`, in which `*` stands for any characters and `?` for one.
pub fn is_like(text: &str, pattern: &str) -> bool {
    /// A `*` in the pattern, and where the text that it has taken so far ends.
    struct Star {
        in_pattern: usize,
        text_end: usize,
    }

    let text: Vec<char> = text.chars().collect();
    let pattern: Vec<char> = pattern.chars().collect();
    let mut in_text = 0;
    let mut in_pattern = 0;
    let mut latest_star = None;

    while in_text < text.len() {
        match pattern.get(in_pattern) {
            Some('*') => {
                latest_star = Some(Star {
                    in_pattern,
                    text_end: in_text,
                });
                in_pattern += 1;
            }
            Some(&wanted) if wanted == '?' || wanted == text[in_text] => {
                in_text += 1;
                in_pattern += 1;
            }
            _ => {
                // Let the latest `*` take one more character. An earlier one never needs to, which
                // keeps the time from growing exponentially.
                let Some(star) = &mut latest_star else {
                    return false;
                };
                star.text_end += 1;
                in_text = star.text_end;
                in_pattern = star.in_pattern + 1;
            }
        }
    }
    pattern[in_pattern..].iter().all(|&wanted| wanted == '*')
}
