//! What is known of other crates' attributes. A macro sees only an attribute's path.

use crate::syntax::segment_names;
use syn::{LitInt, Meta};

/// What an attribute is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// `#[ignore]` or `#[should_panic]`, which the harness reads.
    HarnessSetting,
    /// One of test-with's, which may add `#[ignore]` to a test.
    Condition,
    /// The compiler's own `#[test]`, by its full path.
    BuiltInTest,
    /// `#[test]`, which may be the compiler's, or one that the user imported.
    TestInScope,
    /// `#[test_context]`, which supplies a parameter.
    Context,
    /// `#[rstest]`, which supplies fixtures.
    Rstest,
    /// One that `#[rstest]` reads, such as `#[awt]`.
    RstestSetting,
    /// `#[sqlx::test]`, a runtime that supplies a database.
    Sqlx,
    /// A well-known runtime's `test`.
    Runtime,
    Googletest,
    TestLog,
    /// Any other that makes one test of a function, usually by wrapping it and adding `#[test]`.
    OtherTest,
    /// An unknown one that `each` lists.
    Listed,
    /// ntest's `#[timeout]`, which runs the body on another thread.
    Timeout,
    /// serial_test's `#[serial]` and its kin.
    Lock,
    /// It registers a test with a runner of its own.
    Registrar,
    /// It makes many tests of a function, as ours does.
    Parameterizer,
    /// It means the same on any function.
    Ordinary,
}

impl Role {
    /// `has_rstest` says whether the function has `#[rstest]`, which gives some names a meaning.
    pub(super) fn of(meta: &Meta, has_rstest: bool) -> Self {
        let names = segment_names(meta.path());
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        match names[..] {
            ["ignore" | "should_panic"] => Self::HarnessSetting,
            ["test_with", _] => Self::Condition,
            ["core" | "std", "prelude", _, "test"] => Self::BuiltInTest,
            ["test"] => Self::TestInScope,
            [.., "test_context"] => Self::Context,
            [.., "rstest"] => Self::Rstest,
            ["awt" | "timeout" | "trace"] if has_rstest => Self::RstestSetting,
            ["test_attr"] if has_rstest => Self::Listed,
            ["case"] if has_rstest => Self::Parameterizer,
            ["sqlx", "test"] => Self::Sqlx,
            ["tokio" | "async_std" | "actix_rt" | "actix_web", "test"] => Self::Runtime,
            [.., "gtest"] | ["googletest", "test"] => Self::Googletest,
            ["test_log", "test"] => Self::TestLog,
            [.., "test"] => Self::OtherTest,
            ["ntest" | "ntest_timeout", "timeout"] => Self::Timeout,
            // Other crates have a `timeout` too, but theirs take no bare number.
            ["timeout"] if takes_a_number(meta) => Self::Timeout,
            [.., "serial" | "parallel" | "file_serial" | "file_parallel"] => Self::Lock,
            [.., "wasm_bindgen_test"] => Self::Registrar,
            [.., "locating_test" | "test_case" | "test_matrix"] => Self::Parameterizer,
            _ => Self::Ordinary,
        }
    }

    /// Attributes of a lower rank are written first, and so wrap the body more closely.
    pub(super) fn rank(self) -> u8 {
        match self {
            // These take their own parameters, before another can mistake them for its own.
            Self::Context => 0,
            Self::Rstest | Self::Sqlx => 1,
            // These need a function that has no parameters left, and is no longer `async`.
            Self::Timeout => 3,
            // All rows wait for one lock, and that wait must not count towards a time-out.
            Self::Lock => 4,
            _ => 2,
        }
    }

    /// Whether it is meant to make a test of the function.
    pub(super) fn makes_a_test(self) -> bool {
        use Role::*;
        matches!(
            self,
            TestInScope | Rstest | Sqlx | Runtime | Googletest | TestLog | OtherTest | Registrar
        )
    }

    pub(super) fn is_runtime(self) -> bool {
        matches!(self, Self::Runtime | Self::Sqlx)
    }
}

/// An attribute that moves from the function to each row.
#[derive(Clone)]
pub(super) struct RowAttribute {
    pub(super) meta: Meta,
    pub(super) role: Role,
}

impl RowAttribute {
    /// Whether it could be what makes an `async fn` run.
    pub(super) fn may_run_async(&self) -> bool {
        use Role::*;
        match self.role {
            TestLog => self.has_arguments(),
            role => {
                role.is_runtime() || matches!(role, TestInScope | OtherTest | Listed | Registrar)
            }
        }
    }

    /// Whether it could supply a parameter.
    pub(super) fn may_inject(&self) -> bool {
        use Role::*;
        match self.role {
            TestLog => self.has_arguments(),
            role => matches!(
                role,
                Context | Rstest | Sqlx | Googletest | TestInScope | OtherTest | Listed
            ),
        }
    }

    /// Whether it is known to run the body on the calling thread, and to keep nothing under the
    /// test's name.
    pub(super) fn allows_batches(&self) -> bool {
        use Role::*;
        match self.role {
            HarnessSetting | Condition | Context | Rstest | Runtime | Googletest => true,
            // serial_test can be given further attributes to apply, which may be of any kind.
            Lock => !crate::tokens::mentions(&self.meta, "inner_attrs"),
            RstestSetting => !self.meta.path().is_ident("timeout"),
            TestLog => self
                .wrapped()
                .is_none_or(|wrapped| wrapped.allows_batches()),
            _ => false,
        }
    }

    /// Whether any `#[test]` that it adds is known to come after the attributes below it.
    pub(super) fn adds_test_last(&self) -> bool {
        use Role::*;
        match self.role {
            Context | Rstest | RstestSetting | Googletest | Timeout | Lock => true,
            TestLog => self
                .wrapped()
                .is_none_or(|wrapped| wrapped.adds_test_last()),
            _ => self.is_tokio(),
        }
    }

    /// Whether it is `#[sqlx::test]`, or wraps that.
    pub(super) fn names_a_database(&self) -> bool {
        self.role == Role::Sqlx
            || self
                .wrapped()
                .is_some_and(|wrapped| wrapped.role == Role::Sqlx)
    }

    pub(super) fn is_tokio(&self) -> bool {
        segment_names(self.meta.path()) == ["tokio", "test"]
    }

    pub(super) fn has_arguments(&self) -> bool {
        !matches!(self.meta, Meta::Path(_))
    }

    /// `tokio::test` in `test_log::test(tokio::test)`.
    fn wrapped(&self) -> Option<Self> {
        let meta: Meta = self.meta.require_list().ok()?.parse_args().ok()?;
        let role = Role::of(&meta, false);
        Some(Self { meta, role })
    }
}

fn takes_a_number(meta: &Meta) -> bool {
    meta.require_list()
        .is_ok_and(|list| list.parse_args::<LitInt>().is_ok())
}
