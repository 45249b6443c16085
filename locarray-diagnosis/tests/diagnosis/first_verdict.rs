//! What the array alone shows.

use crate::brute_force::{holders, valid_rows};
use crate::subject::{
    Subject, condition, confirmed, failed, failing_alike, fails_if, interaction, suspected,
};
use locarray_diagnosis::{Confidence, Diagnosis, Evidence, Verdict};
use locarray_runtime::model::{Model, Row, Value};
use locarray_runtime::outcome::{Failure, Outcome};

/// Diagnoses lines such as `"012 a"`: a digit for each value, then `.` for a pass, `?` for
/// unknown, `~` for flaky, or a letter for a way of failing.
fn diagnose_table(levels: &[usize], strength: usize, lines: &[&str]) -> Diagnosis {
    let mut rows: Vec<Row> = Vec::new();
    let mut outcomes = Vec::new();
    for line in lines {
        let (digits, mark) = line.split_once(' ').unwrap();
        rows.push(digits.bytes().map(|d| Value::from(d - b'0')).collect());
        outcomes.push(match mark {
            "." => Outcome::Passed,
            "?" => Outcome::Unknown,
            "~" => Outcome::Flaky(Failure::plain("by chance")),
            kind => failed(kind),
        });
    }
    Evidence::new(&Model::from_levels(levels), strength, &rows, &outcomes).diagnose()
}

#[test]
fn any_one_interaction_within_the_strength_is_named_exactly() {
    for (strength, interaction_count) in [(1, 11), (2, 59), (3, 163)] {
        let subject = Subject::new(Model::from_levels(&[2, 2, 2, 2, 3]), strength).unwrap();
        let interactions = subject.interactions_within_strength();
        assert_eq!(interactions.len(), interaction_count);

        for cause in interactions {
            let causes = [cause];
            let first = subject.diagnose(failing_alike(&causes));
            assert_eq!(first.facts().verdict(), Verdict::Located);
            assert_eq!(suspected(&first), causes);
            assert_eq!(first.causes[0].rows, holders(&subject.rows, &causes[0]));
            assert_eq!(confirmed(&subject.confirm(failing_alike(&causes))), causes);
        }
    }
}

#[test]
fn the_worked_table_of_the_docs_has_one_suspect() {
    let table = [
        "000 .", "001 .", "010 .", "100 .", "101 a", "011 .", "111 a",
    ];
    let diagnosis = diagnose_table(&[2, 2, 2], 2, &table);
    assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
    assert_eq!(suspected(&diagnosis), [interaction(&[(0, 1), (2, 1)])]);
}

#[test]
fn the_gravest_verdict_that_applies_is_given() {
    let verdict = |lines: &[&str]| diagnose_table(&[3, 3], 1, lines).facts().verdict();
    assert_eq!(verdict(&["00 .", "11 ."]), Verdict::Passed);
    assert_eq!(verdict(&["00 .", "10 a"]), Verdict::Located);
    assert_eq!(verdict(&["00 .", "11 a"]), Verdict::Ambiguous);

    let mut lines = vec!["00 .", "11 .", "22 a", "01 b"];
    assert_eq!(verdict(&lines), Verdict::Unexplained);
    lines.push("12 ?");
    assert_eq!(verdict(&lines), Verdict::Incomplete);
    lines.push("10 ~");
    assert_eq!(verdict(&lines), Verdict::Flaky);
}

#[test]
fn an_unknown_row_clears_no_suspect() {
    let diagnosis = diagnose_table(&[2, 2], 1, &["00 .", "10 a", "11 ?"]);
    assert_eq!(diagnosis.facts().verdict(), Verdict::Incomplete);
    assert_eq!(suspected(&diagnosis), [interaction(&[(0, 1)])]);
}

#[test]
fn a_row_listed_twice_with_both_outcomes_is_flaky() {
    let diagnosis = diagnose_table(&[2, 2], 1, &["00 .", "10 a", "10 ."]);
    assert_eq!(diagnosis.facts().verdict(), Verdict::Flaky);
    assert!(diagnosis.causes.is_empty());
}

#[test]
fn the_best_five_rival_explanations_are_listed() {
    let two_rivals = diagnose_table(&[2, 2], 2, &["00 .", "11 a"]);
    assert_eq!(two_rivals.facts().verdict(), Verdict::Ambiguous);
    assert!(two_rivals.causes.is_empty());
    assert_eq!(two_rivals.unresolved[0].explanations.len(), 2);
    assert!(!two_rivals.unresolved[0].has_more);

    let six_rivals = diagnose_table(&[2; 6], 2, &["000000 .", "111111 a"]);
    assert_eq!(six_rivals.unresolved[0].explanations.len(), 5);
    assert!(six_rivals.unresolved[0].has_more);
}

#[test]
fn up_to_three_causes_explain_rows_that_fail_alike() {
    let model = Model::from_levels(&[5, 3]);
    let mut rows = valid_rows(&model);
    // With every row, the answer would be exact.
    rows.remove(0);
    let subject = Subject {
        rows,
        strength: 1,
        model,
    };
    let causes = [0, 1, 2, 3].map(|value| interaction(&[(0, value)]));

    for count in [2, 3] {
        let diagnosis = subject.diagnose(failing_alike(&causes[..count]));
        assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
        assert_eq!(suspected(&diagnosis), causes[..count]);
    }
    let with_four = subject.diagnose(failing_alike(&causes));
    assert_eq!(with_four.facts().verdict(), Verdict::Unexplained);
}

#[test]
fn a_union_with_a_cause_that_rests_on_one_row_is_withheld() {
    let mut lines = vec!["00 .", "01 .", "10 a", "11 a", "20 a"];
    let diagnosis = diagnose_table(&[4, 2], 1, &lines);
    assert_eq!(diagnosis.facts().verdict(), Verdict::Unexplained);
    assert!(diagnosis.unresolved[0].explanations.is_empty());
    assert_eq!(diagnosis.all_failures_have, condition(&[(0, &[1, 2])]));

    lines.push("21 a");
    assert_eq!(
        diagnose_table(&[4, 2], 1, &lines).facts().verdict(),
        Verdict::Located
    );
}

#[test]
fn one_larger_cause_is_a_rival_to_several_smaller_ones() {
    // The third factor's values 1 and 2 fit, and so does the pair of the first two factors.
    let lines = ["0100 .", "1001 .", "1110 a", "1111 a", "1120 a", "1121 a"];
    let diagnosis = diagnose_table(&[2, 2, 3, 2], 1, &lines);
    assert_eq!(diagnosis.facts().verdict(), Verdict::Unexplained);

    let larger = interaction(&[(0, 1), (1, 1)]);
    let explanations = &diagnosis.unresolved[0].explanations;
    assert!(explanations.iter().any(|e| e[0].interaction == larger));
    assert!(explanations.iter().all(|causes| causes.len() == 1));
}

#[test]
fn a_union_is_named_only_if_it_leaves_nothing_open() {
    let mut lines = vec![
        "00 .", "02 .", "20 .", "22 .", "10 a", "12 a", "01 a", "21 a",
    ];
    let union = [interaction(&[(0, 1)]), interaction(&[(1, 1)])];
    assert_eq!(suspected(&diagnose_table(&[4, 4], 1, &lines)), union);

    lines.push("33 b");
    assert!(diagnose_table(&[4, 4], 1, &lines).causes.is_empty());
}

#[test]
fn a_row_that_failed_in_another_way_clears_no_suspect() {
    // The row `11` holds both causes, and the first masks the second.
    let lines = ["00 .", "20 .", "10 a", "11 a", "01 b", "21 b"];
    let diagnosis = diagnose_table(&[4, 2], 1, &lines);
    let causes = [interaction(&[(0, 1)]), interaction(&[(1, 1)])];
    assert_eq!(suspected(&diagnosis), causes);
}

#[test]
fn where_no_row_passes_the_ways_of_failing_are_contrasted() {
    let diagnosis = diagnose_table(&[2, 3], 1, &["00 a", "01 a", "10 b", "11 b"]);
    let causes = [interaction(&[(0, 0)]), interaction(&[(0, 1)])];
    assert_eq!(suspected(&diagnosis), causes);
}

#[test]
fn one_cause_behind_several_ways_of_failing_is_preferred() {
    // Taken by itself, each failing row has a rival suspect.
    let diagnosis = diagnose_table(&[2, 3], 1, &["00 .", "11 a", "12 b"]);
    assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
    assert_eq!(suspected(&diagnosis), [interaction(&[(0, 1)])]);
}

#[test]
fn a_sole_suspect_is_strong_from_three_failing_rows() {
    let mut lines = vec!["00 .", "01 .", "02 .", "10 a", "11 a"];
    let confidence = |lines: &[&str]| diagnose_table(&[3, 3], 1, lines).causes[0].confidence;
    assert_eq!(confidence(&lines), Confidence::Weak);
    lines.push("12 a");
    assert_eq!(confidence(&lines), Confidence::Strong);
    lines.push("20 b");
    assert_eq!(confidence(&lines), Confidence::Weak);
}

#[test]
fn suspects_that_differ_in_one_value_are_one_condition() {
    let diagnosis = Subject::of(&[4, 3, 3, 2]).diagnose(|row| fails_if(row[0] >= 2));
    assert_eq!(diagnosis.causes.len(), 1);
    assert_eq!(diagnosis.causes[0].condition, condition(&[(0, &[2, 3])]));
}

#[test]
fn a_value_in_every_failing_row_is_needed_only_if_that_is_beyond_chance() {
    let subject = Subject::of(&[2, 5, 5, 3, 2, 2]);
    let mut with_value = subject.rows.clone();
    with_value.retain(|row| row[0] == 1);
    let only_when = |count: usize| {
        let failing = &with_value[..count];
        let diagnosis = subject.diagnose(|row| fails_if(failing.iter().any(|other| other == row)));
        diagnosis.ways[0].only_when.clone()
    };
    assert!(only_when(2).is_empty());
    assert_eq!(only_when(with_value.len() - 2).values_of(0), Some(&[1][..]));
}
