//! The internals of [locarray](https://docs.rs/locarray), shared by its attribute and its command.
//!
//! Depend on `locarray` instead: nothing here is promised to stay the same between releases.
//!
//! Data moves one way: [`model`] → array ([`generate`], checked by [`verify`]) → outcomes
//! ([`harness`], [`record`]) → diagnosis.

pub mod bounds;
pub mod cache;
pub mod constraints;
#[cfg(feature = "diagnosis")]
pub mod diagnosis;
mod error;
pub mod generate;
pub mod harness;
pub mod hash;
pub mod limits;
pub mod manifest;
pub mod model;
pub mod outcome;
pub mod paths;
mod random;
pub mod record;
mod search;
pub mod shape;
pub mod table;
pub mod text;
pub mod verify;

pub use error::Error;
