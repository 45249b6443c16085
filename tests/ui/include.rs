use locarray::locating_test;

#[locating_test(factors = { port: [80, 443] }, include = [{ port: 81 }, { prot: 80 }])]
fn unknown(_port: u16) {}

#[locating_test(factors = { a: [1, 2], b: [1, 2] }, constraints = [a <= b], include = [{ a: 2, b: 1 }])]
fn forbidden(_a: u8, _b: u8) {}

#[locating_test(include = "missing.csv")]
fn no_file(_a: bool) {}

#[locating_test(include = ["a.csv", "b.csv"])]
fn two_files(_a: bool) {}

#[locating_test(include = ["a.csv", 7])]
fn neither_file_nor_row(_a: bool) {}

fn main() {}
