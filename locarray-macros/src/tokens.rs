//! Reads token streams as flat text.

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;

/// The *pieces* of `tokens`, in order: the text of each token, and of each group's delimiters.
pub(crate) fn pieces(tokens: impl ToTokens) -> Vec<String> {
    let mut pieces = Vec::new();
    flatten(tokens.into_token_stream(), &mut pieces);
    pieces
}

/// A text that is equal for tokens that are written alike, spacing aside.
pub(crate) fn spelling(tokens: impl ToTokens) -> String {
    pieces(tokens).join(" ")
}

pub(crate) fn mentions(tokens: impl ToTokens, word: &str) -> bool {
    pieces(tokens).iter().any(|piece| piece == word)
}

fn flatten(tokens: TokenStream, pieces: &mut Vec<String>) {
    for token in tokens {
        let TokenTree::Group(group) = &token else {
            pieces.push(token.to_string());
            continue;
        };
        let (open, close) = brackets(group.delimiter()).unzip();
        pieces.extend(open.map(String::from));
        flatten(group.stream(), pieces);
        pieces.extend(close.map(String::from));
    }
}

pub(crate) fn brackets(delimiter: Delimiter) -> Option<(char, char)> {
    match delimiter {
        Delimiter::Parenthesis => Some(('(', ')')),
        Delimiter::Bracket => Some(('[', ']')),
        Delimiter::Brace => Some(('{', '}')),
        Delimiter::None => None,
    }
}

/// `token` without the invisible groups that `macro_rules!` puts around it.
pub(crate) fn peel(token: TokenTree) -> TokenTree {
    let TokenTree::Group(group) = &token else {
        return token;
    };
    let mut inside = group.stream().into_iter();
    match (group.delimiter(), inside.next(), inside.next()) {
        (Delimiter::None, Some(only), None) => peel(only),
        _ => token,
    }
}

/// What `token` has between square brackets, if it is such a list.
pub(crate) fn list_contents(token: TokenTree) -> Option<TokenStream> {
    match peel(token) {
        TokenTree::Group(list) if list.delimiter() == Delimiter::Bracket => Some(list.stream()),
        _ => None,
    }
}

/// `group` with other contents.
pub(crate) fn refilled(group: &Group, contents: TokenStream) -> TokenTree {
    let mut refilled = Group::new(group.delimiter(), contents);
    refilled.set_span(group.span());
    refilled.into()
}

pub(crate) fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

pub(crate) fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

/// Whether `tokens` start with the operator `sign`, such as `&&`.
pub(crate) fn starts_with(tokens: &[TokenTree], sign: &str) -> bool {
    let is_at = |(position, character): (usize, char)| match tokens.get(position) {
        Some(TokenTree::Punct(punct)) => {
            let is_last = position + 1 == sign.len();
            punct.as_char() == character && (is_last || punct.spacing() == Spacing::Joint)
        }
        _ => false,
    };
    sign.char_indices().all(is_at)
}

/// Whether `tokens` start with a colon that is no part of a path.
pub(crate) fn starts_with_colon(tokens: &[TokenTree]) -> bool {
    starts_with(tokens, ":") && !starts_with(tokens, "::")
}

/// `code`, which the compiler's errors will take to stand at `place`.
pub(crate) fn placed(code: TokenStream, place: Span) -> TokenStream {
    let mut tokens: Vec<TokenTree> = code.into_iter().collect();
    for token in &mut tokens {
        token.set_span(token.span().located_at(place));
    }
    tokens.into_iter().collect()
}

pub(crate) fn stream(tokens: &[TokenTree]) -> TokenStream {
    tokens.iter().cloned().collect()
}

/// Finds a token under more than `limit` brackets and `!`s. A recursive parser could overflow its
/// stack on the way there.
pub(crate) fn deeper_than(tokens: TokenStream, limit: usize) -> Option<Span> {
    let mut negations = 0;
    for token in tokens {
        let Some(remaining) = limit.checked_sub(negations + 1) else {
            return Some(token.span());
        };

        if is_punct(&token, '!') {
            negations += 1;
        } else {
            negations = 0;
        }

        let TokenTree::Group(group) = token else {
            continue;
        };
        if let Some(span) = deeper_than(group.stream(), remaining) {
            return Some(span);
        }
    }
    None
}
