//! Arrays kept between builds. The search is deterministic, so the cache only ever saves time.
//!
//! Each array has a file named after its key: a header line, then the rows as JSON.

use super::effort::Effort;
use super::generate::generate;
use super::request::Request;
use crate::hash::Fingerprint;
use crate::json::{FromJson, ToJson};
use crate::model::{ArrayKind, Row};
use crate::{Error, paths, stored};
use std::path::Path;
use std::{fs, io};

/// Raise this with any change that makes the default search give other arrays.
pub const SEARCH_VERSION: u64 = 1;

/// The same for covering arrays alone.
const COVERING_VERSION: u64 = 2;

/// Names the cache's folder in place of the default.
pub const FOLDER_VARIABLE: &str = "LOCARRAY_CACHE_DIR";

/// The default array for `request`. A `folder` that is missing, corrupt or read-only is no error.
pub fn array(request: &Request, folder: Option<&Path>) -> Result<Vec<Row>, Error> {
    let Some(folder) = folder else {
        return generate(request, &Effort::default());
    };

    let key = key(request);
    let file = folder.join(format!("{}.txt", key.long()));
    if let Some(rows) = read(&file, &key).filter(|rows| request.is_met_by(rows)) {
        return Ok(rows);
    }

    let rows = generate(request, &Effort::default())?;
    // If the array cannot be saved, the next build just searches again.
    let _ = write(&file, &key, &rows);
    Ok(rows)
}

/// The key has indices only, so renaming a factor or a value costs no new search.
fn key(request: &Request) -> Fingerprint {
    let indices = stored::model::indices_as_json(request.model, request.included);
    let mut key = Fingerprint::default();
    key.number(SEARCH_VERSION);
    key.number(request.strength as u64);
    key.number(request.seed);
    key.text(&indices);

    // A locating array without groups adds nothing here, so that it keeps the key it always had.
    if request.kind != ArrayKind::Locating {
        key.text(request.kind.name());
        key.number(COVERING_VERSION);
    }
    for group in &request.coverage().scopes(&request.model.levels())[1..] {
        key.number(group.strength as u64);
        key.number(group.factors.len() as u64);
        for &factor in &group.factors {
            key.number(factor as u64);
        }
    }
    key
}

/// The header ends in a checksum, because damage that left another sound array, such as rows in
/// another order, would pass the verifier.
fn header(key: &Fingerprint, body: &str) -> String {
    let checksum = key.clone().text(body).long();
    format!("locarray cache 1 {checksum}")
}

fn read(file: &Path, key: &Fingerprint) -> Option<Vec<Row>> {
    let text = fs::read_to_string(file).ok()?;
    let (first_line, body) = text.split_once('\n')?;
    if first_line != header(key, body) {
        return None;
    }
    Vec::from_json_text(body)
}

fn write(file: &Path, key: &Fingerprint, rows: &[Row]) -> io::Result<()> {
    let body = rows.to_json().to_string();
    paths::replace(file, &format!("{}\n{body}", header(key, &body)))
}
