//! Grows a failing row into a condition that is as wide as the rows that have run allow.

use crate::candidates;
use crate::chance::Coincidence;
use crate::condition::Condition;
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use locarray_runtime::model::{Choice, choices};
use locarray_runtime::random::Random;

/// A condition gains this for each failing row that it explains, and loses [`COST_PER_TERM`] for
/// each of its terms. Long conditions are many, so more of them fit by chance: one more term must
/// explain two more rows to be preferred.
const GAIN_PER_ROW: isize = 2;
const COST_PER_TERM: isize = 3;
/// The same, for each value of a term after its first.
const COST_PER_FURTHER_VALUE: isize = 1;

/// How many conditions are grown in search of the best. More seldom find a wider one.
pub(crate) const TRIES: usize = 48;

/// The rows that decide how a condition may grow, and how good it then is.
pub(crate) struct Growth<'a> {
    pub(crate) evidence: &'a Evidence<'a>,
    /// The failing rows to explain. There must be some.
    pub(crate) wanted: &'a RowSet,
    /// A term gains a value only if one of these rows has it.
    pub(crate) alike: RowSet,
    /// The rows that the condition must not hold. There must be some.
    pub(crate) barred: RowSet,
}

impl<'a> Growth<'a> {
    /// For `wanted` rows, however they failed, against every row that has passed.
    pub(crate) fn over(evidence: &'a Evidence, wanted: &'a RowSet) -> Self {
        Self {
            evidence,
            wanted,
            alike: wanted.clone(),
            barred: evidence.cleared(),
        }
    }

    /// Whether `condition` holds more of the wanted rows than one so long would by chance.
    pub(crate) fn is_beyond_chance(&self, condition: &Condition) -> bool {
        let failures_inside = Coincidence {
            drawn: self.support(condition),
            part: self.wanted.len(),
            whole: self.wanted.len() + self.barred.len(),
        };
        failures_inside.bears_out([condition], &self.evidence.levels)
    }

    /// The condition that best accounts for the wanted rows.
    pub(crate) fn best(&self, random: &mut Random) -> Condition {
        // Among many factors, growth can miss the one small interaction that the array locates.
        let evidence = self.evidence;
        let small = candidates::common_to(evidence, self.wanted, &self.barred, evidence.strength);
        std::iter::once(self.best_of(TRIES, random))
            .chain(
                small
                    .found
                    .first()
                    .map(|interaction| Condition::of(interaction)),
            )
            .max_by_key(|condition| self.score(condition))
            .expect("one condition is grown")
    }

    /// A condition that holds every wanted row, if the values that they all have make one.
    pub(crate) fn holding_all(&self, random: &mut Random) -> Option<Condition> {
        let index = &self.evidence.index;
        let mut shared = index.hull(self.wanted).fixed_values();
        random.shuffle(&mut shared);
        let is_clear = index.holding(&shared, &self.barred).is_empty();
        is_clear.then(|| self.widen(self.drop_needless(&shared), random))
    }

    /// The best of `tries` conditions, each grown from a random wanted row.
    pub(crate) fn best_of(&self, tries: usize, random: &mut Random) -> Condition {
        let wanted_count = self.wanted.len();
        let mut grown = Vec::new();
        for attempt in 0..tries {
            let seed = self.wanted.nth(random.below(wanted_count));
            let mut values = choices(&self.evidence.rows[seed]);
            random.shuffle(&mut values);
            // Chance alone seldom keeps the right few of many factors.
            if attempt % 2 == 0 {
                self.put_telling_values_last(&mut values, random);
            }
            grown.push(self.widen(self.drop_needless(&values), random));
        }
        let best = grown.into_iter().rev();
        best.max_by_key(|condition| self.score(condition))
            .expect("there is at least one try")
    }

    /// How well `condition` accounts for the wanted rows.
    fn score(&self, condition: &Condition) -> isize {
        let mut score = GAIN_PER_ROW * self.support(condition) as isize;
        for term in condition.terms() {
            score -= COST_PER_TERM + COST_PER_FURTHER_VALUE * (term.values.len() as isize - 1);
        }
        score
    }

    /// How many wanted rows meet `condition`.
    fn support(&self, condition: &Condition) -> usize {
        self.evidence.index.meeting(condition, self.wanted).len()
    }

    /// Orders `values` by how much commoner they are in wanted rows than in barred ones, roughly.
    fn put_telling_values_last(&self, values: &mut [Choice], random: &mut Random) {
        values.sort_by_cached_key(|&choice| {
            let rows = self.evidence.index.rows_with(choice);
            let wanted = self.wanted.count_common(rows) as u64;
            let barred = self.barred.count_common(rows) as u64;
            let jitter = 1_000 + random.below(1_000) as u64;
            jitter * wanted / (barred + 1)
        });
    }

    /// Drops each of a row's `values` in turn, unless a barred row holds what would be left.
    fn drop_needless(&self, values: &[Choice]) -> Condition {
        // The stack has the barred rows with the last value, with the last two, and so on.
        let mut with_later_values = vec![self.barred.clone()];
        for &choice in values.iter().skip(1).rev() {
            let rows = &with_later_values[with_later_values.len() - 1];
            with_later_values.push(rows.intersection(self.evidence.index.rows_with(choice)));
        }

        let mut kept = Vec::new();
        let mut with_kept_values = self.barred.clone();
        for (&choice, with_later) in values.iter().zip(with_later_values.iter().rev()) {
            if !with_kept_values.is_disjoint(with_later) {
                with_kept_values.intersect(self.evidence.index.rows_with(choice));
                kept.push(choice);
            }
        }
        Condition::of(&kept)
    }

    /// Adds to each term, in a random order, the values that only failing rows have had with the
    /// rest.
    pub(crate) fn widen(&self, mut condition: Condition, random: &mut Random) -> Condition {
        let evidence = self.evidence;
        let mut excluded = condition.excluded_values(&evidence.levels);
        excluded.retain(|choice| evidence.levels[choice.factor] > 2);
        let mut factors: Vec<usize> = excluded.iter().map(|choice| choice.factor).collect();
        factors.dedup();
        random.shuffle(&mut factors);

        for factor in factors {
            let near = evidence
                .index
                .meeting(&condition.without(factor), &evidence.all_rows());
            let barred = near.intersection(&self.barred);
            let alike = near.intersection(&self.alike);
            for &choice in excluded.iter().filter(|choice| choice.factor == factor) {
                let rows = evidence.index.rows_with(choice);
                if barred.is_disjoint(rows) && !alike.is_disjoint(rows) {
                    condition.allow(choice, &evidence.levels);
                }
            }
        }
        condition
    }
}
