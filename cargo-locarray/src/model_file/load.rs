//! Reads a model from its file or its shape.

use super::contents::{Contents, OnLine};
use super::errors::explain;
use super::groups::{NamedGroup, warn_if_weaker};
use super::tables::IncludedRows;
use super::{acts, pict};
use crate::files;
use crate::terminal::output;
use anyhow::{Result, bail};
use locarray_runtime::array::{Request, check_constraints};
use locarray_runtime::model::{ArrayKind, Choice, Group, Model, limits, shape};
use std::collections::HashSet;
use std::path::Path;

#[derive(Clone, Copy)]
pub enum ModelSource<'a> {
    /// With the character between a PICT parameter's values, if one was given.
    File(&'a Path, Option<char>),
    Shape(&'a str),
}

impl<'a> ModelSource<'a> {
    /// Whichever of the two was given.
    pub fn either(
        file: Option<&'a Path>,
        shape: Option<&'a str>,
        separator: Option<char>,
    ) -> Result<Self> {
        match (file, shape) {
            (Some(file), None) => Ok(Self::File(file, separator)),
            (None, Some(shape)) => Ok(Self::Shape(shape)),
            _ => bail!("give either a model file or --shape"),
        }
    }
}

/// What the command line says of the array.
#[derive(Default)]
pub struct ArrayOptions {
    pub kind: ArrayKind,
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
    pub fn included_rows(&self, path: Option<&Path>) -> Result<IncludedRows> {
        let mut included = IncludedRows::read(path, &self.model)?;
        included.append(&self.included);
        Ok(included)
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
        ModelSource::File(path, _) => path.display().to_string(),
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
    let strength = options
        .strength
        .or(contents.strength)
        .unwrap_or(model.default_strength());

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
    for OnLine { line, item: row } in contents.included {
        included.push(row, Path::new(&name), line);
    }

    let loaded = LoadedModel {
        name,
        model,
        kind: options.kind,
        strength,
        groups,
        included,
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
        ModelSource::File(path, separator) => {
            let text = files::read_text(path)?;
            match (acts::is_acts(&text), separator) {
                (true, None) => acts::parse(name, &text),
                (true, Some(_)) => bail!("{name} is an ACTS model; --separator is only for PICT's"),
                (false, None) => pict::parse(name, &text),
                (false, Some(separator)) => pict::parse_separated_by(separator, name, &text),
            }
        }
    }
}

/// Refuses a model that is too large or has no valid row, and warns of impossible values.
fn check(loaded: &LoadedModel) -> Result<()> {
    let LoadedModel { name, model, .. } = loaded;
    let impossible_values = limits::COMMAND
        .check_coverage(&model.levels(), loaded.request(0).coverage())
        .and_then(|()| check_constraints(model, &[]))
        .map_err(|error| explain(error, model, &IncludedRows::default()).context(name.clone()))?;

    for values in impossible_values.chunk_by(|first, second| first.factor == second.factor) {
        let values = describe_values_of_one_factor(model, values);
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
