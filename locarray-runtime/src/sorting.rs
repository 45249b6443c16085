//! Sorts through one compiled sort.
//!
//! The standard library's sorts and ordered sets are compiled anew for each type and each closure. A
//! dozen of them were a fifth of this crate's build, which every user waits for. So only lists of
//! plain numbers that can be long are sorted directly.

use std::cmp::Ordering;

/// A stable sort.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let sources = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    for (position, source) in sources.into_iter().enumerate() {
        items.swap(position, source);
    }
}

/// Leaves the distinct `items` in ascending order.
pub fn sort_and_dedup<T: Ord>(items: &mut Vec<T>) {
    sort_by(items, T::cmp);
    items.dedup();
}

/// For each of `count` positions in turn, the position to swap it with.
fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    for position in 0..count {
        // An item that stood at an earlier position has been swapped away from there by then.
        while sources[position] < position {
            sources[position] = sources[sources[position]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn it_sorts_as_the_standard_library_does() {
        let mut random = Random::new(1, 0);
        for length in 0..100 {
            let mut ours: Vec<_> = (0..length).map(|id| (random.below(9), id)).collect();
            let mut theirs = ours.clone();
            sort_by(&mut ours, |a, b| a.0.cmp(&b.0));
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
