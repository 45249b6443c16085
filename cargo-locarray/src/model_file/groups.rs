//! Groups as `--group` gives them: `3:a,b,c,d`.

use crate::terminal::output;
use anyhow::{Context, Result, anyhow};
use locarray_runtime::model::{Group, Model};
use locarray_runtime::text;
use std::fmt;
use std::str::FromStr;

/// A group whose factors are still names.
#[derive(Clone, Debug)]
pub struct NamedGroup {
    strength: usize,
    names: Vec<String>,
}

impl FromStr for NamedGroup {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTATION: &str = "expected a strength and names of factors, as in 3:a,b,c,d";

        let (strength, names) = text.split_once(':').ok_or(EXPECTATION)?;
        let strength = strength.trim().parse().map_err(|_| EXPECTATION)?;
        let names: Vec<String> = names.split(',').map(|name| name.trim().into()).collect();
        if names.iter().any(String::is_empty) {
            return Err(EXPECTATION);
        }
        Ok(Self { strength, names })
    }
}

impl fmt::Display for NamedGroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--group {}:{}", self.strength, self.names.join(","))
    }
}

impl NamedGroup {
    /// The group of those factors of `model`.
    pub fn in_model(&self, model: &Model) -> Result<Group> {
        self.resolve(|name| position_of(name, model))
    }

    /// The group of the factors that `find` gives for the names.
    pub fn resolve(&self, find: impl Fn(&str) -> Result<usize>) -> Result<Group> {
        let factors: Result<Vec<usize>> = self.names.iter().map(|name| find(name)).collect();
        factors
            .and_then(|factors| Ok(Group::new(self.strength, factors)?))
            .with_context(|| self.to_string())
    }
}

/// In PICT, a low order saves rows. Here it cannot, so the user is told.
pub fn warn_if_weaker(group: &Group, strength: usize, place: impl fmt::Display) {
    if group.strength < strength {
        output::warning(format!(
            "{place}: this group has no effect, as all factors meet strength {strength}; \
             a group can only raise that"
        ));
    }
}

fn position_of(name: &str, model: &Model) -> Result<usize> {
    let names = model.factors.iter().map(|factor| factor.name.as_str());
    names
        .clone()
        .position(|known| known == name)
        .ok_or_else(|| {
            let hint = text::hint(name, "factors", names);
            anyhow!("there is no factor `{name}`; {hint}")
        })
}
