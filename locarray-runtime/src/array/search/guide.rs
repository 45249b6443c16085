//! What a repair among large factors keeps besides the flaws, to find its way to them.

use super::balance::Balance;
use super::room::Room;
use super::shortage::Shortage;
use super::space::{Change, Space};
use super::tracked_tuples::TrackedTuples;
use super::value_rows::ValueRows;
use crate::model::{Choice, Value};

pub(super) struct Guide<'a> {
    pub(super) balance: Balance,
    /// Only in a core that factors of two values will be fitted around.
    shortage: Option<Shortage<'a>>,
    pub(super) value_rows: ValueRows,
}

impl<'a> Guide<'a> {
    pub(super) fn new(
        space: &Space,
        tracked: &TrackedTuples,
        rows: &[Box<[Value]>],
        room: Option<&'a Room<'a>>,
    ) -> Self {
        Self {
            balance: Balance::new(space, tracked, rows),
            shortage: room.map(|room| Shortage::new(room, rows)),
            value_rows: ValueRows::new(&space.levels, rows),
        }
    }

    /// What is added to the cost of the flaws. Only its changes mean anything.
    #[inline(always)]
    pub(super) fn cost(&self) -> i64 {
        match &self.shortage {
            Some(shortage) => self.balance.cost + shortage.cost,
            None => self.balance.cost,
        }
    }

    /// As [`Balance::estimate_change`], for the whole cost.
    #[inline(always)]
    pub(super) fn estimate_change(
        &self,
        tracked: &TrackedTuples,
        cells: &[Value],
        change: Change,
        limit: i64,
    ) -> (i64, u64) {
        let (rise, work) = self.balance.estimate_change(tracked, cells, change, limit);
        match &self.shortage {
            Some(shortage) if rise <= limit => {
                (rise + shortage.estimate_change(cells, change), work)
            }
            _ => (rise, work),
        }
    }

    /// `cells` are the row as it is before `change`.
    pub(super) fn note_change(&mut self, tracked: &TrackedTuples, cells: &[Value], change: Change) {
        let Change { row, factor, value } = change;
        for (loser, gainer) in tracked.changed_by(cells, factor, value) {
            self.balance.lose_row(loser);
            self.balance.gain_row(gainer);
        }
        if let Some(shortage) = &mut self.shortage {
            shortage.note_change(cells, change);
        }
        for value in [cells[factor], value] {
            self.value_rows.toggle(row, Choice { factor, value });
        }
    }

    /// What dropping a row of these `cells` would do to the cost.
    pub(super) fn estimate_drop(&self, tracked: &TrackedTuples, cells: &[Value]) -> i64 {
        let held = tracked.held_by(cells);
        let mut rise = held.map(|id| self.balance.cost_of_loss(id)).sum();
        if let Some(shortage) = &self.shortage {
            rise += shortage.estimate_drop(cells);
        }
        rise
    }

    /// Notes that a row of these `cells` is gone, and that `rows` are left.
    pub(super) fn note_drop(
        &mut self,
        space: &Space,
        tracked: &TrackedTuples,
        cells: &[Value],
        rows: &[Box<[Value]>],
    ) {
        for id in tracked.held_by(cells) {
            self.balance.lose_row(id);
        }
        if let Some(shortage) = &mut self.shortage {
            shortage.note_drop(cells);
        }
        // The later rows have all moved up.
        self.value_rows = ValueRows::new(&space.levels, rows);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::Request;
    use crate::array::search::constraints::unconstrained_row;
    use crate::model::{Group, Model};
    use crate::random::Random;

    #[test]
    fn a_guide_that_has_followed_changes_agrees_with_a_new_one() {
        let model = Model::from_levels(&[4, 4, 3, 3, 2, 2, 2]);
        let request = Request::new(&model, 3);
        let space_of =
            |strength, factors| Space::new(&request, &[Group::new(strength, 0..factors).unwrap()]);
        let [whole, core, stems] = [space_of(3, 7), space_of(3, 4), space_of(2, 4)];
        let room = Room::new(&stems, &whole);
        let tracked = TrackedTuples::new(&core, &Vec::from_iter(0..core.tuple_count()));

        let mut random = Random::new(1, 0);
        let mut rows: Vec<Box<[Value]>> = (0..80)
            .map(|_| unconstrained_row(&core.levels, &mut random).into())
            .collect();
        let mut guide = Guide::new(&core, &tracked, &rows, Some(&room));

        for step in 0..200 {
            let row = random.below(rows.len());
            let factor = random.below(4);
            let value = random.other_value(core.levels[factor], rows[row][factor]);
            let change = Change { row, factor, value };
            let new_guide = Guide::new(&core, &tracked, &rows, Some(&room));
            let cost_before = guide.cost();

            if step % 10 == 0 {
                let rise = new_guide.estimate_drop(&tracked, &rows[row]);
                let cells = rows.remove(row);
                guide.note_drop(&core, &tracked, &cells, &rows);
                assert_eq!(guide.cost() - cost_before, rise);
            } else {
                let (rise, _) = new_guide.estimate_change(&tracked, &rows[row], change, i64::MAX);
                guide.note_change(&tracked, &rows[row], change);
                rows[row][factor] = value;
                assert_eq!(guide.cost() - cost_before, rise);
            }

            let target = [
                Choice { factor, value },
                Choice {
                    factor: 6,
                    value: 0,
                },
            ];
            let mut listed = Vec::new();
            guide.value_rows.list(&target, 1, &mut listed);
            let holders = (0..rows.len()).filter(|&row| rows[row][factor] == value);
            assert_eq!(listed, Vec::from_iter(holders));
        }
    }
}
