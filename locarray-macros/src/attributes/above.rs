//! Recognises a function that an attribute above ours has rewritten beyond use.
//!
//! Such an attribute runs first, and is gone by now. Only its code tells which it was.

use crate::tokens;
use syn::{Item, ItemFn, Stmt};

/// The attributes that take a function's parameters away, each with names that its code has.
const TAKERS: [(&[&str], &str); 3] = [
    (&["sqlx", "TestArgs"], "#[sqlx::test]"),
    (&["googletest", "TestOutcome"], "#[gtest]"),
    (&["serial_test"], "serial_test's attribute"),
];

/// An error that says which attribute to move, if one has to be.
pub(crate) fn misplaced_attribute(function: &ItemFn) -> Option<syn::Error> {
    let attribute = if function.sig.inputs.is_empty() && function.sig.generics.params.is_empty() {
        taker(function)?
    } else if has_nested_function(function, "ntest_callback") {
        "#[ntest::timeout]"
    } else if was_made_a_test_by_actix(function) {
        "actix's test attribute"
    } else {
        return None;
    };

    let message = format!("{attribute} cannot run before #[locating_test]; move it below");
    Some(syn::Error::new(proc_macro2::Span::call_site(), message))
}

fn taker(function: &ItemFn) -> Option<&'static str> {
    let code = tokens::pieces(&function.block);
    for (names, attribute) in TAKERS {
        if names
            .iter()
            .all(|name| code.iter().any(|piece| piece == name))
        {
            return Some(attribute);
        }
    }
    // rstest keeps the function whole, inside one of the same name.
    has_nested_function(function, &function.sig.ident.to_string()).then_some("#[rstest]")
}

fn has_nested_function(function: &ItemFn, name: &str) -> bool {
    let mut statements = function.block.stmts.iter();
    statements.any(
        |statement| matches!(statement, Stmt::Item(Item::Fn(nested)) if nested.sig.ident == name),
    )
}

/// actix puts its `#[test]` above ours, where the compiler refuses the parameters. It adds none if
/// the function has one.
fn was_made_a_test_by_actix(function: &ItemFn) -> bool {
    let Some(Stmt::Expr(syn::Expr::MethodCall(call), None)) = function.block.stmts.first() else {
        return false;
    };
    let has_test = function
        .attrs
        .iter()
        .any(|attribute| attribute.path().is_ident("test"));
    let receiver = tokens::spelling(&call.receiver);
    !has_test && receiver.starts_with("< : : actix") && receiver.ends_with("System > : : new ( )")
}
