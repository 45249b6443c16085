//! Makes rows, one at a time, until every interaction of some strength has been in one.
//!
//! One bit stands for each interaction. They are laid out by their last factor, so a row is made in
//! one pass: each factor takes the value that completes the most uncovered interactions with the
//! factors before it. That takes more rows than the search for an array would, and a tiny part of
//! its time and memory.

use locarray_runtime::Error;
use locarray_runtime::array::PartialRow;
use locarray_runtime::model::{Choice, Interaction, Model, Row, Value};
use std::cmp::Reverse;
use std::collections::VecDeque;

/// How many uncovered interactions are listed at a time. Once they are all that is left, each row
/// takes as many of them as fit, which costs a pass over the list.
const MAX_LISTED: usize = 4096;

pub(super) struct Cover {
    levels: Vec<usize>,
    /// The factors that have several values. Constants are in every row, and so take no part.
    varying: Vec<usize>,
    strength: usize,
    covered: Vec<u64>,
    /// Interactions that were uncovered when they were listed, each with its bit.
    listed: VecDeque<(usize, Interaction)>,
    /// Whether every uncovered interaction is in `listed`.
    has_listed_all: bool,
    partial: PartialRow,
}

impl Cover {
    /// `interactions` is the number that `model` has at `strength`.
    pub(super) fn new(model: &Model, strength: usize, interactions: usize) -> Self {
        let levels = model.levels();
        let varying: Vec<usize> = (0..levels.len())
            .filter(|&factor| levels[factor] > 1)
            .collect();
        Self {
            strength: strength.min(varying.len()),
            levels,
            varying,
            covered: vec![0; interactions.div_ceil(64)],
            listed: VecDeque::new(),
            has_listed_all: false,
            partial: PartialRow::new(model),
        }
    }

    /// Takes the interactions of `row` as covered.
    pub(super) fn add(&mut self, row: &[Value]) {
        let mut starts = Vec::new();
        let mut offset = 0;
        for last in 0..self.varying.len() {
            self.find_starts(row, last, &mut offset, &mut starts);
            self.set_bits(&starts, row[self.varying[last]]);
        }
    }

    /// A row with an uncovered interaction, which is then taken as covered. `None` if none is left.
    pub(super) fn next_row(&mut self) -> Result<Option<Row>, Error> {
        let Some(wanted) = self.wanted_values()? else {
            return Ok(None);
        };
        let mut row: Row = wanted.iter().map(|value| value.unwrap_or(0)).collect();
        let mut starts = Vec::new();
        let mut offset = 0;
        for last in 0..self.varying.len() {
            let factor = self.varying[last];
            self.find_starts(&row, last, &mut offset, &mut starts);
            if wanted[factor].is_none() {
                row[factor] = self.best_value(factor, &starts, &row)?;
            }
            self.set_bits(&starts, row[factor]);
        }
        Ok(Some(row))
    }

    /// The values of some uncovered interactions that one valid row can hold together.
    fn wanted_values(&mut self) -> Result<Option<Vec<Option<Value>>>, Error> {
        self.partial.clear();
        let mut wanted = vec![None; self.levels.len()];
        loop {
            let Some((bit, interaction)) = self.listed.pop_front() else {
                if self.has_listed_all {
                    return self.partial.decided().map(|()| None);
                }
                self.list_uncovered();
                continue;
            };
            if !is_set(&self.covered, bit)
                && try_merge(&mut wanted, &interaction, &mut self.partial)
            {
                break;
            }
            // No valid row holds it, unless it is covered already.
            self.covered[bit / 64] |= 1 << (bit % 64);
        }

        if self.has_listed_all {
            self.listed.retain(|(bit, _)| !is_set(&self.covered, *bit));
            for (_, interaction) in &self.listed {
                try_merge(&mut wanted, interaction, &mut self.partial);
            }
        }
        Ok(Some(wanted))
    }

    fn best_value(
        &mut self,
        factor: usize,
        starts: &[usize],
        row: &[Value],
    ) -> Result<Value, Error> {
        let level = self.levels[factor];
        // Among equals, the earlier values of the row decide, so that no value is always first.
        let rotation: usize = row[..factor].iter().map(|&value| usize::from(value)).sum();
        let mut values: Vec<usize> = (0..level).map(|value| (value + rotation) % level).collect();
        values.sort_by_cached_key(|value| {
            Reverse(
                starts
                    .iter()
                    .filter(|&start| !is_set(&self.covered, start + value))
                    .count(),
            )
        });
        let mut choices = values.into_iter().map(|value| Choice {
            factor,
            value: value as Value,
        });
        let chosen = choices.find(|&choice| self.partial.try_add(&[choice]));
        Ok(chosen.ok_or(Error::TooHard)?.value)
    }

    fn set_bits(&mut self, starts: &[usize], value: Value) {
        for start in starts {
            let bit = start + usize::from(value);
            self.covered[bit / 64] |= 1 << (bit % 64);
        }
    }

    /// For each set of factors that ends with `varying[last]`, finds the bit for the values of
    /// `row` with that factor's first value. `offset` is where those sets' bits start, and is moved
    /// past them.
    fn find_starts(&self, row: &[Value], last: usize, offset: &mut usize, starts: &mut Vec<usize>) {
        starts.clear();
        let last_level = self.levels[self.varying[last]];
        for_each_subset(
            &self.varying[..last],
            self.strength - 1,
            &mut Vec::new(),
            &mut |factors| {
                let mut index = 0;
                let mut size = 1;
                for &factor in factors {
                    index = index * self.levels[factor] + usize::from(row[factor]);
                    size *= self.levels[factor];
                }
                starts.push(*offset + index * last_level);
                *offset += size * last_level;
            },
        );
    }

    fn list_uncovered(&mut self) {
        let mut listed = VecDeque::new();
        let mut offset = 0;
        for last in 0..self.varying.len() {
            for_each_subset(
                &self.varying[..last],
                self.strength - 1,
                &mut Vec::new(),
                &mut |others| {
                    let size = others
                        .iter()
                        .map(|&factor| self.levels[factor])
                        .product::<usize>()
                        * self.levels[self.varying[last]];
                    let bits = offset..offset + size;
                    offset += size;
                    if listed.len() >= MAX_LISTED {
                        return;
                    }
                    for bit in bits
                        .clone()
                        .filter(|&bit| !is_set(&self.covered, bit))
                        .take(MAX_LISTED)
                    {
                        listed.push_back((
                            bit,
                            self.interaction(others, self.varying[last], bit - bits.start),
                        ));
                    }
                },
            );
        }
        self.has_listed_all = listed.len() < MAX_LISTED;
        self.listed = listed;
    }

    /// The interaction at `index` among those of the factors `others` and `last`.
    fn interaction(&self, others: &[usize], last: usize, mut index: usize) -> Interaction {
        let mut choices = Vec::new();
        for &factor in others.iter().chain([&last]).rev() {
            choices.push(Choice {
                factor,
                value: (index % self.levels[factor]) as Value,
            });
            index /= self.levels[factor];
        }
        choices.reverse();
        choices
    }
}

fn is_set(bits: &[u64], bit: usize) -> bool {
    bits[bit / 64] >> (bit % 64) & 1 == 1
}

/// Adds `interaction` to `wanted`, unless no valid row holds both.
fn try_merge(
    wanted: &mut [Option<Value>],
    interaction: &[Choice],
    partial: &mut PartialRow,
) -> bool {
    let clashes = interaction
        .iter()
        .any(|choice| wanted[choice.factor].is_some_and(|value| value != choice.value));
    if clashes || !partial.try_add(interaction) {
        return false;
    }
    for choice in interaction {
        wanted[choice.factor] = Some(choice.value);
    }
    true
}

/// Visits `chosen` followed by each choice of `size` of `factors`, always in the same order.
fn for_each_subset(
    factors: &[usize],
    size: usize,
    chosen: &mut Vec<usize>,
    visit: &mut impl FnMut(&[usize]),
) {
    if size == 0 {
        return visit(chosen);
    }
    for first in 0..(factors.len() + 1).saturating_sub(size) {
        chosen.push(factors[first]);
        for_each_subset(&factors[first + 1..], size - 1, chosen, visit);
        chosen.pop();
    }
}
