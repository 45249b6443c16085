//! Names a `vary!` after what stands before it: a method, a field, a `let` or an assigned place.

use crate::name::Name;
use crate::tokens::{self, is_punct, is_word, starts_with_colon};
use proc_macro2::{Delimiter, Group, Spacing, TokenTree};

/// What an expression is for.
pub(super) enum Purpose {
    /// The value of a `let`, which has a name unless it has a pattern.
    Let(Option<Name>),
    Field(Name),
    /// The right side of an assignment.
    Place(Name),
}

/// The purpose of the expression that follows `before`, as far as these tokens show it.
pub(super) fn purpose_after(before: &[TokenTree], delimiter: Delimiter) -> Option<Purpose> {
    for position in (0..before.len()).rev() {
        if is_punct(&before[position], ';')
            || is_punct(&before[position], ',')
            || tokens::starts_with(&before[position..], "=>")
        {
            return None;
        }
        if let Some(left) = assigned_at(before, position) {
            return purpose_of_assigning(left);
        }
        if let (Delimiter::Brace, Some(field)) = (delimiter, field_at(before, position)) {
            return Some(Purpose::Field(field));
        }
    }
    None
}

/// The tokens before an `=`, a `|=` or the like whose equals sign is at `position`.
pub(super) fn assigned_at(tokens: &[TokenTree], position: usize) -> Option<&[TokenTree]> {
    let rest = &tokens[position..];
    if !is_punct(&rest[0], '=')
        || ["==", "=>"]
            .iter()
            .any(|sign| tokens::starts_with(rest, sign))
    {
        return None;
    }
    match &tokens[..position] {
        [left @ .., TokenTree::Punct(sign)] if sign.spacing() == Spacing::Joint => {
            "+-*/%^&|".contains(sign.as_char()).then_some(left)
        }
        left => Some(left),
    }
}

fn purpose_of_assigning(left: &[TokenTree]) -> Option<Purpose> {
    let start = left
        .iter()
        .rposition(|token| is_word(token, "let") || is_punct(token, ';') || is_punct(token, '='));
    if let Some(start) = start.filter(|&start| is_word(&left[start], "let")) {
        return Some(Purpose::Let(bound_name(&left[start + 1..])));
    }
    match left.last()? {
        TokenTree::Ident(place) => Some(Purpose::Place(Name::of(place))),
        _ => None,
    }
}

/// `size` for `mut size: u8`, and for `_size`, as with a parameter.
fn bound_name(pattern: &[TokenTree]) -> Option<Name> {
    match pattern {
        [first, rest @ ..] if is_word(first, "mut") || is_word(first, "ref") => bound_name(rest),
        [TokenTree::Ident(word), rest @ ..] if rest.is_empty() || starts_with_colon(rest) => {
            let name = Name::of(word);
            let text = name.text.strip_prefix('_').unwrap_or(&name.text);
            (!text.is_empty()).then(|| Name::new(text, word))
        }
        _ => None,
    }
}

/// The field of a struct literal whose name is at `position`.
fn field_at(tokens: &[TokenTree], position: usize) -> Option<Name> {
    let is_first = tokens[..position]
        .last()
        .is_none_or(|last| is_punct(last, ','));
    match &tokens[position..] {
        [TokenTree::Ident(field), rest @ ..] if is_first && starts_with_colon(rest) => {
            Some(Name::of(field))
        }
        _ => None,
    }
}

/// The name for the `arguments` that follow `before`, if they are a method's.
pub(super) fn of_method(before: &[TokenTree], arguments: &Group) -> Option<Name> {
    let mut end = before.len();
    if is_punct(before.last()?, '>') {
        let starts_turbofish = |start: &usize| {
            tokens::starts_with(&before[*start..], "::") && is_punct(&before[start + 2], '<')
        };
        end = (0..end).rfind(starts_turbofish)?;
    }
    let [receiver @ .., dot, TokenTree::Ident(method)] = &before[..end] else {
        return None;
    };
    let is_range = receiver.last().is_some_and(|last| is_punct(last, '.'));
    if !is_punct(dot, '.') || is_range || arguments.delimiter() != Delimiter::Parenthesis {
        return None;
    }
    Some(flag_of_set(method, arguments).unwrap_or_else(|| Name::of(method)))
}

/// `flags.set(Flags::TABLES, vary!())` is how bitflags are set, and is named after its flag.
fn flag_of_set(method: &proc_macro2::Ident, arguments: &Group) -> Option<Name> {
    let written: Vec<TokenTree> = arguments.stream().into_iter().collect();
    let comma = written.iter().position(|token| is_punct(token, ','))?;
    let Some(TokenTree::Ident(flag)) = written[..comma].last() else {
        return None;
    };
    let name = Name::of(flag);
    (method == "set" && name.text.starts_with(char::is_uppercase)).then_some(name)
}
