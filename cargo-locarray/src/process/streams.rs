//! Runs a child for what it prints.

use super::{Ending, Running};
use crate::lines::Lines;
use anyhow::{Context, Result};
use std::io::{self, BufReader, Read, Seek, Write};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// Written to a child's pipe once it has ended. The pipe's own end may never come, as a daemon that
/// the child started can hold it open. No UTF-8 text has this byte.
const END_MARK: u8 = 0xfd;

/// How often to look whether a child has hung.
const HANG_CHECK_INTERVAL: Duration = Duration::from_millis(100);
/// No more than this is kept of a line that has not ended.
const MAX_OPEN_LINE_BYTES: usize = 4096;

/// Runs `command` in the foreground, and returns its standard output.
pub fn run_for_output(mut command: Command) -> Result<(Ending, Vec<u8>)> {
    let mut file = tempfile::tempfile().context("cannot make a temporary file")?;
    command.stdout(file.try_clone()?);
    let ending = Running::start_in_foreground(command)?.wait(None)?;

    let mut output = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut output)?;
    Ok((ending, output))
}

/// Runs `command`, and shows `watch` each line of both its streams. If it `echoes`, they are also
/// copied to our standard error as they come.
///
/// `patience` is given a line that has not ended, and says how long the child may then be silent.
pub fn run_watching(
    mut command: Command,
    echoes: bool,
    watch: &mut (dyn FnMut(&[u8]) + Send),
    patience: &dyn Fn(&str) -> Option<Duration>,
) -> Result<Ending> {
    let (reader, mut writer) = io::pipe()?;
    command
        .stdout(writer.try_clone()?)
        .stderr(writer.try_clone()?);
    let running = Running::start(command)?;

    let child_has_ended = AtomicBool::new(false);
    let open_line = Mutex::new((Vec::new(), Instant::now()));
    let echo = Echo {
        open_line: &open_line,
        source: reader,
        is_on: echoes,
        child_has_ended: &child_has_ended,
        mark_was_read: false,
    };
    std::thread::scope(|scope| {
        scope.spawn(|| {
            for line in Lines::new(BufReader::new(echo)).map_while(Result::ok) {
                watch(&line);
            }
        });
        let ending = wait_patiently(running, &open_line, patience);
        child_has_ended.store(true, SeqCst);
        // An error means that the reader has gone already.
        let _ = writer.write_all(&[END_MARK]);
        ending
    })
}

/// The line that a child has begun, and when it last printed anything.
type OpenLine = Mutex<(Vec<u8>, Instant)>;

fn lock(open_line: &OpenLine) -> MutexGuard<'_, (Vec<u8>, Instant)> {
    open_line.lock().expect("nothing panics under this lock")
}

fn wait_patiently(
    mut running: Running,
    open_line: &OpenLine,
    patience: &dyn Fn(&str) -> Option<Duration>,
) -> Result<Ending> {
    loop {
        if let Some(status) = running.wait_at_most(HANG_CHECK_INTERVAL)? {
            return Ok(Ending::Exited(status));
        }
        let (line, printed) = lock(open_line).clone();
        if let Some(limit) = patience(&String::from_utf8_lossy(&line))
            && printed.elapsed() > limit
        {
            return Ok(Ending::TimedOut(limit));
        }
    }
}

/// Copies what is read to standard error as it comes, and ends at [`END_MARK`].
struct Echo<'a> {
    source: io::PipeReader,
    is_on: bool,
    open_line: &'a OpenLine,
    child_has_ended: &'a AtomicBool,
    mark_was_read: bool,
}

impl Echo<'_> {
    fn note_open_line(&self, mut bytes: &[u8]) {
        let (line, printed) = &mut *lock(self.open_line);
        if let Some(end) = memchr::memrchr(b'\n', bytes) {
            line.clear();
            bytes = &bytes[end + 1..];
        }
        line.extend_from_slice(bytes);
        line.truncate(MAX_OPEN_LINE_BYTES);
        *printed = Instant::now();
    }
}

impl Read for Echo<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.mark_was_read {
            return Ok(0);
        }
        let mut length = self.source.read(buffer)?;
        if self.child_has_ended.load(SeqCst)
            && let Some(mark) = memchr::memchr(END_MARK, &buffer[..length])
        {
            self.mark_was_read = true;
            length = mark;
        }
        self.note_open_line(&buffer[..length]);
        // The child must not block on a full pipe, even if nobody reads our standard error.
        if self.is_on {
            let _ = io::stderr().write_all(&buffer[..length]);
        }
        Ok(length)
    }
}
