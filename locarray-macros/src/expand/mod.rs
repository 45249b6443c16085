//! Writes the function, its dispatcher and a module of rows.

pub(crate) mod arguments;
mod checks;
mod dispatcher;
mod lints;
mod rows;

pub(crate) use checks::track_files;

use crate::errors::Errors;
use crate::function::Function;
use crate::options::Entry;
use crate::plan::Planned;
use crate::source::Source;
use crate::{compilation, syntax};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::{Attribute, Expr, Generics, Stmt};

/// The errors and the function alone, so that an editor still understands its body. For an editor
/// the values of `entries` go there too: it completes only what it finds in the expansion.
pub(crate) fn fallback(function: &Function, entries: &[Entry], errors: Errors) -> TokenStream {
    let errors = errors.into_tokens();
    let mut item = function.item.clone();
    if compilation::is_in_editor() {
        let mentions = entries
            .iter()
            .map(|entry| mention_values(entry, &item.sig.generics));
        let mentions = Expr::Verbatim(mentions.collect());
        item.block.stmts.insert(0, Stmt::Expr(mentions, None));
    }
    quote!(#errors #[allow(dead_code)] #item)
}

/// Statements that have each value of `entry`, and nothing that could be at fault beside it.
fn mention_values(entry: &Entry, generics: &Generics) -> TokenStream {
    let Source::Listed { expr, .. } = &entry.source else {
        return TokenStream::new();
    };
    let values = match expr {
        Expr::Array(list) => list.elems.iter().collect(),
        other => vec![other],
    };
    let values = values.into_iter().map(|value| match value {
        Expr::Assign(named) => &named.right,
        plain => plain,
    });
    if generics.type_params().any(|ty| ty.ident == entry.name) {
        quote!(#(let _: #values;)*)
    } else {
        quote!(#(let _ = #values;)*)
    }
}

pub(crate) fn locating_test(function: &Function, planned: &Planned) -> TokenStream {
    let item = &function.item;
    let name = &item.sig.ident;
    let harness = &planned.declared.harness;

    // The rows reach everything through this name, so `crate = ...` need only resolve beside the
    // function. As a function it is the dispatcher, and as a module it is the runtime's harness.
    let plain_name = syntax::name(name);
    let hidden = format_ident!("__locarray_{plain_name}", span = Span::call_site());

    let cfgs = cfg_attributes(&item.attrs);
    let allows = lints::allowed_by(&item.attrs);
    let signature_allows = lints::for_signature(function);
    let dispatcher = dispatcher::write(function, planned, &hidden);
    let checks = checks::write(function, planned, &hidden);
    let rows = rows::write(function, planned, &hidden);

    // Under this name, the rows find whichever `#[test]` the function's module has in scope.
    let test_import = function.row_attributes.test_in_scope().map(|test| {
        let alias = rows::test_alias(&hidden);
        quote!(#cfgs use #test as #alias;)
    });

    quote! {
        #[cfg(test)]
        #signature_allows
        #item

        #cfgs
        use #harness as #hidden;
        #test_import

        #cfgs #allows
        #dispatcher

        #(#cfgs #allows #checks)*

        #cfgs #allows
        mod #name { #rows }
    }
}

/// What makes an item exist just when the function does.
fn cfg_attributes(attributes: &[Attribute]) -> TokenStream {
    let cfgs = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("cfg"));
    quote!(#[cfg(test)] #(#cfgs)*)
}
