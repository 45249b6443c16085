//! The `#[locating_test]` attribute. Use it through [locarray](https://docs.rs/locarray).
//!
//! It works in four steps:
//!
//! 1. Parse the arguments (`options`) and the function (`function`, `attributes`, `injected`).
//! 2. Check them against each other (`factors`, `values`, `constraints`, `known`, `include`).
//! 3. Get the array (`plan`), and choose the generic instances to compile (`instances`).
//! 4. Write the code (`expand`).

mod attributes;
mod compilation;
mod compiler;
mod constraints;
mod coverage;
mod errors;
mod expand;
mod factors;
mod function;
mod generics;
mod include;
mod injected;
mod instances;
mod known;
mod label;
mod options;
mod plan;
mod syntax;
mod tokens;
mod values;

use errors::Errors;
use function::Function;
use options::Options;
use proc_macro2::{Span, TokenStream};
use syn::ItemFn;

#[expect(missing_docs, reason = "documented where `locarray` re-exports it")]
#[proc_macro_attribute]
pub fn locating_test(
    arguments: proc_macro::TokenStream,
    item: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    let expansion = match syn::parse(item.clone()) {
        Ok(function) => expand_function(arguments.into(), function),
        Err(_) => refuse_item(item.into()),
    };
    expansion.into()
}

/// Used by the code that `locating_test` writes.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn not_a_test(
    _: proc_macro::TokenStream,
    function: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    attributes::strip::added_tests(function.into()).into()
}

fn expand_function(arguments: TokenStream, item: ItemFn) -> TokenStream {
    // What is left of the function would only add errors of its own.
    if let Some(error) = attributes::above::misplaced_attribute(&item) {
        return error.into_compile_error();
    }

    let mut errors = Errors::default();
    let options = Options::parse(arguments, &item.sig.generics, &mut errors);
    let function = Function::new(item, options.as_ref(), &mut errors);

    let Some(options) = options else {
        return expand::fallback(&function, errors);
    };
    match plan::make(&options, &function, &mut errors) {
        Some(planned) => expand::locating_test(&options, &function, &planned),
        None => expand::fallback(&function, errors),
    }
}

/// The item is kept, so that its uses add no errors of their own.
fn refuse_item(item: TokenStream) -> TokenStream {
    let error = syn::Error::new(Span::call_site(), "#[locating_test] goes on a function");
    let mut tokens = error.into_compile_error();
    tokens.extend(item);
    tokens
}
