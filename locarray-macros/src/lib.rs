//! The macros of [locarray](https://docs.rs/locarray). Use them through that crate.
//!
//! `#[locating_test]` works in four steps:
//!
//! 1. Parse the arguments (`options`) and the function (`function`, `attributes`, `injected`).
//! 2. Gather the factors (`declared`) of the `parameters` and of each `vary`, and those that they
//!    take from other items (`shared`).
//! 3. Read the `constraints`, `known` and `include`, get the array (`plan`), and choose the generic
//!    `instances` to compile.
//! 4. Write the code (`expand`).

mod attributes;
mod compilation;
mod compiler;
mod constraints;
mod coverage;
mod declared;
mod errors;
mod expand;
mod factors;
mod files;
mod function;
mod generics;
mod include;
mod injected;
mod instances;
mod known;
mod label;
mod name;
mod number;
mod options;
mod parameters;
mod plan;
mod shared;
mod source;
mod syntax;
mod tokens;
mod values;
mod variants;
mod vary;

use declared::Declared;
use errors::Errors;
use function::Function;
use options::Options;
use proc_macro2::{Span, TokenStream};
use shared::{Request, Task};
use syn::ItemFn;
use vary::Body;

#[expect(missing_docs, reason = "documented where `locarray` re-exports it")]
#[proc_macro_attribute]
pub fn locating_test(
    arguments: proc_macro::TokenStream,
    item: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    start(Task::Test, arguments.into(), item.into()).into()
}

#[expect(missing_docs, reason = "documented where `locarray` re-exports it")]
#[proc_macro_attribute]
pub fn factors(
    arguments: proc_macro::TokenStream,
    item: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    start(Task::Function, arguments.into(), item.into()).into()
}

#[expect(missing_docs, reason = "documented where `locarray` re-exports it")]
#[proc_macro_derive(Factors, attributes(factors))]
pub fn derive_factors(item: proc_macro::TokenStream) -> proc_macro::TokenStream {
    start(Task::Derive, TokenStream::new(), item.into()).into()
}

#[expect(missing_docs, reason = "documented where `locarray` re-exports it")]
#[proc_macro]
pub fn vary(arguments: proc_macro::TokenStream) -> proc_macro::TokenStream {
    // The attributes replace each call that they can see.
    if arguments.to_string() == vary::MENTION {
        return proc_macro::TokenStream::new();
    }
    let message = "`vary!` must be written out in the body of a #[locating_test] or of a \
         #[locarray::factors] function; to share this code, put #[locarray::factors] on its \
         function, and call that as `vary!(from name)`";
    error(message).into()
}

/// Used by the code that the other macros write.
#[doc(hidden)]
#[proc_macro]
pub fn resume(request: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let expansion = syn::parse(request).map(|request| expand_request(&request));
    expansion
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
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

fn start(task: Task, arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand_request(&Request {
        task,
        arguments,
        item,
        descriptions: Vec::new(),
    })
}

fn expand_request(request: &Request) -> TokenStream {
    let item = request.item.clone();
    match request.task {
        Task::Test => match function::parse(item) {
            Ok(function) => expand_test(request, function),
            Err(_) => refuse_item(request, "#[locating_test] goes on a function"),
        },
        Task::Function => match function::parse(item) {
            Ok(function) => shared::function::expand(request, function),
            Err(_) => refuse_item(
                request,
                "this goes on a function; on a type, write `#[derive(locarray::Factors)]` first, \
                 and `#[factors(...)]` below that",
            ),
        },
        Task::Derive => match syn::parse2(item) {
            Ok(item) => shared::derive::expand(request, &item),
            Err(error) => error.into_compile_error(),
        },
    }
}

fn expand_test(request: &Request, item: ItemFn) -> TokenStream {
    // What is left of the function would only add errors of its own.
    if let Some(error) = attributes::above::misplaced_attribute(&item) {
        return error.into_compile_error();
    }

    let mut errors = Errors::default();
    let options = Options::parse(request.arguments.clone(), &item.sig.generics, &mut errors);
    let mut function = Function::new(item, options.as_ref(), &mut errors);

    let crate_path = options
        .as_ref()
        .and_then(|options| options.crate_path.as_ref());
    let mut declared = Declared::new(request.lookup(), options::harness_path(crate_path));
    let arguments = options.as_ref().and_then(|options| {
        parameters::declare(&options.factors, &function, &mut declared, &mut errors)
    });
    let (arguments, variables) = arguments.map(|found| (found.made, found.variables)).unzip();
    let body = vary::rewrite(
        &mut function.item,
        variables.unwrap_or_default(),
        None,
        &mut declared,
        &mut errors,
    );
    if let Some(fetch) = declared.lookup.fetch(request, &declared.harness) {
        return fetch;
    }

    let arguments = arguments.filter(|_| body != Body::Incomplete);
    let Some(options) = options else {
        return expand::fallback(&function, &[], errors);
    };
    match plan::make(&options, &function, declared, arguments, &mut errors) {
        Some(planned) => expand::locating_test(&function, &planned),
        None => expand::fallback(&function, &options.factors, errors),
    }
}

/// The item is kept, so that its uses add no errors of their own.
fn refuse_item(request: &Request, message: &str) -> TokenStream {
    let mut tokens = error(message);
    tokens.extend(request.item.clone());
    tokens
}

fn error(message: &str) -> TokenStream {
    syn::Error::new(Span::call_site(), message).into_compile_error()
}
