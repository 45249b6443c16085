//! Tables of rows, as people save them.

use locarray_runtime::model::{Factor, Model, Row};
use locarray_runtime::table::Table;

fn model(factors: &[(&str, &[&str])]) -> Model {
    let mut model = Model::default();
    for &(name, labels) in factors {
        let labels = labels.iter().map(|&label| label.into()).collect();
        model.factors.push(Factor::new(name, labels));
    }
    model
}

fn printer() -> Model {
    model(&[
        ("size", &["\"A4\"", "\"A5\""]),
        ("color", &["false", "true"]),
        ("scale", &["1.0", "1.50"]),
        ("feed", &["Feed::Top", "Feed::Side"]),
    ])
}

fn rows(text: &str, model: &Model) -> Result<Vec<Row>, String> {
    Table::parse(text, model)?.whole_rows(model)
}

#[test]
fn untidy_tables_read_as_the_clean_one() {
    let clean = r#"size,color,scale,feed
"""A5""",false,1.50,Feed::Top
"""A4""",true,1.0,Feed::Side
"#;
    let from_a_spreadsheet = r#"sep=;
Our size table;;
;;;
Feed; SIZE ;note;Color;scale
Top;A5;x;FALSE;1,5

;;;;
Side;"A4";"y;
z";TRUE;1"#;
    let two_files_joined = "size\tcolor\tscale\tfeed\t\n\
        'A5\tfalse\t1.5\tFeed :: Top\n\
        size\tcolor\tscale\tfeed\t\n\
        a4\ttrue\t1\tside\t\t\n";

    let expected = vec![vec![1, 0, 1, 0], vec![0, 1, 0, 1]];
    for text in [clean, from_a_spreadsheet, two_files_joined] {
        assert_eq!(rows(text, &printer()), Ok(expected.clone()), "{text}");
    }
}

#[test]
fn doubtful_tables_say_where_and_why() {
    for (text, reason) in [
        ("A5,false,1,Top", "needs a header"),
        ("size,colour,scale,feed", "`colour` names no factor"),
        ("size,Size,color,scale,feed", "two columns"),
        ("size,color,scale\nA5,true,1", "no column is named `feed`"),
        (
            "size,color,scale,feed\n\nA3,true,1,Top",
            "line 3: `A3` is not a value of `size`",
        ),
        (
            "size,color,scale,feed\nA5,,1,Top",
            "line 2: `color` has no value",
        ),
        ("size,color,scale,feed\nA5,true,1,5,Top", "5 cells"),
        (
            "size;color;scale;feed\nA5;true;1,500;Top",
            "`1,500` is not a value",
        ),
        ("size,color,scale,feed\n\"A5,true,1,Top", "never closed"),
    ] {
        let message = rows(text, &printer()).unwrap_err();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn a_cell_that_could_mean_two_values_is_refused() {
    let model = model(&[("x", &["ab", "AB"])]);
    let message = rows("x\naB", &model).unwrap_err();
    assert!(message.contains("could be `ab` or `AB`"), "{message}");
}

#[test]
fn a_stray_quotation_mark_never_swallows_lines() {
    let model = model(&[("a", &["0", "1"]), ("b", &["0", "1"])]);
    let tables = [
        (
            "a,b,note\n0,0,\"looks fine\n0,1,\n1,0,said \"no\"\n1,1,\n",
            "line 2",
        ),
        ("a,b,note\n0,0,\"looks fine\n0,1,5\"\n1,1,\n", "line 2"),
        ("a;b;\"note\n0;1;5\"\n1;1;\n", "line 1"),
    ];
    for (text, place) in tables {
        let reason = rows(text, &model).unwrap_err();
        assert!(
            reason.starts_with(place) && reason.contains("quotation mark"),
            "{reason}"
        );
    }

    let with_long_note = "a,b,note\n0,0,\"first, this\nthen, that\"\n1,1,\n";
    assert_eq!(
        rows(with_long_note, &model),
        Ok(vec![vec![0, 0], vec![1, 1]])
    );
}
