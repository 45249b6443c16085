//! An async test takes the stack of a plain call and a constant more, however many factors it has.

// Only there are a thread's local values known to lie at the start of its stack.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use locarray::locating_test;
use std::cell::Cell;
use std::hint::black_box;
use std::{ptr, thread};

/// The size of the test's future, which is large so that a needless copy of it shows.
const FUTURE_BYTES: usize = 128 * 1024;
/// What a row may take beyond the plain call.
const ALLOWANCE_BYTES: usize = 32 * 1024;

thread_local!(static DEPTH: Cell<usize> = const { Cell::new(0) });

/// In a row, checks the stack in use against what `plain` uses. In `plain`, just notes it.
fn check_depth(plain: fn()) {
    let start = DEPTH.with(|depth| ptr::from_ref(depth).addr());
    let depth = start.abs_diff(ptr::from_ref(black_box(&start)).addr());
    DEPTH.set(depth);

    if locarray::row_name().is_none() {
        return;
    }
    let measure_plain = move || {
        plain();
        DEPTH.get()
    };
    let plain_depth = thread::spawn(measure_plain).join().unwrap();
    assert!(
        depth <= plain_depth + ALLOWANCE_BYTES,
        "{depth} against {plain_depth}"
    );
}

#[rustfmt::skip]
macro_rules! with_factors {
    ($($factor:ident)*) => {
        #[locating_test(strength = 1, factors = { $($factor: ["", &"a".repeat(2)]),* })]
        #[tokio::test]
        async fn many_factors($($factor: &str),*) {
            let buffer = [0_u8; FUTURE_BYTES];
            tokio::task::yield_now().await;
            black_box((&buffer, [$($factor),*]));
            check_depth(plain_call_of_many_factors);
        }

        #[tokio::main(flavor = "current_thread")]
        async fn plain_call_of_many_factors() {
            many_factors($(stringify!($factor)),*).await;
        }
    };
}

with_factors!(
    f0 f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 f11 f12 f13 f14 f15
    f16 f17 f18 f19 f20 f21 f22 f23 f24 f25 f26 f27 f28 f29 f30 f31
    f32 f33 f34 f35 f36 f37 f38 f39 f40 f41 f42 f43 f44 f45 f46 f47
    f48 f49 f50 f51 f52 f53 f54 f55 f56 f57 f58 f59 f60 f61 f62 f63
);

#[locating_test(factors = { N: 1..=16 })]
#[tokio::test]
async fn many_instances<const N: usize>() {
    let buffer = [0_u8; FUTURE_BYTES];
    tokio::task::yield_now().await;
    black_box(&buffer);
    check_depth(plain_call_of_one_instance);
}

#[tokio::main(flavor = "current_thread")]
async fn plain_call_of_one_instance() {
    many_instances::<1>().await;
}
