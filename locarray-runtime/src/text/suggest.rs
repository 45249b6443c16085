//! Suggests the name that a misspelled one was meant to be.

/// Only so many characters of a name are compared, as the time grows with the square of the length.
const MAX_COMPARED_CHARACTERS: usize = 64;
/// A hint lists at most this many names, which is about a line of them.
const MAX_LISTED: usize = 12;

/// The candidate that `word` is most likely a misspelling of.
pub fn near<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = compared_characters(word);
    // About one edit in three characters is a slip. With more, it is another word.
    let is_slip = |edits: usize| edits <= (word.len() + 1) / 3 && edits < word.len();

    let mut nearest = None;
    let mut fewest_edits = usize::MAX;
    for candidate in candidates {
        let edits = edit_distance(&word, &compared_characters(candidate));
        if is_slip(edits) && edits < fewest_edits {
            nearest = Some(candidate);
            fewest_edits = edits;
        }
    }
    nearest
}

/// "did you mean `size`?", or else "the factors are `a`, `b`" for `what` = "factors".
pub fn hint<'a>(word: &str, what: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let candidates: Vec<&str> = candidates.into_iter().collect();
    if candidates.is_empty() {
        return format!("there are no {what}");
    }

    if let Some(name) = near(word, candidates.iter().copied()) {
        let mut hint = format!("did you mean `{name}`?");
        // `é` as one character and as two look the same, so the hint would seem to repeat the word.
        if has_combining_accent(word) != has_combining_accent(name) {
            hint += " (one has its accents as separate characters; copy the name)";
        }
        return hint;
    }

    let mut listed: Vec<String> = candidates
        .iter()
        .take(MAX_LISTED)
        .map(|name| format!("`{name}`"))
        .collect();
    if candidates.len() > MAX_LISTED {
        listed.push("...".into());
    }
    format!("the {what} are {}", listed.join(", "))
}

fn compared_characters(text: &str) -> Vec<char> {
    let lowercase = text.to_lowercase();
    lowercase.chars().take(MAX_COMPARED_CHARACTERS).collect()
}

fn has_combining_accent(text: &str) -> bool {
    text.contains(|character| matches!(character, '\u{300}'..='\u{36f}'))
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    // `edits[i][j]` is the distance from `a[..i]` to `b[..j]`.
    let mut edits = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            if i == 0 || j == 0 {
                edits[i][j] = i + j;
                continue;
            }

            let by_replacing = edits[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let by_deleting = edits[i - 1][j] + 1;
            let by_inserting = edits[i][j - 1] + 1;
            edits[i][j] = by_replacing.min(by_deleting).min(by_inserting);

            let is_swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            if is_swapped {
                edits[i][j] = edits[i][j].min(edits[i - 2][j - 2] + 1);
            }
        }
    }
    edits[a.len()][b.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn near_names_are_suggested_and_far_ones_are_not() {
        assert_eq!(near("szie", ["layout", "size"]), Some("size"));
        assert_eq!(near("colour", ["color", "size"]), Some("color"));
        assert_eq!(near("x", ["y", "size"]), None);
    }
}
