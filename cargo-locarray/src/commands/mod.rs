//! One module for each command: its arguments, and the steps that it takes.

pub mod diagnose;
pub mod exec;
pub mod features;
pub mod generate;
pub mod list;
pub mod pin;
pub mod test;
pub mod verify;
