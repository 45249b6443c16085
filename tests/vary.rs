//! `vary!` in each place where it can stand. A constraint shows that a factor has the name it should.

#![deny(warnings)]

use locarray::{locating_test, vary};
use std::cell::Cell;
use std::path::PathBuf;

#[derive(Default)]
struct Printer {
    names: bool,
    depth: usize,
    indent: String,
    flags: Vec<Flag>,
}

#[derive(PartialEq)]
enum Flag {
    Tables,
    Notes,
}

impl Printer {
    fn names(mut self, names: bool) -> Self {
        self.names = names;
        self
    }

    fn depth<T: Into<usize>>(mut self, depth: T) -> Self {
        self.depth = depth.into();
        self
    }

    fn indent(mut self, indent: Option<&str>) -> Self {
        self.indent = indent.unwrap_or_default().into();
        self
    }

    fn set(&mut self, flag: Flag, is_on: bool) {
        self.flags.extend(is_on.then_some(flag));
    }
}

#[locating_test(constraints = [if names { depth < 5 } else { indent != long }], explore = 100)]
fn named_after_methods() {
    let printer = Printer::default()
        .names(vary!())
        .depth::<usize>(vary![usize::MAX, 0, 1])
        .indent(Some(vary![none = "", long = &" ".repeat(9)]));
    assert!(if printer.names {
        printer.depth < 5
    } else {
        printer.indent.is_empty()
    });
}

#[locating_test(constraints = [names == Tables, Tables != Notes, if names { depth >= 2 && indent == "a" }])]
fn named_after_fields_places_and_flags() {
    let mut printer = Printer {
        names: vary!(),
        ..Printer::default()
    };
    printer.depth += vary!(0..=3);
    printer.indent = String::from(vary!["a", "b"]);
    printer.set(Flag::Tables, vary!());
    printer.set(Flag::Notes, vary!());

    assert!(
        printer.flags
            == [if printer.names {
                Flag::Tables
            } else {
                Flag::Notes
            }]
    );
    assert!(!printer.names || (printer.depth >= 2 && printer.indent == "a"));
}

#[locating_test(factors = { size: [1, 2] }, constraints = [size != count, if wide { text == long }])]
fn parameters_and_lets_mix(size: usize, wide: bool) {
    let mut count: usize = locarray::vary![1, 2];
    let text = vary!["", long = &"x".repeat(size)];
    count += size;
    assert_eq!(count, 3);
    assert!(!wide || text.len() == size);
}

#[locating_test(constraints = [left == right, width == 3])]
fn in_closures_and_other_macros() {
    let on_a_thread = std::thread::spawn(move || vary!(left: [1, 2]));
    assert_eq!(on_a_thread.join().unwrap(), vary!(right: 1..=2));
    let mut printers = vec![Printer::default().names(vary!())];
    printers.push(Printer::default());
    assert_eq!(
        format!("{:width$}", printers.len(), width = vary![3]),
        "  2"
    );
}

#[locating_test]
fn only_the_rows_value_is_evaluated_and_it_is_the_same_each_time() {
    let calls = Cell::new(0);
    let counted = |value| {
        calls.set(calls.get() + 1);
        value
    };
    let mut values = Vec::new();
    for _ in 0..2 {
        values.push(vary![counted(1), counted(2), counted(3)]);
    }
    assert_eq!((calls.get(), values[0]), (2, values[1]));
}

#[locating_test(factors = { T: [u8, u32] })]
#[tokio::test]
async fn values_can_use_types_and_wait<T: Default>() -> Result<(), std::num::ParseIntError> {
    let size: usize = vary![size_of::<T>(), async { 4 }.await, "1".parse()?];
    let step: fn(usize) -> usize = vary![|size| size + 1, |size| size * 2];
    assert!([2, 5, 8].contains(&step(size)));
    Ok(())
}

#[locating_test]
fn an_exhaustive_list() {
    let flag = vary!(exhaustive [None, Some(Flag::Tables), Some(Flag::Notes)]);
    let mut printer = Printer::default();
    printer.flags.extend(flag);
    assert!(printer.flags.len() <= 1);
}

#[locating_test(
    factors = { other: files "tests/samples/**/*.md" },
    constraints = [sample != intro.md, other in [deep/01-inner.md, "2e b.md", type.md]],
    include = [{ sample: type.md, other: "2e b.md" }],
    keep = [{ other: deep/01-inner.md }],
)]
fn files_are_named_by_their_paths(other: PathBuf) {
    let sample = vary!(files "tests/samples/*.md");
    assert!(sample.has_root());
    let [sample, other] = [sample, other].map(|path| std::fs::read_to_string(path).unwrap());
    assert!(["type", "2e b"].contains(&sample.trim()));
    assert!(["01-inner", "type", "2e b"].contains(&other.trim()));
    if locarray::row_name().unwrap() == "row_01" {
        assert_eq!([sample.trim(), other.trim()], ["type", "2e b"]);
    }
}

macro_rules! a_test_of {
    ($name:ident, $($value:expr),*) => {
        #[locating_test]
        fn $name() {
            let row = vary![$($value),*];
            assert!(row % 2 == 0);
        }
    };
}
a_test_of!(from_a_macro, 2, 2 + 2);

mod without_an_import {
    #[locarray::locating_test]
    fn it_is_the_same() {
        let size: u8 = vary![1, 2];
        assert!(size < 3);
    }
}
