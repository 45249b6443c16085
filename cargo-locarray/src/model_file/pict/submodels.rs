//! The lines that define sub-models, such as `{ A, B } @ 2`. *Order* is PICT's word for strength.

use super::comparison::parse_number;
use super::parameters::Parameters;
use crate::model_file::contents::OnLine;
use crate::model_file::source::Source;
use anyhow::Result;
use locarray_runtime::model::Group;
use std::collections::BTreeSet;

/// The group for a sub-model. One without an order is at the model's strength, and needs none.
pub fn read(
    line: &str,
    parameters: &Parameters,
    source: &mut Source,
) -> Result<Option<OnLine<Group>>> {
    let Some((names, order)) = split(line) else {
        let message = "expected a sub-model such as `{ A, B } @ 2`, or a constraint; \
            parameters go before both";
        return Err(source.error(line, message));
    };

    let mut factors = BTreeSet::new();
    for name in names {
        let Some(position) = parameters.find(name) else {
            // PICT goes on without such a sub-model too.
            let reason = parameters.unknown_name_message(name);
            source.warn(line, format!("this sub-model is ignored, as {reason}"));
            return Ok(None);
        };
        factors.insert(position);
    }
    if order.is_empty() {
        return Ok(None);
    }

    let strength = read_order(order, factors.len(), source)?;
    Ok(Some(OnLine {
        line: source.line_number(line),
        item: Group::new(strength, factors)?,
    }))
}

/// The names between the braces, of which there must be some, and the text after them.
fn split(line: &str) -> Option<(Vec<&str>, &str)> {
    let (names, order) = line.strip_prefix('{')?.split_once('}')?;
    if names.trim().is_empty() {
        return None;
    }
    Some((names.split(',').map(str::trim).collect(), order.trim()))
}

/// Reads `@ N`, with N at most `max`.
fn read_order(order: &str, max: usize, source: &Source) -> Result<usize> {
    if let Some(digits) = order.strip_prefix('@')
        && let Some(number) = parse_number(digits.trim())
        && (1.0..=max as f64).contains(&number.trunc())
    {
        return Ok(number as usize);
    }
    let message = format!("expected `@ N` here, with N from 1 to {max}");
    Err(source.error(order, message))
}
