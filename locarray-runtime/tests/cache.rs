//! The cache only ever saves time.

use locarray_runtime::cache;
use locarray_runtime::generate::Request;
use locarray_runtime::model::{Model, Row};
use std::fs;
use std::path::{Path, PathBuf};

fn array(folder: Option<&Path>) -> Vec<Row> {
    cache::array(&Request::new(&Model::from_levels(&[2, 2, 2, 3]), 2), folder).unwrap()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn cold_warm_corrupt_and_unwritable_caches_give_one_array() {
    let (expected, folder) = (array(None), tempfile::tempdir().unwrap());
    assert_eq!(array(Some(folder.path())), expected);
    let file = files(folder.path()).remove(0);
    let (text, written) =
        (fs::read_to_string(&file).unwrap(), file.metadata().unwrap().modified().unwrap());
    assert_eq!(array(Some(folder.path())), expected);
    assert_eq!(file.metadata().unwrap().modified().unwrap(), written, "a hit writes nothing");

    let reversed: Vec<&Row> = expected.iter().rev().collect();
    let still_locating =
        format!("{}\n{}", text.lines().next().unwrap(), serde_json::to_string(&reversed).unwrap());
    for damage in
        [b"".as_slice(), b"\xff\0", &text.as_bytes()[..text.len() - 9], still_locating.as_bytes()]
    {
        fs::write(&file, damage).unwrap();
        assert_eq!(array(Some(folder.path())), expected);
        assert_eq!(fs::read_to_string(&file).unwrap(), text, "the entry is mended");
    }
    assert_eq!(array(Some(&file.join("under a file"))), expected);
}

#[test]
fn racing_builds_agree_and_leave_one_file() {
    let (expected, folder) = (array(None), tempfile::tempdir().unwrap());
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| assert_eq!(array(Some(folder.path())), expected));
        }
    });
    assert_eq!(files(folder.path()).len(), 1);
}

#[test]
fn renaming_costs_no_new_search_and_a_new_seed_does() {
    let (folder, mut model) = (tempfile::tempdir().unwrap(), Model::from_levels(&[2, 2, 2, 3]));
    let first = array(Some(folder.path()));
    model.factors[0].values[1] = "renamed".into();
    assert_eq!(cache::array(&Request::new(&model, 2), Some(folder.path())).unwrap(), first);
    assert_eq!(files(folder.path()).len(), 1);
    assert_ne!(
        cache::array(&Request { seed: 7, ..Request::new(&model, 2) }, Some(folder.path())).unwrap(),
        first
    );
    assert_eq!(files(folder.path()).len(), 2);
}
