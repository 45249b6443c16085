//! Builds the model, and asks the runtime for its array.

use crate::compiler::Invocation;
use crate::constraints::{self, Condition, Sense};
use crate::declared::{Declared, Made};
use crate::errors::Errors;
use crate::factors::Kind;
use crate::function::Function;
use crate::include::{self, Included};
use crate::instances::Instances;
use crate::known::{self, KnownRow};
use crate::options::Options;
use crate::{compilation, coverage, syntax};
use locarray_runtime::Error;
use locarray_runtime::array::{Request, Solver, cache};
use locarray_runtime::descriptor::{Explore, Plan};
use locarray_runtime::model::{ArrayKind, Choice, Coverage, Model, Row, limits};
use locarray_runtime::text::grouped;
use quote::ToTokens;
use std::path::PathBuf;
use syn::{Expr, Ident};

/// All that the expansion needs to know beyond the function.
pub(crate) struct Planned {
    pub(crate) plan: Plan,
    pub(crate) declared: Declared,
    /// One for each parameter that is not injected.
    pub(crate) arguments: Vec<Made>,
    pub(crate) instances: Instances,
    pub(crate) known: Vec<KnownRow>,
    /// The values that the test lists, and that no valid row has.
    pub(crate) impossible: Vec<Choice>,
    /// A file whose changes must rebuild the test.
    pub(crate) tracked_file: Option<PathBuf>,
}

/// `None` if there is any error, from here or from before.
pub(crate) fn make(
    options: &Options,
    function: &Function,
    declared: Declared,
    arguments: Option<Vec<Made>>,
    errors: &mut Errors,
) -> Option<Planned> {
    let signature = &function.item.sig;
    let seed = read_seed(options, errors).unwrap_or(0);
    let arguments = arguments?;
    let factors = &declared.factors;
    if factors.is_empty() {
        let message = "this test has nothing to vary; add parameters or a `vary!`, or use #[test]. \
             If an attribute above #[locating_test] took its parameters, move it below";
        errors.add(&signature.ident, message);
        return None;
    }

    let mut model = declared.model(|value| value.label.clone());
    let strength =
        read_strength(options, factors.len(), errors).unwrap_or_else(|| model.default_strength());
    let explored_rows = read_explore(options, function, factors.len(), errors);
    let model_place = options.factors_key.as_ref().unwrap_or(&signature.ident);
    let kind = read_kind(options, errors).unwrap_or(ArrayKind::Locating);
    let groups = coverage::read_groups(&options.groups, factors, strength, errors);
    let coverage = Coverage {
        kind,
        strength,
        groups: &groups,
    };
    if let Err(error) = limits::ATTRIBUTE.check_coverage(&model.levels(), coverage) {
        errors.add(model_place, error);
        return None;
    }

    // An error about several constraints goes on the last, so the test's own come after the others.
    let mut conditions = guard_conditions(&model, model_place);
    conditions.extend(declared.constraints.iter().cloned());
    conditions.extend(constraints::read_list(
        &options.constraints,
        factors,
        Sense::Allows,
        errors,
    ));
    let known = constraints::read_list(&options.known, factors, Sense::RulesOut, errors);
    model.constraints = conditions.iter().map(Condition::as_constraint).collect();
    let included = include::read(&options.include, factors, &model, &known, errors);
    let kept = include::read_kept(&options.keep, factors, errors);
    if !errors.is_empty() {
        return None;
    }

    let without_known = model.clone();
    model.constraints.extend(known.iter().map(known::avoiding));
    let constraint_count = conditions.len();
    conditions.extend(known);

    let request = Request {
        kind,
        groups: &groups,
        seed,
        included: &included.rows,
        ..Request::new(&model, strength)
    };
    let placed = |error, rows| place_error(&error, &conditions, &model, rows, model_place);
    let found = cache::array(&request, compilation::cache_folder().as_deref());
    let mut rows = errors.keep(found.map_err(|error| placed(error, &included)))?;
    let kept_rows = include::kept_rows(&kept, &rows, &model, &without_known);
    let kept_rows = errors.keep(kept_rows.map_err(|error| placed(error, &kept)))?;
    let kept = kept_rows.len();
    rows.extend(kept_rows);

    let known = known::rows(&conditions[constraint_count..], &without_known, errors);
    if !errors.is_empty() {
        return None;
    }

    let fingerprint = model.fingerprint(&rows);
    let mut impossible = impossible_values(&without_known, &rows);
    impossible.retain(|&choice| {
        !matches!(factors[choice.factor].kind, Kind::Derived) && !model.is_absent(choice)
    });
    let mut instances =
        Instances::choose(&signature.generics, factors, &model, &rows, &fingerprint);
    for known in &known {
        instances.add_row(&known.row);
    }

    let plan = Plan {
        package: compilation::package_name(),
        target: compilation::target_kind(),
        model,
        kind,
        strength,
        groups,
        seed,
        rows,
        fingerprint,
        included: included.rows,
        include_file: included.file_name,
        kept,
        ignored: function.row_attributes.is_ignored() || is_ignored_by_harness(function),
        rebuilds: !instances.is_complete,
        batches: instances.is_complete && function.row_attributes.allow_batches(),
        serial: function.row_attributes.is_serial(),
        build: Invocation::current().map(|invocation| invocation.facts.clone()),
        explore: explored_rows.map(|rows| Explore {
            rows,
            instances: (!instances.is_complete).then(|| instances.as_interactions()),
        }),
    };
    Some(Planned {
        plan,
        declared,
        arguments,
        instances,
        known,
        impossible,
        tracked_file: included.file_path,
    })
}

fn read_strength(options: &Options, factor_count: usize, errors: &mut Errors) -> Option<usize> {
    let written = options.strength.as_ref()?;
    let strength = number(written).filter(|strength| (1..=factor_count).contains(strength));
    if strength.is_none() {
        let message = format!("`strength` must be from 1 to {factor_count}, the number of factors");
        errors.add(written, message);
    }
    strength
}

fn read_explore(
    options: &Options,
    function: &Function,
    factor_count: usize,
    errors: &mut Errors,
) -> Option<usize> {
    let written = options.explore.as_ref()?;
    if function.row_attributes.test_is_outermost() {
        let message = "`explore` needs the standard test harness: this test's own attribute would \
             wrap all the further rows as one; remove `explore`, or raise `strength`";
        errors.add(written, message);
    }

    let limit = limits::max_explored_rows(factor_count);
    let rows = number(written).filter(|&rows| rows <= limit);
    if rows.is_none() {
        let message = format!(
            "`explore` must be a number of rows up to {}, as in `explore = 1000`; for all rows, use \
             `cargo locarray test --full`",
            grouped(limit as u128)
        );
        errors.add(written, message);
    }
    rows
}

fn read_kind(options: &Options, errors: &mut Errors) -> Option<ArrayKind> {
    errors.keep(coverage::read_kind(options.array.as_ref()?))
}

fn read_seed(options: &Options, errors: &mut Errors) -> Option<u64> {
    let written = options.seed.as_ref()?;
    let seed = number(written);
    if seed.is_none() {
        errors.add(written, "`seed` must be an integer literal that fits a u64");
    }
    seed
}

/// The value of an integer literal that fits a `T`.
fn number<T: TryFrom<i128>>(expr: &Expr) -> Option<T> {
    T::try_from(syntax::integer(expr)?.value).ok()
}

fn guard_conditions(model: &Model, place: &Ident) -> Vec<Condition> {
    let mut conditions = Vec::new();
    for constraint in model.guard_constraints() {
        conditions.push(Condition {
            tokens: place.to_token_stream(),
            text: constraint.text,
            formula: constraint.formula,
        });
    }
    conditions
}

/// The values that the constraints of `model` rule out. `rows` have all others, but for those that
/// are known to fail.
fn impossible_values(model: &Model, rows: &[Row]) -> Vec<Choice> {
    let mut absent: Vec<Choice> = model
        .values()
        .filter(|choice| rows.iter().all(|row| row[choice.factor] != choice.value))
        .collect();

    if !absent.is_empty() {
        let mut solver = Solver::new(&model.levels(), model.formulas());
        absent.retain(|&choice| !solver.possible(&[choice]));
    }
    absent
}

/// Puts an error from the search on the tokens that the user has to change.
fn place_error(
    error: &Error,
    conditions: &[Condition],
    model: &Model,
    included: &Included,
    model_place: &Ident,
) -> syn::Error {
    match error {
        Error::Contradiction(constraints) => {
            let last = *constraints.last().expect("a contradiction has constraints");
            let message = format!("{error}:{}", model.list_constraints(constraints));
            syn::Error::new_spanned(&conditions[last].tokens, message)
        }
        Error::IncludedRow { row, constraints } => {
            let place = &included.places[*row];
            let broken = model.list_constraints(constraints);
            let message = format!("{}{error}. It breaks:{broken}", place.prefix);
            syn::Error::new_spanned(&place.tokens, message)
        }
        _ => syn::Error::new_spanned(model_place, error),
    }
}

/// On WebAssembly the harness ignores a test that expects a panic, since that would end the process.
fn is_ignored_by_harness(function: &Function) -> bool {
    function.row_attributes.should_panic().is_some()
        && Invocation::current().is_some_and(|invocation| invocation.facts.is_webassembly())
}
