use predicates::prelude::*;
use predicates::str::contains;

use crate::support::{Folder, STOCK, stdout, tabdetect};

#[test]
fn each_listed_cost_file_can_be_saved_and_used() {
    assert_eq!(stdout(&["costs"], ""), "default\npaper\nunit\n");
    let folder = Folder::new();
    for name in ["default", "paper", "unit"] {
        let saved = folder.write("saved.toml", stdout(&["costs", name], ""));
        let distance =
            |costs: &str| stdout(&["distance", "--costs", costs, "Ab 12 (x)", "9,a"], "");
        assert_eq!(distance(&saved), distance(name));
    }
    tabdetect(&["costs", "cheap"], "")
        .code(2)
        .stderr(contains("default, paper and unit"));
}

#[test]
fn a_version_1_file_has_indels_a_matrix_and_classes() {
    let distance = |a, b| {
        stdout(
            &["distance", "--costs", "fixtures/costs/version-1.toml", a, b],
            "",
        )
    };
    assert_eq!(distance("a|", "a"), "3\n");
    assert_eq!(distance("a7", "77"), "3\n");
    assert_eq!(distance("€5", "$5"), "0\n");
    assert_eq!(distance("a-", "a+"), "4\n");
}

#[test]
fn a_faulty_file_gets_an_error_with_the_place_and_the_cure() {
    let matrix = |rows: &str| {
        format!("version = 1\n[substitute]\nsymbols = [\"a\", \"9\"]\nmatrix = {rows}")
    };
    let cases = [
        (
            "version = 1\n[indle]\n".to_owned(),
            "line 2",
            "unknown key `indle`",
            "expected one of",
        ),
        (
            "version = 1\n[indel]\ndefualt = 1".into(),
            "line 3",
            "defualt",
            "\"default\" or one character",
        ),
        (
            "version = 1\n[indel]\ndefault = -1".into(),
            "line 3",
            "negative",
            "from 0 to",
        ),
        (
            "version = 1\n[indel]\ndefault = 9000000000".into(),
            "line 3",
            "overflow",
            "from 0 to",
        ),
        (
            "version = 1\n[indel]\ndefault = 1.5".into(),
            "line 3",
            "whole number",
            "tabdetect costs",
        ),
        (
            matrix("[[0, 1], [1]]"),
            "line 4",
            "not square",
            "one row and one column",
        ),
        (
            matrix("[[0, 1], [2, 0]]"),
            "line 4",
            "not symmetric",
            "make them equal",
        ),
        (
            matrix("[[1, 1], [1, 0]]"),
            "line 4",
            "diagonal",
            "make it 0",
        ),
        (
            "version = 1\n[classes]\na = \"x\"\nA = \"x\"".into(),
            "line 3",
            "in the classes",
            "keep it in one",
        ),
        (
            "version = 2\nnovel = 1".into(),
            "line 1",
            "version 2",
            "upgrade",
        ),
        (
            "[indel]".into(),
            "line 1",
            "version is missing",
            "version = 1",
        ),
    ];
    let folder = Folder::new();
    for (source, place, cause, cure) in cases {
        let path = folder.write("faulty.toml", source);
        tabdetect(&["--costs", &path], STOCK)
            .code(2)
            .stdout("")
            .stderr(
                contains(format!("{path}: {place}"))
                    .and(contains(cause))
                    .and(contains(cure)),
            );
    }
}

#[test]
fn a_missing_or_oversized_file_is_refused() {
    let folder = Folder::new();
    tabdetect(&["--costs", "papr"], STOCK)
        .code(2)
        .stderr(contains("give default, paper, unit"));
    tabdetect(
        &["--costs", &folder.write("big.toml", "#".repeat(2 << 20))],
        STOCK,
    )
    .code(2)
    .stderr(contains("1 MiB"));
}
