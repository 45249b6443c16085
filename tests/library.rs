//! Generating and verifying arrays from a program.

use locarray::{Generator, Shape, verify};

#[test]
fn a_generated_array_verifies_until_a_row_is_dropped() {
    let shape = Shape::new(&[2, 2, 2]).unwrap();
    let array = Generator::new(&shape).seed(3).generate().unwrap();
    assert_eq!(array.rows().len(), 6);
    assert_eq!(array.lower_bound(), 6);

    assert!(verify(&shape, 2, array.rows()).unwrap().is_locating());
    assert!(!verify(&shape, 2, &array.rows()[1..]).unwrap().is_locating());
}

#[test]
fn verification_names_what_is_uncovered_and_confused() {
    let found = verify(&"2^2".parse().unwrap(), 1, &[vec![0, 1]]).unwrap();
    assert_eq!(found.uncovered, [[(0, 1)], [(1, 0)]]);
    assert_eq!(found.confused, [[[(0, 0)], [(1, 1)]]]);
}

#[test]
fn bad_requests_are_errors() {
    let no_values = Shape::new(&[2, 0]).unwrap_err();
    assert!(no_values.to_string().contains("factor 2 has no values"));

    let shape: Shape = "2^3".parse().unwrap();
    let too_strong = Generator::new(&shape).strength(4).generate().unwrap_err();
    assert!(too_strong.to_string().contains("1 to 3"));

    let out_of_range = verify(&shape, 2, &[vec![0, 2, 0]]).unwrap_err();
    assert!(out_of_range.to_string().contains("row 1"));
}
