//! A model named on the command line, and the search for its array.

use crate::exit::Exit;
use crate::progress::Progress;
use crate::{output, pict};
use anyhow::{Result, anyhow};
use locarray_runtime::generate::{self, Effort, Request};
use locarray_runtime::model::{Interaction, Model, Row};
use locarray_runtime::table::Table;
use locarray_runtime::{Error, constraints, limits, shape};
use std::path::{Path, PathBuf};

/// A model, and the strength to use it at.
pub struct Loaded {
    /// The model's file or shape.
    pub name: String,
    pub model: Model,
    pub strength: usize,
}

/// Reads the PICT file at `path`, or else `shape`, and refuses what no array could be made for.
pub fn load(path: Option<&Path>, shape: Option<&str>, strength: Option<usize>) -> Result<Loaded> {
    let (name, model) = match path {
        Some(path) => {
            let name = path.display().to_string();
            let (model, warnings) = pict::parse(&name, &output::read_file(path)?)?;
            warnings.into_iter().for_each(output::warning);
            (name, model)
        }
        None => {
            let shape = shape.unwrap_or_default();
            (shape.to_owned(), Model::from_levels(&shape::parse(shape)?))
        }
    };
    let strength = strength.unwrap_or(model.default_strength());
    let place = |error| explain(error, &model, &Included::default()).context(name.clone());
    limits::COMMAND.check(&model.levels(), strength).map_err(place)?;
    for value in constraints::check(&model, &[]).map_err(place)? {
        let value = model.describe(&[value], "");
        output::warning(format!("{name}: the constraints allow no row with {value}"));
    }
    Ok(Loaded { name, model, strength })
}

/// The lines of the table at `path`, matched against `model`.
pub fn read_table(path: &Path, model: &Model) -> Result<Table> {
    Table::parse(&output::read_file(path)?, model).map_err(|reason| in_file(path, &reason))
}

pub fn in_file(path: &Path, reason: &str) -> anyhow::Error {
    anyhow!("{}: {reason}", path.display())
}

/// Rows that an array must start with.
#[derive(Default)]
pub struct Included {
    pub rows: Vec<Interaction>,
    /// The file that they came from, and the line of each.
    pub lines: Option<(PathBuf, Vec<usize>)>,
}

impl Included {
    pub fn read(path: &Path, model: &Model) -> Result<Self> {
        let table = read_table(path, model)?;
        for column in table.other_columns.iter().filter(|column| !column.is_empty()) {
            output::warning(in_file(
                path,
                &format!("the column `{column}` names no factor, and is ignored"),
            ));
        }
        let (lines, rows) = table.lines.into_iter().map(|line| (line.number, line.values)).unzip();
        Ok(Self { rows, lines: Some((path.to_owned(), lines)) })
    }
}

/// Searches for an array, with progress shown.
pub fn search(request: Request, included: &Included, effort: Effort) -> Result<Vec<Row>> {
    let request = Request { included: &included.rows, ..request };
    let progress = Progress::timed("searching", effort.time);
    let bound =
        request.lower_bound().map(|rows| format!(" (lower bound {rows})")).unwrap_or_default();
    let report = |rows| progress.say(format!("{} so far{bound}", output::count(rows, "row")));
    generate::generate(&request, &Effort { progress: Some(&report), ..effort })
        .map_err(|error| explain(error, request.model, included))
}

/// `error`, with the constraints and the line that it is about.
pub fn explain(error: Error, model: &Model, included: &Included) -> anyhow::Error {
    match (&error, &included.lines) {
        (Error::Contradiction(constraints), _) => {
            anyhow!("{error}:{}", model.list_constraints(constraints))
        }
        (Error::IncludedRow { row, constraints }, Some((path, lines))) => in_file(
            path,
            &format!(
                "line {}: {error}. It breaks:{}",
                lines[*row],
                model.list_constraints(constraints)
            ),
        ),
        (Error::Stopped, _) => Exit::Inconclusive.because(error),
        _ => error.into(),
    }
}
