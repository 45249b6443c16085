//! Tells from its spelling alone which variant a value is, since a macro knows no types.

use crate::syntax::{self, peel};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ExprCall, ExprStruct, Lit, Pat, Path};

/// Whether `name` is written as a variant is, and as no constant or function is: `Fast`.
pub(crate) fn is_camel_case(name: &str) -> bool {
    let mut letters = name.chars().filter(|letter| letter.is_alphabetic());
    letters.next().is_some_and(char::is_uppercase) && name.contains(char::is_lowercase)
}

fn variant_of_path(path: &Path) -> Option<String> {
    let name = syntax::name(&path.segments.last()?.ident);
    // By itself, `N` is as likely to be a constant.
    let has_one_letter = name.chars().filter(|letter| letter.is_uppercase()).count() == 1
        && name.starts_with(char::is_uppercase);
    (is_camel_case(&name) || (has_one_letter && path.segments.len() > 1)).then_some(name)
}

fn text_of_literal(literal: &Lit) -> Option<String> {
    match literal {
        Lit::Bool(truth) => Some(truth.value.to_string()),
        Lit::Int(number) => Some(number.base10_digits().into()),
        Lit::Str(text) => Some(format!("{:?}", text.value())),
        _ => None,
    }
}

/// The variant of `value`, or the text of a literal. Values of one type that differ in it differ.
pub(crate) fn head(value: &Expr) -> Option<String> {
    match peel(value) {
        Expr::Lit(literal) => text_of_literal(&literal.lit),
        Expr::Path(path) => variant_of_path(&path.path),
        Expr::Struct(ExprStruct { path, .. }) => variant_of_path(path),
        Expr::Call(ExprCall { func, .. }) if matches!(**func, Expr::Path(_)) => head(func),
        _ => None,
    }
}

/// Whether a value with this [`head`] matches `pattern`, where that is certain.
pub(crate) fn matches(head: Option<&str>, pattern: &Pat) -> Option<bool> {
    let (wanted, fields): (Option<String>, Vec<&Pat>) = match pattern {
        _ if takes_anything(pattern) => return Some(true),
        Pat::Paren(inner) => return matches(head, &inner.pat),
        Pat::Or(choice) => {
            let answers: Vec<_> = choice
                .cases
                .iter()
                .map(|case| matches(head, case))
                .collect();
            let is_certain = answers.contains(&Some(true)) || !answers.contains(&None);
            return is_certain.then(|| answers.contains(&Some(true)));
        }
        Pat::Lit(literal) => (text_of_literal(&literal.lit), Vec::new()),
        Pat::Ident(word) => (variant_of_path(&word.ident.clone().into()), Vec::new()),
        Pat::Path(path) => (variant_of_path(&path.path), Vec::new()),
        Pat::TupleStruct(tuple) => (variant_of_path(&tuple.path), tuple.elems.iter().collect()),
        Pat::Struct(named) => {
            let fields = named.fields.iter().map(|field| &*field.pat);
            (variant_of_path(&named.path), fields.collect())
        }
        _ => return None,
    };
    if wanted? != head? {
        return Some(false);
    }
    fields.into_iter().all(takes_anything).then_some(true)
}

fn takes_anything(pattern: &Pat) -> bool {
    match pattern {
        Pat::Wild(_) | Pat::Rest(_) => true,
        Pat::Ident(word) => {
            word.subpat.is_none() && !syntax::name(&word.ident).starts_with(char::is_uppercase)
        }
        _ => false,
    }
}

/// A pattern for the variant of `value`, whatever its fields: `Line(..)` for `Line(1)`. An `Option`
/// or a `Result` is looked into, since it is the enum inside that gains variants.
pub(crate) fn pattern(value: &Expr) -> TokenStream {
    match peel(value) {
        Expr::Reference(reference) => pattern(&reference.expr),
        Expr::Call(ExprCall { func, args, .. }) => {
            let is_wrapper = matches!(head(func).as_deref(), Some("Some" | "Ok" | "Err"));
            match args.first().filter(|inner| is_wrapper && is_variant(inner)) {
                Some(inner) => {
                    let inner = pattern(inner);
                    quote!(#func(#inner))
                }
                None => quote!(#func(..)),
            }
        }
        Expr::Struct(ExprStruct { path, .. }) => quote!(#path { .. }),
        other => quote!(#other),
    }
}

/// Bolder than [`head`]: a constant that is taken for a variant only makes the compiler complain,
/// but a variant that is taken for a constant would turn the check off in silence.
fn is_variant(value: &Expr) -> bool {
    match peel(value) {
        Expr::Reference(reference) => is_variant(&reference.expr),
        Expr::Struct(_) => true,
        Expr::Call(call) => is_variant(&call.func),
        Expr::Path(path) => {
            let names = syntax::segment_names(&path.path);
            let last = names.last().expect("a path has a segment");
            let is_constant = last.contains('_')
                || ["MIN", "MAX", "ZERO", "DEFAULT"].contains(&last.as_str())
                || (names.len() == 1 && last.len() > 1);
            is_camel_case(last) || (last.starts_with(char::is_uppercase) && !is_constant)
        }
        _ => false,
    }
}
