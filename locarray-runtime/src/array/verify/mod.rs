//! Checks an array against the definition. It shares no logic with the search.

mod row_sets;

use super::solver::Solver;
use crate::Error;
use crate::model::{ArrayKind, Choice, Coverage, Interaction, Model, Row, limits};
use row_sets::RowSets;
use std::collections::HashMap;

/// How many flaws of each kind a [`Verification`] names.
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
    /// The number of interactions that collide with an earlier one: the two are in the same rows,
    /// although some valid row could tell them apart. Not counted for a covering array.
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
    /// Whether the array is all that it was checked for.
    pub fn is_flawless(&self) -> bool {
        self.invalid_rows.is_empty() && self.uncovered == 0 && self.confused == 0
    }

    fn add_uncovered(&mut self, interaction: &[Choice]) {
        self.uncovered += 1;
        if self.uncovered_examples.len() < EXAMPLES {
            self.uncovered_examples.push(interaction.to_vec());
        }
    }

    fn add_confused(&mut self, earlier: &[Choice], later: &[Choice]) {
        self.confused += 1;
        if self.confused_examples.len() < EXAMPLES {
            self.confused_examples
                .push([earlier.to_vec(), later.to_vec()]);
        }
    }
}

/// Checks that every row is valid, and that every possible interaction of `strength` values is in a
/// non-empty set of rows that no distinguishable interaction shares. Constants take no part.
pub fn verify(model: &Model, rows: &[Row], strength: usize) -> Result<Verification, Error> {
    verify_coverage(model, rows, Coverage::locating(strength))
}

/// [`verify`] for each scope of `coverage`. In a covering array, interactions may share their rows.
pub(super) fn verify_coverage(
    model: &Model,
    rows: &[Row],
    coverage: Coverage,
) -> Result<Verification, Error> {
    let levels = model.levels();
    limits::COMMAND.check_coverage(&levels, coverage)?;
    if let Some(position) = rows.iter().position(|row| !model.is_row(row)) {
        return Err(Error::Invalid(format!(
            "row {} does not have one value in range for each of the {} factors",
            position + 1,
            levels.len()
        )));
    }

    let mut found = Verification::default();
    for (position, row) in rows.iter().enumerate() {
        if model.broken_by(row).is_some() {
            found.invalid_rows.push(position);
        }
    }
    if !found.invalid_rows.is_empty() {
        return Ok(found);
    }

    let mut solver = Solver::new(&levels, model.formulas());
    for scope in coverage.scopes(&levels) {
        let row_sets = RowSets::new(&levels, rows, &scope);
        let digests = check_coverage(model, coverage.kind, &row_sets, &mut solver, &mut found);

        // Keeping every interaction's set of rows would take too much memory. So the first pass
        // keeps a digest of each set, and the second compares only the sets whose digest repeats.
        let repeated_digests = repeated(digests);
        if !repeated_digests.is_empty() {
            check_collisions(&row_sets, &repeated_digests, &mut solver, &mut found);
        }
    }

    solver.decided()?;
    Ok(found)
}

/// Counts the interactions that no row holds. For a locating array, returns a digest of the rows of
/// each other one.
fn check_coverage(
    model: &Model,
    kind: ArrayKind,
    row_sets: &RowSets,
    solver: &mut Solver,
    found: &mut Verification,
) -> Vec<u64> {
    let needs_digests = kind == ArrayKind::Locating;
    let mut digests = Vec::new();
    row_sets.for_each(&mut |interaction, rows| {
        if let Some(digest) = digest(rows) {
            if needs_digests {
                digests.push(digest);
            }
        } else if model.constraints.is_empty() || solver.possible(interaction) {
            found.add_uncovered(interaction);
        } else {
            found.impossible += 1;
        }
    });
    digests
}

/// The digests that occur more than once, in ascending order.
fn repeated(mut digests: Vec<u64>) -> Vec<u64> {
    digests.sort_unstable();
    digests
        .chunk_by(|a, b| a == b)
        .filter(|run| run.len() > 1)
        .map(|run| run[0])
        .collect()
}

/// The first interaction that was seen in some set of rows, with those that are equivalent to it.
struct EquivalenceClass {
    first: Interaction,
    members: u64,
}

/// Counts the interactions that share their rows, as either confused or indistinguishable.
fn check_collisions(
    row_sets: &RowSets,
    repeated_digests: &[u64],
    solver: &mut Solver,
    found: &mut Verification,
) {
    let mut classes: HashMap<Vec<u64>, EquivalenceClass> = HashMap::new();
    row_sets.for_each(&mut |interaction, rows| {
        let Some(digest) = digest(rows) else {
            return;
        };
        if repeated_digests.binary_search(&digest).is_err() {
            return;
        }

        let Some(class) = classes.get_mut(rows) else {
            let first = interaction.to_vec();
            classes.insert(rows.to_vec(), EquivalenceClass { first, members: 1 });
            return;
        };
        if solver.equivalent(&class.first, interaction) {
            // The new member makes a pair with each earlier one.
            found.indistinguishable += class.members;
            class.members += 1;
        } else {
            found.add_confused(&class.first, interaction);
        }
    });
}

/// A hash of a set of rows, or `None` for the empty set.
fn digest(rows: &[u64]) -> Option<u64> {
    // 2⁶⁴ over the golden ratio, the usual multiplier for spreading bits. It spreads them upwards
    // only, and the rotation brings them back down. A poor hash would cost time, never correctness.
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

    let mut any_row = 0;
    let mut digest = 0_u64;
    for &word in rows {
        any_row |= word;
        digest = (digest.rotate_left(29) ^ word).wrapping_mul(MULTIPLIER);
    }
    if any_row == 0 { None } else { Some(digest) }
}
