//! Factors that are taken from a function or a type. The command's tests have those of other crates.

#![forbid(unused, unreachable_pub, non_local_definitions)]

use locarray::locating_test;

mod settings {
    use locarray::Factors;

    #[derive(Debug, Default, PartialEq, Factors)]
    #[factors(constraints = [if fast { level <= 6 }])]
    pub(crate) struct Packing {
        pub(crate) fast: bool,
        #[factors(low = 1, 6, best = u8::MAX)]
        pub(crate) level: u8,
    }

    #[derive(Debug, PartialEq, Factors)]
    #[factors(constraints = [Padded != 0])]
    pub(crate) enum Codec {
        Plain,
        Packed(Packing),
        Padded(#[factors(0..=2)] u8),
        Split { at: Side, twice: bool },
        Pair(bool, bool),
    }

    #[cfg_attr(test, derive(Factors))]
    pub(crate) struct Config<'a> {
        pub(crate) codec: Option<Codec>,
        pub(crate) spare: Option<Box<Packing>>,
        pub(crate) r#type: Option<bool>,
        #[cfg_attr(test, factors("", "a"))]
        pub(crate) name: String,
        #[cfg_attr(test, factors(default))]
        pub(crate) note: &'a str,
        #[cfg(not(test))]
        pub(crate) gone: u8,
    }

    /// It is defined after its use.
    #[derive(Debug, PartialEq, Factors)]
    pub(crate) enum Side {
        Left,
        Right,
    }
}

use settings::{Codec, Config, Packing, Side};

fn is_valid(packing: &Packing) -> bool {
    !packing.fast || packing.level <= 6
}

#[locating_test(
    constraints = [
        if config.codec == None { config.type == Some(true) },
        config.codec.Split.at != Side::Left,
        if config.codec.Pair.0 { !config.codec.Pair.1 },
        if config.spare != None { config.spare.level in 6.. and config.name = "a" },
    ],
    groups = [{ strength: 3, factors: [config.type, config.name, config.codec.Packed] }],
    include = [{ config.codec: Some(Codec::Packed), config.codec.Packed.level: best }],
    explore = 1000,
)]
fn nested_types_bring_their_constraints() {
    let config = vary!(from Config);
    match &config.codec {
        None => assert_eq!(config.r#type, Some(true)),
        Some(Codec::Plain) => {}
        Some(Codec::Packed(packing)) => assert!(is_valid(packing)),
        Some(Codec::Padded(width)) => assert!((1..=2).contains(width)),
        Some(Codec::Split { at, .. }) => assert_eq!(*at, Side::Right),
        Some(Codec::Pair(first, second)) => assert!(!(*first && *second)),
    }
    if let Some(spare) = &config.spare {
        assert!(is_valid(spare) && spare.level >= 6 && config.name == "a");
    }
    assert_eq!(config.note, "");
    if locarray::row_name().unwrap() == "row_01" {
        let best = Packing {
            fast: false,
            level: u8::MAX,
        };
        assert_eq!(config.codec, Some(Codec::Packed(best)));
    }
}

#[locarray::factors(constraints = [if side == Left { width > 1 }])]
fn layout() -> (Side, u8, u8) {
    let side = vary!(from settings::Side);
    (side, vary!(width: [1, 2]), vary!(from margin))
}

#[locarray::factors]
fn margin() -> u8 {
    vary![0, 4]
}

mod through_a_glob {
    use super::*;

    #[locating_test(
        factors = { first: from layout, packing: from crate::settings::Packing },
        constraints = [first.side != second.side, margin == 4],
        known = [packing.level = best and first.width = 1],
        explore = 1000,
    )]
    fn one_function_twice(first: (Side, u8, u8), packing: Packing) {
        let second = vary!(from layout);
        assert_ne!(first.0, second.0);
        for (side, width, _) in [&first, &second] {
            assert!(*side == Side::Right || *width > 1);
        }
        assert_eq!(vary!(from margin), 4);
        assert!(packing.level < u8::MAX || first.1 > 1);
    }
}
