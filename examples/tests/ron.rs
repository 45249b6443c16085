//! Whatever ron's printer is set to, it must write what its parser reads back.
//!
//! Each option is named once, where it is set. A new file in `tests/ron` joins the test by itself.

use ron::extensions::Extensions;
use ron::ser::{PrettyConfig, to_string_pretty};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::read_to_string;
use std::ops::Range;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Item {
    Unit,
    Text(String),
    Pair(i8, char),
    Maybe(Option<Option<f32>>),
    Length(Meters),
    Span { range: Range<u64> },
    List(Vec<Item>),
    Map(BTreeMap<String, Item>),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Meters(u16);

#[locarray::locating_test(explore = 1000)]
fn round_trips() {
    let mut extensions = Extensions::empty();
    extensions.set(Extensions::UNWRAP_NEWTYPES, vary!());
    extensions.set(Extensions::IMPLICIT_SOME, vary!());
    extensions.set(Extensions::UNWRAP_VARIANT_NEWTYPES, vary!());
    extensions.set(Extensions::EXPLICIT_STRUCT_NAMES, vary!());
    let config = PrettyConfig::new()
        .depth_limit(vary![usize::MAX, 0, 1])
        .new_line(vary!["\n", "\r\n", ""])
        .indentor(vary!["    ", "\t", ""])
        .separator(vary![" ", ""])
        .struct_names(vary!())
        .separate_tuple_members(vary!())
        .enumerate_arrays(vary!())
        .compact_arrays(vary!())
        .escape_strings(vary!())
        .compact_structs(vary!())
        .compact_maps(vary!())
        .number_suffixes(vary!())
        .compact_ranges(vary!())
        .extensions(extensions);
    let sample = read_to_string(vary!(files "tests/ron/*.ron")).unwrap();
    let value: Item = ron::from_str(&sample).unwrap();
    let written = to_string_pretty(&value, config).unwrap();
    assert_eq!(ron::from_str(&written), Ok(value), "{written}");
}
