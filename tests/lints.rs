//! The expansion is clean under the strictest lints. `.ci/run` has clippy check it too.

#![no_std]
// An `#[allow]` of any of these in the expansion would be an error.
#![forbid(
    unsafe_code,
    dead_code,
    non_snake_case,
    tail_expr_drop_order,
    unreachable_code,
    unreachable_patterns,
    unused_imports,
    clippy::unit_arg
)]
#![deny(
    warnings,
    future_incompatible,
    rust_2018_idioms,
    unused_qualifications,
    unused_results
)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery)]

use locarray::locating_test;
use tokio::test as on_tokio;

enum Mode {
    Fast,
    Small(u8),
}

#[locating_test(factors = {
    mode: exhaustive [Mode::Fast, Mode::Small(1), Mode::Small(2)],
    n1: 1..=2,
    n2: [1, 2],
    n3: [&1, &2],
})]
fn twelve_parameters(
    mode: Mode,
    n1: u8,
    n2: u8,
    n3: &u128,
    b1: bool,
    b2: bool,
    b3: bool,
    b4: bool,
    b5: bool,
    b6: bool,
    b7: bool,
    b8: bool,
) {
    let flags = [b1, b2, b3, b4, b5, b6, b7, b8];
    assert!(matches!(mode, Mode::Fast | Mode::Small(1 | 2)), "{flags:?}");
    assert!(u128::from(n1 + n2) + n3 >= 3);
}

#[locating_test(factors = { text: ["1", "2"] })]
#[expect(unused_variables, reason = "lint attributes stay on the body")]
fn returns_a_result(text: &str, unused: bool) -> Result<(), core::num::ParseIntError> {
    assert_ne!(text.parse::<u8>()?, 0);
    Ok(())
}

#[locating_test(test = on_tokio)]
async fn with_an_inner_function_for_each_row(flag: bool) {
    tokio::task::yield_now().await;
    assert!(locarray::row_name().is_some(), "{flag}");
}

#[locating_test(factors = { value: [1_u8, 2_u16], borrowed: [&[1], &[2, 3]] })]
#[tokio::test]
async fn asynchronous_and_generic(value: impl Into<u32> + Send, borrowed: &[u8]) {
    tokio::task::yield_now().await;
    assert!(value.into() > 0 && !borrowed.is_empty());
}

#[locating_test(factors = { T: [u8, u16], N: [1, 2], size: [N, "3".parse()?] }, known = [size = N])]
fn types_and_known_failures<T, const N: usize>(size: usize) {
    assert!(size > N, "{}", size_of::<T>());
}

#[locating_test(factors = { text: [&[1][..], unreachable!()] })]
#[should_panic = "unreachable"]
fn diverges(text: &[u8]) -> ! {
    unreachable!("{text:?}")
}

#[forbid(
    clippy::too_many_arguments,
    clippy::fn_params_excessive_bools,
    clippy::needless_pass_by_value
)]
mod with_a_signature_that_clippy_likes {
    #[locarray::locating_test(factors = { text: ["a", "b"] })]
    fn passes(text: &str, flag: bool) {
        assert_eq!(text.len(), 1, "{flag}");
    }
}

#[forbid(unnameable_test_items)]
mod with_a_well_known_attribute {
    #[locarray::locating_test]
    #[tokio::test]
    async fn has_no_inner_test(flag: bool) {
        tokio::task::yield_now().await;
        assert!(locarray::row_name().is_some(), "{flag}");
    }
}

struct Guard([u8; 1]);

impl Guard {
    const fn bytes(&self) -> &[u8] {
        &self.0
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        self.0 = [0];
    }
}

#[locating_test(factors = {
    owned: [Guard([1]), Guard([2])],
    guard: [&Guard([1]), &Guard([2])],
    bytes: [Guard([1]).bytes(), &Guard([2]).0[..]],
})]
fn values_that_borrow_temporaries(owned: Guard, guard: &Guard, bytes: &[u8]) {
    assert!(owned.0[0] > 0 && guard.0[0] > 0 && bytes[0] > 0);
}

/// Public, so that its macro is exported.
#[derive(locarray::Factors, Clone, Copy, Debug)]
pub enum Width {
    /// No padding.
    Least,
    /// So many columns.
    Fixed(#[factors(1, 9)] usize),
}

#[locarray::locating_test]
fn varied_in_the_body() {
    const TEXT: &str = "a";
    let width = match vary!(from Width) {
        Width::Least => 0,
        Width::Fixed(width) => width + vary!(margin: 0..2),
    };
    assert!(str::len(vary!(text: [TEXT, TEXT.trim()])) + width < 12);
}
