//! Commands for people to paste: POSIX shell on Unix, PowerShell on Windows. We run no shell.

use locarray_runtime::text;
use std::process::Command;

/// A program with its arguments, and variables to set for it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line {
    pub variables: Vec<(String, String)>,
    pub words: Vec<String>,
}

impl Line {
    pub fn new(words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { variables: Vec::new(), words: words.into_iter().map(Into::into).collect() }
    }

    /// The same, to be run directly, with no shell.
    pub fn command(&self) -> Command {
        let mut command = Command::new(self.words.first().map_or("", String::as_str));
        command.args(self.words.iter().skip(1)).envs(self.variables.iter().cloned());
        command
    }

    pub fn text(&self) -> String {
        if cfg!(windows) { self.powershell() } else { self.posix() }
    }

    fn posix(&self) -> String {
        let quote = |word: &String| {
            if is_plain(word, "_-./:,+=@%") {
                word.clone()
            } else if text::printable(word) == *word {
                format!("'{}'", word.replace('\'', r"'\''"))
            } else {
                format!(
                    "$'{}'",
                    word.bytes().map(|byte| format!(r"\x{byte:02x}")).collect::<String>()
                )
            }
        };
        // A shell assigns only to ASCII names; `env` takes any.
        let env = self.variables.iter().any(|(name, _)| !name.is_ascii()).then(|| "env".to_owned());
        let variables =
            self.variables.iter().map(|(name, value)| format!("{name}={}", quote(value)));
        env.into_iter()
            .chain(variables)
            .chain(self.words.iter().map(quote))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn powershell(&self) -> String {
        let literal = |word: &String| {
            let doubled = |c: char| [c].repeat(if "'‘’‚‛".contains(c) { 2 } else { 1 });
            format!("'{}'", word.chars().flat_map(doubled).collect::<String>())
        };
        let quote =
            |word: &String| if is_plain(word, r"_-/:\") { word.clone() } else { literal(word) };
        let variables =
            self.variables.iter().map(|(name, value)| format!("$env:{name}={};", literal(value)));
        let call = self.words.first().filter(|&word| quote(word) != *word).map(|_| "&".to_owned());
        variables.chain(call).chain(self.words.iter().map(quote)).collect::<Vec<_>>().join(" ")
    }
}

fn is_plain(word: &str, marks: &str) -> bool {
    !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || marks.contains(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_in_both_shells() {
        let mut line = Line::new(["my tool", "--x", "it's $(id)", ""]);
        line.variables.push(("A".into(), "b c".into()));
        assert_eq!(line.posix(), r"A='b c' 'my tool' --x 'it'\''s $(id)' ''");
        assert_eq!(line.powershell(), "$env:A='b c'; & 'my tool' --x 'it''s $(id)' ''");
        assert_eq!(Line::new(["a\t"]).posix(), r"$'\x61\x09'");
    }
}
