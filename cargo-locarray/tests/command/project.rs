//! A folder to run things in. All share one target directory, so locarray is compiled once.

pub use crate::ran::Ran;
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

/// The variables of whoever runs these tests that would change what a command does.
const UNINHERITED_PREFIXES: [&str; 9] = [
    "LOCARRAY",
    "NEXTEST",
    "GITHUB",
    "INSTA",
    "CLICOLOR",
    "NO_COLOR",
    "COLUMNS",
    "CARGO_TERM",
    "RUST_BACKTRACE",
];

/// A test called `name` over `a`, `b` and `n`, in nine rows, with `body` as its body.
pub fn test_named(name: &str, body: &str) -> String {
    format!(
        "#[locarray::locating_test(factors = {{ n: 0..3 }})]
         fn {name}(a: bool, _b: bool, n: u8) {{ let planted = a && n == 2; let _ = planted; {body} }}\n"
    )
}

/// What [`Ran::summary`] says of the values of `planted` in [`test_named`].
pub const PLANTED: &str = "a=true n=2";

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
        let root = Path::new(env!("CARGO_TARGET_TMPDIR"))
            .join("test projects")
            .join(name);
        let _ = fs::remove_dir_all(&root);
        fs::create_dir_all(&root).unwrap();
        for kept in ["locarray/records", "locarray/failed"] {
            let entries = target().join(kept).read_dir().into_iter().flatten();
            for entry in entries.flatten() {
                if entry.file_name().to_string_lossy().starts_with(name) {
                    let path = entry.path();
                    fs::remove_dir_all(&path)
                        .or_else(|_| fs::remove_file(&path))
                        .unwrap();
                }
            }
        }
        Self {
            root,
            name: name.into(),
        }
    }

    /// A package with `source` as its library.
    pub fn new(name: &str, source: &str) -> Self {
        let project = Self::folder(name);
        project
            .manifest("2024", "")
            .write("src/lib.rs", &format!("#![cfg(test)]{source}"));
        project.write(
            "Cargo.lock",
            &fs::read_to_string(checkout().join("Cargo.lock")).unwrap(),
        );
        project
    }

    /// A package that does not depend on locarray. `rest` goes on from its `[package]` table.
    pub fn plain(name: &str, rest: &str, source: &str) -> Self {
        let project = Self::folder(name);
        project.member(".", name, &format!("{rest}\n[workspace]"), source);
        project
    }

    /// Adds such a package in `folder`.
    pub fn member(&self, folder: &str, name: &str, rest: &str, source: &str) -> &Self {
        let manifest = format!("[package]\nname = {name:?}\nedition = \"2024\"\n{rest}");
        self.write(&format!("{folder}/Cargo.toml"), &manifest)
            .write(&format!("{folder}/src/lib.rs"), source)
    }

    /// `rest` goes on from the list of dev-dependencies.
    pub fn manifest(&self, edition: &str, rest: &str) -> &Self {
        let package = format!(
            "[package]\nname = {:?}\nedition = {edition:?}\n[lib]\ndoctest = false",
            self.name
        );
        let dependency = format!(
            "[dev-dependencies]\nlocarray = {{ path = {:?} }}",
            checkout()
        );
        self.write(
            "Cargo.toml",
            &format!("[workspace]\n{package}\n{dependency}\n{rest}"),
        )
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
        assert!(self.read(path).contains(from), "no {from:?} in {path}");
        self.write(path, &self.read(path).replace(from, to))
    }

    /// `line` is split at spaces. Leading `NAME=value` words are variables, and `cargo locarray` is
    /// the build under test.
    pub fn command(&self, line: &str) -> Command {
        let words: Vec<&str> = line.split_whitespace().collect();
        let program = words.iter().position(|word| !word.contains('=')).unwrap();
        let (variables, words) = words.split_at(program);
        let mut command = match words {
            ["cargo", "locarray", ..] => Command::new(env!("CARGO_BIN_EXE_cargo-locarray")),
            _ => Command::new(words[0]),
        };

        for (name, _) in std::env::vars() {
            if UNINHERITED_PREFIXES
                .iter()
                .any(|prefix| name.starts_with(prefix))
            {
                command.env_remove(name);
            }
        }
        command
            .args(&words[1..])
            .current_dir(&self.root)
            .env("CARGO_TARGET_DIR", target());
        command.envs(variables.iter().filter_map(|word| word.split_once('=')));
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        Ran::of(&mut self.command(line))
    }

    /// Runs `line` as this platform's shell reads it.
    pub fn paste(&self, line: &str) -> Ran {
        if cfg!(windows) {
            let line = format!("{line}; exit $LASTEXITCODE");
            return Ran::of(self.command("pwsh -NoProfile -Command").arg(line));
        }
        Ran::of(self.command("sh -c").arg(line))
    }

    /// Saves both streams of `line` in one file, as `> file 2>&1` does.
    pub fn log(&self, line: &str, file: &str) {
        let log = fs::File::create(self.root.join(file)).unwrap();
        self.command(line)
            .stdout(log.try_clone().unwrap())
            .stderr(log)
            .status()
            .unwrap();
    }
}
