#[locarray::locating_test(factors = { a: 1..=3, b: 1..=3, c: 1..=3, d: 1..=3 }, explore = 100)]
fn explores(a: u8, b: u8, c: u8, d: u8) {
    assert_ne!([a, b, c, d], [2, 1, 3, 2]);
}
