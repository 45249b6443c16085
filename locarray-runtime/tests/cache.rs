//! The cache only ever saves time.

use locarray_runtime::array::{Request, cache};
use locarray_runtime::model::{ArrayKind, Group, Model, Row};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use tempfile::tempdir;

fn model() -> Model {
    Model::from_levels(&[2, 2, 2, 3])
}

fn uncached_array() -> Vec<Row> {
    cache::array(&Request::new(&model(), 2), None).unwrap()
}

fn array_cached_in(folder: &Path) -> Vec<Row> {
    cache::array(&Request::new(&model(), 2), Some(folder)).unwrap()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

fn modified(file: &Path) -> SystemTime {
    file.metadata().unwrap().modified().unwrap()
}

#[test]
fn a_cold_and_a_warm_cache_give_the_uncached_array() {
    let expected = uncached_array();
    let folder = tempdir().unwrap();
    assert_eq!(array_cached_in(folder.path()), expected);

    let file = files(folder.path()).remove(0);
    let written = modified(&file);
    assert_eq!(array_cached_in(folder.path()), expected);
    assert_eq!(modified(&file), written, "a hit writes nothing");
}

#[test]
fn a_damaged_entry_is_replaced() {
    let folder = tempdir().unwrap();
    let expected = array_cached_in(folder.path());
    let file = files(folder.path()).remove(0);
    let intact = fs::read_to_string(&file).unwrap();

    // Rows in another order still locate, so only the checksum can catch them.
    let header = intact.lines().next().unwrap();
    let reversed: Vec<&Row> = expected.iter().rev().collect();
    let reordered = format!("{header}\n{}", serde_json::to_string(&reversed).unwrap());
    let truncated = &intact[..intact.len() - 9];

    for damaged in [
        b"",
        &b"\xff\0"[..],
        truncated.as_bytes(),
        reordered.as_bytes(),
    ] {
        fs::write(&file, damaged).unwrap();
        assert_eq!(array_cached_in(folder.path()), expected);
        assert_eq!(fs::read_to_string(&file).unwrap(), intact);
    }
}

#[test]
fn a_folder_that_cannot_be_made_is_no_error() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let folder = file.path().join("under a file");
    assert_eq!(array_cached_in(&folder), uncached_array());
}

#[test]
fn racing_builds_agree_and_leave_one_file() {
    let expected = uncached_array();
    let folder = tempdir().unwrap();
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| assert_eq!(array_cached_in(folder.path()), expected));
        }
    });
    assert_eq!(files(folder.path()).len(), 1);
}

#[test]
fn renaming_costs_no_new_search_and_a_new_seed_does() {
    let folder = tempdir().unwrap();
    let first = array_cached_in(folder.path());

    let mut renamed = model();
    renamed.factors[0].values[1] = "renamed".into();
    let mut request = Request::new(&renamed, 2);
    assert_eq!(cache::array(&request, Some(folder.path())).unwrap(), first);
    assert_eq!(files(folder.path()).len(), 1);

    request.seed = 7;
    assert_ne!(cache::array(&request, Some(folder.path())).unwrap(), first);
    assert_eq!(files(folder.path()).len(), 2);
}

#[test]
fn each_kind_and_each_group_has_an_entry_of_its_own() {
    // A locating array, or one for a group, would also pass for the plain covering array.
    let folder = tempdir().unwrap();
    let model = model();
    let all_groups = [Group::new(3, 0..4).unwrap(), Group::new(3, 0..3).unwrap()];
    for kind in [ArrayKind::Locating, ArrayKind::Covering] {
        for groups in [&all_groups[..1], &all_groups[1..], &[]] {
            let request = Request {
                kind,
                groups,
                ..Request::new(&model, 2)
            };
            let cached = cache::array(&request, Some(folder.path()));
            assert_eq!(cached, cache::array(&request, None));
        }
    }
    assert_eq!(files(folder.path()).len(), 6);
}
