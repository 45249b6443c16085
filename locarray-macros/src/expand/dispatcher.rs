//! Writes the *dispatcher*: a function that calls the user's with any row of value indices.
//!
//! It stands beside the user's function, so paths in values mean what they mean there. It is what
//! lets `--confirm` run new rows without a rebuild. Only the row's own values are evaluated.

use super::arguments;
use crate::declared::{self, Made};
use crate::factors::{Factor, Kind};
use crate::function::Function;
use crate::injected::Injected;
use crate::instances::Instances;
use crate::plan::Planned;
use crate::{generics, tokens};
use locarray_runtime::model::Value;
use proc_macro2::{Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::HashSet;
use syn::{Expr, GenericParam, Ident};

/// `hidden` names both the dispatcher and the harness's module.
pub(super) fn write(function: &Function, planned: &Planned, hidden: &Ident) -> TokenStream {
    let values = planned
        .declared
        .factors
        .iter()
        .filter(|factor| !matches!(factor.kind, Kind::InPlace | Kind::Derived))
        .flat_map(|factor| &factor.values);
    let dispatcher = Dispatcher {
        function,
        factors: &planned.declared.factors,
        arguments: &planned.arguments,
        instances: &planned.instances,
        harness: hidden,
        pieces_of_values: values.flat_map(|value| value.identity.split(' ')).collect(),
    };

    let signature = &function.item.sig;
    let mut injected = Vec::new();
    for parameter in &function.injected {
        let name = passed_on(parameter);
        let ty = generics::without_lifetimes(
            &function.parameters[parameter.position].ty,
            &signature.generics,
        );
        injected.push(quote!(#name: #ty));
    }

    let asyncness = signature.asyncness;
    let row = declared::row();
    let imports = if function.returns_nothing() {
        TokenStream::new()
    } else {
        quote!(use #hidden::{AnyTermination as _, FailedResult as _};)
    };
    let body = dispatcher.call_any_instance();
    quote! {
        #asyncness fn #hidden(#row: &[::core::primitive::u16] #(, #injected)*) -> #hidden::RowResult {
            #imports
            #body
        }
    }
}

struct Dispatcher<'a> {
    function: &'a Function,
    factors: &'a [Factor],
    /// One for each parameter that is not injected.
    arguments: &'a [Made],
    instances: &'a Instances,
    harness: &'a Ident,
    /// All that the values mention.
    pieces_of_values: HashSet<&'a str>,
}

impl Dispatcher<'_> {
    fn call_any_instance(&self) -> TokenStream {
        let generic_factors = &self.instances.factors;
        if generic_factors.is_empty() {
            return self.call_and_judge(&[]);
        }

        let harness = self.harness;
        let mut arms = Vec::new();
        for instance in &self.instances.compiled {
            let values = instance.iter().copied().map(Literal::u16_unsuffixed);
            let aliases = self.aliases(instance);
            let mut call = self.call_and_judge(instance);
            // Otherwise the dispatcher's frame would have room for the futures of all instances.
            if self.is_async() {
                call = quote!(#harness::boxed(move || async move { #call }).await);
            }
            arms.push(quote!([#(#values),*] => { #aliases #call }));
        }

        let indices = generic_factors
            .iter()
            .map(|&factor| declared::index(factor));
        quote! {
            match [#(#indices),*] {
                #(#arms)*
                _ => #harness::not_compiled(),
            }
        }
    }

    /// Defines the type and const parameters that values mention, as in `T::default()`.
    fn aliases(&self, instance: &[Value]) -> TokenStream {
        let mut aliases = TokenStream::new();
        for (position, factor) in self.factors.iter().enumerate() {
            if !self.pieces_of_values.contains(factor.name.as_str()) {
                continue;
            }
            // A value that is just the name means what it does outside the function.
            let value = self.value_in(instance, position);
            let value = value.filter(|value| tokens::spelling(value) != factor.name);
            match (&factor.kind, value) {
                (Kind::Type(name), Some(ty)) => aliases.extend(quote!(type #name = #ty;)),
                (Kind::Const(name, ty), Some(value)) => {
                    aliases.extend(quote!(const #name: #ty = #value;))
                }
                _ => {}
            }
        }
        aliases
    }

    /// An expression that calls the function, and makes a `RowResult` of how that went.
    fn call_and_judge(&self, instance: &[Value]) -> TokenStream {
        let harness = self.harness;
        let call = self.call(instance);
        let result = if self.function.never_returns() {
            call
        } else if self.function.returns_nothing() {
            quote!(#harness::returned_nothing(#call))
        } else {
            quote!(#harness::Returned(::core::option::Option::Some(#call)).row_result())
        };
        if !self.pieces_of_values.contains("?") {
            return result;
        }

        // A `?` in a value needs something to return from.
        let success = quote!(::core::result::Result::Ok::<_, #harness::ValueError>(#result));
        if self.is_async() {
            quote!(#harness::evaluated(#harness::boxed(move || async move { #success }).await))
        } else {
            quote!(#harness::evaluated((move || #success)()))
        }
    }

    fn call(&self, instance: &[Value]) -> TokenStream {
        let mut varied = self.arguments.iter();
        let mut arguments = Vec::new();
        for position in 0..self.function.parameters.len() {
            arguments.push(match self.function.injected_at(position) {
                Some(injected) => passed_on(injected).into_token_stream(),
                None => match varied.next().expect("each other parameter is varied") {
                    Made::Listed(factor) => self.argument(position, *factor, instance),
                    Made::By(value, _) => value.clone(),
                },
            });
        }
        if self.function.takes_row() {
            let (harness, row) = (self.harness, declared::row());
            arguments.push(quote!(#harness::part_of_row(#row, 0)));
        }

        let name = &self.function.item.sig.ident;
        let turbofish = self.turbofish(instance);
        let wait = self.is_async().then(|| quote!(.await));
        quote!(#name #turbofish (#(#arguments),*) #wait)
    }

    /// `::<u8, _, { 16 }>`, if any type or const parameter is a factor.
    fn turbofish(&self, instance: &[Value]) -> Option<TokenStream> {
        self.factors.first()?.kind.generic_name()?;

        let mut arguments = Vec::new();
        for parameter in &self.function.item.sig.generics.params {
            let name = match parameter {
                GenericParam::Type(ty) => &ty.ident,
                GenericParam::Const(value) => &value.ident,
                GenericParam::Lifetime(_) => continue,
            };
            let factor = self
                .factors
                .iter()
                .position(|factor| factor.kind.generic_name() == Some(name));
            arguments.push(
                match factor.and_then(|factor| self.value_in(instance, factor)) {
                    Some(value) if matches!(parameter, GenericParam::Const(_)) => {
                        quote!({ #value })
                    }
                    Some(ty) => quote!(#ty),
                    None => quote!(_),
                },
            );
        }
        Some(quote!(::<#(#arguments),*>))
    }

    /// What is passed for the parameter at `position`, which is `factor`.
    fn argument(&self, position: usize, factor: usize, instance: &[Value]) -> TokenStream {
        if let Some(value) = self.value_in(instance, factor) {
            return value.to_token_stream();
        }

        let generics = &self.function.item.sig.generics;
        let ty = || generics::without_lifetimes(&self.function.parameters[position].ty, generics);
        arguments::choose(&self.factors[factor].values, factor, ty, self.harness)
    }

    /// The value that `instance` gives `factor`, if it is one of the generic factors.
    fn value_in(&self, instance: &[Value], factor: usize) -> Option<&Expr> {
        let place = self
            .instances
            .factors
            .iter()
            .position(|&other| other == factor)?;
        Some(self.factors[factor].expr(instance[place]))
    }

    fn is_async(&self) -> bool {
        self.function.item.sig.asyncness.is_some()
    }
}

/// The dispatcher's name for an injected parameter, which no value can see.
fn passed_on(injected: &Injected) -> Ident {
    format_ident!("injected{}", injected.position, span = Span::mixed_site())
}
