//! Tells how a row failed from what it printed, as its record would have.

use crate::pattern::Pattern;
use locarray_runtime::harness::ABORT_MARK;
use locarray_runtime::model::Model;
use locarray_runtime::outcome::{Failure, Relay};

static PANIC: Pattern =
    Pattern::new(r"thread '([^\n]*)' (?:\(\d+\) )?panicked at ([^\n]+:\d+:\d+):\n");
/// A panic as color-eyre prints it, with no column.
static REPORTED_PANIC: Pattern = Pattern::new(r"(?s)\nMessage:  (.*?)\nLocation: ([^\n]+:\d+)\n");
/// A panic as a row itself prints it, after the line that says that it aborts the process.
static FATAL_PANIC: Pattern = Pattern::new(r"^panicked at ([^\n]+:\d+:\d+):\n");
/// What a row prints as its last act, when it has failed.
static LAST_WORDS: Pattern = Pattern::new(r"locarray: \S+ \(array \w+\) failed with ");

/// What libtest prints before a row runs, and what the row says of itself.
static HARNESS_WORDS: Pattern = Pattern::new(
    r"(?m)^(running \d+ tests?|test \S+ \.\.\. ?|locarray: .*|note: test exited abnormally.*)",
);

/// Nextest's words for a process that a signal ended, and for one that exited.
static SIGNAL: Pattern = Pattern::new(r"signal \d+ \((SIG\w+)\)");
static EXIT_CODE: Pattern = Pattern::new(r"exit code (-?\d+)");
/// The exit code of libtest after a test that failed in the ordinary way.
const FAILED_EXIT_CODE: &str = "101";

/// What the line after a panic's message starts with.
const AFTER_MESSAGE: [&str; 5] = [
    "note: ",
    "stack backtrace:",
    "locarray: ",
    "fatal runtime error",
    "thread '",
];

/// `how` is the harness's own word, for output that shows no more.
pub fn failure(output: &str, how: &str, model: &Model) -> Failure {
    if let Some(overflow) = stack_overflow(output) {
        return overflow;
    }
    if let Some(rest) = after_abort_line(output)
        && let Some(found) = FATAL_PANIC.captures(rest)
    {
        return Failure::panic_in_row(&found[1], &message_at(&rest[found[0].len()..]), model);
    }
    // A row that ended its process has no last words, and whatever panics it printed were caught.
    if let Some(ending) = process_ending(how).filter(|_| !LAST_WORDS.is_match(output)) {
        return with_printed_reason(ending, output);
    }
    // The harness prints a returned error once the row is over. A line like it from before then is
    // only something that the row logged.
    let after_row = LAST_WORDS
        .find_iter(output)
        .last()
        .map_or("", |found| &output[found.end()..]);
    let panics = panics(output);
    if let Some(error) = returned_error(after_row) {
        return match origin(&error, None, &panics) {
            Some(panic) => panic.failure(model),
            None => Failure::returned(&error, model),
        };
    }

    // Earlier panics were caught, or were on other threads.
    let Some(last) = panics.last() else {
        return process_ending(how).unwrap_or(Failure::plain(how));
    };
    let origin = origin(&last.message, Some(last.thread), &panics);
    origin.unwrap_or(last).failure(model)
}

/// Whether the test that printed `output` has panicked, in a binary that aborts on a panic.
pub fn has_aborted(output: &str) -> bool {
    after_abort_line(output).is_some()
}

fn after_abort_line(output: &str) -> Option<&str> {
    let (_, rest) = output.split_once(&format!("){ABORT_MARK}\n"))?;
    Some(rest)
}

/// Nextest's word `how` for the end of a process, as a row that runs again alone is told.
fn process_ending(how: &str) -> Option<Failure> {
    if how.contains("timeout") {
        return Some(Failure::timed_out(how));
    }
    if let Some(found) = SIGNAL.captures(how) {
        return Some(Failure::plain(format!("killed by {}", &found[1])));
    }
    let found = EXIT_CODE.captures(how)?;
    (found[1] != *FAILED_EXIT_CODE).then(|| ended_the_process(&found[0]))
}

/// The failure of a row whose process exited with `status`, as in `exit code 3`.
pub fn ended_the_process(status: &str) -> Failure {
    Failure::plain(format!("ended the process with {status}"))
}

/// The `ending` of a process, with what its `output` says of the reason: its first panic, or else
/// its last line. Either may be beside the point, so the way of failing stays the same.
pub fn with_printed_reason(ending: Failure, output: &str) -> Failure {
    let words = match panics(output).first() {
        Some(panic) => Failure::panic_at(&panic.location, &panic.message).describe(),
        None => {
            let own = HARNESS_WORDS.replace_all(output, "");
            let Some(line) = own.lines().rfind(|line| !line.trim().is_empty()) else {
                return ending;
            };
            Failure::worded(line, &Model::default()).message
        }
    };
    if words.is_empty() {
        return ending;
    }
    Failure {
        text: format!("{}, after:\n{words}", ending.message),
        ..ending
    }
}

struct Panic<'a> {
    /// Its name, which is empty if it was not printed.
    thread: &'a str,
    location: String,
    message: String,
}

impl Panic<'_> {
    fn failure(&self, model: &Model) -> Failure {
        Failure::panic_in_row(&self.location, &self.message, model)
    }
}

fn panics(output: &str) -> Vec<Panic<'_>> {
    let mut panics = Vec::new();
    for found in PANIC.captures_iter(output) {
        let whole = found.get(0).expect("a match has its whole text");
        panics.push(Panic {
            thread: found.get(1).expect("the group is not optional").as_str(),
            location: found[2].to_owned(),
            message: message_at(&output[whole.end()..]),
        });
    }
    for found in REPORTED_PANIC.captures_iter(output) {
        panics.push(Panic {
            thread: "",
            location: format!("{}:0", &found[2]),
            message: found[1].to_owned(),
        });
    }
    panics
}

/// The message that `text` starts with.
fn message_at(text: &str) -> String {
    let is_message = |line: &&str| !AFTER_MESSAGE.iter().any(|start| line.starts_with(start));
    let lines: Vec<&str> = text.lines().take_while(is_message).collect();
    lines.join("\n").trim_end().to_owned()
}

/// The text of the error that the harness printed in `output`.
fn returned_error(output: &str) -> Option<String> {
    // A log's lines are trimmed, so the space is gone if the error starts with a new line.
    let (_, rest) = output.split_once("\nError:")?;
    Some(message_at(rest.strip_prefix(' ').unwrap_or(rest)))
}

/// The panic that `message`, from `thread`, only relays.
fn origin<'a>(message: &str, thread: Option<&str>, panics: &'a [Panic]) -> Option<&'a Panic<'a>> {
    let relay = Relay::of(message)?;
    panics.iter().find(|panic| {
        let is_on_same_thread = !panic.thread.is_empty() && Some(panic.thread) == thread;
        let was_caught = relay == Relay::Opaque && is_on_same_thread;
        !was_caught && Relay::of(&panic.message).is_none() && relay.may_be_of(&panic.message)
    })
}

/// A stack overflow ends a process as any abort does, and only its `output` tells them apart.
pub fn stack_overflow(output: &str) -> Option<Failure> {
    output
        .contains("has overflowed its stack")
        .then(|| Failure::plain("stack overflow"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const PANICKED: &str = "thread 't::row_01' (7) panicked at src/lib.rs:4:5:\nthe real failure\n";
    const LAST: &str = "locarray: t::row_01 (array 12345678) failed with a = true\n";

    fn message(output: &str) -> String {
        failure(output, "failed", &Model::default()).message
    }

    #[test]
    fn a_logged_error_does_not_replace_the_panic() {
        let output = format!("Error: cache is cold\n{PANICKED}{LAST}");
        assert_eq!(message(&output), "src/lib.rs:4: the real failure");
    }

    #[test]
    fn a_relayed_panic_is_told_as_the_thread_or_task_had_it() {
        let worker = "thread '<unnamed>' (8) panicked at src/work.rs:2:5:\nno \"tray\"\n\n";
        let relays = [
            "called `Result::unwrap()` on an `Err` value: Any { .. }",
            "a scoped thread panicked",
            r#"it joins: JoinError::Panic(Id(3), "no \"tray\"", ...)"#,
        ];
        for relay in relays {
            let relayed = PANICKED.replace("the real failure", relay);
            let output = format!("{PANICKED}{worker}{relayed}{LAST}");
            assert_eq!(message(&output), "src/work.rs:2: no \"tray\"");
        }
    }

    #[test]
    fn color_eyres_reports_give_their_messages() {
        let error = format!("{LAST}Error:\n   0: bad checksum\n\nLocation:\n   src/lib.rs:9\n");
        assert_eq!(message(&error), "Error: bad checksum");

        let panic = "The application panicked (crashed).\nMessage:  boom\nLocation: src/lib.rs:4\n";
        assert_eq!(message(&format!("{panic}{LAST}")), "src/lib.rs:4: boom");
    }

    #[test]
    fn a_caught_panic_does_not_replace_the_returned_error() {
        assert_eq!(
            message(&format!("{PANICKED}{LAST}Error: Jammed\n")),
            "Error: Jammed"
        );
    }
}
