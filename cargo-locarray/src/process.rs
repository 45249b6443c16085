//! Runs a child so that a time-out or Ctrl-C ends it and everything that it started.

use anyhow::{Context, Result};
use locarray_runtime::outcome::Failure;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C or a request to terminate sets this flag, and does not end the program.
pub fn interruption() -> &'static AtomicBool {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| drop(ctrlc::set_handler(|| INTERRUPTED.store(true, Relaxed))));
    &INTERRUPTED
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}

pub enum Ending {
    Exited(ExitStatus),
    TimedOut(Duration),
    Interrupted,
}

impl Ending {
    pub fn is_success(&self) -> bool {
        matches!(self, Self::Exited(status) if status.success())
    }

    /// The ending as a way to fail. An interruption says nothing about the row.
    pub fn failure(&self) -> Result<Failure> {
        match self {
            Self::Exited(status) => Ok(Failure::plain(platform::describe(*status))),
            Self::TimedOut(limit) => Ok(Failure::plain(format!("timed out after {limit:?}"))),
            Self::Interrupted => Err(crate::exit::Exit::Inconclusive.because("interrupted")),
        }
    }
}

/// Runs `command`, with nothing on its standard input.
pub fn run(command: &mut Command, timeout: Option<Duration>) -> Result<Ending> {
    if interruption().load(Relaxed) {
        return Ok(Ending::Interrupted);
    }
    platform::isolate(command.stdin(Stdio::null()));
    let program = command.get_program().display().to_string();
    let mut child = command.spawn().with_context(|| format!("cannot start `{program}`"))?;
    let start = Instant::now();
    let ending = loop {
        if let Some(status) = child.try_wait()? {
            platform::end_leftovers(&child);
            return Ok(Ending::Exited(status));
        } else if is_interrupted() {
            break Ending::Interrupted;
        } else if let Some(limit) = timeout.filter(|&limit| start.elapsed() >= limit) {
            break Ending::TimedOut(limit);
        }
        // Looking a twentieth as often as the time so far adds little to a run of any length.
        std::thread::sleep(
            (start.elapsed() / 20).clamp(Duration::from_micros(100), Duration::from_millis(4)),
        );
    };
    platform::end_tree(&mut child);
    let _ = child.kill();
    child.wait()?;
    Ok(ending)
}

#[cfg(unix)]
mod platform {
    use super::{Child, Command, Duration, ExitStatus};
    use nix::sys::signal::{Signal, kill, killpg};
    use nix::unistd::Pid;
    use std::os::unix::process::{CommandExt, ExitStatusExt};

    pub fn isolate(command: &mut Command) {
        command.process_group(0);
    }

    pub fn end_leftovers(child: &Child) {
        let _ = killpg(Pid::from_raw(child.id() as i32), Signal::SIGKILL);
    }

    /// Asks first, so that the child can clean up after itself.
    pub fn end_tree(child: &mut Child) {
        let leader = Pid::from_raw(child.id() as i32);
        let family = descendants(leader);
        let _ = killpg(leader, Signal::SIGTERM);
        for _ in 0..100 {
            if !matches!(child.try_wait(), Ok(None)) {
                break;
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        end_leftovers(child);
        for pid in family {
            let _ = kill(pid, Signal::SIGKILL);
        }
    }

    /// Some may have left the process group, as the children of `timeout` and of nextest do.
    fn descendants(root: Pid) -> Vec<Pid> {
        let listing = Command::new("ps").args(["-A", "-o", "pid=", "-o", "ppid="]).output();
        let listing = listing.map(|output| output.stdout).unwrap_or_default();
        let words = String::from_utf8_lossy(&listing).into_owned();
        let pids: Vec<Pid> =
            words.split_whitespace().flat_map(str::parse).map(Pid::from_raw).collect();
        let (mut family, mut next) = (vec![root], 0);
        while let Some(&parent) = family.get(next) {
            family
                .extend(pids.chunks_exact(2).filter(|pair| pair[1] == parent).map(|pair| pair[0]));
            next += 1;
        }
        family.split_off(1)
    }

    pub fn describe(status: ExitStatus) -> String {
        match (
            status.code(),
            status.signal().map(|number| Signal::try_from(number).map_err(|_| number)),
        ) {
            (_, Some(Ok(signal))) => format!("killed by {signal}"),
            (_, Some(Err(number))) => format!("killed by signal {number}"),
            (code, None) => format!("exit code {}", code.unwrap_or_default()),
        }
    }
}

#[cfg(not(unix))]
mod platform {
    use super::{Child, Command, ExitStatus};

    pub fn isolate(_: &mut Command) {}

    /// Windows finds a tree by its root, which has gone.
    pub fn end_leftovers(_: &Child) {}

    pub fn end_tree(child: &mut Child) {
        let _ =
            Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output();
    }

    /// A crash shows as a negative code, an `NTSTATUS` that is known by its hexadecimal form.
    pub fn describe(status: ExitStatus) -> String {
        match status.code().unwrap_or_default() {
            code if code < 0 => format!("crashed with status {code:#010x}"),
            code => format!("exit code {code}"),
        }
    }
}
