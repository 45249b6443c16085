//! What a command did, and assertions about it.

use serde_json::Value;
use std::process::Command;

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code(),
            out: String::from_utf8_lossy(&output.stdout).into_owned(),
            err: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.err, self.out);
        self
    }

    /// Checks that `text` is on either stream.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.mentions(text),
            "no {text:?} in\n{}\n{}",
            self.err,
            self.out
        );
        self
    }

    /// Checks that `text` is on neither stream, though something is.
    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(
            !self.out.is_empty() || !self.err.is_empty(),
            "nothing was printed"
        );
        assert!(
            !self.mentions(text),
            "{text:?} in\n{}\n{}",
            self.err,
            self.out
        );
        self
    }

    fn mentions(&self, text: &str) -> bool {
        self.out.contains(text) || self.err.contains(text)
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("no JSON in\n{}\n{}", self.err, self.out))
    }

    /// The tests of a JSON report or list.
    #[track_caller]
    pub fn tests(&self) -> Vec<Value> {
        self.json()["tests"].as_array().unwrap().clone()
    }

    /// The test called `name` in a JSON report.
    #[track_caller]
    pub fn test(&self, name: &str) -> Value {
        let found = self.tests().into_iter().find(|test| test["name"] == name);
        found.unwrap_or_else(|| panic!("no test {name} in\n{}", self.out))
    }

    /// A line for each test of a JSON report: `prints located: suspected color=false size=A5`.
    #[track_caller]
    pub fn summary(&self) -> String {
        let lines: Vec<String> = self.tests().iter().map(summarize_test).collect();
        lines.join("\n")
    }

    /// A text field of the first cause of the test `name`.
    #[track_caller]
    pub fn cause(&self, name: &str, field: &str) -> String {
        self.test(name)["causes"][0][field]
            .as_str()
            .unwrap()
            .to_owned()
    }
}

fn summarize_test(test: &Value) -> String {
    let heading = format!("{} {}", unquoted(&test["name"]), unquoted(&test["verdict"]));
    let mut causes: Vec<String> = test["causes"]
        .as_array()
        .unwrap()
        .iter()
        .map(summarize_cause)
        .collect();
    causes.sort();
    if causes.is_empty() {
        heading
    } else {
        format!("{heading}: {}", causes.join("; "))
    }
}

fn summarize_cause(cause: &Value) -> String {
    let mut summary = unquoted(&cause["status"]);
    for (name, label) in cause["interaction"].as_object().unwrap() {
        summary += &format!(" {name}={}", unquoted(label));
    }
    summary
}

fn unquoted(text: &Value) -> String {
    text.as_str().unwrap().replace('"', "")
}
