//! Checks an array against the definition. It shares no logic with the search.

use crate::constraints::Solver;
use crate::model::{Choice, Interaction, Model, Row, Value};
use crate::{Error, limits};
use std::collections::HashMap;

/// How many faults of each kind a [`Verification`] names.
pub const EXAMPLES: usize = 20;

/// What [`verify`] found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Verification {
    /// The positions of the rows that break a constraint. If there are any, nothing else is
    /// checked.
    pub invalid_rows: Vec<usize>,
    /// The number of possible interactions that no row holds.
    pub uncovered: u64,
    /// The first [`EXAMPLES`] of them.
    pub uncovered_examples: Vec<Interaction>,
    /// The number of interactions in the same rows as an earlier one that a valid row could tell
    /// them from.
    pub confused: u64,
    /// The first [`EXAMPLES`] of them, each after that earlier one.
    pub confused_examples: Vec<[Interaction; 2]>,
    /// The number of interactions that no valid row holds.
    pub impossible: u64,
    /// The number of pairs of interactions that no valid row tells apart. Exact if the array is
    /// locating.
    pub indistinguishable: u64,
}

impl Verification {
    /// Whether the array is (1̄,t)-locating.
    pub fn is_locating(&self) -> bool {
        self.invalid_rows.is_empty() && self.uncovered == 0 && self.confused == 0
    }
}

/// Checks that every row is valid, and that every possible interaction of `strength` values is in a
/// non-empty set of rows that no distinguishable interaction shares. Constants take no part.
pub fn verify(model: &Model, rows: &[Row], strength: usize) -> Result<Verification, Error> {
    let levels = model.levels();
    limits::COMMAND.check(&levels, strength)?;
    if let Some(bad) = rows.iter().position(|row| !model.is_row(row)) {
        return Err(Error::Invalid(format!(
            "row {} does not have one value in range for each of the {} factors",
            bad + 1,
            levels.len()
        )));
    }
    let invalid_rows = (0..rows.len()).filter(|&r| model.broken_by(&rows[r]).is_some()).collect();
    let mut found = Verification { invalid_rows, ..Verification::default() };
    if !found.invalid_rows.is_empty() {
        return Ok(found);
    }

    let sets = RowSets::new(&levels, rows, strength);
    let mut solver = Solver::new(&levels, model.formulas());
    // Keeping every set would take too much memory, so first find which digests repeat.
    let mut digests = Vec::new();
    sets.for_each(&mut |interaction, set| match digest(set) {
        Some(digest) => digests.push(digest),
        None if !model.constraints.is_empty() && !solver.possible(interaction) => {
            found.impossible += 1;
        }
        None => {
            found.uncovered += 1;
            if found.uncovered_examples.len() < EXAMPLES {
                found.uncovered_examples.push(interaction.to_vec());
            }
        }
    });
    digests.sort_unstable();
    let repeated: Vec<u64> =
        digests.chunk_by(|a, b| a == b).filter(|run| run.len() > 1).map(|run| run[0]).collect();
    drop(digests);

    if !repeated.is_empty() {
        let mut classes: HashMap<Vec<u64>, (Interaction, u64)> = HashMap::new();
        sets.for_each(&mut |interaction, set| {
            if digest(set).is_none_or(|digest| repeated.binary_search(&digest).is_err()) {
                return;
            }
            let Some((first, members)) = classes.get_mut(set) else {
                classes.insert(set.to_vec(), (interaction.to_vec(), 1));
                return;
            };
            if solver.equivalent(first, interaction) {
                found.indistinguishable += *members;
                *members += 1;
            } else {
                found.confused += 1;
                if found.confused_examples.len() < EXAMPLES {
                    found.confused_examples.push([first.clone(), interaction.to_vec()]);
                }
            }
        });
    }
    solver.decided().map(|()| found)
}

/// Equal for equal sets; `None` for the empty one.
fn digest(set: &[u64]) -> Option<u64> {
    let (mut any, mut digest) = (0, 0_u64);
    for &word in set {
        any |= word;
        digest = (digest.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    (any != 0).then_some(digest)
}

/// For each value of each varying factor, the rows that have it, one bit a row.
struct RowSets {
    factors: Vec<(usize, Vec<Vec<u64>>)>,
    everything: Vec<u64>,
    strength: usize,
}

type Visitor<'a> = dyn FnMut(&[Choice], &[u64]) + 'a;

impl RowSets {
    fn new(levels: &[usize], rows: &[Row], strength: usize) -> Self {
        let empty = vec![0; rows.len().div_ceil(64)];
        let mut everything = empty.clone();
        let varying = levels.iter().enumerate().filter(|&(_, &level)| level > 1);
        let mut factors: Vec<_> = varying.map(|(f, &v)| (f, vec![empty.clone(); v])).collect();
        for (position, row) in rows.iter().enumerate() {
            let (word, bit) = (position / 64, 1 << (position % 64));
            everything[word] |= bit;
            for (factor, sets) in &mut factors {
                sets[usize::from(row[*factor])][word] |= bit;
            }
        }
        Self { strength: strength.min(factors.len()), factors, everything }
    }

    fn for_each(&self, visit: &mut Visitor) {
        self.extend(&mut Vec::new(), &self.everything, 0, visit);
    }

    fn extend(&self, chosen: &mut Interaction, rows: &[u64], from: usize, visit: &mut Visitor) {
        let missing = self.strength - chosen.len();
        if missing == 0 {
            return visit(chosen, rows);
        }
        let mut both = rows.to_vec().into_boxed_slice();
        for next in from..=self.factors.len() - missing {
            let (factor, sets) = &self.factors[next];
            for (value, set) in sets.iter().enumerate() {
                let set = set.as_slice();
                for word in 0..rows.len() {
                    both[word] = rows[word] & set[word];
                }
                chosen.push(Choice { factor: *factor, value: value as Value });
                self.extend(chosen, &both, next + 1, visit);
                chosen.pop();
            }
        }
    }
}
