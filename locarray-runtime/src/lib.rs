//! The internals of [locarray](https://docs.rs/locarray), shared by its attribute and its command.
//!
//! Depend on `locarray` instead: nothing here is promised to stay the same between releases.
//!
//! Data moves one way: from a [`model`] to an [`array`](mod@array), whose rows the [`harness`]
//! runs, each to an [`outcome`].

pub mod array;
pub mod descriptor;
mod error;
pub mod file_list;
pub mod harness;
pub mod hash;
mod json;
pub mod model;
pub mod outcome;
pub mod paths;
pub mod random;
pub mod sorting;
pub mod stored;
pub mod table;
pub mod text;

pub use error::Error;
