//! Gathers the factors of one test, function or type, wherever in it they are declared.

use crate::constraints::Condition;
use crate::errors::{Errors, fail};
use crate::factors::{Factor, Kind};
use crate::files::Files;
use crate::name::Name;
use crate::shared::{Description, Lookup};
use crate::source::Source;
use crate::values::{self, Value};
use crate::{label, tokens, variants};
use locarray_runtime::model::{self, ABSENT_LABEL, Model, Term};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{LitStr, Type};

pub(crate) struct Declared {
    /// In the order of the row's indices. A guard comes before the factors that it guards.
    pub(crate) factors: Vec<Factor>,
    /// Those that came with shared factors.
    pub(crate) constraints: Vec<Condition>,
    pub(crate) files: Vec<Files>,
    pub(crate) lookup: Lookup,
    /// The path of the runtime's harness.
    pub(crate) harness: TokenStream,
}

/// How a row's value is made.
pub(crate) enum Made {
    /// By choosing among the values of the factor at this position.
    Listed(usize),
    /// By this expression. If it gives one of a factor's variants, that factor's position is known.
    By(TokenStream, Option<usize>),
}

/// What the generated code calls a row's indices. The user's own code cannot see it.
pub(crate) fn row() -> Ident {
    Ident::new("row", Span::mixed_site())
}

/// The index of the row's value of `factor`.
pub(crate) fn index(factor: usize) -> TokenStream {
    let (row, factor) = (row(), Literal::usize_unsuffixed(factor));
    quote!(#row[#factor])
}

impl Declared {
    pub(crate) fn new(lookup: Lookup, harness: TokenStream) -> Self {
        Self {
            factors: Vec::new(),
            constraints: Vec::new(),
            files: Vec::new(),
            lookup,
            harness,
        }
    }

    /// Adds the factors that `source` stands for. `kind` is for one with listed values. `None` after
    /// an error, or while a `from` has yet to be looked up.
    pub(crate) fn add(
        &mut self,
        name: &Name,
        source: &Source,
        kind: Kind,
        guards: &[Term],
        errors: &mut Errors,
    ) -> Option<Made> {
        let (values, is_exhaustive) = match source {
            Source::Bool => (values::bools(name.span()), false),
            Source::Listed {
                expr,
                is_exhaustive,
            } => (values::of_list(name, expr, errors)?, *is_exhaustive),
            Source::Files(pattern) => return errors.keep(self.add_files(name, pattern, guards)),
            Source::From(ty) => return errors.keep(self.add_shared(name, ty, guards))?,
        };
        let patterns = values.iter().map(|value| variants::pattern(&value.expr));
        Some(Made::Listed(self.push(Factor {
            exhaustive_patterns: is_exhaustive.then(|| patterns.collect()),
            ..Factor::new(name, kind, values, guards)
        })))
    }

    /// Returns the position of `factor`.
    pub(crate) fn push(&mut self, factor: Factor) -> usize {
        self.factors.push(factor);
        self.factors.len() - 1
    }

    fn add_files(&mut self, name: &Name, pattern: &LitStr, guards: &[Term]) -> syn::Result<Made> {
        let files = Files::find(pattern)?;
        let values = files.list.labels.iter().map(|label| Value::of_file(label));
        let position = self.push(Factor {
            has_files: true,
            ..Factor::new(name, Kind::Derived, values.collect(), guards)
        });
        let path = files.path_at(&index(position), &self.harness);
        self.files.push(files);
        Ok(Made::By(tokens::placed(path, pattern.span()), None))
    }

    fn add_shared(&mut self, name: &Name, ty: &Type, guards: &[Term]) -> syn::Result<Option<Made>> {
        let Some(description) = self.lookup.description_of(ty)? else {
            return Ok(None);
        };
        let start = self.factors.len();
        let is_function = description.is_function;
        self.nest(name, ty, description, guards)?;

        let (row, harness) = (row(), &self.harness);
        let offset = Literal::usize_unsuffixed(start);
        let placed = |code| tokens::placed(code, name.span());
        Ok(Some(if is_function {
            let arguments = placed(quote!((#harness::part_of_row(&#row, #offset))));
            Made::By(quote!(#ty #arguments), None)
        } else {
            let start_of_call = placed(quote!(<));
            let rest = placed(quote!(as #harness::FromRow>::from_row(&#row[#offset..])));
            let factor = self.is_named_at(start, name).then_some(start);
            Made::By(quote!(#start_of_call #ty #rest), factor)
        }))
    }

    /// Whether the factor at `position` is the whole of what `name` stands for, as an enum's is.
    pub(crate) fn is_named_at(&self, position: usize, name: &Name) -> bool {
        let factor = self.factors.get(position);
        factor.is_some_and(|factor| factor.name == name.text)
    }

    /// Adds the factors and constraints of another item, under `name` and only where `guards` hold.
    fn nest(
        &mut self,
        name: &Name,
        place: &Type,
        description: Description,
        guards: &[Term],
    ) -> syn::Result<()> {
        let start = self.factors.len();
        for factor in description.model.factors {
            let mut own_guards = guards.to_vec();
            for guard in &factor.guards {
                own_guards = self.narrowed(&own_guards, start + guard.factor, guard.values.clone());
            }
            let mut values = Vec::new();
            for text in &factor.values[..factor.own_level()] {
                values.push(if factor.has_files {
                    Value::of_file(text)
                } else {
                    Value::described(text).or_else(|error| fail(place, error))?
                });
            }
            self.push(Factor {
                has_files: factor.has_files,
                ..Factor::new(&name.with(&factor.name), Kind::Derived, values, &own_guards)
            });
        }

        for mut constraint in description.model.constraints {
            constraint
                .formula
                .change_tests(&|factor, _| *factor += start);
            let mut condition = Condition {
                tokens: place.to_token_stream(),
                text: format!("{}, in {}", constraint.text, label::text(place)),
                formula: constraint.formula,
            };
            condition.confine_to(guards);
            self.constraints.push(condition);
        }
        self.files.extend(description.files);
        Ok(())
    }

    /// `guards`, and that `factor` has one of `values`. Those must be in ascending order.
    pub(crate) fn narrowed(
        &self,
        guards: &[Term],
        factor: usize,
        mut values: Vec<model::Value>,
    ) -> Vec<Term> {
        if let Some(earlier) = guards.iter().find(|guard| guard.factor == factor) {
            values.retain(|value| earlier.values.contains(value));
        }
        // A branch that no row takes has no rows to be confined to.
        let guarding = &self.factors[factor];
        if values.is_empty()
            || (values.len() == guarding.values.len() && guarding.guards.is_empty())
        {
            return guards.to_vec();
        }

        // A factor that has a value applies, so its own guards hold.
        let mut narrowed = guards.to_vec();
        narrowed.retain(|guard| guard.factor != factor && !guarding.guards.contains(guard));
        narrowed.push(Term { factor, values });
        narrowed
    }

    /// The factors with their labels, and no constraint.
    pub(crate) fn model(&self, label: fn(&Value) -> String) -> Model {
        let mut model = Model::default();
        for factor in &self.factors {
            let mut labels: Vec<String> = factor.values.iter().map(label).collect();
            if !factor.guards.is_empty() {
                labels.push(ABSENT_LABEL.into());
            }
            model.factors.push(model::Factor {
                guards: factor.guards.clone(),
                has_files: factor.has_files,
                ..model::Factor::new(&factor.name, labels)
            });
        }
        model
    }
}
