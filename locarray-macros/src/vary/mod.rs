//! Finds each `vary!` in a function's body, declares its factor, and puts in its place the code
//! that gives the row's value.
//!
//! It reads tokens and not a syntax tree, so the arguments of other macros are read like any code.

mod bindings;
mod branches;
mod call;
mod naming;

pub(crate) use call::{count_calls, has_call, without_calls};

use crate::declared::{self, Declared, Made};
use crate::errors::{Errors, fail};
use crate::expand::arguments::{self, Temporaries};
use crate::factors::Kind;
use crate::name::{self, Name};
use crate::source::Source;
use crate::tokens::{self, is_punct, is_word};
use crate::{syntax, variants};
use bindings::Bindings;
use call::Call;
use locarray_runtime::model::Guard;
use naming::Purpose;
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::{Expr, ItemFn, Stmt, Type, parse_quote};

/// What `vary!` is given to do nothing.
pub(crate) const MENTION: &str = "__locarray_mention";

/// What has become of a function's body.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Body {
    /// It has no `vary!`.
    Unchanged,
    Rewritten,
    /// Some `vary!` has an error, so its factor may be missing.
    Incomplete,
}

/// Rewrites `function`, if it has a `vary!`, to take the row's indices as its last parameter.
/// `parameters` are the variables that hold a factor's value. `result` names a `vary!` that
/// has no other name.
pub(crate) fn rewrite(
    function: &mut ItemFn,
    parameters: Vec<(String, usize)>,
    result: Option<Name>,
    declared: &mut Declared,
    errors: &mut Errors,
) -> Body {
    let statements = &function.block.stmts;
    let body = quote!(#(#statements)*);
    if !has_call(body.clone()) {
        return Body::Unchanged;
    }

    let mut walker = Walker {
        variables: parameters.into_iter().collect(),
        bindings: Bindings::of(&function.sig, body.clone()),
        latest: None,
        imported_name: None,
        body: Body::Rewritten,
        declared,
        errors,
    };
    let context = Context {
        name: result,
        guards: Vec::new(),
        temporaries: Temporaries::Dropped,
        is_in_item: false,
    };
    let code: Vec<TokenTree> = body.into_iter().collect();
    let body = walker.walk(&code, Delimiter::Brace, &context);

    let (mention, result) = (walker.mention_import(), walker.body);
    function.block.stmts = vec![Stmt::Expr(Expr::Verbatim(quote!(#mention #body)), None)];
    let (row, count) = (
        declared::row(),
        Literal::usize_unsuffixed(declared.factors.len()),
    );
    let harness = &declared.harness;
    function
        .sig
        .inputs
        .push(parse_quote!(#harness::GivenByVaryFrom(#row): #harness::GivenByVaryFrom<#count>));
    result
}

/// What the code around a `vary!` says of it.
#[derive(Clone)]
struct Context {
    name: Option<Name>,
    guards: Vec<Guard>,
    temporaries: Temporaries,
    /// Whether it is in a nested function, which cannot see the row.
    is_in_item: bool,
}

impl Context {
    fn as_operand(&self) -> Self {
        Self {
            temporaries: Temporaries::Dropped,
            ..self.clone()
        }
    }
}

struct Walker<'a> {
    declared: &'a mut Declared,
    errors: &'a mut Errors,
    bindings: Bindings,
    /// The position of the factor that each variable was given the value of.
    variables: HashMap<String, usize>,
    /// The same for the `vary!` that was walked last.
    latest: Option<usize>,
    /// The name of the first `vary!` that has no path.
    imported_name: Option<TokenTree>,
    body: Body,
}

impl Walker<'_> {
    /// `code` stands inside `delimiter`.
    fn walk(&mut self, code: &[TokenTree], delimiter: Delimiter, outer: &Context) -> TokenStream {
        let mut rewritten = Vec::new();
        let mut position = 0;
        while position < code.len() {
            let (before, rest) = code.split_at(position);
            let context = || context_after(before, delimiter, outer);
            let step = match &rest[0] {
                TokenTree::Group(group) if has_call(group.stream()) => {
                    let context = self.context_in(group, before, context());
                    Some((self.group(group, &context).into(), 1))
                }
                word if is_word(word, "if") => self.conditional(rest, &context()),
                word if is_word(word, "match") => self.choice(rest, &context()),
                _ => Call::at_start(rest).map(|call| {
                    let after = &rest[call.tokens.len()..];
                    (
                        self.call_between(before, &call, after, context()),
                        call.tokens.len(),
                    )
                }),
            };
            match step {
                Some((tokens, length)) => {
                    rewritten.extend(tokens);
                    position += length;
                }
                None => {
                    rewritten.push(rest[0].clone());
                    position += 1;
                }
            }
        }
        rewritten.into_iter().collect()
    }

    fn group(&mut self, group: &Group, context: &Context) -> TokenTree {
        if !has_call(group.stream()) {
            return group.clone().into();
        }
        let code: Vec<TokenTree> = group.stream().into_iter().collect();
        tokens::refilled(group, self.walk(&code, group.delimiter(), context))
    }

    /// `context`, inside the `group` that follows `before`.
    fn context_in(&self, group: &Group, before: &[TokenTree], mut context: Context) -> Context {
        if group.delimiter() == Delimiter::Brace {
            let head = before.rsplit(ends_a_statement).next().unwrap_or(before);
            context.is_in_item |= head
                .windows(2)
                .any(|pair| is_word(&pair[0], "fn") && matches!(pair[1], TokenTree::Ident(_)));
            return context;
        }

        let is_call = before.last().is_some_and(|callee| match callee {
            TokenTree::Ident(word) => {
                !name::is_keyword(word) && !variants::is_camel_case(&word.to_string())
            }
            TokenTree::Punct(sign) => "!>".contains(sign.as_char()),
            _ => true,
        });
        if is_call {
            context = context.as_operand();
        }
        if let Some(name) = naming::of_method(before, group) {
            context.name = Some(name);
        }
        self.within_then(before, &context).unwrap_or(context)
    }

    fn call_between(
        &mut self,
        before: &[TokenTree],
        call: &Call,
        after: &[TokenTree],
        mut context: Context,
    ) -> TokenStream {
        if after
            .first()
            .is_some_and(|next| !is_punct(next, ';') && !is_punct(next, ','))
        {
            context = context.as_operand();
        }
        if let (None, [name, _, _]) = (&self.imported_name, call.tokens) {
            self.imported_name = Some(name.clone());
        }

        self.latest = None;
        let value = self.value_of(call, &context).unwrap_or_else(|error| {
            self.errors.push(error.clone());
            self.body = Body::Incomplete;
            // The compiler says it only once, and asks nothing more of this value's type.
            let first = error.into_iter().next().expect("an error has a message");
            first.into_compile_error()
        });

        let is_whole_statement = after.first().is_some_and(|next| is_punct(next, ';'));
        if let (true, Some(variable), Some(factor)) =
            (is_whole_statement, let_before(before), self.latest)
        {
            self.variables.insert(variable, factor);
        }

        let mut parentheses = Group::new(Delimiter::Parenthesis, value);
        parentheses.set_span(Span::call_site().located_at(call.arguments.span()));
        parentheses.into_token_stream()
    }

    /// Declares the factors of `call`, and returns the expression for the row's value.
    fn value_of(&mut self, call: &Call, context: &Context) -> syn::Result<TokenStream> {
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

    /// Uses the `vary` that the module imports, if it does, since no call of it is left. The outer
    /// import serves where there is none.
    fn mention_import(&self) -> Option<TokenStream> {
        let name = self.imported_name.as_ref()?;
        let (harness, mention) = (
            &self.declared.harness,
            Ident::new(MENTION, Span::call_site()),
        );
        Some(quote!({ use #harness::vary; { use self::*; #name!(#mention); } };))
    }
}

fn context_after(before: &[TokenTree], delimiter: Delimiter, outer: &Context) -> Context {
    let mut context = outer.clone();
    match naming::purpose_after(before, delimiter) {
        Some(Purpose::Let(name)) => {
            context.name = name;
            context.temporaries = Temporaries::Extended;
        }
        Some(Purpose::Field(name)) => context.name = Some(name),
        Some(Purpose::Place(name)) => {
            context.name = Some(name);
            context.temporaries = Temporaries::Dropped;
        }
        None => {}
    }
    context
}

fn ends_a_statement(token: &TokenTree) -> bool {
    is_punct(token, ';')
        || matches!(token, TokenTree::Group(block) if block.delimiter() == Delimiter::Brace)
}

/// `name`, if `before` ends with `let name =` or `let name: Type =`.
fn let_before(before: &[TokenTree]) -> Option<String> {
    match before.rsplit(ends_a_statement).next()? {
        [word, TokenTree::Ident(name), rest @ .., sign]
            if is_word(word, "let") && is_punct(sign, '=') =>
        {
            let is_plain = rest.first().is_none_or(|next| is_punct(next, ':'));
            (is_plain && !rest.iter().any(|token| is_punct(token, '='))).then(|| name.to_string())
        }
        _ => None,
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
