//! Hands an attempt to a child process, for attributes that run the body in one.
//!
//! Such an attribute starts the test binary again with the row's name, and a process cannot safely
//! change the environment that the child inherits. So the parent makes an *offer*: a file, named
//! after its process and the row, with a line of the values to run. The child appends the
//! body's outcome. A test that runs many rows adds a line for each, and the last counts. The
//! parent keeps a beacon lit, by which a child tells a live offer from one that a crashed process
//! with the same identifier left behind.

use super::beacon::{self, Beacon};
use super::schedule::NamedRow;
use super::test::Test;
use super::{process, pruning};
use crate::hash::Fingerprint;
use crate::model::joined_indices;
use crate::outcome::Outcome;
use crate::stored::outcome::StoredOutcome;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::process::parent_id;
use std::path::{Path, PathBuf};
use std::sync::Once;

/// The parent's side. Dropping it withdraws the offer.
pub(super) struct Offer {
    file: File,
    path: PathBuf,
    _beacon: Beacon,
}

impl Offer {
    /// `None` if no child could read it.
    pub(super) fn make(test: &Test, position: usize, row: &NamedRow) -> Option<Self> {
        let path = offer_path(test, position, std::process::id())?;
        prepare_folder_once(path.parent()?);
        let beacon = Beacon::light(&path)?;
        File::create(&path).ok()?;
        let offer = Self {
            file: OpenOptions::new().append(true).open(&path).ok()?,
            path,
            _beacon: beacon,
        };
        offer.renew(row).then_some(offer)
    }

    /// Offers `row` in place of the row before, and says whether that could be done.
    pub(super) fn renew(&self, row: &NamedRow) -> bool {
        let values = joined_indices(&row.values, ',');
        let line = format!("{{\"name\":\"{}\",\"values\":[{values}]}}\n", row.name);
        (&self.file).write_all(line.as_bytes()).is_ok()
    }

    /// The outcome of the body that last ran in a child.
    pub(super) fn reported_outcome(&self) -> Option<Outcome> {
        let text = fs::read_to_string(&self.path).ok()?;
        let stored: StoredOutcome = serde_json::from_str(text.lines().next_back()?).ok()?;
        Some(stored.into())
    }
}

impl Drop for Offer {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// The child's side.
pub(super) struct ParentLink(File);

impl ParentLink {
    /// Takes up the parent process's offer for this row, if it has made one.
    pub(super) fn find(test: &Test, position: usize) -> Option<(Self, NamedRow)> {
        let path = offer_path(test, position, parent_id())?;
        let file = OpenOptions::new()
            .read(true)
            .append(true)
            .open(&path)
            .ok()?;
        if !beacon::is_lit(&path) {
            return None;
        }

        let text = io::read_to_string(&file).ok()?;
        let row = text
            .lines()
            .rev()
            .find_map(|line| serde_json::from_str(line).ok())?;
        Some((Self(file), row))
    }

    pub(super) fn report(&self, outcome: Outcome) {
        if let Ok(line) = serde_json::to_string(&StoredOutcome::from(outcome)) {
            let _ = (&self.0).write_all((line + "\n").as_bytes());
        }
    }
}

fn prepare_folder_once(folder: &Path) {
    static PREPARED: Once = Once::new();
    PREPARED.call_once(|| {
        let _ = fs::create_dir_all(folder);
        remove_offers_of_crashes(folder);
    });
}

fn remove_offers_of_crashes(folder: &Path) {
    let Ok(entries) = fs::read_dir(folder) else {
        return;
    };
    for entry in entries.flatten() {
        let path = entry.path();
        if beacon::is_lit(&path) {
            continue;
        }
        beacon::clear(&path);
        // A process in another container has its beacon out of sight, so age counts too.
        if pruning::is_past_grace(&path) {
            let _ = fs::remove_file(path);
        }
    }
}

fn offer_path(test: &Test, position: usize, process_id: u32) -> Option<PathBuf> {
    let test_hash = Fingerprint::default()
        .text(test.module())
        .text(test.fingerprint)
        .long();
    let name = format!("offers/{process_id}-{test_hash}-{position}");
    Some(process::locarray_folder(test.platform)?.join(name))
}
