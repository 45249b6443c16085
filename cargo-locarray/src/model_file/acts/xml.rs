//! The XML format of ACTS, in which its window saves a system.

use super::parameters::{Declaration, Parameters, Type, Word};
use super::system::System;
use crate::model_file::contents::Contents;
use crate::model_file::source::Source;
use anyhow::Result;
use roxmltree::{Document, Node};

/// The deepest nesting of elements. ACTS writes six levels, and the XML parser recurses.
const MAX_NESTING: usize = 64;

/// Each element that is read, and the parents that it may have, of which the first is the usual
/// one. `A/B` is a `B` in an `A`.
const PARENTS: [(&str, &[&str]); 14] = [
    ("Parameters", &["System", "Constraint"]),
    ("OutputParameters", &["System"]),
    ("Parameter", &["Parameters", "OutputParameters", "Relation"]),
    ("values", &["Parameter", "OutputParameter"]),
    ("invalidValues", &["Parameter", "OutputParameter"]),
    (
        "value",
        &[
            "values",
            "invalidValues",
            "basechoices",
            "Relation/Parameter",
            "Constraint/Parameters/Parameter",
        ],
    ),
    ("Relations", &["System"]),
    ("Relation", &["Relations"]),
    ("Constraints", &["System"]),
    ("Constraint", &["Constraints"]),
    ("Testset", &["System"]),
    ("Testcase", &["Testset"]),
    ("Header", &["System"]),
    ("Value", &["Testcase", "Header"]),
];

pub fn is_xml(text: &str) -> bool {
    let start = text.trim_start();
    ["<?xml", "<!", "<System"]
        .iter()
        .any(|mark| start.starts_with(mark))
}

pub fn parse(name: &str, text: &str) -> Result<Contents> {
    let mut source = Source::new(name, text);
    // XML allows no space before its declaration, but a pasted file often has some.
    let xml = text.trim_start();
    check_nesting(xml, &source)?;
    let document = Document::parse(xml).map_err(|error| malformed(&error, xml, &source))?;

    let root = document.root_element();
    if !root.has_tag_name("System") {
        let message = "this XML is no ACTS model, whose root is `<System>`";
        return Err(source.error(place_of(root), message));
    }

    // The lists come first, so that a misspelled item is blamed, and not what is in it.
    let declarations = items(root, "Parameters", "Parameter", &source)?;
    let relations = items(root, "Relations", "Relation", &source)?;
    let constraints = items(root, "Constraints", "Constraint", &source)?;
    check_places(root, &source)?;

    let mut parameters = Parameters::default();
    for node in declarations {
        parameters.add(&read_parameter(node, &source)?, &mut source)?;
    }
    let mut system = System::new(name, parameters)?;
    for node in relations {
        read_relation(node, &mut system, &source)?;
    }
    for node in constraints {
        // An error shows the constraint as it reads, and not with `&amp;` for each `&`.
        let constraint = attribute(node, "text", &source)?;
        let mut excerpt = source.excerpt(constraint.place, constraint.text);
        system.add_constraint(constraint.text, &mut excerpt)?;
        source.take_warnings_of(excerpt);
    }
    read_test_set(root, &mut system, &source)?;
    Ok(system.into_contents(source))
}

/// Refuses a known element where it would not be read.
fn check_places(root: Node, source: &Source) -> Result<()> {
    for node in root.descendants().filter(|node| *node != root) {
        if node.has_tag_name("System") {
            let message = "`<System>` must be the root; keep one system in a file";
            return Err(source.error(place_of(node), message));
        }
        if let Some((name, parents)) = PARENTS.iter().find(|(name, _)| node.has_tag_name(*name))
            && !parents.iter().any(|path| is_in(node, path))
        {
            let message = format!("`<{name}>` belongs in `<{}>`; move it there", parents[0]);
            return Err(source.error(place_of(node), message));
        }
    }
    Ok(())
}

/// Whether the nearest ancestors of `node` are those of `path`.
fn is_in(node: Node, path: &str) -> bool {
    let mut ancestors = node.ancestors().skip(1);
    path.rsplit('/').all(|name| {
        ancestors
            .next()
            .is_some_and(|ancestor| ancestor.has_tag_name(name))
    })
}

/// Refuses nesting that could overflow the stack. What is malformed is left to the parser.
fn check_nesting(xml: &str, source: &Source) -> Result<()> {
    let mut depth: usize = 0;
    let mut rest = xml;
    while let Some(start) = rest.find('<') {
        let markup = &rest[start..];
        let Some(len) = markup_len(markup) else {
            break;
        };
        let tag = &markup[..len];
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag[1..].starts_with(['!', '?']) && !tag.ends_with("/>") {
            depth += 1;
        }
        if depth > MAX_NESTING {
            let message =
                format!("this is nested more than {MAX_NESTING} deep, so is no ACTS model");
            return Err(source.error(tag, message));
        }
        rest = &markup[len..];
    }
    Ok(())
}

/// The length of the tag, comment or the like that `markup` starts with, if it has an end.
fn markup_len(markup: &str) -> Option<usize> {
    for (opener, closer) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
        if let Some(inside) = markup.strip_prefix(opener) {
            return Some(opener.len() + inside.find(closer)? + closer.len());
        }
    }
    let mut open_quote = None;
    for (offset, character) in markup.char_indices() {
        match (open_quote, character) {
            (None, '>') => return Some(offset + 1),
            (None, '"' | '\'') => open_quote = Some(character),
            (Some(quote), _) if quote == character => open_quote = None,
            _ => {}
        }
    }
    None
}

fn malformed(error: &roxmltree::Error, xml: &str, source: &Source) -> anyhow::Error {
    use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};

    let position = error.pos();
    let line = xml.split('\n').nth(position.row as usize - 1);
    let place = match (error, line) {
        (UnclosedRootNode | UnexpectedEndOfStream, _) | (_, None) => &xml[xml.trim_end().len()..],
        (_, Some(line)) => {
            let column = line.char_indices().nth(position.col as usize - 1);
            &line[column.map_or(line.len(), |(offset, _)| offset)..]
        }
    };
    let reason = error.to_string().replace(&format!(" at {position}"), "");
    source.error_before(place, format!("this is not well-formed XML: {reason}"))
}

fn place_of<'a>(node: Node<'a, '_>) -> &'a str {
    &node.document().input_text()[node.range()]
}

fn children<'a, 'input>(
    node: Node<'a, 'input>,
    name: &str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    node.children()
        .filter(move |child| child.has_tag_name(name))
}

/// The elements in each `list` of `parent`. All must be an `item`, or one could be lost in silence.
fn items<'a, 'input>(
    parent: Node<'a, 'input>,
    list: &str,
    item: &str,
    source: &Source,
) -> Result<Vec<Node<'a, 'input>>> {
    let all = children(parent, list).flat_map(|list| list.children());
    let elements: Vec<Node> = all.filter(Node::is_element).collect();
    match elements.iter().find(|element| !element.has_tag_name(item)) {
        Some(&other) => Err(source.error(place_of(other), format!("expected `<{item}>`"))),
        None => Ok(elements),
    }
}

fn attribute<'a>(node: Node<'a, '_>, name: &str, source: &Source) -> Result<Word<'a>> {
    let Some(attribute) = node.attribute_node(name) else {
        let message = format!("this element has no `{name}`; add the attribute");
        return Err(source.error(place_of(node), message));
    };
    Ok(Word {
        text: attribute.value().trim(),
        place: &node.document().input_text()[attribute.range()],
    })
}

/// The text in an element.
fn content<'a>(node: Node<'a, '_>) -> Word<'a> {
    Word {
        text: node.text().map_or("", str::trim),
        place: place_of(node),
    }
}

fn read_parameter<'a>(node: Node<'a, '_>, source: &Source) -> Result<Declaration<'a>> {
    let type_number = attribute(node, "type", source)?;
    let value_type = match type_number.text {
        "0" => Type::Int,
        "1" => Type::Enum,
        "2" => Type::Boolean,
        _ => {
            let message = "expected the type 0 (int), 1 (enum) or 2 (boolean)";
            return Err(source.error(type_number.place, message));
        }
    };

    let values = items(node, "values", "value", source)?;
    let invalid_values = children(node, "invalidValues")
        .flat_map(|list| list.children())
        .filter(Node::is_element)
        .map(content)
        .filter(|value| !value.text.is_empty());
    Ok(Declaration {
        name: attribute(node, "name", source)?,
        value_type,
        values: values.into_iter().map(content).collect(),
        invalid_values: invalid_values.collect(),
    })
}

fn read_relation(node: Node, system: &mut System, source: &Source) -> Result<()> {
    let mut names = Vec::new();
    for parameter in children(node, "Parameter") {
        names.push(attribute(parameter, "name", source)?);
    }
    let strength = attribute(node, "Strength", source)?;
    let is_default = node.attribute("Default") == Some("true");
    system.add_relation(&names, strength, is_default, source)
}

/// The values of a header or a test case, after the first, which is the case's number.
fn cells<'a>(node: Node<'a, '_>) -> Vec<Word<'a>> {
    children(node, "Value").skip(1).map(content).collect()
}

fn read_test_set(root: Node, system: &mut System, source: &Source) -> Result<()> {
    let cases = items(root, "Testset", "Testcase", source)?;
    if cases.is_empty() {
        return Ok(());
    }

    // The last columns are for the expected results, which are no factors.
    let output_lists = children(root, "OutputParameters");
    let outputs = output_lists
        .flat_map(|list| list.children())
        .filter(Node::is_element)
        .count();
    let mut columns = match children(root, "Header").next().map(cells) {
        Some(mut names) if !names.is_empty() => {
            names.truncate(names.len().saturating_sub(outputs));
            system.columns_named(&names, source)?
        }
        _ => system.columns_in_order(),
    };
    columns.resize(columns.len() + outputs, None);

    for case in cases {
        system.add_test_case(&columns, &cells(case), place_of(case), source)?;
    }
    Ok(())
}
