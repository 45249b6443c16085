//! Writes the inside of the rows' module: the test's descriptor, and one test for each row.
//!
//! A row's verdict has to be recorded outside the attributes that wrap its body, since they can
//! fail it too. So such attributes go on an inner function:
//!
//! ```text
//! #[test]
//! fn row_01() -> RowResult {
//!     #[tokio::test]
//!     async fn row_01() { TEST.run_inner_async(0, dispatcher).await; }
//!     TEST.run_outer(0, row_01)
//! }
//! ```
//!
//! Both have the same name, because some attributes work the test's name out from their function's.
//! Where the attribute is known not to, all rows share one inner function.

use crate::function::Function;
use crate::plan::Planned;
use crate::{compilation, generics};
use locarray_runtime::descriptor::{EXPLORE_NAME, Plan, known_name};
use locarray_runtime::model::row_name;
use locarray_runtime::stored::descriptor::{MARK, SEPARATOR, plan_as_json};
use proc_macro2::{Literal, Span, TokenStream};
use quote::{format_ident, quote};
use syn::{Ident, Meta, parse_quote};

/// `hidden` names both the dispatcher and the harness's module, in the parent module.
pub(super) fn write(function: &Function, planned: &Planned, hidden: &Ident) -> TokenStream {
    let row_count = planned.plan.rows.len();
    let writer = RowWriter::new(function, hidden);
    let should_panic = function.row_attributes.should_panic();
    let should_panic = should_panic.map(|meta| quote!(#[#meta]));

    let mut items = writer.preamble(hidden);
    items.extend(test_static(function, planned, &writer.hidden));
    for position in 0..row_count {
        items.extend(writer.row(
            position,
            &row_name(position, row_count),
            should_panic.clone(),
        ));
    }
    // These tests have no `#[should_panic]`: the runtime alone can judge their rows. Where a panic
    // ends the process, the harness ignores a test that expects one, and so do we.
    let needs_unwinding = (!function.row_attributes.is_ignored()
        && compilation::has_test_harness())
    .then(|| quote!(#[cfg_attr(panic = "abort", ignore = "a panic would end the process")]));
    for index in 0..planned.known.len() {
        let name = known_name(index, planned.known.len());
        items.extend(writer.row(row_count + index, &name, needs_unwinding.clone()));
    }
    if planned.plan.explore.is_some() {
        let ignore = should_panic.and(needs_unwinding);
        items.extend(writer.row(row_count + planned.known.len(), EXPLORE_NAME, ignore));
    }

    if !compilation::has_test_harness() {
        items.extend(warn_if_rows_are_dropped(function, &planned.plan));
    }
    items
}

/// The name under which the parent module imports the `test` that it has in scope.
pub(super) fn test_alias(hidden: &Ident) -> Ident {
    format_ident!("{hidden}__test")
}

fn test_static(function: &Function, planned: &Planned, harness: &TokenStream) -> TokenStream {
    let attributes = &function.row_attributes;
    let plan = &planned.plan;
    let json = plan_as_json(plan);
    let fingerprint = &plan.fingerprint;
    let row_count = plan.rows.len();
    let explores = plan.explore.is_some();
    let may_fork = attributes.may_fork();

    let files = planned
        .declared
        .files
        .iter()
        .map(|files| files.as_built(harness));
    let conditions = planned.known.iter().map(|known| &known.condition);
    let rows = plan
        .rows
        .iter()
        .chain(planned.known.iter().map(|known| &known.row));
    let cells: Vec<u8> = rows
        .flatten()
        .flat_map(|value| value.to_le_bytes())
        .collect();
    let cells = Literal::byte_string(&cells);

    let expect = match attributes.expected_panic() {
        Some(text) => quote!(PanicWith(#text)),
        None if attributes.should_panic().is_some() => quote!(Panic),
        None => quote!(Return),
    };
    let platform = match plan
        .build
        .as_ref()
        .and_then(|facts| facts.platform.as_ref())
    {
        Some(platform) => quote!(Some(#platform)),
        None => quote!(None),
    };

    quote! {
        static TEST: #harness::Test = #harness::Test {
            descriptor: ::core::concat!(
                #MARK,
                ::core::module_path!(), #SEPARATOR,
                ::core::file!(), #SEPARATOR,
                ::core::line!(), #SEPARATOR,
                #json, #SEPARATOR,
            ),
            fingerprint: #fingerprint,
            rows: #row_count,
            known: &[#(#conditions),*],
            explores: #explores,
            cells: #cells,
            expect: #harness::Expect::#expect,
            may_fork: #may_fork,
            platform: ::core::option::Option::#platform,
            files: &[#(#files),*],
            parsed_plan: #harness::OnceLock::new(),
            files_complaint: #harness::OnceLock::new(),
        };
    }
}

/// Which inner function a row has.
#[derive(PartialEq)]
enum Inner {
    None,
    Own,
    Shared,
}

struct RowWriter<'a> {
    function: &'a Function,
    inner: Inner,
    inner_may_be_a_test: bool,
    outer_attributes: TokenStream,
    inner_attributes: TokenStream,
    /// The path of both the dispatcher and the harness's module.
    hidden: TokenStream,
}

impl<'a> RowWriter<'a> {
    fn new(function: &'a Function, hidden: &Ident) -> Self {
        let placement = function
            .row_attributes
            .placement(&parse_quote!(super::#hidden::not_a_test));
        let inner = if placement.inner.is_empty() {
            Inner::None
        } else if placement.can_share_inner_function {
            Inner::Shared
        } else {
            Inner::Own
        };
        Self {
            function,
            inner,
            inner_may_be_a_test: placement.inner_may_be_a_test,
            outer_attributes: as_attributes(&placement.outer),
            inner_attributes: as_attributes(&placement.inner),
            hidden: quote!(super::#hidden),
        }
    }

    /// `dispatcher` is the dispatcher's name in the parent module.
    fn preamble(&self, dispatcher: &Ident) -> TokenStream {
        let hidden = &self.hidden;
        let attributes = &self.function.row_attributes;
        let mut items = TokenStream::new();

        // The harness cannot reach a test inside a function. That is just what is wanted.
        if self.inner_may_be_a_test {
            items.extend(quote!(#![allow(unnameable_test_items)]));
        }
        if self.inner != Inner::None {
            items.extend(quote!(use #hidden::{AnyTermination as _, FailedResult as _};));
        }

        // The paths of the user's attributes were written in the function's module.
        if attributes.need_imports() {
            items.extend(quote!(
                use super::*;
            ));
        }
        // From a glob, `test` would be ambiguous with the compiler's.
        if attributes.test_in_scope().is_some() {
            let alias = test_alias(dispatcher);
            items.extend(quote!(use super::#alias as test;));
        }

        if self.inner == Inner::Shared {
            // It is nested, since it would otherwise be a test itself.
            let name = Ident::new("row", Span::call_site());
            let inner = self.inner_function(&name, &quote!(#hidden::position_on_this_thread()));
            let call = self.call_inner(&name);
            items.extend(quote!(fn shared_inner() -> #hidden::RowResult { #inner #call }));
        }
        items
    }

    /// `setting` is one more attribute for the harness to read.
    fn row(&self, position: usize, name: &str, setting: Option<TokenStream>) -> TokenStream {
        let name = Ident::new(name, Span::call_site());
        let position = quote!(#position);

        let function = match self.inner {
            Inner::None => self.body_function(&name, "run", &position),
            Inner::Shared => {
                self.outer_function(&name, &quote!(TEST.run_outer(#position, shared_inner)))
            }
            Inner::Own => {
                let inner = self.inner_function(&name, &position);
                let call = self.call_inner(&name);
                self.outer_function(
                    &name,
                    &quote!({ #inner TEST.run_outer(#position, || #call) }),
                )
            }
        };
        let attributes = &self.outer_attributes;
        quote!(#attributes #setting #function)
    }

    /// A function that passes `position` and the dispatcher to a `method` of the test, or to its
    /// `async` twin. It takes the injected parameters.
    fn body_function(&self, name: &Ident, method: &str, position: &TokenStream) -> TokenStream {
        let hidden = &self.hidden;
        let signature = &self.function.item.sig;
        let asyncness = signature.asyncness;
        let dispatcher = self.dispatcher();
        let call = if asyncness.is_some() {
            let method = Ident::new(&format!("{method}_async"), Span::call_site());
            quote!(TEST.#method(#position, #dispatcher).await)
        } else {
            let method = Ident::new(method, Span::call_site());
            quote!(TEST.#method(#position, #dispatcher))
        };

        let mut parameters = Vec::new();
        for injected in &self.function.injected {
            let ty = generics::without_lifetimes(&injected.written_type, &signature.generics);
            parameters.push(injected.declaration(&ty));
        }

        // Some attributes, `#[should_panic]` among them, refuse a function that returns anything.
        // A `?` in a value can still give an error. Under `#[should_panic]`, to return is to fail.
        if self.function.returns_nothing() {
            let ending = match self.function.row_attributes.should_panic() {
                Some(_) => quote!(let _ = #call;),
                None => quote!(#hidden::panic_on_error(#call);),
            };
            quote!(#asyncness fn #name(#(#parameters),*) { #ending })
        } else {
            quote!(#asyncness fn #name(#(#parameters),*) -> #hidden::RowResult { #call })
        }
    }

    /// The dispatcher, as a function of the row alone.
    fn dispatcher(&self) -> TokenStream {
        let hidden = &self.hidden;
        if self.function.injected.is_empty() {
            return hidden.clone();
        }

        let row = Ident::new("__row", Span::mixed_site());
        let names = self.function.injected.iter().map(|injected| &injected.name);
        let call = quote!(#hidden(#row #(, #names)*));
        match self.function.item.sig.asyncness {
            Some(_) => quote!(async move |#row| #call.await),
            None => quote!(move |#row| #call),
        }
    }

    fn inner_function(&self, name: &Ident, position: &TokenStream) -> TokenStream {
        let attributes = &self.inner_attributes;
        let function = self.body_function(name, "run_inner", position);
        quote!(#attributes #function)
    }

    /// The attributes may have given the inner function any return type that a test can have.
    fn call_inner(&self, name: &Ident) -> TokenStream {
        let hidden = &self.hidden;
        quote!(#hidden::Returned(::core::option::Option::Some(#name())).row_result())
    }

    /// `run` is an expression of type `RowResult`.
    fn outer_function(&self, name: &Ident, run: &TokenStream) -> TokenStream {
        // Under `#[should_panic]` an error need not be passed on: to return at all is to fail.
        let should_panic = self.function.row_attributes.should_panic().is_some();
        if should_panic && self.function.returns_nothing() {
            return quote!(fn #name() { let _ = #run; });
        }

        let hidden = &self.hidden;
        quote!(fn #name() -> #hidden::RowResult { #run })
    }
}

fn as_attributes(metas: &[Meta]) -> TokenStream {
    quote!(#(#[#metas])*)
}

/// Without the standard harness, the compiler drops every `#[test]` function in silence, and only
/// it knows whether the user's attribute ends in one. So the first row is mentioned by name. If the
/// row is gone, the name falls through to a deprecated stand-in, which is how a macro can warn.
fn warn_if_rows_are_dropped(function: &Function, plan: &Plan) -> TokenStream {
    let message = "no row of this test will run: its target has `harness = false`, which drops \
         #[test] functions; move it to another target, or name your runner's attribute with \
         `test = ...`";
    let first_row = row_name(0, plan.rows.len());
    let stand_in = Ident::new(&first_row, Span::call_site());
    let mention = Ident::new(&first_row, function.item.sig.ident.span());

    quote! {
        mod dropped {
            #[deprecated(note = #message)]
            pub(super) fn #stand_in() {}
        }
        use self::dropped::*;

        const _: () = { let _ = #mention; };
    }
}
