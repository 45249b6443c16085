#[locarray::locating_test(factors = { size: 0..4 }, known = [size = 3 and fast = true], explore = 100)]
fn passes(size: u8, fast: bool, _safe: bool) {
    assert!(size < 3 || !fast);
}

#[locarray::locating_test(factors = { size: 0..4 }, explore = 100)]
#[should_panic]
fn panics(size: u8, fast: bool, safe: bool) {
    panic!("{size} {fast} {safe}");
}
