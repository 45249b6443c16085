//! Finds the factor or value that a cell names, forgiving what typing and spreadsheets do to text.

use crate::model::{Factor, Model};
use std::collections::HashMap;

/// A way to compare spellings. `None` where it does not apply.
type Spelling = fn(&str) -> Option<String>;

const NAME_SPELLINGS: &[Spelling] = &[exact, |name| Some(plain(name).to_uppercase())];
const VALUE_SPELLINGS: &[Spelling] = &[
    exact,
    |label| Some(label.strip_prefix('\'').unwrap_or(label).to_owned()),
    |label| Some(plain(label)),
    |label| Some(plain(label).to_uppercase()),
    number,
    |label| (!label.contains('"')).then(|| label.split_whitespace().collect()),
];

/// For each spelling, strictest first, the positions that each spelled form could mean.
pub(super) struct Labels(Vec<(Spelling, HashMap<String, Vec<usize>>)>);

impl Labels {
    pub(super) fn of_factors(model: &Model) -> Self {
        let names = model.factors.iter().map(|factor| factor.name.as_str());
        Self::new(NAME_SPELLINGS, &names.zip(0..).collect::<Vec<_>>(), &[])
    }

    pub(super) fn of_values(factor: &Factor) -> Self {
        let labels: Vec<(&str, usize)> =
            factor.values.iter().map(String::as_str).zip(0..).collect();
        let aliases = factor.aliases.iter().map(|(alias, value)| (alias.as_str(), *value as usize));
        let variants = labels.iter().filter_map(|&(label, value)| {
            let (_, variant) = label.rsplit_once("::")?;
            variant.chars().all(|c| c.is_alphanumeric() || c == '_').then_some((variant, value))
        });
        Self::new(VALUE_SPELLINGS, &labels, &aliases.chain(variants).collect::<Vec<_>>())
    }

    fn new(spellings: &[Spelling], labels: &[(&str, usize)], aliases: &[(&str, usize)]) -> Self {
        let index = |spelling: Spelling, labels: &[(&str, usize)]| {
            let mut meanings = HashMap::<String, Vec<usize>>::new();
            for &(label, position) in labels {
                let Some(form) = spelling(label) else { continue };
                let positions = meanings.entry(form).or_default();
                if !positions.contains(&position) {
                    positions.push(position);
                }
            }
            (spelling, meanings)
        };
        Self(spellings.iter().flat_map(|&s| [index(s, labels), index(s, aliases)]).collect())
    }

    /// The position that `cell` names, or else two that it could equally mean.
    pub(super) fn find(&self, cell: &str) -> Result<usize, Option<[usize; 2]>> {
        // An empty cell is a gap unless a label is exactly that.
        let usable = if cell.is_empty() { 1 } else { self.0.len() };
        let found = self.0[..usable].iter().find_map(|(spell, forms)| forms.get(&spell(cell)?));
        match found.map(Vec::as_slice) {
            Some(&[only]) => Ok(only),
            Some(&[a, b, ..]) => Err(Some([a, b])),
            _ => Err(None),
        }
    }
}

fn exact(label: &str) -> Option<String> {
    Some(label.to_owned())
}

/// Without the quotation marks of a literal, a spreadsheet's apostrophe or PICT's `~`.
fn plain(label: &str) -> String {
    let label = label.trim().replace('\u{a0}', " ");
    let inside = |mark: char| label.strip_prefix(mark)?.strip_suffix(mark);
    let bare = inside('"').or(inside('\'')).or(label.strip_prefix(['\'', '~']));
    bare.unwrap_or(&label).to_owned()
}

/// `1.50`, `1.5` and `1,5` alike. `1,500` and `1.500` could each be two numbers, so match none.
fn number(label: &str) -> Option<String> {
    let text = plain(label).replace('_', "");
    let parts = text.trim_start_matches('-').split_once([',', '.']);
    if parts.is_some_and(|(whole, fraction)| whole != "0" && fraction.len() == 3) {
        return None;
    }
    let number: f64 = text.replace(',', ".").parse().ok()?;
    // Past this, distinct integers round to one float.
    (number.abs() < 1e15).then(|| number.to_string())
}
