//! Watches and signals the processes that a test has started.

use crate::ran::Ran;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

/// Long enough for the slowest machine: only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// `signal` is a name such as `INT`.
#[track_caller]
pub fn send_signal(child: &Child, signal: &str) {
    let line = format!("kill -{signal} {}", child.id());
    Ran::of(Command::new("sh").args(["-c", &line])).exits(0);
}

/// A process that has ended and that nobody has waited for is not running.
pub fn is_running(pid: &str) -> bool {
    assert!(
        pid.parse::<u32>().is_ok(),
        "{pid:?} is no process identifier"
    );
    if cfg!(target_os = "linux") {
        let stat = std::fs::read_to_string(format!("/proc/{pid}/stat"));
        return stat.is_ok_and(|stat| !stat.contains(") Z "));
    }
    let asked = Command::new("kill").args(["-0", pid]).output().unwrap();
    asked.status.success()
}
