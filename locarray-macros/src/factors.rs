//! A factor with its values, and how a condition or a row names them.

use crate::errors::fail;
use crate::name::Name;
use crate::syntax::{self, peel};
use crate::values::{self, Value};
use crate::{label, tokens};
use locarray_runtime::model::{self, Term};
use locarray_runtime::text;
use proc_macro2::TokenStream;
use syn::{Expr, Ident, Type};

pub(crate) struct Factor {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    /// Without the absent value that the model adds if there are guards.
    pub(crate) values: Vec<Value>,
    /// See [`model::Factor::guards`].
    pub(crate) guards: Vec<Term>,
    pub(crate) has_files: bool,
    /// If the list is `exhaustive`, a pattern for each value's variant.
    pub(crate) exhaustive_patterns: Option<Vec<TokenStream>>,
}

/// How a factor's value gets to the code.
#[derive(Clone)]
pub(crate) enum Kind {
    Type(Ident),
    Const(Ident, Type),
    Argument(Type),
    /// Its values are listed where they are used: in a `vary!`, or on a field.
    InPlace,
    /// The user lists no values here. They are files, or variants, or those of another item.
    Derived,
}

impl Kind {
    /// The declared type of the values, if they have one.
    pub(crate) fn value_type(&self) -> Option<&Type> {
        match self {
            Self::Const(_, ty) | Self::Argument(ty) => Some(ty),
            Self::Type(_) | Self::InPlace | Self::Derived => None,
        }
    }

    /// The name of the type or const parameter.
    pub(crate) fn generic_name(&self) -> Option<&Ident> {
        match self {
            Self::Type(name) | Self::Const(name, _) => Some(name),
            Self::Argument(_) | Self::InPlace | Self::Derived => None,
        }
    }
}

impl Factor {
    pub(crate) fn new(name: &Name, kind: Kind, values: Vec<Value>, guards: &[Term]) -> Self {
        Self {
            name: name.text.clone(),
            kind,
            values,
            guards: guards.to_vec(),
            has_files: false,
            exhaustive_patterns: None,
        }
    }

    /// Whether this is the factor `name`, or one that is nested in it.
    pub(crate) fn is_within(&self, name: &Name) -> bool {
        let rest = self.name.strip_prefix(&name.text);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    }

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

    /// A label is the closest match, then an expression, then a number whatever its type, and last a
    /// variant that the derive labels without its enum.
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
        if found.is_empty() && matches!(self.kind, Kind::Derived) {
            let bare = without_qualifiers(&spelling);
            found = self.indices_where(|value| value.label_spelling == bare);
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

/// `Some ( Fast )` for the spelling of `Some(Mode::Fast)`.
fn without_qualifiers(spelling: &str) -> String {
    let mut pieces: Vec<&str> = Vec::new();
    for piece in spelling.split(' ') {
        pieces.push(piece);
        if pieces.ends_with(&[":", ":"]) {
            pieces.truncate(pieces.len().saturating_sub(3));
        }
    }
    pieces.join(" ")
}

/// The position of the factor called `name`.
pub(crate) fn find(factors: &[Factor], name: &Name) -> syn::Result<usize> {
    if let Some(position) = factors.iter().position(|factor| factor.name == name.text) {
        return Ok(position);
    }

    let names = factors.iter().map(|factor| factor.name.as_str());
    let hint = text::hint(&name.text, "factors", names.filter(|name| !name.is_empty()));
    fail(name, format!("unknown factor `{name}`; {hint}"))
}
