//! Factors that several tests share: those of a function, and those of a type.
//!
//! A macro cannot look into another item. So each such item leaves a `macro_rules!` beside itself,
//! under its own name, that holds its [`Description`]. One `use` then imports both. The values stay
//! where they were written, behind a function of the row's indices.

pub(crate) mod derive;
mod description;
pub(crate) mod function;
mod lookup;

pub(crate) use description::Description;
pub(crate) use lookup::{Lookup, Request, Task};

use crate::constraints::{self, Sense};
use crate::declared::Declared;
use crate::errors::{Errors, fail};
use crate::syntax::comma_separated;
use crate::{expand, options};
use locarray_runtime::hash::Fingerprint;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Path, Token, Visibility};

/// What `#[locarray::factors(...)]` on a function takes, and `#[factors(...)]` on a type.
#[derive(Default)]
struct SharedOptions {
    constraints: TokenStream,
    crate_path: Option<Path>,
}

impl SharedOptions {
    fn read(&mut self, arguments: TokenStream) -> syn::Result<()> {
        options::check_depth(&arguments)?;
        let parser = |input: ParseStream| comma_separated(input, |option| self.read_one(option));
        parser.parse2(arguments).map(drop)
    }

    fn read_one(&mut self, input: ParseStream) -> syn::Result<()> {
        let key = input.call(Ident::parse_any)?;
        if key != "constraints" && key != "crate" {
            let message = format!(
                "shared factors take `constraints = [...]` and `crate = path`; `{key}` may belong \
                 in #[locating_test]"
            );
            return fail(key, message);
        }
        input.parse::<Token![=]>()?;
        if key == "crate" {
            self.crate_path = Some(input.call(Path::parse_mod_style)?);
        } else if self.constraints.is_empty() {
            self.constraints = options::parse_list(input, options::CONSTRAINTS_FORM)?;
        } else {
            return fail(key, "`constraints` is given twice; keep one");
        }
        Ok(())
    }

    fn declared(&self, lookup: Lookup) -> Declared {
        Declared::new(lookup, options::harness_path(self.crate_path.as_ref()))
    }
}

/// The macro that describes the item called `name`, and what tracks its files. It is written after
/// an error too, so that the item's users add no errors of their own.
fn publish(
    name: &Ident,
    visibility: &Visibility,
    is_function: bool,
    options: &SharedOptions,
    mut declared: Declared,
    errors: &mut Errors,
) -> TokenStream {
    if errors.is_empty() {
        let own = constraints::read_list(
            &options.constraints,
            &declared.factors,
            Sense::Allows,
            errors,
        );
        declared.constraints.extend(own);
    }
    let description = Description::of(&declared, is_function);
    let tracking = expand::track_files(&declared.files);

    // Exported macros share the crate's root, and two modules may have items that are written alike.
    let mut place = Fingerprint::default();
    place.text(&format!("{:?} {}", name.span(), quote!(#description)));
    let hidden = format_ident!(
        "__locarray_factors_{name}_{}",
        place.long(),
        span = Span::call_site()
    );
    let export = matches!(visibility, Visibility::Public(_)).then(|| quote!(#[macro_export]));
    let rules = lookup::rules(&description);
    let mut alias = name.clone();
    alias.set_span(Span::call_site());
    quote! {
        #[doc(hidden)]
        #export
        macro_rules! #hidden { #rules }
        #[doc(hidden)]
        #visibility use #hidden as #alias;
        #(#tracking)*
    }
}
