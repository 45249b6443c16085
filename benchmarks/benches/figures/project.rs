//! A crate outside the checkout, in which builds are measured as a user would see them.

use crate::command::{built_executable, cargo, checkout, output_of};
use anyhow::Result;
use locarray_runtime::model::shape;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const OPEN_PROPTEST: &str = "proptest::proptest! {";

pub struct Project {
    folder: tempfile::TempDir,
    /// How often the test has been written.
    edits: usize,
}

impl Project {
    /// An empty crate, whose one dev-dependency is the manifest line `dependency`.
    pub fn new(dependency: &str) -> Result<Self> {
        let project = Self {
            folder: tempfile::tempdir()?,
            edits: 0,
        };
        // Cargo compiles a path dependency incrementally, which is slower from cold. Users get
        // locarray from git or a registry, where it does not.
        let manifest = format!(
            "[package]\nname = \"measured\"\nedition = \"2024\"\n\
             [lib]\ndoctest = false\n\
             [profile.dev.package.\"*\"]\nincremental = false\n\
             [dev-dependencies]\n{dependency}\n"
        );
        fs::write(project.path().join("Cargo.toml"), manifest)?;
        fs::create_dir(project.path().join("src"))?;
        project.write_source("")?;

        // Fetching now keeps downloads out of the times.
        output_of(project.cargo().arg("fetch"))?;
        Ok(project)
    }

    pub fn with_locarray() -> Result<Self> {
        Self::new(&format!("locarray = {{ path = {:?} }}", checkout()))
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Cargo in this crate, with a target folder of its own whatever the user has configured.
    pub fn cargo(&self) -> Command {
        let mut command = cargo(self.path());
        command.env("CARGO_TARGET_DIR", self.path().join("target"));
        command
    }

    /// Removes the folder at `relative`, if there is one.
    pub fn remove(&self, relative: &str) -> Result<()> {
        let folder = self.path().join(relative);
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        Ok(())
    }

    /// Makes `test` the crate's source. Its body differs each time, as after a user's edit.
    pub fn write_test(&mut self, test: &TestFunction) -> Result<()> {
        self.edits += 1;
        let names: Vec<String> = (0..test.parameters.len() + test.lets.len())
            .map(|factor| format!("f{factor}"))
            .collect();
        // It uses every parameter, and passes for up to a thousand of them.
        let limit = 1000 + self.edits;
        let lets = test.lets.concat();
        let body = format!("{lets}assert!([{}].len() < {limit});", names.join(", "));

        let close = if test.attribute.starts_with(OPEN_PROPTEST) {
            "}"
        } else {
            ""
        };
        self.write_source(&format!(
            "#![cfg(test)]\n{}\nfn measured({}) {{ {body} }}{close}\n",
            test.attribute,
            test.parameters.join(", ")
        ))
    }

    /// Makes `count` empty `#[test]` functions the crate's source.
    pub fn write_plain_tests(&self, count: usize) -> Result<()> {
        let source: String = (0..count)
            .map(|row| format!("#[test] fn row_{row}() {{}}\n"))
            .collect();
        self.write_source(&source)
    }

    fn write_source(&self, source: &str) -> Result<()> {
        Ok(fs::write(self.path().join("src/lib.rs"), source)?)
    }

    /// Builds the tests, and returns their binary.
    pub fn test_binary(&self) -> Result<PathBuf> {
        built_executable(self.cargo().args(["test", "--no-run"]))
    }

    pub fn test_count(&self) -> Result<usize> {
        let listing = output_of(self.cargo().args(["test", "--", "--list"]))?;
        Ok(String::from_utf8(listing.stdout)?.matches(": test").count())
    }
}

/// A parameterised test, as source text. Its parameters, or else its variables, are named `f0`, `f1` and so on.
pub struct TestFunction {
    pub attribute: String,
    pub parameters: Vec<String>,
    pub lets: Vec<String>,
}

impl TestFunction {
    /// A locating test of `shape`. `constraints` is a list in the attribute's syntax.
    pub fn locating(shape: &str, constraints: &str) -> Result<Self> {
        let mut factors = String::new();
        let mut parameters = Vec::new();
        for (factor, level) in shape::parse(shape)?.into_iter().enumerate() {
            factors += &format!("f{factor}: 0..{level}, ");
            parameters.push(format!("f{factor}: u8"));
        }

        let attribute = format!(
            "#[locarray::locating_test(factors = {{ {factors} }}, constraints = [{constraints}])]"
        );
        Ok(Self {
            attribute,
            parameters,
            lets: Vec::new(),
        })
    }

    /// The same ranges under proptest's attribute.
    pub fn property(shape: &str) -> Result<Self> {
        let levels = shape::parse(shape)?.into_iter().enumerate();
        Ok(Self {
            attribute: "#[proptest::property_test]".into(),
            lets: Vec::new(),
            parameters: levels
                .map(|(factor, level)| format!("#[strategy = 0..{level}u8] f{factor}: u8"))
                .collect(),
        })
    }

    /// The same in its `proptest!`, which needs no procedural macro.
    pub fn in_proptest_macro(shape: &str) -> Result<Self> {
        let levels = shape::parse(shape)?.into_iter().enumerate();
        Ok(Self {
            attribute: format!("{OPEN_PROPTEST} #[test]"),
            lets: Vec::new(),
            parameters: levels
                .map(|(factor, level)| format!("f{factor} in 0..{level}u8"))
                .collect(),
        })
    }

    /// The same model, with a `vary!` for each factor.
    pub fn varying(shape: &str) -> Result<Self> {
        let mut lets = Vec::new();
        for (factor, level) in shape::parse(shape)?.into_iter().enumerate() {
            lets.push(format!("let f{factor}: u8 = vary!(0..{level}); "));
        }
        Ok(Self {
            attribute: "#[locarray::locating_test]".into(),
            parameters: Vec::new(),
            lets,
        })
    }
}
