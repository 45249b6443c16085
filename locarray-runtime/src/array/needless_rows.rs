//! Removes the rows of a covering array that add nothing to it.

use crate::model::{Group, Row};

/// Removes rows after the first `included`, from the last on, until each that is left has an
/// interaction of `scopes` that no other row has.
pub(super) fn remove(rows: &mut Vec<Row>, included: usize, levels: &[usize], scopes: &[Group]) {
    let mut others = vec![0_u64; rows.len().div_ceil(64)];
    let mut value_rows = Vec::new();
    for &level in levels {
        value_rows.push(vec![others.clone(); level]);
    }
    for (position, row) in rows.iter().enumerate() {
        others[position / 64] |= 1 << (position % 64);
        for (factor, &value) in row.iter().enumerate() {
            value_rows[factor][usize::from(value)][position / 64] |= 1 << (position % 64);
        }
    }

    for position in (included..rows.len()).rev() {
        others[position / 64] ^= 1 << (position % 64);
        let is_needed = scopes.iter().any(|scope| {
            let mut factors = scope.factors.clone();
            // A row is mostly needed for its largest factors.
            crate::sorting::sort_by(&mut factors, |&a, &b| levels[b].cmp(&levels[a]));
            let row = &rows[position];
            let sets: Vec<&[u64]> = factors
                .iter()
                .map(|&factor| &value_rows[factor][usize::from(row[factor])][..])
                .collect();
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
