//! Reads a model from its file or its shape.

use super::contents::{Contents, OnLine};
use super::errors::explain;
use super::groups::{NamedGroup, warn_if_weaker};
use super::pict::Syntax;
use super::tables::{IncludedRows, SKIP_HINT};
use super::{acts, pict};
use crate::files;
use crate::terminal::abridged::abridged;
use crate::terminal::output;
use crate::terminal::progress::Progress;
use anyhow::{Result, bail};
use locarray_runtime::array::{Request, check_constraints};
use locarray_runtime::model::{ArrayKind, Choice, Group, Model, limits, shape};
use std::collections::HashSet;
use std::path::Path;

#[derive(Clone, Copy)]
pub enum ModelSource<'a> {
    /// With how to read it, if it is PICT's.
    File(&'a Path, Syntax),
    Shape(&'a str),
}

impl<'a> ModelSource<'a> {
    /// Whichever of the two was given.
    pub fn either(file: Option<&'a Path>, shape: Option<&'a str>, syntax: Syntax) -> Result<Self> {
        match (file, shape) {
            (Some(file), None) => Ok(Self::File(file, syntax)),
            (None, Some(shape)) => Ok(Self::Shape(shape)),
            _ => bail!("give either a model file or --shape"),
        }
    }
}

/// Stands for the number of the model's factors, at which an array has every valid row.
pub const MAX_STRENGTH: usize = usize::MAX;

/// What the command line says of the array.
#[derive(Default)]
pub struct ArrayOptions {
    pub kind: Option<ArrayKind>,
    pub strength: Option<usize>,
    pub groups: Vec<NamedGroup>,
}

/// A model, and what its file and the command line say of its array.
pub struct LoadedModel {
    /// The model's file or shape.
    pub name: String,
    pub model: Model,
    pub kind: ArrayKind,
    pub strength: usize,
    pub groups: Vec<Group>,
    /// The rows that the model's own file includes.
    included: IncludedRows,
    alias_warning: Option<String>,
    weight_warning: Option<String>,
}

impl LoadedModel {
    /// A request with no included rows yet.
    pub fn request(&self, seed: u64) -> Request<'_> {
        Request {
            kind: self.kind,
            groups: &self.groups,
            seed,
            ..Request::new(&self.model, self.strength)
        }
    }

    /// The rows of the table at `path`, if one is given, and then those of the model's file.
    pub fn included_rows(&self, path: Option<&Path>, skips_invalid: bool) -> Result<IncludedRows> {
        let mut included = IncludedRows::read(path, &self.model)?;
        included.append(&self.included);
        if skips_invalid {
            included.skip_invalid(&self.model)?;
        }
        if let Some(reason) = &included.unknown_values.first_error {
            bail!("{reason}\n{SKIP_HINT}");
        }
        Ok(included)
    }

    /// Warns of what the model's file has, and its array will not show.
    pub fn warn_of_unused(&self, uses_aliases: bool) {
        let aliases = self.alias_warning.iter().filter(|_| !uses_aliases);
        aliases
            .chain(&self.weight_warning)
            .for_each(output::warning);
    }
}

/// [`load_for`] a locating array.
pub fn load(source: ModelSource, strength: Option<usize>) -> Result<LoadedModel> {
    let options = ArrayOptions {
        strength,
        ..ArrayOptions::default()
    };
    load_for(source, &options)
}

/// Reads a model, and refuses one that no such array could be made for.
pub fn load_for(source: ModelSource, options: &ArrayOptions) -> Result<LoadedModel> {
    let name = match source {
        ModelSource::File(path, _) => files::name_of(path),
        ModelSource::Shape(text) => text.to_owned(),
    };
    let contents = read(source, &name)?;
    // A term that is written twice on a line would be warned of twice, in the same words.
    let mut given = HashSet::new();
    for warning in &contents.warnings {
        if given.insert(warning) {
            output::warning(warning);
        }
    }
    let model = contents.model;
    let strength = match options.strength.or(contents.strength) {
        Some(MAX_STRENGTH) => model.factors.len(),
        Some(strength) => strength,
        None => model.default_strength(),
    };

    let mut groups = Vec::new();
    for OnLine { line, item: group } in contents.groups {
        warn_if_weaker(&group, strength, format_args!("{name}: line {line}"));
        groups.push(group);
    }
    for named in &options.groups {
        let group = named.in_model(&model)?;
        warn_if_weaker(&group, strength, named);
        groups.push(group);
    }
    let mut included = IncludedRows::default();
    included.unknown_values = contents.unknown_values;
    for OnLine { line, item: row } in contents.included {
        included.push(row, Path::new(&name), line);
    }

    let loaded = LoadedModel {
        name,
        model,
        kind: options.kind.unwrap_or_default(),
        strength,
        groups,
        included,
        alias_warning: contents.alias_warning,
        weight_warning: contents.weight_warning,
    };
    check(&loaded)?;
    Ok(loaded)
}

fn read(source: ModelSource, name: &str) -> Result<Contents> {
    match source {
        ModelSource::Shape(text) => Ok(Contents {
            model: Model::from_levels(&shape::parse(text)?),
            ..Contents::default()
        }),
        ModelSource::File(path, syntax) => {
            let text = files::read_text(path)?;
            if !acts::is_acts(&text) {
                return pict::parse_as(syntax, name, &text);
            }
            if syntax != Syntax::default() {
                bail!("{name} is an ACTS model; --separator and --literal are only for PICT's");
            }
            acts::parse(name, &text)
        }
    }
}

/// Refuses a model that is too large or has no valid row, and warns of impossible values.
fn check(loaded: &LoadedModel) -> Result<()> {
    let LoadedModel { name, model, .. } = loaded;
    let progress = Progress::timed("checking the constraints", None);
    let impossible_values = limits::COMMAND
        .check_coverage(&model.levels(), loaded.request(0).coverage())
        .and_then(|()| check_constraints(model, &[]))
        .map_err(|error| explain(error, model, &IncludedRows::default()).context(name.clone()))?;
    drop(progress);

    for values in impossible_values.chunk_by(|first, second| first.factor == second.factor) {
        let values = abridged(&describe_values_of_one_factor(model, values));
        output::warning(format!(
            "{name}: the constraints allow no row with {values}"
        ));
    }
    Ok(())
}

/// `size = 1`, or `size in [1, 2]`
fn describe_values_of_one_factor(model: &Model, values: &[Choice]) -> String {
    if values.len() == 1 {
        return model.describe(values, "");
    }
    let (factor, _) = model.labels(values[0]);
    let labels: Vec<&str> = values.iter().map(|&value| model.labels(value).1).collect();
    format!("{factor} in [{}]", labels.join(", "))
}
