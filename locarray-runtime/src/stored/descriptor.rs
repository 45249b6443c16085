//! A test's descriptor, as the attribute leaves it in the test binary.
//!
//! The command finds it by searching the binary for [`MARK`], so it learns a test's model and array
//! without running anything. The text is the mark, then the module's path, the file, the line and
//! the plan as JSON, each followed by [`SEPARATOR`].

use crate::descriptor::{BuildFacts, Explore, Plan, TargetKind, TestDescriptor};
use crate::json::{FromJson, Json, ToJson};

/// What a descriptor starts with. The digit is the format's version, and the words are fixed by
/// the binaries that already hold them.
pub const MARK: &str = "\u{1e}locarray manifest 1\u{1f}";
/// What ends each field. JSON never holds it unescaped.
pub const SEPARATOR: &str = "\u{1f}";

/// Reads the descriptor at the start of `bytes`, unless it is damaged or contradicts itself.
pub fn parse(bytes: &[u8]) -> Option<TestDescriptor> {
    let fields = Fields::split(bytes)?;
    let test = TestDescriptor {
        module: fields.module.into(),
        file: fields.file.into(),
        line: fields.line.parse().ok()?,
        plan: Plan::from_json_text(fields.plan)?,
    };
    test.is_sound().then_some(test)
}

/// The same for the `test` in a record's header.
pub fn from_header(text: &str) -> Option<TestDescriptor> {
    TestDescriptor::from_json_text(text).filter(TestDescriptor::is_sound)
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
    let mut json = Json::object(vec![
        ("package", plan.package.to_json()),
        ("target", target_name(plan.target).to_json()),
        ("model", plan.model.to_json()),
        ("array", plan.kind.name().to_json()),
        ("strength", plan.strength.to_json()),
        ("seed", plan.seed.to_json()),
        ("rows", plan.rows.to_json()),
        ("fingerprint", plan.fingerprint.to_json()),
        ("included", plan.included.to_json()),
        ("include_file", plan.include_file.to_json()),
        ("kept", plan.kept.to_json()),
        ("ignored", plan.ignored.to_json()),
        ("rebuilds", plan.rebuilds.to_json()),
        ("batches", plan.batches.to_json()),
        ("serial", plan.serial.to_json()),
    ]);
    if !plan.groups.is_empty() {
        json.insert("groups", plan.groups.to_json());
    }
    if let Some(build) = &plan.build {
        json.insert("build", build.to_json());
    }
    if let Some(explore) = &plan.explore {
        json.insert("explore", explore.to_json());
    }
    json.to_string()
}

impl FromJson for TestDescriptor {
    fn from_json(json: &Json) -> Option<Self> {
        Some(Self {
            module: json.field("module")?,
            file: json.field("file")?,
            line: json.field("line")?,
            plan: json.field("plan")?,
        })
    }
}

impl FromJson for Plan {
    fn from_json(json: &Json) -> Option<Self> {
        Some(Self {
            package: json.field("package")?,
            target: json.field("target")?,
            model: json.field("model")?,
            kind: json.field("array")?,
            strength: json.field("strength")?,
            groups: json.field_or_default("groups")?,
            seed: json.field("seed")?,
            rows: json.field("rows")?,
            fingerprint: json.field("fingerprint")?,
            included: json.field("included")?,
            include_file: json.field("include_file")?,
            kept: json.field_or_default("kept")?,
            ignored: json.field("ignored")?,
            rebuilds: json.field("rebuilds")?,
            batches: json.field_or_default("batches")?,
            serial: json.field_or_default("serial")?,
            build: json.field("build")?,
            explore: json.field("explore")?,
        })
    }
}

fn target_name(kind: TargetKind) -> &'static str {
    match kind {
        TargetKind::Library => "library",
        TargetKind::Program => "program",
        TargetKind::Test => "test",
    }
}

impl FromJson for TargetKind {
    fn from_json(json: &Json) -> Option<Self> {
        [Self::Library, Self::Program, Self::Test]
            .into_iter()
            .find(|&kind| json.as_str() == Some(target_name(kind)))
    }
}

impl ToJson for BuildFacts {
    fn to_json(&self) -> Json {
        Json::object(vec![
            ("features", self.features.to_json()),
            ("platform", self.platform.to_json()),
            ("root", self.root.to_json()),
        ])
    }
}

impl FromJson for BuildFacts {
    fn from_json(json: &Json) -> Option<Self> {
        Some(Self {
            features: json.field("features")?,
            platform: json.field("platform")?,
            root: json.field("root")?,
        })
    }
}

impl ToJson for Explore {
    fn to_json(&self) -> Json {
        Json::object(vec![
            ("rows", self.rows.to_json()),
            ("instances", self.instances.to_json()),
        ])
    }
}

impl FromJson for Explore {
    fn from_json(json: &Json) -> Option<Self> {
        Some(Self {
            rows: json.field("rows")?,
            instances: json.field("instances")?,
        })
    }
}
