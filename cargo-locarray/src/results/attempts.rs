//! Pairs the events of a record into attempts at rows.

use crate::stored::Event;
use locarray_runtime::harness::EVENT_MARK;
use locarray_runtime::outcome::Outcome;
use std::time::Duration;

/// One run of one row, by one process.
pub struct Attempt {
    /// The row's number, from 1.
    pub row: usize,
    /// `None` if it never finished.
    pub outcome: Option<Outcome>,
    pub duration: Duration,
    process: Option<u32>,
    /// The positions among the events of its start and of its end.
    start: usize,
    end: Option<usize>,
}

impl Attempt {
    /// Whether `other` is this attempt's own child. A row that tests an exit or an abort runs its
    /// own binary again, and only the parent's outcome is the row's.
    fn encloses(&self, other: &Self) -> bool {
        self.row == other.row
            && self.process != other.process
            && self.start < other.start
            && self.end.is_some_and(|end| other.start < end)
    }
}

/// The events in `text`. A damaged line is passed over, which leaves its row unknown or unfinished.
pub fn events(text: &str) -> Vec<Event> {
    text.lines()
        .filter_map(|line| serde_json::from_str(line).ok())
        .collect()
}

/// The events in the `output` of a row that could not reach their file.
pub fn printed_events(output: &str) -> Vec<Event> {
    let lines = output.lines();
    lines
        .filter_map(|line| serde_json::from_str(line.split_once(EVENT_MARK)?.1).ok())
        .collect()
}

/// The attempts that the test harness made.
pub fn attempts(events: Vec<Event>) -> Vec<Attempt> {
    let mut by_row = std::collections::BTreeMap::<usize, Vec<Attempt>>::new();
    for (position, event) in events.into_iter().enumerate() {
        let attempts = by_row.entry(event.row).or_default();
        let started = Attempt {
            row: event.row,
            outcome: None,
            duration: Duration::ZERO,
            process: event.process,
            start: position,
            end: None,
        };
        let Some(outcome) = event.outcome else {
            attempts.push(started);
            continue;
        };

        let open = attempts
            .iter()
            .rposition(|open| open.process == event.process && open.end.is_none());
        let index = open.unwrap_or(attempts.len());
        if open.is_none() {
            // The line that noted its start is damaged.
            attempts.push(started);
        }
        attempts[index].outcome = Some(outcome.into());
        attempts[index].duration = event.micros.map_or(Duration::ZERO, Duration::from_micros);
        attempts[index].end = Some(position);
    }
    by_row.into_values().flat_map(without_children).collect()
}

fn without_children(attempts: Vec<Attempt>) -> Vec<Attempt> {
    let mut kept: Vec<Attempt> = Vec::new();
    for attempt in attempts {
        if !kept.iter().any(|earlier| earlier.encloses(&attempt)) {
            kept.push(attempt);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    const FAILED: &str = r#"{"failed":{"kind":"k","message":"m"}}"#;

    /// Each of `lines` is a process, and its outcome unless it is starting.
    fn have_passed(lines: &[(u32, &str)]) -> Vec<Option<bool>> {
        let mut text = String::new();
        for (process, outcome) in lines {
            text += &format!("{{\"row\":1,\"process\":{process},\"outcome\":{outcome}}}\n");
        }
        let outcomes = attempts(events(&text))
            .into_iter()
            .map(|attempt| attempt.outcome);
        outcomes
            .map(|outcome| Some(outcome? == Outcome::Passed))
            .collect()
    }

    #[test]
    fn a_child_is_no_attempt_whether_it_finishes_or_not() {
        let finishing = [(1, "null"), (2, "null"), (2, "\"passed\""), (1, FAILED)];
        assert_eq!(have_passed(&finishing), [Some(false)]);
        assert_eq!(
            have_passed(&[(1, "null"), (2, "null"), (1, "\"passed\"")]),
            [Some(true)]
        );
    }

    #[test]
    fn a_retry_is_an_attempt_of_its_own() {
        let after_crash = [(1, "null"), (2, "null"), (2, "\"passed\"")];
        assert_eq!(have_passed(&after_crash), [None, Some(true)]);
    }
}
