//! Which files a pattern matches.

use locarray_runtime::file_list::FileList;
use std::fs;

#[test]
fn a_pattern_matches_by_names_and_labels_what_is_below_its_fixed_folders() {
    let root = tempfile::tempdir().unwrap();
    for path in [
        "a.md",
        "s/a.md",
        "s/ab.md",
        "s/a.md.bak",
        "s/.h.md",
        "s/é.md",
        "s/x/b.md",
        "s/x/y/c.md",
        "s/.git/d.md",
        "s/e.md/f",
    ] {
        let path = root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "").unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", root.path().join("s/x/up")).unwrap();

    for (pattern, labels) in [
        ("*.md", "a.md"),
        ("s/a.md", "a.md"),
        ("s/*.md", "a.md ab.md é.md"),
        ("s/?.md", "a.md é.md"),
        ("s/a*b*", "a.md.bak ab.md"),
        ("s/.*.md", ".h.md"),
        ("s/*/b.md", "x/b.md"),
        ("s/**/?.md", "a.md x/b.md x/y/c.md é.md"),
        ("s/x/**", "b.md y/c.md"),
        ("s/x/../a?.md", "ab.md"),
        ("none/*.md", ""),
    ] {
        let list = FileList::read(root.path(), pattern).unwrap();
        assert_eq!(list.labels.join(" "), labels, "{pattern}");
    }
}
