//! The environment variables of a command's runs, and which of them the command may read.

use anyhow::{Result, bail};
use locarray_runtime::model::Factor;
use memchr::memmem;
use std::collections::{BTreeSet, HashMap};
use std::fs::File;
use std::io::Read;
use std::path::Path;

pub const RUN_NAME: &str = "LOCARRAY_RUN_NAME";
pub const RUN_FOLDER: &str = "LOCARRAY_RUN_DIR";
const FACTOR_PREFIX: &str = "LOCARRAY_FACTOR_";

/// So much of a file is searched: all of any script and of most programs, and little of a large
/// input.
const MAX_SEARCHED_BYTES: u64 = 64 << 20;

/// The variable that each factor's value is passed in.
pub fn of_factors(factors: &[Factor]) -> Result<Vec<String>> {
    let mut variables = Vec::new();
    let mut owners = HashMap::new();
    for Factor { name, .. } in factors {
        let suffix = name
            .to_uppercase()
            .replace(|c: char| !c.is_alphanumeric(), "_");
        let variable = format!("{FACTOR_PREFIX}{suffix}");
        if let Some(other) = owners.insert(variable.clone(), name) {
            bail!("`{other}` and `{name}` would both be passed in {variable}; rename one");
        }
        variables.push(variable);
    }
    Ok(variables)
}

/// The variables that `word` names, or the file of that name does.
pub fn mentioned_by(word: &Path, factor_variables: &[String]) -> BTreeSet<String> {
    let mut text = word.as_os_str().as_encoded_bytes().to_vec();
    if word.is_file()
        && let Ok(file) = File::open(word)
    {
        // What we cannot read, the command cannot either.
        let _ = file.take(MAX_SEARCHED_BYTES).read_to_end(&mut text);
    }
    mentioned_in(&text, factor_variables)
}

fn mentioned_in(text: &[u8], factor_variables: &[String]) -> BTreeSet<String> {
    let mut mentioned = BTreeSet::new();
    for variable in [RUN_NAME, RUN_FOLDER] {
        if memmem::find(text, variable.as_bytes()).is_some() {
            mentioned.insert(variable.to_owned());
        }
    }
    for start in memmem::find_iter(text, FACTOR_PREFIX) {
        // Nothing marks the end of a name in a compiled program.
        let is_here = |variable: &&String| text[start..].starts_with(variable.as_bytes());
        let named: Vec<&String> = factor_variables.iter().filter(is_here).collect();
        if named.is_empty() {
            // The name is put together when the command runs, and so may be any.
            mentioned.extend(factor_variables.iter().cloned());
        }
        mentioned.extend(named.into_iter().cloned());
    }
    mentioned
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mentioned(text: &str) -> Vec<String> {
        let variables = ["LOCARRAY_FACTOR_A".into(), "LOCARRAY_FACTOR_B".into()];
        Vec::from_iter(mentioned_in(text.as_bytes(), &variables))
    }

    #[test]
    fn a_name_that_is_put_together_may_be_any() {
        assert!(mentioned("cc -O2").is_empty());
        assert_eq!(
            mentioned("cd $LOCARRAY_RUN_DIR; echo $LOCARRAY_FACTOR_B"),
            ["LOCARRAY_FACTOR_B", "LOCARRAY_RUN_DIR"]
        );
        assert_eq!(mentioned("environ['LOCARRAY_FACTOR_' + name]").len(), 2);
    }
}
