//! Factors that apply only in some rows. Each test's array and `explore` together run every valid
//! row once. So a factor that varied where it does not apply would bring the same values twice.

#![deny(warnings)]

use locarray::{Factors, locating_test};
use std::collections::BTreeSet;
use std::fmt::Debug;
use std::sync::Mutex;

/// Fails if `values` have come here before.
#[track_caller]
fn once(values: impl Debug) {
    static SEEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let entry = format!("{} {values:?}", std::panic::Location::caller());
    let is_new = SEEN.lock().unwrap().insert(entry);
    assert!(is_new, "{values:?} came twice");
}

#[derive(Clone, Copy, Debug, PartialEq, Factors)]
enum Mode {
    Plain,
    Fast,
    Tiny,
}

#[locating_test(explore = 99)]
fn each_branch_of_an_if() {
    let size = if vary!(packed: bool) {
        vary!(level: [1, 9])
    } else if !vary!(empty: bool) && vary!(long: bool) {
        vary!(length: [10, 20])
    } else {
        return;
    };
    once((size, vary!(other: bool)));
}

#[locating_test(explore = 99)]
fn a_variable_or_a_parameter(packed: bool) {
    let mode = vary!(from Mode);
    let limited: bool = vary!();
    let level = if packed && mode == Mode::Fast {
        vary![1, 9]
    } else {
        0
    };
    let limit = limited.then(|| vary!(limit: [1, 2]));
    once((packed, mode, level, limit));
}

#[locating_test(explore = 99)]
fn each_arm_of_a_match() {
    let size = match vary!(mode: [Mode::Plain, Mode::Fast, Mode::Tiny]) {
        Mode::Plain => 0,
        Mode::Fast => vary!(level: [1, 9]),
        _ => vary!(length: [10, 20]) + 1,
    };
    let mut limits = Vec::new();
    if let Some(limit) = vary!(limit: [None, Some(5)]) {
        limits.push(limit + vary![0, 1]);
    }
    once((size, limits));
}

#[locating_test(constraints = [if limit == Some(..) { limit.Some != 3 || other }], explore = 99)]
fn inside_a_value(other: bool) {
    let limit = vary![None, Some(vary![1, 2, 3])];
    assert!(limit != Some(3) || other);
    once((limit, other));
}

/// If `level` were guarded by `packed`, it would have no value in half of these rows.
#[locating_test(constraints = [level == 1 || level == 9, if !packed { level == 1 }], explore = 99)]
fn a_variable_that_is_bound_again_guards_nothing() {
    let packed = vary!();
    let was_packed: bool = packed;
    [true].into_iter().for_each(|packed| {
        if packed {
            let level = vary![1, 9];
            assert!(was_packed || level == 1);
        }
    });
}

#[locating_test(constraints = [if !inner { level == 1 }], include = [{ inner: false, level: 1 }])]
fn nor_does_one_that_has_gone_out_of_scope(packed: bool) {
    let was_inner = {
        let packed = vary!(inner: bool);
        u8::from(packed) == 1
    };
    if packed {
        assert!(vary!(level: [1, 9]) == 1 || was_inner);
    }
}

#[locating_test(constraints = [if !a { level == 1 && size == 1 }], explore = 99)]
fn nor_does_a_condition_that_can_hold_without_it(a: bool, mut b: bool) {
    b = !b || a;
    if a || b {
        let level = vary![1, 9];
        assert!(a || level == 1);
    }
    match a {
        true if b && !a => {}
        _ => assert!(vary!(size: [1, 9]) == 1 || a),
    }
}

/// Each included row would break its constraint, if that asked for `level` to apply.
#[locating_test(
    constraints = [
        level < 9,
        if small { level == 1 },
        if level == 1 { small } else { !small },
        level != size,
    ],
    include = [{ packed: false, small: true }, { packed: false, small: false }],
    known = [level != 1 and size = 2],
    explore = 99,
)]
fn a_condition_rules_nothing_out_where_its_factor_does_not_apply(packed: bool, small: bool) {
    let size = vary![1, 2];
    let level = packed.then(|| vary!(level: [1, 5]));
    assert!(level.is_none() || level == Some(if small { 1 } else { 5 }));
    assert_ne!((level, size), (Some(5), 2));
    once((level, small, size));
}
