//! What an array's rows are called in tests and reports.

/// `row_01` for position 0, in an array of `count` rows.
pub fn row_name(position: usize, count: usize) -> String {
    format!("row_{}", row_number(position, count))
}

/// The digits of [`row_name`]: counted from 1, and at least two.
pub fn row_number(position: usize, count: usize) -> String {
    // With one width for all rows, the test harness lists them in the array's order.
    let width = count.to_string().len().max(2);
    format!("{:0width$}", position + 1)
}
