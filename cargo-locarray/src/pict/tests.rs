use super::*;
use rand::{RngExt, SeedableRng};

const HEAD: &str = "Os: Linux, Mac, Windows\nBits: 32, 64\nHost: linux, mac\n";

/// The valid rows, each as the first letters of its labels.
fn valid_rows(text: &str) -> String {
    let (model, _) = parse("m", text).unwrap();
    let mut rows = vec![Vec::new()];
    for level in model.levels() {
        rows = rows
            .iter()
            .flat_map(|row| (0..level as u16).map(|v| [&row[..], &[v]].concat()))
            .collect();
    }
    let letters = |row: &Vec<u16>| -> String {
        row.iter().zip(&model.factors).map(|(&v, factor)| &factor.values[v as usize][..1]).collect()
    };
    rows.iter()
        .filter(|row| model.broken_by(row).is_none())
        .map(letters)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn constraints_mean_what_they_do_to_pict() {
    for (constraint, rows) in [
        ("[os] = [HOST];", "L3l L6l M3m M6m"),
        (
            "IF [Os] LIKE \"*N?*\" THEN [Bits] > 32.5 ELSE [Bits] < 64; [Host] = \"MAC\";",
            "L6m M3m W6m",
        ),
        ("[Os] NOT IN {\"mac\", \"Linux\"} AND [Host] NOT LIKE \"m*\";", "W3l W6l"),
        (
            "NOT [Os] > \"linux\" AND [Bits] = 0x20 OR [Os] >= \"W\" AND [Bits] <> 32;",
            "L3l L3m W6l W6m",
        ),
        ("(NOT ([Bits] = 32\n# a comment\n OR [Os] <= [Host]));", "M6l W6l W6m"),
    ] {
        assert_eq!(valid_rows(&format!("{HEAD}{constraint}")), rows, "{constraint}");
    }
}

#[test]
fn a_row_has_at_most_one_negative_value() {
    assert_eq!(valid_rows("A: a, ~x\nB: b, ~y"), "ab a~ ~b");
    assert_eq!(valid_rows("A: a, ~x\nB: b, c\nIF IsNegative(A) THEN [B] = \"c\";"), "ab ac ~c");
    assert_eq!(valid_rows("A: a, ~x\nB: b, c\nIF [B] = \"c\" THEN IsPositive();"), "ab ac ~b");
}

#[test]
fn parameters_take_reuse_aliases_weights_and_no_colon() {
    let (model, warnings) =
        parse("m", "# note\nLang,C#,F# | fs (10), f(x)\n\nOther: <lang>, 语\n{ Lang, Other } @ 2")
            .unwrap();
    assert_eq!(model.factors[0].values, ["C#", "F#", "f(x)"]);
    assert_eq!(model.factors[1].values, ["C#", "F#", "f(x)", "语"]);
    assert_eq!(model.factors[1].aliases, [("fs".to_owned(), 1)]);
    assert_eq!(
        warnings,
        ["m: line 5: this sub-model is ignored: the whole model is built at --strength"]
    );
}

#[test]
fn an_error_shows_its_line_with_a_caret() {
    let error = parse("m.pict", &format!("{HEAD}IF [Bist] = 32 THEN [Os] = \"Mac\";")).unwrap_err();
    let expected = "m.pict: line 4: there is no parameter `Bist`; did you mean `Bits`?\n \
        4 | IF [Bist] = 32 THEN [Os] = \"Mac\";\n   |     ^^^^";
    assert_eq!(error.to_string(), expected);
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
        let error = parse("m", &format!("{HEAD}{tail}")).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
    assert!(parse("m", "A: a; b\nB: c; d").unwrap_err().to_string().contains("semicolons"));
}

#[test]
fn mutated_models_are_parsed_or_refused_with_their_place() {
    let text = format!(
        "{HEAD}Größe: ~ä|ö (2), <Os>\n{{ Os, Bits }} @ 1\nIF NOT ([Größe] IN {{\"ä\", \"\\\"\"}} OR \
         IsNegative(Größe))\n# 语\nTHEN [Os] LIKE \"*?\" ELSE [Bits] >= -1e3;\n[Os] <> [Host];"
    );
    let original: Vec<char> = text.chars().collect();
    let mut rng = rand_pcg::Pcg64::seed_from_u64(5);
    let mut accepted = 0;
    for _ in 0..5_000 {
        let mut mutant = original.clone();
        for _ in 0..rng.random_range(1..4) {
            let (at, other) =
                (rng.random_range(0..mutant.len()), original[rng.random_range(0..original.len())]);
            match rng.random_range(0..7) {
                0 | 1 => drop(mutant.remove(at)),
                2 | 3 => mutant.insert(at, other),
                4 | 5 => mutant[at] = other,
                _ => mutant.truncate(at + 4),
            }
        }
        match parse("m", &String::from_iter(mutant)) {
            Ok(_) => accepted += 1,
            Err(error) => assert!(error.to_string().starts_with("m: ")),
        }
    }
    assert!((500..4_500).contains(&accepted), "{accepted}");
}
