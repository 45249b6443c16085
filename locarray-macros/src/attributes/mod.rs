//! Decides which of the function's attributes belong on the rows, and on which of a row's two
//! functions.

pub(crate) mod above;
mod role;
pub(crate) mod strip;

use crate::compilation;
use crate::errors::Errors;
use crate::options::Options;
use crate::syntax::{self, segment_names};
use role::{Role, RowAttribute};
use syn::{Attribute, Expr, Ident, Meta, MetaNameValue, parse_quote};

const SECOND_TEST: &str = "a second test attribute would run each row twice; keep one";

/// The attributes that move from the function to each row, in the order in which they go there.
pub(crate) struct RowAttributes(Vec<RowAttribute>);

/// The attributes of a row's two functions, first to last.
#[derive(Default)]
pub(crate) struct Placement {
    /// Those of the function that the harness runs, but for `#[should_panic]`.
    pub(crate) outer: Vec<Meta>,
    /// Those that wrap the body. If there are none, the row needs no inner function.
    pub(crate) inner: Vec<Meta>,
    /// Whether the inner function may end up with a `#[test]` that could not be stripped.
    pub(crate) inner_may_be_a_test: bool,
    /// Whether one inner function can serve all rows, which saves compiling a runtime's set-up for
    /// each. That takes an attribute that is known to stay on its thread and ignore the name.
    pub(crate) can_share_inner_function: bool,
}

impl RowAttributes {
    /// Takes the rows' attributes out of `attributes`, and adds those that `options` name.
    pub(crate) fn take(
        attributes: &mut Vec<Attribute>,
        options: Option<&Options>,
        errors: &mut Errors,
    ) -> Self {
        let each = options.map_or(&[][..], |options| &options.each);
        let chosen = options.and_then(|options| options.test.as_ref());
        let written = attributes.iter().map(|attribute| &attribute.meta);
        let has_rstest = written
            .chain(each)
            .chain(chosen)
            .any(|meta| syntax::ends_in(meta.path(), "rstest"));

        let mut row = Self(Vec::new());
        for meta in each {
            row.0.extend(listed(meta, has_rstest, errors));
        }
        if let Some(meta) = chosen {
            row.insert(meta.clone(), role_of_chosen(meta, has_rstest));
        }

        let option_paths: Vec<_> = each
            .iter()
            .chain(chosen)
            .map(|meta| segment_names(meta.path()))
            .collect();
        for attribute in std::mem::take(attributes) {
            match Role::of(&attribute.meta, has_rstest) {
                _ if option_paths.contains(&segment_names(attribute.path())) => {}
                Role::Ordinary => attributes.push(attribute),
                Role::Parameterizer => {
                    errors.add(&attribute, parameterizer_message(&attribute.meta))
                }
                role => row.insert(attribute.meta, role),
            }
        }

        row.drop_needless_tests();
        row.refuse_second_test(errors);
        row
    }

    /// Puts an attribute as late as its rank allows. So the order in `each` is kept.
    fn insert(&mut self, meta: Meta, role: Role) {
        let is_later = |other: &RowAttribute| other.role.rank() > role.rank();
        let position = self.0.iter().position(is_later).unwrap_or(self.0.len());
        self.0.insert(position, RowAttribute { meta, role });
    }

    /// Every row gets the compiler's `#[test]` anyway. Beside a runtime, a bare `#[test]` is that.
    fn drop_needless_tests(&mut self) {
        let has_runner =
            self.has(|role| role.is_runtime() || matches!(role, Role::OtherTest | Role::Registrar));
        self.0.retain(|attribute| match attribute.role {
            Role::BuiltInTest => false,
            Role::TestInScope => attribute.has_arguments() || !has_runner,
            _ => true,
        });
    }

    /// On an inner function, test attributes can be stacked, since none of them makes a test.
    fn refuse_second_test(&self, errors: &mut Errors) {
        let is_outermost = self.test_is_outermost();
        let rivals = self.0.iter().filter(|attribute| {
            attribute.role.is_runtime() || (is_outermost && attribute.role.makes_a_test())
        });
        for attribute in rivals.skip(1) {
            errors.add(&attribute.meta, SECOND_TEST);
        }
    }

    /// Whether the user's test attribute has to be on the function that is registered as the test.
    /// Without the standard harness, only a runner's own attribute can register one.
    pub(crate) fn test_is_outermost(&self) -> bool {
        let may_register = self.has(|role| role.makes_a_test() || role == Role::Listed);
        self.has(|role| role == Role::Registrar)
            || (may_register && !compilation::has_test_harness())
    }

    /// `stripper` is the path of the attribute in [`strip`].
    pub(crate) fn placement(&self, stripper: &Meta) -> Placement {
        let mut placement = Placement::default();
        let is_wrapper = |attribute: &&RowAttribute| {
            !matches!(attribute.role, Role::Condition | Role::HarnessSetting)
        };
        let wrappers: Vec<&RowAttribute> = self.0.iter().filter(is_wrapper).collect();

        // A condition looks for a test attribute below itself, and adds one if it finds none.
        let conditions = self
            .0
            .iter()
            .filter(|attribute| attribute.role == Role::Condition);
        placement
            .outer
            .extend(conditions.map(|attribute| attribute.meta.clone()));

        if self.test_is_outermost() {
            // It may be what makes an `async fn` run, so the other wrappers have to stay with it.
            placement
                .outer
                .extend(wrappers.iter().map(|attribute| attribute.meta.clone()));
        } else {
            placement
                .outer
                .push(parse_quote!(::core::prelude::v1::test));
            placement.inner = self.inner_attributes(&wrappers, stripper);
            placement.inner_may_be_a_test =
                !wrappers.iter().all(|attribute| attribute.adds_test_last());
            placement.can_share_inner_function = matches!(wrappers[..], [only] if only.is_tokio());
        }
        placement.outer.extend(self.find("ignore").cloned());
        placement
    }

    fn inner_attributes(&self, wrappers: &[&RowAttribute], stripper: &Meta) -> Vec<Meta> {
        let mut inner = Vec::new();
        let mut may_have_added_test = false;
        for attribute in wrappers {
            // tokio refuses a function that an attribute above it has made a test of.
            if may_have_added_test && attribute.role.makes_a_test() {
                inner.push(stripper.clone());
            }
            inner.push(attribute.meta.clone());
            may_have_added_test |= attribute.role.makes_a_test() || attribute.role == Role::Listed;
        }

        if may_have_added_test {
            // Attributes such as googletest's and test-fork's write other code when they see this.
            inner.extend(self.should_panic().cloned());
            inner.push(stripper.clone());
        }
        inner
    }

    fn has(&self, test: impl Fn(Role) -> bool) -> bool {
        self.0.iter().any(|attribute| test(attribute.role))
    }

    /// Whether any of them has a path that must be looked up in the function's module.
    pub(crate) fn need_imports(&self) -> bool {
        self.has(|role| role != Role::HarnessSetting)
    }

    /// The `test` of a `#[test]` that may have been imported.
    pub(crate) fn test_in_scope(&self) -> Option<&Ident> {
        self.find("test")?.path().get_ident()
    }

    pub(crate) fn may_run_async(&self) -> bool {
        self.0.iter().any(RowAttribute::may_run_async)
    }

    pub(crate) fn may_inject(&self) -> bool {
        self.0.iter().any(RowAttribute::may_inject)
    }

    /// Whether rstest awaits all `#[future]` fixtures.
    pub(crate) fn awaits_fixtures(&self) -> bool {
        self.find("awt").is_some()
    }

    /// See [`locarray_runtime::descriptor::Plan::batches`].
    pub(crate) fn allow_batches(&self) -> bool {
        compilation::has_test_harness() && !self.may_fork()
    }

    /// Whether any of them is not known to run the body in the test's own process.
    pub(crate) fn may_fork(&self) -> bool {
        !self.0.iter().all(RowAttribute::allows_batches)
    }

    /// See [`locarray_runtime::descriptor::Plan::serial`].
    pub(crate) fn is_serial(&self) -> bool {
        self.0.iter().any(|attribute| {
            let path = attribute.meta.path();
            syntax::ends_in(path, "serial")
                || syntax::ends_in(path, "file_serial")
                || attribute.names_a_database()
        })
    }

    pub(crate) fn is_ignored(&self) -> bool {
        self.find("ignore").is_some()
    }

    pub(crate) fn should_panic(&self) -> Option<&Meta> {
        self.find("should_panic")
    }

    /// The text that `#[should_panic]` asks for. The compiler reports a malformed attribute.
    pub(crate) fn expected_panic(&self) -> Option<Expr> {
        match self.should_panic()? {
            Meta::Path(_) => None,
            Meta::NameValue(pair) => Some(pair.value.clone()),
            Meta::List(list) => {
                let pair: MetaNameValue = list.parse_args().ok()?;
                Some(pair.value)
            }
        }
    }

    fn find(&self, name: &str) -> Option<&Meta> {
        let mut metas = self.0.iter().map(|attribute| &attribute.meta);
        metas.find(|meta| meta.path().is_ident(name))
    }
}

/// An item of `each`.
fn listed(meta: &Meta, has_rstest: bool, errors: &mut Errors) -> Option<RowAttribute> {
    let compilers_own = [
        "allow", "cfg", "cfg_attr", "deny", "expect", "forbid", "warn",
    ];
    if compilers_own.iter().any(|name| meta.path().is_ident(name)) {
        errors.add(
            meta,
            "this belongs on the function, where it applies to every row; move it there",
        );
        return None;
    }

    let role = match Role::of(meta, has_rstest) {
        Role::Parameterizer => {
            errors.add(meta, parameterizer_message(meta));
            return None;
        }
        Role::Ordinary => Role::Listed,
        role => role,
    };
    let meta = meta.clone();
    Some(RowAttribute { meta, role })
}

/// The role of what `test = ...` names.
fn role_of_chosen(meta: &Meta, has_rstest: bool) -> Role {
    match Role::of(meta, has_rstest) {
        // A custom test framework's attribute is `test_case`.
        Role::Condition | Role::Parameterizer => Role::Registrar,
        Role::Ordinary => Role::OtherTest,
        role => role,
    }
}

fn parameterizer_message(meta: &Meta) -> &'static str {
    if syntax::ends_in(meta.path(), "locating_test") {
        SECOND_TEST
    } else {
        "#[locating_test] makes the rows; list these cases in `factors`, as in \
         `case: [empty = (\"\", 0), one = (\"a\", 1)]`"
    }
}
