//! The forms that a test function can take. `cargo-locarray`'s tests make each of them fail.

use locarray::locating_test;
use serial_test::serial;
use std::fmt::Display;
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::Duration;
use tokio::test as on_tokio;

struct Point {
    x: i32,
    y: i32,
}

#[locating_test(factors = {
    count: [1, 2],
    pair: [(1, 2), (3, 4)],
    point: [Point { x: 0, y: 1 }, Point { x: 5, y: 6 }],
    unused: ['a', 'b'],
})]
fn mut_and_pattern_parameters(
    mut count: u8,
    (a, b): (u8, u8),
    Point { x, y }: Point,
    _unused: char,
) {
    count += 1;
    assert!(count > 1);
    assert_eq!(a + 1, b);
    assert_eq!(x + 1, y);
}

#[locating_test(factors = {
    a: [1, "two", 3.5],
    b: ['x', 7u8],
    c: [[0; 1], [0; 4]],
    d: [vec![1], vec![]],
})]
fn generics_and_impl_trait<T, const N: usize>(a: T, b: impl Display, c: [u8; N], d: Vec<u8>)
where
    T: Display,
{
    assert!(["1", "two", "3.5"].contains(&a.to_string().as_str()));
    assert!(["x", "7"].contains(&b.to_string().as_str()));
    assert!(matches!(c.len(), 1 | 4));
    assert!(d.len() <= 1);
}

#[locating_test(factors = { text: ["1", "22"] })]
fn returns_a_result(text: &str, signed: bool) -> Result<(), std::num::ParseIntError> {
    let sign = if signed { "+" } else { "" };
    let number: u8 = format!("{sign}{text}").parse()?;
    assert!(number > 0);
    Ok(())
}

#[locating_test(factors = { code: [0] })]
fn returns_an_exit_code(code: u8) -> ExitCode {
    ExitCode::from(code)
}

#[locating_test(factors = { index: [3, 4] })]
#[should_panic(expected = "out of bounds")]
fn should_panic_reaches_every_row(index: usize) {
    assert_eq!(Vec::from([0; 3])[index], 0);
}

#[should_panic = "never"]
#[locating_test]
fn diverges(flag: bool) -> ! {
    panic!("never returns: {flag}")
}

#[locating_test]
#[ignore = "shows that no row runs"]
fn ignore_reaches_every_row(flag: bool) {
    panic!("{flag}");
}

#[locating_test(factors = { r#type: [1, 2], größe: ["ß", "語"] })]
#[test]
fn r#match(r#type: u8, größe: &str) {
    assert!(r#type > 0 && !größe.is_ascii());
}

#[locating_test(factors = { text: [&String::from("a"), "bc"], list: [&[1], &Vec::from([2])] })]
#[tokio::test]
async fn async_on_the_current_thread(text: &str, list: &[u8], flag: bool) {
    tokio::task::yield_now().await;
    assert!(!text.is_empty() && list.len() == 1, "{flag}");
    assert!(locarray::row_name().is_some());
}

#[locating_test(factors = { number: [1, 2] }, include = [{ number: 2 }])]
#[tokio::test]
#[should_panic(expected = "its own value")]
async fn async_rows_get_their_own_values_and_may_panic(number: u8) {
    let is_first = locarray::row_name().unwrap() == "row_01";
    assert_eq!(is_first, number == 2);
    panic!("its own value");
}

#[tokio::test(flavor = "multi_thread")]
#[locating_test(factors = { number: [1, 2] })]
async fn async_with_the_runtime_written_first(number: u8) {
    assert_eq!(tokio::spawn(async move { number }).await.unwrap(), number);
}

#[locating_test(factors = { number: [1, 2] }, test = on_tokio(flavor = "multi_thread"))]
async fn async_by_the_test_option(number: u8) -> Result<(), tokio::task::JoinError> {
    let flavor = tokio::runtime::Handle::current().runtime_flavor();
    assert_eq!(flavor, tokio::runtime::RuntimeFlavor::MultiThread);
    assert_eq!(tokio::spawn(async move { number }).await?, number);
    Ok(())
}

mod renamed {
    use locarray as combinatorial;

    #[combinatorial::locating_test(crate = combinatorial, factors = { number: [1, 2] })]
    fn the_crate_option(number: u8) {
        assert!(number > 0);
    }
}

// rustfmt indents an attribute in a macro further each time that it runs.
#[rustfmt::skip]
macro_rules! define {
    ($name:ident, $list:expr, $one:expr, $range:expr, $flag:ty, $strength:literal, $rule:expr) => {
        #[locating_test(
            factors = { a: $list, b: [$one, 0], c: $range },
            strength = $strength,
            constraints = [$rule, if b == $one { flag }],
        )]
        fn $name(a: u8, b: u8, c: u8, flag: $flag) {
            assert!(a != c && (b == 0 || flag));
        }
    };
}

define!(inside_macro_rules, [1, 2], 1 + 1, 1..=3, bool, 2, a != c);

mod with_a_shadowed_macro {
    macro_rules! own_assert_eq {
        ($a:expr, $b:expr) => {
            assert!($a < $b)
        };
    }
    use own_assert_eq as assert_eq;

    #[locarray::locating_test(factors = { number: [1, 2] })]
    fn the_body_stays_in_its_own_module(number: u8) {
        assert_eq!(number, 3);
    }
}

#[locating_test]
#[serial]
fn serial_rows_never_overlap(a: bool, b: bool) {
    static BUSY: Mutex<()> = Mutex::new(());
    let held = BUSY.try_lock();
    assert!(held.is_ok(), "overlapped: {a} {b}");

    // Long enough for another row to start, if one could.
    std::thread::sleep(Duration::from_millis(5));
}

mod with_an_imported_test_attribute {
    use tokio::test;

    #[locarray::locating_test]
    #[test(flavor = "multi_thread")]
    async fn it_is_used_with_its_arguments(_flag: bool) {
        let flavor = tokio::runtime::Handle::current().runtime_flavor();
        assert_eq!(flavor, tokio::runtime::RuntimeFlavor::MultiThread);
    }

    #[locarray::locating_test]
    #[test]
    async fn it_is_used_bare(_flag: bool) {
        assert!(tokio::runtime::Handle::try_current().is_ok());
    }
}

#[locating_test(each = [on_tokio, serial, should_panic(expected = "in a runtime")])]
async fn each_puts_attributes_on_every_row(_flag: bool) {
    assert!(serial_test::is_locked_serially(None));
    assert!(
        tokio::runtime::Handle::try_current().is_err(),
        "in a runtime"
    );
}

mod named_after_a_primitive_type {
    #[locarray::locating_test(factors = { number: [1, 2] })]
    fn u32(number: u32) {
        assert!(u32::is_power_of_two(number));
    }
}

/// The glob brings this module's own name in, beside the attribute's.
mod test {
    use super::*;

    #[locating_test(factors = { size: [1, 2] })]
    #[test]
    fn size(size: ::core::primitive::u8) {
        assert!(size > 0);
    }
}
