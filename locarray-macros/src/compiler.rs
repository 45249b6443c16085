//! Reads the compiler's arguments. A macro runs in the compiler's process, so they are its own.

use locarray_runtime::descriptor::BuildFacts;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

/// rustc's long options that take no value. All the others take one.
const LONG_SWITCHES: [&str; 4] = ["--test", "--verbose", "--version", "--help"];
/// rustc's short options that take a value, attached (`-Copt-level=3`) or as the next argument.
const SHORT_OPTIONS: [&str; 9] = ["-A", "-C", "-D", "-F", "-L", "-W", "-Z", "-l", "-o"];

/// What the compiler was asked to do.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Invocation {
    pub(crate) facts: BuildFacts,
    pub(crate) out_dir: Option<PathBuf>,
    /// Whether the standard test harness is built in. It is not under `harness = false`.
    pub(crate) has_test_harness: bool,
    /// Whether `--cfg test` was given, which is how cargo builds a test under `harness = false`.
    pub(crate) has_cfg_test: bool,
}

impl Invocation {
    /// `None` if this process is no rustc, as in an editor.
    pub(crate) fn current() -> Option<&'static Self> {
        static CURRENT: OnceLock<Option<Invocation>> = OnceLock::new();
        CURRENT.get_or_init(Self::of_this_process).as_ref()
    }

    fn of_this_process() -> Option<Self> {
        let words = env::args_os().map(|word| word.to_string_lossy().into_owned());
        Self::parse(words)
    }

    /// `words` starts with the program.
    fn parse(mut words: impl Iterator<Item = String>) -> Option<Self> {
        let program = words.next()?;
        // Cargo names the crate to rustc and to all that stand in for it, such as clippy.
        let mut is_compiler = Path::new(&program).file_stem()? == "rustc";

        let mut invocation = Self::default();
        let mut arguments = words.flat_map(expand_argument_file);
        while let Some(argument) = arguments.next() {
            if LONG_SWITCHES.contains(&argument.as_str()) {
                invocation.has_test_harness |= argument == "--test";
            } else if argument.starts_with("--") {
                let (name, value) = match argument.split_once('=') {
                    Some((name, value)) => (name, value.to_owned()),
                    None => (argument.as_str(), arguments.next()?),
                };
                is_compiler |= name == "--crate-name";
                invocation.note_option(name, value);
            } else if SHORT_OPTIONS.contains(&argument.as_str()) {
                arguments.next();
            } else if !argument.starts_with('-') {
                // The last one counts: clippy is given the path of rustc before the source.
                invocation.facts.root = Some(argument);
            }
        }
        is_compiler.then_some(invocation)
    }

    fn note_option(&mut self, name: &str, value: String) {
        match name {
            "--cfg" if value == "test" => self.has_cfg_test = true,
            "--cfg" => self.facts.features.extend(feature_name(&value)),
            "--target" => self.facts.platform = Some(value),
            "--out-dir" => self.out_dir = Some(value.into()),
            _ => {}
        }
    }
}

/// `@path` stands for the lines of that file. Cargo uses it when a command line is too long.
fn expand_argument_file(argument: String) -> Vec<String> {
    match argument.strip_prefix('@').map(fs::read_to_string) {
        Some(Ok(text)) => text.lines().map(str::to_owned).collect(),
        _ => vec![argument],
    }
}

/// `fast` in `feature="fast"`.
fn feature_name(cfg: &str) -> Option<String> {
    let (key, quoted) = cfg.split_once('=')?;
    let name = quoted.trim().strip_prefix('"')?.strip_suffix('"')?;
    (key.trim() == "feature").then(|| name.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Option<Invocation> {
        Invocation::parse(line.split(' ').map(str::to_owned))
    }

    #[test]
    fn the_values_of_other_options_are_not_taken_for_the_root() {
        let line = "clippy-driver /bin/rustc --crate-name t --edition=2024 tests/t.rs --test \
             --cfg feature=\"fast\" --cfg=feature=\"a-b\" --cfg other=\"x\" -C opt-level=1 -g \
             --check-cfg cfg(feature) --out-dir out --target thumb -Lnative --extern x=x.rlib";
        let expected = Invocation {
            facts: BuildFacts {
                features: vec!["fast".into(), "a-b".into()],
                platform: Some("thumb".into()),
                root: Some("tests/t.rs".into()),
            },
            out_dir: Some("out".into()),
            has_test_harness: true,
            has_cfg_test: false,
        };
        assert_eq!(parse(line), Some(expected));
    }

    #[test]
    fn an_editors_macro_server_is_no_compiler() {
        assert_eq!(parse("rust-analyzer-proc-macro-srv --format json"), None);
        assert!(parse("rustc lib.rs").is_some());
    }
}
