//! Warns of values that PICT reads in one way, and that were most likely meant in another.

use super::values::Value;
use crate::model_file::source::Source;
use crate::pattern::Pattern;

static RANGE: Pattern = Pattern::new(r"^-?\d+ ?(\.\.[.=]?|…) ?-?\d+$");

/// The commas and the semicolon of Chinese and Japanese text.
const WIDE_SEPARATORS: [char; 3] = ['，', '、', '；'];

/// `item` is the text of `value`.
pub fn check_value(item: &str, value: &Value, source: &mut Source) {
    let slip = if RANGE.is_match(item) {
        "is one value, and not a range; list each number"
    } else if item.contains(WIDE_SEPARATORS) {
        "is one value, as only the ASCII comma separates values"
    } else if item.contains(" #") || item.contains("\t#") {
        "is a value with its `#`, as a comment needs a line of its own"
    } else if value.is_negative && value.name.starts_with(['/', '\\']) {
        "is a negative value, and is passed on without its `~`; for a path, give --literal"
    } else {
        return;
    };
    source.warn(item, format!("`{item}` {slip}"));
}

/// `line` defines the parameter `name` in the form `Name, a, b`, and the line before had a colon.
pub fn warn_of_wrapped_line(line: &str, name: &str, source: &mut Source) {
    let message = format!(
        "this line defines a parameter `{name}`; if it goes on with the one above, join the two lines"
    );
    source.warn(line, message);
}
