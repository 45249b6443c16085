//! `#[locarray::factors]`: a function whose body has `vary!`s.

use super::{Request, SharedOptions, publish};
use crate::errors::Errors;
use crate::name::Name;
use crate::vary;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ItemFn;

pub(crate) fn expand(request: &Request, mut function: ItemFn) -> TokenStream {
    let mut errors = Errors::default();
    let mut options = SharedOptions::default();
    errors.keep(options.read(request.arguments.clone()));

    let name = function.sig.ident.clone();
    if !function.sig.inputs.is_empty() {
        let message = "a function of factors takes no parameters; write `vary!` in its body, and \
             pass anything else to what it returns";
        errors.add(&function.sig.inputs, message);
    }

    let mut declared = options.declared(request.lookup());
    // A lone `vary!` needs no name, since the function's user gives it one.
    let is_lone = vary::count_calls(function.block.to_token_stream()) == 1;
    let result = is_lone.then(|| Name::new("", &name));
    if vary::rewrite(
        &mut function,
        Vec::new(),
        result,
        &mut declared,
        &mut errors,
    ) == vary::Body::Unchanged
    {
        errors.add(
            &name,
            "this function has no `vary!`; add one, or remove the attribute",
        );
    }
    if let Some(fetch) = declared.lookup.fetch(request, &declared.harness) {
        return fetch;
    }

    let published = publish(&name, &function.vis, true, &options, declared, &mut errors);
    let errors = errors.into_tokens();
    quote!(#errors #function #published)
}
