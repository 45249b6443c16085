//! Numbers a model's tuples and interactions, and holds all else that a search never changes.
//!
//! For the levels `3 2 2` at strength 2, tuple 0 is the factors (0, 1) and has the interactions 0
//! to 5. Tuple 1 is (0, 2) and has 6 to 11, and tuple 2 is (1, 2) and has 12 to 15. Within a tuple,
//! the last factor's value counts fastest.
//!
//! A model with groups has several *scopes*, each with its own factors and strength. Their tuples
//! are numbered one scope after another.

use super::constraints::Constraints;
use crate::array::request::Request;
use crate::model::{ArrayKind, Choice, Group, Interaction, Value};
use crate::sorting::sort_by;
use std::cmp::Reverse;
use std::ops::Range;

/// The number of a set of t factors among all such sets.
pub(super) type Tuple = u32;

/// A new value for one cell.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) row: usize,
    pub(super) factor: usize,
    pub(super) value: Value,
}

/// Factors that must meet a strength. Only interactions of one scope can collide.
pub(super) struct Scope {
    /// Most values first.
    pub(super) factors: Vec<usize>,
    pub(super) strength: usize,
    pub(super) tuples: Range<Tuple>,
}

pub(super) struct Space {
    pub(super) kind: ArrayKind,
    /// The number of values of each factor.
    pub(super) levels: Box<[usize]>,
    /// The factors of all scopes, most values first.
    pub(super) varying: Vec<usize>,
    /// `varying`, split into lists of factors that have one level count and are in the same scopes.
    pub(super) like_factors: Vec<Vec<usize>>,
    pub(super) scopes: Box<[Scope]>,
    /// The highest strength of any scope.
    pub(super) strength: usize,
    pub(super) constraints: Constraints,
    /// The whole or partial rows that the array starts with.
    pub(super) included: Vec<Interaction>,
    /// The factors of every tuple, in the order of its scope. Each tuple has room for `strength`.
    tuple_factors: Box<[u16]>,
    /// The position of each tuple's scope.
    tuple_scopes: Box<[u16]>,
    /// The number of each tuple's first interaction, and last the number of interactions.
    first_interactions: Box<[u32]>,
    /// Whether each interaction needs no rows of its own. Empty without constraints.
    pub(super) exempt: Box<[bool]>,
}

/// The lists of a [`Space`] that have something for each tuple, while they grow.
struct TupleLists {
    factors: Vec<u16>,
    scopes: Vec<u16>,
    first_interactions: Vec<u32>,
}

impl TupleLists {
    /// Adds the tuples of `group`, the scope at `position`, with `room` for the factors of each.
    fn add_scope(
        &mut self,
        position: usize,
        group: &Group,
        levels: &[usize],
        room: usize,
    ) -> Scope {
        let factors = most_values_first(group.factors.clone(), levels).into_boxed_slice();
        let first_tuple = self.scopes.len();
        let mut interaction_count = self.first_interactions[first_tuple];

        let mut members: Box<[usize]> = (0..group.strength).collect();
        loop {
            let mut size = 1;
            let mut index = 0;
            while index < room {
                if index < group.strength {
                    let factor = factors[members[index]];
                    self.factors.push(factor as u16);
                    size *= levels[factor] as u32;
                } else {
                    self.factors.push(u16::MAX);
                }
                index += 1;
            }
            interaction_count += size;
            self.first_interactions.push(interaction_count);

            if !next_combination(&mut members, factors.len()) {
                break;
            }
        }

        let end_tuple = self.first_interactions.len() - 1;
        self.scopes.resize(end_tuple, position as u16);
        Scope {
            factors: factors.into(),
            strength: group.strength,
            tuples: first_tuple as Tuple..end_tuple as Tuple,
        }
    }
}

impl Space {
    /// A space of the interactions in `groups`, which have no constants. None is exempt yet.
    pub(super) fn new(request: &Request, groups: &[Group]) -> Self {
        let levels = request.model.levels().into_boxed_slice();
        let strengths = groups.iter().map(|group| group.strength);
        let strength = strengths.max().expect("a search has at least one scope");

        let mut lists = TupleLists {
            factors: Vec::new(),
            scopes: Vec::new(),
            first_interactions: vec![0],
        };
        let mut scopes = Vec::new();
        let mut varying = Vec::new();
        for (position, group) in groups.iter().enumerate() {
            scopes.push(lists.add_scope(position, group, &levels, strength));
            varying.extend(&group.factors);
        }
        varying.sort_unstable();
        varying.dedup();
        let varying = most_values_first(varying, &levels);

        Self {
            kind: request.kind,
            like_factors: like_factors(&varying, &levels, groups),
            varying,
            levels,
            scopes: scopes.into(),
            strength,
            constraints: Constraints::new(request.model),
            included: request.included.to_vec(),
            tuple_factors: lists.factors.into(),
            tuple_scopes: lists.scopes.into(),
            first_interactions: lists.first_interactions.into(),
            exempt: Box::default(),
        }
    }

    /// Whether any row may stand anywhere: there are no constraints and no included rows.
    pub(super) fn is_unrestricted(&self) -> bool {
        self.constraints.is_empty() && self.included.is_empty()
    }

    /// The values that the row at this position must keep, in the order of their factors.
    pub(super) fn fixed_values(&self, row: usize) -> &[Choice] {
        match self.included.get(row) {
            Some(values) => values,
            None => &[],
        }
    }

    /// Whether an included row fixes this cell.
    #[inline(always)]
    pub(super) fn is_fixed(&self, row: usize, factor: usize) -> bool {
        row < self.included.len()
            && self.included[row]
                .binary_search_by_key(&factor, |choice| choice.factor)
                .is_ok()
    }

    #[inline(always)]
    pub(super) fn tuple_count(&self) -> Tuple {
        self.first_interactions.len() as Tuple - 1
    }

    pub(super) fn interaction_count(&self) -> usize {
        self.first_interaction(self.tuple_count())
    }

    /// The position of the scope of `tuple`.
    #[inline(always)]
    pub(super) fn scope_of(&self, tuple: Tuple) -> usize {
        self.tuple_scopes[tuple as usize] as usize
    }

    /// The number of factors in `tuple`.
    #[inline(always)]
    pub(super) fn strength_of(&self, tuple: Tuple) -> usize {
        self.scopes[self.scope_of(tuple)].strength
    }

    /// The `index`th factor of `tuple`.
    #[inline(always)]
    pub(super) fn factor_of(&self, tuple: Tuple, index: usize) -> usize {
        self.tuple_factors[tuple as usize * self.strength + index] as usize
    }

    #[inline(always)]
    pub(super) fn first_interaction(&self, tuple: Tuple) -> usize {
        self.first_interactions[tuple as usize] as usize
    }

    /// The number of interactions in `tuple`: the product of its factors' levels.
    #[inline(always)]
    pub(super) fn tuple_size(&self, tuple: Tuple) -> usize {
        self.first_interaction(tuple + 1) - self.first_interaction(tuple)
    }

    pub(super) fn largest_tuple_size(&self) -> usize {
        // A scope's first tuple has its largest factors.
        let firsts = self.scopes.iter().map(|scope| scope.tuples.start);
        firsts.fold(1, |largest, tuple| largest.max(self.tuple_size(tuple)))
    }

    /// The interactions of `tuple` that are not exempt. Each needs a row of its own.
    pub(super) fn required_in(&self, tuple: Tuple) -> impl Iterator<Item = usize> {
        let interactions = self.first_interaction(tuple)..self.first_interaction(tuple + 1);
        interactions.filter(|&interaction| !self.is_exempt(interaction))
    }

    /// The tuple with the most interactions that are not exempt, and their number.
    pub(super) fn fullest_tuple(&self) -> (Tuple, usize) {
        let mut fullest = 0;
        let mut most = 0;
        for tuple in 0..self.tuple_count() {
            if self.tuple_size(tuple) <= most {
                continue;
            }
            let required = self.required_in(tuple).count();
            if required > most {
                fullest = tuple;
                most = required;
            }
        }
        (fullest, most)
    }

    pub(super) fn tuple_of(&self, interaction: usize) -> Tuple {
        let next_tuple = self
            .first_interactions
            .partition_point(|&first| first as usize <= interaction);
        next_tuple as Tuple - 1
    }

    #[inline(always)]
    pub(super) fn is_exempt(&self, interaction: usize) -> bool {
        interaction < self.exempt.len() && self.exempt[interaction]
    }

    /// Writes the values of the `offset`th interaction of `tuple`, in the tuple's order, and
    /// returns how many they are.
    #[inline(always)]
    pub(super) fn decode(&self, tuple: Tuple, mut offset: usize, choices: &mut [Choice]) -> usize {
        let strength = self.strength_of(tuple);
        let mut index = strength;
        while index > 0 {
            index -= 1;
            let factor = self.factor_of(tuple, index);
            let level = self.levels[factor];
            choices[index] = Choice {
                factor,
                value: (offset % level) as Value,
            };
            offset /= level;
        }
        strength
    }

    /// Room for [`Space::decode`] to write in.
    pub(super) fn interaction_buffer(&self) -> Box<[Choice]> {
        let placeholder = Choice {
            factor: 0,
            value: 0,
        };
        vec![placeholder; self.strength].into()
    }

    /// The values of the interaction with this number.
    pub(super) fn values_of(&self, interaction: usize) -> Box<[Choice]> {
        let tuple = self.tuple_of(interaction);
        let offset = interaction - self.first_interaction(tuple);
        let mut choices = self.interaction_buffer();
        let strength = self.decode(tuple, offset, &mut choices);
        choices[..strength].into()
    }
}

/// `factors` by descending level, and otherwise in the order given.
pub(super) fn most_values_first(mut factors: Vec<usize>, levels: &[usize]) -> Vec<usize> {
    sort_by(&mut factors, |&a, &b| levels[b].cmp(&levels[a]));
    factors
}

/// See [`Space::like_factors`].
fn like_factors(varying: &[usize], levels: &[usize], groups: &[Group]) -> Vec<Vec<usize>> {
    let mut memberships = vec![Vec::new(); levels.len()];
    for (position, group) in groups.iter().enumerate() {
        for &factor in &group.factors {
            memberships[factor].push(position);
        }
    }

    let class = |factor: usize| (Reverse(levels[factor]), &memberships[factor]);
    let mut factors = varying.to_vec();
    sort_by(&mut factors, |&a, &b| class(a).cmp(&class(b)));
    let classes = factors.chunk_by(|&a, &b| class(a) == class(b));
    classes.map(<[usize]>::to_vec).collect()
}

/// Steps ascending `positions` below `count` to the next such list: `[0, 3]` of 4 becomes `[1, 2]`.
/// Returns false after the last.
pub(super) fn next_combination(positions: &mut [usize], count: usize) -> bool {
    // Pass over the trailing positions that are as high as they can be.
    let mut index = positions.len();
    while index > 0 && positions[index - 1] == count - positions.len() + index - 1 {
        index -= 1;
    }
    if index == 0 {
        return false;
    }

    positions[index - 1] += 1;
    while index < positions.len() {
        positions[index] = positions[index - 1] + 1;
        index += 1;
    }
    true
}
