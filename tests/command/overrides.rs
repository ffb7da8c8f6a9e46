use serde_json::json;

use crate::support::{PROSE, STOCK, fixtures, json, ledger, stdout, tabdetect};

#[test]
fn lines_takes_a_range_that_detection_turned_down() {
    let text = format!("{PROSE}\n1.  Drain the tank\n2.  Scrub the walls\n\n{STOCK}");
    assert_eq!(
        stdout(&["-f", "csv", "--lines", "4-5"], &text),
        "1.,Drain the tank\n2.,Scrub the walls\n"
    );
    assert_eq!(
        stdout(&["-f", "ranges", "--lines", "9-11"], &text),
        "-:9-11\n"
    );
    tabdetect(&["--lines", "90-99"], &text).code(1);
}

#[test]
fn lines_may_outrun_the_horizon() {
    assert_eq!(
        stdout(&["-f", "csv", "--lines", "1-7001"], ledger(9000)),
        stdout(&["-f", "csv"], ledger(7000))
    );
}

#[test]
fn header_sets_the_number_of_header_lines() {
    assert_eq!(
        json(&["--header", "0"], STOCK)[0]["rows"][0],
        json!(["Part", "Description", "Qty"])
    );
    assert_eq!(
        json(&["--header", "2"], STOCK)[0]["header"],
        json!(["Part 10-4471", "Description Brass hinge", "Qty 1,208"])
    );
}

#[test]
fn columns_moves_whole_words_and_cuts_only_fields_that_touch() {
    assert_eq!(
        json(&["--columns", "1,25"], STOCK)[0]["rows"][1],
        json!(["22-0019   Door stop", "77"])
    );
    let packed = "0412ASH  20310304\n0097BEECH20310411\n1204HAZEL20310502\n";
    assert_eq!(
        stdout(
            &[
                "-f",
                "csv",
                "--lines",
                "1-",
                "--columns",
                "1,5,10",
                "--header",
                "0"
            ],
            packed
        ),
        "0412,ASH,20310304\n0097,BEECH,20310411\n1204,HAZEL,20310502\n"
    );
}

#[test]
fn a_reported_column_covers_its_heading_and_its_widest_cell() {
    let columns = &json(&["fixtures/aligned/harbour.txt"], "")[0]["columns"];
    let extent = |at: usize| (columns[at]["start"].as_u64(), columns[at]["end"].as_u64());
    assert_eq!(extent(1), (Some(8), Some(19)));
    assert_eq!(extent(3), (Some(38), Some(43)));
}

#[test]
fn the_values_that_explain_prints_give_the_same_table_when_pasted_back() {
    for path in fixtures()
        .iter()
        .filter(|path| !path.contains("not-tables"))
    {
        let (tables, explanation) = (json(&[path], ""), stdout(&["--explain", path], ""));
        let settings: Vec<&str> = explanation
            .lines()
            .filter_map(|line| Some(line.split_once("in force: ")?.1))
            .collect();
        assert_eq!(settings.len(), tables.as_array().unwrap().len());
        for (index, setting) in settings.into_iter().enumerate() {
            let again = json(
                &setting
                    .split(' ')
                    .chain([path.as_str()])
                    .collect::<Vec<&str>>(),
                "",
            );
            for key in ["start_line", "end_line", "header", "rows"] {
                assert_eq!(
                    again[0][key], tables[index][key],
                    "{key} of {path} with {setting}"
                );
            }
        }
    }
}

#[test]
fn a_column_that_starts_at_a_sign_parts_numbers_that_touch() {
    let text = "STEP    X     Y\n   1 0.12-0.500\n   2 0.45 0.120\n   3 0.89 0.100\n";
    assert_eq!(
        stdout(&["-f", "csv", "--lines", "1-", "--columns", "1,5,10"], text),
        "STEP,X,Y\n1,0.12,-0.500\n2,0.45,0.120\n3,0.89,0.100\n"
    );
}

#[test]
fn a_given_header_keeps_the_columns_of_a_page_that_has_moved() {
    let text = "\
KILN LOG                           PAGE 1

KILN   LOAD        HOURS    PEAK   NOTE
K1     Stoneware    11.5    1240
K2     Porcelain    13.0    1300
K3     Bisque        8.5     980
\x0cKILN LOG                           PAGE 2

KILN        LOAD             HOURS       PEAK     NOTE
K4          Raku               2.0       1000     cracked
K5          Stoneware         12.0       1250
K6          Bisque             9.0        990
";
    let tables = json(&["--header", "0"], text);
    assert_eq!(tables[0]["rows"][0][4], "NOTE");
    assert_eq!(
        tables[0]["rows"][4],
        serde_json::json!(["K4", "Raku", "2.0", "1000", "cracked"])
    );

    let tables = json(
        &["--header", "0"],
        text.replace("PEAK   NOTE", "PEAK")
            .replace("HOURS       PEAK     NOTE", "HOURS       PEAK")
            .replace("     cracked", ""),
    );
    assert_eq!(
        tables[0]["rows"][6],
        serde_json::json!(["K6", "Bisque", "9.0", "990"])
    );
}
