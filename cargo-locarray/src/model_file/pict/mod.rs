//! Model files of Microsoft's PICT: parameters, then sub-models, then constraints.
//!
//! A *parameter* is PICT's word for a factor. `docs/models.md` lists where our reading differs from
//! PICT's.

mod comparison;
mod constraints;
mod parameters;
mod scanner;
mod slips;
mod submodels;
#[cfg(test)]
mod tests;
mod values;

use super::contents::Contents;
use super::source::Source;
use anyhow::{Result, bail};
use comparison::fold_case;
use locarray_runtime::model::Model;
use locarray_runtime::text::is_like;
use parameters::Parameters;

/// How a parameter's values are written.
#[derive(Clone, Copy, PartialEq)]
pub struct Syntax {
    /// What stands between them. Sets and sub-models keep their commas.
    pub separator: char,
    /// Whether `~`, `|`, `<...>` and `(N)` are plain text.
    pub is_literal: bool,
}

impl Default for Syntax {
    fn default() -> Self {
        Self {
            separator: ',',
            is_literal: false,
        }
    }
}

#[cfg(test)]
pub fn parse(name: &str, text: &str) -> Result<Contents> {
    parse_as(Syntax::default(), name, text)
}

/// The model in `text`, from the file `name`.
pub fn parse_as(syntax: Syntax, name: &str, text: &str) -> Result<Contents> {
    let mut source = Source::new(name, text);
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .peekable();

    let mut parameters = Parameters::new(syntax);
    while let Some(line) = lines.next_if(|line| !is_submodel(line) && !starts_constraints(line)) {
        parameters.read(line, &mut source)?;
    }
    if parameters.list.is_empty() {
        bail!("{name}: the model has no parameters; it must start with lines like `Size: A4, A5`");
    }
    parameters.check_separators(&mut source)?;

    let mut groups = Vec::new();
    while let Some(line) = lines.next_if(|line| !starts_constraints(line)) {
        groups.extend(submodels::read(line, &parameters, &mut source)?);
    }

    // A constraint may run over several lines, so the rest of the file is read as one text.
    let mut constraints = match lines.next() {
        Some(first_line) => {
            let rest = &text[source.offset(first_line)..];
            constraints::parse(rest, &parameters, &mut source)?
        }
        None => Vec::new(),
    };
    constraints.extend(parameters.at_most_one_negative());

    let model = Model {
        factors: parameters.to_factors(),
        constraints,
    };
    Ok(Contents {
        model,
        groups,
        alias_warning: parameters.alias_warning(&source),
        weight_warning: parameters.weight_warning(&source),
        warnings: source.into_warnings(),
        ..Contents::default()
    })
}

fn is_submodel(line: &str) -> bool {
    line.starts_with('{') && line.contains('}')
}

/// PICT's own rule, and also a leading `NOT`, which PICT takes for the name of a parameter.
fn starts_constraints(line: &str) -> bool {
    // Patterns as for `LIKE`: `*` stands for any characters, and a bracket for itself.
    const PATTERNS: [&str; 9] = [
        "IF",
        "IF*[*]*",
        "[*]*",
        "(*[*]*",
        "IF*ISNEGATIVE*",
        "IF*ISPOSITIVE*",
        "NOT [*]*",
        "NOT[*]*",
        "NOT*(*[*]*;",
    ];
    let line = fold_case(line);
    PATTERNS.iter().any(|pattern| is_like(&line, pattern))
}
