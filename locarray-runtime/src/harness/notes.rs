//! Keeps notes of recent panics on all threads, to find the one that a row's failure only relays.
//!
//! Rows run side by side, so a note has to say whose it is. Each run of a body *marks* its thread
//! with a number. Linux passes a thread's name on to the unnamed threads that it spawns, so there
//! the mark is put in that name too. The panic of an unmarked thread could be any row's.

use super::host;
use crate::outcome::{MAX_TEXT_CHARS, Relay};
use std::cell::Cell;
use std::collections::VecDeque;
use std::fs;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

/// Enough for every thread of every running row to panic, and few enough to cost little memory.
const MAX_NOTES: usize = 256;

/// The name by which Linux knows a thread. It holds 15 bytes, and is not `Thread::name`.
const SYSTEM_NAME_FILE: &str = "/proc/thread-self/comm";
const MARK_PREFIX: &str = "row-";

#[derive(Clone)]
pub(super) struct Note {
    pub(super) location: String,
    pub(super) message: String,
    /// When it was taken, by [`Notes::clock`].
    time: u32,
    thread: ThreadId,
    mark: Option<u32>,
}

struct Notes {
    recent: VecDeque<Note>,
    /// Counts notes and runs of bodies, and so puts them in order.
    clock: u32,
}

impl Notes {
    fn lock() -> MutexGuard<'static, Self> {
        static NOTES: Mutex<Notes> = Mutex::new(Notes {
            recent: VecDeque::new(),
            clock: 0,
        });
        // To panic here, inside the hook, would abort the process.
        NOTES.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn tick(&mut self) -> u32 {
        self.clock = self.clock.wrapping_add(1);
        self.clock
    }
}

thread_local! {
    static MARK: Cell<Option<u32>> = const { Cell::new(None) };
}

/// Notes a panic of this thread.
pub(super) fn add(location: String, message: &str) {
    // It adds nothing to the note of the panic that it relays.
    if Relay::of(message).is_some() {
        return;
    }
    let mark = MARK.get().or_else(inherited_mark);

    let mut notes = Notes::lock();
    let note = Note {
        location,
        // With one character too many, the failure is marked as cut.
        message: message.chars().take(MAX_TEXT_CHARS + 1).collect(),
        time: notes.tick(),
        thread: thread::current().id(),
        mark,
    };
    if notes.recent.len() == MAX_NOTES {
        notes.recent.pop_front();
    }
    notes.recent.push_back(note);
}

fn has_system_names() -> bool {
    cfg!(target_os = "linux") && !host::is_bare()
}

fn inherited_mark() -> Option<u32> {
    if !has_system_names() {
        return None;
    }
    let name = fs::read_to_string(SYSTEM_NAME_FILE).ok()?;
    name.trim_end().strip_prefix(MARK_PREFIX)?.parse().ok()
}

/// Stands for one run of a body. Its number is the time at which that began.
pub(super) struct Mark(u32);

impl Mark {
    pub(super) fn put_on_this_thread() -> Self {
        let number = Notes::lock().tick();
        MARK.set(Some(number));
        Self(number)
    }

    /// Has the threads that this one spawns take the mark too.
    pub(super) fn pass_on(&self) {
        // The main thread's name is the process's, and a row runs there only if it runs alone.
        if has_system_names() && thread::current().name() != Some("main") {
            let _ = fs::write(SYSTEM_NAME_FILE, format!("{MARK_PREFIX}{}", self.0));
        }
    }

    /// The panic that `relay` passes on, unless there is doubt about which it was.
    pub(super) fn origin_of(&self, relay: Relay) -> Option<Note> {
        let this_thread = thread::current().id();
        let notes = Notes::lock();

        let mut own = Vec::new();
        let mut candidates = Vec::new();
        for note in &notes.recent {
            // A task may run on the row's own thread, but a joined thread is another one.
            let is_caught_here = relay == Relay::Opaque && note.thread == this_thread;
            if note.time < self.0 || is_caught_here || !relay.may_be_of(&note.message) {
                continue;
            }
            match note.mark {
                Some(mark) if mark == self.0 => {
                    if own.is_empty() || !follows_from_another(&note.message) {
                        own.push(note);
                    }
                }
                // A pool's thread keeps the mark of the row that started it, so the message is the
                // better guide where there is one.
                Some(_) if relay == Relay::Opaque => {}
                _ => candidates.push(note),
            }
        }

        // The panic is among them, so their place is right if they all have the same. Even a row's
        // own threads may differ: it may have expected one of them to panic.
        let notes = if own.is_empty() { candidates } else { own };
        let first = *notes.first()?;
        let agree = notes.iter().all(|note| note.location == first.location);
        agree.then(|| first.clone())
    }
}

/// Whether `message` is that of a thread which met the lock or the channel of one that had
/// panicked.
fn follows_from_another(message: &str) -> bool {
    let errors = ["PoisonError", "RecvError", "SendError"];
    errors.iter().any(|error| message.contains(error))
}
