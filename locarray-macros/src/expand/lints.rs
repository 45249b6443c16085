//! Writes the few `#[allow]`s of the expansion.
//!
//! An `#[allow]` is an error where the user forbids that lint, so none is written unless the user
//! wrote it, or their own code would set the lint off. Code that a macro wrote sets off few lints.

use crate::function::Function;
use crate::syntax;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Meta, Type};

/// clippy's default for `too_many_arguments`.
const MAX_PARAMETERS: usize = 7;
/// clippy's default for `fn_params_excessive_bools`.
const MAX_BOOLS: usize = 3;

/// Turns off clippy's advice on signatures, since a test's parameters are its factors.
pub(super) fn for_signature(function: &Function) -> TokenStream {
    let types: Vec<&Type> = function
        .parameters
        .iter()
        .map(|parameter| &*parameter.ty)
        .collect();

    let mut lints = Vec::new();
    if function.item.sig.inputs.len() > MAX_PARAMETERS {
        lints.push(quote!(too_many_arguments));
    }
    if types.iter().filter(|ty| syntax::is_bool(ty)).count() > MAX_BOOLS {
        lints.push(quote!(fn_params_excessive_bools));
    }
    if !types.iter().all(|ty| is_surely_copy(ty)) {
        lints.push(quote!(needless_pass_by_value));
    }
    quote!(#(#[allow(clippy::#lints)])*)
}

fn is_surely_copy(ty: &Type) -> bool {
    match syntax::peel_type(ty) {
        Type::Reference(_) => true,
        Type::Tuple(tuple) => tuple.elems.iter().all(is_surely_copy),
        Type::Path(ty) => ty
            .path
            .get_ident()
            .is_some_and(|name| syntax::is_primitive(&name.to_string())),
        _ => false,
    }
}

/// The lints that the function allows, for the items that hold its values. An `expect` becomes an
/// `allow`, since the lint need not fire in each of those items.
pub(super) fn allowed_by(attributes: &[Attribute]) -> TokenStream {
    let mut allows = TokenStream::new();
    for attribute in attributes {
        let Meta::List(list) = &attribute.meta else {
            continue;
        };
        if list.path.is_ident("allow") || list.path.is_ident("expect") {
            let lints = &list.tokens;
            allows.extend(quote!(#[allow(#lints)]));
        }
    }
    allows
}
