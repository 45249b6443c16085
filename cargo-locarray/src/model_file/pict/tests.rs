use super::parse;
use crate::model_file::test_support::{check_mutants, valid_initials};
use locarray_runtime::model::Group;

/// Three lines, so what follows is on line 4.
const PARAMETERS: &str = "Os: Linux, Mac, Windows\nBits: 32, 64\nHost: linux, mac\n";

fn valid_rows(text: &str) -> String {
    valid_initials(&parse("m", text).unwrap().model)
}

/// The error for [`PARAMETERS`] followed by `tail`.
fn error_for(tail: &str) -> String {
    let text = format!("{PARAMETERS}{tail}");
    parse("m.pict", &text).unwrap_err().to_string()
}

#[test]
fn constraints_mean_what_they_do_to_pict() {
    for (constraint, rows) in [
        ("[os] = [HOST];", "L3l L6l M3m M6m"),
        (
            "IF [Os] LIKE \"*N?*\" THEN [Bits] > 32.5 ELSE [Bits] < 64; [Host] = \"MAC\";",
            "L6m M3m W6m",
        ),
        (
            "[Os] NOT IN {\"mac\", \"Linux\"} AND [Host] NOT LIKE \"m*\";",
            "W3l W6l",
        ),
        (
            "NOT [Os] > \"linux\" AND [Bits] = 0x20 OR [Os] >= \"W\" AND [Bits] <> 32;",
            "L3l L3m W6l W6m",
        ),
        (
            "(NOT ([Bits] = 32\n# a comment\n OR [Os] <= [Host]));",
            "M6l W6l W6m",
        ),
    ] {
        let text = format!("{PARAMETERS}{constraint}");
        assert_eq!(valid_rows(&text), rows, "{constraint}");
    }
}

#[test]
fn a_row_has_at_most_one_negative_value() {
    assert_eq!(valid_rows("A: a, ~x\nB: b, ~y"), "ab a~ ~b");
    assert_eq!(
        valid_rows("A: a, ~x\nB: b, c\nIF IsNegative(A) THEN [B] = \"c\";"),
        "ab ac ~c"
    );
    assert_eq!(
        valid_rows("A: a, ~x\nB: b, c\nIF [B] = \"c\" THEN IsPositive();"),
        "ab ac ~b"
    );
}

#[test]
fn parameters_take_reuse_aliases_weights_and_no_colon() {
    let text = "# note\nLang,C#,F# | fs (10), f(x)\n\nOther: <lang>, 语\n{ Lang, Other } @ 2";
    let model = parse("m", text).unwrap().model;
    assert_eq!(model.factors[0].values, ["C#", "F#", "f(x)"]);
    assert_eq!(model.factors[1].values, ["C#", "F#", "f(x)", "语"]);
    assert_eq!(model.factors[1].aliases, [("fs".to_owned(), 1)]);
}

#[test]
fn a_sub_model_with_an_order_is_a_group() {
    let text = format!("{PARAMETERS}{{ host, Os, Bits, OS }} @ 3\n{{ Os, Bits }}\n{{ Bist }} @ 1");
    let contents = parse("m", &text).unwrap();
    let groups: Vec<&Group> = contents.groups.iter().map(|group| &group.item).collect();
    assert_eq!(groups, [&Group::new(3, 0..3).unwrap()]);
    assert_eq!(
        contents.warnings,
        [
            "m: line 6: this sub-model is ignored, as there is no parameter `Bist`; did you mean `Bits`?"
        ]
    );
}

#[test]
fn an_error_shows_its_line_with_carets() {
    let expected = r#"m.pict: line 4: there is no parameter `Bist`; did you mean `Bits`?
  |
4 | IF [Bist] = 32 THEN [Os] = "Mac";
  |     ^^^^"#;
    assert_eq!(error_for(r#"IF [Bist] = 32 THEN [Os] = "Mac";"#), expected);
}

#[test]
fn what_is_missing_at_the_end_of_a_line_is_shown_there() {
    let expected = "
4 | [Bits] = 32
  |            ^";
    let error = error_for("[Bits] = 32\n[Bits] = 64;");
    assert!(error.ends_with(expected), "{error}");
}

#[test]
fn control_characters_are_escaped_and_the_carets_stay_in_line() {
    let expected = r#"
4 | [Os] = "语\u{1b}[2J" OR [Bist] = 32;
  |                          ^^^^"#;
    let error = error_for("[Os] = \"语\x1b[2J\"\tOR [Bist] = 32;");
    assert!(error.ends_with(expected), "{error}");
}

#[test]
fn a_long_line_is_shown_only_around_the_place() {
    let padding = "[Bits] = 32 OR ".repeat(1_000);
    let error = error_for(&format!("{padding}[Bist] = 32 OR {padding}[Bits] = 64;"));

    let lines: Vec<&str> = error.lines().collect();
    let [_, _, source_line, carets] = lines[..] else {
        panic!("{error}");
    };
    assert_eq!(source_line.len(), "4 | ".len() + 140, "{error}");
    assert_eq!(source_line.find("Bist"), carets.find("^^^^"), "{error}");
}

#[test]
fn bad_models_say_why() {
    let deep = format!("{}[Bits] = 32{};", "(".repeat(100_000), ")".repeat(100_000));
    for (tail, reason) in [
        ("[Bits] = \"32\";", "without quotes"),
        ("[Os] = 1;", "in quotes"),
        ("[Os] = Mac;", "straight double quotes"),
        ("[Bits] LIKE \"3*\";", "is for text"),
        ("[Os] = [Bits];", "cannot be compared"),
        ("[Os] = [os];", "with itself"),
        ("[Bits] = 32\n[Bits] = 64;", "line 4: expected `;`"),
        ("IF [Bits] = 32 [Os] = \"Mac\";", "expected `THEN`"),
        ("[Os] = \"Mac;", "never closed"),
        ("os: a, b", "line 1 already"),
        ("Bad: ~a, ~b", "every value is negative"),
        ("Lonely", "has no values"),
        ("{ Os, Bits } @ 3", "from 1 to 2"),
        (&deep, "nested more than 48 deep"),
    ] {
        let error = error_for(tail);
        assert!(error.contains(reason), "{error}");
    }

    let error = parse("m", "A: a; b\nB: c; d").unwrap_err().to_string();
    assert!(error.contains("semicolons"), "{error}");
}

#[test]
fn mutated_models_are_parsed_or_refused_with_their_place() {
    let text = format!(
        "{PARAMETERS}Größe: ~ä|ö (2), <Os>\n{{ Os, Bits }} @ 1\n\
         IF NOT ([Größe] IN {{\"ä\", \"\\\"\"}} OR \
         IsNegative(Größe))\n# 语\nTHEN [Os] LIKE \"*?\" ELSE [Bits] >= -1e3;\n[Os] <> [Host];"
    );
    check_mutants(&text, parse);
}
