//! The lines that define parameters and sub-models.

use super::source::Source;
use super::terms::{fold, number};
use anyhow::Result;
use locarray_runtime::constraints::Formula;
use locarray_runtime::model::Factor;
use locarray_runtime::{limits, text};
use std::collections::{BTreeSet, HashMap, HashSet};

#[derive(Clone)]
pub struct Value<'a> {
    /// The name that is printed and compared.
    pub name: &'a str,
    aliases: Vec<&'a str>,
    is_negative: bool,
}

pub struct Parameter<'a> {
    pub name: &'a str,
    pub values: Vec<Value<'a>>,
}

impl Parameter<'_> {
    pub fn into_factor(self) -> Factor {
        let label =
            |value: &Value| format!("{}{}", if value.is_negative { "~" } else { "" }, value.name);
        let mut factor = Factor::new(self.name, self.values.iter().map(label).collect());
        for (value, index) in self.values.iter().zip(0..) {
            factor.aliases.extend(value.aliases.iter().map(|&alias| (alias.to_owned(), index)));
        }
        factor
    }
}

#[derive(Default)]
pub struct Parameters<'a> {
    pub list: Vec<Parameter<'a>>,
    by_name: HashMap<String, usize>,
    total_values: usize,
}

impl<'a> Parameters<'a> {
    /// The position of the parameter `name`, in any case.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(&fold(name)).copied()
    }

    pub fn unknown(&self, name: &str) -> String {
        let hint = text::hint(name, "parameters", self.list.iter().map(|parameter| parameter.name));
        format!("there is no parameter `{name}`; {hint}")
    }

    /// "The parameter has a negative value", if it can.
    pub fn negative(&self, index: usize) -> Option<Formula> {
        let values = &self.list[index].values;
        let formula = || Formula::matching(index, values.len(), |value| values[value].is_negative);
        values.iter().any(|value| value.is_negative).then(formula)
    }

    /// Reads `Name: a, b | alias, ~negative, weighted (3), <Other>`, or `Name, a, b`.
    pub fn read(&mut self, line: &'a str, source: &mut Source) -> Result<()> {
        let Some((name, rest)) = line.split_once(':').or_else(|| line.split_once(',')) else {
            let remedy = "write `Name: value, value`, with commas; a constraint starts \
                 with `IF` or `[Name]`";
            return Err(source.error(line, format!("this parameter has no values; {remedy}")));
        };
        let mut name = name.trim();
        if let Some((bare, _)) =
            name.split_once('@').filter(|(_, order)| number(order.trim()).is_some())
        {
            source.warn(
                line,
                "a parameter's own order is ignored: the whole model is built at --strength",
            );
            name = bare.trim();
        }
        if name.starts_with('$') {
            source.warn(
                line,
                format!("`{name}` is a result parameter to PICT, and an ordinary factor here"),
            );
        }
        if let Some(earlier) = self.find(name) {
            let line = source.line(self.list[earlier].name);
            return Err(source
                .error(name, format!("`{name}` is defined on line {line} already; rename one")));
        }

        let (mut values, mut seen) = (Vec::new(), HashSet::new());
        for item in rest.split(',').map(str::trim) {
            let reused = item.strip_prefix('<').and_then(|item| item.strip_suffix('>'));
            let given = match reused.map(|other| self.find(other)) {
                Some(Some(other)) => self.list[other].values.clone(),
                Some(None) => {
                    source.warn(
                        item,
                        format!("`{item}` names no earlier parameter, so it is a value"),
                    );
                    vec![value(item)]
                }
                None => vec![value(item)],
            };
            if item.is_empty() && !seen.contains(&("", false)) {
                source.warn(
                    line,
                    format!(
                        "`{name}` has an empty value; remove the spare comma if that is not meant"
                    ),
                );
            }
            let (count, before) = (given.len(), values.len());
            values.extend(
                given.into_iter().filter(|value| seen.insert((value.name, value.is_negative))),
            );
            if values.len() < before + count && !item.is_empty() {
                source
                    .warn(item, format!("`{item}` repeats a value of `{name}`, which counts once"));
            }
            limits::check_values(values.len()).map_err(|error| source.error(item, error))?;
        }
        if values.iter().all(|value| value.is_negative) {
            return Err(source.error(line, "every value is negative (~); add one that is not"));
        }
        self.total_values += values.len();
        limits::check_factors(self.list.len() + 1)
            .and(limits::check_total_values(self.total_values))
            .map_err(|error| source.error(line, error))?;
        self.by_name.insert(fold(name), self.list.len());
        self.list.push(Parameter { name, values });
        Ok(())
    }

    /// `Size: A4; A5` is one value to PICT, which is seldom what was meant.
    pub fn check_separators(&self, source: &mut Source) -> Result<()> {
        const MESSAGE: &str = "this is a single value, as only commas separate values; \
            replace the semicolons or tabs with commas";
        let only = |parameter: &Parameter<'a>| {
            (parameter.values.len() == 1).then(|| parameter.values[0].name)
        };
        let joined: Vec<&str> =
            self.list.iter().filter_map(only).filter(|name| name.contains([';', '\t'])).collect();
        match joined.first() {
            Some(first) if self.list.iter().all(|p| only(p).is_some()) => {
                Err(source.error(first, MESSAGE))
            }
            _ => {
                joined.into_iter().for_each(|value| source.warn(value, MESSAGE));
                Ok(())
            }
        }
    }

    /// Checks `{ A, B } @ 2`, which changes nothing.
    pub fn read_submodel(&self, line: &str, source: &mut Source) -> Result<()> {
        let parts = line.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let Some((names, order)) = parts.filter(|(names, _)| !names.trim().is_empty()) else {
            return Err(source.error(
                line,
                "expected a sub-model such as `{ A, B } @ 2`, or a \
                 constraint; parameters go before both",
            ));
        };
        let names: Vec<&str> = names.split(',').map(str::trim).collect();
        if let Some(name) = names.iter().find(|name| self.find(name).is_none()) {
            source.warn(line, self.unknown(name));
        } else if !order.trim().is_empty() {
            let place = order.trim();
            let size = names.iter().map(|name| fold(name)).collect::<BTreeSet<_>>().len();
            let order = place.strip_prefix('@').and_then(|digits| number(digits.trim()));
            if !order.is_some_and(|order| (1.0..=size as f64).contains(&order.trunc())) {
                return Err(
                    source.error(place, format!("expected `@ N` here, with N from 1 to {size}"))
                );
            }
        }
        source.warn(line, "this sub-model is ignored: the whole model is built at --strength");
        Ok(())
    }
}

fn value(item: &str) -> Value<'_> {
    let weighted = item.strip_suffix(')').and_then(|item| item.rsplit_once('('));
    let weighted =
        weighted.filter(|(_, weight)| number(weight.trim()).is_some_and(|weight| weight >= 1.0));
    let mut names = weighted.map_or(item, |(names, _)| names).split('|').map(str::trim);
    let first = names.next().unwrap_or_default();
    let negative = first.strip_prefix('~').map(str::trim);
    let aliases = names.filter(|alias| !alias.is_empty()).collect();
    Value { name: negative.unwrap_or(first), aliases, is_negative: negative.is_some() }
}
