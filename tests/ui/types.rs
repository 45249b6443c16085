use locarray::locating_test;

#[locating_test(factors = { T: [u8, 7] })]
fn a_value_for_a_type<T>() {}

#[locating_test(factors = { T: u8 })]
fn no_list<T>() {}

#[locating_test(factors = { T: exhaustive [u8] })]
fn exhaustive_types<T>() {}

#[locating_test(factors = { U: [1], N: [1, 1] })]
fn no_types<T, const N: usize>() {}

#[locating_test(factors = { T: [u8, Vec<u8>] }, constraints = [T == Vec<u16>, T < 3], include = [{ T: &str }])]
fn unlisted<T>() {}

fn main() {}
