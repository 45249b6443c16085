//! Matches the entries of `factors` to the function's parameters.

use crate::declared::{Declared, Made};
use crate::errors::Errors;
use crate::factors::Kind;
use crate::function::Function;
use crate::name::Name;
use crate::options::Entry;
use crate::source::Source;
use crate::{generics, syntax, tokens};
use locarray_runtime::text;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{GenericParam, Pat, PatType, Signature, Type};

/// How the dispatcher makes each argument that is not injected, and the variables among those.
pub(crate) struct Arguments {
    pub(crate) made: Vec<Made>,
    /// The name of each parameter that holds a factor's value, and that factor's position.
    pub(crate) variables: Vec<(String, usize)>,
}

/// Declares the factors of the parameters, in their order. `None` if any is left without values.
pub(crate) fn declare(
    entries: &[Entry],
    function: &Function,
    declared: &mut Declared,
    errors: &mut Errors,
) -> Option<Arguments> {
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

    let mut made = Vec::new();
    let mut variables = Vec::new();
    let mut is_complete = true;
    for parameter in &parameters {
        if parameter.is_left_to_inference(signature) {
            continue;
        }
        let Some(value) = parameter.declare(&misspelled, declared, errors) else {
            is_complete = false;
            continue;
        };
        if let (Made::Listed(factor) | Made::By(_, Some(factor)), Some(name)) =
            (&value, &parameter.name)
        {
            variables.extend(parameter.is_steady.then(|| (name.clone(), *factor)));
        }
        if matches!(parameter.kind, Kind::Argument(_)) {
            made.push(value);
        }
    }
    is_complete.then_some(Arguments { made, variables })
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
    /// Whether it is known to keep its value.
    is_steady: bool,
    entry: Option<&'a Entry>,
}

impl Parameter<'_> {
    fn argument(written: &PatType) -> Self {
        Self {
            kind: Kind::Argument(Type::clone(&written.ty)),
            place: written.pat.to_token_stream(),
            name: bound_name(&written.pat),
            is_steady: !tokens::mentions(written, "mut"),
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
            is_steady: false,
            entry: None,
        })
    }

    fn is_left_to_inference(&self, signature: &Signature) -> bool {
        let name = self.kind.generic_name();
        self.entry.is_none() && name.is_some_and(|name| generics::may_be_inferred(name, signature))
    }

    /// `misspelled` has the parameters for which an error already suggests an entry.
    fn declare(
        &self,
        misspelled: &[&str],
        declared: &mut Declared,
        errors: &mut Errors,
    ) -> Option<Made> {
        let kind = self.kind.clone();
        if let Some(entry) = self.entry {
            if kind.generic_name().is_some() && !matches!(entry.source, Source::Listed { .. }) {
                errors.add(&entry.source, "a const parameter needs its values listed");
                return None;
            }
            return declared.add(&Name::of(&entry.name), &entry.source, kind, &[], errors);
        }

        if let (Some(name), true) = (&self.name, kind.value_type().is_some_and(syntax::is_bool)) {
            return declared.add(
                &Name::new(name, &self.place),
                &Source::Bool,
                kind,
                &[],
                errors,
            );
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
