//! How a parameter's type depends on the generics of its function.

use crate::tokens;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Generics, Ident, Signature, Type};

/// Whether `ty` has an `impl Trait`, or names a type or const parameter.
pub(crate) fn is_generic(ty: &Type, generics: &Generics) -> bool {
    tokens::mentions(ty, "impl") || names_a_parameter(ty, generics)
}

/// Whether `ty` names a type or const parameter.
pub(crate) fn names_a_parameter(ty: &Type, generics: &Generics) -> bool {
    tokens::pieces(ty)
        .iter()
        .any(|piece| is_parameter(piece, generics))
}

/// Whether a call could tell the compiler what the type or const parameter `name` is: through an
/// argument, or through a bound on another parameter.
pub(crate) fn may_be_inferred(name: &Ident, signature: &Signature) -> bool {
    let mut sources = signature.inputs.to_token_stream();
    for other in signature.generics.type_params() {
        if other.ident != *name {
            other.bounds.to_tokens(&mut sources);
        }
    }
    for predicate in signature
        .generics
        .where_clause
        .iter()
        .flat_map(|clause| &clause.predicates)
    {
        let is_on_itself = tokens::pieces(predicate)
            .first()
            .is_some_and(|first| name == first);
        if !is_on_itself {
            predicate.to_tokens(&mut sources);
        }
    }
    tokens::mentions(sources, &name.to_string())
}

fn is_parameter(name: &str, generics: &Generics) -> bool {
    generics.type_params().any(|ty| ty.ident == name)
        || generics.const_params().any(|value| value.ident == name)
}

/// `ty` with `'_` for each of the function's own lifetimes, so that it can be written outside the
/// function.
pub(crate) fn without_lifetimes(ty: &Type, generics: &Generics) -> TokenStream {
    elide_lifetimes(ty.to_token_stream(), generics)
}

fn elide_lifetimes(stream: TokenStream, generics: &Generics) -> TokenStream {
    let mut elided = Vec::new();
    for token in stream {
        // A lifetime is two tokens: a tick and a name.
        let follows_tick = elided
            .last()
            .is_some_and(|last| tokens::is_punct(last, '\''));

        elided.push(match token {
            TokenTree::Group(group) => {
                tokens::refilled(&group, elide_lifetimes(group.stream(), generics))
            }
            TokenTree::Ident(name) if follows_tick && is_lifetime(&name, generics) => {
                Ident::new("_", Span::call_site()).into()
            }
            other => other,
        });
    }
    elided.into_iter().collect()
}

fn is_lifetime(name: &Ident, generics: &Generics) -> bool {
    generics
        .lifetimes()
        .any(|parameter| parameter.lifetime.ident == *name)
}
