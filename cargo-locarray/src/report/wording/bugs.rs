//! Sorts causes into bugs, so that a report shows each bug before a second variant of any.

use locarray_diagnosis::Cause;

/// The causes of each bug, in the order in which they were given.
pub fn group(causes: &[Cause]) -> Vec<Vec<&Cause>> {
    let mut bugs: Vec<Vec<&Cause>> = Vec::new();
    for cause in causes {
        match bugs.iter_mut().find(|bug| are_variants(bug[0], cause)) {
            Some(bug) => bug.push(cause),
            None => bugs.push(vec![cause]),
        }
    }
    bugs
}

/// The first cause of each of `bugs`, then the second of each, and so on.
pub fn in_turns<'a>(bugs: &[Vec<&'a Cause>]) -> Vec<&'a Cause> {
    let longest = bugs.iter().map(Vec::len).max().unwrap_or(0);
    (0..longest)
        .flat_map(|turn| bugs.iter().filter_map(move |bug| bug.get(turn).copied()))
        .collect()
}

/// Whether the two agree in at least half of the terms of the shorter. Separate bugs share a value
/// now and then, and the variants of one share most.
fn are_variants(a: &Cause, b: &Cause) -> bool {
    let (a, b) = (&a.condition, &b.condition);
    let shared = a.terms().iter().filter(|term| {
        b.values_of(term.factor)
            .is_some_and(|values| values.iter().any(|value| term.values.contains(value)))
    });
    2 * shared.count() >= a.terms().len().min(b.terms().len())
}
