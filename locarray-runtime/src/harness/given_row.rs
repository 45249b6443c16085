//! Reads the row that `LOCARRAY_ROW` gives a row's test to run.
//!
//! A shell may keep the variable long after a pasted command has used it. So unless the command
//! set it, no test passes without running its own values.

use super::arguments::Selection;
use super::attempt::NamedRow;
use super::recorder::EVENTS_VARIABLE;
use super::test::Test;
use super::{console, host};
use crate::descriptor::{ROW_VARIABLE, extra_row_name, parse_extra_row};
use std::sync::Once;

pub(super) enum GivenRow {
    /// To run in place of the test's own values.
    ByCommand(NamedRow),
    /// To run before them, in a test that a filter singles out.
    ByUser(NamedRow),
}

impl GivenRow {
    /// That for the test of the row called `own_name`, if there is one.
    pub(super) fn for_row(test: &Test, own_name: &str) -> Option<Self> {
        let text = host::variable(ROW_VARIABLE)?;
        let text = text.to_string_lossy();
        if !is_set_by_user() {
            return Some(Self::ByCommand(parse(test, &text)));
        }
        if Selection::of_this_process().singles_out(test.name(), own_name) {
            return Some(Self::ByUser(parse(test, &text)));
        }
        say_once_that_it_is_ignored();
        None
    }
}

/// The command sets the variable only beside another.
pub(super) fn is_set_by_user() -> bool {
    host::variable(ROW_VARIABLE).is_some() && host::variable(EVENTS_VARIABLE).is_none()
}

fn parse(test: &Test, text: &str) -> NamedRow {
    let Some(values) = parse_extra_row(text, test.fingerprint, test.model()) else {
        console::abandon(&format!(
            "{ROW_VARIABLE} is not a row of `{}` (array {}); unset it, or run `cargo locarray \
             test` for a new one",
            test.name(),
            test.fingerprint
        ));
    };
    let name = extra_row_name(text);
    NamedRow { name, values }
}

fn say_once_that_it_is_ignored() {
    static SAID: Once = Once::new();
    SAID.call_once(|| {
        console::say(&format!(
            "{ROW_VARIABLE} is set, but it is ignored for rows that no filter names; unset it, or \
             name one row, as in `cargo test TEST::row_01`"
        ));
    });
}
