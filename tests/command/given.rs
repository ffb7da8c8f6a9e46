//! `--names`, `--types`, `--null` and `--skip`.

use predicates::prelude::*;
use predicates::str::contains;

use crate::support::{Folder, STAFF, STOCK, STOCK_CSV, json, stdout, tabdetect};

fn converted(kind: &str, cells: &[&str]) -> Vec<String> {
    let text: String = cells.iter().map(|cell| format!("x;{cell}\n")).collect();
    let types = format!("2={kind}");
    let tsv = stdout(
        &[
            "--separator",
            ";",
            "--header",
            "0",
            "--types",
            &types,
            "-f",
            "tsv",
            "--verbatim",
        ],
        text,
    );
    tsv.lines().map(|line| line[2..].to_owned()).collect()
}

#[test]
fn each_type_converts_what_it_should_and_leaves_the_rest_as_written() {
    let cases: [(&str, &[(&str, &str)]); 10] = [
        ("text", &[("007", "007"), ("NA", "NA")]),
        (
            "integer",
            &[
                ("007", "7"),
                ("1,204", "1204"),
                ("12-", "-12"),
                ("1.5", "1.5"),
                ("N/A", ""),
            ],
        ),
        (
            "decimal",
            &[
                ("1,204", "1204"),
                ("(0.50)", "-0.50"),
                ("9.10Cr", "-9.10"),
                ("1,5", "1,5"),
            ],
        ),
        ("decimal:comma", &[("1.204", "1204"), ("1,204", "1.204")]),
        ("percent", &[("12.5%", "12.5"), ("7", "7"), ("$7", "$7")]),
        (
            "date",
            &[
                ("03/04/2031", "2031-04-03"),
                ("25/04/2031", "2031-04-25"),
                ("4 May 2031", "2031-05-04"),
            ],
        ),
        (
            "date:dmy",
            &[
                ("03/04/2031", "2031-04-03"),
                ("030498", "1998-04-03"),
                ("10MAR2031", "2031-03-10"),
                ("04/25/2031", "04/25/2031"),
            ],
        ),
        (
            "date:mdy",
            &[("03/04/2031", "2031-03-04"), ("3.4.31", "2031-03-04")],
        ),
        (
            "date:ymd",
            &[
                ("31/03/04", "2031-03-04"),
                ("20310304", "2031-03-04"),
                ("20310230", "20310230"),
            ],
        ),
        (
            "implied:2",
            &[
                ("0012345", "123.45"),
                ("1234E", "123.45"),
                ("1234N", "-123.45"),
                ("000}", "0.00"),
                ("5-", "-0.05"),
                ("J00", "-1.00"),
                ("1.5", "1.5"),
            ],
        ),
    ];
    for (kind, pairs) in cases {
        let (cells, expected): (Vec<&str>, Vec<&str>) = pairs.iter().copied().unzip();
        assert_eq!(converted(kind, &cells), expected, "{kind}");
    }
}

#[test]
fn a_cell_that_fails_its_type_is_a_doubt_in_every_format() {
    let text = STOCK.replace("  77", "lots");
    let table = &json(&["--types", "qty=integer"], &text)[0];
    assert_eq!(
        (&table["rows"][0][2], &table["rows"][1][2]),
        (&1208.into(), &"lots".into())
    );
    assert_eq!(
        table["doubts"].as_array().unwrap().last().unwrap()["line"],
        5
    );
    let flags = [
        "--types",
        "Qty=integer",
        "--lines",
        "3-6",
        "--columns",
        "1,11,24",
        "--strict",
    ];
    for output in [
        &["-f", "pretty"][..],
        &["-f", "html"],
        &["-f", "sql"],
        &["-q"],
    ] {
        tabdetect(&[&flags, output].concat(), &text).code(2);
        tabdetect(&[&flags, output].concat(), STOCK).success();
    }
    tabdetect(&flags, &text).stderr(contains(
        "-:5: table 1 is in doubt: \"lots\" in column 3 (Qty) is no integer",
    ));
}

#[test]
fn a_date_whose_order_is_unknown_is_a_doubt_that_asks_for_it() {
    tabdetect(
        &["--types", "Day=date", "-f", "csv"],
        "N,Day\n1,03/04/2031\n2,05/04/2031\n3,06/04/2031\n",
    )
    .stdout(contains("03/04/2031"))
    .stderr(contains("date:dmy"));
}

#[test]
fn a_name_that_matches_no_column_lists_the_columns_and_writes_nothing() {
    let folder = Folder::new();
    let output = folder.write("out.csv", "kept");
    for flags in [
        &["--types", "Quantity=integer"][..],
        &["--types", "4=text", "--merge"],
        &["--names", "a,b"],
    ] {
        tabdetect(&[flags, &["-f", "csv"]].concat(), STOCK)
            .code(2)
            .stdout("")
            .stderr(contains("1 \"Part\", 2 \"Description\", 3 \"Qty\""));
        tabdetect(&[flags, &["-o", &output]].concat(), STOCK).code(2);
    }
    assert_eq!(folder.read("out.csv"), "kept");
    tabdetect(&["--types", "Qty=money"], STOCK)
        .code(2)
        .stderr(contains("decimal:comma"));
    tabdetect(&["--types", "Qty"], STOCK)
        .code(2)
        .stderr(contains("Qty=integer"));
}

#[test]
fn names_and_types_go_to_the_tables_that_they_fit() {
    let tables = json(
        &["--names", "who,", "--types", "who=text,ROOM=text"],
        format!("{STOCK}\n\n{STAFF}"),
    );
    assert_eq!(
        (&tables[0]["header"][0], &tables[0]["rows"][0][2]),
        (&"Part".into(), &1208.into())
    );
    assert_eq!(tables[1]["header"], serde_json::json!(["who", "ROOM"]));
    assert_eq!(tables[1]["rows"][0][1], "101");
}

#[test]
fn null_marks_are_null_in_any_column_and_do_not_keep_it_text() {
    let text = "Site,Rain,Note\na,1.5,?\nb,-999,dry\nc,?,wet\n";
    let table = &json(&["--typed", "--null", "-999,?"], text)[0];
    assert_eq!(
        table["rows"],
        serde_json::json!([["a", 1.5, null], ["b", null, "dry"], ["c", null, "wet"]])
    );
    assert_eq!(
        stdout(&["--null", "?", "-f", "csv"], text),
        text.replace('?', "")
    );
}

#[test]
fn skipped_lines_are_in_no_table_and_end_none() {
    let noise = "WARN 17  the tape drive is slow\n\nWARN 18  retrying\n"
        .replace("\n\n", "\n")
        .repeat(40);
    let text = STOCK.replace("22-0019", &format!("{noise}22-0019"));
    assert_eq!(stdout(&["--skip", "^WARN", "-f", "csv"], &text), STOCK_CSV);
    assert_eq!(
        stdout(
            &["--skip", "^WARN 17", "--skip", "retrying$", "-f", "ranges"],
            &text
        ),
        "-:3-86\n"
    );
    tabdetect(&["--skip", "^WARN", "-f", "raw"], &text).stdout(contains("WARN").not());
    tabdetect(&["--skip", "^WARN", "--records", "-f", "csv"], &text).stdout(STOCK_CSV);
    assert_eq!(
        stdout(&["--skip", "^WARN", "--explain"], &text)
            .matches("matches --skip")
            .count(),
        80
    );
    tabdetect(&["--skip", "("], STOCK)
        .code(2)
        .stderr(contains("--skip needs a regular expression"));
}
