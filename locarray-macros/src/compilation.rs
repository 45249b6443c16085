//! What the macro can learn of the build that it runs in, without running cargo.

use crate::compiler::Invocation;
use locarray_runtime::array::cache;
use locarray_runtime::descriptor::TargetKind;
use locarray_runtime::paths;
use std::env;
use std::path::{self, Path, PathBuf};

/// Empty in a build that cargo does not drive.
pub(crate) fn package_name() -> String {
    env::var("CARGO_PKG_NAME").unwrap_or_default()
}

/// The full path of a file that is named from the folder of the package's `Cargo.toml`.
pub(crate) fn path_in_package(name: &str) -> PathBuf {
    let path = paths::in_package(Path::new(name));
    path::absolute(&path).unwrap_or(path)
}

/// Cargo sets each of these variables for just those kinds of target.
pub(crate) fn target_kind() -> TargetKind {
    if env::var_os("CARGO_BIN_NAME").is_some() {
        TargetKind::Program
    } else if env::var_os("CARGO_TARGET_TMPDIR").is_some() {
        TargetKind::Test
    } else {
        TargetKind::Library
    }
}

/// Whether `#[test]` makes a test, which it does not under `harness = false`. An editor, and a
/// build that has no tests at all, are taken to show the usual case.
pub(crate) fn has_test_harness() -> bool {
    Invocation::current()
        .is_none_or(|invocation| invocation.has_test_harness || !invocation.has_cfg_test)
}

/// rustdoc is taken for an editor too, and then finds the same faults in the expansion.
pub(crate) fn is_in_editor() -> bool {
    Invocation::current().is_none()
}

pub(crate) fn cache_folder() -> Option<PathBuf> {
    if let Some(folder) = paths::from_variable(cache::FOLDER_VARIABLE) {
        return Some(folder);
    }

    Some(locarray_folder()?.join("cache"))
}

pub(crate) fn locarray_folder() -> Option<PathBuf> {
    if let Some(Invocation {
        out_dir: Some(output),
        facts,
        ..
    }) = Invocation::current()
    {
        return paths::beside_output(output, facts.platform.as_deref());
    }

    // An editor or a doctest names no output, so the macro goes by where it was built itself.
    // That folder is gone if the project has moved since, and must not be made again.
    let own_output = Path::new(option_env!("OUT_DIR")?);
    if !own_output.is_dir() {
        return None;
    }
    paths::beside_build(own_output)
}
