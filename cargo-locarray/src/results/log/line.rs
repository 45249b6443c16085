//! Strips what terminals and CI services add to a line.

use crate::pattern::Pattern;
use anstream::adapter::strip_str;
use locarray_runtime::table::decode;

/// A time stamp, after the job and the step where `gh run view --log` gives them.
static CI_PREFIX: Pattern = Pattern::new(
    r"^(?:([^\t]*)\t[^\t]*\t)?\u{feff}?\[?\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d[.\d]*Z?\]? ?",
);

/// The name of the line's job, which may be empty, and the text that the program printed.
pub fn clean(bytes: &[u8]) -> (String, String) {
    let text = match std::str::from_utf8(bytes) {
        Ok(text) => text.trim_start_matches('\u{feff}').to_owned(),
        // Tests may print any bytes.
        Err(_) => decode(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into_owned()),
    };
    // `gh` writes the escape character as `^[`.
    let text = strip_str(&text.replace("^[", "\x1b")).to_string();

    let Some(prefix) = CI_PREFIX.captures(&text) else {
        return (String::new(), text.trim_end().to_owned());
    };
    let job = prefix.get(1).map_or("", |job| job.as_str());
    (
        job.to_owned(),
        text[prefix[0].len()..].trim_end().to_owned(),
    )
}
