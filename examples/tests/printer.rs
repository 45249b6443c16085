//! Fails on purpose: `cargo locarray test -p locarray-examples --test printer` says why.

use locarray::locating_test;
use locarray_examples::{Duplex, Layout, print};

#[locating_test(factors = {
    layout: [Layout::Portrait, Layout::Landscape],
    size: ["A4", "A5"],
    duplex: [Duplex::OneSide, Duplex::ShortEdge, Duplex::LongEdge],
})]
fn prints(layout: Layout, size: &str, color: bool, duplex: Duplex) {
    assert!(print(layout, size, color, duplex).starts_with(size));
}
