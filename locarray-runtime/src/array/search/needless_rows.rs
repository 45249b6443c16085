//! Puts an array in order, and removes the rows that add nothing to it.

use super::scan::row_sets;
use super::space::most_values_first;
use crate::array::request::Request;
use crate::model::{ArrayKind, Row};
use crate::sorting::sort_and_dedup;

/// Gives `rows` their final form. Which rows go, and how many, depends on their order.
pub(in crate::array) fn tidy(request: &Request, rows: &mut Vec<Row>) {
    sort_and_deduplicate(rows, request.included.len());
    if request.kind == ArrayKind::Covering {
        remove(request, rows);
    }
}

/// Sorts the rows after the first `included`, and removes any of them that repeats another row.
///
/// A repeated row tells nothing apart. Only an array near the full product is likely to have one.
fn sort_and_deduplicate(rows: &mut Vec<Row>, included: usize) {
    let mut added = rows.split_off(included);
    sort_and_dedup(&mut added);
    for row in rows.iter() {
        if let Ok(position) = added.binary_search(row) {
            added.remove(position);
        }
    }
    rows.append(&mut added);
}

/// Removes rows after the included ones, from the last on, until each that is left has an
/// interaction that no other row has.
fn remove(request: &Request, rows: &mut Vec<Row>) {
    let levels = request.model.levels();
    let mut scopes = request.coverage().scopes(&levels);
    for scope in &mut scopes {
        // A row is mostly needed for its largest factors.
        scope.factors = most_values_first(scope.factors.clone(), &levels);
    }
    let words = rows.len().div_ceil(64);
    let value_rows = row_sets(&levels, rows, words);

    // Bits beyond the last row do no harm, as no value has them.
    let mut others = vec![u64::MAX; words];
    for position in (request.included.len()..rows.len()).rev() {
        others[position / 64] ^= 1 << (position % 64);
        let row = &rows[position];
        let rows_alike =
            |&factor: &usize| &value_rows[factor][usize::from(row[factor]) * words..][..words];
        let is_needed = scopes.iter().any(|scope| {
            let sets: Vec<&[u64]> = scope.factors.iter().map(rows_alike).collect();
            can_exclude_all(&others, &sets, scope.strength)
        });
        if is_needed {
            others[position / 64] ^= 1 << (position % 64);
        } else {
            rows.remove(position);
        }
    }
}

/// Whether some `count` of `sets` have none of `rows` in common.
fn can_exclude_all(rows: &[u64], sets: &[&[u64]], count: usize) -> bool {
    let mut common = rows.to_vec().into_boxed_slice();
    for (position, set) in sets.iter().enumerate() {
        let mut any_row = 0;
        let mut word = 0;
        while word < rows.len() {
            common[word] = rows[word] & set[word];
            any_row |= common[word];
            word += 1;
        }
        let later = &sets[position + 1..];
        if any_row == 0 || (count > 1 && can_exclude_all(&common, later, count - 1)) {
            return true;
        }
    }
    false
}
