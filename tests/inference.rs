//! Adding a locating test changes no other code's inference.
//!
//! Each line here compiles only while a trait of the standard library has a single implementation
//! that fits. A crate that is merely linked can add another, as serde_json does.

#[locarray::locating_test]
fn links_the_library(_flag: bool) {}

fn none<T>() -> Vec<T> {
    Vec::new()
}

#[test]
fn types_are_inferred_from_comparisons() {
    assert_eq!(none::<u8>(), []);
    assert_eq!(none::<i64>(), []);
    assert_eq!(none::<f64>(), []);
    assert_eq!(none::<bool>(), []);
    assert_eq!(none::<char>(), []);
    assert_eq!(none::<u8>().len(), 0_u16.into());
    assert_eq!(7_u32, "7".parse().unwrap());
    assert!(none::<u8>().len() < 1_u16.into());
}
