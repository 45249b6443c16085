//! Commands for people to paste: POSIX shell on Unix, PowerShell on Windows. We run no shell.

use locarray_runtime::text::printable;
use std::process::Command;

/// Stands in a word for an empty folder, which the line makes when it is pasted. No real argument
/// or variable can hold this character.
pub const FRESH_FOLDER: &str = "\0";

/// A program with its arguments, and variables to set for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CommandLine {
    pub variables: Vec<(String, String)>,
    /// The program, then its arguments.
    pub words: Vec<String>,
}

impl CommandLine {
    pub fn new(words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            variables: Vec::new(),
            words: words.into_iter().map(Into::into).collect(),
        }
    }

    pub fn program(&self) -> &str {
        &self.words[0]
    }

    /// The same, to be run directly, with no shell.
    pub fn command(&self) -> Command {
        // Windows itself looks only for `NAME.exe`, and npm and Maven are `NAME.cmd`. Elsewhere the
        // name stays as it is, since a program may go by it.
        let found = cfg!(windows).then(|| which::which(self.program()).ok());
        let mut command = Command::new(found.flatten().unwrap_or_else(|| self.program().into()));
        command
            .args(&self.words[1..])
            .envs(self.variables.iter().cloned());
        command
    }

    /// The line as this platform's shell takes it.
    pub fn text(&self) -> String {
        if cfg!(windows) {
            self.powershell()
        } else {
            self.posix()
        }
    }

    fn has_fresh_folder(&self) -> bool {
        let values = self.variables.iter().map(|(_, value)| value);
        values
            .chain(&self.words)
            .any(|word| word.contains(FRESH_FOLDER))
    }

    fn posix(&self) -> String {
        let mut parts = Vec::new();
        if self.has_fresh_folder() {
            parts.push("run_dir=$(mktemp -d) &&".to_owned());
        }
        // A shell assigns only to ASCII names; `env` takes any.
        if self.variables.iter().any(|(name, _)| !name.is_ascii()) {
            parts.push("env".to_owned());
        }
        for (name, value) in &self.variables {
            parts.push(format!("{name}={}", posix_word(value)));
        }
        parts.extend(self.words.iter().map(|word| posix_word(word)));
        parts.join(" ")
    }

    fn powershell(&self) -> String {
        let mut parts = Vec::new();
        if self.has_fresh_folder() {
            parts.push("$run_dir=(mkdir (Join-Path $env:TEMP (New-Guid))).FullName;".to_owned());
        }
        let mut resets = Vec::new();
        for (name, value) in &self.variables {
            parts.push(format!("$env:{name}={};", powershell_string(value)));
            resets.push(format!("$env:{name}=$null"));
        }

        let words: Vec<String> = self
            .words
            .iter()
            .map(|word| powershell_word(word))
            .collect();
        let mut call = words.join(" ");
        // Without the call operator, a quoted program would be a string to print.
        if words[0] != self.program() {
            call.insert_str(0, "& ");
        }
        // The variables would otherwise last as long as the shell does.
        if !resets.is_empty() {
            call = format!("try {{ {call} }} finally {{ {} }}", resets.join("; "));
        }
        parts.push(call);
        parts.join(" ")
    }
}

fn posix_word(word: &str) -> String {
    if word.contains(FRESH_FOLDER) {
        let parts = word.split(FRESH_FOLDER).map(|part| match part {
            "" => String::new(),
            text => posix_word(text),
        });
        parts.collect::<Vec<_>>().join(r#""$run_dir""#)
    } else if needs_no_quotes(word, "_-./:,+=@%") {
        word.to_owned()
    } else if printable(word) == word {
        format!("'{}'", word.replace('\'', r"'\''"))
    } else {
        // Control characters must not reach the terminal that shows the line.
        let escaped: String = word.bytes().map(|byte| format!(r"\x{byte:02x}")).collect();
        format!("$'{escaped}'")
    }
}

fn powershell_word(word: &str) -> String {
    if needs_no_quotes(word, r"_-/:\") {
        word.to_owned()
    } else {
        powershell_string(word)
    }
}

fn powershell_string(text: &str) -> String {
    if text.contains(FRESH_FOLDER) {
        let parts: Vec<String> = text.split(FRESH_FOLDER).map(powershell_string).collect();
        return format!("({})", parts.join("+$run_dir+"));
    }

    let mut quoted = String::from("'");
    for character in text.chars() {
        // PowerShell takes typographic quotation marks for plain ones. Doubling escapes any.
        if "'‘’‚‛".contains(character) {
            quoted.push(character);
        }
        quoted.push(character);
    }
    quoted + "'"
}

fn needs_no_quotes(word: &str, safe_marks: &str) -> bool {
    !word.is_empty()
        && word
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || safe_marks.contains(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_in_both_shells() {
        let mut line = CommandLine::new(["my tool", "--x", "it's $(id)", ""]);
        line.variables.push(("A".into(), "b c".into()));
        assert_eq!(line.posix(), r"A='b c' 'my tool' --x 'it'\''s $(id)' ''");
        assert_eq!(
            line.powershell(),
            "$env:A='b c'; try { & 'my tool' --x 'it''s $(id)' '' } finally { $env:A=$null }"
        );
        assert_eq!(CommandLine::new(["a\t"]).posix(), r"$'\x61\x09'");
    }

    #[test]
    fn a_line_makes_its_own_folder() {
        let line = CommandLine::new(["cc".to_owned(), format!("-o{FRESH_FOLDER}/a b")]);
        assert_eq!(
            line.posix(),
            r#"run_dir=$(mktemp -d) && cc -o"$run_dir"'/a b'"#
        );
        assert!(line.powershell().ends_with("; cc ('-o'+$run_dir+'/a b')"));
    }
}
