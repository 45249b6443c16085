//! The table of rows, with each cause's cells marked.

use super::Finding;
use locarray_runtime::model::holds;
use locarray_runtime::outcome::Outcome;
use locarray_runtime::text::printable;
use std::collections::BTreeSet;
use unicode_width::UnicodeWidthStr;

pub struct Line {
    pub label: String,
    /// `pass`, `FAIL`, `flaky` or `?`.
    pub outcome: &'static str,
    /// Each label, and whether it is part of a cause that this row holds.
    pub cells: Vec<(String, bool)>,
}

pub struct Grid {
    pub headings: Vec<String>,
    pub lines: Vec<Line>,
    /// What was left out to make it fit.
    pub omitted: Option<String>,
}

impl Grid {
    /// Every row and every factor.
    pub fn whole(finding: &Finding) -> Self {
        let (rows, factors) = (0..finding.diagnosis.rows.len(), 0..finding.model.factors.len());
        Self::of(finding, &rows.collect::<Vec<_>>(), &factors.collect::<Vec<_>>(), usize::MAX)
    }

    /// What fits `width` columns and a screen's height, starting with the causes' factors and the
    /// rows that did not pass.
    pub fn fitted(finding: &Finding, width: usize) -> Self {
        const HEIGHT: usize = 24;
        const LONGEST_LABEL: usize = 20;
        let diagnosis = &finding.diagnosis;
        let examples = diagnosis
            .causes
            .iter()
            .map(|cause| cause.example)
            .filter(|&row| row >= diagnosis.array_rows);
        let mut rows: Vec<usize> = (0..diagnosis.array_rows).collect();
        if rows.len() > HEIGHT {
            rows.retain(|&row| diagnosis.outcomes[row] != Outcome::Passed);
            rows.sort_by_key(|&row| diagnosis.outcomes[row] == Outcome::Unknown);
            rows.truncate(HEIGHT);
        }
        let rows_left_out = diagnosis.array_rows - rows.len();
        let rows: Vec<usize> =
            rows.into_iter().chain(examples).collect::<BTreeSet<_>>().into_iter().collect();

        let mut wanted: Vec<usize> = (0..finding.model.factors.len()).collect();
        let all = Self::of(finding, &rows, &wanted, LONGEST_LABEL);
        let blamed: Vec<usize> =
            finding.causes().flat_map(|(cause, _)| &cause.interaction).map(|c| c.factor).collect();
        wanted.sort_by_key(|factor| {
            blamed.iter().position(|blamed| blamed == factor).unwrap_or(usize::MAX)
        });
        let mut used = "  row  outcome".len();
        let fits = |&factor: &usize| {
            let cells = all
                .lines
                .iter()
                .map(|line| line.cells[factor].0.width() + usize::from(line.cells[factor].1));
            used += 2 + cells.chain([all.headings[factor].width()]).max().unwrap_or_default();
            used <= width
        };
        let mut factors: Vec<usize> = wanted.iter().copied().take_while(fits).collect();
        factors.sort_unstable();

        let left_out = [(rows_left_out, "row"), (wanted.len() - factors.len(), "factor")];
        let left_out = left_out.iter().filter(|(number, _)| *number > 0);
        let left_out: Vec<String> =
            left_out.map(|&(number, noun)| crate::output::count(number, noun)).collect();
        let omitted = (!left_out.is_empty())
            .then(|| format!("{} not shown; --format html has all", left_out.join(" and ")));
        Self { omitted, ..Self::of(finding, &rows, &factors, LONGEST_LABEL) }
    }

    fn of(finding: &Finding, rows: &[usize], factors: &[usize], longest: usize) -> Self {
        let diagnosis = &finding.diagnosis;
        let line = |&row: &usize| {
            let values = &diagnosis.rows[row];
            let held = diagnosis.causes.iter().filter(|cause| holds(values, &cause.interaction));
            let marked: Vec<usize> =
                held.flat_map(|cause| &cause.interaction).map(|choice| choice.factor).collect();
            let labels = finding.model.row_labels(values);
            let cell = |&f: &usize| (shortened(labels[f], longest), marked.contains(&f));
            let outcome = match diagnosis.outcomes[row] {
                Outcome::Passed => "pass",
                Outcome::Failed(_) => "FAIL",
                Outcome::Flaky(_) => "flaky",
                Outcome::Unknown => "?",
            };
            Line { label: finding.label(row), outcome, cells: factors.iter().map(cell).collect() }
        };
        let headings =
            factors.iter().map(|&factor| shortened(&finding.model.factors[factor].name, longest));
        Self { headings: headings.collect(), lines: rows.iter().map(line).collect(), omitted: None }
    }
}

/// Keeps both ends of a long text: the values of one factor often differ only at the last.
fn shortened(text: &str, longest: usize) -> String {
    let letters: Vec<char> = printable(text).chars().collect();
    if letters.len() <= longest {
        return String::from_iter(letters);
    }
    let (head, tail) =
        (&letters[..longest / 3], &letters[letters.len() + longest / 3 + 1 - longest..]);
    head.iter().chain(&['…']).chain(tail).collect()
}

/// Whether the rows would show anything: some failed, and not all in one way.
pub fn is_telling(finding: &Finding) -> bool {
    let has_failure = |outcome: &Outcome| matches!(outcome, Outcome::Failed(_) | Outcome::Flaky(_));
    finding.diagnosis.outcomes.iter().any(has_failure) && !finding.diagnosis.fails_throughout()
}
