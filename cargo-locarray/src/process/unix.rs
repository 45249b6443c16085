//! Process groups and signals.

use nix::sys::signal::{self, Signal};
use nix::unistd::Pid;
use process_wrap::std::{ChildWrapper, CommandWrap, ProcessGroup};
use rustix::process::{WaitId, WaitIdOptions, waitid};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

/// How long a child gets to clean up after itself, before it is killed.
const TIME_TO_CLEAN_UP: Duration = Duration::from_millis(500);
const POLL_INTERVAL: Duration = Duration::from_millis(5);

pub fn isolate(command: &mut CommandWrap) {
    command.wrap(ProcessGroup::leader());
}

/// A group of its own is in the terminal's background, and the system stops all of it when one of
/// its processes reads from the terminal or sets its modes.
pub fn waits_for_terminal(child: &dyn ChildWrapper) -> bool {
    let pid = rustix::process::Pid::from_raw(child.id() as i32).expect("a child's id is not 0");
    let options = WaitIdOptions::STOPPED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    let Ok(Some(status)) = waitid(WaitId::Pid(pid), options) else {
        return false;
    };
    let signal = status.stopping_signal();
    signal == Some(Signal::SIGTTIN as i32) || signal == Some(Signal::SIGTTOU as i32)
}

/// Asks the child's group to end, and then kills the descendants that have left the group, as the
/// children of `timeout` and of nextest do.
pub fn stop(child: &mut dyn ChildWrapper) {
    // Once the child has gone, nothing says whose descendants they were.
    let descendants = descendants(child.id() as i32);

    let _ = child.signal(Signal::SIGTERM as i32);
    // A stopped process takes that signal only once it goes on.
    let _ = child.signal(Signal::SIGCONT as i32);
    let asked = Instant::now();
    while asked.elapsed() < TIME_TO_CLEAN_UP && matches!(child.try_wait(), Ok(None)) {
        std::thread::sleep(POLL_INTERVAL);
    }

    for pid in descendants {
        let _ = signal::kill(Pid::from_raw(pid), Signal::SIGKILL);
    }
}

/// Kills what is left of the child's group, and waits for it.
pub fn kill(child: &mut dyn ChildWrapper) {
    // An error means that nothing is left.
    let _ = child.kill();
}

/// None are found on a system without `/proc`, where only the group is ended.
fn descendants(root: i32) -> Vec<i32> {
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    let processes: Vec<(i32, i32)> = entries
        .filter_map(|entry| entry.file_name().to_str()?.parse().ok())
        .filter_map(|pid| Some((pid, parent_of(pid)?)))
        .collect();

    let mut found = Vec::new();
    let mut pending = vec![root];
    while let Some(ancestor) = pending.pop() {
        for &(pid, parent) in &processes {
            if parent == ancestor {
                found.push(pid);
                pending.push(pid);
            }
        }
    }
    found
}

fn parent_of(pid: i32) -> Option<i32> {
    // `PID (NAME) STATE PARENT ...`, where the name may hold any character.
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let (_, after_name) = stat.rsplit_once(')')?;
    after_name.split_whitespace().nth(1)?.parse().ok()
}

pub fn describe(status: ExitStatus) -> String {
    if let Some(code) = status.code() {
        return format!("exit code {code}");
    }
    let number = status
        .signal()
        .expect("a child that ended has a code or a signal");
    match Signal::try_from(number) {
        Ok(signal) => format!("killed by {signal}"),
        Err(_) => format!("killed by signal {number}"),
    }
}
