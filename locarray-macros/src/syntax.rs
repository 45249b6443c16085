//! Small questions about tokens and expressions.

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Expr, ExprLit, Ident, Lit, Type, UnOp};

/// Without parentheses, or the invisible groups that `macro_rules!` adds.
pub(crate) fn peel(mut expr: &Expr) -> &Expr {
    loop {
        match expr {
            Expr::Group(group) => expr = &group.expr,
            Expr::Paren(paren) => expr = &paren.expr,
            _ => return expr,
        }
    }
}

pub(crate) fn peel_type(mut ty: &Type) -> &Type {
    loop {
        match ty {
            Type::Group(group) => ty = &group.elem,
            Type::Paren(paren) => ty = &paren.elem,
            _ => return ty,
        }
    }
}

pub(crate) fn literal(expr: &Expr) -> Option<&Lit> {
    if let Expr::Lit(ExprLit { lit, .. }) = peel(expr) { Some(lit) } else { None }
}

/// The value and suffix of an integer literal, negative or not.
pub(crate) fn integer(expr: &Expr) -> Option<(i128, &str)> {
    match (peel(expr), literal(expr)) {
        (Expr::Unary(unary), _) if matches!(unary.op, UnOp::Neg(_)) => {
            integer(&unary.expr).map(|(value, suffix)| (-value, suffix))
        }
        (_, Some(Lit::Int(int))) => Some((int.base10_parse().ok()?, int.suffix())),
        _ => None,
    }
}

/// Without its `r#`.
pub(crate) fn name(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// The source text of `tokens`, with a single space wherever there was any.
pub(crate) fn source_text(tokens: impl ToTokens) -> String {
    let (mut text, mut end, mut is_joint) = (String::new(), None, true);
    let position = |span: proc_macro::Span| (span.line(), span.column());
    for_each_piece(tokens.into_token_stream(), &mut |piece, span, joint| {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let touches = end == Some(position(span.unwrap().start()))
            && !(text.ends_with(is_word) && piece.starts_with(is_word));
        let hugs = text.ends_with(['(', '['])
            || text.ends_with("::")
            || [")", "]", ",", "."].contains(&piece);
        if !(is_joint || touches || hugs) {
            text.push(' ');
        }
        text.push_str(piece);
        (end, is_joint) = (Some(position(span.unwrap().end())), joint);
    });
    text
}

/// Equal for values that are written alike, spacing aside, and for equal integers.
pub(crate) fn identity(expr: &Expr) -> String {
    if let Some((value, _)) = integer(expr) {
        return value.to_string();
    }
    let mut key = String::new();
    for_each_piece(peel(expr).to_token_stream(), &mut |piece, _, _| key.extend([piece, " "]));
    key.trim_end().to_owned()
}

/// Visits the text and span of each token and delimiter, and whether it is joined to the next.
pub(crate) fn for_each_piece(tokens: TokenStream, visit: &mut dyn FnMut(&str, Span, bool)) {
    for token in tokens {
        match &token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => ("{", "}"),
                    Delimiter::None => {
                        for_each_piece(group.stream(), visit);
                        continue;
                    }
                };
                visit(open, group.span_open(), false);
                for_each_piece(group.stream(), visit);
                visit(close, group.span_close(), false);
            }
            TokenTree::Punct(punct) => {
                visit(&token.to_string(), token.span(), punct.spacing() == Spacing::Joint);
            }
            _ => visit(&token.to_string(), token.span(), false),
        }
    }
}

/// A token under more than `limit` brackets and `!`s, which a recursive parser had better not meet.
pub(crate) fn deeper_than(tokens: TokenStream, limit: usize) -> Option<Span> {
    let mut negations = 0;
    tokens.into_iter().find_map(|token| {
        let Some(left) = limit.checked_sub(negations + 1) else { return Some(token.span()) };
        negations = match &token {
            TokenTree::Punct(punct) if punct.as_char() == '!' => negations + 1,
            _ => 0,
        };
        if let TokenTree::Group(group) = token { deeper_than(group.stream(), left) } else { None }
    })
}
