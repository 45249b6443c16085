//! Finds the factor or value that a cell names, forgiving what typing and spreadsheets do to text.

use crate::model::{Factor, Model};
use std::collections::HashMap;

/// Reduces text to a form in which some differences no longer show. A cell matches a label if their
/// forms are equal. `None` where the reduction does not apply.
type Normalizer = fn(&str) -> Option<String>;

/// Strictest first, so that `ab` finds `ab` even where `AB` is a label too.
const VALUE_NORMALIZERS: &[Normalizer] = &[
    exact,
    without_apostrophe,
    without_marks,
    without_marks_or_case,
    as_number,
    without_spaces,
];
const NAME_NORMALIZERS: &[Normalizer] = &[exact, without_marks_or_case];

/// Above this, two integers could round to the same `f64`.
const MAX_EXACT_NUMBER: f64 = 1e15;

/// Why a cell names no single factor or value.
pub(super) enum NoMatch {
    Unknown,
    /// Two positions that it could equally mean.
    Ambiguous(usize, usize),
}

/// A text, and the position of the factor or value that it names.
type Label<'a> = (&'a str, usize);

/// Some labels, by their form under one normalizer.
struct Index {
    normalize: Normalizer,
    positions_by_form: HashMap<String, Vec<usize>>,
}

impl Index {
    fn new(normalize: Normalizer, labels: &[Label]) -> Self {
        let mut positions_by_form = HashMap::<String, Vec<usize>>::new();
        for &(label, position) in labels {
            let Some(form) = normalize(label) else {
                continue;
            };
            let positions = positions_by_form.entry(form).or_default();
            if !positions.contains(&position) {
                positions.push(position);
            }
        }
        Self {
            normalize,
            positions_by_form,
        }
    }

    fn find(&self, cell: &str) -> Option<&[usize]> {
        let form = (self.normalize)(cell)?;
        self.positions_by_form.get(&form).map(Vec::as_slice)
    }
}

/// The names of a model's factors, or the labels of one factor's values.
pub(super) struct Labels {
    /// In the order in which they are tried. The first two have the exact labels and aliases.
    indexes: Vec<Index>,
}

impl Labels {
    pub(super) fn of_factors(model: &Model) -> Self {
        let names = model.factors.iter().map(|factor| factor.name.as_str());
        let names: Vec<Label> = names.zip(0..).collect();
        Self::new(NAME_NORMALIZERS, &names, &[])
    }

    pub(super) fn of_values(factor: &Factor) -> Self {
        let labels: Vec<Label> = factor.values.iter().map(String::as_str).zip(0..).collect();

        let mut aliases = Vec::new();
        for (alias, value) in &factor.aliases {
            aliases.push((alias.as_str(), usize::from(*value)));
        }
        for &(label, value) in &labels {
            if let Some(variant) = variant_name(label) {
                aliases.push((variant, value));
            }
        }
        Self::new(VALUE_NORMALIZERS, &labels, &aliases)
    }

    fn new(normalizers: &[Normalizer], labels: &[Label], aliases: &[Label]) -> Self {
        let mut indexes = Vec::new();
        for &normalize in normalizers {
            // A label wins over an alias that matches as closely.
            indexes.push(Index::new(normalize, labels));
            indexes.push(Index::new(normalize, aliases));
        }
        Self { indexes }
    }

    /// Whether `cell` is a label or an alias, to the letter.
    pub(super) fn has_exactly(&self, cell: &str) -> bool {
        self.indexes[..2]
            .iter()
            .any(|index| index.find(cell).is_some())
    }

    /// The position of the factor or value that `cell` names.
    pub(super) fn find(&self, cell: &str) -> Result<usize, NoMatch> {
        let positions = if cell.is_empty() {
            // An empty cell is a gap unless a label is exactly that.
            self.indexes[0].find(cell)
        } else {
            self.indexes.iter().find_map(|index| index.find(cell))
        };
        match positions {
            Some(&[only]) => Ok(only),
            Some(&[first, second, ..]) => Err(NoMatch::Ambiguous(first, second)),
            _ => Err(NoMatch::Unknown),
        }
    }
}

/// `Portrait` for `Layout::Portrait`.
fn variant_name(label: &str) -> Option<&str> {
    let (_, name) = label.rsplit_once("::")?;
    let is_identifier = name.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_identifier.then_some(name)
}

fn exact(label: &str) -> Option<String> {
    Some(label.to_owned())
}

/// Without the apostrophe that keeps a spreadsheet from running a cell as a formula.
fn without_apostrophe(label: &str) -> Option<String> {
    Some(label.strip_prefix('\'').unwrap_or(label).to_owned())
}

/// Without the quotation marks of a literal, a spreadsheet's apostrophe or PICT's `~`.
fn without_marks(label: &str) -> Option<String> {
    const NO_BREAK_SPACE: char = '\u{a0}';
    let label = label.trim().replace(NO_BREAK_SPACE, " ");
    let inside = |mark: char| label.strip_prefix(mark)?.strip_suffix(mark);
    let bare = inside('"')
        .or(inside('\''))
        .or(label.strip_prefix(['\'', '~']));
    Some(bare.unwrap_or(&label).to_owned())
}

fn without_marks_or_case(label: &str) -> Option<String> {
    Some(without_marks(label)?.to_uppercase())
}

/// `1.50`, `1.5` and `1,5` alike.
fn as_number(label: &str) -> Option<String> {
    let text = without_marks(label)?.replace('_', "");
    // `1,500` and `1.500` could each be one and a half or fifteen hundred, so they match no number.
    let parts = text.trim_start_matches('-').split_once([',', '.']);
    if parts.is_some_and(|(whole, fraction)| whole != "0" && fraction.len() == 3) {
        return None;
    }

    let number: f64 = text.replace(',', ".").parse().ok()?;
    (number.abs() < MAX_EXACT_NUMBER).then(|| number.to_string())
}

/// `Feed :: Top` and `Feed::Top` alike. Space inside a string literal matters, and so does `' '`.
fn without_spaces(label: &str) -> Option<String> {
    let mut kept = String::new();
    let mut is_in_string = false;
    let mut rest = label;
    while let Some(character) = rest.chars().next() {
        let inseparable = [r"\\", r#"\""#, "' '", r#"'"'"#];
        let unit = inseparable.iter().find(|unit| rest.starts_with(**unit));
        let (unit, after) = rest.split_at(unit.map_or(character.len_utf8(), |unit| unit.len()));

        is_in_string ^= unit == "\"";
        if is_in_string || !character.is_whitespace() {
            kept.push_str(unit);
        }
        rest = after;
    }
    Some(kept)
}
