use super::{is_acts, parse};
use crate::model_file::contents::Contents;
use crate::model_file::test_support::{check_mutants, valid_initials, valid_rows};
use locarray_runtime::model::Group;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Five lines, so what follows is on line 6.
const HEAD: &str = "[Parameter]\nOs (enum) : Linux, Mac\nBits (int) : 3, 6\n\
    Fast (boolean) : TRUE, FALSE\n[Constraint]\n";

const TEXT: &str = r#"-- A comment
[System]
Name: Builds

[Parameter]
Os (enum) : Linux, Mac OS -- the host
Bits (int) : -3, 6
Fast (boolean) : true, false
Größe (enum) : --a, b&c

[Relation]
R1 : (Os, Fast, Größe, 3)

[Constraint]
Os = "Mac OS" => (Bits + 1) * 2 > 0 && !Fast
((Größe) != ("b&c")) || (Fast == (Bits < 0))

[Test Set]
Bits,Os,Fast,Größe
6,Linux,*,--a
"#;

const XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<System name="Builds">
  <Parameters>
    <Parameter name="Os" type="1"><values><value>Linux</value><value>Mac OS</value></values></Parameter>
    <Parameter name="Bits" type="0"><values><value>-3</value><value>6</value></values></Parameter>
    <Parameter name="Fast" type="2"><values><value>true</value><value>false</value></values></Parameter>
    <Parameter name="Größe" type="1"><values><value>--a</value><value>b&amp;c</value></values>
      <invalidValues /></Parameter>
  </Parameters>
  <Relations><Relation Strength="3" Default="false">
    <Parameter name="Os" /><Parameter name="Fast" /><Parameter name="Größe" />
  </Relation></Relations>
  <Constraints>
    <Constraint text="Os = &quot;Mac OS&quot; => (Bits + 1) * 2 > 0 &amp;&amp; !Fast" />
    <Constraint text='((Größe) != ("b&amp;c")) || (Fast == (Bits &lt; 0))' />
  </Constraints>
  <Testset><Testcase>
    <Value>1</Value><Value>6</Value><Value>Linux</Value><Value>*</Value><Value>--a</Value>
  </Testcase></Testset>
  <Header><Value /><Value>BITS</Value><Value>OS</Value><Value>FAST</Value><Value>Größe</Value></Header>
</System>
"#;

fn after_head(tail: &str) -> anyhow::Result<Contents> {
    parse("m.txt", &format!("{HEAD}{tail}"))
}

#[test]
fn text_and_xml_give_the_same_model() {
    for text in [TEXT, XML] {
        assert!(is_acts(text));
        let contents = parse("m", text).unwrap();
        let model = &contents.model;
        assert_eq!(model.factors[0].values, ["Linux", "Mac OS"]);
        assert_eq!(model.factors[3].values, ["--a", "b&c"]);
        assert_eq!(
            valid_initials(model),
            "L-t- L-tb L-f- L6t- L6f- L6fb M6f- M6fb"
        );
        assert_eq!(contents.groups[0].item, Group::new(3, [0, 2, 3]).unwrap());
        assert_eq!(
            model.describe(&contents.included[0].item, ", "),
            "Os = Linux, Bits = 6, Größe = --a"
        );
        assert_eq!(contents.warnings, [""; 0]);
    }
    assert!(!is_acts("# [Parameter]\nOs: Linux, Mac\n[Os] = \"Mac\";"));
    assert!(!is_acts("--level: 1, 2\n[--level] = 1;"));
}

#[test]
fn operators_bind_as_in_acts() {
    for (constraint, rows) in [
        (r#"Fast || Os = "Mac" && Bits = 6"#, "L3T L6T M3T M6T M6F"),
        (
            r#"Fast => Os == "Mac" => Bits > 3"#,
            "L3T L3F L6T L6F M3F M6T M6F",
        ),
        (r#"!Fast = true && Os != "Linux""#, "M3F M6F"),
        (r#"Fast = "false" && 20 - Bits * 2 - 4 = 10"#, "L3F M3F"),
        ("Fast && -Bits / 2 % 2 = -1 && 12 / Bits / 2 = 1", "L6T M6T"),
    ] {
        assert_eq!(
            valid_initials(&after_head(constraint).unwrap().model),
            rows,
            "{constraint}"
        );
    }
}

#[test]
fn a_default_relation_is_the_strength_and_invalid_values_are_negative() {
    let parameter = |name| {
        format!(
            "<Parameter name='{name}' type='1'><values><value>ok</value></values>\
             <invalidValues><invalidValue>bad</invalidValue></invalidValues></Parameter>"
        )
    };
    let text = format!(
        "<System><Parameters>{}{}</Parameters><Relations><Relation Strength='1' Default='true'>\
         <Parameter name='a'/><Parameter name='b'/></Relation></Relations></System>",
        parameter("a"),
        parameter("b")
    );
    let contents = parse("m", &text).unwrap();
    assert_eq!(contents.strength, Some(1));
    assert_eq!(contents.groups, []);
    assert_eq!(valid_initials(&contents.model), "oo o~ ~o");
}

#[test]
fn an_error_shows_its_line_with_carets() {
    let expected = "m.txt: line 6: there is no parameter `bits`; did you mean `Bits`?
  |
6 | Fast => bits = 3
  |         ^^^^";
    assert_eq!(
        after_head("Fast => bits = 3").unwrap_err().to_string(),
        expected
    );

    let expected = r#"
14 | Os = "Mac OS" => (Bits + 1) * 2 > 0 && !Fats
   |                                         ^^^^"#;
    let error = parse("m", &XML.replace("!Fast", "!Fats"))
        .unwrap_err()
        .to_string();
    assert!(error.ends_with(expected), "{error}");
}

#[test]
fn bad_text_says_why() {
    let deep = format!("{}Fast{}", "(".repeat(100_000), ")".repeat(100_000));
    let negated = format!("{}Fast", "!".repeat(100_000));
    let mut doubling = "Fast".to_owned();
    for _ in 0..10 {
        doubling = format!("({doubling} = {doubling})");
    }
    let names: Vec<String> = (0..40).map(|number| format!("p{number}")).collect();
    let wide = format!(
        "{} > 3\n[Parameter]\n{} : 0, 1",
        names.join(" + "),
        names.join(" : 0, 1\n")
    );

    for (tail, reason) in [
        ("Os = Mac", "put it in quotes"),
        ("Os = 1", "put the value in quotes"),
        ("Bits = \"3\"", "without quotes"),
        ("Bits = 1.5", "whole number"),
        ("Os < \"Mac\"", "only numbers have an order"),
        ("Os + 1 = 2", "this is no number"),
        ("!Bits = 3", "neither true nor false"),
        ("Os = \"Mac", "never closed"),
        ("(Fast", "expected `)`"),
        ("Fast &&", "expected a parameter"),
        ("1 < Bits < 5", "the constraint's end"),
        ("[Constraints]", "did you mean `[Constraint]`?"),
        ("[Parameter]\nOs (enum) : a", "line 2 already"),
        ("[Parameter]\nN (float) : 1", "expected the type"),
        ("[Parameter]\nN (int) : 1, x", "not a whole number"),
        ("[Parameter]\nN (int) :", "has no values"),
        ("[System]\nN (int) : 1", "put `[Parameter]` above it"),
        ("[Relation]\nR : (Os, Bits, 3)", "use 1 to 2"),
        ("[Relation]\nR : (Os, Bits)", "the relation's strength"),
        ("[Relation]\nR : (Os, Bist, 2)", "did you mean `Bits`?"),
        ("[Test Set]\nLinux, 3", "2 values for 3 columns"),
        ("[Test Set]\nOs, Os", "heads two columns"),
        (&deep, "nested more than 100 deep"),
        (&negated, "nested more than 100 deep"),
        (&doubling, "too long to compare"),
        (&wide, "compare fewer parameters"),
    ] {
        let error = after_head(tail).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn a_test_case_with_an_unknown_value_keeps_its_error_for_whoever_includes_it() {
    let contents = after_head("[Test Set]\nLinux, 4, true").unwrap();
    let error = contents.unknown_values.first_error.unwrap();
    assert!(error.contains("`Bits` has no value `4`"), "{error}");
}

#[test]
fn bad_xml_says_why() {
    let deep = format!("<System>{}", "<a b='/>'>".repeat(100_000));
    for (text, reason) in [
        (
            XML.replace("</Relations>", ""),
            "line 21: this is not well-formed XML",
        ),
        (
            XML.replace("</System>", ""),
            "line 20: this is not well-formed XML",
        ),
        (
            XML.replace("type=\"0\"", "type=\"7\""),
            "line 5: expected the type",
        ),
        (
            XML.replace("Constraint text", "Constraint txt"),
            "has no `text`",
        ),
        (
            XML.replace("<Constraint ", "<constraint "),
            "expected `<Constraint>`",
        ),
        ("<?xml version='1.0'?><testsuites/>".into(), "no ACTS model"),
        (deep, "nested more than 64 deep"),
    ] {
        let error = parse("m", &text).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn an_element_in_the_wrong_place_is_refused() {
    let without = |list: &str| {
        XML.replace(&format!("<{list}>"), "")
            .replace(&format!("</{list}>"), "")
    };
    for (text, reason) in [
        (without("Parameters"), "line 4: `<Parameter>` belongs in"),
        (without("values"), "line 4: `<value>` belongs in"),
        (without("Relations"), "line 10: `<Relation>` belongs in"),
        (without("Constraints"), "line 14: `<Constraint>` belongs in"),
        (without("Testset"), "line 17: `<Testcase>` belongs in"),
        (
            XML.replace("Constraints>", "Rules>"),
            "line 14: `<Constraint>` belongs in `<Constraints>`",
        ),
        (
            XML.replace("<Constraints>", "<Constraints><rule><Parameters /></rule>"),
            "expected `<Constraint>`",
        ),
        (
            XML.replace("<invalidValues />", "<Constraints />"),
            "line 8: `<Constraints>` belongs in `<System>`",
        ),
    ] {
        let error = parse("m", &text).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn relations_and_constraints_may_repeat_their_parameters() {
    let repeated = r#"<Parameter name="Os"><value>Linux</value></Parameter>"#;
    let constraint_end = format!(r#"!Fast"><Parameters>{repeated}</Parameters></Constraint>"#);
    let text = XML
        .replace(r#"<Parameter name="Os" />"#, repeated)
        .replace(r#"!Fast" />"#, &constraint_end);
    assert_eq!(
        valid_initials(&parse("m", &text).unwrap().model),
        valid_initials(&parse("m", XML).unwrap().model)
    );
}

#[test]
fn what_is_probably_a_slip_gets_a_warning() {
    for (tail, warning) in [
        ("Os != \"Linus\"", "did you mean `Linux`?"),
        ("Bits != 4", "`Bits != 4` is always true"),
        ("1 / (Bits - 3) = 0", "divides by zero"),
        ("[Parameter]\nN (enum) : a; b", "a single value"),
        (
            "[Parameter]\nN (enum) : -O2 --fast",
            "`--fast` is a comment",
        ),
        ("[Parameter]\nN (int) : 1, 01", "counts once"),
    ] {
        let warnings = after_head(tail).unwrap().warnings;
        assert!(
            matches!(&warnings[..], [only] if only.contains(warning)),
            "{warnings:?}"
        );
    }
}

/// A random sum or product of `a`, `b` and `c`, with its value in each of `rows`.
fn random_number(depth: usize, rows: &[[i64; 3]], rng: &mut Pcg64) -> (String, Vec<i64>) {
    if depth == 0 {
        let column = rng.random_range(0..3);
        return (
            ["a", "b", "c"][column].into(),
            rows.iter().map(|row| row[column]).collect(),
        );
    }
    let (left, left_values) = random_number(rng.random_range(0..depth), rows, rng);
    let (right, right_values) = random_number(rng.random_range(0..depth), rows, rng);
    let pairs = left_values.iter().zip(&right_values);
    match rng.random_range(0..3) {
        0 => (
            format!("({left} + {right})"),
            pairs.map(|(a, b)| a + b).collect(),
        ),
        1 => (
            format!("({left} - {right})"),
            pairs.map(|(a, b)| a - b).collect(),
        ),
        _ => (
            format!("{left} * {right}"),
            pairs.map(|(a, b)| a * b).collect(),
        ),
    }
}

#[test]
fn random_comparisons_agree_with_arithmetic() {
    const PARAMETERS: &str = "[Parameter]\na : -2, 0, 3\nb : 1, 2\nc : 5\n[Constraint]\n";
    const ROWS: [[i64; 3]; 6] = [
        [-2, 1, 5],
        [-2, 2, 5],
        [0, 1, 5],
        [0, 2, 5],
        [3, 1, 5],
        [3, 2, 5],
    ];

    let all_rows = valid_rows(&parse("m", PARAMETERS).unwrap().model);
    let mut rng = Pcg64::seed_from_u64(2);
    for _ in 0..300 {
        let (left, left_values) = random_number(3, &ROWS, &mut rng);
        let (right, right_values) = random_number(1, &ROWS, &mut rng);
        let model = parse("m", &format!("{PARAMETERS}{left} <= {right}"))
            .unwrap()
            .model;
        for (position, row) in all_rows.iter().enumerate() {
            let expected = left_values[position] <= right_values[position];
            assert_eq!(
                model.broken_by(row).is_none(),
                expected,
                "{left} <= {right}"
            );
        }
    }
}

#[test]
fn mutated_models_are_parsed_or_refused_with_their_place() {
    check_mutants(TEXT, parse);
    check_mutants(XML, parse);
}
