//! One move: the solver puts an uncovered pair in a row, and keeps what is worth most in that row.

use super::array::{Pair, PairArray};
use crate::array::search::bits;
use crate::array::solver::RowBuilder;
use crate::model::{Interaction, Row, Value, holds};
use crate::random::Random;
use std::cmp::Reverse;

/// The solver rebuilds this many rows for each move. One is too few where what is forced says little of
/// what a row would lose, and ten make moves slower for no gain.
const ROWS_REBUILT: usize = 3;
/// The most uncovered pairs that one move looks at.
const MAX_PAIRS_COMPARED: usize = 32;
/// A cell that has changed stays for this many moves, and up to as many more.
const TABU_MOVES: usize = 2;
/// The solver's steps in one unit of work.
const STEPS_PER_WORK: u64 = 2;

pub(super) struct Mover<'a> {
    included: &'a [Interaction],
    builder: RowBuilder,
    random: Random,
    /// For each row and factor, the number of the first move that may change the cell again.
    tabu_until: Vec<Vec<u64>>,
    moves: u64,
}

impl<'a> Mover<'a> {
    pub(super) fn new(included: &'a [Interaction], builder: RowBuilder, random: Random) -> Self {
        Self {
            included,
            builder,
            random,
            tabu_until: Vec::new(),
            moves: 0,
        }
    }

    /// Covers a random uncovered pair, of which there must be one, unless no row can.
    pub(super) fn make_move(&mut self, array: &mut PairArray) {
        self.moves += 1;
        let factors = array.universe.values.factor_count();
        self.tabu_until
            .resize_with(array.rows.len(), || vec![0; factors]);

        let first = self.random.below(array.uncovered.len());
        let cycle = array.uncovered[first..]
            .iter()
            .chain(&array.uncovered[..first]);
        let compared: Vec<Pair> = cycle.take(MAX_PAIRS_COMPARED).copied().collect();

        let mut best: Option<(i64, usize, Row)> = None;
        for row in self.cheapest_rows(array, compared[0]) {
            let Some(cells) = self.rebuild(array, row, &compared) else {
                continue;
            };
            let score = score(array, row, &cells, &compared);
            if best.as_ref().is_none_or(|best| score > best.0) {
                best = Some((score, row, cells));
            }
        }
        array.work += self.builder.take_steps() / STEPS_PER_WORK;

        if best.as_ref().is_none_or(|best| best.0 <= 0) {
            array.raise(compared[0]);
        }
        if let Some((_, row, cells)) = best {
            let tabu_moves = TABU_MOVES + self.random.below(TABU_MOVES + 1);
            for factor in array.set_row(row, &cells) {
                self.tabu_until[row][factor] = self.moves + 1 + tabu_moves as u64;
            }
        }
    }

    /// The rows that lose least by taking the values that `target` implies.
    fn cheapest_rows(&mut self, array: &mut PairArray, target: Pair) -> Vec<usize> {
        let universe = array.universe;
        let [a, b] = target.map(|value| &universe.implied[value]);
        let implied: Vec<u64> = a.iter().zip(b).map(|(a, b)| a | b).collect();

        let mut cheapest: Vec<(i64, usize)> = Vec::new();
        let start = self.random.below(array.rows.len());
        'rows: for row in (start..array.rows.len()).chain(0..start) {
            let mut loss = 0;
            let own = &array.row_values[row];
            let fixed = self.included.get(row).map_or(&[][..], Vec::as_slice);
            for value in bits::only_in_first(&implied, own) {
                let factor = universe.values.choices[value].factor;
                if self.tabu_until[row][factor] > self.moves
                    || fixed
                        .binary_search_by_key(&factor, |choice| choice.factor)
                        .is_ok()
                {
                    continue 'rows;
                }
                loss += array.losses[row][factor];
                array.work += 1;
            }
            let position = cheapest.partition_point(|&(other, _)| other <= loss);
            cheapest.insert(position, (loss, row));
            cheapest.truncate(ROWS_REBUILT);
        }
        cheapest.into_iter().map(|(_, row)| row).collect()
    }

    /// `row` with the first of `pairs`. Of its cells, it keeps the most valuable. Those that are
    /// worth nothing go to the other `pairs`.
    fn rebuild(&mut self, array: &PairArray, row: usize, pairs: &[Pair]) -> Option<Row> {
        let values = &array.universe.values;
        let target = pairs[0].map(|value| values.choices[value]);
        let (cells, losses) = (&array.rows[row], &array.losses[row]);

        self.builder.start();
        for &choice in self.included.get(row).into_iter().flatten().chain(&target) {
            self.builder.wish(choice);
        }
        let mut valuable: Vec<usize> = (0..cells.len())
            .filter(|&factor| losses[factor] > 0)
            .collect();
        valuable.sort_unstable_by_key(|&factor| (Reverse(losses[factor]), factor));
        for factor in valuable {
            self.builder
                .wish(values.choices[values.number(factor, cells[factor])]);
        }
        for pair in &pairs[1..] {
            let pair = pair.map(|value| values.choices[value]);
            if !pair.iter().any(|&choice| self.builder.refuses(choice)) {
                pair.into_iter()
                    .for_each(|choice| self.builder.wish(choice));
            }
        }
        let rebuilt = self.builder.finish(cells, self.random.below(cells.len()))?;
        holds(&rebuilt, &target).then_some(rebuilt)
    }
}

/// The weight of the `pairs` that `cells` hold, less what `row` would lose by taking them.
fn score(array: &PairArray, row: usize, cells: &[Value], pairs: &[Pair]) -> i64 {
    let choices = &array.universe.values.choices;
    let mut score = 0;
    for &pair in pairs {
        if holds(cells, &pair.map(|value| choices[value])) {
            score += array.weight(pair);
        }
    }
    for (factor, &cell) in cells.iter().enumerate() {
        if cell != array.rows[row][factor] {
            score -= array.losses[row][factor];
        }
    }
    score
}
