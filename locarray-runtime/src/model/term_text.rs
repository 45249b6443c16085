//! Writes a set of a factor's values as a person would.

use super::factor::Factor;
use super::row::Value;
use crate::sorting::sort_by;
use std::borrow::Cow;

/// How many terms are listed: about two lines of a terminal.
const MAX_LISTED_TERMS: usize = 12;
/// Fewer random rows than this often all lack one value of some factor.
const ROWS_BEYOND_CHANCE: usize = 12;

/// The shortest way to say that `factor` has one of `values`. Of equally short ones, a comparison
/// says most. Like a constraint, `!=` speaks only of rows in which the factor applies.
pub fn describe_term(factor: &Factor, values: &[Value]) -> String {
    let name = &factor.name;
    let labels: Vec<Cow<str>> = (0..factor.values.len() as Value)
        .map(|value| factor.written(value))
        .collect();
    let mut allowed = Vec::new();
    let mut excluded = Vec::new();
    for (value, label) in (0..).zip(&labels) {
        if values.contains(&value) {
            allowed.push(&**label);
        } else if factor.absent() != Some(value) {
            excluded.push(&**label);
        }
    }
    if let [only] = allowed[..] {
        return format!("{name} = {only}");
    }

    let exclusions: Vec<String> = excluded
        .iter()
        .map(|label| format!("{name} != {label}"))
        .collect();
    let mut forms = Vec::from_iter(as_interval(name, &allowed, &excluded));
    forms.push(format!("{name} in [{}]", allowed.join(", ")));
    if factor.is_narrowed_by(values) {
        forms.push(exclusions.join(" and "));
    }
    forms
        .into_iter()
        .min_by_key(|form| form.chars().count())
        .expect("a list is always one of the forms")
}

/// Each of `terms`, a factor and its values, as in `fast = true, size != 0`. Single values come
/// first, and then the narrowest sets.
pub fn list_terms<'a>(terms: impl IntoIterator<Item = (&'a Factor, &'a [Value])>) -> String {
    let mut terms = Vec::from_iter(terms);
    sort_by(&mut terms, |(a, a_values), (b, b_values)| {
        let by_share = (a_values.len() * b.values.len()).cmp(&(b_values.len() * a.values.len()));
        (a_values.len() > 1)
            .cmp(&(b_values.len() > 1))
            .then(by_share)
    });
    let listed = terms.iter().take(MAX_LISTED_TERMS);
    let mut texts: Vec<String> = listed
        .map(|(factor, values)| describe_term(factor, values))
        .collect();
    if terms.len() > MAX_LISTED_TERMS {
        texts.push(format!("and {} more", terms.len() - MAX_LISTED_TERMS));
    }
    texts.join(", ")
}

/// What to say beside the terms that so many `rows` share.
pub fn caveat_on_shared_terms(rows: usize) -> Option<&'static str> {
    (2..ROWS_BEYOND_CHANCE)
        .contains(&rows)
        .then_some("so few rows may share some of these by chance")
}

/// A comparison or a range, if all the labels are integers and no excluded one is among the
/// allowed.
fn as_interval(name: &str, allowed: &[&str], excluded: &[&str]) -> Option<String> {
    let allowed = as_integers(allowed)?;
    let excluded = as_integers(excluded)?;
    let &(least, least_label) = allowed.iter().min()?;
    let &(most, most_label) = allowed.iter().max()?;

    let below = excluded
        .iter()
        .filter(|(number, _)| *number < least)
        .count();
    let above = excluded.iter().filter(|(number, _)| *number > most).count();
    if below + above < excluded.len() {
        None
    } else if below == 0 {
        Some(format!("{name} <= {most_label}"))
    } else if above == 0 {
        Some(format!("{name} >= {least_label}"))
    } else {
        Some(format!("{name} in {least_label}..={most_label}"))
    }
}

/// Each label with its number, if all are integer literals such as `-3` or `70_000`.
fn as_integers<'a>(labels: &[&'a str]) -> Option<Vec<(i128, &'a str)>> {
    let with_number = |&label: &&'a str| Some((label.replace('_', "").parse().ok()?, label));
    labels.iter().map(with_number).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(labels: &str, values: &[Value]) -> String {
        let factor = Factor::new("x", labels.split(' ').map(String::from).collect());
        describe_term(&factor, values)
    }

    #[test]
    fn a_set_is_written_in_its_shortest_form() {
        assert_eq!(text("none gzip zstd", &[1]), "x = gzip");
        assert_eq!(text("none gzip zstd", &[1, 2]), "x != none");
        assert_eq!(text("a b c d", &[0, 2]), "x in [a, c]");
        assert_eq!(text("1 2 8", &[1, 2]), "x >= 2");
        assert_eq!(text("0 4096 65536", &[1, 2]), "x != 0");
        assert_eq!(text("1 2 3 4 5 6", &[1, 2, 3, 4]), "x in 2..=5");
        assert_eq!(
            text("alpha bravo c d echo foxtrot", &[0, 1, 4, 5]),
            "x != c and x != d"
        );
    }

    #[test]
    fn integers_are_compared_by_value_and_not_by_position() {
        assert_eq!(text("70_000 -3 6 20", &[1, 2]), "x <= 6");
        assert_eq!(text("1 9 5 12", &[0, 1]), "x in [1, 9]");
        assert_eq!(text("1 2 many 4", &[0, 1]), "x in [1, 2]");
    }
}
