//! Finds the interactions that constraints make impossible or indistinguishable.
//!
//! A sample of valid rows covers and separates nearly all interactions. Each of the rest either
//! gets a row from the solver, which joins the sample, or is proved exempt.

use super::Space;
use super::twins::{self, Flaw};
use crate::Error;
use crate::model::{Row, holds};
use crate::random::Random;

pub(super) fn mark(space: &mut Space) -> Result<(), Error> {
    space.exempt = vec![false; space.interaction_count()].into();
    let mut solver = space.rules.solver(&space.levels);
    // The result depends on the constraints alone, whichever rows are drawn.
    let mut random = Random::new(0, u32::MAX);
    let mut sample: Vec<Row> = Vec::new();
    for _ in 0..(8 * space.size(0)).clamp(128, 2048) {
        sample.extend(space.rules.draw(&space.levels, &[], &mut solver, &mut random));
    }
    loop {
        solver.decided()?;
        let (scanned, mut proved) = (sample.len(), Vec::new());
        twins::scan(space, &sample.clone(), &mut |flaw| {
            let mut fresh = sample[scanned..].iter().rev();
            let (interaction, witness) = match flaw {
                Flaw::Uncovered(interaction) => {
                    let values = space.interaction(interaction);
                    if !solver.possible(&values) {
                        (interaction, None)
                    } else if fresh.any(|row| holds(row, &values)) {
                        return;
                    } else {
                        (interaction, Some(values.into_vec()))
                    }
                }
                Flaw::Twins(later, earlier) => {
                    let (a, b) = (space.interaction(later), space.interaction(earlier));
                    if fresh.any(|row| holds(row, &a) != holds(row, &b)) {
                        return;
                    }
                    (later, solver.separate(&a, &b))
                }
            };
            match witness {
                None => proved.push(interaction),
                Some(held) => {
                    sample.extend(space.rules.draw(&space.levels, &held, &mut solver, &mut random));
                }
            }
        });
        proved.into_iter().for_each(|interaction| space.exempt[interaction] = true);
        if sample.len() == scanned {
            return solver.decided();
        }
    }
}
