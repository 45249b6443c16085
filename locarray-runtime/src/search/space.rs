//! The dense numbering of interactions, and all else about a model that the search never changes.

use super::exempt;
use super::rules::Rules;
use crate::Error;
use crate::generate::Request;
use crate::model::{Choice, Interaction, Row, Value};

/// The position of a set of t factors, a *tuple*, among all such sets.
pub(super) type Tuple = u32;

pub(crate) struct Space {
    pub(super) levels: Box<[usize]>,
    /// The factors with more than one value, most values first.
    pub(super) varying: Vec<usize>,
    /// At most the number of varying factors.
    pub(super) strength: usize,
    pub(super) rules: Rules,
    pub(super) included: Vec<Interaction>,
    /// The factors of every tuple, `strength` at a time, in the order of `varying`.
    members: Box<[u16]>,
    /// The number of each tuple's first interaction, and last the number of interactions. Within a
    /// tuple, the last factor's value counts fastest.
    firsts: Box<[u32]>,
    /// The interactions that need no rows of their own: the impossible ones, and all but the first
    /// of each indistinguishable class. Empty without constraints.
    pub(super) exempt: Box<[bool]>,
}

impl Space {
    pub(crate) fn new(request: &Request) -> Result<Self, Error> {
        let levels = request.model.levels().into_boxed_slice();
        let mut varying: Vec<usize> = (0..levels.len()).filter(|&f| levels[f] > 1).collect();
        varying.sort_by_key(|&factor| std::cmp::Reverse(levels[factor]));
        let strength = request.strength.min(varying.len());

        let (mut members, mut firsts, mut count) = (Vec::new(), vec![0], 0);
        let mut positions: Box<[usize]> = (0..strength).collect();
        loop {
            let (mut size, mut i) = (1, 0);
            while i < strength {
                let factor = varying[positions[i]];
                members.push(factor as u16);
                size *= levels[factor] as u32;
                i += 1;
            }
            count += size;
            firsts.push(count);
            while i > 0 && positions[i - 1] == varying.len() - strength + i - 1 {
                i -= 1;
            }
            if i == 0 {
                break;
            }
            positions[i - 1] += 1;
            while i < strength {
                positions[i] = positions[i - 1] + 1;
                i += 1;
            }
        }

        let mut space = Self {
            rules: Rules::new(request.model),
            included: request.included.to_vec(),
            members: members.into(),
            firsts: firsts.into(),
            exempt: Box::default(),
            levels,
            varying,
            strength,
        };
        if !space.rules.is_empty() {
            exempt::mark(&mut space)?;
        }
        Ok(space)
    }

    #[inline(always)]
    pub(super) fn tuple_count(&self) -> Tuple {
        self.firsts.len() as Tuple - 1
    }

    pub(super) fn interaction_count(&self) -> usize {
        self.first(self.tuple_count())
    }

    /// The `index`th factor of `tuple`.
    #[inline(always)]
    pub(super) fn member(&self, tuple: Tuple, index: usize) -> usize {
        self.members[tuple as usize * self.strength + index] as usize
    }

    #[inline(always)]
    pub(super) fn first(&self, tuple: Tuple) -> usize {
        self.firsts[tuple as usize] as usize
    }

    /// The number of interactions in `tuple`: the product of its factors' levels.
    #[inline(always)]
    pub(super) fn size(&self, tuple: Tuple) -> usize {
        self.first(tuple + 1) - self.first(tuple)
    }

    pub(super) fn tuple_of(&self, interaction: usize) -> Tuple {
        self.firsts.partition_point(|&first| first as usize <= interaction) as Tuple - 1
    }

    #[inline(always)]
    pub(super) fn is_exempt(&self, interaction: usize) -> bool {
        interaction < self.exempt.len() && self.exempt[interaction]
    }

    /// Writes the values of the `offset`th interaction of `tuple`, in the tuple's order.
    #[inline(always)]
    pub(super) fn decode(&self, tuple: Tuple, mut offset: usize, choices: &mut [Choice]) {
        let mut index = self.strength;
        while index > 0 {
            index -= 1;
            let factor = self.member(tuple, index);
            let level = self.levels[factor];
            choices[index] = Choice { factor, value: (offset % level) as Value };
            offset /= level;
        }
    }

    /// Room for [`Space::decode`].
    pub(super) fn blank(&self) -> Box<[Choice]> {
        vec![Choice { factor: 0, value: 0 }; self.strength].into()
    }

    pub(super) fn interaction(&self, interaction: usize) -> Box<[Choice]> {
        let (tuple, mut choices) = (self.tuple_of(interaction), self.blank());
        self.decode(tuple, interaction - self.first(tuple), &mut choices);
        choices
    }

    /// With a single tuple every interaction is a whole row, so the array is all the valid rows.
    pub(super) fn only_array(&self) -> Vec<Row> {
        let row = |interaction| {
            let mut row = vec![0; self.levels.len()];
            self.interaction(interaction).iter().for_each(|c| row[c.factor] = c.value);
            row
        };
        (0..self.interaction_count()).filter(|&i| !self.is_exempt(i)).map(row).collect()
    }
}
