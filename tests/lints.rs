//! The expansion is clean under the strictest lints. `.ci/run` has clippy check it too.

#![no_std]
#![forbid(unsafe_code)]
#![deny(
    warnings,
    unused,
    future_incompatible,
    rust_2018_idioms,
    unused_qualifications,
    unused_results
)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery)]

use locarray::locating_test;

enum Mode {
    Fast,
    Small(u8),
}

#[locating_test(factors = { mode: exhaustive [Mode::Fast, Mode::Small(1)], n1: 1..=2, n2: [1, 2], n3: [&1, &2] })]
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
    assert!(matches!(mode, Mode::Fast | Mode::Small(1)), "{:?}", [b1, b2, b3, b4, b5, b6, b7, b8]);
    assert!(u128::from(n1 + n2) + n3 >= 3);
}

#[locating_test(factors = { text: ["1", "2"] })]
#[expect(unused_variables, reason = "lint attributes stay on the body")]
fn returns_a_result(text: &str, unused: bool) -> Result<(), core::num::ParseIntError> {
    assert_ne!(text.parse::<u8>()?, 0);
    Ok(())
}

#[locating_test(factors = { value: [1_u8, 2_u16], borrowed: [&[1], &[2, 3]] })]
#[tokio::test]
async fn asynchronous_and_generic(value: impl Into<u32> + Send, borrowed: &[u8]) {
    tokio::task::yield_now().await;
    assert!(value.into() > 0 && !borrowed.is_empty());
}
