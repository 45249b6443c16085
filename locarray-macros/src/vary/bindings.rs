//! Finds the variables that hold one value throughout a function, so that a branch on one of them
//! is a branch on its factor.

use super::naming;
use crate::tokens::{self, is_punct, is_word};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use std::cell::OnceCell;
use std::collections::HashMap;
use syn::Signature;

pub(super) struct Bindings {
    parameters: TokenStream,
    body: TokenStream,
    /// How often each word stands where it may be bound or made mutable. It errs on the high side.
    /// Most functions branch on no factor, and never need it.
    counts: OnceCell<HashMap<String, usize>>,
}

impl Bindings {
    pub(super) fn of(signature: &Signature, body: TokenStream) -> Self {
        Self {
            parameters: signature.inputs.to_token_stream(),
            body,
            counts: OnceCell::new(),
        }
    }

    pub(super) fn is_bound_once(&self, variable: &str) -> bool {
        let counts = self.counts.get_or_init(|| {
            let mut words = tokens::pieces(&self.parameters);
            add_words_of_patterns(self.body.clone(), &mut words);
            let mut counts = HashMap::new();
            for word in words {
                *counts.entry(word).or_default() += 1;
            }
            counts
        });
        counts.get(variable) == Some(&1)
    }
}

fn add_words_of_patterns(code: TokenStream, words: &mut Vec<String>) {
    let code: Vec<TokenTree> = code.into_iter().collect();
    for (position, token) in code.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            add_words_of_patterns(group.stream(), words);
        }
        words.extend(pattern_at(&code, position).iter().flat_map(tokens::pieces));
    }
}

/// The tokens that the one at `position` shows to be a pattern, or to hold one.
fn pattern_at(code: &[TokenTree], position: usize) -> &[TokenTree] {
    let (token, after) = (&code[position], &code[position + 1..]);
    let until = |is_end: &dyn Fn(usize) -> bool| {
        let end = (0..after.len()).find(|&end| is_end(end) || is_punct(&after[end], ';'));
        &after[..end.unwrap_or(after.len())]
    };

    if is_word(token, "let") {
        until(&|end| naming::assigned_at(after, end).is_some())
    } else if is_word(token, "for") {
        until(&|end| is_word(&after[end], "in"))
    } else if is_word(token, "mut") {
        &after[..after.len().min(1)]
    } else if is_punct(token, '|') {
        let parameters = until(&|end| is_punct(&after[end], '|'));
        let is_closed = after
            .get(parameters.len())
            .is_some_and(|end| is_punct(end, '|'));
        if is_closed { parameters } else { &[] }
    } else if tokens::starts_with(&code[position..], "=>") {
        let is_earlier_arm = |end: &usize| {
            let is_block = matches!(&code[*end], TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
            is_punct(&code[*end], ',')
                || (is_block && tokens::starts_with(&code[end.saturating_sub(2)..], "=>"))
        };
        &code[(0..position).rfind(is_earlier_arm).map_or(0, |end| end + 1)..position]
    } else {
        &[]
    }
}
