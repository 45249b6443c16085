//! Types and const generics as factors.

use locarray::locating_test;
use std::any::type_name;
use std::collections::{BTreeMap, VecDeque};
use std::fmt::Debug;

#[locating_test(
    factors = { T: [u8, &str, BTreeMap<u8, u8>, [u8; 2], bytes = Vec<u8>], N: [0, 16] },
    constraints = [
        if T == BTreeMap<u8, u8> { N == 0 },
        !(T in [&str, [u8; 2]] and N >= 1 and WIDE = true),
        if matches!(T, u8 | Vec<u8>) { !WIDE },
    ],
    include = [{ T: BTreeMap<u8, u8> }, { T: bytes, N: 16 }],
)]
fn constraints_and_includes_name_types<T: Default + Debug, const N: usize, const WIDE: bool>() {
    let name = type_name::<T>();
    if name.contains("BTreeMap") {
        assert_eq!(N, 0);
    } else if ["&str", "[u8; 2]"].contains(&name) {
        assert!(N == 0 || !WIDE);
    } else {
        assert!(!WIDE, "{:?}", T::default());
    }

    match locarray::row_name().unwrap().as_str() {
        "row_01" => assert!(name.contains("BTreeMap")),
        "row_02" => assert_eq!((name, N), (type_name::<Vec<u8>>(), 16)),
        _ => {}
    }
}

#[locating_test(factors = {
    T: [u8, i64],
    C: [Vec<T>, VecDeque<T>],
    N: [1, 3],
    item: [T::MIN, T::MAX],
    count: [N, N * 2],
})]
fn values_may_name_the_parameters<T: Copy, C, const N: usize>(item: T, count: usize)
where
    C: FromIterator<T> + IntoIterator<Item = T>,
{
    let collection: C = std::iter::repeat_n(item, count).collect();
    assert_eq!(collection.into_iter().count() % N, 0);
}

#[locating_test(factors = { T: [u32, u64], small: [1u8, 2u16] })]
fn other_generics_are_still_inferred<S, T: From<S> + Into<u64>>(small: S) {
    assert!(matches!(T::from(small).into(), 1 | 2));
}

/// The rows that the constraint rules out would not compile.
#[locating_test(
    factors = { Narrow: [u8, u32], Wide: [u16, u64] },
    constraints = [!(Narrow = u32 and Wide = u16)],
)]
fn only_valid_instances_are_compiled<Narrow: Default, Wide: From<Narrow> + Into<u64>>() {
    assert_eq!(Wide::from(Narrow::default()).into(), 0);
}

#[rustfmt::skip]
macro_rules! for_types {
    ($first:ty, $list:tt) => {
        #[locating_test(factors = { T: [$first, u8], U: $list }, constraints = [T != $first || flag])]
        #[tokio::test]
        async fn types_come_through_macro_rules<T, U>(flag: bool) {
            assert!(flag || size_of::<T>() == 1, "{}", type_name::<U>());
        }
    };
}
for_types!(Vec<u8>, [(), String]);
