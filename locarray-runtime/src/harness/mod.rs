//! What the attribute's expansion calls: runs one row, and records it.

mod panics;
mod returns;

pub use panics::Expect;
pub use returns::{AnyTermination, FailedResult, Returned, RowError, RowResult, returned_nothing};

use crate::hash::Fingerprint;
use crate::manifest::{self, Manifest, ROW_VARIABLE};
use crate::model::{Row, Value, choices};
use crate::outcome::{Failure, Outcome};
use crate::record::{self, Event, Recorder};
use panics::Panic;
use std::cell::RefCell;
use std::io::Write;
use std::sync::mpsc;
use std::task::Poll;
use std::time::{Duration, Instant};

/// Set by `cargo locarray test`: a row still running after this many milliseconds ends the process.
pub const TIMEOUT_VARIABLE: &str = "LOCARRAY_TIMEOUT_MS";

thread_local! {
    static ROW_NAME: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// The name of the row that this thread is running.
pub fn row_name() -> Option<String> {
    ROW_NAME.try_with(|name| name.borrow().clone()).ok().flatten()
}

/// Stands in for values of generic types that were not compiled together.
pub fn not_compiled() -> RowResult {
    abandon(&format!("this row was not compiled in; set {ROW_VARIABLE} for the build too"))
}

/// Ends the process: a panic would be a pass under `should_panic`, and blame the row without it.
fn abandon(reason: &str) -> ! {
    let _ = writeln!(std::io::stderr(), "\nlocarray: {reason}");
    std::process::exit(101)
}

/// One locating test.
pub struct Test {
    /// See [`crate::manifest`].
    pub manifest: &'static str,
    /// The array's fingerprint.
    pub fingerprint: &'static str,
    /// The number of rows.
    pub rows: usize,
    /// What counts as a pass.
    pub expect: Expect,
}

impl Test {
    /// Runs the row at `position`, and ends just as `body` did.
    pub fn run(
        &self,
        position: usize,
        values: &[Value],
        body: fn(&[Value]) -> RowResult,
    ) -> RowResult {
        let running = Running::start(self, position, values);
        let ending = running.enter(|| body(&running.values));
        running.finish(ending)
    }

    /// [`Test::run`] for an `async fn`.
    pub async fn run_async(
        &self,
        position: usize,
        values: &[Value],
        body: impl AsyncFnOnce(&[Value]) -> RowResult,
    ) -> RowResult {
        let running = Running::start(self, position, values);
        let ending = {
            let mut future = std::pin::pin!(body(&running.values));
            std::future::poll_fn(|context| match running.enter(|| future.as_mut().poll(context)) {
                Ok(poll) => poll.map(Ok),
                Err(panic) => Poll::Ready(Err(panic)),
            })
            .await
        };
        running.finish(ending)
    }

    fn parsed(&self) -> Option<Manifest> {
        Manifest::parse(self.manifest.as_bytes())
    }
}

struct Running<'a> {
    test: &'a Test,
    position: usize,
    values: Row,
    name: String,
    /// How the harness names the row, and the array it belongs to.
    title: String,
    recorder: Recorder,
    began: Instant,
    /// Dropping this calls the watchdog off.
    _alive: Option<mpsc::Sender<()>>,
}

impl<'a> Running<'a> {
    fn start(test: &'a Test, position: usize, values: &[Value]) -> Self {
        let fields = manifest::fields(test.manifest.as_bytes()).unwrap_or_default();
        let test_name = manifest::test_name(fields[0]);
        let extra = std::env::var(ROW_VARIABLE).ok().filter(|text| !text.is_empty());
        let (name, values) = match &extra {
            None => (crate::model::row_name(position, test.rows), values.to_vec()),
            Some(text) => {
                let parse =
                    |m: Manifest| manifest::parse_extra_row(text, test.fingerprint, &m.plan.model);
                let row = test.parsed().and_then(parse).unwrap_or_else(|| {
                    abandon(&format!(
                        "{ROW_VARIABLE} is not a row of `{test_name}` (array {}); unset it, or \
                         run `cargo locarray test` for a new one",
                        test.fingerprint
                    ))
                });
                (format!("extra_{}", Fingerprint::default().text(text).short()), row)
            }
        };
        let title = format!("{test_name}::{name} (array {})", test.fingerprint);
        if record::is_under_nextest() {
            // A crash would otherwise leave a report that cannot be matched to its array.
            eprintln!("locarray: {title}");
        }
        let mut recorder = Recorder::open(fields, extra.is_none());
        recorder.note(&Event { row: position + 1, outcome: None, micros: None });
        let _alive = watchdog(&title);
        Self { test, position, values, name, title, recorder, began: Instant::now(), _alive }
    }

    /// Runs a piece of the row's own code.
    fn enter<T>(&self, code: impl FnOnce() -> T) -> Result<T, Panic> {
        let outer = ROW_NAME.replace(Some(self.name.clone()));
        let ending = panics::catch(code);
        ROW_NAME.set(outer);
        ending
    }

    fn finish(mut self, ending: Result<RowResult, Panic>) -> RowResult {
        let micros = Some(self.began.elapsed().as_micros() as u64);
        let model = || self.test.parsed().map(|manifest| manifest.plan.model).unwrap_or_default();
        let failure = match &ending {
            Ok(Err(error)) => Some(error.failure(&model())),
            Ok(Ok(())) if self.test.expect == Expect::Return => None,
            Ok(Ok(())) => Some(Failure::plain("did not panic as expected")),
            Err(panic) if self.test.expect.is_met_by(panic) => None,
            Err(panic) => Some(panic.failure(model)),
        };
        if let Some(manifest) = failure.as_ref().and_then(|_| self.test.parsed()) {
            let values = manifest.plan.model.describe(&choices(&self.values), ", ");
            eprintln!("locarray: {} failed with {}", self.title, crate::text::printable(&values));
        }
        let outcome = Some(failure.map_or(Outcome::Passed, Outcome::Failed));
        self.recorder.note(&Event { row: self.position + 1, outcome, micros });
        ending.unwrap_or_else(|panic| panic.resume())
    }
}

/// Ends the process if the sender outlives the time-out. The row is then one that never finished,
/// and the command runs it again alone.
fn watchdog(title: &str) -> Option<mpsc::Sender<()>> {
    let limit = Duration::from_millis(std::env::var(TIMEOUT_VARIABLE).ok()?.parse().ok()?);
    let reason =
        format!("{title} is still running after {limit:?}; raise --timeout if it needs longer");
    let (sender, receiver) = mpsc::channel();
    let watch = move || {
        if receiver.recv_timeout(limit) == Err(mpsc::RecvTimeoutError::Timeout) {
            abandon(&reason);
        }
    };
    std::thread::Builder::new().spawn(watch).ok().map(|_| sender)
}
