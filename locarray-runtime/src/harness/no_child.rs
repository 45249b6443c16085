//! Stands in for `child` where a process cannot learn who its parent is, which is all but Unix. No
//! offer is made there, and a child runs as any other process does.

use super::schedule::NamedRow;
use super::test::Test;
use crate::outcome::Outcome;

pub(super) enum Offer {}

impl Offer {
    pub(super) fn make(_: &Test, _: usize, _: &NamedRow) -> Option<Self> {
        None
    }

    pub(super) fn renew(&self, _: &NamedRow) -> bool {
        match *self {}
    }

    pub(super) fn reported_outcome(&self) -> Option<Outcome> {
        match *self {}
    }
}

pub(super) enum ParentLink {}

impl ParentLink {
    pub(super) fn find(_: &Test, _: usize) -> Option<(Self, NamedRow)> {
        None
    }

    pub(super) fn report(&self, _: Outcome) {
        match *self {}
    }
}
