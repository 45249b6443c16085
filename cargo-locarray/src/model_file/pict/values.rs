//! One value in a parameter's list: `~name | alias | alias (weight)`.

use super::comparison::parse_number;
use locarray_runtime::model::NEGATIVE_MARK;

#[derive(Clone)]
pub struct Value<'a> {
    /// The name that constraints compare, without the mark of a negative value.
    pub name: &'a str,
    pub aliases: Vec<&'a str>,
    pub is_negative: bool,
    pub has_weight: bool,
    /// All of it, as it is written.
    pub item: &'a str,
}

impl<'a> Value<'a> {
    pub fn literal(item: &'a str) -> Self {
        Self {
            name: item,
            aliases: Vec::new(),
            is_negative: false,
            has_weight: false,
            item,
        }
    }

    pub fn parse(item: &'a str) -> Self {
        let mut names = without_weight(item).split('|').map(str::trim);
        let first = names.next().expect("a split has at least one part");
        let aliases = names.filter(|alias| !alias.is_empty()).collect();

        let unmarked = first.strip_prefix(NEGATIVE_MARK);
        Self {
            name: unmarked.map_or(first, str::trim),
            aliases,
            is_negative: unmarked.is_some(),
            has_weight: without_weight(item) != item,
            item,
        }
    }

    /// How arrays and reports show the value.
    pub fn label(&self) -> String {
        let mark = if self.is_negative { NEGATIVE_MARK } else { "" };
        format!("{mark}{}", self.name)
    }
}

/// `a` for `a (10)`. Brackets that hold no weight, as in `f(x)` and `f(0)`, are part of the name.
fn without_weight(item: &str) -> &str {
    if let Some(unclosed) = item.strip_suffix(')')
        && let Some((names, weight)) = unclosed.rsplit_once('(')
        && parse_number(weight.trim()).is_some_and(|weight| weight >= 1.0)
    {
        return names;
    }
    item
}
