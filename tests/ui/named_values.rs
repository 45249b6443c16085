use locarray::locating_test;

#[locating_test(factors = { a: [one = 1, one = 2], b: [two.words = 2] })]
fn badly_named(_a: u8, _b: u8) {}

#[locating_test(factors = { a: [one = 1, uno = 1] }, constraints = [a == 1, a = oen])]
fn not_told_apart(_a: u8) {}

fn main() {}
