//! What the code around a `vary!` says of it: its name, its guards, and how long its temporaries live.

use super::Walker;
use super::naming::{self, Purpose};
use crate::expand::arguments::Temporaries;
use crate::name::{self, Name};
use crate::tokens::{is_punct, is_word};
use crate::variants;
use locarray_runtime::model::Term;
use proc_macro2::{Delimiter, Group, TokenTree};

#[derive(Clone)]
pub(super) struct Context {
    pub(super) name: Option<Name>,
    pub(super) guards: Vec<Term>,
    pub(super) temporaries: Temporaries,
    /// Whether it is in a nested function, which cannot see the row.
    pub(super) is_in_item: bool,
}

impl Context {
    pub(super) fn as_operand(&self) -> Self {
        Self {
            temporaries: Temporaries::Dropped,
            ..self.clone()
        }
    }
}

impl Walker<'_> {
    /// `context`, inside the `group` that follows `before`.
    pub(super) fn context_in(
        &self,
        group: &Group,
        before: &[TokenTree],
        mut context: Context,
    ) -> Context {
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
}

/// `outer`, for the expression that follows `before` inside `delimiter`.
pub(super) fn context_after(
    before: &[TokenTree],
    delimiter: Delimiter,
    outer: &Context,
) -> Context {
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
pub(super) fn let_before(before: &[TokenTree]) -> Option<String> {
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
