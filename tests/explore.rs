//! The test that `explore` adds, in each form of test. The command's tests have those that fail.

use locarray::locating_test;
use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Mutex;

#[locating_test(
    factors = { port: [80, 443, 8080], retries: 0..5 },
    constraints = [if !tls { port != 443 }],
    known = [port = 80 and retries >= 3],
    explore = 1000,
)]
fn only_valid_rows_run_and_each_once(port: u16, retries: u8, tls: bool, ipv6: bool) {
    static SEEN: Mutex<BTreeSet<(u16, u8, bool, bool)>> = Mutex::new(BTreeSet::new());
    assert!(tls || port != 443);
    assert!(port != 80 || retries < 3);
    assert!(SEEN.lock().unwrap().insert((port, retries, tls, ipv6)));
}

#[locating_test(factors = { _size: 0..5 }, explore = 20)]
fn each_row_has_a_name_and_a_thread(_size: u8, _a: bool, _b: bool, _c: bool) {
    thread_local!(static IS_USED: Cell<bool> = const { Cell::new(false) });
    assert!(!IS_USED.replace(true));

    let is_explored = std::thread::current()
        .name()
        .unwrap()
        .ends_with("::explore");
    assert_eq!(
        locarray::row_name().unwrap().starts_with("extra_"),
        is_explored
    );
}

#[locating_test(factors = { size: 0..5 }, explore = 20)]
#[should_panic(expected = "too large")]
fn each_row_panics_as_it_should(size: u8, _a: bool, _b: bool, _c: bool) {
    panic!("{size} is too large");
}

#[locating_test(factors = { size: 0..5 }, explore = 20)]
#[tokio::test]
async fn each_row_has_a_runtime(
    size: u8,
    _a: bool,
    _b: bool,
) -> Result<(), tokio::task::JoinError> {
    assert_eq!(tokio::spawn(async move { size }).await?, size);
    Ok(())
}

/// Of its 64 instances, only the array's are compiled. Any other would end the process.
#[locating_test(
    factors = { A: [u8, u16, u32, u64], B: [i8, i16, i32, i64], N: [0, 1, 2, 3] },
    explore = 1000,
)]
fn only_compiled_types_run<A, B, const N: usize>(_a: bool, _b: bool) {
    assert_eq!(size_of::<[A; N]>() % size_of::<A>(), 0);
    assert!(size_of::<B>() <= 8);
}
