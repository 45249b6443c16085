use locarray::locating_test;

#[locating_test(strenght = 3, seed = -1, seed = "x")]
fn unknown_and_repeated(_a: bool, _b: bool) {}

#[locating_test(strength = 0)]
fn too_weak(_a: bool, _b: bool) {}

#[locating_test(strength = 3)]
fn too_strong(_a: bool, _b: bool) {}

#[locating_test(factors = [1, 2])]
fn malformed(_a: u8) {}

fn main() {}
