use locarray::locating_test;

#[locating_test(array = coverng)]
fn unknown_kind(_a: bool, _b: bool) {}

#[locating_test(groups = [{ strength: 3, factors: [a, b, see] }, { strength: 3, factors: [a, b] }])]
fn unknown_and_too_few(a: bool, b: bool, c: bool) {}

#[locating_test(groups = [{ strength: 1, factors: [a, b] }, { strength: 2, factors: [a, a] }])]
fn too_weak_and_repeated(a: bool, b: bool) {}

#[locating_test(groups = [{ factors: [a, b] }])]
fn malformed(a: bool, b: bool) {}

#[locating_test(
    factors = { a: 0..200, b: 0..200, c: 0..200 },
    strength = 1,
    groups = [{ strength: 3, factors: [a, b, c] }],
)]
fn too_large(a: u8, b: u8, c: u8) {}

fn main() {}
