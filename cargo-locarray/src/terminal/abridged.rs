//! Keeps a message short, however long the input that it quotes.

/// A line's worth.
const MAX_QUOTED_CHARS: usize = 80;
/// Room for a few quotations, or a list of names. It is reached by text that is not in backticks, or
/// that has backticks of its own.
const MAX_LINE_CHARS: usize = 400;
const MAX_LINES: usize = 20;

/// `message` without the middle of each long quotation or line, and without its later lines.
pub fn abridged(message: &str) -> String {
    let mut lines = Vec::new();
    for line in message.lines().take(MAX_LINES) {
        let mut parts: Vec<String> = line.split('`').map(str::to_owned).collect();
        for quoted in parts.iter_mut().skip(1).step_by(2) {
            *quoted = without_middle(quoted, MAX_QUOTED_CHARS);
        }
        lines.push(without_middle(&parts.join("`"), MAX_LINE_CHARS));
    }
    if let more @ 1.. = message.lines().skip(MAX_LINES).count() {
        lines.push(format!("  and {more} more"));
    }
    lines.join("\n")
}

fn without_middle(text: &str, max_chars: usize) -> String {
    let start = text.char_indices().nth(max_chars / 2);
    let end = text.char_indices().nth_back(max_chars / 2);
    match (start, end) {
        (Some((start, _)), Some((end, _))) if start < end => {
            format!("{}…{}", &text[..start], &text[end..])
        }
        _ => text.to_owned(),
    }
}
