//! Parameters marked `#[injected]`: a row takes them, and one of its attributes supplies them.

use crate::errors::Errors;
use crate::{syntax, tokens};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, Ident, Meta, Pat, PatType, Type, parse_quote};

/// These stay on the function's own parameter. Any other is for the attribute that supplies it.
const LINT_LEVELS: [&str; 5] = ["allow", "deny", "expect", "forbid", "warn"];

pub(crate) struct Injected {
    /// Its position among the function's parameters.
    pub(crate) position: usize,
    /// What a row calls it. rstest finds a fixture by this.
    pub(crate) name: Ident,
    /// What the row's parameter is declared with, such as rstest's `#[from(...)]`.
    pub(crate) attributes: Vec<Attribute>,
    /// The type that the row's parameter is declared with.
    pub(crate) written_type: Type,
}

impl Injected {
    /// Takes the mark off `parameter`, if it has one, along with the attributes for its supplier.
    /// `awaits_all` says whether the function has rstest's `#[awt]`.
    pub(crate) fn take(
        position: usize,
        parameter: &mut PatType,
        awaits_all: bool,
        errors: &mut Errors,
    ) -> Option<Self> {
        let mark = parameter
            .attrs
            .iter()
            .position(|attribute| attribute.path().is_ident("injected"))?;
        let mark = parameter.attrs.remove(mark);
        if !matches!(mark.meta, Meta::Path(_)) {
            errors.add(
                mark,
                "#[injected] takes no arguments; put the supplier's own attributes beside it",
            );
        }

        let (lint_levels, attributes) = std::mem::take(&mut parameter.attrs)
            .into_iter()
            .partition(is_lint_level);
        parameter.attrs = lint_levels;
        let injected = Self {
            position,
            name: match &*parameter.pat {
                Pat::Ident(binding) => binding.ident.clone(),
                _ => format_ident!("injected{position}", span = Span::mixed_site()),
            },
            attributes,
            written_type: Type::clone(&parameter.ty),
        };

        // To rstest, `#[future] size: u8` is short for `size: impl Future<Output = u8>`.
        let is_future = |attribute: &Attribute| matches!(&attribute.meta, Meta::Path(path) if syntax::ends_in(path, "future"));
        if !awaits_all && injected.attributes.iter().any(is_future) {
            let output = &injected.written_type;
            parameter.ty = parse_quote!(impl ::core::future::Future<Output = #output>);
        }
        Some(injected)
    }

    /// The row's parameter, given its type without the function's lifetimes.
    pub(crate) fn declaration(&self, ty: &TokenStream) -> TokenStream {
        let Self {
            attributes, name, ..
        } = self;
        from_child_module(quote!(#(#attributes)* #name: #ty))
    }
}

fn is_lint_level(attribute: &Attribute) -> bool {
    LINT_LEVELS
        .iter()
        .any(|level| attribute.path().is_ident(level))
}

/// `stream` with the paths that start at `self` or `super` made to hold one module further down.
fn from_child_module(stream: TokenStream) -> TokenStream {
    let written: Vec<TokenTree> = stream.into_iter().collect();
    let mut moved = TokenStream::new();
    for (position, token) in written.iter().enumerate() {
        let is_within_path = matches!(&written[..position], [.., first, second] if tokens::is_punct(first, ':') && tokens::is_punct(second, ':'));
        match token {
            TokenTree::Group(group) => {
                moved.extend([tokens::refilled(group, from_child_module(group.stream()))])
            }
            TokenTree::Ident(word) if word == "self" => moved.extend(quote!(super)),
            TokenTree::Ident(word) if word == "super" && !is_within_path => {
                moved.extend(quote!(super::super))
            }
            other => other.to_tokens(&mut moved),
        }
    }
    moved
}
