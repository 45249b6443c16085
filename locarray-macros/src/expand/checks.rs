//! Writes items that are there only for what the compiler does with them: an error, a warning, or
//! a rebuild when an input changes.

use crate::factors::Factor;
use crate::files::Files;
use crate::function::Function;
use crate::plan::Planned;
use crate::{generics, syntax, tokens};
use locarray_runtime::descriptor::ROW_VARIABLE;
use locarray_runtime::model::Choice;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use std::path::Path;
use syn::spanned::Spanned;
use syn::{Generics, Ident};

pub(super) fn write(function: &Function, planned: &Planned, harness: &Ident) -> Vec<TokenStream> {
    let mut checks = Vec::new();
    for factor in &planned.declared.factors {
        checks.extend(check_exhaustive(
            factor,
            &function.item.sig.generics,
            harness,
        ));
    }
    for &choice in &planned.impossible {
        checks.push(warn_never_occurs(planned, choice));
    }
    checks.extend(warn_of_shared_logs(function));

    let pinned = planned.tracked_file.as_deref().and_then(Path::to_str);
    checks.extend(pinned.map(track_file));
    checks.extend(track_files(&planned.declared.files));

    // Cargo rebuilds a crate when a variable that it reads changes.
    if planned.plan.rebuilds {
        checks.push(quote! {
            const _: ::core::option::Option<&str> = ::core::option_env!(#ROW_VARIABLE);
        });
    }
    checks
}

pub(crate) fn track_files(lists: &[Files]) -> impl Iterator<Item = TokenStream> + '_ {
    lists
        .iter()
        .flat_map(Files::tracked)
        .map(|path| track_file(&path))
}

/// Has cargo rebuild the crate when the file at `path` changes.
fn track_file(path: &str) -> TokenStream {
    quote!(
        const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
    )
}

/// For a parameter. The check of any other factor stands where its value is made.
fn check_exhaustive(factor: &Factor, generics: &Generics, harness: &Ident) -> Option<TokenStream> {
    let ty = factor
        .exhaustive_patterns
        .as_ref()
        .and(factor.kind.value_type())?;
    if generics::is_generic(ty, generics) {
        let message =
            "`exhaustive` needs a parameter of a known enum type, and this one is generic";
        return Some(syn::Error::new_spanned(ty, message).into_compile_error());
    }

    let check = exhaustive_match(factor, &generics::without_lifetimes(ty, generics), harness)?;
    Some(quote!(const _: fn() = || { let _ = #check; };))
}

/// If `factor` is `exhaustive`, a closure with an arm for each variant of `ty` that is listed, which
/// the compiler checks.
pub(super) fn exhaustive_match(
    factor: &Factor,
    ty: &TokenStream,
    harness: &impl ToTokens,
) -> Option<TokenStream> {
    let patterns = factor.exhaustive_patterns.as_ref()?;
    // The compiler's error then points at the list.
    let span = Span::mixed_site().located_at(factor.expr(0).span());
    let value = Ident::new("value", span);
    // Two values may be of one variant. The compiler does not warn of a pattern that a macro began.
    let arms = patterns
        .iter()
        .map(|pattern| quote!(#harness::Exhaustive(#pattern) => {}));
    Some(quote_spanned!(span=> |#value: #harness::Exhaustive<#ty>| match #value { #(#arms)* }))
}

fn warn_never_occurs(planned: &Planned, choice: Choice) -> TokenStream {
    let value = planned.plan.model.describe(&[choice], "");
    let message =
        format!("the constraints allow no row with {value}; remove the value, or relax them");
    let span = planned.declared.factors[choice.factor]
        .expr(choice.value)
        .span();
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
