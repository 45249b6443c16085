//! Finds each `vary!` in a function's body, declares its factor, and puts in its place the code
//! that gives the row's value.
//!
//! It reads tokens and not a syntax tree, so the arguments of other macros are read like any code.

mod bindings;
mod branches;
mod call;
mod context;
mod factor;
mod naming;

pub(crate) use call::{count_calls, has_call, without_calls};

use crate::declared::{self, Declared};
use crate::errors::Errors;
use crate::expand::arguments::Temporaries;
use crate::name::Name;
use crate::tokens::{self, is_punct, is_word};
use bindings::Bindings;
use call::Call;
use context::{Context, context_after, let_before};
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::{Expr, ItemFn, Stmt, parse_quote};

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
    let (row, harness) = (declared::row(), &declared.harness);
    let count = Literal::usize_unsuffixed(declared.factors.len());
    function
        .sig
        .inputs
        .push(parse_quote!(#harness::GivenByVaryFrom(#row): #harness::GivenByVaryFrom<#count>));
    result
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

    /// Uses the `vary` that the module imports, if it does, since no call of it is left. The outer
    /// import serves where there is none.
    fn mention_import(&self) -> Option<TokenStream> {
        let name = self.imported_name.as_ref()?;
        let harness = &self.declared.harness;
        let mention = Ident::new(MENTION, Span::call_site());
        Some(quote!(const _: () = { use #harness::vary; { use self::*; #name!(#mention); } };))
    }
}
