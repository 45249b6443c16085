//! One `vary!` as it is written.

use crate::name::Name;
use crate::source::Source;
use crate::tokens::{self, is_punct, is_word};
use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Expr;

pub(super) struct Call<'a> {
    /// From the start of its path to its arguments.
    pub(super) tokens: &'a [TokenTree],
    pub(super) arguments: &'a Group,
}

impl<'a> Call<'a> {
    /// The call that `tokens` start with. Any path may lead to it, since a crate can be renamed.
    pub(super) fn at_start(tokens: &'a [TokenTree]) -> Option<Self> {
        let mut start = 0;
        loop {
            match &tokens[start..] {
                [name, bang, TokenTree::Group(arguments), ..]
                    if is_punct(bang, '!') && is_word(name, "vary") =>
                {
                    let tokens = &tokens[..start + 3];
                    return Some(Self { tokens, arguments });
                }
                rest if tokens::starts_with(rest, "::") => start += 2,
                [TokenTree::Ident(word), rest @ ..]
                    if tokens::starts_with(rest, "::") && is_segment(word) =>
                {
                    start += 3
                }
                _ => return None,
            }
        }
    }

    /// The name before a colon, if there is one, and the rest of the arguments.
    fn split(&self) -> (Option<Name>, TokenStream) {
        let written: Vec<TokenTree> = self.arguments.stream().into_iter().collect();
        match &written[..] {
            [TokenTree::Ident(name), rest @ ..] if tokens::starts_with_colon(rest) => {
                (Some(Name::of(name)), tokens::stream(&rest[1..]))
            }
            _ => (None, self.arguments.stream()),
        }
    }

    pub(super) fn parse(&self) -> syn::Result<(Option<Name>, Source)> {
        let (name, values) = self.split();
        crate::options::check_depth(&values)?;

        // `vary![x]` is a list of one, and `vary!(x)` is what `factors` would make of `x`.
        let is_list = name.is_none() && self.arguments.delimiter() == Delimiter::Bracket;
        let is_whole: fn(&Expr) -> bool = if is_list {
            |only| matches!(only, Expr::Range(_))
        } else {
            |only| !matches!(only, Expr::Assign(_))
        };
        let source = Source::parse_arguments(values, self.arguments.span(), is_whole)?;
        Ok((name, source))
    }
}

/// A keyword such as `return` may stand just before a path that starts with `::`.
fn is_segment(word: &proc_macro2::Ident) -> bool {
    !crate::name::is_keyword(word) || ["crate", "self", "super"].iter().any(|start| word == start)
}

impl ToTokens for Call<'_> {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.tokens.iter().cloned());
    }
}

/// Whether `tokens` have a `vary!` at any depth.
pub(crate) fn has_call(tokens: TokenStream) -> bool {
    let mut follows_name = false;
    for token in tokens {
        match &token {
            TokenTree::Punct(bang)
                if follows_name && bang.as_char() == '!' && bang.spacing() == Spacing::Alone =>
            {
                return true;
            }
            TokenTree::Group(group) if has_call(group.stream()) => return true,
            _ => follows_name = is_word(&token, "vary"),
        }
    }
    false
}

/// The number of `vary!`s in `tokens`, but for those inside another.
pub(crate) fn count_calls(tokens: TokenStream) -> usize {
    let written: Vec<TokenTree> = tokens.into_iter().collect();
    let mut count = 0;
    for (position, token) in written.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let is_call = Call::at_start(&written[position.saturating_sub(2)..=position]).is_some();
            count += if is_call {
                1
            } else {
                count_calls(group.stream())
            };
        }
    }
    count
}

/// `value` with `..` for each `vary!` in it, as its label has it: `Some(..)`.
pub(crate) fn without_calls(value: TokenStream) -> TokenStream {
    let written: Vec<TokenTree> = value.into_iter().collect();
    let mut rest = &written[..];
    let mut label = TokenStream::new();
    while let Some(token) = rest.first() {
        let call = Call::at_start(rest);
        label.extend(match (&call, token) {
            (Some(_), _) => quote!(..),
            (None, TokenTree::Group(group)) => {
                tokens::refilled(group, without_calls(group.stream())).into()
            }
            (None, other) => other.to_token_stream(),
        });
        rest = &rest[call.map_or(1, |call| call.tokens.len())..];
    }
    label
}
