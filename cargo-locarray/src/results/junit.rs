//! nextest's JUnit reports. A test that did not run is absent from them.

use super::harness_report::{BinaryLabel, BinaryReport, Completion, HarnessVerdict, TestReport};
use crate::files;
use anyhow::{Context, Result, bail};
use roxmltree::{Document, Node};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

/// Of a longer text between two tags, only this many bytes at each end are kept, so that memory
/// does not grow with a row's output.
const BYTES_AT_EACH_END: usize = 32 << 10;

pub fn read(path: &Path) -> Result<Vec<BinaryReport>> {
    let bytes = read_abridged(path)
        .map_err(|error| files::path_error(error, format!("cannot read {}", path.display())))?;
    let text = files::decode_output(&bytes, path)?;
    parse(&text).with_context(|| path.display().to_string())
}

fn read_abridged(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut reader = BufReader::new(File::open(path)?);
    let mut kept = Vec::new();
    let mut text_start = 0;
    loop {
        let chunk = reader.fill_buf()?;
        if chunk.is_empty() {
            return Ok(kept);
        }
        // A quotation mark or a bracket may be markup, so what is dropped has none.
        if let Some(markup) = memchr::memrchr3(b'<', b'>', b'"', chunk) {
            text_start = kept.len() + markup + 1;
        }
        kept.extend_from_slice(chunk);
        let length = chunk.len();
        reader.consume(length);

        if kept.len() - text_start > 4 * BYTES_AT_EACH_END {
            drop_middle(&mut kept, text_start);
        }
    }
}

/// Drops the middle of the text at the end of `bytes`, where that splits no character or entity.
fn drop_middle(bytes: &mut Vec<u8>, text_start: usize) {
    // No entity is longer than this.
    const MAX_ENTITY: usize = 10;
    let can_cut = |at: &usize| {
        let before = &bytes[at - MAX_ENTITY..*at];
        let last_mark = before.iter().rfind(|byte| b"&;".contains(byte));
        // The same parity keeps UTF-16 in step.
        at.is_multiple_of(2) && bytes[*at] & 0xc0 != 0x80 && last_mark != Some(&b'&')
    };
    let from = (text_start + BYTES_AT_EACH_END..bytes.len()).find(can_cut);
    let to = (bytes.len() - BYTES_AT_EACH_END..bytes.len()).find(can_cut);
    if let (Some(from), Some(to)) = (from, to) {
        bytes.drain(from..to);
    }
}

fn parse(text: &str) -> Result<Vec<BinaryReport>> {
    let document =
        Document::parse(text.trim_start()).context("this is not whole, well-formed XML")?;
    let root = document.root_element();
    if !root.has_tag_name("testsuites") && !root.has_tag_name("testsuite") {
        bail!(
            "this is no JUnit report: its root is <{}>",
            root.tag_name().name()
        );
    }

    let mut binaries = BTreeMap::<&str, BTreeMap<String, TestReport>>::new();
    for case in root
        .descendants()
        .filter(|node| node.has_tag_name("testcase"))
    {
        let (Some(binary), Some(name)) = (case.attribute("classname"), case.attribute("name"))
        else {
            continue;
        };
        let texts: Vec<&str> = case
            .descendants()
            .filter(Node::is_text)
            .filter_map(|node| node.text())
            .collect();
        let mut report = TestReport {
            verdict: verdict(case),
            output: texts.join("\n"),
        };

        // A stress run has each test many times.
        let tests = binaries.entry(binary).or_default();
        if let Some(earlier) = tests.remove(name) {
            report = merge(earlier, report);
        }
        tests.insert(name.to_owned(), report);
    }

    let reports = binaries.into_iter().map(|(id, tests)| BinaryReport {
        announced: 0,
        label: BinaryLabel::Nextest(id.to_owned()),
        platform: None,
        tests,
        // The report does not count what was left out, so some may have been.
        completion: Completion::Finished {
            ignored: 0,
            filtered_out: usize::MAX,
        },
        cargo_error: None,
    });
    Ok(reports.collect())
}

fn merge(first: TestReport, second: TestReport) -> TestReport {
    use HarnessVerdict::{Failed, Flaky, Passed};
    match (&first.verdict, &second.verdict) {
        (Failed(how), Passed | Flaky(_)) => TestReport {
            verdict: Flaky(how.clone()),
            ..first
        },
        (Passed, Failed(how) | Flaky(how)) => TestReport {
            verdict: Flaky(how.clone()),
            ..second
        },
        _ => first,
    }
}

fn verdict(case: Node) -> HarnessVerdict {
    let child = |names: &[&str]| {
        case.children()
            .find(|node| names.contains(&node.tag_name().name()))
    };
    if let Some(attempt) = child(&["flakyFailure", "flakyError"]) {
        HarnessVerdict::Flaky(how_it_failed(attempt))
    } else if let Some(failure) = child(&["failure", "error"]) {
        HarnessVerdict::Failed(how_it_failed(failure))
    } else if child(&["skipped"]).is_some() {
        HarnessVerdict::Ignored
    } else {
        HarnessVerdict::Passed
    }
}

fn how_it_failed(failure: Node) -> String {
    // Where nextest has several things to say, the message only counts them, and the text lists them.
    let listed = failure.text().unwrap_or_default().lines();
    let signal = (failure.attribute("message").into_iter())
        .filter(|message| message.contains("signal"))
        .chain(listed.filter(|line| line.starts_with("* process aborted with signal")))
        .next();
    signal
        .or(failure.attribute("type"))
        .unwrap_or("failed")
        .to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_middle_of_a_long_output_is_dropped() {
        let noise = "ß &amp; ".repeat(200_000);
        let xml = format!(
            r#"<testsuite><testcase classname="p" name="t"><failure>first {noise} last</failure></testcase></testsuite>"#
        );
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, xml).unwrap();

        let output = &read(file.path()).unwrap()[0].tests["t"].output;
        assert!(output.starts_with("first ß & ") && output.ends_with(" last"));
        assert!(output.len() < 5 * BYTES_AT_EACH_END && !output.contains('\u{fffd}'));
    }
}
