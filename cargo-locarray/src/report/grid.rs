//! The table of rows, with each cause's cells marked.

use super::finding::Finding;
use locarray_diagnosis::{Basis, Verdict};
use locarray_runtime::outcome::Outcome;
use locarray_runtime::text::{count, printable};
use std::collections::BTreeSet;
use unicode_width::UnicodeWidthStr;

/// The most rows in a fitted grid. With what is said above it, that is a small terminal's height.
pub const MAX_FITTED_ROWS: usize = 16;
/// The most rows in a whole grid. A table of results can have more than a browser will lay out.
const MAX_WHOLE_ROWS: usize = 5_000;
/// The longest label in a fitted grid, so that one long value does not push out other factors.
const MAX_FITTED_LABEL: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GridOutcome {
    Passed,
    Failed,
    Flaky,
    Unknown,
}

impl GridOutcome {
    fn of(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Passed => Self::Passed,
            Outcome::Failed(_) => Self::Failed,
            Outcome::Flaky(_) => Self::Flaky,
            Outcome::Unknown => Self::Unknown,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Passed => "pass",
            Self::Failed => "FAIL",
            Self::Flaky => "flaky",
            Self::Unknown => "?",
        }
    }
}

pub struct GridCell {
    pub label: String,
    /// Whether the value is part of a cause that its row holds.
    pub is_blamed: bool,
}

pub struct GridRow {
    pub label: String,
    pub outcome: GridOutcome,
    pub cells: Vec<GridCell>,
}

pub struct Grid {
    pub headings: Vec<String>,
    pub rows: Vec<GridRow>,
    /// What was left out to make it fit.
    pub omitted: Option<String>,
}

impl Grid {
    /// Every factor, and every row but those of a sweep.
    pub fn whole(finding: &Finding) -> Self {
        let diagnosis = &finding.diagnosis;
        let mut rows = fitting_rows(finding, MAX_WHOLE_ROWS);
        rows.extend(diagnosis.unbiased_rows..diagnosis.rows.len());
        rows.sort_unstable();
        rows.dedup();

        let mut grid = Self::of(finding, &rows, &factors_by_weight(finding), usize::MAX);
        let left_out = diagnosis.rows.len() - rows.len();
        grid.omitted = (left_out > 0).then(|| format!("{} not shown", count(left_out, "row")));
        grid
    }

    /// What fits `width` columns and `height` rows, starting with the factors that matter and the
    /// rows that did not pass.
    pub fn fitted(finding: &Finding, width: usize, height: usize) -> Self {
        let rows = fitting_rows(finding, height);
        let factors = fitting_factors(finding, &rows, width);
        let mut grid = Self::of(finding, &rows, &factors, MAX_FITTED_LABEL);

        let array_rows = finding.diagnosis.array_rows;
        let shown_rows = rows.iter().filter(|&&row| row < array_rows).count();
        let mut left_out = Vec::new();
        if shown_rows < array_rows {
            left_out.push(count(array_rows - shown_rows, "row"));
        }
        if factors.len() < finding.model.factors.len() {
            left_out.push(count(finding.model.factors.len() - factors.len(), "factor"));
        }
        if !left_out.is_empty() {
            grid.omitted = Some(format!(
                "{} not shown; see --format html",
                left_out.join(" and ")
            ));
        }
        grid
    }

    fn of(finding: &Finding, rows: &[usize], factors: &[usize], max_label: usize) -> Self {
        let names = factors
            .iter()
            .map(|&factor| &finding.model.factors[factor].name);
        Self {
            headings: names.map(|name| shortened(name, max_label)).collect(),
            rows: rows
                .iter()
                .map(|&row| grid_row(finding, row, factors, max_label))
                .collect(),
            omitted: None,
        }
    }

    /// The width of a column on a terminal, where a blamed value has a `*` before it.
    fn column_width(&self, column: usize) -> usize {
        let cells = self.rows.iter().map(|row| &row.cells[column]);
        let widths = cells.map(|cell| cell.label.width() + usize::from(cell.is_blamed));
        widths.fold(self.headings[column].width(), usize::max)
    }
}

fn grid_row(finding: &Finding, row: usize, factors: &[usize], max_label: usize) -> GridRow {
    let diagnosis = &finding.diagnosis;
    let values = &diagnosis.rows[row];
    let blamed: Vec<usize> = diagnosis
        .causes
        .iter()
        .filter(|cause| cause.condition.holds(values))
        .flat_map(|cause| cause.condition.terms().iter().map(|term| term.factor))
        .collect();

    let labels = finding.model.row_labels(values);
    let cells = factors.iter().map(|factor| GridCell {
        label: shortened(labels[*factor], max_label),
        is_blamed: blamed.contains(factor),
    });
    GridRow {
        label: finding.row_label(row),
        outcome: GridOutcome::of(diagnosis.rows.outcome(row)),
        cells: cells.collect(),
    }
}

/// Up to `height` rows: the one that shows each way of failing, and the array's. Of those, the ones
/// that failed go first, but a quarter of the places are kept for the contrast of passing rows.
fn fitting_rows(finding: &Finding, height: usize) -> Vec<usize> {
    let diagnosis = &finding.diagnosis;
    let failing = diagnosis.array_rows_that(|outcome| outcome.any_failure().is_some());
    let unknown = diagnosis.array_rows_that(|outcome| *outcome == Outcome::Unknown);
    let passed = diagnosis.array_rows_that(|outcome| *outcome == Outcome::Passed);

    let simplest: Vec<usize> = diagnosis.ways.iter().map(|way| way.simplest).collect();
    let mut rows = BTreeSet::new();
    let by_priority = [
        simplest,
        spread(&passed, height / 4),
        spread(&failing, height - height / 4),
        failing,
        unknown,
        passed,
    ];
    for row in by_priority.into_iter().flatten() {
        if rows.len() < height {
            rows.insert(row);
        }
    }
    rows.into_iter().collect()
}

/// Up to `count` of `rows`, evenly spaced: neighbours in a long table are nearly the same.
fn spread(rows: &[usize], count: usize) -> Vec<usize> {
    let count = count.min(rows.len());
    (0..count)
        .map(|step| rows[step * rows.len() / count])
        .collect()
}

/// Every factor. First come those that failures need and those of the causes, then those in which
/// the failing rows are alike or that rival causes have, and then the rest in the model's order.
fn factors_by_weight(finding: &Finding) -> Vec<usize> {
    let diagnosis = &finding.diagnosis;
    let needed = diagnosis.ways.iter().map(|way| &way.only_when);
    let shared = diagnosis.all_failures_have.terms().iter();
    let blamed: Vec<usize> = needed
        .flat_map(|condition| condition.terms())
        .chain(
            diagnosis
                .causes
                .iter()
                .flat_map(|cause| cause.condition.terms()),
        )
        .chain(shared.clone().filter(|term| term.values.len() == 1))
        .chain(
            finding
                .rival_causes()
                .flat_map(|cause| cause.condition.terms()),
        )
        .chain(shared)
        .map(|term| term.factor)
        .collect();

    let mut factors: Vec<usize> = (0..finding.model.factors.len()).collect();
    factors.sort_by_cached_key(|factor| {
        let position = blamed.iter().position(|blamed| blamed == factor);
        position.unwrap_or(usize::MAX)
    });
    factors
}

/// As many factors as fit in `width`, those that matter first.
fn fitting_factors(finding: &Finding, rows: &[usize], width: usize) -> Vec<usize> {
    let factors = factors_by_weight(finding);
    let unfitted = Grid::of(finding, rows, &factors, MAX_FITTED_LABEL);

    let label_widths = unfitted.rows.iter().map(|row| row.label.len());
    let mut used = "    outcome".len() + label_widths.fold("row".len(), usize::max);
    let mut fitting = Vec::new();
    for (column, factor) in factors.into_iter().enumerate() {
        used += "  ".len() + unfitted.column_width(column);
        if used > width {
            break;
        }
        fitting.push(factor);
    }
    fitting
}

/// Keeps both ends of a long text: the values of one factor often differ only at the end.
fn shortened(text: &str, max_length: usize) -> String {
    let characters: Vec<char> = printable(text).chars().collect();
    if characters.len() <= max_length {
        return String::from_iter(characters);
    }
    let head_length = max_length / 3;
    let tail_length = max_length - head_length - 1;
    let head = String::from_iter(&characters[..head_length]);
    let tail = String::from_iter(&characters[characters.len() - tail_length..]);
    format!("{head}…{tail}")
}

/// Whether the rows would show anything: some failed, and not all in one way.
pub fn is_worth_showing(finding: &Finding) -> bool {
    finding.diagnosis.rows.failing() > 0 && !finding.diagnosis.fails_throughout()
}

/// The rows are shown where they are the proof: where the array alone has located one cause.
pub fn is_wanted(finding: &Finding, is_verbose: bool) -> bool {
    let diagnosis = &finding.diagnosis;
    let is_the_proof = diagnosis.basis == Basis::Array
        && diagnosis.causes.len() == 1
        && diagnosis.facts().verdict() == Verdict::Located;
    is_worth_showing(finding) && (is_verbose || is_the_proof)
}
