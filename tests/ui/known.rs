use locarray::locating_test;

#[locating_test(known = _a)]
fn no_list(_a: bool) {}

#[locating_test(factors = { size: 1..=3 }, known = [size = 4, szie in [1, 2], size in [1, 5], size = 1 and])]
fn misread(_size: u8) {}

#[locating_test(factors = { size: 1..=3 }, constraints = [size != 3], known = [size = 3])]
fn ruled_out(_size: u8) {}

#[locating_test(factors = { size: 1..=3 }, known = [size <= 2, size = 3])]
fn everything(_size: u8) {}

#[locating_test(factors = { size: 1..=3 }, known = [size = 3], include = [{ size: 3 }])]
fn also_included(_size: u8) {}

#[locating_test(factors = { size: 1..=3 }, known = [{ size: 3 }])]
fn written_as_a_row(_size: u8) {}

#[locating_test(factors = { size: 1..=3 }, include = [{ size = 3 }])]
fn written_as_a_condition(_size: u8) {}

fn main() {}
