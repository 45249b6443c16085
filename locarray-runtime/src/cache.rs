//! Arrays kept between builds. The search is deterministic, so the cache only ever saves time.

use crate::generate::{Effort, Request, generate};
use crate::hash::Fingerprint;
use crate::model::Row;
use crate::{Error, paths};
use std::path::Path;
use std::{fs, io};

/// Raise this with any change that makes the default search give other arrays.
pub const SEARCH_VERSION: u64 = 1;

/// Names the cache's folder in place of the default.
pub const FOLDER_VARIABLE: &str = "LOCARRAY_CACHE_DIR";

/// The default array for `request`. A `folder` that is missing, corrupt or read-only is no error.
pub fn array(request: &Request, folder: Option<&Path>) -> Result<Vec<Row>, Error> {
    let key = key(request);
    let file = folder.map(|folder| folder.join(format!("{}.txt", key.long())));
    let cached = file.as_deref().and_then(|file| read(file, &key));
    if let Some(rows) = cached.filter(|rows| request.is_met_by(rows)) {
        return Ok(rows);
    }
    let rows = generate(request, &Effort::default())?;
    if let Some(file) = file {
        let _ = write(&file, &key, &rows);
    }
    Ok(rows)
}

/// Indices only: renaming a factor or a value costs no new search.
fn key(request: &Request) -> Fingerprint {
    let formulas: Vec<_> = request.model.formulas().collect();
    let shape = serde_json::to_string(&(request.model.levels(), formulas, request.included));
    let mut key = Fingerprint::default();
    key.number(SEARCH_VERSION).number(request.strength as u64).number(request.seed);
    key.text(&shape.unwrap_or_default());
    key
}

/// Damage that left another locating array would pass the verifier, hence the checksum.
fn header(key: &Fingerprint, body: &str) -> String {
    format!("locarray cache 1 {}", key.clone().text(body).long())
}

fn read(file: &Path, key: &Fingerprint) -> Option<Vec<Row>> {
    let text = fs::read_to_string(file).ok()?;
    let (_, body) = text.split_once('\n').filter(|(first, body)| *first == header(key, body))?;
    serde_json::from_str(body).ok()
}

fn write(file: &Path, key: &Fingerprint, rows: &[Row]) -> io::Result<()> {
    let body = serde_json::to_string(rows)?;
    paths::replace(file, &format!("{}\n{body}", header(key, &body)))
}
