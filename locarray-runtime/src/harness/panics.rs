//! Catches a row's panic, and learns where it happened.

use crate::model::Model;
use crate::outcome::Failure;
use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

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
            Self::PanicWith(part) => message(&*panic.payload).is_some_and(|m| m.contains(part)),
        }
    }
}

pub(super) struct Panic {
    payload: Box<dyn Any + Send>,
    /// Unknown if the user has since replaced the hook, or the panic was resumed from elsewhere.
    location: Option<String>,
}

impl Panic {
    pub(super) fn failure(&self, model: impl FnOnce() -> Model) -> Failure {
        let message = message(&*self.payload).unwrap_or("Box<dyn Any>");
        match &self.location {
            Some(location) => Failure::panic_at(location, message),
            None => Failure::worded(&format!("panicked: {message}"), &model()),
        }
    }

    /// Goes on unwinding, without calling any hook again.
    pub(super) fn resume(self) -> ! {
        panic::resume_unwind(self.payload)
    }
}

thread_local! {
    /// The location and message of this thread's latest panic.
    static LATEST: Cell<Option<(String, Option<String>)>> = const { Cell::new(None) };
}

pub(super) fn catch<T>(code: impl FnOnce() -> T) -> Result<T, Panic> {
    static HOOK: Once = Once::new();
    // Only a hook is told the location. Ours prints nothing, and calls the one that it wraps.
    HOOK.call_once(|| {
        let wrapped = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let message = message(info.payload()).map(str::to_owned);
            let _ = LATEST.try_with(|l| l.set(info.location().map(|at| (at.to_string(), message))));
            wrapped(info);
        }));
    });
    panic::catch_unwind(AssertUnwindSafe(code)).map_err(|payload| {
        let latest = LATEST.take().filter(|(_, seen)| seen.as_deref() == message(&*payload));
        Panic { payload, location: latest.map(|(location, _)| location) }
    })
}

fn message(payload: &(dyn Any + Send)) -> Option<&str> {
    let literal = payload.downcast_ref::<&str>().copied();
    literal.or_else(|| payload.downcast_ref::<String>().map(String::as_str))
}
