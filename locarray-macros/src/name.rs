//! The name of a factor as the user writes it: `level`, or `config.level` for a nested one.

use crate::syntax::{self, peel};
use crate::tokens::{self, is_punct};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::fmt;
use syn::Expr;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};

#[derive(Clone)]
pub(crate) struct Name {
    /// Empty for a factor that is the whole of a type or a function, and takes its user's name.
    pub(crate) text: String,
    /// What errors point at.
    tokens: TokenStream,
}

impl Name {
    pub(crate) fn new(text: impl Into<String>, place: impl ToTokens) -> Self {
        Self {
            text: text.into(),
            tokens: place.into_token_stream(),
        }
    }

    pub(crate) fn of(ident: &Ident) -> Self {
        Self::new(syntax::name(ident), ident)
    }

    /// The name that `expr` consists of.
    pub(crate) fn of_expr(expr: &Expr) -> Option<Self> {
        match peel(expr) {
            Expr::Path(_) | Expr::Field(_) => syn::parse2(peel(expr).to_token_stream()).ok(),
            _ => None,
        }
    }

    /// The name that `tokens` start with, and its number of tokens. Keywords in it are made raw,
    /// since reports call the factor `r#type` just `type`.
    pub(crate) fn at_start(tokens: &[TokenTree]) -> Option<(Self, usize)> {
        let TokenTree::Ident(first) = tokens::peel(tokens.first()?.clone()) else {
            return None;
        };
        let mut name = Self::new(syntax::name(&first), usable(&first));
        let mut length = 1;
        while let [dot, part, ..] = &tokens[length..] {
            let (text, part) = match part {
                TokenTree::Ident(word) if is_punct(dot, '.') => {
                    (syntax::name(word), usable(word).into())
                }
                TokenTree::Literal(index) if is_punct(dot, '.') => {
                    (index.to_string(), part.clone())
                }
                _ => break,
            };
            name.text = joined(&name.text, &text);
            name.tokens.extend([dot.clone(), part]);
            length += 2;
        }
        Some((name, length))
    }

    /// The name of a `part` of this factor, with the same place.
    pub(crate) fn with(&self, part: &str) -> Self {
        Self::new(joined(&self.text, part), &self.tokens)
    }

    pub(crate) fn span(&self) -> Span {
        syn::spanned::Spanned::span(&self.tokens)
    }
}

fn joined(whole: &str, part: &str) -> String {
    if whole.is_empty() || part.is_empty() {
        format!("{whole}{part}")
    } else {
        format!("{whole}.{part}")
    }
}

pub(crate) fn is_keyword(word: &Ident) -> bool {
    syn::parse2::<Ident>(quote!(#word)).is_err()
}

fn usable(word: &Ident) -> Ident {
    let text = word.to_string();
    let can_be_raw = !["_", "crate", "self", "Self", "super"].contains(&text.as_str());
    if can_be_raw && is_keyword(word) {
        Ident::new_raw(&text, word.span())
    } else {
        word.clone()
    }
}

impl Parse for Name {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let mut written = vec![TokenTree::from(input.call(Ident::parse_any)?)];
        while input.peek(syn::Token![.]) {
            written.extend([input.parse::<TokenTree>()?, input.parse()?]);
        }
        match Self::at_start(&written) {
            Some((name, length)) if length == written.len() => Ok(name),
            _ => Err(input.error("expected a factor's name, as in `config.level`")),
        }
    }
}

impl ToTokens for Name {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
