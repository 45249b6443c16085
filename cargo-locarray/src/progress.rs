//! Progress on standard error: shown on a terminal only, and only once the work has lasted a
//! moment.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const TICK: Duration = Duration::from_millis(200);

pub struct Progress {
    bar: ProgressBar,
    ticker: Option<(mpsc::Sender<()>, std::thread::JoinHandle<()>)>,
}

impl Progress {
    /// A bar of `steps` steps, or a spinner where their number is unknown.
    pub fn counting(label: &str, steps: Option<usize>) -> Self {
        let middle = if steps.is_some() { "[{bar:30}] {pos}/{len}" } else { "{spinner}" };
        Self::start(label, middle, steps.map(|steps| steps as u64), false)
    }

    /// A bar that fills over `time`, or a spinner without one.
    pub fn timed(label: &str, time: Option<Duration>) -> Self {
        let middle = if time.is_some() { "[{bar:30}]" } else { "{spinner}" };
        Self::start(label, middle, time.map(|time| time.as_millis() as u64), true)
    }

    fn start(label: &str, middle: &str, length: Option<u64>, is_timed: bool) -> Self {
        let template = format!("{{prefix:.bold}} {middle} {{elapsed}} {{wide_msg}}");
        let style = ProgressStyle::with_template(&template).unwrap_or(ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden())
            .with_style(style.progress_chars("=> "))
            .with_prefix(locarray_runtime::text::printable(label));
        let (sender, receiver) = mpsc::channel();
        let shown = bar.clone();
        let ticker = std::thread::Builder::new().spawn(move || {
            while receiver.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if shown.is_hidden() {
                    shown.set_draw_target(ProgressDrawTarget::stderr());
                }
                if is_timed {
                    shown.set_position(shown.elapsed().as_millis() as u64);
                }
                shown.tick();
            }
        });
        Self { bar, ticker: ticker.ok().map(|thread| (sender, thread)) }
    }

    pub fn step(&self) {
        self.bar.inc(1);
    }

    pub fn say(&self, message: String) {
        self.bar.set_message(message);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.ticker.take() {
            drop(sender);
            let _ = thread.join();
        }
        self.bar.finish_and_clear();
    }
}
