//! Gives each parameter its values.

use crate::errors::{Errors, fail};
use crate::options::Entry;
use crate::syntax::{self, peel};
use locarray_runtime::model::Value as Index;
use locarray_runtime::{limits, text};
use proc_macro2::{Span, TokenTree};
use quote::ToTokens;
use std::collections::HashSet;
use syn::spanned::Spanned;
use syn::{Expr, ExprRange, Ident, LitInt, Pat, PatType, RangeLimits, Type, parse_quote_spanned};

pub(crate) const NO_CFG: &str = "#[cfg] cannot remove part of a model, as the array is made first; \
     write `#[cfg_attr(condition, locating_test(...))]` once for each case";

pub(crate) struct Value {
    pub(crate) expr: Expr,
    pub(crate) label: String,
    /// See [`syntax::identity`].
    pub(crate) identity: String,
}

impl Value {
    fn written(expr: &Expr) -> Self {
        let label = syntax::source_text(peel(expr));
        Self { expr: expr.clone(), label, identity: syntax::identity(expr) }
    }

    fn implied(expr: Expr, label: String) -> Self {
        Self { identity: label.clone(), expr, label }
    }

    pub(crate) fn integer(&self) -> Option<i128> {
        self.identity.parse().ok()
    }
}

/// One for each parameter, in their order.
pub(crate) struct Factor {
    pub(crate) name: String,
    pub(crate) ty: Type,
    pub(crate) values: Vec<Value>,
    pub(crate) is_exhaustive: bool,
}

impl Factor {
    /// The position of the value that `expr` spells.
    pub(crate) fn index(&self, expr: &Expr) -> syn::Result<Index> {
        let identity = syntax::identity(expr);
        if let Some(index) = self.values.iter().position(|value| value.identity == identity) {
            return Ok(index as Index);
        }
        let text = syntax::source_text(peel(expr));
        let hint = text::hint(&text, "values", self.values.iter().map(|v| v.label.as_str()));
        fail(
            expr,
            format!("`{text}` is not a value of `{}` as written in its list; {hint}", self.name),
        )
    }
}

/// The position of the factor that `ident` names.
pub(crate) fn find(factors: &[Factor], ident: &Ident) -> syn::Result<usize> {
    let name = syntax::name(ident);
    factors.iter().position(|factor| factor.name == name).ok_or_else(|| {
        let hint = text::hint(&name, "factors", factors.iter().map(|f| f.name.as_str()));
        syn::Error::new_spanned(ident, format!("unknown factor `{name}`; {hint}"))
    })
}

/// `None` if any parameter is left without values.
pub(crate) fn resolve(
    entries: &[Entry],
    parameters: &[PatType],
    errors: &mut Errors,
) -> Option<Vec<Factor>> {
    let mut spare: Vec<&Entry> = Vec::new();
    for entry in entries {
        let name = syntax::name(&entry.name);
        if spare.iter().any(|earlier| syntax::name(&earlier.name) == name) {
            errors.add(&entry.name, format!("`{name}` is listed twice; merge the lists"));
        } else {
            spare.push(entry);
        }
    }
    // A parameter takes the entry of its own name, or of that without its `_`. Patterns then take
    // the entries that are left, in order.
    let names: Vec<Option<String>> = parameters.iter().map(|p| binding(&p.pat)).collect();
    let mut assigned: Vec<Option<&Entry>> = vec![None; parameters.len()];
    let fits: [fn(Option<&str>, &str) -> bool; 3] = [
        |own, name| own == Some(name),
        |own, name| own.and_then(|own| own.strip_prefix('_')) == Some(name),
        |own, _| own.is_none(),
    ];
    for fits in fits {
        for (slot, own) in assigned.iter_mut().zip(&names).filter(|(slot, _)| slot.is_none()) {
            let found = spare.iter().position(|e| fits(own.as_deref(), &syntax::name(&e.name)));
            *slot = found.map(|index| spare.remove(index));
        }
    }

    let unlisted = || names.iter().zip(&assigned).filter(|(_, e)| e.is_none()).flat_map(|(n, _)| n);
    let mut misspelled = Vec::new();
    for entry in spare {
        let name = syntax::name(&entry.name);
        let near = text::near(&name, unlisted().map(String::as_str));
        misspelled.extend(near);
        let hint = match near {
            Some(near) => format!("did you mean `{near}`?"),
            None => text::hint(&name, "parameters", names.iter().flatten().map(String::as_str)),
        };
        errors.add(&entry.name, format!("`{name}` is not a parameter of this function; {hint}"));
    }

    let each = parameters.iter().zip(&names).zip(&assigned).map(|((parameter, own), entry)| {
        let (name, values) = match (entry, own) {
            (Some(entry), _) => (syntax::name(&entry.name), values(entry, errors)?),
            (None, Some(own)) if is_bool(&parameter.ty) => {
                (own.clone(), bools(parameter.pat.span()))
            }
            (None, own) => {
                let name = own.as_deref().unwrap_or("name");
                if !misspelled.contains(&name) {
                    let message =
                        format!("this parameter has no values; add `{name}: [...]` to `factors`");
                    errors.add(&parameter.pat, message);
                }
                return None;
            }
        };
        let is_exhaustive = entry.is_some_and(|entry| entry.is_exhaustive);
        Some(Factor { name, ty: (*parameter.ty).clone(), values, is_exhaustive })
    });
    each.collect::<Vec<_>>().into_iter().collect()
}

fn binding(pattern: &Pat) -> Option<String> {
    match pattern {
        Pat::Ident(pattern) => Some(syntax::name(&pattern.ident)),
        Pat::Paren(inner) => binding(&inner.pat),
        _ => None,
    }
}

fn is_bool(ty: &Type) -> bool {
    matches!(syntax::peel_type(ty), Type::Path(ty) if ty.path.segments.last().is_some_and(|s| s.ident == "bool"))
}

fn bools(span: Span) -> Vec<Value> {
    let value =
        |truth: bool| Value::implied(parse_quote_spanned!(span=> #truth), truth.to_string());
    vec![value(false), value(true)]
}

fn values(entry: &Entry, errors: &mut Errors) -> Option<Vec<Value>> {
    let name = &entry.name;
    let values = errors.keep(match peel(&entry.expr) {
        Expr::Array(list) => Ok(list.elems.iter().map(Value::written).collect()),
        Expr::Range(range) => integers(range),
        Expr::Lit(_) => Ok(vec![Value::written(&entry.expr)]),
        other => fail(
            other,
            format!(
                "a macro cannot see the values behind this; write them out, as in \
                 `{name}: [LIST[0], LIST[1]]`, or `{name}: [VALUE]` for a constant"
            ),
        ),
    })?;
    if values.is_empty() {
        errors.add(&entry.expr, format!("`{name}` has no values; give it at least one"));
        return None;
    }
    if let Err(error) = limits::check_values(values.len()) {
        errors.add(name, error);
        return None;
    }
    let mut seen = HashSet::new();
    for value in &values {
        let first = value.expr.to_token_stream().into_iter().next();
        if matches!(first, Some(TokenTree::Punct(punct)) if punct.as_char() == '#') {
            errors.add(&value.expr, NO_CFG);
        } else if !seen.insert(&value.identity) {
            let label = &value.label;
            errors.add(
                &value.expr,
                format!("`{label}` is in the list of `{name}` twice; remove one"),
            );
        }
    }
    Some(values)
}

/// The first and last integers of a range of literals, and their suffix.
pub(crate) fn range_ends(range: &ExprRange) -> syn::Result<(i128, i128, &str)> {
    let ends = [&range.start, &range.end].map(|end| end.as_deref().and_then(syntax::integer));
    let [Some((first, suffix)), Some((end, end_suffix))] = ends else {
        return fail(range, "a range needs an integer literal at each end, as in `1..=4`");
    };
    let last = if matches!(range.limits, RangeLimits::Closed(_)) { end } else { end - 1 };
    Ok((first, last, suffix.max(end_suffix)))
}

fn integers(range: &ExprRange) -> syn::Result<Vec<Value>> {
    let (first, last, suffix) = range_ends(range)?;
    let count = last.saturating_sub(first).saturating_add(1).max(0);
    if count > u32::MAX.into() {
        return fail(
            range,
            format!(
                "this range is far past the limit of {} values; list a few",
                limits::MAX_VALUES
            ),
        );
    }
    limits::check_values(count as usize).or_else(|error| fail(range, error))?;
    let span = range.span();
    let value = |number: i128| {
        let digits = LitInt::new(&format!("{}{suffix}", number.unsigned_abs()), span);
        let sign = (number < 0).then_some(syn::Token![-](span));
        Value::implied(parse_quote_spanned!(span=> #sign #digits), number.to_string())
    };
    Ok((first..=last).map(value).collect())
}
