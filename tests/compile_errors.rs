//! Mistakes are reported together, on the offending tokens, with their remedy.

#[test]
fn each_mistake_gets_its_message() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
