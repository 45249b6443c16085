//! The forms that factors and their values can take.

use locarray::locating_test;
use std::cell::Cell;

#[derive(Debug, PartialEq)]
enum Shape {
    Dot,
    Line(u8),
    Box { side: u8 },
}

/// Neither `Clone` nor `Debug`.
struct Opaque(u8);

const LIMIT: u8 = 9;

#[locating_test(factors = { low: -2..1, high: 254..=255u8, fixed: [LIMIT], name: "only" })]
fn ranges_constants_and_implicit_bools(low: i8, high: u8, fixed: u8, name: &str, flag: bool) {
    assert!((-2..=0).contains(&low), "{flag}");
    assert!(high >= 254);
    assert_eq!(fixed, 9);
    assert_eq!(name, "only");
}

#[locating_test(factors = {
    shape: exhaustive [Shape::Dot, Shape::Line(1), Shape::Box { side: 2 }],
})]
fn exhaustive_lists_take_variants_with_fields(shape: Shape) {
    assert!([Shape::Dot, Shape::Line(1), Shape::Box { side: 2 }].contains(&shape));
}

#[locating_test(factors = {
    slice: [&vec![1], &[2, 3], &Vec::from([4, 5, 6])],
    text: [String::from("a").as_str(), &format!("b{}", 1)],
    opaque: [&mut Opaque(1), &mut Opaque(2)],
})]
#[allow(clippy::useless_vec)]
fn values_may_borrow_temporaries<'a>(slice: &'a [i32], text: &'a str, opaque: &mut Opaque) {
    opaque.0 += 1;
    assert!(matches!(slice, [1] | [2, 3] | [4, 5, 6]));
    assert!(matches!(text, "a" | "b1"));
    assert!(opaque.0 > 1);
}

#[locating_test(factors = {
    shown: [&1, &"two"],
    step: [|x| x + 1, |x| x * 2, u8::reverse_bits],
    boxed: [Box::new(|| 1), Box::new(|| 2)],
})]
fn values_coerce_to_the_parameter(
    shown: &dyn ToString,
    step: fn(u8) -> u8,
    boxed: Box<dyn Fn() -> u8>,
) {
    assert_ne!(step(boxed()).to_string(), shown.to_string());
}

thread_local!(static EVALUATED: Cell<u32> = const { Cell::new(0) });

fn counted(value: u8) -> u8 {
    EVALUATED.set(EVALUATED.get() + 1);
    value
}

#[locating_test(factors = { a: [counted(1), counted(2), counted(3)], b: [counted(4), counted(5)] })]
fn only_the_rows_own_values_are_evaluated(a: u8, b: u8) {
    assert_eq!(EVALUATED.take(), 2, "{a} {b}");
}

fn origin() -> &'static str {
    "outer"
}

mod nested {
    fn origin() -> &'static str {
        "inner"
    }

    #[locarray::locating_test(factors = {
        own: [self::origin(), origin()],
        parent: [super::origin()],
    })]
    fn paths_mean_what_they_mean_beside_the_function(own: &str, parent: &str) {
        assert_eq!(own, "inner");
        assert_eq!(parent, "outer");
    }
}

#[locating_test(
    factors = { os: ["mac", "linux"], port: [80, 443, 8080], low: 1..=3, high: 1..=3 },
    constraints = [
        if !tls { port != 443 } else if os == "mac" { matches!(port, 443 | 8000..=9000) },
        low <= high,
        !(os == "mac" && 2 < low),
    ],
    include = [{ port: 8080, low: 2 }, { os: "linux", port: 443, tls: true, low: 3, high: 3 }],
)]
fn rows_obey_constraints_and_start_with_the_included(
    os: &str,
    port: u16,
    tls: bool,
    low: u8,
    high: u8,
) {
    if !tls {
        assert_ne!(port, 443);
    } else if os == "mac" {
        assert_ne!(port, 80);
    }
    assert!(low <= high);
    assert!(os != "mac" || low <= 2);

    match locarray::row_name().unwrap().as_str() {
        "row_01" => assert_eq!((port, low), (8080, 2)),
        "row_02" => assert_eq!((os, port, tls, low, high), ("linux", 443, true, 3, 3)),
        _ => {}
    }
}

#[test]
fn there_is_no_row_name_outside_a_row() {
    assert_eq!(locarray::row_name(), None);
}

#[locating_test(factors = { boxed: [Box::new(1), Box::new("1")], text: [origin(), leaked()] })]
fn the_results_of_calls_coerce_too(boxed: Box<dyn ToString>, text: &str) {
    assert_eq!(boxed.to_string(), "1");
    assert_eq!(text, "outer");
}

fn leaked() -> &'static String {
    Box::leak(Box::new("outer".into()))
}

#[locating_test(factors = { number: ["1".parse()?, 2], text: [&"3".parse::<u8>()?.to_string(), "3"] })]
fn a_value_may_use_the_question_mark(number: u8, text: &str) {
    assert!(number > 0 && text == "3");
}

async fn connect(port: &str) -> Result<u16, std::num::ParseIntError> {
    port.parse()
}

#[locating_test(
    factors = { port: [good = connect("80").await?, bad = connect("http").await?], T: [u8, u16] },
    known = [port = bad],
)]
#[tokio::test]
async fn an_error_in_a_value_fails_the_row<T>(port: u16) -> Result<(), String> {
    if port == 80 {
        Ok(())
    } else {
        Err(std::any::type_name::<T>().into())
    }
}

struct Guard;

thread_local!(static DROPPED: Cell<u32> = const { Cell::new(0) });

impl Guard {
    fn number(&self) -> u8 {
        1
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        DROPPED.set(DROPPED.get() + 1);
    }
}

#[locating_test(factors = { number: [Guard.number(), Guard.number() + 1] })]
fn a_values_temporaries_outlive_the_call(number: u8) {
    assert_eq!(DROPPED.get(), 0, "{number}");
}
