//! nextest's JUnit reports. A test that did not run is absent from them, and so stays unknown.

use super::{Ending, Entry};
use anyhow::{Context, Result, bail};
use roxmltree::{Document, Node};

pub fn parse(text: &str) -> Result<Vec<Entry>> {
    let document =
        Document::parse(text.trim_start()).context("this is not whole, well-formed XML")?;
    let root = document.root_element();
    if !root.has_tag_name("testsuites") && !root.has_tag_name("testsuite") {
        bail!("this is no JUnit report: its root is <{}>", root.tag_name().name());
    }
    Ok(root.descendants().filter(|node| node.has_tag_name("testcase")).map(entry).collect())
}

fn entry(case: Node) -> Entry {
    let child =
        |names: &[&str]| case.children().find(|node| names.contains(&node.tag_name().name()));
    let ending = if child(&["flakyFailure", "flakyError"]).is_some() {
        Ending::Flaky
    } else if let Some(failure) = child(&["failure", "error"]) {
        let how = failure.attribute("type").unwrap_or("failed");
        let signal = failure.attribute("message").filter(|message| message.contains("signal"));
        Ending::Failed(signal.unwrap_or(how).to_owned())
    } else if child(&["skipped"]).is_some() {
        Ending::Unknown
    } else {
        Ending::Passed
    };
    let texts: Vec<&str> =
        case.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect();
    let attribute = |name| case.attribute(name).unwrap_or_default();
    Entry::in_nextest_binary(attribute("classname"), attribute("name"), ending, texts.join("\n"))
}
