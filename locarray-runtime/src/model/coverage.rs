//! What an array must do: cover or locate, at which strength, and for which groups of factors.

use super::bounds;
use crate::Error;
use crate::sorting::sort_and_dedup;

/// What an array promises of each interaction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ArrayKind {
    /// It is in a non-empty set of rows that no other interaction has.
    #[default]
    Locating,
    /// It is in some row.
    Covering,
}

impl ArrayKind {
    /// The word for it in options, output and stored data.
    pub fn name(self) -> &'static str {
        match self {
            Self::Locating => "locating",
            Self::Covering => "covering",
        }
    }
}

/// Factors whose columns, taken alone, must be an array of some strength.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group {
    /// The number of values in each of the group's interactions.
    pub strength: usize,
    /// The positions of the factors, ascending and distinct.
    pub factors: Vec<usize>,
}

impl Group {
    /// A group of `factors` in any order. A factor that is given twice counts once.
    pub fn new(strength: usize, factors: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let mut distinct = Vec::from_iter(factors);
        sort_and_dedup(&mut distinct);
        if distinct.is_empty() {
            return Err(Error::Invalid("the group has no factors; name some".into()));
        }
        if !(1..=distinct.len()).contains(&strength) {
            return Err(Error::Invalid(format!(
                "the group's strength, {strength}, is out of range: \
                 use 1 to {}, the number of its factors",
                distinct.len()
            )));
        }
        Ok(Self {
            strength,
            factors: distinct,
        })
    }

    /// Whether [`Group::new`] could have made this, for a model of `factor_count` factors.
    pub fn fits(&self, factor_count: usize) -> bool {
        (1..=self.factors.len()).contains(&self.strength)
            && self.factors.is_sorted_by(|a, b| a < b)
            && self.factors.iter().all(|&factor| factor < factor_count)
    }

    /// The level counts of the group's factors, out of the whole model's `levels`.
    pub fn levels(&self, levels: &[usize]) -> Vec<usize> {
        self.factors.iter().map(|&factor| levels[factor]).collect()
    }

    /// The group less its constants, which add nothing to an interaction.
    fn without_constants(&self, levels: &[usize]) -> Self {
        let mut factors = self.factors.clone();
        factors.retain(|&factor| levels[factor] > 1);
        Self {
            strength: self.strength.min(factors.len()),
            factors,
        }
    }
}

/// All that an array must do for the interactions of a model.
#[derive(Clone, Copy, Debug)]
pub struct Coverage<'a> {
    /// Whether interactions must be located, or only covered.
    pub kind: ArrayKind,
    /// The strength for all factors together.
    pub strength: usize,
    /// Factors that must also meet a higher strength.
    pub groups: &'a [Group],
}

impl Coverage<'_> {
    /// A locating array with no groups.
    pub fn locating(strength: usize) -> Self {
        Self {
            kind: ArrayKind::Locating,
            strength,
            groups: &[],
        }
    }

    /// The *scopes* that an array must meet one by one: all factors together, and then each group
    /// that asks for more. They have no constants, and do not depend on the order of the groups.
    pub fn scopes(&self, levels: &[usize]) -> Vec<Group> {
        let whole = Group {
            strength: self.strength,
            factors: (0..levels.len()).collect(),
        };
        let mut stronger: Vec<Group> = self
            .groups
            .iter()
            .map(|group| group.without_constants(levels))
            .filter(|group| group.strength > self.strength)
            .collect();
        sort_and_dedup(&mut stronger);

        let mut scopes = vec![whole.without_constants(levels)];
        scopes.extend(stronger);
        scopes
    }

    /// The number of interactions in all scopes, saturating.
    pub fn interactions(&self, levels: &[usize]) -> u128 {
        self.scopes(levels)
            .iter()
            .map(|scope| bounds::interactions(&scope.levels(levels), scope.strength))
            .fold(0, u128::saturating_add)
    }

    /// No such array for a model of these levels without constraints has fewer rows.
    ///
    /// The model must be within [`crate::model::limits::COMMAND`]'s number of interactions.
    pub fn lower_bound(&self, levels: &[usize]) -> usize {
        self.largest_bound(levels, bounds::lower_bound)
    }

    /// The same, by [`bounds::settled_lower_bound`].
    pub(crate) fn settled_lower_bound(&self, levels: &[usize]) -> usize {
        self.largest_bound(levels, bounds::settled_lower_bound)
    }

    fn largest_bound(
        &self,
        levels: &[usize],
        locating_bound: fn(&[usize], usize) -> usize,
    ) -> usize {
        let bound_of = match self.kind {
            ArrayKind::Locating => locating_bound,
            ArrayKind::Covering => bounds::covering_lower_bound,
        };
        self.scopes(levels)
            .iter()
            .map(|scope| bound_of(&scope.levels(levels), scope.strength))
            .fold(1, usize::max)
    }
}
