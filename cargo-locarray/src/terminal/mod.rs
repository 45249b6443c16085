//! The program's contact with its user: output, progress, signals and exit codes.

pub mod abridged;
pub mod columns;
pub mod exit;
pub mod interrupt;
pub mod output;
pub mod progress;
pub mod shell;
pub mod style;
