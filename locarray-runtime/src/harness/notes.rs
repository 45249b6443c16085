//! Keeps notes of recent panics on all threads, to find the one that a row's failure only relays.
//!
//! Nothing says which row a spawned thread belongs to. So a relay is traced only where every panic
//! that it could stand for was at one place.

use crate::outcome::{MAX_TEXT_CHARS, Relay};
use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

/// Enough for every thread of every running row to panic, and few enough to cost little memory.
const MAX_NOTES: usize = 256;

/// A point in time, as the number of notes that were taken before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Moment(u64);

#[derive(Clone)]
pub(super) struct Note {
    pub(super) location: String,
    pub(super) message: String,
    taken: Moment,
    thread: ThreadId,
    /// Whether that thread was running a row itself, and so is not one that a row has spawned.
    is_in_row: bool,
}

/// Notes a panic of this thread.
pub(super) fn add(location: String, message: &str, is_in_row: bool) {
    // It adds nothing to the note of the panic that it relays.
    if Relay::of(message).is_some() {
        return;
    }
    let mut notes = recent();
    let note = Note {
        location,
        // With one character too many, the failure is marked as cut.
        message: message.chars().take(MAX_TEXT_CHARS + 1).collect(),
        taken: after(&notes),
        thread: thread::current().id(),
        is_in_row,
    };
    if notes.len() == MAX_NOTES {
        notes.pop_front();
    }
    notes.push_back(note);
}

pub(super) fn now() -> Moment {
    after(&recent())
}

/// The panic that `relay` passes on, in a body that `began` then, unless there is doubt about which
/// it was.
pub(super) fn origin_of(relay: Relay, began: Moment) -> Option<Note> {
    let this_thread = thread::current().id();
    let notes = recent();

    let mut candidates: Vec<&Note> = Vec::new();
    for note in notes.iter() {
        // A task may run on the row's own thread, but a joined thread is another one.
        let may_be_relayed =
            !note.is_in_row || (note.thread == this_thread && relay != Relay::Opaque);
        let is_secondary = !candidates.is_empty() && follows_from_another(&note.message);
        if note.taken >= began && may_be_relayed && relay.may_be_of(&note.message) && !is_secondary
        {
            candidates.push(note);
        }
    }
    if candidates.iter().any(|note| note.thread == this_thread) {
        candidates.retain(|note| note.thread == this_thread);
    }

    let first = *candidates.first()?;
    let agree = candidates
        .iter()
        .all(|note| note.location == first.location);
    agree.then(|| first.clone())
}

/// Whether `message` is that of a thread which met the lock or the channel of one that had
/// panicked.
fn follows_from_another(message: &str) -> bool {
    let errors = ["PoisonError", "RecvError", "SendError"];
    errors.iter().any(|error| message.contains(error))
}

fn after(notes: &VecDeque<Note>) -> Moment {
    Moment(notes.back().map_or(0, |last| last.taken.0 + 1))
}

fn recent() -> MutexGuard<'static, VecDeque<Note>> {
    static RECENT: Mutex<VecDeque<Note>> = Mutex::new(VecDeque::new());
    // To panic here, inside the hook, would abort the process.
    RECENT.lock().unwrap_or_else(PoisonError::into_inner)
}
