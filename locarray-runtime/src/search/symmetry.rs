//! Searches among arrays that a cyclic symmetry maps to themselves.
//!
//! Such an array is decided by one cell of each orbit, so the search is over a far smaller space, and
//! that space is where the best arrays for models of many like factors tend to lie.

use super::anneal::{SLICE, allowance};
use super::control::Worker;
use super::space::Tuple;
use super::state::{Change, State};
use super::tune;
use crate::model::{Choice, Row, Value};
use crate::random::Random;

/// A permutation of the rows, and one of the factors and their values, both of order `order`.
#[derive(Clone)]
pub(super) struct Symmetry {
    pub(super) order: usize,
    next_row: Vec<usize>,
    next_factor: Vec<usize>,
    /// For each factor, what each value becomes in the next factor.
    next_value: Vec<Vec<Value>>,
    pub(super) text: String,
}

impl Symmetry {
    /// A random symmetry for arrays of `rows` rows, if the draw gave one that arrays can have.
    pub(super) fn draw(worker: &mut Worker, rows: usize) -> Option<Self> {
        let (space, random) = (worker.space, &mut worker.random);
        worker.work += 20 * (rows + space.levels.len()) as u64;
        let longest = rows.min(space.varying.len().max(space.levels[space.varying[0]]));
        let span = 1 + random.below(longest - 1);
        let order = 2 + if random.below(2) == 0 { random.below(span) } else { span - 1 };
        let mut text = format!("m={order} rows");
        let mut symmetry = Self {
            order,
            next_row: rotate(&cycles(rows, order, random, &mut text)),
            next_factor: (0..space.levels.len()).collect(),
            next_value: space.levels.iter().map(|&level| (0..level as Value).collect()).collect(),
            text: String::new(),
        };
        for alike in space.varying.chunk_by(|&a, &b| space.levels[a] == space.levels[b]) {
            let (level, mut first) = (space.levels[alike[0]], 0);
            // Factors that turn their values are of no use in a short cycle, and the others in a long one.
            let longest = if random.below(3) == 0 { divisor(order, order, random) } else { order };
            text += " cols";
            for length in cycles(alike.len(), longest, random, &mut text) {
                for step in 0..length {
                    symmetry.next_factor[alike[first + step]] = alike[first + (step + 1) % length];
                }
                if length < order {
                    let turn = rotate(&cycles(level, order / length, random, &mut String::new()));
                    symmetry.next_value[alike[first]] = turn.iter().map(|&v| v as Value).collect();
                }
                first += length;
            }
        }
        symmetry.text = text;
        Some(symmetry)
    }

    /// Writes `change` and all its images. Fails if they would give one cell two values.
    fn orbit(&self, change: Change, orbit: &mut Vec<Change>) -> bool {
        orbit.clear();
        let mut image = change;
        loop {
            orbit.push(image);
            image = Change {
                row: self.next_row[image.row],
                factor: self.next_factor[image.factor],
                value: self.next_value[image.factor][image.value as usize],
            };
            if image.row == change.row && image.factor == change.factor {
                return image.value == change.value;
            }
        }
    }

    /// A random array with this symmetry, if there is one.
    pub(super) fn start(&self, worker: &mut Worker) -> Option<Vec<Row>> {
        let levels = &worker.space.levels;
        let mut rows = vec![vec![Value::MAX; levels.len()]; self.next_row.len()];
        worker.work += 10 * (rows.len() * levels.len()) as u64;
        let mut orbit = Vec::new();
        for row in 0..rows.len() {
            for (factor, &level) in levels.iter().enumerate() {
                if rows[row][factor] == Value::MAX {
                    let start = worker.random.below(level);
                    let mut values = (0..level).map(|step| ((start + step) % level) as Value);
                    values.find(|&value| self.orbit(Change { row, factor, value }, &mut orbit))?;
                    orbit.iter().for_each(|cell| rows[cell.row][cell.factor] = cell.value);
                }
            }
        }
        Some(rows)
    }

    /// Anneals a random array with this symmetry. Returns where that ended, and the fewest flaws seen.
    pub(super) fn anneal<'a>(
        &self,
        worker: &mut Worker<'a>,
        tuples: &[Tuple],
        work: u64,
    ) -> Option<(State<'a>, usize)> {
        let rows = self.start(worker)?;
        let mut state = State::new(worker, &rows, tuples);
        let (mut target, mut orbit) = (state.space.blank(), Vec::new());
        let mut fewest = state.ledger.flaws();
        let end = worker.work + work;
        let temperature = tune("STEMP", 16);
        while fewest > 0 && worker.work < end && worker.wants(rows.len()) {
            while fewest > 0 && state.work < SLICE {
                let random = &mut worker.random;
                state.work += 24;
                let flaw = state.ledger.flaw(random.below(state.ledger.flaws()));
                state.decode(flaw, &mut target);
                let open = random.below(target.len());
                let Choice { factor, .. } = target[open];
                let mut row = random.below(rows.len());
                if random.below(8) > 0 {
                    for _ in 0..rows.len() {
                        if target.iter().all(|c| c.factor == factor || state.rows[row][c.factor] == c.value) { break }
                        row = random.below(rows.len());
                        state.work += 2;
                    }
                }
                let old = state.rows[row][factor];
                let value = if old != target[open].value { target[open].value } else { random.other_value(state.space.levels[factor], old) };
                let change = Change { row, factor, value };
                let allowed = allowance(random.bits(), temperature);
                let slack = state.ledger.relief(flaw);
                if state.estimate(change, allowed + 2 * slack) <= allowed + slack * tune_slack() && self.orbit(change, &mut orbit) {
                    state.attempt(&mut orbit, allowed * self.order as i64);
                    fewest = fewest.min(state.ledger.flaws());
                }
            }
            state.settle_up(worker);
        }
        Some((state, fewest))
    }
}
fn tune_slack() -> i64 { static S: std::sync::OnceLock<i64> = std::sync::OnceLock::new(); *S.get_or_init(|| tune("SSLACK", 0)) }

/// A random divisor of `order` that is at most `most`.
fn divisor(order: usize, most: usize, random: &mut Random) -> usize {
    let divisors: Vec<usize> = (1..=order.min(most)).filter(|d| order % d == 0).collect();
    random.pick(&divisors)
}

/// Splits `count` into lengths that divide `order`, mostly the longest that fit.
fn cycles(mut count: usize, order: usize, random: &mut Random, text: &mut String) -> Vec<usize> {
    let mut lengths = vec![order; (count / order).saturating_sub(usize::from(random.below(6) == 0))];
    count -= order * lengths.len();
    *text += &format!(" {}x{order}", lengths.len());
    while count > 0 {
        let length = divisor(order, count, random).max(divisor(order, count, random));
        *text += &format!(" {length}");
        lengths.push(length);
        count -= length;
    }
    lengths
}

/// The permutation that turns consecutive runs of these lengths by one place.
fn rotate(lengths: &[usize]) -> Vec<usize> {
    let mut next = Vec::new();
    for &length in lengths {
        let first = next.len();
        next.extend((1..=length).map(|step| first + step % length));
    }
    next
}
