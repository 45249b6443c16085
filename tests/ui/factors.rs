use locarray::locating_test;

#[locating_test(factors = { szie: ["A4", "A5"] })]
fn misspelled(size: &str, _color: bool) {
    let _ = size;
}

#[locating_test(factors = { a: [], b: [1, 2, 0x1], extra: [1], a: [2] })]
fn all_at_once(_a: u8, _b: u8, _missing: u8) {}

const SIZES: [u8; 2] = [1, 2];

#[locating_test(factors = { a: SIZES, b: [1, #[cfg(unix)] 2], c: 1..SIZES[1], d: 3..3 })]
fn not_a_list(_a: u8, _b: u8, _c: u8, _d: u8) {}

fn main() {}
