//! A command with `{name}` in its arguments.

use crate::shell::Line;
use anyhow::{Result, bail};
use locarray_runtime::model::{Model, Value};
use locarray_runtime::text;
use std::collections::HashMap;

enum Piece {
    Text(String),
    Factor(usize),
}

pub struct Template {
    words: Vec<Vec<Piece>>,
    /// For each factor, its variable and what each value is passed as.
    factors: Vec<(String, Vec<String>)>,
}

impl Template {
    pub fn new(words: &[String], model: &Model) -> Result<Self> {
        let (mut factors, mut owners) = (Vec::new(), HashMap::new());
        for factor in &model.factors {
            let name = factor.name.to_uppercase().replace(|c: char| !c.is_alphanumeric(), "_");
            let variable = format!("LOCARRAY_FACTOR_{name}");
            if let Some(other) = owners.insert(variable.clone(), &factor.name) {
                bail!(
                    "`{other}` and `{}` would both be passed in {variable}; rename one",
                    factor.name
                );
            }
            // PICT's mark of a negative value is no part of the value.
            let values = factor
                .values
                .iter()
                .map(|label| label.strip_prefix('~').unwrap_or(label).to_owned());
            factors.push((variable, values.collect()));
        }
        Ok(Self {
            words: words.iter().map(|word| pieces(word, model)).collect::<Result<_>>()?,
            factors,
        })
    }

    pub fn fill(&self, row: &[Value]) -> Line {
        let value = |factor: usize| self.factors[factor].1[usize::from(row[factor])].as_str();
        let word = |pieces: &Vec<Piece>| {
            let texts = pieces.iter().map(|piece| match piece {
                Piece::Text(text) => text.as_str(),
                Piece::Factor(factor) => value(*factor),
            });
            texts.collect()
        };
        let variables =
            (0..row.len()).map(|factor| (self.factors[factor].0.clone(), value(factor).to_owned()));
        Line { variables: variables.collect(), words: self.words.iter().map(word).collect() }
    }
}

/// `{name}` is a factor and `{{name}}` is the text `{name}`. Braces around anything that is not
/// like a name are text, and so is a shell's `${NAME}`.
fn pieces(word: &str, model: &Model) -> Result<Vec<Piece>> {
    let names = || model.factors.iter().map(|factor| factor.name.as_str());
    let find = |name: &str| {
        names().position(|n| n == name).or(names().position(|n| n.eq_ignore_ascii_case(name)))
    };
    let is_like_a_name = |text: &str| {
        text.starts_with(char::is_alphabetic)
            && text.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
    };
    let (mut pieces, mut rest) = (Vec::new(), word);
    while let Some((head, after)) = rest.split_once('}') {
        let Some((before, name)) = head.rsplit_once('{') else {
            pieces.push(Piece::Text(format!("{head}}}")));
            rest = after;
            continue;
        };
        rest = after;
        let is_variable = before.ends_with('$') && !names().any(|own| own == name);
        let is_name = is_like_a_name(name) || find(name).is_some();
        if let (Some(before), Some(after), true) =
            (before.strip_suffix('{'), after.strip_prefix('}'), is_name)
        {
            pieces.push(Piece::Text(format!("{before}{{{name}}}")));
            rest = after;
        } else if is_variable || !is_name {
            pieces.push(Piece::Text(format!("{head}}}")));
        } else if let Some(factor) = find(name) {
            pieces.extend([Piece::Text(before.into()), Piece::Factor(factor)]);
        } else {
            let hint = text::hint(name, "factors", names());
            bail!(
                "`{{{name}}}` names no factor; {hint} (write `{{{{{name}}}}}` for the text itself)"
            );
        }
    }
    pieces.push(Piece::Text(rest.into()));
    Ok(pieces)
}

#[cfg(test)]
mod tests {
    use super::*;
    use locarray_runtime::model::Factor;

    fn fill(word: &str) -> Result<String> {
        let factors = vec![
            Factor::new("Disk size", vec!["~{os}".into()]),
            Factor::new("os", vec!["a b".into()]),
        ];
        let model = Model { factors, constraints: Vec::new() };
        Ok(Template::new(&[word.into()], &model)?.fill(&[0, 0]).words.remove(0))
    }

    #[test]
    fn only_names_are_replaced_and_only_once() {
        assert_eq!(fill("-s={Disk size},{OS}").unwrap(), "-s={os},a b");
        assert_eq!(
            fill(r#"{"a":{"b":"{os}"}} {} {1} ${OS} {{os}} {"#).unwrap(),
            r#"{"a":{"b":"a b"}} {} {1} ${OS} {os} {"#
        );
    }

    #[test]
    fn an_unknown_name_is_an_error() {
        assert!(fill("{so}").unwrap_err().to_string().contains("did you mean `os`?"));
    }
}
