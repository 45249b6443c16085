//! Job objects and status codes.

use process_wrap::std::{ChildWrapper, CommandWrap, JobObject};
use std::process::ExitStatus;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

pub fn isolate(command: &mut CommandWrap) {
    // MSVC's tools share one `mspdbsrv.exe`, which the first to need it starts. Ending that one's job
    // would fail every other link. With an endpoint of its own, a job never has the shared server.
    static JOBS: AtomicU32 = AtomicU32::new(0);
    let endpoint = format!(
        "locarray-{}-{}",
        std::process::id(),
        JOBS.fetch_add(1, Relaxed)
    );
    command.command_mut().env("_MSPDBSRV_ENDPOINT_", endpoint);
    command.wrap(JobObject);
}

/// A job is not kept from the console, so its question is seen and can be answered.
pub fn waits_for_terminal(_child: &dyn ChildWrapper) -> bool {
    false
}

/// There is no gentler way than [`kill`].
pub fn stop(_child: &mut dyn ChildWrapper) {}

/// Ends the child's job, which no descendant can leave.
pub fn kill(child: &mut dyn ChildWrapper) {
    if child.start_kill().is_ok() {
        // The job's own `wait` is for a message that `try_wait` may have used up.
        let _ = child.inner_mut().wait();
    }
}

/// A crash shows as a negative code, an `NTSTATUS` that is known by its hexadecimal form.
pub fn describe(status: ExitStatus) -> String {
    match status
        .code()
        .expect("every process has an exit code on Windows")
    {
        code if code < 0 => format!("crashed with status {code:#010x}"),
        code => format!("exit code {code}"),
    }
}
