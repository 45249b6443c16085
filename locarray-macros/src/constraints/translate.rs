//! Translates conditions into Rust expressions, from the syntax of reports or a mixture of both.
//!
//! | Written | Becomes |
//! |---|---|
//! | `and`, `or` | `&&`, `\|\|` |
//! | `size = 2` | `size == 2` |
//! | `size in [1, 2]`, `size in 1..=2` | `matches!(size, 1 \| 2)`, `matches!(size, 1..=2)` |
//!
//! A label need not be an operand in Rust's grammar: it may be `Vec<u8>` or `|x| x + 1`. So labels
//! are found by comparing tokens with the factor's own, and *wrapped* in a macro call, which is
//! one.

use crate::factors::Factor;
use crate::name::{self, Name};
use crate::tokens::{self, is_punct, is_word, stream};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::Expr;
use syn::parse::{ParseStream, Parser};

const WRAPPER: &str = "__locarray_value";

/// Each item of a list of conditions: as written, and as an expression.
pub(super) fn list(
    list: &TokenStream,
    factors: &[Factor],
) -> Vec<(TokenStream, syn::Result<Expr>)> {
    let written: Vec<TokenTree> = list.clone().into_iter().collect();
    let mut translator = Translator::new(&written, factors);
    let mut items = Vec::new();

    let mut start = 0;
    while start < written.len() {
        let (end, expr) = translator.next_item();
        items.push((stream(&written[start..end]), expr));
        start = translator.position;
    }
    items
}

/// What `expr` wraps, or else `expr` itself.
pub(super) fn unwrap_value(expr: &Expr) -> Expr {
    match expr {
        Expr::Macro(call) if call.mac.path.is_ident(WRAPPER) => {
            let tokens = &call.mac.tokens;
            syn::parse2(tokens.clone()).unwrap_or_else(|_| Expr::Verbatim(tokens.clone()))
        }
        other => other.clone(),
    }
}

pub(super) fn starts_with_value(input: ParseStream) -> bool {
    let first = input.cursor().ident();
    first.is_some_and(|(ident, _)| ident == WRAPPER)
}

struct Translator<'a> {
    written: &'a [TokenTree],
    factors: &'a [Factor],
    position: usize,
    translated: TokenStream,
    /// Whether `translated` ends with an operand.
    follows_operand: bool,
}

impl<'a> Translator<'a> {
    fn new(written: &'a [TokenTree], factors: &'a [Factor]) -> Self {
        Self {
            written,
            factors,
            position: 0,
            translated: TokenStream::new(),
            follows_operand: false,
        }
    }

    /// Reads past the next item and its comma. Returns where the item ends, and its expression.
    fn next_item(&mut self) -> (usize, syn::Result<Expr>) {
        loop {
            while self.rest().first().is_some_and(|next| !is_punct(next, ',')) {
                self.step();
            }
            let end = self.position;
            let expr = parse_item(&self.translated);

            // A comma may also stand between generic arguments, as in `make::<u8, u16>() == a`.
            if expr.is_err() && end < self.written.len() {
                self.step();
                continue;
            }
            self.translated = TokenStream::new();
            self.follows_operand = false;
            self.position = self.written.len().min(end + 1);
            return (end, expr);
        }
    }

    fn rest(&self) -> &'a [TokenTree] {
        &self.written[self.position..]
    }

    fn previous(&self) -> Option<&'a TokenTree> {
        self.written[..self.position].last()
    }

    /// Translates one term, or else one token.
    fn step(&mut self) {
        let (translated, length) = self.term().unwrap_or_else(|| (self.token(), 1));
        let last = translated.clone().into_iter().last();
        self.follows_operand =
            last.is_some_and(|last| !matches!(last, TokenTree::Punct(_)) && !is_word(&last, "if"));

        self.translated.extend(translated);
        self.position += length;
    }

    fn token(&self) -> TokenStream {
        let token = &self.rest()[0];
        // Elsewhere `and` is a name like any other.
        let is_infix = self.follows_operand;

        match token {
            TokenTree::Ident(word) if is_infix && word == "and" => quote_spanned!(word.span()=> &&),
            TokenTree::Ident(word) if is_infix && word == "or" => quote_spanned!(word.span()=> ||),
            TokenTree::Group(group) if !self.is_at_macro_arguments() => {
                let inside: Vec<TokenTree> = group.stream().into_iter().collect();
                let mut translator = Translator::new(&inside, self.factors);
                while !translator.rest().is_empty() {
                    translator.step();
                }
                tokens::refilled(group, translator.translated).into()
            }
            other => other.clone().into(),
        }
    }

    fn is_at_macro_arguments(&self) -> bool {
        match &self.written[..self.position] {
            [.., TokenTree::Ident(name), bang] => {
                is_punct(bang, '!') && !["if", "and", "or"].iter().any(|word| name == word)
            }
            _ => false,
        }
    }

    /// Translates a term that starts with a factor's name. Also returns its number of tokens.
    fn term(&self) -> Option<(TokenStream, usize)> {
        let (name, name_length) = Name::at_start(self.rest())?;
        let is_member = self
            .previous()
            .is_some_and(|token| is_punct(token, '.') || is_punct(token, ':'));
        if is_member {
            return None;
        }

        let factor = self.factor_named(&name);
        // A literal or a keyword before an operator is no factor, as in `true == flag`.
        let is_keyword = matches!(tokens::peel(self.rest()[0].clone()), TokenTree::Ident(word) if name::is_keyword(&word));
        if factor.is_none() && is_keyword {
            return None;
        }
        let nested_name =
            (factor.is_some() && name_length > 1).then(|| (quote!(#name), name_length));
        let [operator, after @ ..] = &self.rest()[name_length..] else {
            return nested_name;
        };
        let before_equals_sign = after.first().is_some_and(|token| is_punct(token, '='));

        let (tail, length) = if is_word(operator, "in") {
            let (alternatives, length) = alternatives(after, factor);
            return Some((
                quote_spanned!(name.span()=> matches!(#name, #alternatives)),
                name_length + 1 + length,
            ));
        } else if is_punct(operator, '=') && !before_equals_sign {
            let (value, length) = value(after, factor);
            (quote_spanned!(operator.span()=> == #value), 1 + length)
        } else if before_equals_sign && (is_punct(operator, '=') || is_punct(operator, '!')) {
            let (value, length) = self.value_or_factor(&after[1..], factor);
            let equals_sign = &after[0];
            (quote!(#operator #equals_sign #value), 2 + length)
        } else if factor.is_some() && (is_punct(operator, '<') || is_punct(operator, '>')) {
            (TokenStream::new(), 0)
        } else {
            return nested_name;
        };
        Some((quote!(#name #tail), name_length + length))
    }

    fn factor_named(&self, name: &Name) -> Option<&'a Factor> {
        self.factors.iter().find(|factor| factor.name == name.text)
    }

    /// After `==` and `!=`, a factor's name stands for that factor, unless a value was given it.
    fn value_or_factor(
        &self,
        tokens: &[TokenTree],
        factor: Option<&Factor>,
    ) -> (TokenStream, usize) {
        let (value, length) = value(tokens, factor);
        let ([TokenTree::Ident(word)], Some(factor)) = (&tokens[..length], factor) else {
            return (value, length);
        };

        if self.factor_named(&Name::of(word)).is_some() && !factor.has_value_named(word) {
            return (TokenStream::new(), 0);
        }
        (value, length)
    }
}

/// Parses in brackets, so that the error for an item that ends too soon points at its end.
fn parse_item(translated: &TokenStream) -> syn::Result<Expr> {
    let last = translated.clone().into_iter().last();
    let end = last.map_or_else(Span::call_site, |token| token.span());
    let parser = |input: ParseStream| {
        let item;
        syn::bracketed!(item in input);
        item.parse()
    };
    parser.parse2(quote_spanned!(end=> [#translated]))
}

/// The value that `tokens` start with, wrapped, and its number of tokens. Nothing is taken unless
/// it is a label or a type: any other value is left to be read as Rust.
fn value(tokens: &[TokenTree], factor: Option<&Factor>) -> (TokenStream, usize) {
    let length = factor
        .and_then(|factor| label_length(tokens, factor).or_else(|| type_length(tokens, factor)));
    match length {
        Some(length) => (wrapped(&tokens[..length]), length),
        None => (TokenStream::new(), 0),
    }
}

/// What follows `in`, as the alternatives of a `matches!`, and its number of tokens.
fn alternatives(tokens: &[TokenTree], factor: Option<&Factor>) -> (TokenStream, usize) {
    let Some(list) = tokens.first().cloned().and_then(tokens::list_contents) else {
        let length = (0..tokens.len())
            .find(|&end| ends_a_term(&tokens[end..]))
            .unwrap_or(tokens.len());
        return (stream(&tokens[..length]), length);
    };

    let list: Vec<TokenTree> = list.into_iter().collect();
    let mut values = Vec::new();
    let mut rest = &list[..];
    while !rest.is_empty() {
        let (_, shortest) = value(rest, factor);
        let comma = (shortest..rest.len()).find(|&end| is_punct(&rest[end], ','));
        values.push(wrapped(&rest[..comma.unwrap_or(rest.len())]));
        rest = &rest[comma.map_or(rest.len(), |comma| comma + 1)..];
    }
    (quote!(#(#values)|*), 1)
}

/// The number of tokens in the longest label of `factor` that `tokens` start with.
fn label_length(tokens: &[TokenTree], factor: &Factor) -> Option<usize> {
    let labels = || factor.values.iter().map(|value| &value.label_spelling);
    let mut pieces = Vec::new();
    let mut longest = None;

    for (position, token) in tokens.iter().enumerate() {
        pieces.extend(tokens::pieces(token));
        let spelling = pieces.join(" ");
        if !labels().any(|label| label.starts_with(&spelling)) {
            break;
        }
        if labels().any(|label| *label == spelling) && ends_a_term(&tokens[position + 1..]) {
            longest = Some(position + 1);
        }
    }
    longest
}

/// The number of tokens in the type that `tokens` start with, if `factor` has types for values.
fn type_length(tokens: &[TokenTree], factor: &Factor) -> Option<usize> {
    if !factor.is_type() {
        return None;
    }
    let after_type = |input: ParseStream| {
        input.parse::<syn::Type>()?;
        input.parse::<TokenStream>()
    };
    let rest = after_type.parse2(stream(tokens)).ok()?;
    Some(tokens.len() - rest.into_iter().count())
}

/// Whether a term can end just before `rest`.
fn ends_a_term(rest: &[TokenTree]) -> bool {
    match rest {
        [] => true,
        [TokenTree::Group(group), ..] => group.delimiter() == Delimiter::Brace,
        [next, ..] if is_punct(next, ',') || is_word(next, "and") || is_word(next, "or") => true,
        [first, second, ..] => ['&', '|']
            .iter()
            .any(|&sign| is_punct(first, sign) && is_punct(second, sign)),
        [_] => false,
    }
}

fn wrapped(value: &[TokenTree]) -> TokenStream {
    let span = value.first().map_or_else(Span::call_site, TokenTree::span);
    let wrapper = Ident::new(WRAPPER, span);
    quote_spanned!(span=> #wrapper!(#(#value)*))
}
