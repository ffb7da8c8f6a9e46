use predicates::str::contains;

use crate::support::{stdout, tabdetect};

/// The 20 pairs in Kartik Vempala's paper: costs, two shapes, the printed distance, and the
/// plain weighted Levenshtein distance of the shapes as printed.
#[rustfmt::skip]
const PAIRS: [(&str, &str, &str, u64, u64); 20] = [
    ("unit", "aaaa aaa    9 aa 9 aaaaaa    999 aa", "aaaa aaa    9 aa 9 aaaaaa", 5, 10),
    ("unit", "A B C", "A B C D ", 1, 3),
    ("unit", "A B C", "A B C             D", 1, 14),
    ("unit", "A B C    ", "A B C          D", 1, 7),
    ("unit", "A B C", "A B C      x     D", 2, 13),
    ("unit", "A B C", "A B D       ", 1, 8),
    ("unit", "A B C", "A B D   E    F      ", 3, 16),
    ("paper", "aaaaA", "aaaaA   99  99", 4, 9),
    ("paper", "aaaaA", "aaaaA       99", 2, 9),
    ("paper", "Aaaaa9  Aa   9   99 99", "Aaaaa9  Aa   9   99 99    Aaaa", 4, 8),
    ("paper", "Aaaaa9  Aa   9   99 99", "Aaaaa9  Aaa  9            Aaaaa", 10, 18),
    ("paper", "Aaaaa9  Aa   9   99 99", "Aaaaa9  Aa   9", 4, 8),
    ("paper", "Aaaaa9  Aa   9", "Aaaaa9  Aa   9   99 99    Aaaa", 8, 16),
    ("paper", "Aaaaa9  Aa   9", "Aaaaa9  Aaa  9            Aaaaa", 6, 18),
    ("paper", "AAAA 999A    Aaaaaaaa aaaaaaaa        (9)", "AAAA 999     Aaaaaaaaaa aa aaaaaaa    (9)      Aaaa 9999", 16, 20),
    ("paper", "AAAA 999     Aaaaa aaaaaaaaaaa        (9)", "AAAA 999     Aaaaaaaaaa aa aaaaaaa    (9)      Aaaa 9999", 15, 20),
    ("paper", "Aaa         999999    9, 99", "Aaaaaaaa    999999    9, 9, 99, 99, 99, 99       999,999", 24, 31),
    ("paper", "Aaa         999999    9, 99", "Aaaaa       999999    9, 99, 99               99,999,999", 15, 31),
    ("paper", "Aaaaa aaaaaaa aaa   9999    999,999.99", "Aaaaaaaaa aaaaaaa   9999    999,999.99     $99,999", 10, 15),
    ("paper", "Aaaaa aaaaaaa aaa   9999    999,999.99", "Aaaaaaaa aaaaaaaa   9999                   $99,999", 20, 23),
 ];

fn distance(arguments: &[&str]) -> u64 {
    stdout(&[&["distance"], arguments].concat(), "")
        .trim_end()
        .parse()
        .unwrap()
}

#[test]
fn the_papers_pairs_have_their_printed_distances() {
    for (costs, a, b, padded, plain) in PAIRS {
        assert_eq!(
            distance(&["--raw", "--costs", costs, a, b]),
            padded,
            "{a:?} {b:?}"
        );
        assert_eq!(
            distance(&["--raw", "--costs", costs, "--pad", "none", a, b]),
            plain,
            "{a:?} {b:?}"
        );
    }
}

#[test]
fn lines_are_normalized_unless_raw() {
    assert_eq!(distance(&["--costs", "unit", "Bill 6", "Tina 5"]), 0);
    assert_eq!(
        distance(&["--costs", "unit", "--raw", "Bill 6", "Tina 5"]),
        4
    );
}

#[test]
fn every_script_normalizes_by_case_and_width() {
    assert_eq!(
        distance(&["--costs", "unit", "Жук ٣٤ 名前 e\u{301}", "Abc 12 wxyz e"]),
        0
    );
}

#[test]
fn leading_blanks_are_free_only_when_both_ends_are_padded() {
    assert_eq!(
        distance(&["--costs", "unit", "--pad", "both", "     a-9", "a-9"]),
        0
    );
    assert_eq!(distance(&["--costs", "unit", "     a-9", "a-9"]), 5);
}

#[test]
fn lines_may_start_with_a_dash_or_be_empty() {
    assert_eq!(distance(&["--costs", "unit", "--- --", ""]), 5);
}

#[test]
fn align_shows_each_edit_under_the_distance() {
    tabdetect(
        &["distance", "--align", "--costs", "unit", "ab 12", "ab"],
        "",
    )
    .success()
    .stdout("2\nA     aa 99\nB     aa···\ncost     11\n");
    tabdetect(&["distance", "only one"], "")
        .code(2)
        .stderr(contains("<B>"));
}
