#[locarray::locating_test(factors = { a: 1..=3, b: 1..=3, c: 1..=3, d: 1..=3 }, explore = 100)]
fn returns(a: u8, b: u8, c: u8, d: u8) -> Result<(), &'static str> {
    if [a, b, c, d] == [2, 1, 3, 2] {
        return Err("jammed");
    }
    Ok(())
}

// It comes after a test that aborts, so the harness never gets to say that it ignores it.
#[locarray::locating_test]
#[should_panic]
fn then_panics(_sync: bool) {
    panic!();
}
