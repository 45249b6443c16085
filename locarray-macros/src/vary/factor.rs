//! Declares the factors of one `vary!`, and writes the expression for the row's value.

use super::Walker;
use super::call::Call;
use super::context::Context;
use crate::declared::{self, Declared, Made};
use crate::errors::{Errors, fail};
use crate::expand::arguments;
use crate::factors::Kind;
use crate::name::Name;
use crate::source::Source;
use crate::syntax;
use proc_macro2::{Delimiter, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Expr, Type};

impl Walker<'_> {
    pub(super) fn value_of(&mut self, call: &Call, context: &Context) -> syn::Result<TokenStream> {
        if context.is_in_item {
            let message = "a nested function cannot see the row; make it a closure, or mark a \
                 function outside the test #[locarray::factors] and write `vary!(from it)`";
            return fail(call, message);
        }
        let (name, source) = call.parse()?;
        let name = self.name_for(call, name, &source, context);

        let first = self.declared.factors.len();
        let mut errors = Errors::default();
        let made = self
            .declared
            .add(&name, &source, Kind::InPlace, &context.guards, &mut errors);
        errors.into_result()?;
        let value = match made {
            Some(Made::Listed(factor)) => {
                let value = self.listed_value(factor, &name, context);
                self.latest = Some(factor);
                value
            }
            Some(Made::By(value, factor)) => {
                self.latest = factor;
                value
            }
            // All of this is done again once the `from` has been looked up.
            None => TokenStream::new(),
        };

        // A macro of the user's can bind a variable again where no token shows it.
        let Some(factor) = self
            .declared
            .factors
            .get(first)
            .filter(|factor| !factor.guards.is_empty())
        else {
            return Ok(value);
        };
        let (harness, index, name) = (&self.declared.harness, declared::index(first), &name.text);
        let absent = Literal::usize_unsuffixed(factor.values.len());
        Ok(quote!({ if #index == #absent { #harness::reached_absent(#name) } #value }))
    }

    /// Where there is no good name, the error is noted and the body is still written, so that an
    /// editor understands it.
    fn name_for(
        &mut self,
        call: &Call,
        given: Option<Name>,
        source: &Source,
        context: &Context,
    ) -> Name {
        let inherited = context
            .name
            .as_ref()
            .map(|name| Name::new(&name.text, call));
        let name = given.or(inherited).or_else(|| name_of_item(source));
        let is_taken = |name: &Name| {
            self.declared
                .factors
                .iter()
                .any(|factor| factor.is_within(name))
        };
        let message = match &name {
            Some(name) if !is_taken(name) => return name.clone(),
            Some(name) => {
                format!("another factor is called `{name}`; name this one")
            }
            None => "this has no method, field or `let` to be named after; name it".into(),
        };
        let example = match source {
            Source::Bool => "bool",
            Source::Listed { .. } => "[...]",
            Source::Files(_) => "files \"...\"",
            Source::From(_) => "from ...",
        };
        self.errors
            .add(call, format!("{message}, as in `vary!(name: {example})`"));
        name.unwrap_or_else(|| Name::new("this", call))
    }

    /// A `vary!` inside one of the values applies only in the rows that have that value.
    fn listed_value(&mut self, factor: usize, name: &Name, context: &Context) -> TokenStream {
        for index in 0..self.declared.factors[factor].values.len() {
            let value = &self.declared.factors[factor].values[index];
            if !value.has_factors {
                continue;
            }
            let part = value.name.as_ref().map(syntax::name).or(value.head.clone());
            let inner = Context {
                name: part.map(|part| name.with(&part)),
                guards: self
                    .declared
                    .narrowed(&context.guards, factor, vec![index as u16]),
                ..context.clone()
            };
            let code: Vec<TokenTree> = value.expr.to_token_stream().into_iter().collect();
            let rewritten = self.walk(&code, Delimiter::None, &inner);
            self.declared.factors[factor].values[index].expr = Expr::Verbatim(rewritten);
        }

        let Declared {
            factors, harness, ..
        } = &*self.declared;
        arguments::choose_in_place(&factors[factor], factor, context.temporaries, harness)
    }
}

/// `print_options` for `from PrintOptions`.
fn name_of_item(source: &Source) -> Option<Name> {
    let Source::From(Type::Path(ty)) = source else {
        return None;
    };
    let item = &ty.path.segments.last()?.ident;
    let mut text = String::new();
    let mut follows_lowercase = false;
    for letter in syntax::name(item).chars() {
        if letter.is_uppercase() && follows_lowercase {
            text.push('_');
        }
        follows_lowercase = letter.is_lowercase();
        text.extend(letter.to_lowercase());
    }
    Some(Name::new(text, item))
}
