//! Collects the parts of an ACTS model, which ACTS calls a *system*.

use super::constraint;
use super::parameters::{Parameters, Word};
use crate::model_file::contents::{Contents, OnLine};
use crate::model_file::source::Source;
use anyhow::{Result, bail};
use locarray_runtime::model::{Choice, Constraint, Group, Interaction};
use locarray_runtime::text::count;

/// In a test case, this leaves a value to the search.
const ANY_VALUE: &str = "*";

/// The parameter of each column of a test set. `None` for a column to pass over.
pub type Columns = Vec<Option<usize>>;

pub struct System {
    pub parameters: Parameters,
    contents: Contents,
    /// See [`super::arithmetic::MAX_EVALUATIONS`].
    evaluations: usize,
}

impl System {
    /// A system of the file `name`, with nothing but `parameters` yet.
    pub fn new(name: &str, parameters: Parameters) -> Result<Self> {
        if parameters.list.is_empty() {
            bail!("{name}: the model has no parameters; add some");
        }
        Ok(Self {
            parameters,
            contents: Contents::default(),
            evaluations: 0,
        })
    }

    /// Reads `text`, a place in `source`.
    pub fn add_constraint(&mut self, text: &str, source: &mut Source) -> Result<()> {
        let formula = constraint::parse(text, &self.parameters, &mut self.evaluations, source)?;
        let words: Vec<&str> = text.split_whitespace().collect();
        let text = format!("line {}: {}", source.line_number(text), words.join(" "));
        self.contents
            .model
            .constraints
            .push(Constraint { text, formula });
        Ok(())
    }

    /// A relation of all parameters that is marked as the default gives the model its strength.
    pub fn add_relation(
        &mut self,
        names: &[Word],
        strength: Word,
        is_default: bool,
        source: &Source,
    ) -> Result<()> {
        let Ok(number) = strength.text.parse() else {
            let message = "expected the relation's strength, a whole number";
            return Err(source.error(strength.place, message));
        };
        let mut factors = Vec::new();
        for &name in names {
            factors.push(self.position_of(name, source)?);
        }
        let group =
            Group::new(number, factors).map_err(|error| source.error(strength.place, error))?;

        if is_default && group.factors.len() == self.parameters.list.len() {
            self.contents.strength = Some(group.strength);
        } else {
            let line = source.line_number(strength.place);
            self.contents.groups.push(OnLine { line, item: group });
        }
        Ok(())
    }

    fn position_of(&self, name: Word, source: &Source) -> Result<usize> {
        let unknown = || source.error(name.place, self.parameters.unknown_name_message(name.text));
        self.parameters.find(name.text).ok_or_else(unknown)
    }

    /// The columns of a test set without a header.
    pub fn columns_in_order(&self) -> Columns {
        (0..self.parameters.list.len()).map(Some).collect()
    }

    /// The columns that `header` names. ACTS writes the names in upper case.
    pub fn columns_named(&self, header: &[Word], source: &Source) -> Result<Columns> {
        let mut columns = Columns::new();
        for &name in header {
            let position = match self.find_heading(name.text) {
                Some(position) => position,
                None => self.position_of(name, source)?,
            };
            if columns.contains(&Some(position)) {
                let message = format!("`{}` heads two columns; remove one", name.text);
                return Err(source.error(name.place, message));
            }
            columns.push(Some(position));
        }
        Ok(columns)
    }

    /// The parameter of this name, or else the first whose name differs only in case.
    pub fn find_heading(&self, heading: &str) -> Option<usize> {
        let mut list = self.parameters.list.iter();
        let in_any_case = || list.position(|known| known.factor.name.eq_ignore_ascii_case(heading));
        self.parameters.find(heading).or_else(in_any_case)
    }

    /// Adds the test case at `place` as an included row.
    pub fn add_test_case(
        &mut self,
        columns: &Columns,
        cells: &[Word],
        place: &str,
        source: &Source,
    ) -> Result<()> {
        if cells.len() != columns.len() {
            let message = format!(
                "this test case has {} for {}; write `{ANY_VALUE}` where any value will do",
                count(cells.len(), "value"),
                count(columns.len(), "column")
            );
            return Err(source.error(place, message));
        }

        let mut row = Interaction::new();
        for (&column, cell) in columns.iter().zip(cells) {
            let Some(factor) = column else {
                continue;
            };
            let parameter = &self.parameters.list[factor];
            match parameter.value_of(cell.text) {
                Some(value) => row.push(Choice { factor, value }),
                None if cell.text == ANY_VALUE || cell.text.is_empty() => {}
                None => {
                    let fault = source.heading(cell.place, parameter.lacks(cell.text));
                    self.contents.unknown_values.add(fault, || {
                        let message = parameter.unknown_value_message(cell.text);
                        source.error(cell.place, message).to_string()
                    });
                }
            }
        }
        row.sort_unstable();

        let line = source.line_number(place);
        self.contents.included.push(OnLine { line, item: row });
        Ok(())
    }

    pub fn into_contents(self, source: Source) -> Contents {
        let mut contents = self.contents;
        contents
            .model
            .constraints
            .extend(self.parameters.at_most_one_invalid());
        for parameter in self.parameters.list {
            contents.model.factors.push(parameter.factor);
        }
        contents.warnings = source.into_warnings();
        contents
    }
}
