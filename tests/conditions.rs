//! Named values, conditions as reports print them, and known failures.

use locarray::locating_test;

fn is_known() -> bool {
    locarray::row_name().unwrap().starts_with("known_")
}

#[locating_test(
    factors = {
        text: [empty = "", long = &"x".repeat(99), "plain"],
        level: [low = 1, high = 9],
        mode: [fast = 0, 1],
    },
    constraints = [if text == empty { level <= 5 }, text != long || level == 9, if fast { mode == fast }],
    include = [{ text: long }],
    include = [{ text: empty, level: low }],
)]
fn named_values_go_by_their_names(text: &str, level: u8, mode: u8, fast: bool) {
    assert!(!fast || mode == 0);
    match text.len() {
        0 => assert_eq!(level, 1),
        99 => assert_eq!(level, 9),
        _ => assert_eq!(text, "plain"),
    }
    match locarray::row_name().unwrap().as_str() {
        "row_01" => assert_eq!(text.len(), 99),
        "row_02" => assert_eq!(text, ""),
        _ => {}
    }
}

/// If a condition were misread, a row of the array would fail, or a known failure would pass.
#[locating_test(
    factors = {
        size: -2..=6,
        pair: [("a", 1), ("b", 2), ("c, d", 3)],
        step: [|x| x + 1, |x| x | 2],
        r#type: [1 + 1, 3],
    },
    known = [
        size in -1..=0 and pair != ("a", 1),
        size >= 6 and pair in [("a", 1), ("c, d", 3)] or size <= -2 and or = true,
        step = |x| x + 1 and type = 1 + 1 and size = 3,
    ],
)]
fn a_reports_syntax_is_read(size: i8, pair: (&str, u8), step: fn(u8) -> u8, r#type: u8, or: bool) {
    assert!(!((-1..=0).contains(&size) && pair.1 != 1));
    assert!(!(size >= 6 && pair.1 != 2 || size <= -2 && or));
    assert!(!(step(0) == 1 && r#type == 2 && size == 3));
}

#[locating_test(factors = { size: 1..=3 }, known = [size == 1, fast])]
fn a_known_row_has_no_other_known_failure(size: u8, fast: bool) -> Result<(), &'static str> {
    // Both at once would pass, and so fail the known failure's test.
    if (size == 1) != fast {
        Err("known")
    } else {
        Ok(())
    }
}

#[locating_test(factors = { T: [u8, u16, u32] }, known = [T = u16])]
#[tokio::test]
async fn a_whole_value_may_be_known<T>(_flag: bool) {
    assert_eq!(size_of::<T>() == 2, is_known());
    assert_ne!(size_of::<T>(), 2);
}

#[locating_test(known = [quiet])]
#[should_panic(expected = "loud")]
fn under_should_panic_a_known_failure_is_no_panic(quiet: bool, _flag: bool) {
    assert!(quiet, "loud");
}

#[locating_test(
    factors = { number: [0u8, 0u16, 1u16], float: [1f32, 1f64] },
    constraints = [if number == 0u16 || number == 1 { float == 1f64 }],
)]
fn equal_numbers_of_different_types_are_distinct<N, F>(number: N, float: F) {
    assert!(size_of_val(&number) == 1 || size_of_val(&float) == 8);
}

fn pick<A, B: From<u8>>() -> B {
    B::from(size_of::<A>() as u8)
}

#[locating_test(
    factors = { and: [pick::<u8, u8>(), 2], b: [1, 2] },
    constraints = [pick::<u8, u8>() == and || b == 2, if and == 2 { and == b }],
)]
fn rust_that_looks_like_a_reports_syntax_keeps_its_meaning(and: u8, b: u8) {
    assert!(and == 1 || b == 2);
}

#[locating_test(
    factors = { size: [0, 1 << 20, usize::MAX - 1, usize::MAX], shift: [i8::MIN, -1, i8::MAX] },
    constraints = [if big { size > 4 * 1024 && size < usize::MAX } else { shift in ..0 }, shift <= size],
    include = [{ big: true, size: usize::MAX - 1 }, { big: false, shift: i8::MIN }],
    explore = 99,
)]
fn limits_and_arithmetic_have_an_order(size: usize, shift: i8, big: bool) {
    assert!(if big {
        size > 4096 && size < usize::MAX
    } else {
        shift < 0
    });
    assert!(size > 0 || shift < 0);
}
