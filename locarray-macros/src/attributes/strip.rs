//! The attribute `not_a_test`, which takes away the `#[test]` that others add to an inner function.
//!
//! The harness cannot reach such a function, so the compiler would warn of it, and an `#[allow]`
//! for that warning is an error under `forbid`. This attribute stands last among the user's, and
//! between any two that make a test. So whatever follows its last copy was added.

use crate::tokens;
use proc_macro2::{TokenStream, TokenTree};

const NAME: &str = "not_a_test";

pub(crate) fn added_tests(function: TokenStream) -> TokenStream {
    let written: Vec<TokenTree> = function.into_iter().collect();
    // An attribute is two tokens: `#`, and its contents in brackets.
    let attributes: Vec<&[TokenTree]> = written
        .chunks_exact(2)
        .take_while(|pair| tokens::is_punct(&pair[0], '#'))
        .collect();
    let last_copy = attributes.iter().rposition(|pair| name(&pair[1]) == NAME);

    let mut kept = TokenStream::new();
    for (position, pair) in attributes.iter().enumerate() {
        let is_stripped = match name(&pair[1]).as_str() {
            "test" => is_built_in(&pair[1]) && last_copy.is_none_or(|last| position > last),
            // It was there for the other attributes to see, and they are done.
            "should_panic" => last_copy.is_none(),
            _ => false,
        };
        if !is_stripped {
            kept.extend(pair.iter().cloned());
        }
    }
    kept.extend(written[attributes.len() * 2..].iter().cloned());
    kept
}

/// The last segment of an attribute's path.
fn name(contents: &TokenTree) -> String {
    let pieces = tokens::pieces(contents).into_iter();
    let path = pieces.take_while(|piece| !["(", "=", "]"].contains(&piece.as_str()));
    path.last().expect("an attribute starts with its bracket")
}

fn is_built_in(test: &TokenTree) -> bool {
    tokens::spelling(test) == "[ test ]" || tokens::mentions(test, "prelude")
}
