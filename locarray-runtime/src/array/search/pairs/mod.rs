//! The search for pairwise covering arrays under tight constraints, as in feature models.
//!
//! There, one changed cell forces many others, so the usual move seldom leaves a valid row. This
//! search has the solver make every row.

mod array;
mod first_rows;
mod moves;
mod universe;
mod values;

use super::control::Control;
use super::on_threads;
use crate::array::request::Request;
use crate::array::solver::{RowBuilder, Solver};
use crate::model::{ArrayKind, Choice, Model, Row};
use crate::random::Random;
use array::PairArray;
use first_rows::FirstRows;
use moves::Mover;
use universe::Universe;
use values::Values;

/// What is known of a model before its first move.
pub(super) struct PairSearch<'a> {
    request: &'a Request<'a>,
    builder: RowBuilder,
    universe: Universe,
    first_rows: Vec<Row>,
}

impl<'a> PairSearch<'a> {
    /// `None` if `request` is not for this search, or its constraints are too hard. Where they are
    /// loose the usual search does better in time, but this one has a first array sooner.
    pub(super) fn new(request: &'a Request<'a>, takes_loose: bool) -> Option<Self> {
        let model = request.model;
        let scopes = request.coverage().scopes(&model.levels());
        let is_pairwise = matches!(&scopes[..], [only] if only.strength == 2);
        if request.kind != ArrayKind::Covering || !is_pairwise {
            return None;
        }
        let solver = Solver::new(&model.levels(), model.formulas());
        let mut builder = solver.row_builder();
        if !takes_loose && !is_tight(model, &solver, &mut builder) {
            return None;
        }

        let values = Values::new(model);
        let random = Random::new(request.seed, u32::MAX);
        let FirstRows { held, rows, .. } =
            FirstRows::find(&values, request.included, &mut builder, random)?;
        builder.take_steps();
        Some(Self {
            request,
            builder,
            universe: Universe::new(values, &held),
            first_rows: rows,
        })
    }

    pub(super) fn least_rows(&self) -> usize {
        self.universe.least_rows
    }

    /// Offers ever smaller arrays, until `control` is finished.
    pub(super) fn run(&self, control: &Control) {
        control.offer(self.first_rows.clone());
        let _ = on_threads(control.threads, |stream| {
            self.descend(control, stream);
            Ok(())
        });
    }

    fn descend(&self, control: &Control, stream: u32) {
        let included = self.request.included;
        let random = Random::new(self.request.seed, stream);
        let mut mover = Mover::new(included, self.builder.clone(), random);
        let mut array = PairArray::new(&self.universe, self.first_rows.clone());
        while !control.is_finished(array.work) {
            if array.uncovered.is_empty() {
                control.offer(array.rows.clone());
                let droppable = included.len()..array.rows.len();
                let cheapest = droppable.min_by_key(|&row| array.losses[row].iter().sum::<i64>());
                let Some(row) = cheapest else { return };
                array.drop_row(row);
            } else if !control.would_be_best(array.rows.len()) {
                let work = array.work;
                array = PairArray::new(&self.universe, control.best().expect("one was offered"));
                array.work = work;
            } else {
                mover.make_move(&mut array);
            }
        }
    }
}

/// Whether most factors have a value that plainly forces another factor's, or is forced.
fn is_tight(model: &Model, solver: &Solver, builder: &mut RowBuilder) -> bool {
    let mut is_tied = vec![false; model.factors.len()];
    let mut free: Vec<Choice> = model.values().collect();
    free.retain(|&choice| solver.constrains(choice.factor));
    builder.start();
    free.retain(|&choice| {
        is_tied[choice.factor] |= builder.has(choice);
        !builder.has(choice) && !builder.refuses(choice)
    });

    for &choice in &free {
        builder.start();
        builder.wish(choice);
        for &other in &free {
            if other.factor != choice.factor && builder.has(other) {
                is_tied[choice.factor] = true;
                is_tied[other.factor] = true;
            }
        }
    }
    2 * is_tied.iter().filter(|&&is_tied| is_tied).count() > is_tied.len()
}
