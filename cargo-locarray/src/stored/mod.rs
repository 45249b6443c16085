//! The readers of what a test writes, and the parts that the command's own formats share.
//!
//! The writers are in `locarray_runtime::stored`, which has no serde. A field added here needs
//! `#[serde(default)]`. Any other change needs a new version of the format.

mod exploration;
mod launch;
mod model;
mod outcome;
mod record;

pub use exploration::{Digest, Line, decode_positions};
pub use launch::Launch;
pub use model::{StoredArrayKind, StoredModel};
pub use outcome::{StoredFailure, StoredOutcome};
pub use record::{Event, Header, Run};
