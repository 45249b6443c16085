//! Writes items that are there only for what the compiler does with them: an error, a warning, or
//! a rebuild when an input changes.

use crate::factors::Factor;
use crate::function::Function;
use crate::plan::Planned;
use crate::syntax::{self, peel};
use crate::{generics, tokens};
use locarray_runtime::descriptor::ROW_VARIABLE;
use locarray_runtime::model::Choice;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use std::path::Path;
use syn::spanned::Spanned;
use syn::{Expr, ExprCall, ExprStruct, Generics, Ident};

pub(super) fn write(function: &Function, planned: &Planned) -> Vec<TokenStream> {
    let mut checks = Vec::new();
    for factor in &planned.factors {
        if factor.is_exhaustive {
            checks.push(check_exhaustive(factor, &function.item.sig.generics));
        }
    }
    for &choice in &planned.impossible {
        checks.push(warn_never_occurs(planned, choice));
    }
    checks.extend(warn_of_shared_logs(function));

    // Cargo rebuilds a crate when a file that it includes, or a variable that it reads, changes.
    if let Some(path) = planned.tracked_file.as_deref().and_then(Path::to_str) {
        checks.push(quote! {
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
        });
    }
    if planned.plan.rebuilds {
        checks.push(quote! {
            const _: ::core::option::Option<&str> = ::core::option_env!(#ROW_VARIABLE);
        });
    }
    checks
}

/// A `match` with an arm for each listed variant, which the compiler checks.
fn check_exhaustive(factor: &Factor, generics: &Generics) -> TokenStream {
    let ty = factor
        .kind
        .value_type()
        .expect("a list of types is never exhaustive");
    if generics::is_generic(ty, generics) {
        let message =
            "`exhaustive` needs a parameter of a known enum type, and this one is generic";
        return syn::Error::new_spanned(ty, message).into_compile_error();
    }

    let ty = generics::without_lifetimes(ty, generics);
    let values = factor.values.iter();
    let patterns = values.map(|value| variant_pattern(&value.expr));

    // The compiler's error then points at the list.
    let span = Span::mixed_site().located_at(factor.expr(0).span());
    let value = Ident::new("value", span);
    // Two values may be of one variant. The compiler does not warn of a pattern that a macro began.
    let listed = Ident::new("_listed", Span::mixed_site());
    quote_spanned! {span=>
        const _: fn() = || {
            let _ = |#value: #ty| match #value { #(#listed @ #patterns => {})* };
        };
    }
}

/// A pattern for the variant of `expr`, whatever its fields: `Line(..)` for `Line(1)`.
fn variant_pattern(expr: &Expr) -> TokenStream {
    match peel(expr) {
        Expr::Reference(reference) => variant_pattern(&reference.expr),
        Expr::Call(ExprCall { func, .. }) => quote!(#func(..)),
        Expr::Struct(ExprStruct { path, .. }) => quote!(#path { .. }),
        other => quote!(#other),
    }
}

fn warn_never_occurs(planned: &Planned, choice: Choice) -> TokenStream {
    let value = planned.plan.model.describe(&[choice], "");
    let message =
        format!("the constraints allow no row with {value}; remove the value, or relax them");
    let span = planned.factors[choice.factor].expr(choice.value).span();
    warning("VALUE_NEVER_OCCURS", &message, span)
}

/// `#[traced_test]` defines `logs_contain` and `logs_assert` inside the body, so it has to stay on
/// the function. It then files the logs of all rows under that function's name.
fn warn_of_shared_logs(function: &Function) -> Option<TokenStream> {
    let mut attributes = function.item.attrs.iter();
    let traced = attributes.find(|attribute| syntax::ends_in(attribute.path(), "traced_test"))?;

    let reads_logs = tokens::pieces(&function.item.block)
        .iter()
        .any(|piece| piece == "logs_contain" || piece == "logs_assert");
    if !reads_logs {
        return None;
    }

    let message = "under #[traced_test] all rows share their logs, so one row's logs can pass \
         another's check; give each row a process, with `cargo nextest run` or \
         #[test_fork::test], and then put #[allow(deprecated)] on this function";
    Some(warning("ROWS_SHARE_LOGS", message, traced.path().span()))
}

/// A macro cannot warn on stable Rust, but it can use a deprecated constant called `title`.
fn warning(title: &str, message: &str, span: Span) -> TokenStream {
    let definition = Ident::new(title, Span::call_site());
    let mention = Ident::new(title, span);
    quote! {
        const _: () = {
            #[deprecated(note = #message)]
            const #definition: () = ();
            #mention
        };
    }
}
