//! Values, rows and interactions, which are all given by position in a model.

/// The position of a value in its factor's list.
pub type Value = u16;

/// One value for each factor, in the model's order.
pub type Row = Vec<Value>;

/// One factor set to one of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Choice {
    /// The position of the factor in the model.
    pub factor: usize,
    /// The value it takes.
    pub value: Value,
}

/// Values of distinct factors, in the order of the factors. A partial row is one too.
pub type Interaction = Vec<Choice>;

/// Whether `row` has every value of `interaction`.
pub fn holds(row: &[Value], interaction: &[Choice]) -> bool {
    interaction
        .iter()
        .all(|choice| row[choice.factor] == choice.value)
}

/// All the values of `row`, as an interaction.
pub fn choices(row: &[Value]) -> Interaction {
    row.iter()
        .enumerate()
        .map(|(factor, &value)| Choice { factor, value })
        .collect()
}

/// The index of each value of `row`, with `separator` between them.
///
/// An unoptimised test does this for every further row. Joining strings would take most
/// of a trivial row's instructions.
pub fn joined_indices(row: &[Value], separator: char) -> String {
    let mut text = String::with_capacity(2 * row.len());
    for &value in row {
        if value < 10 {
            text.push(char::from(b'0' + value as u8));
        } else {
            text.push_str(&value.to_string());
        }
        text.push(separator);
    }
    text.pop();
    text
}
