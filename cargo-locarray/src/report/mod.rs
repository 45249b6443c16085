//! Results for people and for programs.
//!
//! For a diagnosis, `wording` decides what is said and `grid` which rows are shown; each format
//! only lays that out.

pub mod array;
mod block;
mod finding;
mod github;
mod grid;
mod html;
mod human;
mod json;
pub mod list;
mod markdown;
mod provenance;
mod rates;
mod reach;
pub mod verification;
mod whole;
mod wording;

pub use finding::{Finding, Place, Subject};
pub use provenance::{ExploreGap, OtherFailure, Provenance, Staleness};
pub use reach::{ExploreReach, Reach, RowCounts, SweepReach};
pub use whole::Report;

use crate::terminal::exit::Exit;
use crate::terminal::output;
use anyhow::Result;
use clap::ValueEnum;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For a terminal
    #[default]
    Human,
    /// For programs
    Json,
    /// For a CI job's summary
    Markdown,
    /// One self-contained page
    Html,
}

impl Report {
    /// Prints the report, and returns the exit code that it amounts to. Unless `is_verbose`, the
    /// formats for people leave the rarer conditions out.
    pub fn print(&self, format: Format, is_verbose: bool) -> Result<Exit> {
        match format {
            Format::Human => {
                output::styled_result(&human::render(self, is_verbose, output::width()))?;
            }
            Format::Json => output::result(&json::render(self)?)?,
            Format::Markdown => output::result(&markdown::render(self, is_verbose))?,
            Format::Html => output::result(&html::render(self, is_verbose))?,
        }
        if std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true") {
            for annotation in github::annotations(self, is_verbose) {
                output::status(annotation);
            }
        }
        Ok(self.exit())
    }
}
