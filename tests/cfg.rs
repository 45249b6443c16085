//! A `#[cfg]` or `#[cfg_attr]` decides whether a locating test has rows at all.

use locarray::locating_test;
use std::process::Command;

#[locating_test]
#[cfg(test)]
fn kept(_flag: bool) {}

#[locating_test]
#[cfg(not(test))]
fn removed_from_below(_flag: bool) {}

#[cfg(not(test))]
#[locating_test]
fn removed_from_above(_flag: bool) {}

#[cfg_attr(test, locating_test(factors = { number: [1, 2, 3] }))]
#[cfg_attr(not(test), locating_test(factors = { number: [1] }))]
fn chosen(_number: u8) {}

#[test]
fn cfg_removes_everything() {
    let this_binary = std::env::current_exe().unwrap();
    let output = Command::new(this_binary).arg("--list").output().unwrap();
    let listing = String::from_utf8(output.stdout).unwrap();

    let names: Vec<&str> = listing
        .lines()
        .filter_map(|line| line.strip_suffix(": test"))
        .collect();
    let expected = [
        "cfg_removes_everything",
        "chosen::row_01",
        "chosen::row_02",
        "chosen::row_03",
        "kept::row_01",
        "kept::row_02",
    ];
    assert_eq!(names, expected);
}
