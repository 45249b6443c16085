//! The lines that define parameters.

use super::comparison::{Operand, fold_case, parse_number};
use super::values::Value;
use super::{Syntax, slips};
use crate::model_file::source::Source;
use anyhow::Result;
use locarray_runtime::model::{Constraint, Factor, Formula, limits};
use locarray_runtime::text;
use std::collections::{HashMap, HashSet};

pub struct Parameter<'a> {
    pub name: &'a str,
    values: Vec<Value<'a>>,
    /// The values as constraints compare them.
    pub operands: Vec<Operand>,
}

impl<'a> Parameter<'a> {
    fn new(name: &'a str, values: Vec<Value<'a>>) -> Self {
        let names: Vec<&str> = values.iter().map(|value| value.name).collect();
        Self {
            name,
            operands: Operand::from_values(&names),
            values,
        }
    }

    pub fn is_numeric(&self) -> bool {
        // A parameter has at least one value, and all are of one type.
        self.operands[0].is_number()
    }

    fn to_factor(&self) -> Factor {
        let mut factor = Factor::new(self.name, self.values.iter().map(Value::label).collect());
        for (value, position) in self.values.iter().zip(0..) {
            if value.is_negative {
                factor.negatives.push(position);
            }
            for &alias in &value.aliases {
                factor.aliases.push((alias.to_owned(), position));
            }
        }
        factor
    }
}

pub struct Parameters<'a> {
    syntax: Syntax,
    /// Whether the last line had the form `Name: a, b`.
    last_had_colon: bool,
    pub list: Vec<Parameter<'a>>,
    position_by_folded_name: HashMap<String, usize>,
    total_values: usize,
}

impl<'a> Parameters<'a> {
    pub fn new(syntax: Syntax) -> Self {
        Self {
            syntax,
            last_had_colon: false,
            list: Vec::new(),
            position_by_folded_name: HashMap::new(),
            total_values: 0,
        }
    }

    /// The position of the parameter `name`, whatever its case.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.position_by_folded_name.get(&fold_case(name)).copied()
    }

    /// What to say of a `name` that [`Parameters::find`] does not know.
    pub fn unknown_name_message(&self, name: &str) -> String {
        let names = self.list.iter().map(|parameter| parameter.name);
        let hint = text::hint(name, "parameters", names);
        format!("there is no parameter `{name}`; {hint}")
    }

    pub fn to_factors(&self) -> Vec<Factor> {
        self.list.iter().map(Parameter::to_factor).collect()
    }

    /// The formula that a row has a negative value of this parameter. `None` if there is no such
    /// value.
    pub fn is_negative(&self, position: usize) -> Option<Formula> {
        let values = &self.list[position].values;
        let is_negative = |value: usize| values[value].is_negative;
        if !(0..values.len()).any(is_negative) {
            return None;
        }
        Some(Formula::matching(position, values.len(), is_negative))
    }

    /// [`Parameters::is_negative`] for each parameter that has negative values.
    pub fn each_is_negative(&self) -> Vec<Formula> {
        (0..self.list.len())
            .filter_map(|position| self.is_negative(position))
            .collect()
    }

    /// PICT's rule that keeps one invalid input from masking another, if the model needs it.
    pub fn at_most_one_negative(&self) -> Option<Constraint> {
        let negatives = self.each_is_negative();
        if negatives.len() < 2 {
            return None;
        }
        Some(Constraint {
            text: "a row has at most one negative (~) value".into(),
            formula: Formula::AtMostOne(negatives),
        })
    }

    /// Reads `Name: a, b | alias, ~negative, weighted (3), <Other>`, or `Name, a, b`.
    pub fn read(&mut self, line: &'a str, source: &mut Source) -> Result<()> {
        let Some((head, items)) = line
            .split_once(':')
            .or_else(|| line.split_once(self.syntax.separator))
        else {
            let message = "this parameter has no values; write `Name: value, value`, with commas; \
                a constraint starts with `IF` or `[Name]`";
            return Err(source.error(line, message));
        };

        let name = read_name(head, source);
        if std::mem::replace(&mut self.last_had_colon, line.contains(':')) && !line.contains(':') {
            slips::warn_of_wrapped_line(line, name, source);
        }
        if let Some(earlier) = self.find(name) {
            let earlier_line = source.line_number(self.list[earlier].name);
            let message = format!("`{name}` is defined on line {earlier_line} already; rename one");
            return Err(source.error(name, message));
        }

        let values = self.read_values(name, items, source)?;
        if values.iter().all(|value| value.is_negative) {
            return Err(source.error(line, "every value is negative (~); add one that is not"));
        }

        // Checked for each line, since `<Other>` lets a short file define a huge model.
        self.total_values += values.len();
        limits::check_factors(self.list.len() + 1).map_err(|error| source.error(line, error))?;
        limits::check_total_values(self.total_values).map_err(|error| source.error(line, error))?;

        let position = self.list.len();
        self.position_by_folded_name
            .insert(fold_case(name), position);
        self.list.push(Parameter::new(name, values));
        Ok(())
    }

    /// The distinct values of the parameter `name`, from the list `items`.
    fn read_values(
        &self,
        name: &str,
        items: &'a str,
        source: &mut Source,
    ) -> Result<Vec<Value<'a>>> {
        let mut values = Vec::new();
        let mut seen = HashSet::new();
        for (position, item) in items
            .split(self.syntax.separator)
            .map(str::trim)
            .enumerate()
        {
            let mut has_repeat = false;
            for value in self.expand(item, source) {
                if seen.insert((value.name, value.is_negative)) {
                    values.push(value);
                } else {
                    has_repeat = true;
                }
            }

            // Several spare commas get one warning between them. An empty value before others, as
            // in `Link: , -static`, is no slip.
            let leads_others = position == 0 && items.contains(self.syntax.separator);
            if item.is_empty() && !has_repeat && !leads_others {
                let message = format!(
                    "`{name}` has an empty value; remove the spare comma, or put it first if it is meant"
                );
                source.warn(item, message);
            }
            if !item.is_empty() && has_repeat {
                let message = format!("`{item}` repeats a value of `{name}`, which counts once");
                source.warn(item, message);
            }
            limits::check_values(values.len()).map_err(|error| source.error(item, error))?;
        }
        Ok(values)
    }

    /// The values that `item` stands for: those of an earlier parameter for `<Other>`, or else one.
    fn expand(&self, item: &'a str, source: &mut Source) -> Vec<Value<'a>> {
        if self.syntax.is_literal {
            return vec![Value::literal(item)];
        }
        if let Some(unclosed) = item.strip_suffix('>')
            && let Some(other_name) = unclosed.strip_prefix('<')
        {
            if let Some(other) = self.find(other_name) {
                return self.list[other].values.clone();
            }
            let message = format!("`{item}` names no earlier parameter, so it is a value");
            source.warn(item, message);
        }
        let value = Value::parse(item);
        slips::check_value(item, &value, source);
        vec![value]
    }

    pub fn alias_warning(&self, source: &Source) -> Option<String> {
        let mut values = self.list.iter().flat_map(|parameter| &parameter.values);
        let Value { name, item, .. } = values.find(|value| !value.aliases.is_empty())?;
        let message = format!(
            "`{item}` is one value with several names, and only `{name}` is used; `generate --format \
             pict` takes such names in turn, and --literal makes `|` plain text"
        );
        Some(source.heading(item, message))
    }

    pub fn weight_warning(&self, source: &Source) -> Option<String> {
        let mut values = self.list.iter().flat_map(|parameter| &parameter.values);
        let Value { name, item, .. } = values.find(|value| value.has_weight)?;
        let message = format!(
            "`{item}` is `{name}` with a weight, and weights have no effect; --literal makes the \
             brackets plain text"
        );
        Some(source.heading(item, message))
    }

    /// `Size: A4; A5` is one value to PICT, which is seldom what was meant. That is an error if no
    /// parameter has two values, and otherwise a warning.
    pub fn check_separators(&self, source: &mut Source) -> Result<()> {
        let (mistaken, message) = match self.syntax.separator {
            ',' => (
                [';', '\t'],
                "this is a single value, as only commas separate values; \
                 replace the semicolons or tabs with commas, or give --separator",
            ),
            _ => (
                [',', ';'],
                "this is a single value, as only the --separator separates values",
            ),
        };

        let is_constant = |parameter: &Parameter| parameter.values.len() == 1;
        let nothing_varies = self.list.iter().all(is_constant);
        for parameter in &self.list {
            if let [only] = &parameter.values[..]
                && only.name.contains(mistaken)
            {
                if nothing_varies {
                    return Err(source.error(only.name, message));
                }
                source.warn(only.name, message);
            }
        }
        Ok(())
    }
}

/// The name in `head`, the text before a parameter's values. Warns of `Name @ 3` and `$Name`.
fn read_name<'a>(head: &'a str, source: &mut Source) -> &'a str {
    let mut name = head.trim();
    if let Some((bare_name, order)) = name.split_once('@')
        && parse_number(order.trim()).is_some()
    {
        let message =
            "a parameter's own order is ignored; use a sub-model such as `{ A, B, C } @ 3`";
        source.warn(head, message);
        name = bare_name.trim();
    }
    if name.starts_with('$') {
        let message =
            format!("`{name}` is a result parameter to PICT, and an ordinary factor here");
        source.warn(head, message);
    }
    name
}
