//! Runs a child for what it prints.

use super::{Ending, Running};
use crate::lines::Lines;
use anyhow::{Context, Result};
use std::io::{self, BufReader, Read, Seek, Write};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

/// Written to a child's pipe once it has ended. The pipe's own end may never come, as a daemon that
/// the child started can hold it open. No UTF-8 text has this byte.
const END_MARK: u8 = 0xfd;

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
pub fn run_watching(
    mut command: Command,
    echoes: bool,
    watch: &mut (dyn FnMut(&[u8]) + Send),
) -> Result<Ending> {
    let (reader, mut writer) = io::pipe()?;
    command
        .stdout(writer.try_clone()?)
        .stderr(writer.try_clone()?);
    let running = Running::start(command)?;

    let child_has_ended = AtomicBool::new(false);
    let echo = Echo {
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
        let ending = running.wait(None);
        child_has_ended.store(true, SeqCst);
        // An error means that the reader has gone already.
        let _ = writer.write_all(&[END_MARK]);
        ending
    })
}

/// Copies what is read to standard error as it comes, and ends at [`END_MARK`].
struct Echo<'a> {
    source: io::PipeReader,
    is_on: bool,
    child_has_ended: &'a AtomicBool,
    mark_was_read: bool,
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
        // The child must not block on a full pipe, even if nobody reads our standard error.
        if self.is_on {
            let _ = io::stderr().write_all(&buffer[..length]);
        }
        Ok(length)
    }
}
