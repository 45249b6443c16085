//! Stands in for `offer` where a process cannot learn who its parent is, which is all but Unix. A
//! child runs there as any other process does.

use super::attempt::Attempt;
use super::test::Test;

pub(super) enum Offer {}

impl Offer {
    pub(super) fn make(_: &Test, _: usize) -> Option<Self> {
        None
    }
}

pub(super) fn take_from_parent(_: &Test, _: usize) -> Option<Attempt> {
    None
}
