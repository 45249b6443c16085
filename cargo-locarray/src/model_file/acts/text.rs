//! The text format of ACTS: sections such as `[Parameter]`, with one item on each line.

use super::parameters::{Declaration, Parameters, Type, Word};
use super::system::System;
use crate::model_file::contents::Contents;
use crate::model_file::source::Source;
use anyhow::Result;
use locarray_runtime::text;

const COMMENT_MARK: &str = "--";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    System,
    Parameter,
    Relation,
    Constraint,
    TestSet,
}

const SECTIONS: [(&str, Section); 5] = [
    ("[System]", Section::System),
    ("[Parameter]", Section::Parameter),
    ("[Relation]", Section::Relation),
    ("[Constraint]", Section::Constraint),
    ("[Test Set]", Section::TestSet),
];

/// Whether the first line that is no comment is in square brackets.
pub fn starts_with_section(text: &str) -> bool {
    // A PICT comment is passed over too, so that `parse` can point at it.
    let mut lines = items(text).filter(|line| !line.starts_with('#'));
    lines.next().is_some_and(is_heading)
}

pub fn parse(name: &str, text: &str) -> Result<Contents> {
    let mut source = Source::new(name, text);
    let lines = lines_by_section(text, &source)?;
    let lines_of = |wanted: Section| -> Vec<&str> {
        let in_section = lines.iter().filter(|(section, _)| *section == wanted);
        in_section.map(|&(_, line)| line).collect()
    };

    if let Some(line) = lines_of(Section::System)
        .into_iter()
        .find(|line| has_type(line))
    {
        return Err(source.error(line, "this is a parameter; put `[Parameter]` above it"));
    }
    let mut parameters = Parameters::default();
    for line in lines_of(Section::Parameter) {
        let declaration = read_parameter(line, &source)?;
        warn_of_doubtful_values(line, &declaration, &mut source);
        parameters.add(&declaration, &mut source)?;
    }

    let mut system = System::new(name, parameters)?;
    for line in lines_of(Section::Relation) {
        read_relation(line, &mut system, &source)?;
    }
    for line in lines_of(Section::Constraint) {
        system.add_constraint(line, &mut source)?;
    }
    read_test_set(&lines_of(Section::TestSet), &mut system, &source)?;
    Ok(system.into_contents(source))
}

/// The lines that hold more than space and a comment, without those.
fn items(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().map(|line| without_comment(line).trim());
    lines.filter(|line| !line.is_empty())
}

/// `--` starts a comment at the start of a line or after a space. But it is text in quotes, and
/// where it starts a value, as in `flag (enum) : --fast, --slow`.
fn without_comment(line: &str) -> &str {
    let mut is_quoted = false;
    for (offset, character) in line.char_indices() {
        is_quoted ^= character == '"';
        let Some(after) = line[offset..].strip_prefix(COMMENT_MARK) else {
            continue;
        };

        let before = &line[..offset];
        let is_apart = before.is_empty() || before.ends_with(char::is_whitespace);
        let starts_value =
            before.trim_end().ends_with([':', ',']) && after.starts_with(char::is_alphanumeric);
        if is_apart && !is_quoted && !starts_value {
            return before;
        }
    }
    line
}

fn is_heading(line: &str) -> bool {
    line.starts_with('[') && line.find(']') == Some(line.len() - 1)
}

fn lines_by_section<'a>(text: &'a str, source: &Source) -> Result<Vec<(Section, &'a str)>> {
    let mut lines = Vec::new();
    let mut current = None;
    for line in items(text) {
        if is_heading(line) {
            current = Some(read_heading(line, source)?);
        } else if let Some(section) = current {
            lines.push((section, line));
        } else {
            let message = "expected a section such as `[Parameter]`; a comment starts with `--`";
            return Err(source.error(line, message));
        }
    }
    Ok(lines)
}

fn read_heading(line: &str, source: &Source) -> Result<Section> {
    let plain = |heading: &str| heading.to_lowercase().replace(char::is_whitespace, "");
    let known = SECTIONS
        .iter()
        .find(|(heading, _)| plain(heading) == plain(line));
    known.map(|&(_, section)| section).ok_or_else(|| {
        let hint = text::hint(line, "sections", SECTIONS.map(|(heading, _)| heading));
        source.error(line, format!("there is no section `{line}`; {hint}"))
    })
}

/// The name and the type in `name (type)`.
fn split_type(head: &str) -> Option<(&str, &str)> {
    head.trim_end().strip_suffix(')')?.rsplit_once('(')
}

fn has_type(line: &str) -> bool {
    line.split_once(':')
        .is_some_and(|(head, _)| split_type(head).is_some())
}

/// Reads `name (type) : a, b`. Older files leave the type out.
fn read_parameter<'a>(line: &'a str, source: &Source) -> Result<Declaration<'a>> {
    let Some((head, list)) = line.split_once(':') else {
        let message = "expected a parameter such as `size (enum) : A4, A5`; \
            constraints go under `[Constraint]`";
        return Err(source.error(line, message));
    };
    let mut values: Vec<Word> = list.split(',').map(Word::of).collect();
    // A comma at the end of the line adds nothing.
    values.pop_if(|last| last.text.is_empty());

    let (name, value_type) = match split_type(head) {
        Some((name, type_name)) => (name, read_type(type_name.trim(), source)?),
        None if head.contains(['(', ')']) => {
            let message = "expected a name and a type in brackets, such as `size (enum)`";
            return Err(source.error(head, message));
        }
        None => (head, Type::fitting(&values)),
    };
    Ok(Declaration {
        name: Word::of(name),
        value_type,
        values,
        invalid_values: Vec::new(),
    })
}

fn read_type(name: &str, source: &Source) -> Result<Type> {
    match name.to_lowercase().as_str() {
        "enum" => Ok(Type::Enum),
        "int" | "integer" => Ok(Type::Int),
        "boolean" | "bool" => Ok(Type::Boolean),
        _ => Err(source.error(name, "expected the type `enum`, `int` or `boolean`")),
    }
}

/// Warns where the values on `line` may not be the ones that were meant.
fn warn_of_doubtful_values(line: &str, declaration: &Declaration, source: &mut Source) {
    let mut values = declaration.values.iter();
    if let Some(value) = values.find(|value| value.text.contains([';', '\t'])) {
        let message = format!(
            "`{}` is a single value, as only commas separate values",
            value.text
        );
        source.warn(value.place, message);
    }

    // `-O2 --fast` could be one value, where `-O2 -- fast` plainly has a comment.
    let rest = source.rest_of_line(line).trim();
    if let Some(after) = rest.strip_prefix(COMMENT_MARK)
        && after.starts_with(char::is_alphanumeric)
        && declaration.value_type == Type::Enum
    {
        source.warn(
            line,
            format!("`{rest}` is a comment, and no part of a value"),
        );
    }
}

/// Reads `R1 : (a, b, c, 3)`.
fn read_relation(line: &str, system: &mut System, source: &Source) -> Result<()> {
    let list = line
        .split_once('(')
        .and_then(|(_, rest)| rest.strip_suffix(')')?.rsplit_once(','));
    let Some((names, strength)) = list else {
        let message = "expected a relation such as `R1 : (a, b, c, 3)`, with its strength last";
        return Err(source.error(line, message));
    };
    let names: Vec<Word> = names.split(',').map(Word::of).collect();
    system.add_relation(&names, Word::of(strength), false, source)
}

/// Reads rows of values, under a header of names if there is one.
fn read_test_set(lines: &[&str], system: &mut System, source: &Source) -> Result<()> {
    let mut columns = system.columns_in_order();
    for (position, line) in lines.iter().enumerate() {
        let cells: Vec<Word> = line.split(',').map(Word::of).collect();
        if position == 0 && is_header(&cells, system) {
            columns = system.columns_named(&cells, source)?;
        } else {
            system.add_test_case(&columns, &cells, line, source)?;
        }
    }
    Ok(())
}

/// Whether some cell names a parameter, and is no value of its column.
fn is_header(cells: &[Word], system: &System) -> bool {
    cells
        .iter()
        .zip(&system.parameters.list)
        .any(|(cell, parameter)| {
            parameter.value_of(cell.text).is_none() && system.find_heading(cell.text).is_some()
        })
}
