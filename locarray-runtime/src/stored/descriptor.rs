//! A test's descriptor, as the attribute leaves it in the test binary.
//!
//! The command finds it by searching the binary for [`MARK`], so it learns a test's model and array
//! without running anything. The text is the mark, then the module's path, the file, the line and
//! the plan as JSON, each followed by [`SEPARATOR`].

use super::model::{
    StoredArrayKind, StoredChoice, StoredGroup, StoredModel, load_interactions, store_interactions,
};
use crate::descriptor::{BuildFacts, Explore, Plan, TargetKind, TestDescriptor};
use crate::model::{Group, Row};
use serde::{Deserialize, Serialize};

/// What a descriptor starts with. The digit is the format's version, and the words are fixed by
/// the binaries that already hold them.
pub const MARK: &str = "\u{1e}locarray manifest 1\u{1f}";
/// What ends each field. JSON never holds it unescaped.
pub const SEPARATOR: &str = "\u{1f}";

/// The stored form of a [`TestDescriptor`].
#[derive(Deserialize)]
pub struct StoredTest {
    module: String,
    file: String,
    line: u32,
    plan: StoredPlan,
}

#[derive(Serialize, Deserialize)]
struct StoredPlan {
    package: String,
    target: StoredTargetKind,
    model: StoredModel,
    #[serde(default)]
    array: StoredArrayKind,
    strength: usize,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    groups: Vec<StoredGroup>,
    seed: u64,
    rows: Vec<Row>,
    fingerprint: String,
    included: Vec<Vec<StoredChoice>>,
    include_file: Option<String>,
    #[serde(default)]
    kept: usize,
    ignored: bool,
    rebuilds: bool,
    #[serde(default)]
    batches: bool,
    #[serde(default)]
    serial: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    build: Option<StoredBuildFacts>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    explore: Option<StoredExplore>,
}

#[derive(Serialize, Deserialize)]
struct StoredExplore {
    rows: usize,
    instances: Option<Vec<Vec<StoredChoice>>>,
}

#[derive(Serialize, Deserialize)]
struct StoredBuildFacts {
    features: Vec<String>,
    platform: Option<String>,
    root: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredTargetKind {
    Library,
    Program,
    Test,
}

impl StoredTest {
    /// The descriptor, unless what was stored contradicts itself.
    pub fn load(self) -> Option<TestDescriptor> {
        let test = TestDescriptor {
            module: self.module,
            file: self.file,
            line: self.line,
            plan: self.plan.into(),
        };
        test.is_sound().then_some(test)
    }
}

/// Reads the descriptor at the start of `bytes`.
pub fn parse(bytes: &[u8]) -> Option<TestDescriptor> {
    let fields = Fields::split(bytes)?;
    let stored = StoredTest {
        module: fields.module.into(),
        file: fields.file.into(),
        line: fields.line.parse().ok()?,
        plan: serde_json::from_str(fields.plan).ok()?,
    };
    stored.load()
}

/// The fields of a descriptor, still as text. A row that passes never needs its plan parsed.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'a> {
    pub(crate) module: &'a str,
    pub(crate) file: &'a str,
    pub(crate) line: &'a str,
    pub(crate) plan: &'a str,
}

impl<'a> Fields<'a> {
    /// Just the first field. Splitting them all reads the whole plan, which is too slow to do for
    /// each row of a large array.
    pub(crate) fn module_of(descriptor: &'a str) -> Option<&'a str> {
        let (module, _) = descriptor.strip_prefix(MARK)?.split_once(SEPARATOR)?;
        Some(module)
    }

    /// Splits the descriptor at the start of `bytes`.
    pub(crate) fn split(bytes: &'a [u8]) -> Option<Self> {
        let separator = SEPARATOR.as_bytes()[0];
        let mut parts = bytes
            .strip_prefix(MARK.as_bytes())?
            .split(|&byte| byte == separator)
            .map(std::str::from_utf8);

        Some(Self {
            module: parts.next()?.ok()?,
            file: parts.next()?.ok()?,
            line: parts.next()?.ok()?,
            plan: parts.next()?.ok()?,
        })
    }
}

/// The last field of a descriptor.
pub fn plan_as_json(plan: &Plan) -> String {
    serde_json::to_string(&StoredPlan::from(plan)).expect("a plan has no maps, so it is valid JSON")
}

impl From<&Plan> for StoredPlan {
    fn from(plan: &Plan) -> Self {
        Self {
            package: plan.package.clone(),
            target: match plan.target {
                TargetKind::Library => StoredTargetKind::Library,
                TargetKind::Program => StoredTargetKind::Program,
                TargetKind::Test => StoredTargetKind::Test,
            },
            model: StoredModel::from(&plan.model),
            array: plan.kind.into(),
            strength: plan.strength,
            groups: plan.groups.iter().map(StoredGroup::from).collect(),
            seed: plan.seed,
            rows: plan.rows.clone(),
            fingerprint: plan.fingerprint.clone(),
            included: store_interactions(&plan.included),
            include_file: plan.include_file.clone(),
            kept: plan.kept,
            ignored: plan.ignored,
            rebuilds: plan.rebuilds,
            batches: plan.batches,
            serial: plan.serial,
            build: plan.build.as_ref().map(StoredBuildFacts::from),
            explore: plan.explore.as_ref().map(|explore| StoredExplore {
                rows: explore.rows,
                instances: explore.instances.as_deref().map(store_interactions),
            }),
        }
    }
}

impl From<StoredPlan> for Plan {
    fn from(stored: StoredPlan) -> Self {
        Self {
            package: stored.package,
            target: match stored.target {
                StoredTargetKind::Library => TargetKind::Library,
                StoredTargetKind::Program => TargetKind::Program,
                StoredTargetKind::Test => TargetKind::Test,
            },
            model: stored.model.into(),
            kind: stored.array.into(),
            strength: stored.strength,
            groups: stored.groups.into_iter().map(Group::from).collect(),
            seed: stored.seed,
            rows: stored.rows,
            fingerprint: stored.fingerprint,
            included: load_interactions(&stored.included),
            include_file: stored.include_file,
            kept: stored.kept,
            ignored: stored.ignored,
            rebuilds: stored.rebuilds,
            batches: stored.batches,
            serial: stored.serial,
            build: stored.build.map(BuildFacts::from),
            explore: stored.explore.map(|explore| Explore {
                rows: explore.rows,
                instances: explore.instances.as_deref().map(load_interactions),
            }),
        }
    }
}

impl From<&BuildFacts> for StoredBuildFacts {
    fn from(facts: &BuildFacts) -> Self {
        Self {
            features: facts.features.clone(),
            platform: facts.platform.clone(),
            root: facts.root.clone(),
        }
    }
}

impl From<StoredBuildFacts> for BuildFacts {
    fn from(stored: StoredBuildFacts) -> Self {
        Self {
            features: stored.features,
            platform: stored.platform,
            root: stored.root,
        }
    }
}
