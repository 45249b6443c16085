//! Gives the runtime's errors the places in the user's files that they are about.

use super::tables::{IncludedRows, SKIP_HINT};
use crate::files;
use crate::terminal::abridged::abridged;
use crate::terminal::exit::Interrupted;
use anyhow::anyhow;
use locarray_runtime::Error;
use locarray_runtime::model::Model;

/// `error`, with the constraints and the line that it is about.
pub fn explain(error: Error, model: &Model, included: &IncludedRows) -> anyhow::Error {
    match &error {
        Error::Contradiction(constraints) => {
            anyhow!("{error}:{}", abridged(&model.list_constraints(constraints)))
        }
        Error::IncludedRow { row, constraints } => {
            let Some((path, line)) = included.origin(*row) else {
                return error.into();
            };
            let broken = model.list_constraints(constraints);
            let reason = files::error_in(path, format!("line {line}: {error}. It breaks:{broken}"));
            anyhow!("{reason}\n{SKIP_HINT}")
        }
        Error::Stopped => anyhow::Error::new(error).context(Interrupted),
        _ => error.into(),
    }
}
