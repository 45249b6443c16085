//! A command with `{name}` in its arguments.

use crate::terminal::output;
use anyhow::{Context, Result, bail};
use locarray_runtime::model::{Factor, Model, Value};
use locarray_runtime::text;

const RUN_NAME: &str = "@row";
const RUN_FOLDER: &str = "@dir";
/// `{name...}` stands for any number of arguments.
const SPLIT_MARK: &str = "...";

#[derive(PartialEq)]
enum Piece {
    Text(String),
    Factor(usize),
    RunName,
    RunFolder,
}

enum Word {
    /// One argument.
    Joined(Vec<Piece>),
    Split {
        factor: usize,
        /// The arguments that each of its values gives.
        arguments: Vec<Vec<String>>,
    },
}

/// What a template's placeholders stand for in one run.
#[derive(Clone, Copy)]
pub struct Filling<'a> {
    pub row: &'a [Value],
    pub name: &'a str,
    pub folder: &'a str,
}

pub struct Template {
    words: Vec<Word>,
    factors: Vec<Factor>,
}

impl Template {
    pub fn new(words: &[String], model: &Model) -> Result<Self> {
        refuse_script_block(words)?;
        let words: Vec<Word> = words
            .iter()
            .map(|word| parse_word(word, &model.factors))
            .collect::<Result<_>>()?;
        if words.iter().all(Word::can_vanish) {
            bail!("with empty values, nothing would be left of the command; name a program");
        }
        warn_of_empty_arguments(&words, &model.factors);
        Ok(Self {
            words,
            factors: model.factors.clone(),
        })
    }

    pub fn factors(&self) -> &[Factor] {
        &self.factors
    }

    /// Whether some argument has the value of `factor`.
    pub fn passes(&self, factor: usize) -> bool {
        self.words.iter().any(|word| match word {
            Word::Joined(pieces) => pieces.contains(&Piece::Factor(factor)),
            Word::Split { factor: split, .. } => *split == factor,
        })
    }

    pub fn passes_folder(&self) -> bool {
        self.words
            .iter()
            .any(|word| matches!(word, Word::Joined(pieces) if pieces.contains(&Piece::RunFolder)))
    }

    /// The program and its arguments.
    pub fn fill(&self, filling: Filling) -> Vec<String> {
        let mut filled = Vec::new();
        for word in &self.words {
            match word {
                Word::Joined(pieces) => filled.push(self.join(pieces, filling)),
                Word::Split { factor, arguments } => {
                    let value = usize::from(filling.row[*factor]);
                    filled.extend_from_slice(&arguments[value]);
                }
            }
        }
        filled
    }

    fn join(&self, pieces: &[Piece], filling: Filling) -> String {
        let mut word = String::new();
        for piece in pieces {
            word += match piece {
                Piece::Text(text) => text,
                Piece::Factor(factor) => self.factors[*factor].argument(filling.row[*factor]),
                Piece::RunName => filling.name,
                Piece::RunFolder => filling.folder,
            };
        }
        word
    }
}

impl Word {
    fn can_vanish(&self) -> bool {
        matches!(self, Self::Split { arguments, .. } if arguments.iter().any(Vec::is_empty))
    }

    /// Whether it is `{name}` for `factor`, with nothing around it.
    fn is_only(&self, factor: usize) -> bool {
        let Self::Joined(pieces) = self else {
            return false;
        };
        let no_text = Piece::Text(String::new());
        let rest = pieces.iter().filter(|piece| **piece != no_text);
        rest.eq([&Piece::Factor(factor)])
    }
}

/// PowerShell takes an unquoted `{name}` for a script block, and passes these words in its place.
/// Every row would then run the same command.
fn refuse_script_block(words: &[String]) -> Result<()> {
    if words
        .windows(4)
        .any(|four| four[0] == "-encodedCommand" && four[2..] == ["-inputFormat", "xml"])
    {
        bail!("PowerShell took a `{{name}}` for a script block; put it in quotes, as \"{{name}}\"");
    }
    Ok(())
}

/// An empty value mostly stands for no flag, but a program takes an empty argument for a file's
/// name.
fn warn_of_empty_arguments(words: &[Word], factors: &[Factor]) {
    for (position, factor) in factors.iter().enumerate() {
        let has_empty_value =
            (0..factor.values.len()).any(|value| factor.argument(value as Value).is_empty());
        if has_empty_value && words.iter().any(|word| word.is_only(position)) {
            output::warning(format!(
                "`{{{name}}}` passes its empty value as an empty argument; write \
                 `{{{name}{SPLIT_MARK}}}` to pass none",
                name = factor.name
            ));
        }
    }
}

fn parse_word(word: &str, factors: &[Factor]) -> Result<Word> {
    let names: Vec<&str> = factors.iter().map(|factor| factor.name.as_str()).collect();
    if let Some(unclosed) = word.strip_suffix('}')
        && let Some(inside) = unclosed.strip_prefix('{')
        && !names.contains(&inside)
        && let Some(name) = inside.strip_suffix(SPLIT_MARK)
        && let Some(factor) = find_factor(name, &names)
    {
        let arguments = split_values(&factors[factor])?;
        return Ok(Word::Split { factor, arguments });
    }
    parse_pieces(word, &names).map(Word::Joined)
}

fn split_values(factor: &Factor) -> Result<Vec<Vec<String>>> {
    let mut arguments = Vec::new();
    for position in 0..factor.values.len() {
        let value = factor.argument(position as Value);
        let words = split_words(value, cfg!(windows)).with_context(|| {
            format!(
                "the value `{value}` of `{name}` cannot be split into arguments, as a quote is left \
                 open; close it, or write `{{{name}}}` for one argument",
                name = factor.name
            )
        })?;
        arguments.push(words);
    }
    Ok(arguments)
}

/// Splits by a POSIX shell's quoting rules, except that `#` starts no comment, and that the
/// backslashes of Windows paths stay.
fn split_words(value: &str, is_on_windows: bool) -> Option<Vec<String>> {
    // No argument can hold a NUL, so one can hide these from `shlex`.
    const HASH: &str = "\0h";
    const BACKSLASH: &str = "\0b";

    let is_escaped = |next: char| !is_on_windows && " \t\n\"'\\$`*?()[]{}<>|&;#~!=".contains(next);
    let mut hidden = String::new();
    let mut characters = value.chars().peekable();
    while let Some(character) = characters.next() {
        hidden.push(character);
        if character == '\\' {
            match characters.next_if(|&next| is_escaped(next)) {
                Some(escaped) => hidden.push(escaped),
                None => hidden.replace_range(hidden.len() - 1.., BACKSLASH),
            }
        }
    }
    let words = shlex::split(&hidden.replace('#', HASH))?.into_iter();
    Some(
        words
            .map(|word| word.replace(HASH, "#").replace(BACKSLASH, "\\"))
            .collect(),
    )
}

/// `{name}` is a placeholder and `{{name}}` is the text `{name}`. Braces around anything that is
/// not like a placeholder are text, and so is a shell's `${NAME}`.
fn parse_pieces(word: &str, names: &[&str]) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    let mut rest = word;
    while let Some((head, after)) = rest.split_once('}') {
        rest = after;
        let as_written = Piece::Text(format!("{head}}}"));
        let Some((before, name)) = head.rsplit_once('{') else {
            pieces.push(as_written);
            continue;
        };

        if !is_like_a_placeholder(name, names) {
            pieces.push(as_written);
        } else if let Some(before) = before.strip_suffix('{')
            && let Some(after) = after.strip_prefix('}')
        {
            pieces.push(Piece::Text(format!("{before}{{{name}}}")));
            rest = after;
        } else if before.ends_with('$') {
            if names.contains(&name) {
                // Every row would get the same value, and might pass for that reason.
                output::warning(format!(
                    "`${{{name}}}` is left as it is, for a shell; write `{{{name}}}` for the factor's value"
                ));
            }
            pieces.push(as_written);
        } else {
            pieces.push(Piece::Text(before.into()));
            pieces.push(placeholder(name, names)?);
        }
    }
    pieces.push(Piece::Text(rest.into()));
    Ok(pieces)
}

fn placeholder(name: &str, names: &[&str]) -> Result<Piece> {
    if let Some(factor) = find_factor(name, names) {
        return Ok(Piece::Factor(factor));
    }
    match name {
        RUN_NAME => return Ok(Piece::RunName),
        RUN_FOLDER => return Ok(Piece::RunFolder),
        _ => {}
    }

    let bare_name = name.trim_end_matches(SPLIT_MARK);
    if find_factor(bare_name, names).is_some() {
        bail!(
            "`{{{name}}}` gives any number of arguments, so it must be a whole argument; \
             inside one, write `{{{bare_name}}}`"
        );
    }
    let hint = match near_run_placeholder(name) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => text::hint(bare_name, "factors", names.iter().copied()),
    };
    bail!("`{{{name}}}` names no factor; {hint} (write `{{{{{name}}}}}` for the text itself)")
}

/// The position of `name`, spelled exactly so or else in another case.
fn find_factor(name: &str, names: &[&str]) -> Option<usize> {
    let exact = names.iter().position(|known| *known == name);
    exact.or_else(|| {
        names
            .iter()
            .position(|known| known.eq_ignore_ascii_case(name))
    })
}

fn is_like_a_placeholder(text: &str, names: &[&str]) -> bool {
    let bare_name = text.trim_end_matches(SPLIT_MARK);
    let is_like_a_name = bare_name.starts_with(char::is_alphabetic)
        && bare_name
            .chars()
            .all(|c| c.is_alphanumeric() || "_-".contains(c));
    is_like_a_name
        || find_factor(text, names).is_some()
        || find_factor(bare_name, names).is_some()
        || near_run_placeholder(text).is_some()
}

/// Other words after `@`, as in Javadoc's `{@code}`, are text.
fn near_run_placeholder(text: &str) -> Option<&'static str> {
    text::near(text, [RUN_NAME, RUN_FOLDER]).filter(|_| text.starts_with('@'))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fill(words: &[&str], flags: &str) -> Result<Vec<String>> {
        let mut factors = vec![
            Factor::new("Disk size", vec!["~{os}".into()]),
            Factor::new("os", vec!["a b".into()]),
            Factor::new("flags", vec![flags.into()]),
        ];
        factors[0].negatives.push(0);
        let model = Model {
            factors,
            constraints: Vec::new(),
        };
        let words: Vec<String> = words.iter().map(|word| word.to_string()).collect();
        Ok(Template::new(&words, &model)?.fill(Filling {
            row: &[0, 0, 0],
            name: "row_01",
            folder: "/runs/1",
        }))
    }

    fn filled(word: &str) -> String {
        fill(&[word], "").unwrap().remove(0)
    }

    fn error(words: &[&str], flags: &str) -> String {
        fill(words, flags).unwrap_err().to_string()
    }

    #[test]
    fn only_names_are_replaced_and_only_once() {
        assert_eq!(filled("-s={Disk size},{OS}"), "-s={os},a b");
        assert_eq!(
            filled(r#"{"a":{"b":"{os}"}} {} {1} ${OS} ${os} {{os}} {"#),
            r#"{"a":{"b":"a b"}} {} {1} ${OS} ${os} {os} {"#
        );
    }

    #[test]
    fn a_run_has_a_name_and_a_folder() {
        assert_eq!(filled("{@dir}/{@row}.o"), "/runs/1/row_01.o");
        assert_eq!(filled("{{@dir}} {@code} {...}"), "{@dir} {@code} {...}");
    }

    #[test]
    fn a_value_is_split_by_quotes_and_not_expanded() {
        let split = |flags| fill(&["cc", "{flags...}"], flags).unwrap();
        assert_eq!(split(""), ["cc"]);
        assert_eq!(
            split(r#"-o 'a b' "" $HOME *.c #fff"#),
            ["cc", "-o", "a b", "", "$HOME", "*.c", "#fff"]
        );
        assert_eq!(filled("{{flags...}}"), "{flags...}");
    }

    #[test]
    fn a_backslash_escapes_only_what_a_shell_would_act_on_and_on_windows_nothing() {
        let paths = r#"-I C:\src\inc .\_a\é "C:\Program Files\x" 'a\b' out\"#;
        let expected = [
            "-I",
            r"C:\src\inc",
            r".\_a\é",
            r"C:\Program Files\x",
            r"a\b",
            r"out\",
        ];
        for is_on_windows in [false, true] {
            assert_eq!(split_words(paths, is_on_windows).unwrap(), expected);
        }

        let text = r"c\ d \\host\$x";
        assert_eq!(split_words(text, false).unwrap(), ["c d", r"\host$x"]);
        assert_eq!(split_words(text, true).unwrap(), [r"c\", "d", r"\\host\$x"]);
    }

    #[test]
    fn mistakes_name_their_remedy() {
        assert!(error(&["{so}"], "").contains("did you mean `os`?"));
        assert!(error(&["{flgas...}"], "").contains("did you mean `flags`?"));
        assert!(error(&["{@dirs}"], "").contains("did you mean `@dir`?"));
        assert!(error(&["-W{flags...}"], "").contains("must be a whole argument"));
        assert!(error(&["cc", "{flags...}"], "it's").contains("left open"));
        assert!(error(&["{flags...}"], "").contains("name a program"));
        let script_block = ["cc", "-encodedCommand", "bwBzAA==", "-inputFormat", "xml"];
        assert!(error(&script_block, "").contains("put it in quotes"));
    }
}
