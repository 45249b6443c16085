//! One move of a covering array's repair: the best way to cover one uncovered interaction.
//!
//! What a change would uncover is kept for every cell, and what it would cover is among the few
//! uncovered interactions. So all rows can be compared without a look at the rest of the table.

use super::array::CoverArray;
use crate::array::search::space::Space;
use crate::model::{Choice, Row, Value};
use crate::random::Random;

/// The most rows, and the most uncovered interactions, that one move looks at. With more, the time
/// of a repair would grow with the square of a large array's size.
const MAX_ROWS_COMPARED: usize = 1024;
const MAX_UNCOVERED_COMPARED: usize = 128;

/// The most rows that one move makes valid again just to compare them, which is slow. It matters
/// only where nearly every change breaks a constraint.
const MAX_ROWS_MADE_VALID: usize = 4;

/// A changed cell stays as it is for at least this many moves, and up to twice as many. That keeps
/// a move from being undone at once. Longer would bar too many good moves.
const TABU_MOVES: usize = 3;
/// One move in this many puts the target in a random row, which leaves any cycle.
const RANDOM_MOVE_ONE_IN: usize = 1000;

/// The work of choosing a move, apart from the rows and interactions that are looked at.
const WORK_PER_MOVE: u64 = 16;
/// The work of finding the values of an uncovered entry.
const WORK_PER_DECODE: u64 = 4;

/// A row that one change would make hold the target.
struct Candidate {
    row: usize,
    change: Choice,
    /// The weight that the change would cover, less the weight that it would uncover.
    score: i64,
    /// The whole new row, if the constraints make other cells change too.
    valid_row: Option<Row>,
}

/// An uncovered interaction that shares a value with the target.
struct Related {
    weight: i64,
    /// Where its values are in [`Mover::related_values`].
    start: usize,
    end: usize,
}

/// Room for what a move works out, kept to save allocations.
pub(super) struct Mover {
    /// The values of the uncovered interaction that the move is aimed at: the first `target_len`.
    target: Box<[Choice]>,
    target_len: usize,
    decoded: Box<[Choice]>,
    related: Vec<Related>,
    related_values: Vec<Choice>,
}

impl Mover {
    pub(super) fn new(space: &Space) -> Self {
        Self {
            target: space.interaction_buffer(),
            target_len: 0,
            decoded: space.interaction_buffer(),
            related: Vec::new(),
            related_values: Vec::new(),
        }
    }

    /// Covers a random uncovered interaction, of which there must be one, unless no row can.
    pub(super) fn make_move(&mut self, array: &mut CoverArray, random: &mut Random) {
        array.moves += 1;
        array.work += WORK_PER_MOVE;
        let first = random.below(array.uncovered_count());
        let target = array.table.uncovered[first] as usize;
        self.target_len = array.tracked.decode(target, &mut self.target);

        let mut best = None;
        if random.below(RANDOM_MOVE_ONE_IN) != 0 {
            self.find_related(array, first);
            best = self.best_candidate(array, random);
        }
        if best.as_ref().is_none_or(|best| best.score <= 0) {
            raise_weights(array, first);
        }

        match best {
            Some(Candidate {
                row,
                valid_row: Some(cells),
                ..
            }) => set_row(array, row, &cells, random),
            Some(Candidate { row, change, .. }) => set_cell(array, row, change, random),
            None => self.move_random_row_to_target(array, random),
        }
    }

    /// Looks through the uncovered interactions, from the position `first` on.
    fn find_related(&mut self, array: &mut CoverArray, first: usize) {
        self.related.clear();
        self.related_values.clear();
        let target = &self.target[..self.target_len];
        let uncovered = array.table.uncovered.as_slice();

        let compared = uncovered.len().min(MAX_UNCOVERED_COMPARED);
        for step in 0..compared {
            let id = uncovered[(first + step) % uncovered.len()] as usize;
            let strength = array.tracked.decode(id, &mut self.decoded);
            let values = &self.decoded[..strength];
            if values.iter().any(|choice| target.contains(choice)) {
                let start = self.related_values.len();
                self.related_values.extend_from_slice(values);
                self.related.push(Related {
                    weight: array.table.weight(id),
                    start,
                    end: start + strength,
                });
            }
        }
        array.work += WORK_PER_DECODE * compared as u64;
    }

    /// Of equal candidates, the first from a random start is taken.
    fn best_candidate(&self, array: &mut CoverArray, random: &mut Random) -> Option<Candidate> {
        let target = &self.target[..self.target_len];
        let row_count = array.rows.len();
        let compared = row_count.min(MAX_ROWS_COMPARED);
        array.work += compared as u64;

        let mut best = None;
        let mut best_score = i64::MIN;
        let mut made_valid = 0;
        let mut row = random.below(row_count);
        let mut step = 0;
        while step < compared {
            step += 1;
            row = if row + 1 == row_count { 0 } else { row + 1 };
            let Some(change) = only_difference(&array.rows[row], target) else {
                continue;
            };
            if array.tabu_until[row][change.factor] > array.moves {
                continue;
            }

            let score =
                self.gain(&array.rows[row], change) - array.table.losses[row][change.factor];
            array.work += self.related.len() as u64;
            if score <= best_score || array.space.is_fixed(row, change.factor) {
                continue;
            }
            let candidate = Candidate {
                row,
                change,
                score,
                valid_row: None,
            };
            let valid = if keeps_row_valid(array, row, change) {
                Some(candidate)
            } else if made_valid < MAX_ROWS_MADE_VALID {
                made_valid += 1;
                self.within_constraints(candidate, array, random)
            } else {
                None
            };
            if let Some(valid) = valid.filter(|valid| valid.score > best_score) {
                best_score = valid.score;
                best = Some(valid);
            }
        }
        best
    }

    /// The weight of the uncovered interactions that `cells` would hold after `change`.
    #[inline(always)]
    fn gain(&self, cells: &[Value], change: Choice) -> i64 {
        let values = self.related_values.as_slice();
        let mut gain = 0;
        for related in &self.related {
            let mut index = related.start;
            while index < related.end {
                let Choice { factor, value } = values[index];
                let cell = if factor == change.factor {
                    change.value
                } else {
                    cells[factor]
                };
                if cell != value {
                    break;
                }
                index += 1;
            }
            if index == related.end {
                gain += related.weight;
            }
        }
        gain
    }

    /// `candidate`, with whatever else must change to keep its row valid, and what that would lose.
    fn within_constraints(
        &self,
        mut candidate: Candidate,
        array: &mut CoverArray,
        random: &mut Random,
    ) -> Option<Candidate> {
        let space = array.space;
        let factor = candidate.change.factor;
        let cells = &*array.rows[candidate.row];
        let target = &self.target[..self.target_len];
        let fixed = space.fixed_values(candidate.row);
        let valid_row =
            space
                .constraints
                .row_with(cells, target, fixed, random, &mut array.work)?;
        for (other, &loss) in array.table.losses[candidate.row].iter().enumerate() {
            if other != factor && valid_row[other] != cells[other] {
                candidate.score -= loss;
            }
        }
        candidate.valid_row = Some(valid_row);
        Some(candidate)
    }

    fn move_random_row_to_target(&self, array: &mut CoverArray, random: &mut Random) {
        let row = random.below(array.rows.len());
        let target = &self.target[..self.target_len];
        let fixed = array.space.fixed_values(row);
        let constraints = &array.space.constraints;
        if let Some(cells) =
            constraints.row_with(&array.rows[row], target, fixed, random, &mut array.work)
        {
            set_row(array, row, &cells, random);
        }
    }
}

fn keeps_row_valid(array: &mut CoverArray, row: usize, Choice { factor, value }: Choice) -> bool {
    let constraints = &array.space.constraints;
    if !constraints.mention(factor) {
        return true;
    }
    let cells = &mut *array.rows[row];
    let old = std::mem::replace(&mut cells[factor], value);
    let is_valid = constraints.allow(cells, factor, &mut array.work);
    cells[factor] = old;
    is_valid
}

/// The value of `target` that `cells` lack, if they lack just one.
#[inline(always)]
fn only_difference(cells: &[Value], target: &[Choice]) -> Option<Choice> {
    let mut differences = 0;
    let mut last_different = 0;
    let mut index = 0;
    while index < target.len() {
        // Which cells differ cannot be predicted, so this is arithmetic and no branch.
        let differs = (cells[target[index].factor] != target[index].value) as usize;
        differences += differs;
        last_different += differs * index;
        index += 1;
    }
    if differences == 1 {
        Some(target[last_different])
    } else {
        None
    }
}

/// Makes the uncovered interactions, from the position `first` on, count for more.
fn raise_weights(array: &mut CoverArray, first: usize) {
    let count = array.uncovered_count();
    for step in 0..count.min(MAX_UNCOVERED_COMPARED) {
        let id = array.table.uncovered[(first + step) % count];
        array.table.raise(id as usize);
    }
}

fn set_cell(array: &mut CoverArray, row: usize, change: Choice, random: &mut Random) {
    array.set_cell(row, change.factor, change.value);
    let tabu_moves = TABU_MOVES + random.below(TABU_MOVES + 1);
    array.tabu_until[row][change.factor] = array.moves + 1 + tabu_moves as u64;
}

fn set_row(array: &mut CoverArray, row: usize, cells: &[Value], random: &mut Random) {
    for (factor, &value) in cells.iter().enumerate() {
        if array.rows[row][factor] != value {
            set_cell(array, row, Choice { factor, value }, random);
        }
    }
}
