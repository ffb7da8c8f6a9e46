//! One report as it comes month after month, for the tests of merging and of layouts.

use crate::support::Folder;

pub const HEADER: &str = "ACCOUNT   HOLDER             POSTED         AMOUNT  NOTE";
pub const NAMES: &str = "ACCOUNT,HOLDER,POSTED,AMOUNT,NOTE";
const HOLDERS: [&str; 4] = ["Alder & Sons", "Birch", "Cedar Mill Ltd", "Dale Farm"];

pub fn row(account: &str, holder: &str, posted: &str, amount: &str, note: &str) -> String {
    format!("{account:<10}{holder:<19}{posted:<10}{amount:>11}  {note}")
        .trim_end()
        .to_owned()
        + "\n"
}

/// Rows that are posted on the days from `first_day` on.
pub fn rows(month: usize, first_day: usize, count: usize) -> String {
    let one = |n: usize| {
        let (posted, amount) = (
            format!("{:02}/{month:02}/2031", first_day + n),
            format!("{}.50", 40 + 137 * n + month),
        );
        row(
            &format!("{}", 40_100 + 7 * n),
            HOLDERS[n % 4],
            &posted,
            &amount,
            ["late", "", "paid in part"][n % 3],
        )
    };
    (0..count).map(one).collect()
}

pub fn report(month: usize, body: &str) -> String {
    format!(
        "WATER RATES, PERIOD {month}\n\n{HEADER}\n{}\n{body}\nEND OF REPORT\n",
        "-".repeat(HEADER.len())
    )
}

/// Two full months, of which only the second shows that the day comes first.
pub fn two_months(folder: &Folder) -> [String; 2] {
    [
        folder.write("01.txt", report(1, &rows(1, 2, 8))),
        folder.write("02.txt", report(2, &rows(2, 11, 9))),
    ]
}
