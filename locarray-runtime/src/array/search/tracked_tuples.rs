//! Where the interactions of the tracked tuples are in the table that follows them.
//!
//! A tuple's entries lie side by side, in the order of its interactions. So the entry for some
//! values is the tuple's first entry, plus each value times its factor's *stride*. In a tuple with
//! the levels `4 3 2`, the strides are 6, 2 and 1.
//!
//! A change to one cell touches every tuple with that factor. To make that quick, each factor has a
//! *link* to each such tuple, which is `2 * strength` numbers:
//!
//! ```text
//! first entry, own stride, other factor, its stride, other factor, its stride, ...
//! ```

use super::space::{Space, Tuple};
use crate::model::{Choice, Value};

#[derive(Clone, Copy)]
struct TrackedTuple {
    tuple: Tuple,
    first_entry: u32,
}

/// One factor's links to the tracked tuples of one scope.
pub(super) struct Links {
    /// The position of the scope.
    pub(super) scope: usize,
    /// The numbers in one link.
    pub(super) link_len: usize,
    /// The links, end to end. Larger tuples tend to come first, and they are the likeliest to end
    /// an estimate early.
    pub(super) numbers: Box<[u32]>,
}

pub(super) struct TrackedTuples<'a> {
    space: &'a Space,
    /// In ascending order of the tuples' numbers.
    tuples: Box<[TrackedTuple]>,
    /// For each entry, the position of its tuple in `tuples`.
    tuple_of_entry: Box<[u32]>,
    /// For each factor, its links in each scope where it has any.
    pub(super) links: Box<[Box<[Links]>]>,
}

impl<'a> TrackedTuples<'a> {
    /// Lays out the entries of `tuples`, which are in ascending order.
    pub(super) fn new(space: &'a Space, tuples: &[Tuple]) -> Self {
        let entry_count = tuples.iter().map(|&tuple| space.tuple_size(tuple)).sum();
        let mut tuple_of_entry = vec![0; entry_count].into_boxed_slice();
        let mut tracked = Vec::with_capacity(tuples.len());
        let mut entry = 0;
        for &tuple in tuples {
            let position = tracked.len() as u32;
            tracked.push(TrackedTuple {
                tuple,
                first_entry: entry as u32,
            });

            let end = entry + space.tuple_size(tuple);
            while entry < end {
                tuple_of_entry[entry] = position;
                entry += 1;
            }
        }

        Self {
            space,
            links: build_links(space, &tracked),
            tuples: tracked.into(),
            tuple_of_entry,
        }
    }

    #[inline(always)]
    pub(super) fn tuple_count(&self) -> usize {
        self.tuples.len()
    }

    pub(super) fn entry_count(&self) -> usize {
        self.tuple_of_entry.len()
    }

    pub(super) fn contains(&self, tuple: Tuple) -> bool {
        self.tuples
            .binary_search_by_key(&tuple, |tracked| tracked.tuple)
            .is_ok()
    }

    pub(super) fn contains_all(&self) -> bool {
        self.tuples.len() == self.space.tuple_count() as usize
    }

    /// The number of links of all factors together.
    pub(super) fn link_count(&self) -> usize {
        let all_links = self.links.iter().flatten();
        all_links
            .map(|links| links.numbers.len() / links.link_len)
            .sum()
    }

    /// The tuple that has the entry `id`.
    #[inline(always)]
    pub(super) fn tuple_of(&self, id: usize) -> Tuple {
        self.tuples[self.tuple_of_entry[id] as usize].tuple
    }

    /// The position of the scope of the tracked tuple at `position`.
    #[inline(always)]
    pub(super) fn scope_at(&self, position: usize) -> usize {
        self.space.scope_of(self.tuples[position].tuple)
    }

    /// Writes the values of the entry `id`, and returns how many they are.
    #[inline(always)]
    pub(super) fn decode(&self, id: usize, choices: &mut [Choice]) -> usize {
        let tracked = self.tuples[self.tuple_of_entry[id] as usize];
        let offset = id - tracked.first_entry as usize;
        self.space.decode(tracked.tuple, offset, choices)
    }

    /// The values of the entry `id`.
    pub(super) fn values_of(&self, id: usize) -> Vec<Choice> {
        let mut choices = self.space.interaction_buffer().into_vec();
        let strength = self.decode(id, &mut choices);
        choices.truncate(strength);
        choices
    }

    /// The entry that a row of these `cells` holds, of the tracked tuple at `position`.
    #[inline(always)]
    pub(super) fn entry_held_by(&self, cells: &[Value], position: usize) -> usize {
        let tracked = self.tuples[position];
        let strength = self.space.strength_of(tracked.tuple);
        let mut offset = 0;
        let mut index = 0;
        while index < strength {
            let factor = self.space.factor_of(tracked.tuple, index);
            offset = offset * self.space.levels[factor] + cells[factor] as usize;
            index += 1;
        }
        tracked.first_entry as usize + offset
    }

    /// The entries that a row of these `cells` holds.
    pub(super) fn held_by(&self, cells: &[Value]) -> impl Iterator<Item = usize> {
        (0..self.tuple_count()).map(|position| self.entry_held_by(cells, position))
    }

    /// For each tuple with `factor`, the entry that a row of these `cells` holds, and the one that
    /// it would hold with `value` for that factor.
    pub(super) fn changed_by(
        &self,
        cells: &[Value],
        factor: usize,
        value: Value,
    ) -> impl Iterator<Item = (usize, usize)> {
        self.links[factor].iter().flat_map(move |links| {
            links.numbers.chunks_exact(links.link_len).map(move |link| {
                let base = follow_link(link, 0, link.len(), cells);
                let entry_with = |value: Value| (base + link[1] * u32::from(value)) as usize;
                (entry_with(cells[factor]), entry_with(value))
            })
        })
    }

    /// Whether each entry is exempt.
    pub(super) fn exempt_entries(&self) -> Box<[bool]> {
        let mut exempt = vec![false; self.entry_count()].into_boxed_slice();
        if self.space.constraints.is_empty() {
            return exempt;
        }
        for tracked in &self.tuples {
            let size = self.space.tuple_size(tracked.tuple);
            let first_interaction = self.space.first_interaction(tracked.tuple);
            let first_entry = tracked.first_entry as usize;
            let mut offset = 0;
            while offset < size {
                exempt[first_entry + offset] = self.space.exempt[first_interaction + offset];
                offset += 1;
            }
        }
        exempt
    }

    /// Shows `visit` each tracked tuple, with its first entry and, for each of `rows`, how far
    /// after that the entry is which the row holds.
    pub(super) fn for_each_tuple(
        &self,
        rows: &[Box<[Value]>],
        mut visit: impl FnMut(Tuple, u32, &[u32]),
    ) {
        // `entry_held_by` gives the same entries, but whole columns at a time are much quicker.
        let space = self.space;
        let columns = transpose(rows, space.levels.len());
        let offsets = &mut *vec![0; rows.len()].into_boxed_slice();

        for &TrackedTuple { tuple, first_entry } in &self.tuples {
            offsets.copy_from_slice(&columns[space.factor_of(tuple, 0)]);
            let strength = space.strength_of(tuple);
            let mut index = 1;
            while index < strength {
                let factor = space.factor_of(tuple, index);
                let level = space.levels[factor] as u32;
                let column = &*columns[factor];
                let mut row = 0;
                while row < offsets.len() {
                    offsets[row] = offsets[row] * level + column[row];
                    row += 1;
                }
                index += 1;
            }
            visit(tuple, first_entry, offsets);
        }
    }
}

/// Follows the link that starts at `links[start]`, to the entry in which the link's own factor has
/// the value 0 and the other factors are as in `cells`. The own stride is `links[start + 1]`.
#[inline(always)]
pub(super) fn follow_link(links: &[u32], start: usize, link_len: usize, cells: &[Value]) -> u32 {
    // Strengths 2 and 3 are by far the commonest, and need no loop.
    if link_len == 4 {
        return links[start] + cells[links[start + 2] as usize] as u32 * links[start + 3];
    }

    if link_len == 6 {
        return links[start]
            + cells[links[start + 2] as usize] as u32 * links[start + 3]
            + cells[links[start + 4] as usize] as u32 * links[start + 5];
    }

    let mut id = links[start];
    let mut other = start + 2;
    while other < start + link_len {
        id += cells[links[other] as usize] as u32 * links[other + 1];
        other += 2;
    }
    id
}

fn build_links(space: &Space, tuples: &[TrackedTuple]) -> Box<[Box<[Links]>]> {
    let mut all_links: Vec<Vec<Links>> = space.levels.iter().map(|_| Vec::new()).collect();
    for (position, scope) in space.scopes.iter().enumerate() {
        let start = tuples.partition_point(|tracked| tracked.tuple < scope.tuples.start);
        let end = tuples.partition_point(|tracked| tracked.tuple < scope.tuples.end);
        let by_factor = links_in_scope(space, scope.strength, &tuples[start..end]);

        for (links, numbers) in all_links.iter_mut().zip(by_factor) {
            if !numbers.is_empty() {
                links.push(Links {
                    scope: position,
                    link_len: 2 * scope.strength,
                    numbers: numbers.into(),
                });
            }
        }
    }
    all_links.into_iter().map(Vec::into_boxed_slice).collect()
}

/// Each factor's links to `tuples`, which all have `strength` factors.
fn links_in_scope(space: &Space, strength: usize, tuples: &[TrackedTuple]) -> Box<[Vec<u32>]> {
    let mut links: Box<[Vec<u32>]> = vec![Vec::new(); space.levels.len()].into();
    let link = &mut *vec![0; 2 * strength].into_boxed_slice();

    for &TrackedTuple { tuple, first_entry } in tuples {
        // Start from each factor of the tuple with its stride.
        let mut stride = 1;
        let mut index = strength;
        while index > 0 {
            index -= 1;
            let factor = space.factor_of(tuple, index);
            link[2 * index] = factor as u32;
            link[2 * index + 1] = stride;
            stride *= space.levels[factor] as u32;
        }

        // Each factor in turn swaps places with the front pair. That gives its link, once the first
        // entry stands in place of the factor itself.
        while index < strength {
            let factor = link[2 * index];
            let own_stride = link[2 * index + 1];
            link[2 * index] = link[0];
            link[2 * index + 1] = link[1];
            link[0] = first_entry;
            link[1] = own_stride;
            links[factor as usize].extend_from_slice(link);

            link[0] = factor;
            index += 1;
        }
    }
    links
}

/// The columns of `rows`.
fn transpose(rows: &[Box<[Value]>], factors: usize) -> Box<[Box<[u32]>]> {
    let mut columns: Box<[Box<[u32]>]> = vec![vec![0; rows.len()].into(); factors].into();
    for (position, row) in rows.iter().enumerate() {
        for (factor, &value) in row.iter().enumerate() {
            columns[factor][position] = value as u32;
        }
    }
    columns
}
