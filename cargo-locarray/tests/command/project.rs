//! A folder to run things in. All share one target directory, so locarray is compiled once.

use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The paper's printer. `BUG` names the values that fail it, as in `size=A5 color=false`.
pub const PRINTER: &str = r#"
#[locarray::locating_test(factors = { layout: ["tall", "wide"], size: ["A4", "A5"], duplex: 0..3 })]
fn prints(layout: &str, size: &str, color: bool, duplex: u8) {
    let row = format!("layout={layout} size={size} color={color} duplex={duplex}");
    let bug = std::env::var("BUG").unwrap_or("size=A5 color=false".into());
    assert!(!bug.split(' ').all(|value| row.contains(value)), "no tray for {row}");
}
"#;

pub const TOKIO: &str =
    r#"tokio = { version = "1", features = ["macros", "rt-multi-thread", "time"] }"#;

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("shared target")
}

pub struct Project {
    pub root: PathBuf,
    name: String,
}

impl Project {
    /// An empty folder, with a space in its path. No other test's `name` may start with this one.
    pub fn folder(name: &str) -> Self {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("test projects").join(name);
        let _ = fs::remove_dir_all(&root);
        fs::create_dir_all(&root).unwrap();
        for records in target().join("locarray/records").read_dir().into_iter().flatten().flatten()
        {
            if records.file_name().to_string_lossy().starts_with(name) {
                fs::remove_dir_all(records.path()).unwrap();
            }
        }
        Self { root, name: name.into() }
    }

    /// A package with `source` as its library.
    pub fn new(name: &str, source: &str) -> Self {
        let project = Self::folder(name);
        project.manifest("2024", "").write("src/lib.rs", &format!("#![cfg(test)]{source}"));
        project.write("Cargo.lock", &fs::read_to_string(checkout().join("Cargo.lock")).unwrap());
        project
    }

    /// `rest` goes on from the list of dev-dependencies.
    pub fn manifest(&self, edition: &str, rest: &str) -> &Self {
        let package = format!(
            "[package]\nname = {:?}\nedition = {edition:?}\n[lib]\ndoctest = false",
            self.name
        );
        let dependency = format!("[dev-dependencies]\nlocarray = {{ path = {:?} }}", checkout());
        self.write("Cargo.toml", &format!("[workspace]\n{package}\n{dependency}\n{rest}"))
    }

    pub fn write(&self, path: &str, text: &str) -> &Self {
        fs::create_dir_all(self.root.join(path).parent().unwrap()).unwrap();
        fs::write(self.root.join(path), text).unwrap();
        self
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap()
    }

    pub fn edit(&self, path: &str, from: &str, to: &str) -> &Self {
        assert!(self.read(path).contains(from));
        self.write(path, &self.read(path).replace(from, to))
    }

    /// `line` is split at spaces. Leading `NAME=value` words are variables, and `cargo locarray` is
    /// the build under test.
    pub fn command(&self, line: &str) -> Command {
        let words: Vec<&str> = line.split(' ').collect();
        let (variables, words) =
            words.split_at(words.iter().position(|word| !word.contains('=')).unwrap());
        let mut command = match words {
            ["cargo", "locarray", ..] => Command::new(env!("CARGO_BIN_EXE_cargo-locarray")),
            _ => Command::new(words[0]),
        };
        let ours = [
            "LOCARRAY",
            "NEXTEST",
            "GITHUB",
            "CLICOLOR",
            "NO_COLOR",
            "COLUMNS",
            "CARGO_TERM",
            "RUST_BACKTRACE",
        ];
        for (name, _) in
            std::env::vars().filter(|(name, _)| ours.iter().any(|start| name.starts_with(start)))
        {
            command.env_remove(name);
        }
        command.args(&words[1..]).current_dir(&self.root).env("CARGO_TARGET_DIR", target());
        command.envs(variables.iter().filter_map(|word| word.split_once('=')));
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        Ran::of(&mut self.command(line))
    }

    /// Saves both streams of `line` in one file, as `> file 2>&1` does.
    pub fn log(&self, line: &str, file: &str) {
        let log = fs::File::create(self.root.join(file)).unwrap();
        self.command(line).stdout(log.try_clone().unwrap()).stderr(log).status().unwrap();
    }
}

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.err, self.out);
        self
    }

    /// On either stream.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.out.contains(text) || self.err.contains(text),
            "no {text:?} in\n{}\n{}",
            self.err,
            self.out
        );
        self
    }

    pub fn tests(&self) -> Vec<Value> {
        serde_json::from_str::<Value>(&self.out).unwrap()["tests"].as_array().unwrap().clone()
    }

    /// A line for each test of a JSON report: `prints located: suspected color=false size=A5`.
    pub fn summary(&self) -> String {
        let text = |value: &Value| value.as_str().unwrap().replace('"', "");
        let line = |test: &Value| {
            let cause = |cause: &Value| {
                let values = cause["interaction"].as_object().unwrap().iter();
                text(&cause["status"])
                    + &values.map(|(name, v)| format!(" {name}={}", text(v))).collect::<String>()
            };
            let mut causes: Vec<String> =
                test["causes"].as_array().unwrap().iter().map(cause).collect();
            causes.sort();
            let colon = if causes.is_empty() { "" } else { ": " };
            format!(
                "{} {}{colon}{}",
                text(&test["name"]),
                text(&test["verdict"]),
                causes.join("; ")
            )
        };
        self.tests().iter().map(line).collect::<Vec<_>>().join("\n")
    }

    /// A text field of the first cause of the test `name`.
    pub fn cause(&self, name: &str, field: &str) -> String {
        let test = self.tests().into_iter().find(|test| test["name"] == name).unwrap();
        test["causes"][0][field].as_str().unwrap().to_owned()
    }
}
