use predicates::str::{contains, is_empty};
use serde_json::Value;

use crate::support::{ROOT, STOCK, STOCK_CSV, json, stdout, tabdetect};

const FREIGHT_CSV: &str = "\
DEPOT,CARRIER,WAYBILL,GOODS,CHARGE
D004,K041,W00310,SALT,12.00
D004,K041,W00311,PIT PROPS,80.50
D009,K077,W00298,SLATES,140.25
D009,K077,W00302,LIME,31.00
";

fn freight() -> String {
    std::fs::read_to_string(format!("{ROOT}/fixtures/pages/freight.txt")).unwrap()
}

fn records(text: &str) -> String {
    stdout(&["--records", "-f", "csv"], text)
}

fn field_of_each_row(key: &str, arguments: &[&str], text: &str) -> Vec<Value> {
    let lines = stdout(&[&["-f", "jsonl"], arguments].concat(), text);
    lines
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()[key].take())
        .collect()
}

fn total_doubts(text: &str) -> Vec<Value> {
    let doubts = json(&["--records"], text)[0]["doubts"].take();
    let is_of_total = |doubt: &&Value| doubt["message"].as_str().unwrap().contains("total");
    doubts
        .as_array()
        .unwrap()
        .iter()
        .filter(is_of_total)
        .cloned()
        .collect()
}

#[test]
fn page_fields_and_group_headings_become_columns() {
    assert_eq!(records(&freight()), FREIGHT_CSV);
    assert_eq!(
        field_of_each_row("line", &["--records"], &freight()),
        [6, 7, 15, 16]
    );
}

#[test]
fn jsonl_gives_each_rows_role_in_any_language() {
    for label in ["* TOTAL", "SUMME  ", "SAMTALS", "       "] {
        let text = freight().replace("* TOTAL", label);
        assert_eq!(
            field_of_each_row("role", &["--table", "1"], &text),
            ["label", "detail", "detail", "total"],
            "{label}"
        );
    }
}

#[test]
fn a_plain_table_comes_out_unchanged() {
    assert_eq!(records(STOCK), STOCK_CSV);
    let named = "FIRM                 STAFF    SALES\nAlder Mills             12   400.00\nBirch and Sons          30   350.00\nMean Time Ltd           41   820.00\nGrand Total Hotel        9   990.00\n";
    assert_eq!(records(named), stdout(&["-f", "csv"], named));
}

#[test]
fn keys_printed_once_are_filled_down_and_other_blanks_stay() {
    let text = "\
REGION    SHOP        TILLS    NOTE
North     Garth           4    new
          Holm            2
          Ingle           7    shut
South     Marsh           3
          Ross            5    new
";
    assert_eq!(
        records(text),
        "REGION,SHOP,TILLS,NOTE\nNorth,Garth,4,new\nNorth,Holm,2,\nNorth,Ingle,7,shut\nSouth,Marsh,3,\nSouth,Ross,5,new\n"
    );
}

#[test]
fn a_table_under_a_changing_title_becomes_one() {
    let case = |n: u32| {
        format!(
            "LOAD CASE {n}\n\nNODE     SHEAR    MOMENT\n   1      {n}.50     12.25\n   2      3.75     {n}0.10\n   3      8.20     41.90\n\n"
        )
    };
    let csv = records(&[1, 2, 5].map(case).concat());
    assert!(
        csv.starts_with("LOAD CASE,NODE,SHEAR,MOMENT\n1,1,1.50,12.25\n")
            && csv.ends_with("\n5,3,8.20,41.90\n"),
        "{csv}"
    );
    assert_eq!(csv.lines().count(), 10);
}

#[test]
fn records_of_two_lines_become_one_row() {
    let text = "\
WAYBILL   GOODS            CRATES      CHARGE
     SHIPPED         CONSIGNEE
---------------------------------------------
W32336    furnace             340      769.99
     2031-12-17      Thorpe
W03830    valves              162    1,142.30
     2031-03-02      Low Ferry
W11204    rope                  8       61.00
     2031-07-29      Garth
W90417    slates               77      410.15
     2031-01-11      Holm
";
    let csv = records(text);
    assert!(csv.starts_with("WAYBILL,GOODS,CRATES,CHARGE,SHIPPED,CONSIGNEE\nW32336,furnace,340,769.99,2031-12-17,Thorpe\n"), "{csv}");
    assert_eq!(csv.lines().count(), 5);
}

#[test]
fn a_wrong_total_is_a_doubt_with_its_line_and_both_sums() {
    let text = freight().replace("171.25", "181.25");
    assert_eq!(
        total_doubts(&text),
        [
            serde_json::json!({"line": 17, "message": "the total is printed as 181.25, but its details add up to 171.25"})
        ]
    );
    tabdetect(&["--records", "--strict", "-f", "csv"], &text)
        .code(2)
        .stdout(FREIGHT_CSV);
    tabdetect(&["--records", "--strict"], freight())
        .success()
        .stderr(is_empty());
}

#[test]
fn rates_balances_and_rounding_raise_no_alarm() {
    let text = "\
ITEM          PAID     RATE    BALANCE
rent        100.10     2.50     100.10
coal         20.25     3.50     120.35
oats         30.33     4.50     150.68
TOTAL       150.69     3.50     150.68
AVERAGE      50.23     3.50
";
    assert_eq!(records(text).lines().count(), 4);
    assert_eq!(total_doubts(text), [] as [Value; 0]);
}

#[test]
fn like_takes_the_lines_near_one_wherever_they_are() {
    let log = "starting the pumps now\nP-01   412.50   17\nvalve check was skipped today, see the note\nP-02    98.25   40\nall quiet\nP-07   130.00    3\n";
    for line in ["2", "P-01   412.50   17"] {
        assert_eq!(
            stdout(&["--like", line, "-f", "csv"], log),
            "P-01,412.50,17\nP-02,98.25,40\nP-07,130.00,3\n"
        );
    }
    assert_eq!(
        stdout(&["--like", "6", "--records", "-f", "csv"], freight()),
        FREIGHT_CSV
    );
    tabdetect(&["--like", "99"], log)
        .code(2)
        .stderr(contains("line 99"));
}

#[test]
fn records_are_typed_and_go_to_every_grid_format() {
    assert_eq!(
        json(&["--records", "--typed"], freight())[0]["rows"][1][4],
        80.5
    );
    for format in ["pretty", "tsv", "markdown", "html", "sql"] {
        tabdetect(&["--records", "-f", format], freight())
            .success()
            .stdout(contains("K077"));
    }
    tabdetect(&["--records", "-f", "raw"], freight())
        .code(2)
        .stderr(contains("--records"));
}

#[test]
fn a_spool_longer_than_any_window_keeps_every_record() {
    let page = |n: usize| {
        freight()
            .replace("D004", &format!("D{:03}", 2 * n))
            .replace("D009", &format!("D{:03}", 2 * n + 1))
            + "\n"
    };
    let csv = records(&(0..300).map(page).collect::<String>());
    assert_eq!(csv.lines().count(), 1201);
    assert!(csv.ends_with("\nD599,K077,W00302,LIME,31.00\n"));
}

#[test]
fn nulls_in_a_query_result_and_lines_of_code_make_no_headings_or_records() {
    let result = " name  | owner\n-------+-------\n ash   |\n birch | Garth\n cedar |\n(3 rows)\n";
    assert_eq!(records(result), "name,owner\nash,\nbirch,Garth\ncedar,\n");
    tabdetect(&["--records", "fixtures/not-tables/bibliography.txt"], "").code(1);
}

#[test]
fn like_may_point_at_a_line_that_is_only_a_comment_mark() {
    let text = "# Readings of the day\n# from the north mast\n#\n# taken by the hour\n# -------------------\n";
    let status = tabdetect(&["--like", "3"], text).get_output().status;
    assert!(matches!(status.code(), Some(0 | 1)), "{status}");
}
