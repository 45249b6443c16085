//! Lets a child process reach its parent's slot, for attributes that run the body in one.
//!
//! Such an attribute starts the test binary again with the row's name, and a process cannot safely
//! change the environment that the child inherits. So the parent makes an *offer*: a socket that is
//! named after its process and the test. A child that connects is sent the row in the slot, and
//! sends back how the body ended. What a crashed process leaves behind answers nobody.

use super::attempt::{Attempt, NamedRow};
use super::test::Test;
use super::{background, pruning, slots};
use crate::hash::Fingerprint;
use crate::json::{FromJson, ToJson};
use crate::outcome::Outcome;
use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::os::unix::process::parent_id;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Once};

/// A socket's path has room for about 100 bytes, so it cannot be in the target directory. It does
/// not follow `TMPDIR`, which may be long too, or differ between the two processes.
const FOLDER: &str = "/tmp/locarray-offers";
/// As in `/tmp` itself, all users can add files, and remove only their own.
const FOLDER_MODE: u32 = 0o1777;

/// Dropping it withdraws it.
pub(super) struct Offer {
    path: PathBuf,
    is_withdrawn: Arc<AtomicBool>,
}

impl Offer {
    /// `None` if no child could reach it.
    pub(super) fn make(test: &'static Test, position: usize) -> Option<Self> {
        static PREPARED: Once = Once::new();
        PREPARED.call_once(prepare_folder);

        let path = socket_path(test, position, std::process::id());
        remove_unless_live(&path);
        let listener = UnixListener::bind(&path).ok()?;
        let offer = Self {
            path,
            is_withdrawn: Arc::default(),
        };

        let is_withdrawn = Arc::clone(&offer.is_withdrawn);
        let listen = move || {
            while let Ok((child, _)) = listener.accept() {
                if is_withdrawn.load(SeqCst) {
                    return;
                }
                // A body may have several children at once.
                if let Some(attempt) = slots::get(test, position) {
                    background::spawn(Box::new(move || serve(&child, &attempt)));
                }
            }
        };
        background::spawn(Box::new(listen))?;
        Some(offer)
    }
}

impl Drop for Offer {
    fn drop(&mut self) {
        self.is_withdrawn.store(true, SeqCst);
        // This wakes the thread that listens.
        let _ = UnixStream::connect(&self.path);
        let _ = fs::remove_file(&self.path);
    }
}

fn serve(child: &UnixStream, attempt: &Attempt) {
    let NamedRow { name, values } = attempt.row.clone();
    send(child, &(name, values));
    while let Some(outcome) = receive::<Outcome>(child) {
        attempt.end_body(outcome);
        send(child, &true);
    }
}

/// The attempt that the parent process is making at this test, if it is making one.
pub(super) fn take_from_parent(test: &'static Test, position: usize) -> Option<Attempt> {
    let parent = UnixStream::connect(socket_path(test, position, parent_id())).ok()?;
    let (name, values) = receive(&parent)?;
    let mut attempt = Attempt::new(test, position, NamedRow { name, values });
    attempt.tell_parent = Some(Box::new(move |outcome| {
        send(&parent, outcome);
        // The parent looks at its attempt as soon as this process has ended.
        receive::<bool>(&parent);
    }));
    Some(attempt)
}

/// The other side may have gone, and then needs no answer.
fn send(mut stream: &UnixStream, message: &impl ToJson) {
    let _ = stream.write_all(format!("{}\n", message.to_json()).as_bytes());
}

/// The two sides take turns, so nothing follows the line that is read.
fn receive<T: FromJson>(stream: &UnixStream) -> Option<T> {
    let mut line = String::new();
    BufReader::new(stream).read_line(&mut line).ok()?;
    T::from_json_text(&line)
}

fn socket_path(test: &Test, position: usize, process_id: u32) -> PathBuf {
    let test_hash = Fingerprint::default()
        .text(test.module())
        .text(test.fingerprint)
        .long();
    Path::new(FOLDER).join(format!("{process_id}-{test_hash}-{position}"))
}

fn prepare_folder() {
    if fs::create_dir(FOLDER).is_ok() {
        let _ = fs::set_permissions(FOLDER, Permissions::from_mode(FOLDER_MODE));
    }
    for entry in fs::read_dir(FOLDER).into_iter().flatten().flatten() {
        // A new socket answers nobody either, for an instant.
        if pruning::is_past_grace(&entry.path()) {
            remove_unless_live(&entry.path());
        }
    }
}

fn remove_unless_live(path: &Path) {
    let is_socket = fs::symlink_metadata(path).is_ok_and(|found| found.file_type().is_socket());
    if is_socket && UnixStream::connect(path).is_err() {
        let _ = fs::remove_file(path);
    }
}
