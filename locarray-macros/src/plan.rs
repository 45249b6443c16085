//! Builds the model, and asks the runtime for its array.

use crate::errors::Errors;
use crate::factors::{self, Factor};
use crate::function::Function;
use crate::include::{self, Included};
use crate::options::Options;
use crate::{constraints, dispatch, syntax};
use locarray_runtime::generate::Request;
use locarray_runtime::manifest::{Plan, TargetSort};
use locarray_runtime::model::{self, Choice, Constraint, Model};
use locarray_runtime::{Error, cache, limits, paths};
use std::path::{Path, PathBuf};
use syn::Expr;

pub(crate) struct Planned {
    pub(crate) plan: Plan,
    pub(crate) factors: Vec<Factor>,
    pub(crate) dispatch: dispatch::Dispatch,
    /// The values that no valid row has.
    pub(crate) impossible: Vec<Choice>,
    pub(crate) tracked_file: Option<PathBuf>,
}

/// `None` if there is any error, from here or from before.
pub(crate) fn make(options: &Options, function: &Function, errors: &mut Errors) -> Option<Planned> {
    let factors = factors::resolve(&options.factors, &function.parameters, errors);
    let count = function.parameters.len();
    let strength = options.strength.as_ref().and_then(|strength| {
        let message = format!("`strength` must be from 1 to {count}, the number of factors");
        number(strength, 1, count as u64, &message, errors)
    });
    let seed = options.seed.as_ref().and_then(|seed| {
        number(seed, 0, u64::MAX, "`seed` must be an integer literal that fits a u64", errors)
    });
    let factors = factors?;

    let labelled = factors.iter().map(|factor| {
        model::Factor::new(&factor.name, factor.values.iter().map(|v| v.label.clone()).collect())
    });
    let mut model = Model { factors: labelled.collect(), constraints: Vec::new() };
    let strength = strength.map_or(model.default_strength(), |strength| strength as usize);
    let whole = options.factors_key.as_ref().unwrap_or(&function.item.sig.ident);
    if let (Err(error), 1..) = (limits::ATTRIBUTE.check(&model.levels(), strength), count) {
        errors.add(whole, error);
        return None;
    }
    for expr in &options.constraints {
        let formula = errors.keep(constraints::lower(expr, &factors));
        let text = syntax::source_text(expr);
        model.constraints.extend(formula.map(|formula| Constraint { text, formula }));
    }
    let included = options.include.as_ref().map(|i| include::read(i, &factors, &model, errors));
    let included = included.unwrap_or_default();
    if !errors.is_empty() {
        return None;
    }

    let seed = seed.unwrap_or_default();
    let request = Request { model: &model, strength, seed, included: &included.rows };
    let rows = cache::array(&request, cache_folder().as_deref())
        .map_err(|error| report(&error, options, &model, &included, whole, errors))
        .ok()?;
    // A locating array has every value that can occur.
    let impossible =
        model.values().filter(|c| rows.iter().all(|row| row[c.factor] != c.value)).collect();

    let fingerprint = model.fingerprint(&rows);
    let dispatch = dispatch::Dispatch::new(function, &factors, &model, &rows, &fingerprint);
    let (include_file, tracked_file) = included.file.unzip();
    let plan = Plan {
        package: std::env::var("CARGO_PKG_NAME").unwrap_or_default(),
        target: target_sort(),
        included: included.rows,
        ignored: function.row_attribute("ignore").is_some(),
        rebuilds: dispatch.rebuilds,
        model,
        strength,
        seed,
        rows,
        fingerprint,
        include_file,
    };
    Some(Planned { plan, factors, dispatch, impossible, tracked_file })
}

fn number(expr: &Expr, least: u64, most: u64, message: &str, errors: &mut Errors) -> Option<u64> {
    let value = syntax::integer(expr).and_then(|(value, _)| u64::try_from(value).ok());
    let value = value.filter(|value| (least..=most).contains(value));
    if value.is_none() {
        errors.add(expr, message);
    }
    value
}

fn report(
    error: &Error,
    options: &Options,
    model: &Model,
    included: &Included,
    whole: &syn::Ident,
    errors: &mut Errors,
) {
    match error {
        Error::Contradiction(constraints) => {
            let last = &options.constraints[constraints.last().copied().unwrap_or_default()];
            errors.add(last, format!("{error}:{}", model.list_constraints(constraints)));
        }
        Error::IncludedRow { row, constraints } => {
            let (tokens, place) = &included.places[*row];
            errors.add(
                tokens,
                format!("{place}{error}. It breaks:{}", model.list_constraints(constraints)),
            );
        }
        _ => errors.add(whole, error),
    }
}

fn cache_folder() -> Option<PathBuf> {
    paths::from_variable(cache::FOLDER_VARIABLE)
        .or_else(|| Some(paths::beside_build(Path::new(option_env!("OUT_DIR")?))?.join("cache")))
}

fn target_sort() -> TargetSort {
    if std::env::var_os("CARGO_BIN_NAME").is_some() {
        TargetSort::Program
    } else if std::env::var_os("CARGO_TARGET_TMPDIR").is_some() {
        TargetSort::Test
    } else {
        TargetSort::Library
    }
}
