//! Writes the function, its dispatcher and a module of rows.

use crate::dispatch;
use crate::errors::Errors;
use crate::factors::Factor;
use crate::function::Function;
use crate::options::Options;
use crate::plan::Planned;
use crate::syntax::{self, peel};
use locarray_runtime::manifest::{MARK, ROW_VARIABLE, SEPARATOR};
use locarray_runtime::model::{Choice, row_name};
use proc_macro2::{Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Meta};

/// The errors and the function alone, so that an editor still understands its body.
pub(crate) fn fallback(function: &Function, errors: Errors) -> TokenStream {
    let (item, errors) = (&function.item, errors.into_tokens());
    quote!(#errors #[allow(dead_code)] #item)
}

pub(crate) fn rows(options: &Options, function: &Function, planned: &Planned) -> TokenStream {
    let item = &function.item;
    let (name, asyncness) = (&item.sig.ident, item.sig.asyncness);
    let krate = options.krate.as_ref().map_or(quote!(::locarray), |path| quote!(#path));
    // The rows reach everything through this name, which `crate = ...` need only resolve beside
    // the function. It is both the dispatcher and, as a module, the runtime.
    let hidden = format_ident!("__locarray_{}", syntax::name(name), span = Span::call_site());
    let row = Ident::new("row", Span::mixed_site());
    let body = planned.dispatch.body(function, &planned.factors, &row, &quote!(#hidden));
    let traits = (!function.returns_nothing())
        .then(|| quote!(use #hidden::{AnyTermination as _, FailedResult as _};));

    let cfgs = item.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let gate = quote!(#[cfg(test)] #(#cfgs)*);
    let allowed = item.attrs.iter().filter_map(|attribute| match &attribute.meta {
        Meta::List(list) if list.path.is_ident("allow") || list.path.is_ident("expect") => {
            Some(&list.tokens)
        }
        _ => None,
    });
    let allowed = quote!(#(#[allow(#allowed)])*);
    let checks = checks(function, planned);
    let module = module(function, planned, &hidden);
    quote! {
        #[cfg(test)]
        #[allow(clippy::too_many_arguments, clippy::fn_params_excessive_bools, clippy::needless_pass_by_value)]
        #item

        #gate
        use #krate::__private as #hidden;

        #gate #allowed
        #[allow(unreachable_code, unused_imports, clippy::unit_arg)]
        #asyncness fn #hidden(#row: &[::core::primitive::u16]) -> #hidden::RowResult {
            #traits
            #body
        }

        #(#gate #allowed #checks)*

        #gate
        #[allow(non_snake_case)]
        mod #name { #module }
    }
}

fn module(function: &Function, planned: &Planned, hidden: &Ident) -> TokenStream {
    let plan = &planned.plan;
    let json = serde_json::to_string(plan).unwrap_or_default();
    let (fingerprint, count) = (&plan.fingerprint, plan.rows.len());
    let expect = match (function.row_attribute("should_panic"), function.expected_panic()) {
        (None, _) => quote!(Return),
        (Some(_), None) => quote!(Panic),
        (Some(_), Some(text)) => quote!(PanicWith(#text)),
    };
    let test =
        function.runtime.as_ref().map_or(quote!(::core::prelude::v1::test), |own| quote!(#own));
    // The paths of the user's attributes were written in the function's module.
    let imports = (function.runtime.is_some() || !function.row_attributes.is_empty()).then(|| {
        quote!(
            #[allow(unused_imports)]
            use super::*;
        )
    });
    let (attributes, asyncness) = (&function.row_attributes, function.item.sig.asyncness);
    let rows = plan.rows.iter().enumerate().map(|(position, values)| {
        let name = Ident::new(&row_name(position, count), Span::call_site());
        let values = values.iter().map(|&value| Literal::u16_unsuffixed(value));
        let arguments = quote!(#position, &[#(#values),*], super::#hidden);
        let run = match asyncness {
            Some(_) => quote!(TEST.run_async(#arguments).await),
            None => quote!(TEST.run(#arguments)),
        };
        let rest = if function.returns_nothing() {
            quote!({ let _ = #run; })
        } else {
            quote!(-> super::#hidden::RowResult { #run })
        };
        quote!(#[#test] #(#attributes)* #asyncness fn #name() #rest)
    });
    quote! {
        #imports
        static TEST: super::#hidden::Test = super::#hidden::Test {
            manifest: ::core::concat!(
                #MARK, ::core::module_path!(), #SEPARATOR, ::core::file!(), #SEPARATOR,
                ::core::line!(), #SEPARATOR, #json, #SEPARATOR,
            ),
            fingerprint: #fingerprint,
            rows: #count,
            expect: super::#hidden::Expect::#expect,
        };
        #(#rows)*
    }
}

/// Items that are there for what the compiler does with them.
fn checks(function: &Function, planned: &Planned) -> Vec<TokenStream> {
    let exhaustive = planned.factors.iter().filter(|factor| factor.is_exhaustive);
    let mut checks: Vec<TokenStream> = exhaustive.map(|f| exhaustiveness(function, f)).collect();
    checks.extend(planned.impossible.iter().map(|&choice| never_occurs(planned, choice)));
    if let Some(path) = planned.tracked_file.as_ref().and_then(|path| path.to_str()) {
        checks.push(quote!(
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
        ));
    }
    if planned.plan.rebuilds {
        checks.push(quote!(
            const _: ::core::option::Option<&str> = ::core::option_env!(#ROW_VARIABLE);
        ));
    }
    checks
}

/// A `match` with an arm for each listed variant, which the compiler checks.
fn exhaustiveness(function: &Function, factor: &Factor) -> TokenStream {
    fn pattern(expr: &Expr) -> TokenStream {
        match peel(expr) {
            Expr::Reference(reference) => pattern(&reference.expr),
            Expr::Call(syn::ExprCall { func, .. }) => quote!(#func(..)),
            Expr::Struct(syn::ExprStruct { path, .. }) => quote!(#path { .. }),
            other => quote!(#other),
        }
    }
    let patterns = factor.values.iter().map(|value| pattern(&value.expr));
    let generics = &function.item.sig.generics;
    if dispatch::is_generic(&factor.ty, generics) {
        let message =
            "`exhaustive` needs a parameter of a known enum type, and this one is generic";
        return syn::Error::new_spanned(&factor.ty, message).into_compile_error();
    }
    let ty = dispatch::without_lifetimes(&factor.ty, generics);
    let span = Span::mixed_site().located_at(factor.values[0].expr.span());
    let value = Ident::new("value", span);
    quote_spanned! {span=>
        #[allow(unreachable_patterns)]
        const _: fn() = || { let _ = |#value: #ty| match #value { #(#patterns => {})* }; };
    }
}

/// A macro cannot warn on stable Rust, but it can use something deprecated.
fn never_occurs(planned: &Planned, choice: Choice) -> TokenStream {
    let value = planned.plan.model.describe(&[choice], "");
    let note =
        format!("the constraints allow no row with {value}; remove the value, or relax them");
    let span = planned.factors[choice.factor].values[usize::from(choice.value)].expr.span();
    let mention = Ident::new("VALUE_NEVER_OCCURS", span);
    quote!(const _: () = { #[deprecated(note = #note)] const VALUE_NEVER_OCCURS: () = (); #mention };)
}
