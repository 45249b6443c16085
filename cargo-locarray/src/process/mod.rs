//! Runs a child so that a time-out or Ctrl-C ends it and everything that it started.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "windows.rs")]
mod platform;
mod streams;

pub use streams::{run_for_output, run_watching};

use crate::terminal::exit::Interrupted;
use crate::terminal::interrupt::{self, Deferral};
use anyhow::{Context, Result};
use locarray_runtime::outcome::Failure;
use process_wrap::std::{ChildWrapper, CommandWrap};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// A child is polled every 5% of its elapsed time, but within these bounds. That adds little to a
/// run of any length.
const MIN_POLL_INTERVAL: Duration = Duration::from_micros(100);
const MAX_POLL_INTERVAL: Duration = Duration::from_millis(4);

/// How often to look whether a child waits for the terminal. Most rows end before the first look.
const TERMINAL_CHECK_INTERVAL: Duration = Duration::from_millis(100);

/// Names the file that a program built with `-C instrument-coverage` writes as it ends.
pub const PROFILE_VARIABLE: &str = "LLVM_PROFILE_FILE";

/// How a child ended.
#[derive(Clone, Copy, Debug)]
pub enum Ending {
    Exited(ExitStatus),
    TimedOut(Duration),
    /// It asked the terminal for input, as for a password, and would have waited for ever.
    WantedTerminal,
}

impl Ending {
    pub fn is_success(self) -> bool {
        matches!(self, Self::Exited(status) if status.success())
    }

    /// Whether the system ended it for a fault, or with a signal.
    pub fn is_crash(self) -> bool {
        matches!(self, Self::Exited(status) if status.code().is_none_or(|code| code < 0))
    }

    /// The ending as a way to fail: `exit code 2`, `killed by SIGSEGV`, `timed out after 1s`.
    pub fn failure(self) -> Failure {
        match self {
            Self::Exited(status) => Failure::plain(platform::describe(status)),
            Self::TimedOut(limit) => Failure::timed_out(format!("timed out after {limit:?}")),
            Self::WantedTerminal => {
                Failure::plain("it asked the terminal for input, which a row cannot have")
            }
        }
    }
}

/// Has a program that measures coverage write its profile in `folder`. By default each process
/// would leave one in its working folder, which is the user's package.
pub fn divert_profiles(command: &mut Command, folder: &Path) {
    // With `%m`, all processes of one binary add to one file.
    command.env(PROFILE_VARIABLE, folder.join("%m.profraw"));
}

/// Runs `command`, with nothing on its standard input. The error may be [`Interrupted`].
pub fn run(command: Command, timeout: Option<Duration>) -> Result<Ending> {
    let mut running = Running::start(command)?;
    let limit = timeout.unwrap_or(Duration::MAX);
    loop {
        let time_left = limit.saturating_sub(running.started.elapsed());
        if let Some(status) = running.wait_at_most(time_left.min(TERMINAL_CHECK_INTERVAL))? {
            return Ok(Ending::Exited(status));
        }
        if platform::waits_for_terminal(&*running.child) {
            return Ok(Ending::WantedTerminal);
        }
        if time_left <= TERMINAL_CHECK_INTERVAL {
            return Ok(Ending::TimedOut(limit));
        }
    }
}

/// A child. Dropping this ends it, and all that it started.
pub struct Running {
    child: Box<dyn ChildWrapper>,
    started: Instant,
    /// A signal must not end the program before it has ended the child.
    _deferral: Deferral,
}

impl Running {
    /// Starts `command` in a process group or job of its own.
    pub fn start(command: Command) -> Result<Self> {
        let mut command = CommandWrap::from(command);
        platform::isolate(&mut command);
        Self::spawn(command)
    }

    /// Starts `command` in our own process group, where it can use the terminal. A build may have
    /// to ask for a password.
    fn start_in_foreground(command: Command) -> Result<Self> {
        Self::spawn(CommandWrap::from(command))
    }

    fn spawn(mut command: CommandWrap) -> Result<Self> {
        let deferral = Deferral::new(interrupt::USUAL_GRACE);
        if interrupt::has_happened() {
            return Err(Interrupted.into());
        }
        command.command_mut().stdin(Stdio::null());
        let program = command.command().get_program().display().to_string();
        let child = command
            .spawn()
            .with_context(|| format!("cannot start `{program}`"))?;
        Ok(Self {
            child,
            started: Instant::now(),
            _deferral: deferral,
        })
    }

    /// Waits for the child to end, or ends it once it has run for `timeout`.
    pub fn wait(mut self, timeout: Option<Duration>) -> Result<Ending> {
        let limit = timeout.unwrap_or(Duration::MAX);
        Ok(self
            .wait_at_most(limit)?
            .map_or(Ending::TimedOut(limit), Ending::Exited))
    }

    /// `None` if the child is still running after `time`.
    pub fn wait_at_most(&mut self, time: Duration) -> Result<Option<ExitStatus>> {
        let began = Instant::now();
        loop {
            let status = self.child.try_wait()?;
            // A child that ended after the signal may have ended because of it.
            if interrupt::has_happened() {
                return Err(Interrupted.into());
            }
            if status.is_some() || began.elapsed() >= time {
                return Ok(status);
            }
            let interval = self.started.elapsed() / 20;
            std::thread::sleep(interval.clamp(MIN_POLL_INTERVAL, MAX_POLL_INTERVAL));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            platform::stop(&mut *self.child);
        }
        // Even a child that has ended may have left others running.
        platform::kill(&mut *self.child);
    }
}
