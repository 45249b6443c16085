//! Job objects and status codes.

use process_wrap::std::{ChildWrapper, CommandWrap, JobObject};
use std::process::ExitStatus;

pub fn isolate(command: &mut CommandWrap) {
    command.wrap(JobObject);
}

/// A job is not kept from the console, so its question is seen and can be answered.
pub fn waits_for_terminal(_child: &dyn ChildWrapper) -> bool {
    false
}

/// There is no gentler way than ending the job, which no descendant can leave.
pub fn stop(child: &mut dyn ChildWrapper) {
    let _ = child.start_kill();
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
