//! Progress on standard error: a bar on a terminal, once the work has lasted a moment.

use super::output;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use locarray_runtime::text::{grouped, printable};
use std::io::IsTerminal;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

/// How often the bar is redrawn. Work that ends sooner shows no bar, so nothing flickers.
const REDRAW_INTERVAL: Duration = Duration::from_millis(200);

/// Plain lines come at doubling intervals within these bounds: soon enough to show that something
/// is happening, and seldom enough for a night's log.
const FIRST_LINE_AFTER: Duration = Duration::from_secs(1);
const FIRST_LINE_OF_SEARCH_AFTER: Duration = Duration::from_secs(2);
const MAX_LINE_INTERVAL: Duration = Duration::from_secs(30);

/// What moves the bar.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Steps,
    /// Steps, of which a pipe or a log is told now and then as well.
    Rows,
    Time,
}

/// The bar is cleared when this is dropped.
pub struct Progress {
    bar: ProgressBar,
    /// The thread that redraws the bar, which ends when the sender is dropped.
    redrawing: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// A bar of `steps` steps, or a spinner where their number is unknown.
    pub fn counting(label: &str, steps: Option<usize>) -> Self {
        let gauge = if steps.is_some() {
            "[{bar:30}] {pos}/{len}"
        } else {
            "{spinner}"
        };
        Self::start(
            label,
            gauge,
            steps.map(|steps| steps as u64),
            Measure::Steps,
        )
    }

    /// [`Self::counting`] for rows that may take hours. Off a terminal, it prints plain lines.
    pub fn of_rows(label: &str, rows: Option<usize>) -> Self {
        let gauge = if rows.is_some() {
            "[{bar:30}] {human_pos}/{human_len}"
        } else {
            "{spinner} {human_pos} rows"
        };
        Self::start(label, gauge, rows.map(|rows| rows as u64), Measure::Rows)
    }

    /// A bar that fills over `time`, or a spinner without one. Off a terminal, it prints plain lines.
    pub fn timed(label: &str, time: Option<Duration>) -> Self {
        let gauge = if time.is_some() {
            "[{bar:30}]"
        } else {
            "{spinner}"
        };
        Self::start(
            label,
            gauge,
            time.map(|time| time.as_millis() as u64),
            Measure::Time,
        )
    }

    fn start(label: &str, gauge: &str, length: Option<u64>, measure: Measure) -> Self {
        let template = format!("{{prefix:.bold}} {gauge} {{elapsed}} {{wide_msg}}");
        let style = ProgressStyle::with_template(&template).expect("the template is valid");
        let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden())
            .with_style(style.progress_chars("=> "))
            .with_prefix(printable(label));

        let (sender, receiver) = mpsc::channel();
        let shared_bar = bar.clone();
        // If no thread can start, the work goes on without a bar.
        let thread =
            std::thread::Builder::new().spawn(move || redraw(&shared_bar, measure, &receiver));
        Self {
            bar,
            redrawing: thread.ok().map(|thread| (sender, thread)),
        }
    }

    pub fn advance(&self, steps: usize) {
        self.bar.inc(steps as u64);
    }

    /// Sets the text beside the bar.
    pub fn set_message(&self, message: String) {
        self.bar.set_message(message);
    }

    /// Prints a line above the bar, on a terminal or not.
    pub fn print(&self, line: &str) {
        self.bar.suspend(|| output::status(line));
    }
}

fn redraw(bar: &ProgressBar, measure: Measure, until_closed: &Receiver<()>) {
    let prints_lines = measure != Measure::Steps && !std::io::stderr().is_terminal();
    let mut next_line = match measure {
        Measure::Time => FIRST_LINE_OF_SEARCH_AFTER,
        Measure::Steps | Measure::Rows => FIRST_LINE_AFTER,
    };
    while until_closed.recv_timeout(REDRAW_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        if bar.is_hidden() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        if measure == Measure::Time {
            bar.set_position(bar.elapsed().as_millis() as u64);
        }
        bar.tick();

        if prints_lines && bar.elapsed() >= next_line {
            output::status(plain_line(bar, measure));
            next_line += next_line.min(MAX_LINE_INTERVAL);
        }
    }
}

/// `running prints: 1,200 of 4,300 further rows after 2 s; 3 rows failed`, or
/// `searching for 4 s; 53 rows so far`
fn plain_line(bar: &ProgressBar, measure: Measure) -> String {
    let (label, seconds) = (bar.prefix(), bar.elapsed().as_secs());
    let line = if measure == Measure::Time {
        format!("{label} for {seconds} s")
    } else {
        let done = grouped(bar.position().into());
        let total = bar.length().map_or(String::new(), |total| {
            format!(" of {}", grouped(total.into()))
        });
        format!("{label}: {done}{total} further rows after {seconds} s")
    };
    if bar.message().is_empty() {
        line
    } else {
        format!("{line}; {}", bar.message())
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.redrawing.take() {
            drop(sender);
            let _ = thread.join();
        }
        self.bar.finish_and_clear();
    }
}
