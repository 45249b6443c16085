//! The results of Konishi et al., from `published.txt`.

/// One line of a table, with `-` for what the paper does not have.
pub struct Published {
    pub name: &'static str,
    pub shape: &'static str,
    pub rows: &'static str,
    pub seconds: &'static str,
    /// The fewest rows known before the paper, with `*` if that is proven optimal.
    pub rows_before: &'static str,
}

/// The lines of the table called `wanted`.
pub fn table(wanted: &str) -> Vec<Published> {
    let mut lines = Vec::new();
    for line in include_str!("published.txt").lines() {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let fields: Vec<&str> = line.split(" | ").collect();
        let [table, name, shape, rows, seconds, rows_before] = fields[..] else {
            panic!("a line of published.txt does not have six fields: {line}");
        };
        if table == wanted {
            lines.push(Published {
                name,
                shape,
                rows,
                seconds,
                rows_before,
            });
        }
    }
    lines
}
