//! Ctrl-C, and requests to terminate.
//!
//! A signal ends the program at once, unless some work has asked for time to wind up, so that it
//! can end its children or report what it has. Even then the wait is bounded, and a second signal
//! cuts it short.

use super::exit::{Exit, Interrupted};
use super::output;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

/// The time to wind up that is enough to end children and print a report.
pub const USUAL_GRACE: Duration = Duration::from_secs(3);
/// The wait after a second signal, in which children that are being ended can still be killed.
const FINAL_GRACE: Duration = Duration::from_millis(700);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);
/// The longest grace that was asked for.
static GRACE_MILLIS: AtomicU64 = AtomicU64::new(0);

/// Takes over the signals. Without this, they would leave children running.
pub fn install_handler() {
    // If it cannot be installed, signals end the program as they do any other.
    let _ = ctrlc::set_handler(on_signal);
}

fn on_signal() {
    let is_repeat = INTERRUPTED.swap(true, SeqCst);
    if is_repeat {
        let asked = Instant::now();
        while DEFERRALS.load(SeqCst) > 0 && asked.elapsed() < FINAL_GRACE {
            std::thread::sleep(FINAL_GRACE / 20);
        }
        exit_now();
    } else if DEFERRALS.load(SeqCst) == 0 {
        exit_now();
    }

    // On a thread of its own, so that this one is free for a second signal.
    std::thread::spawn(|| {
        std::thread::sleep(Duration::from_millis(GRACE_MILLIS.load(SeqCst)));
        exit_now()
    });
}

fn exit_now() -> ! {
    output::error(&Interrupted.into());
    std::process::exit(Exit::Inconclusive as i32)
}

/// While this lives, a signal only sets [`flag`], and the program has some time to wind up.
#[must_use]
pub struct Deferral(());

impl Deferral {
    pub fn new(grace: Duration) -> Self {
        GRACE_MILLIS.fetch_max(grace.as_millis() as u64, SeqCst);
        DEFERRALS.fetch_add(1, SeqCst);
        Self(())
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        DEFERRALS.fetch_sub(1, SeqCst);
    }
}

/// Set once a signal has come.
pub fn flag() -> &'static AtomicBool {
    &INTERRUPTED
}

pub fn has_happened() -> bool {
    INTERRUPTED.load(SeqCst)
}
