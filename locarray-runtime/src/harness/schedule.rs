//! Decides which values a row's test runs: its own, those given in `LOCARRAY_ROW`, or both.
//!
//! A shell may keep the variable long after a pasted command has used it. So unless the command
//! set it, no test passes without running its own values.

use super::arguments::Selection;
use super::console;
use super::recorder::EVENTS_VARIABLE;
use super::test::Test;
use crate::descriptor::{ROW_VARIABLE, extra_row, extra_row_name, parse_extra_row};
use crate::model::Row;
use crate::paths;
use serde::Deserialize;
use std::env;
use std::sync::Once;

/// Values to run, and what `row_name()` calls them.
#[derive(Clone, Deserialize)]
pub(super) struct NamedRow {
    pub(super) name: String,
    pub(super) values: Row,
}

impl NamedRow {
    pub(super) fn of_array(test: &Test, position: usize) -> Self {
        Self {
            name: test.row_name(position),
            values: test.values(position),
        }
    }

    /// A row outside the array.
    pub(super) fn extra(test: &Test, values: Row) -> Self {
        let name = extra_row_name(&extra_row(test.fingerprint, &values));
        Self { name, values }
    }

    /// The row that `text`, the value of [`ROW_VARIABLE`], gives.
    fn given(test: &Test, text: &str) -> Self {
        let Some(values) = parse_extra_row(text, test.fingerprint, test.model()) else {
            console::abandon(&format!(
                "{ROW_VARIABLE} is not a row of `{}` (array {}); unset it, or run `cargo locarray \
                 test` for a new one",
                test.name(),
                test.fingerprint
            ));
        };
        let name = extra_row_name(text);
        Self { name, values }
    }
}

/// Why a row's test runs the values that it does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// No row is given, so it runs its own values.
    Ordinary,
    /// The command gave a row, which it runs in place of its own.
    GivenByCommand,
    /// The user gave a row and singled this test out. It runs that row and then its own values,
    /// and records neither.
    GivenByUser,
    /// The user left a row in the environment. It runs its own values.
    LeftOver,
    /// The test is that of a known failure. It runs its own values, and records nothing.
    Known,
    /// The same test is running in the parent process, which chose the values and records them.
    Child,
}

/// The rows that one test runs, in order, until one fails.
pub(super) struct Schedule {
    pub(super) mode: Mode,
    pub(super) rows: Vec<NamedRow>,
}

impl Schedule {
    /// `own` is the test's row of the array.
    pub(super) fn from_environment(test: &Test, own: NamedRow) -> Self {
        let text = env::var(ROW_VARIABLE).ok();
        let Some(text) = text.filter(|text| !text.is_empty()) else {
            return Self::single(Mode::Ordinary, own);
        };

        if paths::from_variable(EVENTS_VARIABLE).is_some() {
            return Self::single(Mode::GivenByCommand, NamedRow::given(test, &text));
        }
        if Selection::of_this_process().singles_out(test.name(), &own.name) {
            return Self {
                mode: Mode::GivenByUser,
                rows: vec![NamedRow::given(test, &text), own],
            };
        }

        say_once_that_the_row_is_ignored();
        Self::single(Mode::LeftOver, own)
    }

    pub(super) fn single(mode: Mode, row: NamedRow) -> Self {
        Self {
            mode,
            rows: vec![row],
        }
    }
}

fn say_once_that_the_row_is_ignored() {
    static SAID: Once = Once::new();
    SAID.call_once(|| {
        console::say(&format!(
            "{ROW_VARIABLE} is set, but it is ignored for rows that no filter names; unset it, or \
             name one row, as in `cargo test TEST::row_01`"
        ));
    });
}
