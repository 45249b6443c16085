//! Describes the run that this process is, or is a part of.

use super::arguments::Selection;
use crate::json::{Json, ToJson};
use crate::paths;
use crate::stored::record::{Build, micros};
use std::env;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::SystemTime;

/// Set by `cargo locarray test` to a name for its run, by which it finds its own records.
pub const RUN_VARIABLE: &str = "LOCARRAY_RUN";

/// The variable that lists the folders of dynamic libraries.
pub const LIBRARY_PATH: &str = if cfg!(windows) {
    "PATH"
} else if cfg!(target_os = "macos") {
    "DYLD_FALLBACK_LIBRARY_PATH"
} else {
    "LD_LIBRARY_PATH"
};

/// A record keeps the variables with these names or prefixes, which cargo and nextest set. Any
/// other variable may be a secret.
const KEPT_NAMES: &[&str] = &[
    "CARGO",
    "NEXTEST_PROFILE",
    "OUT_DIR",
    "RUSTUP_TOOLCHAIN",
    LIBRARY_PATH,
];
const KEPT_PREFIXES: &[&str] = &[
    "CARGO_PKG_",
    "CARGO_MANIFEST_",
    "CARGO_BIN_EXE_",
    "NEXTEST_BIN_EXE_",
];

/// One run of a test binary: a process, or all the processes of one nextest run.
pub(super) struct Run {
    pub(super) id: String,
    pub(super) binary: PathBuf,
    pub(super) build: Build,
    /// All that a record's header has of it.
    pub(super) stored: Json,
}

/// `None` if the process cannot read its own binary.
pub(super) fn this_run() -> Option<&'static Run> {
    static RUN: OnceLock<Option<Run>> = OnceLock::new();
    RUN.get_or_init(describe_run).as_ref()
}

/// locarray's folder in the directory that this binary was built under, for `platform`.
pub(super) fn locarray_folder(platform: Option<&str>) -> Option<&'static Path> {
    static FOLDER: OnceLock<Option<PathBuf>> = OnceLock::new();
    let folder = FOLDER.get_or_init(|| {
        let binary = env::current_exe().ok()?;
        paths::beside_output(binary.parent()?, platform)
    });
    folder.as_deref()
}

fn describe_run() -> Option<Run> {
    let binary = env::current_exe().ok()?;
    let build = Build::of(&binary).ok()?;
    let started = micros(SystemTime::now());

    let nextest_id = nextest_run_id();
    let isolated = nextest_id.is_some();
    let mut id = nextest_id.unwrap_or_else(|| format!("{}-{started}", std::process::id()));
    if let Ok(name) = env::var(RUN_VARIABLE) {
        id = format!("{name}/{id}");
    }

    let mut stored = Json::object(vec![
        ("id", id.to_json()),
        ("started", started.to_json()),
        ("isolated", isolated.to_json()),
        ("binary", binary.to_str()?.to_json()),
        ("build", build.to_json()),
        ("environment", kept_variables()),
    ]);
    if !isolated {
        stored.insert("arguments", Selection::of_this_process().words.to_json());
    }
    if let Some(threads) = threads() {
        stored.insert("threads", threads.to_json());
    }
    Some(Run {
        id,
        binary,
        build,
        stored,
    })
}

fn threads() -> Option<usize> {
    let from_variable = |name| env::var(name).ok()?.parse().ok();
    let given = Selection::of_this_process().threads;
    given
        .or_else(|| from_variable("NEXTEST_TEST_THREADS"))
        .or_else(|| from_variable("RUST_TEST_THREADS"))
}

/// The identifier of the nextest run that started this very process.
///
/// nextest's variables also reach a `cargo test` that one of its tests starts, but only a process
/// that nextest itself started is given `--exact` and `--nocapture`.
pub(super) fn nextest_run_id() -> Option<String> {
    let id = env::var("NEXTEST_RUN_ID").ok()?;
    (has_argument("--exact") && has_argument("--nocapture")).then_some(id)
}

fn has_argument(wanted: &str) -> bool {
    env::args_os().any(|argument| argument == wanted)
}

fn kept_variables() -> Json {
    let mut kept = Json::object(vec![]);
    for (name, value) in env::vars_os() {
        let name = name.to_str().filter(|name| is_kept(name));
        if let (Some(name), Some(value)) = (name, value.to_str()) {
            kept.insert(name, value.to_json());
        }
    }
    kept
}

fn is_kept(name: &str) -> bool {
    // Windows spells `PATH` as `Path`.
    let has_kept_name = KEPT_NAMES
        .iter()
        .any(|kept| kept.eq_ignore_ascii_case(name));
    has_kept_name || KEPT_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}
