use locarray::locating_test;

#[locating_test(strenght = 3, seed = -1, seed = "x")]
fn unknown_and_repeated(_a: bool, _b: bool) {}

#[locating_test(strength = 0)]
fn too_weak(_a: bool, _b: bool) {}

#[locating_test(strength = 3)]
fn too_strong(_a: bool, _b: bool) {}

#[locating_test(factors = [1, 2])]
fn malformed(_a: u8) {}

#[locating_test(explore = true)]
fn explores_without_a_number(_a: bool, _b: bool) {}

#[locating_test(explore = 1_000_001)]
fn explores_too_far(_a: bool, _b: bool) {}

#[locating_test(explore = 10, test = test_case)]
fn explores_under_a_runner_of_its_own(_a: bool, _b: bool) {}

fn main() {}
