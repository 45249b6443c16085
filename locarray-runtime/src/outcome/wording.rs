//! Takes from a failure's text what to show, and what tells it from other failures.

use super::difference;
use crate::model::Model;
use std::collections::HashSet;

/// A message is cut to this many lines, which hold an `assert_eq!` with both of its sides.
const MAX_MESSAGE_LINES: usize = 3;
/// A message is cut to this many characters, about three lines of a terminal.
const MAX_MESSAGE_CHARS: usize = 240;
/// A whole message is kept up to this many characters. Records hold one for each failing row.
pub(crate) const MAX_TEXT_CHARS: usize = 100_000;
/// A kind keeps this many words of a message. Later ones are more often data than description.
const MAX_KIND_WORDS: usize = 24;
/// An unwrapped error that is a sentence is known by this many words. They tell `bad checksum` from
/// `bad header`, while a third is often data, as in `cannot open alpha`.
const ERROR_NAME_WORDS: usize = 2;

const UNWRAP_PREFIX: &str = "called `Result::unwrap()` on an `Err` value: ";
/// The lines with which anyhow and eyre go on from an error to where it was made.
const TRAILER_STARTS: [&str; 3] = ["Location:", "Stack backtrace:", "Backtrace omitted"];

/// The start of `message`, on one line.
pub(super) fn brief(message: &str) -> String {
    let message = without_colours(message);
    let mut lines: Vec<String> = message
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .take(MAX_MESSAGE_LINES + 1)
        .map(String::from)
        .collect();
    let has_more_lines = lines.len() > MAX_MESSAGE_LINES;
    lines.truncate(MAX_MESSAGE_LINES);
    difference::cut_sides(&mut lines);
    cut(lines.join("; "), MAX_MESSAGE_CHARS, has_more_lines)
}

/// `message` as it was printed, unless [`brief`] gives just that.
pub(super) fn unless_brief(message: &str) -> String {
    let text = without_colours(message).trim_end().to_owned();
    if text == brief(message) {
        return String::new();
    }
    cut(text, MAX_TEXT_CHARS, false)
}

/// Up to `max_chars` of `text`, with a mark if that leaves any out or if it `was_cut` before.
fn cut(text: String, max_chars: usize, was_cut: bool) -> String {
    match text.char_indices().nth(max_chars) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None if was_cut => text + " ...",
        None => text,
    }
}

/// A `path` into a dependency, from the name of its crate on: what is before that says only where
/// cargo keeps it. The compiler gives the workspace's own files by relative paths, which stay.
pub(super) fn from_crate_on(path: &str) -> String {
    let parts: Vec<&str> = path.split(['/', '\\']).collect();
    let is_absolute = parts[0].is_empty() || parts[0].ends_with(':');
    let after = |folders: [&str; 2]| {
        parts
            .windows(2)
            .position(|pair| pair == folders)
            .map(|at| at + 2)
    };
    if !is_absolute {
        return path.into();
    }
    if let Some(at) = after(["git", "checkouts"]).filter(|at| at + 2 < parts.len()) {
        // The folders are the repository's name with a hash, and then the commit.
        let name = parts[at]
            .rsplit_once('-')
            .map_or(parts[at], |(name, _)| name);
        return format!("{name}/{}", parts[at + 2..].join("/"));
    }
    let start = match after(["registry", "src"]) {
        Some(registry) => Some(registry + 1),
        None => parts
            .iter()
            .rposition(|part| *part == "src")
            .and_then(|at| at.checked_sub(1)),
    };
    start
        .filter(|&start| start < parts.len())
        .map_or(path.into(), |start| parts[start..].join("/"))
}

/// `text` without the sequences that style a terminal's text: `ESC [`, numbers, and `m`.
fn without_colours(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, sequence)) = rest.split_once("\x1b[") {
        plain.push_str(before);
        let after_numbers = sequence.trim_start_matches(|c| matches!(c, '0'..='9' | ';' | ':'));
        rest = after_numbers.strip_prefix('m').unwrap_or_else(|| {
            plain.push_str("\x1b[");
            sequence
        });
    }
    plain + rest
}

/// An error's `Debug` text, without what error reporters put around it.
pub(super) fn error_itself(text: &str) -> String {
    let text = without_colours(text);
    // color-eyre starts a new line, and numbers the error and its causes.
    let start = match text.strip_prefix('\n') {
        Some(report) => report.trim_start().trim_start_matches("0: "),
        None => &text,
    };

    let is_trailer = |line: &str| TRAILER_STARTS.iter().any(|start| line.starts_with(start));
    let lines: Vec<&str> = start.lines().take_while(|line| !is_trailer(line)).collect();
    lines.join("\n")
}

/// The words of the first line that are part of no number, path, label or name.
pub(super) fn steady_words(message: &str, model: &Model) -> String {
    let model_words = words_of_model(model);
    let message = without_colours(message);
    let first_line = message.trim().lines().next().unwrap_or("");
    let steady: Vec<String> = first_line
        .split(|c: char| c.is_whitespace() || "()[]{}<>,;=\"'`".contains(c))
        .filter(|token| !is_data(token))
        .flat_map(words)
        .filter(|word| !model_words.contains(word))
        .take(MAX_KIND_WORDS)
        .collect();
    steady.join(" ")
}

/// Whether `token` is like a number, a path or a made-up name. Any part of those can be random, as
/// the letters in the name of a temporary folder are.
fn is_data(token: &str) -> bool {
    let token = token.trim_end_matches(['.', ':']);
    // The names in code have capitals or underscores, and only constants have both.
    let is_made_up = token.contains('_')
        && token.contains(char::is_uppercase)
        && token.contains(char::is_lowercase)
        && !token.contains("::");
    is_made_up || token.contains(|c: char| c.is_numeric() || "/\\.".contains(c))
}

/// The name of the error in the `message` of an `unwrap`. To split one bug is worse than to join
/// two, so whatever may be data, or one of the row's values, is left out.
pub(super) fn unwrapped_error(message: &str, model: &Model) -> Option<String> {
    let error = error_itself(message.strip_prefix(UNWRAP_PREFIX)?);
    let first_line = error.lines().next()?;

    let mut names = variant_names(first_line);
    if names.is_empty() {
        names = opening_words(first_line);
    }
    let model_words = words_of_model(model);
    let is_steady = |name: &&str| !model_words.contains(&name.to_lowercase());

    let steady: Vec<&str> = names.into_iter().take_while(is_steady).collect();
    (!steady.is_empty()).then(|| steady.join(" "))
}

/// The outermost name in a derived `Debug` text, and those that say which error it is: the one
/// inside a wrapper, as in `DecodeError(Overflow)`, or in a field called `kind`.
fn variant_names(text: &str) -> Vec<&str> {
    let mut names = Vec::new();
    let mut rest = text;
    while let Some((name, after)) = split_variant(rest) {
        names.push(name);
        match after.strip_prefix('(') {
            Some(inside) if name.ends_with("Error") || name == "Kind" => rest = inside,
            _ => {
                let kind = after.split_once(" kind: ").map(|(_, kind)| kind);
                names.extend(kind.and_then(split_variant).map(|(name, _)| name));
                break;
            }
        }
    }
    names
}

/// The name of the type or variant that `text` starts with, and what follows it.
fn split_variant(text: &str) -> Option<(&str, &str)> {
    let after = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    let name = &text[..text.len() - after.len()];
    let is_whole = after.is_empty() || after.starts_with(['(', ')', ',']);
    let is_before_brace = after.starts_with(" {") || after.starts_with(" }");
    let is_variant = name.starts_with(char::is_uppercase) && (is_whole || is_before_brace);
    is_variant.then_some((name, after))
}

/// The first words of a sentence, as far as they are made of letters alone.
fn opening_words(text: &str) -> Vec<&str> {
    let sentence = text.trim_matches('"');
    // A lone word is as likely to be the input that was refused.
    if !sentence.contains(' ') {
        return Vec::new();
    }
    sentence
        .split(' ')
        .take(ERROR_NAME_WORDS)
        .map(|word| word.trim_end_matches([':', ',']))
        .take_while(|word| !word.is_empty() && word.chars().all(char::is_alphabetic))
        .collect()
}

/// The words of `text`, in lower case.
fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

/// The words of every factor's name and every value's label.
fn words_of_model(model: &Model) -> HashSet<String> {
    let mut found = HashSet::new();
    for factor in &model.factors {
        found.extend(words(&factor.name));
        for label in &factor.values {
            found.extend(words(label));
        }
    }
    found
}
