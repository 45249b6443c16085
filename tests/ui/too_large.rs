use locarray::locating_test;

#[locating_test(factors = { a: 0..1000, b: 0..1000, c: 0..1000 })]
fn interactions(_a: u32, _b: u32, _c: u32) {}

#[locating_test(factors = { a: 0..200, b: 0..200 })]
fn rows(_a: u32, _b: u32) {}

#[locating_test(factors = { a: 0..=99999999999999999999 })]
fn values(_a: u128) {}

fn main() {}
