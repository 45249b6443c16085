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
fn a_covering_array_with_a_group_meets_both_strengths() {
    let shape: Shape = "3^3 2^6".parse().unwrap();
    let generator = Generator::new(&shape).covering();
    let plain = generator.generate().unwrap();
    let found = verify(&shape, 2, plain.rows()).unwrap();
    assert!(found.is_covering() && !found.is_locating());

    let mixed = generator.group(3, &[0, 1, 2]).generate().unwrap();
    assert_eq!(mixed.lower_bound(), 27);
    assert!(verify(&shape, 2, mixed.rows()).unwrap().is_covering());
    let columns: Vec<Vec<u16>> = mixed.rows().iter().map(|row| row[..3].to_vec()).collect();
    let group_alone = "3^3".parse().unwrap();
    assert!(verify(&group_alone, 3, &columns).unwrap().is_covering());
    assert!(!verify(&shape, 3, mixed.rows()).unwrap().is_covering());
}

#[test]
fn any_number_of_threads_may_be_asked_for() {
    let shape: Shape = "2^3".parse().unwrap();
    let generator = Generator::new(&shape).rows(6).threads(usize::MAX);
    assert_eq!(generator.generate().unwrap().rows().len(), 6);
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

    let group = |strength, factors| Generator::new(&shape).group(strength, factors).generate();
    let no_such_factor = group(2, &[1, 3]).unwrap_err();
    assert!(no_such_factor.to_string().contains("use 0 to 2"));
    let group_too_strong = group(3, &[0, 1]).unwrap_err();
    assert!(group_too_strong.to_string().contains("use 1 to 2"));

    let out_of_range = verify(&shape, 2, &[vec![0, 2, 0]]).unwrap_err();
    assert!(out_of_range.to_string().contains("row 1"));
}
