//! Writes the expression that evaluates the row's value of a factor, and none of the others.
//!
//! A `match` does that, but it drops an arm's temporaries, and a value such as `&name.repeat(9)`
//! borrows one. Up to edition 2021, the temporaries in a block's last expression live to the end of
//! the statement around it. So each such value gets a block, which all other rows leave early:
//!
//! ```text
//! chosen([
//!     'value: { if row[0] != 0 { break 'value None; } Some("") },
//!     'value: { if row[0] != 1 { break 'value None; } Some(&name.repeat(9)) },
//! ])
//! ```
//!
//! These blocks have this crate's edition, whatever the user's is.

use super::checks;
use crate::factors::Factor;
use crate::syntax::{self, peel};
use crate::tokens;
use crate::values::Value;
use crate::{compilation, declared};
use proc_macro2::{Delimiter, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Expr, Lifetime};

/// What becomes of the temporaries that the arms of a `match` borrow, where a value is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Temporaries {
    Dropped,
    /// They live as long as the variable of the `let` that the `match` is the value of.
    Extended,
}

/// For the parameter that is the factor at `position`. `ty` writes the parameter's type.
pub(super) fn choose(
    values: &[Value],
    position: usize,
    ty: impl FnOnce() -> TokenStream,
    harness: &impl ToTokens,
) -> TokenStream {
    if values.len() == 1 || values.iter().all(|value| is_plain(&value.expr)) {
        return choose_by_match(values, position);
    }

    let (ty, index) = (ty(), declared::index(position));
    let label = Lifetime::new("'value", Span::mixed_site());
    let mut blocks = Vec::new();
    for (position, Value { expr, .. }) in values.iter().enumerate() {
        let position = Literal::usize_unsuffixed(position);
        // The compiler would warn of a `Some` that is never reached.
        let candidate = if diverges(expr) {
            quote!(#expr)
        } else {
            let expr = with_own_borrows(expr.to_token_stream());
            quote!(::core::option::Option::Some::<#ty>(#expr))
        };
        blocks.push(quote! {
            #label: {
                if #index != #position { break #label ::core::option::Option::None; }
                #candidate
            }
        });
    }
    quote!(#harness::chosen([#(#blocks),*]))
}

/// For a `factor` whose type is left to inference.
pub(crate) fn choose_in_place(
    factor: &Factor,
    position: usize,
    temporaries: Temporaries,
    harness: &TokenStream,
) -> TokenStream {
    let value = match temporaries {
        Temporaries::Extended => choose_by_match(&factor.values, position),
        Temporaries::Dropped => choose(&factor.values, position, || quote!(_), harness),
    };
    match checks::exhaustive_match(factor, &quote!(_), harness) {
        Some(check) => quote!(#harness::exhaustive(#value, #check)),
        None => value,
    }
}

/// Makes the borrows in a value count as this macro's code, in the same places as before.
///
/// The lint `tail_expr_drop_order` would warn that edition 2024 drops their temporaries sooner. It
/// heeds no `#[allow]` but the crate's, and spares only what a macro wrote. One token makes an
/// expression that: its `&`, or the end of a receiver, as the first `()` in `make().as_str()` is.
fn with_own_borrows(value: TokenStream) -> TokenStream {
    let mut marked = TokenStream::new();
    let mut rest = value.into_iter().peekable();
    let mut previous = None;

    while let Some(mut token) = rest.next() {
        let follows = |sign| {
            previous
                .as_ref()
                .is_some_and(|last| tokens::is_punct(last, sign))
        };
        let may_end_a_receiver = match &token {
            // A block takes its edition from its braces, so they are left as they are.
            TokenTree::Group(group) => group.delimiter() != Delimiter::Brace,
            TokenTree::Punct(_) => false,
            _ => follows('.'),
        };
        if let (TokenTree::Group(group), false) = (&token, follows('!')) {
            token = tokens::refilled(group, with_own_borrows(group.stream()));
        }

        let ends_a_receiver =
            may_end_a_receiver && rest.peek().is_some_and(starts_a_member_or_index);
        if ends_a_receiver || tokens::is_punct(&token, '&') {
            token.set_span(Span::call_site().located_at(token.span()));
        }
        marked.extend([token.clone()]);
        previous = Some(token);
    }
    marked
}

fn starts_a_member_or_index(token: &TokenTree) -> bool {
    match token {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Bracket,
        other => tokens::is_punct(other, '.'),
    }
}

/// The one of `values` that the row has for `factor`.
pub(crate) fn choose_by_match(values: &[impl ToTokens], factor: usize) -> TokenStream {
    if let [only] = values {
        return only.to_token_stream();
    }
    let index = declared::index(factor);
    let mut arms = Vec::new();
    for (position, expr) in values.iter().enumerate() {
        if position + 1 == values.len() {
            arms.push(quote!(_ => #expr,));
        } else {
            let pattern = Literal::usize_unsuffixed(position);
            arms.push(quote!(#pattern => #expr,));
        }
    }
    quote!(match #index { #(#arms)* })
}

/// Whether `expr` surely borrows no temporary.
fn is_plain(expr: &Expr) -> bool {
    match peel(expr) {
        Expr::Lit(_) | Expr::Path(_) | Expr::Closure(_) => true,
        // In an editor, this is a path that is half typed.
        Expr::Verbatim(_) => compilation::is_in_editor(),
        Expr::Binary(binary) => is_plain(&binary.left) && is_plain(&binary.right),
        Expr::Unary(unary) => is_plain(&unary.expr),
        Expr::Tuple(tuple) => tuple.elems.iter().all(is_plain),
        Expr::Call(call) => is_plain(&call.func) && call.args.iter().all(is_plain),
        _ => false,
    }
}

fn diverges(expr: &Expr) -> bool {
    let Expr::Macro(call) = peel(expr) else {
        return false;
    };
    let names = ["panic", "todo", "unimplemented", "unreachable"];
    names
        .iter()
        .any(|name| syntax::ends_in(&call.mac.path, name))
}
