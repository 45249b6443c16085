//! Matches the entries of `factors` to the function's parameters.

use crate::errors::{Errors, fail};
use crate::function::Function;
use crate::options::Entry;
use crate::syntax::{self, peel};
use crate::values::{self, Value};
use crate::{generics, label, tokens};
use locarray_runtime::{model, text};
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Expr, GenericParam, Ident, Pat, PatType, Signature, Type};

/// A parameter and its values.
pub(crate) struct Factor {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) values: Vec<Value>,
    pub(crate) is_exhaustive: bool,
}

/// The sort of parameter that a factor is.
#[derive(Clone)]
pub(crate) enum Kind {
    Type(Ident),
    Const(Ident, Type),
    Argument(Type),
}

impl Kind {
    /// The type of the values, unless they are types themselves.
    pub(crate) fn value_type(&self) -> Option<&Type> {
        match self {
            Self::Type(_) => None,
            Self::Const(_, ty) | Self::Argument(ty) => Some(ty),
        }
    }

    /// The name of the type or const parameter.
    pub(crate) fn generic_name(&self) -> Option<&Ident> {
        match self {
            Self::Type(name) | Self::Const(name, _) => Some(name),
            Self::Argument(_) => None,
        }
    }
}

impl Factor {
    /// The index of the value that `expr` names or spells.
    pub(crate) fn index_of(&self, expr: &Expr) -> syn::Result<model::Value> {
        let name = &self.name;
        let written = label::text(peel(expr));
        let message = match self.indices_of(expr)[..] {
            [only] => return Ok(only),
            [first, second, ..] => {
                let [first, second] = [first, second].map(|index| &self.value(index).label);
                format!(
                    "`{written}` could be `{first}` or `{second}` of `{name}`; write one of them"
                )
            }
            [] => {
                let labels = self.values.iter().map(|value| value.label.as_str());
                let hint = text::hint(&written, "values", labels);
                format!("`{written}` is not a value of `{name}` as written in its list; {hint}")
            }
        };
        fail(expr, message)
    }

    /// A label is the closest match, then an expression, and last a number whatever its type.
    fn indices_of(&self, expr: &Expr) -> Vec<model::Value> {
        let spelling = tokens::spelling(peel(expr));
        let identity = values::identity(expr);
        let integer = syntax::integer(expr).map(|integer| integer.value);

        let mut found = self.indices_where(|value| value.label_spelling == spelling);
        if found.is_empty() {
            found = self.indices_where(|value| value.identity == identity);
        }
        if found.is_empty() && integer.is_some() {
            found = self.indices_where(|value| value.integer == integer);
        }
        found
    }

    fn indices_where(&self, test: impl Fn(&Value) -> bool) -> Vec<model::Value> {
        let indexed = (0..).zip(&self.values);
        indexed
            .filter_map(|(index, value)| test(value).then_some(index))
            .collect()
    }

    pub(crate) fn has_value_named(&self, name: &Ident) -> bool {
        self.values
            .iter()
            .any(|value| value.name.as_ref() == Some(name))
    }

    pub(crate) fn is_type(&self) -> bool {
        matches!(self.kind, Kind::Type(_))
    }

    pub(crate) fn expr(&self, index: model::Value) -> &Expr {
        &self.value(index).expr
    }

    fn value(&self, index: model::Value) -> &Value {
        &self.values[usize::from(index)]
    }
}

/// The position of the factor that `ident` names.
pub(crate) fn find(factors: &[Factor], ident: &Ident) -> syn::Result<usize> {
    let name = syntax::name(ident);
    if let Some(position) = factors.iter().position(|factor| factor.name == name) {
        return Ok(position);
    }

    let names = factors.iter().map(|factor| factor.name.as_str());
    let hint = text::hint(&name, "factors", names);
    fail(ident, format!("unknown factor `{name}`; {hint}"))
}

/// The factors, in the order of their parameters. `None` if any is left without values.
pub(crate) fn resolve(
    entries: &[Entry],
    function: &Function,
    errors: &mut Errors,
) -> Option<Vec<Factor>> {
    let signature = &function.item.sig;
    let generic_parameters = signature.generics.params.iter();
    let mut parameters: Vec<Parameter> =
        generic_parameters.filter_map(Parameter::generic).collect();
    parameters.extend(function.varied_parameters().map(Parameter::argument));

    let mut unassigned = without_repeats(entries, errors);
    unassigned.retain(|entry| is_not_for_injected(entry, function, errors));
    assign(&mut unassigned, &mut parameters);

    let mut misspelled = Vec::new();
    for entry in unassigned {
        misspelled.extend(report_unassigned(entry, &parameters, errors));
    }

    let mut factors = Vec::new();
    for parameter in &parameters {
        if !parameter.is_left_to_inference(signature) {
            factors.push(parameter.to_factor(&misspelled, errors));
        }
    }
    factors.into_iter().collect()
}

fn is_not_for_injected(entry: &Entry, function: &Function, errors: &mut Errors) -> bool {
    let name = syntax::name(&entry.name);
    let is_injected = function
        .injected
        .iter()
        .any(|injected| syntax::name(&injected.name) == name);
    if is_injected {
        let message =
            format!("`{name}` is #[injected], so it is no factor; remove this entry, or the mark");
        errors.add(&entry.name, message);
    }
    !is_injected
}

struct Parameter<'a> {
    kind: Kind,
    /// Its name or pattern, for errors to point at.
    place: TokenStream,
    /// `None` for a pattern, such as `(a, b)`.
    name: Option<String>,
    entry: Option<&'a Entry>,
}

impl Parameter<'_> {
    fn argument(written: &PatType) -> Self {
        Self {
            kind: Kind::Argument(Type::clone(&written.ty)),
            place: written.pat.to_token_stream(),
            name: bound_name(&written.pat),
            entry: None,
        }
    }

    /// `None` for a lifetime.
    fn generic(written: &GenericParam) -> Option<Self> {
        let kind = match written {
            GenericParam::Type(ty) => Kind::Type(ty.ident.clone()),
            GenericParam::Const(value) => Kind::Const(value.ident.clone(), value.ty.clone()),
            GenericParam::Lifetime(_) => return None,
        };
        let name = kind.generic_name()?.clone();
        Some(Self {
            kind,
            place: name.to_token_stream(),
            name: Some(syntax::name(&name)),
            entry: None,
        })
    }

    fn is_left_to_inference(&self, signature: &Signature) -> bool {
        let name = self.kind.generic_name();
        self.entry.is_none() && name.is_some_and(|name| generics::may_be_inferred(name, signature))
    }

    /// `misspelled` has the parameters for which an error already suggests an entry.
    fn to_factor(&self, misspelled: &[&str], errors: &mut Errors) -> Option<Factor> {
        let kind = self.kind.clone();
        if let Some(entry) = self.entry {
            return Some(Factor {
                name: syntax::name(&entry.name),
                kind,
                values: values::of_entry(entry, errors)?,
                is_exhaustive: entry.is_exhaustive,
            });
        }

        if let (Some(name), true) = (&self.name, kind.value_type().is_some_and(syntax::is_bool)) {
            return Some(Factor {
                name: name.clone(),
                kind,
                values: values::bools(self.place.span()),
                is_exhaustive: false,
            });
        }

        let name = self.name.as_deref().unwrap_or("name");
        if !misspelled.contains(&name) {
            let mut message =
                format!("this parameter has no values; add `{name}: [...]` to `factors`");
            if matches!(kind, Kind::Argument(_)) {
                message += ", or mark it #[injected] if another attribute supplies it";
            }
            errors.add(&self.place, message);
        }
        None
    }
}

fn without_repeats<'a>(entries: &'a [Entry], errors: &mut Errors) -> Vec<&'a Entry> {
    let mut names = Vec::new();
    let mut distinct = Vec::new();
    for entry in entries {
        let name = syntax::name(&entry.name);
        if names.contains(&name) {
            let message = format!("`{name}` is listed twice; merge the lists");
            errors.add(&entry.name, message);
        } else {
            names.push(name);
            distinct.push(entry);
        }
    }
    distinct
}

/// A way in which an entry can belong to a parameter.
#[derive(Clone, Copy)]
enum Fit {
    /// `size` goes to `size`.
    SameName,
    /// `size` goes to `_size`.
    Underscored,
    /// Any entry goes to a pattern.
    Pattern,
}

impl Fit {
    fn holds(self, entry: &Entry, parameter: &Parameter) -> bool {
        let Some(name) = &parameter.name else {
            return matches!(self, Self::Pattern);
        };
        let entry_name = syntax::name(&entry.name);
        match self {
            Self::SameName => *name == entry_name,
            Self::Underscored => name.strip_prefix('_') == Some(&entry_name),
            Self::Pattern => false,
        }
    }
}

/// Moves entries to their parameters, the closest fits first.
fn assign<'a>(entries: &mut Vec<&'a Entry>, parameters: &mut [Parameter<'a>]) {
    for fit in [Fit::SameName, Fit::Underscored, Fit::Pattern] {
        for parameter in parameters.iter_mut() {
            if parameter.entry.is_none() {
                let index = entries.iter().position(|entry| fit.holds(entry, parameter));
                parameter.entry = index.map(|index| entries.remove(index));
            }
        }
    }
}

/// Reports an entry that no parameter took, and returns the parameter that it probably misspells.
fn report_unassigned<'a>(
    entry: &Entry,
    parameters: &'a [Parameter],
    errors: &mut Errors,
) -> Option<&'a str> {
    let name = syntax::name(&entry.name);
    let without_entry = parameters
        .iter()
        .filter(|parameter| parameter.entry.is_none());
    let meant = text::near(&name, names_of(without_entry));

    let hint = match meant {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => text::hint(&name, "parameters", names_of(parameters.iter())),
    };
    let message = format!("`{name}` is not a parameter of this function; {hint}");
    errors.add(&entry.name, message);
    meant
}

fn names_of<'a>(parameters: impl Iterator<Item = &'a Parameter<'a>>) -> Vec<&'a str> {
    parameters
        .filter_map(|parameter| parameter.name.as_deref())
        .collect()
}

fn bound_name(pattern: &Pat) -> Option<String> {
    match pattern {
        Pat::Ident(binding) => Some(syntax::name(&binding.ident)),
        Pat::Paren(inner) => bound_name(&inner.pat),
        _ => None,
    }
}
