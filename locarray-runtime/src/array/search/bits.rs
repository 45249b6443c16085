//! Sets of small numbers, many of one length side by side.

#[derive(Clone)]
pub(super) struct BitMatrix {
    /// The words of each set.
    words: usize,
    bits: Vec<u64>,
}

impl BitMatrix {
    /// So many empty `sets`, each with room for the numbers below `len`.
    pub(super) fn new(sets: usize, len: usize) -> Self {
        let words = len.div_ceil(64);
        Self {
            words,
            bits: vec![0; sets * words],
        }
    }

    pub(super) fn insert(&mut self, set: usize, number: usize) {
        insert(&mut self[set], number);
    }

    pub(super) fn remove(&mut self, set: usize, number: usize) {
        self[set][number / 64] &= !(1 << (number % 64));
    }
}

impl std::ops::Index<usize> for BitMatrix {
    type Output = [u64];

    fn index(&self, set: usize) -> &[u64] {
        &self.bits[set * self.words..][..self.words]
    }
}

impl std::ops::IndexMut<usize> for BitMatrix {
    fn index_mut(&mut self, set: usize) -> &mut [u64] {
        &mut self.bits[set * self.words..][..self.words]
    }
}

pub(super) fn insert(set: &mut [u64], number: usize) {
    set[number / 64] |= 1 << (number % 64);
}

pub(super) fn contains(set: &[u64], number: usize) -> bool {
    set[number / 64] >> (number % 64) & 1 == 1
}

/// The numbers in a set that is given word by word, ascending.
pub(super) fn members(words: impl IntoIterator<Item = u64>) -> impl Iterator<Item = usize> {
    let mut words = words.into_iter().enumerate();
    let (mut position, mut rest) = (0, 0_u64);
    std::iter::from_fn(move || {
        while rest == 0 {
            (position, rest) = words.next()?;
        }
        let bit = rest.trailing_zeros() as usize;
        rest &= rest - 1;
        Some(64 * position + bit)
    })
}

pub(super) fn only_in_first<'a>(a: &'a [u64], b: &'a [u64]) -> impl Iterator<Item = usize> + 'a {
    members(a.iter().zip(b).map(|(a, b)| a & !b))
}
