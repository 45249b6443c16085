//! Model files of Microsoft's PICT: parameters, then sub-models, then constraints.
//!
//! `docs/models.md` lists where our reading differs from PICT's.

mod constraints;
mod parameters;
mod source;
mod terms;
#[cfg(test)]
mod tests;

use anyhow::{Result, bail};
use locarray_runtime::constraints::Formula;
use locarray_runtime::model::{Constraint, Model};
use parameters::Parameters;
use source::Source;

/// The model in `text`, from the file `name`, and any warnings about it.
pub fn parse(name: &str, text: &str) -> Result<(Model, Vec<String>)> {
    let mut source = Source::new(name, text);
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .peekable();
    let mut parameters = Parameters::default();
    while let Some(line) = lines.next_if(|line| !starts_submodel(line) && !starts_constraints(line))
    {
        parameters.read(line, &mut source)?;
    }
    if parameters.list.is_empty() {
        bail!("{name}: the model has no parameters; it must start with lines like `Size: A4, A5`");
    }
    parameters.check_separators(&mut source)?;
    while let Some(line) = lines.next_if(|line| !starts_constraints(line)) {
        parameters.read_submodel(line, &mut source)?;
    }
    let rest = lines.next().map_or("", |line| &text[source.offset(line)..]);
    let mut constraints = constraints::parse(rest, &parameters, &mut source)?;

    let negatives = (0..parameters.list.len()).filter_map(|index| parameters.negative(index));
    let negatives: Vec<Formula> = negatives.collect();
    if negatives.len() > 1 {
        let text = "a row has at most one negative (~) value".into();
        constraints.push(Constraint { text, formula: Formula::AtMostOne(negatives) });
    }
    let factors = parameters.list.into_iter().map(parameters::Parameter::into_factor).collect();
    Ok((Model { factors, constraints }, source.warnings))
}

fn starts_submodel(line: &str) -> bool {
    line.starts_with('{') && line.contains('}')
}

/// PICT's own rule, and also a leading `NOT`, which PICT takes for the name of a parameter.
fn starts_constraints(line: &str) -> bool {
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
    let line = terms::fold(line);
    PATTERNS.iter().any(|pattern| terms::is_like(&line, pattern))
}
