//! Sets of rows, by position.

const WORD_BITS: usize = u64::BITS as usize;

/// A bit for each row. Sets may differ in length: a missing word is all zeros.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowSet {
    words: Vec<u64>,
}

impl FromIterator<usize> for RowSet {
    fn from_iter<I: IntoIterator<Item = usize>>(rows: I) -> Self {
        let mut set = Self::default();
        for row in rows {
            set.insert(row);
        }
        set
    }
}

impl RowSet {
    pub(crate) fn single(row: usize) -> Self {
        Self::from_iter([row])
    }

    /// The rows from 0 up to `end`, without it.
    pub(crate) fn below(end: usize) -> Self {
        let mut words = vec![u64::MAX; end / WORD_BITS];
        words.push((1 << (end % WORD_BITS)) - 1);
        Self { words }
    }

    pub(crate) fn remove(&mut self, row: usize) {
        if let Some(word) = self.words.get_mut(row / WORD_BITS) {
            *word &= !(1 << (row % WORD_BITS));
        }
    }

    pub(crate) fn insert(&mut self, row: usize) {
        let index = row / WORD_BITS;
        if index >= self.words.len() {
            self.words.resize(index + 1, 0);
        }
        self.words[index] |= 1 << (row % WORD_BITS);
    }

    pub(crate) fn contains(&self, row: usize) -> bool {
        let word = self.words.get(row / WORD_BITS);
        word.is_some_and(|word| word & (1 << (row % WORD_BITS)) != 0)
    }

    pub(crate) fn intersect(&mut self, other: &Self) {
        self.words.truncate(other.words.len());
        for (ours, theirs) in self.words.iter_mut().zip(&other.words) {
            *ours &= theirs;
        }
    }

    pub(crate) fn subtract(&mut self, other: &Self) {
        for (ours, theirs) in self.words.iter_mut().zip(&other.words) {
            *ours &= !theirs;
        }
    }

    pub(crate) fn unite(&mut self, other: &Self) {
        if self.words.len() < other.words.len() {
            self.words.resize(other.words.len(), 0);
        }
        for (ours, theirs) in self.words.iter_mut().zip(&other.words) {
            *ours |= theirs;
        }
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let mut rows = self.clone();
        rows.intersect(other);
        rows
    }

    pub(crate) fn difference(&self, other: &Self) -> Self {
        let mut rows = self.clone();
        rows.subtract(other);
        rows
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        let mut rows = self.clone();
        rows.unite(other);
        rows
    }

    /// The size of the intersection. The searches ask this most, so it allocates nothing.
    pub(crate) fn count_common(&self, other: &Self) -> usize {
        let pairs = self.words.iter().zip(&other.words);
        pairs
            .map(|(ours, theirs)| (ours & theirs).count_ones() as usize)
            .sum()
    }

    pub(crate) fn is_disjoint(&self, other: &Self) -> bool {
        let mut pairs = self.words.iter().zip(&other.words);
        pairs.all(|(ours, theirs)| ours & theirs == 0)
    }

    pub(crate) fn is_subset(&self, other: &Self) -> bool {
        self.count_common(other) == self.len()
    }

    pub(crate) fn len(&self) -> usize {
        self.count_common(self)
    }

    /// No row of the set is at this position or later.
    pub(crate) fn span(&self) -> usize {
        self.words.len() * WORD_BITS
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub(crate) fn first(&self) -> Option<usize> {
        self.iter().next()
    }

    /// The row that has `index` rows before it. There must be one.
    pub(crate) fn nth(&self, mut index: usize) -> usize {
        for (position, &word) in self.words.iter().enumerate() {
            let count = word.count_ones() as usize;
            if index < count {
                let bit = set_bits(word).nth(index).expect("the word has that many");
                return position * WORD_BITS + bit;
            }
            index -= count;
        }
        panic!("the set has too few rows");
    }

    /// The rows, in ascending order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> {
        let words = self.words.iter().enumerate();
        words.flat_map(|(index, &word)| set_bits(word).map(move |bit| index * WORD_BITS + bit))
    }
}

/// The positions of the ones in `word`, lowest first.
fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if word == 0 {
            return None;
        }
        let lowest = word.trailing_zeros() as usize;
        word &= word - 1;
        Some(lowest)
    })
}
