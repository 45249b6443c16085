//! The internals of [locarray](https://docs.rs/locarray), shared by its attribute and its command.
//!
//! Depend on `locarray` instead: nothing here is promised to stay the same between releases.
//!
//! Data moves one way: [`model`] → array ([`generate`], checked by [`verify`]) → outcomes
//! ([`harness`], [`record`]) → diagnosis.

pub mod bounds;
pub mod constraints;
mod error;
pub mod generate;
pub mod hash;
pub mod limits;
pub mod model;
mod random;
mod search;
pub mod shape;
pub mod verify;

pub use error::Error;
