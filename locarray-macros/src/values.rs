//! Reads the values of one factor: a list, a range or a single literal.

use crate::errors::{CFG_IN_MODEL, Errors, fail};
use crate::name::Name;
use crate::syntax::{self, peel};
use crate::{label, number, tokens, variants, vary};
use locarray_runtime::model::is_plain_path;
use locarray_runtime::model::limits::{self, MAX_VALUES};
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use std::collections::HashSet;
use syn::spanned::Spanned;
use syn::{
    Expr, ExprRange, Ident, LitBool, LitInt, RangeLimits, Token, parse_quote, parse_quote_spanned,
};

pub(crate) struct Value {
    /// An expression or, for a type parameter, a type's tokens.
    pub(crate) expr: Expr,
    /// `empty` in `empty = ""`.
    pub(crate) name: Option<Ident>,
    /// What reports call the value.
    pub(crate) label: String,
    /// The [`tokens::spelling`] of the label.
    pub(crate) label_spelling: String,
    /// The [`identity`] of the expression.
    pub(crate) identity: String,
    /// The value of an integer literal.
    pub(crate) integer: Option<i128>,
    /// What it is ordered by: see [`number::of`].
    pub(crate) number: Option<i128>,
    /// See [`variants::head`].
    pub(crate) head: Option<String>,
    /// Whether the expression has a `vary!`.
    pub(crate) has_factors: bool,
}

impl Value {
    fn written(written: &Expr) -> syn::Result<Self> {
        if has_attribute(written) {
            return fail(written, CFG_IN_MODEL);
        }
        let Expr::Assign(named) = peel(written) else {
            return Ok(Self::new(written.clone(), None, peel(written)));
        };

        let Some(name) = syntax::identifier(&named.left) else {
            return fail(
                &named.left,
                "a value's name is one word, as in `empty = \"\"`",
            );
        };
        Ok(Self::new(
            Expr::clone(&named.right),
            Some(name.clone()),
            name,
        ))
    }

    fn new(expr: Expr, name: Option<Ident>, label: impl ToTokens) -> Self {
        let is_leaf = matches!(expr, Expr::Lit(_) | Expr::Path(_));
        let has_factors = !is_leaf && vary::has_call(expr.to_token_stream());
        let mut label = label.into_token_stream();
        if has_factors {
            label = vary::without_calls(label);
        }

        let mut value = Self {
            name,
            label_spelling: tokens::spelling(&label),
            has_factors,
            ..Self::implied(expr, label::text(&label))
        };
        if has_factors {
            value.identity.clone_from(&value.label_spelling);
        }
        value
    }

    /// A value that the user did not write out: a `bool`, or a member of a range.
    fn implied(expr: Expr, label: String) -> Self {
        Self {
            name: None,
            label_spelling: label.clone(),
            label,
            identity: identity(&expr),
            integer: syntax::integer(&expr).map(|integer| integer.value),
            number: number::of(&expr),
            head: variants::head(&expr),
            has_factors: false,
            expr,
        }
    }

    /// A condition names a file by its path in quotes or, where Rust allows that, without them.
    pub(crate) fn of_file(label: &str) -> Self {
        let mut value = Self::implied(parse_quote!(#label), label.to_owned());
        value.head = None;
        let tokens = is_plain_path(label).then(|| label.parse::<TokenStream>().ok());
        value.label_spelling = tokens
            .flatten()
            .map_or(value.identity.clone(), tokens::spelling);
        value
    }

    /// A variant of an enum with the derive, whatever its fields.
    pub(crate) fn of_variant(variant: &Ident) -> Self {
        Self::implied(parse_quote!(#variant), variant.to_string())
    }

    /// All that another item's conditions need of the value, as text.
    pub(crate) fn description(&self) -> String {
        match (&self.name, self.number, self.as_bool()) {
            (Some(name), Some(number), _) => format!("{name} = {number}"),
            (Some(name), _, Some(truth)) => format!("{name} = {truth}"),
            _ => self.label.clone(),
        }
    }

    /// The inverse of [`Self::description`].
    pub(crate) fn described(text: &str) -> syn::Result<Self> {
        let tokens: TokenStream = text.parse()?;
        Self::written(&syn::parse2(tokens.clone()).unwrap_or(Expr::Verbatim(tokens)))
    }

    pub(crate) fn as_bool(&self) -> Option<bool> {
        self.identity.parse().ok()
    }

    /// Whether `==` holds between this and a value of another factor.
    pub(crate) fn equals(&self, other: &Self) -> bool {
        match self.integer.zip(other.integer) {
            Some((own, others)) => own == others,
            None => self.identity == other.identity,
        }
    }

    /// What no two values of a factor may share. Names tell apart values that are written alike.
    fn key(&self) -> &str {
        match self.name {
            Some(_) => &self.label_spelling,
            None => &self.identity,
        }
    }
}

impl ToTokens for Value {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.expr.to_tokens(tokens);
    }
}

/// A text that is equal for values that are written alike, spacing aside, and for equal integers
/// of one type.
pub(crate) fn identity(expr: &Expr) -> String {
    match syntax::integer(expr) {
        Some(integer) => format!("{}{}", integer.value, integer.suffix),
        None => tokens::spelling(peel(expr)),
    }
}

/// The values of a `bool` parameter that has no entry.
pub(crate) fn bools(span: Span) -> Vec<Value> {
    let mut values = Vec::new();
    for truth in [false, true] {
        // A type error then points at the factor, while lints still see this macro's code.
        let literal = LitBool::new(truth, Span::call_site().located_at(span));
        let expr = parse_quote!(#literal);
        values.push(Value::implied(expr, truth.to_string()));
    }
    values
}

/// The values that `list` has for `name`, or `None` if they are of no use for further checks.
pub(crate) fn of_list(name: &Name, list: &Expr, errors: &mut Errors) -> Option<Vec<Value>> {
    let values = errors.keep(read(name, list))?;

    if values.is_empty() {
        let message = format!("`{name}` has no values; give it at least one");
        errors.add(list, message);
        return None;
    }
    if let Err(error) = limits::check_values(values.len()) {
        errors.add(name, error);
        return None;
    }

    let mut seen = HashSet::new();
    for value in &values {
        if seen.insert(value.key()) {
            continue;
        }
        let label = &value.label;
        let message = format!("`{label}` is in the list of `{name}` twice; remove one");
        match &value.name {
            Some(repeated) => errors.add(repeated, message),
            None => errors.add(&value.expr, message),
        }
    }
    Some(values)
}

fn read(name: &Name, list: &Expr) -> syn::Result<Vec<Value>> {
    match peel(list) {
        Expr::Array(list) => list.elems.iter().map(Value::written).collect(),
        Expr::Range(range) => range_members(range),
        Expr::Lit(_) => Ok(vec![Value::written(list)?]),
        other => {
            let message = format!(
                "a macro cannot see the values behind this; write them out, as in \
                 `{name}: [LIST[0], LIST[1]]`, or `{name}: [VALUE]` for a constant"
            );
            match other {
                Expr::Path(_) => {
                    let path = label::text(other);
                    fail(
                        other,
                        format!("{message}. Shared factors are `from {path}`"),
                    )
                }
                _ => fail(other, message),
            }
        }
    }
}

fn has_attribute(expr: &Expr) -> bool {
    let first = expr.to_token_stream().into_iter().next();
    first.is_some_and(|token| tokens::is_punct(&token, '#'))
}

/// A range of integer literals, with both ends included.
struct IntegerRange<'a> {
    first: i128,
    last: i128,
    /// The type suffix of either end.
    suffix: &'a str,
}

impl<'a> IntegerRange<'a> {
    fn read(range: &'a ExprRange) -> syn::Result<Self> {
        let start = range.start.as_deref().and_then(syntax::integer);
        let end = range.end.as_deref().and_then(syntax::integer);
        let Some((start, end)) = start.zip(end) else {
            let message = "a range needs an integer literal at each end, as in `1..=4`";
            return fail(range, message);
        };

        let last = match range.limits {
            RangeLimits::Closed(_) => end.value,
            RangeLimits::HalfOpen(_) => end.value - 1,
        };
        Ok(Self {
            first: start.value,
            last,
            // Any suffix sorts after the empty one.
            suffix: start.suffix.max(end.suffix),
        })
    }

    fn len(&self) -> i128 {
        let distance = self.last.saturating_sub(self.first);
        distance.saturating_add(1).max(0)
    }
}

fn range_members(written: &ExprRange) -> syn::Result<Vec<Value>> {
    let range = IntegerRange::read(written)?;

    // The size is checked before any member is made, so that `0..u64::MAX` is refused at once.
    let Ok(count) = u32::try_from(range.len()) else {
        let message =
            format!("this range is far past the limit of {MAX_VALUES} values; list a few");
        return fail(written, message);
    };
    if let Err(error) = limits::check_values(count as usize) {
        return fail(written, error);
    }

    // Clippy reads a literal's text at its span, and takes a `0` that stands for 3 to be a prefix.
    let span = match &written.end {
        Some(end) if range.first >= 0 => end.span(),
        _ => written.span(),
    };
    let mut values = Vec::new();
    for number in range.first..=range.last {
        let sign = (number < 0).then_some(Token![-](span));
        let digits = format!("{}{}", number.unsigned_abs(), range.suffix);
        let digits = LitInt::new(&digits, span);
        let expr = parse_quote_spanned!(span=> #sign #digits);
        values.push(Value::implied(expr, number.to_string()));
    }
    Ok(values)
}
