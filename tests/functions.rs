//! The forms that a test function can take. `cargo-locarray`'s tests make each of them fail.

use locarray::locating_test;
use std::fmt::Display;
use std::process::ExitCode;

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
    assert!(count > 1 && a + 1 == b && x + 1 == y);
}

#[locating_test(factors = { a: [1, "two", 3.5], b: ['x', 7u8], c: [[0; 1], [0; 4]], d: [vec![1], vec![]] })]
fn generics_and_impl_trait<T, const N: usize>(a: T, b: impl Display, c: [u8; N], d: Vec<u8>)
where
    T: Display,
{
    assert!(format!("{a}{b}").len() >= 2 && c.len() + d.len() >= 1);
}

#[locating_test(factors = { text: ["1", "22"] })]
fn returns_a_result(text: &str, signed: bool) -> Result<(), std::num::ParseIntError> {
    assert!(format!("{}{text}", if signed { "+" } else { "" }).parse::<u8>()? > 0);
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

#[locating_test(factors = { value: [does_not_exist()] })]
#[cfg(any())]
fn cfg_removes_everything(value: DoesNotExist) {}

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

#[tokio::test(flavor = "multi_thread")]
#[locating_test(factors = { number: [1, 2] })]
async fn async_with_the_runtime_written_first(number: u8) {
    assert_eq!(tokio::spawn(async move { number }).await.unwrap(), number);
}

use tokio::test as on_tokio;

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

use serial_test::serial;

#[locating_test]
#[serial]
fn serial_rows_never_overlap(a: bool, b: bool) {
    static BUSY: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _held = BUSY.try_lock().unwrap_or_else(|_| panic!("overlapped: {a} {b}"));
    std::thread::sleep(std::time::Duration::from_millis(5));
}
