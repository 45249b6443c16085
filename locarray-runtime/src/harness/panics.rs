//! Catches a row's panic, and learns where it happened.

use super::notes;
use crate::model::Model;
use crate::outcome::{Failure, Relay};
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::{Arc, Once};
use std::thread;

/// What the standard library prints for a panic that has no message.
const OTHER_PAYLOAD: &str = "Box<dyn Any>";

/// Fails the test once all has been said. `panic!` would add a place in our own code.
pub(super) fn fail_quietly() -> ! {
    panic::resume_unwind(Box::new(()))
}

/// What the test harness takes for a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expect {
    /// The row returns successfully.
    Return,
    /// `#[should_panic]`.
    Panic,
    /// `#[should_panic(expected = "...")]`.
    PanicWith(&'static str),
}

impl Expect {
    pub(super) fn is_met_by(self, panic: &Panic) -> bool {
        match self {
            Self::Return => false,
            Self::Panic => true,
            Self::PanicWith(part) => panic.message().is_some_and(|whole| whole.contains(part)),
        }
    }
}

/// A panic that was caught.
pub(super) struct Panic {
    payload: Box<dyn Any + Send>,
    /// Unknown if the panic was resumed from elsewhere, or the user has set our hook aside.
    location: Option<String>,
}

impl Panic {
    /// A panic that the harness takes for a pass under `expect`.
    pub(super) fn meeting(expect: Expect) -> Self {
        let message = match expect {
            Expect::PanicWith(part) => part,
            Expect::Panic | Expect::Return => "panicked as expected",
        };
        Self {
            payload: Box::new(message),
            location: None,
        }
    }

    fn copy_of(info: &PanicHookInfo) -> Self {
        Self {
            payload: match message_of(info.payload()) {
                Some(message) => Box::new(message.to_owned()),
                None => Box::new(()),
            },
            location: info.location().map(ToString::to_string),
        }
    }

    pub(super) fn message(&self) -> Option<&str> {
        message_of(&*self.payload)
    }

    /// How this panic passes on another, if it does.
    pub(super) fn as_relay(&self) -> Option<Relay<'_>> {
        let message = self.message()?;
        let resumed = self.location.is_none().then_some(Relay::Resumed(message));
        Relay::of(message).or(resumed)
    }

    pub(super) fn failure(&self, model: &Model) -> Failure {
        let message = self.message().unwrap_or(OTHER_PAYLOAD);
        match &self.location {
            Some(location) => Failure::panic_in_row(location, message, model),
            None => Failure::worded(&format!("panicked: {message}"), model),
        }
    }

    /// Goes on unwinding, without calling any hook again.
    pub(super) fn resume<T>(self) -> T {
        panic::resume_unwind(self.payload)
    }
}

/// As the standard library prints a panic, after the name of its thread.
impl fmt::Display for Panic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let location = self.location.as_deref().unwrap_or("an unknown place");
        let message = self.message().unwrap_or(OTHER_PAYLOAD);
        write!(f, "panicked at {location}:\n{message}")
    }
}

/// What the hook was told of a panic.
struct HookNote {
    location: Option<String>,
    message: Option<String>,
}

/// What the hook is to do about the panics of a row.
#[derive(Default)]
pub(super) struct Watch {
    /// Whether to keep them from being printed.
    pub(super) is_quiet: bool,
    /// Is given a panic that is about to end the process, and so can never be caught.
    pub(super) before_abort: Option<Box<dyn Fn(Panic) + Send + Sync>>,
}

thread_local! {
    static LATEST_NOTE: Cell<Option<HookNote>> = const { Cell::new(None) };
    /// Given while this thread runs a row.
    static WATCH: RefCell<Option<Arc<Watch>>> = const { RefCell::new(None) };
}

/// Only a hook is told a panic's location. Ours prints nothing, and calls the one that it wraps.
pub(super) fn install_hook() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| wrap_hook(true));
}

fn wrap_hook(can_be_hushed: bool) {
    let hook = Hook {
        wrapped: panic::take_hook(),
        can_be_hushed,
    };
    panic::set_hook(Box::new(move |info| hook.call(info)));
}

struct Hook {
    wrapped: Box<dyn Fn(&PanicHookInfo) + Send + Sync>,
    /// The harness's hook only prints. A row may depend on one that is set later.
    can_be_hushed: bool,
}

impl Hook {
    fn call(&self, info: &PanicHookInfo) {
        // A thread that is ending has lost its variables, and runs no row.
        let watch = WATCH.try_with(|watch| watch.borrow().clone());
        let watch = watch.ok().flatten();
        take_note(info, watch.is_some());

        if let Some(watch) = watch {
            if will_abort(info) {
                if let Some(before_abort) = &watch.before_abort {
                    before_abort(Panic::copy_of(info));
                }
            } else if watch.is_quiet && self.can_be_hushed {
                return;
            }
        }
        (self.wrapped)(info);
    }
}

fn will_abort(info: &PanicHookInfo) -> bool {
    // `can_unwind` is not stable. Should its name change, such a panic is only traced in the record.
    cfg!(panic = "abort") || format!("{info:?}").contains("can_unwind: false")
}

/// A hook is dropped when another replaces it, as color-eyre's does. That one is wrapped in turn.
impl Drop for Hook {
    fn drop(&mut self) {
        // A thread that is panicking may not touch the hook.
        if !thread::panicking() {
            wrap_hook(false);
        }
    }
}

fn take_note(info: &PanicHookInfo, is_in_row: bool) {
    let note = HookNote {
        location: info.location().map(ToString::to_string),
        message: message_of(info.payload()).map(str::to_owned),
    };
    if let (Some(location), Some(message)) = (&note.location, &note.message) {
        notes::add(location.clone(), message, is_in_row);
    }
    // This fails only while the thread is ending, when no row is left to read the note.
    let _ = LATEST_NOTE.try_with(|latest| latest.set(Some(note)));
}

/// Runs `code`, a piece of a row, under `watch`.
pub(super) fn catch<T>(watch: &Arc<Watch>, code: impl FnOnce() -> T) -> Result<T, Panic> {
    let previous = WATCH.replace(Some(Arc::clone(watch)));
    let result = panic::catch_unwind(AssertUnwindSafe(code));
    WATCH.set(previous);
    result.map_err(locate)
}

pub(super) fn locate(payload: Box<dyn Any + Send>) -> Panic {
    // A note with another message is of an earlier panic, which the row itself caught.
    let location = match LATEST_NOTE.take() {
        Some(note) if note.message.as_deref() == message_of(&*payload) => note.location,
        _ => None,
    };
    Panic { payload, location }
}

fn message_of(payload: &(dyn Any + Send)) -> Option<&str> {
    match payload.downcast_ref::<&str>() {
        Some(literal) => Some(literal),
        None => payload.downcast_ref::<String>().map(String::as_str),
    }
}
