//! What an earlier release stored still opens. The samples in `tests/stored` are never edited: a
//! new version of a format adds another.

use locarray_runtime::array::{Request, cache};
use locarray_runtime::descriptor::TestDescriptor;
use locarray_runtime::stored;
use std::fs;

fn descriptor() -> TestDescriptor {
    stored::descriptor::parse(include_bytes!("stored/descriptor-1.bin")).unwrap()
}

#[test]
fn a_test_descriptor_of_format_1_is_read() {
    let test = descriptor();
    assert_eq!(test.row_path(8), "connects::row_09");
    assert_eq!(test.plan.package, "client");
    assert_eq!(test.plan.model.levels(), [2, 3, 2]);
    assert_eq!(test.plan.build, None);
    assert_eq!(test.plan.rows[0], [0, 2, 0]);
    assert!(test.plan.model.broken_by(&[1, 0, 0]).is_some());
}

#[test]
fn a_cached_array_of_format_1_is_a_hit() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("3c29111cf0392b55.txt");
    fs::write(&file, include_str!("stored/cache-1.txt")).unwrap();
    let written = file.metadata().unwrap().modified().unwrap();

    let plan = descriptor().plan;
    let request = Request {
        included: &plan.included,
        ..Request::new(&plan.model, 2)
    };
    let rows = cache::array(&request, Some(folder.path())).unwrap();
    assert_eq!(rows, plan.rows);

    // A miss would have written this file again, or another beside it.
    assert_eq!(file.metadata().unwrap().modified().unwrap(), written);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}
