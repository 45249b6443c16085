//! Small questions about expressions, types and names.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Expr, ExprUnary, Ident, Lit, Path, Type, UnOp};

/// `expr` without parentheses, or the invisible groups that `macro_rules!` adds.
pub(crate) fn peel(mut expr: &Expr) -> &Expr {
    loop {
        match expr {
            Expr::Group(group) => expr = &group.expr,
            Expr::Paren(paren) => expr = &paren.expr,
            _ => return expr,
        }
    }
}

/// [`peel`] for a type.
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
    match peel(expr) {
        Expr::Lit(literal) => Some(&literal.lit),
        _ => None,
    }
}

/// The identifier that `expr` consists of.
pub(crate) fn identifier(expr: &Expr) -> Option<&Ident> {
    match peel(expr) {
        Expr::Path(path) => path.path.get_ident(),
        _ => None,
    }
}

/// An integer literal, negative or not.
pub(crate) struct Integer<'a> {
    pub(crate) value: i128,
    /// `u8` in `7u8`, and empty in `7`.
    pub(crate) suffix: &'a str,
}

pub(crate) fn integer(expr: &Expr) -> Option<Integer<'_>> {
    if let Expr::Unary(ExprUnary {
        op: UnOp::Neg(_),
        expr,
        ..
    }) = peel(expr)
    {
        let mut negated = integer(expr)?;
        negated.value = -negated.value;
        return Some(negated);
    }

    let Lit::Int(digits) = literal(expr)? else {
        return None;
    };
    Some(Integer {
        value: digits.base10_parse().ok()?,
        suffix: digits.suffix(),
    })
}

/// The text of `ident`, without its `r#`.
pub(crate) fn name(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// Whether the last segment of `path` is `name`, as in `std::matches` and `matches`.
pub(crate) fn ends_in(path: &Path, name: &str) -> bool {
    path.segments.last().is_some_and(|last| last.ident == name)
}

/// The name of each segment of `path`.
pub(crate) fn segment_names(path: &Path) -> Vec<String> {
    path.segments
        .iter()
        .map(|segment| segment.ident.to_string())
        .collect()
}

/// Reads a type. It is kept as an expression's tokens, so that it can be a value like any other.
pub(crate) fn parse_type_as_value(input: ParseStream) -> syn::Result<Expr> {
    let ty: Type = input.parse()?;
    Ok(Expr::Verbatim(peel_type(&ty).to_token_stream()))
}

/// Whether `name` is that of a type that is built into the language.
pub(crate) fn is_primitive(name: &str) -> bool {
    let width = name.strip_prefix(['i', 'u', 'f']);
    matches!(name, "bool" | "char" | "str")
        || matches!(width, Some("8" | "16" | "32" | "64" | "128" | "size"))
}

/// Reads all of `input`, as items between commas.
pub(crate) fn comma_separated<T>(
    input: ParseStream,
    mut parse_item: impl FnMut(ParseStream) -> syn::Result<T>,
) -> syn::Result<Vec<T>> {
    let mut items = Vec::new();
    while !input.is_empty() {
        items.push(parse_item(input)?);
        if !input.is_empty() {
            input.parse::<syn::Token![,]>()?;
        }
    }
    Ok(items)
}

/// Whether there are tokens before the next comma, and they start no expression.
pub(crate) fn is_at_other_than_expr(input: ParseStream) -> bool {
    !input.is_empty() && !input.peek(syn::Token![,]) && input.fork().parse::<Expr>().is_err()
}

/// Reads the tokens before the next comma.
pub(crate) fn until_comma(input: ParseStream) -> syn::Result<TokenStream> {
    let mut tokens = TokenStream::new();
    while !input.is_empty() && !input.peek(syn::Token![,]) {
        tokens.extend([input.parse::<TokenTree>()?]);
    }
    Ok(tokens)
}

pub(crate) fn is_bool(ty: &Type) -> bool {
    match peel_type(ty) {
        Type::Path(ty) => ends_in(&ty.path, "bool"),
        _ => false,
    }
}
