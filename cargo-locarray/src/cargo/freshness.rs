//! Whether a recorded run was of the sources as they are now, judged by the times of files.
//!
//! Cargo knows better, but it cannot be asked without running build scripts and linking programs
//! into place. `docs/commands.md` says what the files cannot show.

use super::build_files::{self, BuildFiles};
use super::local_packages::{self, LocalPackage};
use super::target::TestTarget;
use super::workspace::{Workspace, package_root};
use crate::files::{self, modified_micros};
use crate::stored::Run;
use cargo_metadata::PackageId;
use locarray_runtime::descriptor::TargetKind;
use locarray_runtime::file_list::FileList;
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

/// The files in a workspace's folder that bear on every build, where they exist.
const SETTINGS: [&str; 6] = [
    "Cargo.toml",
    "Cargo.lock",
    ".cargo/config.toml",
    ".cargo/config",
    "rust-toolchain.toml",
    "rust-toolchain",
];

/// The times of files advance with the kernel's tick, so one that is written just after a quick run
/// can seem this many microseconds older. Cargo takes longer than that to start a test.
const FILE_CLOCK_LAG: u64 = 10_000;

#[derive(Clone)]
pub enum Freshness {
    /// Nothing that it was built from is known to have changed.
    Current,
    /// A source file has changed.
    Edited(Change),
    /// The binary has been built again, or removed.
    Rebuilt,
    /// No change was found, and yet cargo would not use the binary as it is: the run had flags or
    /// variables that we do not have. Only a command that runs rows asks cargo that.
    Unverified,
}

#[derive(Clone)]
pub struct Change {
    /// Relative to the workspace, if it is inside.
    pub file: PathBuf,
    /// In microseconds since 1970.
    pub at: u64,
}

/// One run of the compiler.
struct Compilation {
    /// When it listed the files that it had read, in microseconds since 1970.
    read: u64,
    /// The latest change to one of those.
    latest_change: Option<Change>,
}

impl Compilation {
    /// A change that came too late for it, or for a binary that was `built` from it.
    fn change_missing_from(&self, built: u64) -> Option<Change> {
        let change = self.latest_change.as_ref()?;
        (change.at > self.read.min(built)).then(|| change.clone())
    }
}

/// Answers from the files of one workspace and its builds, and reads each folder once.
pub struct Inspector<'a> {
    workspace: &'a Workspace,
    by_build_root: HashMap<PathBuf, BuildFiles>,
    /// The latest change to what all tests of a package are built from, under each build root.
    shared_changes: HashMap<(PackageId, PathBuf), Option<Change>>,
    /// The builds of each library, under each build root.
    libraries: HashMap<(String, PathBuf), Vec<Compilation>>,
}

impl<'a> Inspector<'a> {
    pub fn new(workspace: &'a Workspace) -> Self {
        Self {
            workspace,
            by_build_root: HashMap::new(),
            shared_changes: HashMap::new(),
            libraries: HashMap::new(),
        }
    }

    /// `run` is of a test in `target`, which was built under `build_root`.
    pub fn freshness(&mut self, target: &TestTarget, run: &Run, build_root: &Path) -> Freshness {
        if let Some(change) = self.own_change(&run.binary, run.build.modified) {
            return Freshness::Edited(change);
        }

        if let Some(change) = self.change_to_libraries(target, run.build.modified, build_root) {
            return Freshness::Edited(change);
        }

        // Cargo brings everything else up to date before a run. A binary that is started by hand is
        // only as new as its file.
        let since = if run.environment.contains_key("CARGO_MANIFEST_DIR") {
            run.started.saturating_sub(FILE_CLOCK_LAG)
        } else {
            run.build.modified
        };
        let changes = [
            self.shared_change(target, build_root),
            self.change_to_programs(target, build_root),
        ];
        match changes.into_iter().flatten().max_by_key(|change| change.at) {
            Some(change) if change.at > since => Freshness::Edited(change),
            _ if !run.is_current() => Freshness::Rebuilt,
            _ => Freshness::Current,
        }
    }

    /// The programs under `build_root` that were built from `target` as its own sources are now,
    /// each with the time of its file.
    pub fn executables(&mut self, target: &TestTarget, build_root: &Path) -> Vec<(PathBuf, u64)> {
        let mut found = Vec::new();
        for list in self.lists_of(target, build_root) {
            if let Some(path) = build_files::executable_of(&list)
                && let Some(built) = modified_micros(&path)
                && self.own_change(&path, built).is_none()
            {
                found.push((path, built));
            }
        }
        found
    }

    /// Whether the compiler has ever read `target`, for a build that succeeded or not.
    pub fn has_met_compiler(&mut self, target: &TestTarget, build_root: &Path) -> bool {
        // A check leaves such a list too, and so does a library that was only built for others.
        self.lists_of(target, build_root).iter().any(|list| {
            let stem = list.file_stem().unwrap_or_default().display();
            !list.with_file_name(format!("lib{stem}.rmeta")).exists()
        })
    }

    fn lists_of(&mut self, target: &TestTarget, build_root: &Path) -> Vec<PathBuf> {
        let root = self.workspace.root();
        let root_source = target.target.src_path.as_std_path();
        self.files_under(build_root)
            .lists_of(&target.crate_name())
            .filter(|list| {
                let inputs = build_files::inputs(list, root);
                inputs.first().is_some_and(|first| first == root_source)
            })
            .map(Path::to_owned)
            .collect()
    }

    fn files_under(&mut self, build_root: &Path) -> &BuildFiles {
        self.by_build_root
            .entry(build_root.to_owned())
            .or_insert_with(|| BuildFiles::under(build_root))
    }

    /// The latest change to a file that was compiled into `binary` itself, since it was `built`.
    fn own_change(&self, binary: &Path, built: u64) -> Option<Change> {
        self.compilation(&binary.with_extension("d"))
            .change_missing_from(built)
    }

    fn compilation(&self, list: &Path) -> Compilation {
        Compilation {
            read: modified_micros(list).unwrap_or(u64::MAX),
            latest_change: self.latest_change(build_files::inputs(list, self.workspace.root())),
        }
    }

    /// A change to a library that a binary of `target`, `built` then, cannot have. Such a change may
    /// well be older than the run: cargo builds everything before it starts the first test.
    fn change_to_libraries(
        &mut self,
        target: &TestTarget,
        built: u64,
        build_root: &Path,
    ) -> Option<Change> {
        let mut packages = local_packages::always_used_by(self.workspace, target.package);
        if target.kind() != TargetKind::Library {
            packages.push(local_packages::of_member(target.package));
        }
        packages.into_iter().find_map(|package| {
            // Nothing says which build of the library was linked, so each must lack a change.
            let builds = self.compilations_of(package.library, build_root).iter();
            let changes: Option<Vec<Change>> = builds
                .map(|build| build.change_missing_from(built))
                .collect();
            changes?.into_iter().max_by_key(|change| change.at)
        })
    }

    fn compilations_of(&mut self, library: String, build_root: &Path) -> &[Compilation] {
        let key = (library, build_root.to_owned());
        if !self.libraries.contains_key(&key) {
            let lists = self.files_under(build_root).lists_of_library(&key.0);
            let lists: Vec<PathBuf> = lists.map(Path::to_owned).collect();
            let builds = lists.iter().map(|list| self.compilation(list)).collect();
            self.libraries.insert(key.clone(), builds);
        }
        &self.libraries[&key]
    }

    /// Cargo builds a package's programs for its integration tests to run.
    fn change_to_programs(&mut self, target: &TestTarget, build_root: &Path) -> Option<Change> {
        if target.kind() != TargetKind::Test {
            return None;
        }
        let mut inputs = Vec::new();
        for program in self.workspace.targets() {
            if program.package.id == target.package.id && program.target.is_bin() {
                for list in self.lists_of(&program, build_root) {
                    inputs.extend(build_files::inputs(&list, self.workspace.root()));
                }
            }
        }
        self.latest_change(inputs)
    }

    fn shared_change(&mut self, target: &TestTarget, build_root: &Path) -> Option<Change> {
        let key = (target.package.id.clone(), build_root.to_owned());
        if let Some(known) = self.shared_changes.get(&key) {
            return known.clone();
        }

        let workspace = self.workspace;
        let mut inputs = BTreeSet::new();
        for folder in [workspace.root(), package_root(target.package)] {
            let settings = SETTINGS.iter().map(|name| folder.join(name));
            inputs.extend(settings.filter(|file| file.exists()));
        }
        for package in local_packages::used_by(workspace, target.package) {
            let built = self.files_under(build_root);
            inputs.extend(inputs_of(&package, built, workspace.root()));
        }
        let change = self.latest_change(inputs);
        self.shared_changes.insert(key, change.clone());
        change
    }

    fn latest_change(&self, inputs: impl IntoIterator<Item = PathBuf>) -> Option<Change> {
        let changes = inputs.into_iter().filter_map(|file| {
            // A stamp stands for the files that a pattern matches. One that has joined them may be
            // of any age, and yet no build has seen it.
            let unlisted = FileList::of_stamp(&file)
                .and_then(|list| Some(list.root.join(list.changed_file().ok()??)));
            // The folder of a file that is gone changed when it went.
            let (file, at) = match unlisted {
                Some(unlisted) => (unlisted, u64::MAX),
                None => (file.clone(), file.ancestors().find_map(modified_micros)?),
            };
            let inside = file.strip_prefix(self.workspace.root());
            let file = inside.unwrap_or(&file).to_owned();
            Some(Change { file, at })
        });
        changes.max_by_key(|change| change.at)
    }
}

/// The files of the library, the manifest and the build script of `package`, in any of its builds.
fn inputs_of(package: &LocalPackage, built: &BuildFiles, workspace_root: &Path) -> Vec<PathBuf> {
    let mut inputs: Vec<PathBuf> = built
        .lists_of_library(&package.library)
        .chain(built.lists_of_script(&package.name))
        .map(|list| build_files::inputs(list, workspace_root))
        // Another workspace that shares the target directory has its paths start elsewhere.
        .filter(|inputs| inputs.first().is_some_and(|root| root.exists()))
        .flatten()
        .collect();

    let folder = package.folder.clone().or_else(|| {
        let mut above = inputs.first()?.ancestors();
        let folder = above.find(|folder| folder.join("Cargo.toml").exists())?;
        Some(folder.to_owned())
    });
    let Some(folder) = folder else { return inputs };

    inputs.push(folder.join("Cargo.toml"));
    for path in built.watched_by_script(&package.name) {
        let path = folder.join(path);
        inputs.extend(files::users_own(&path).map(walkdir::DirEntry::into_path));
        inputs.push(path);
    }
    inputs
}
