//! Tables of rows, as people save them.

use locarray_runtime::model::{Factor, Model, Row};
use locarray_runtime::table::{self, Table};

fn model(factors: &[(&str, &[&str])]) -> Model {
    let factor = |&(name, values): &(&str, &[&str])| {
        Factor::new(name, values.iter().map(|&v| v.into()).collect())
    };
    Model { factors: factors.iter().map(factor).collect(), constraints: Vec::new() }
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
    for text in [
        "size,color,scale,feed\n\"\"\"A5\"\"\",false,1.50,Feed::Top\n\"\"\"A4\"\"\",true,1.0,Feed::Side\n",
        "sep=;\nOur size table;;\n;;;\nFeed; SIZE \
         ;note;Color;scale\nTop;A5;x;FALSE;1,5\n\n;;;;\nSide;\"A4\";\"y;\nz\";TRUE;1",
        "size\tcolor\tscale\tfeed\t\n'A5\tfalse\t1.5\tFeed :: \
         Top\nsize\tcolor\tscale\tfeed\t\na4\ttrue\t1\tside\t\t\n",
    ] {
        assert_eq!(rows(text, &printer()), Ok(vec![vec![1, 0, 1, 0], vec![0, 1, 0, 1]]), "{text}");
    }
}

#[test]
fn doubtful_tables_say_where_and_why() {
    for (text, reason) in [
        ("A5,false,1,Top", "needs a header"),
        ("size,colour,scale,feed", "`colour` names no factor"),
        ("size,Size,color,scale,feed", "two columns"),
        ("size,color,scale\nA5,true,1", "no column is named `feed`"),
        ("size,color,scale,feed\n\nA3,true,1,Top", "line 3: `A3` is not a value of `size`"),
        ("size,color,scale,feed\nA5,,1,Top", "line 2: `color` has no value"),
        ("size,color,scale,feed\nA5,true,1,5,Top", "5 cells"),
        ("size;color;scale;feed\nA5;true;1,500;Top", "`1,500` is not a value"),
        ("size,color,scale,feed\n\"A5,true,1,Top", "never closed"),
    ] {
        let message = rows(text, &printer()).unwrap_err();
        assert!(message.contains(reason), "{message}");
    }
    assert!(
        rows("x\naB", &model(&[("x", &["ab", "AB"])]))
            .unwrap_err()
            .contains("could be `ab` or `AB`")
    );
}

#[test]
fn any_label_survives_writing_and_no_cell_is_a_formula() {
    let labels = [
        "",
        "a,b",
        "\"q\"",
        "\"a\".into()",
        " pad ",
        "two\nlines",
        "=1+1",
        "@x",
        "-f(x)",
        "-1",
        "'c'",
        "c",
        "x",
    ];
    let (model, all): (Model, Vec<Row>) =
        (model(&[("x", &labels)]), (0..labels.len() as u16).map(|v| vec![v]).collect());
    for separator in [',', '\t'] {
        let text = table::write(&model, &all, separator);
        assert!(text.contains("\n'=1+1\n'@x\n'-f(x)\n-1\n"));
        assert_eq!(rows(&text, &model), Ok(all.clone()));
    }
}
