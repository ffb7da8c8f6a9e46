//! Random grids, and each style's way of printing them.

use fastrand::Rng;

const HEADINGS: [&str; 8] = [
    "Item",
    "Unit price",
    "Where",
    "Due",
    "Batch no",
    "Count",
    "Maker",
    "Remark",
];
const WORDS: [&str; 10] = [
    "oak", "plank", "copper", "nail", "rope", "canvas", "block", "anchor", "oar", "lantern",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Aligned,
    Ruled,
    RestructuredText,
    Psql,
    AsciiBox,
    UnicodeBox,
    Grid,
    Markdown,
    Delimited(char),
}

pub const STYLES: [Style; 11] = [
    Style::Aligned,
    Style::Ruled,
    Style::RestructuredText,
    Style::Psql,
    Style::AsciiBox,
    Style::UnicodeBox,
    Style::Grid,
    Style::Markdown,
    Style::Delimited('\t'),
    Style::Delimited(','),
    Style::Delimited(';'),
];

pub struct Grid {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    right_aligned: Vec<bool>,
    gutter: usize,
}

fn cell(rng: &mut Rng, kind: usize) -> String {
    let mut word = || WORDS[rng.usize(..WORDS.len())];
    match kind {
        0 => word().to_owned(),
        1 => format!("{}{} {}", word()[..1].to_uppercase(), word(), word()),
        2 => format!("{}-{}", word()[..2].to_uppercase(), rng.u16(1..)),
        3 => format!("2031-{:02}-{:02}", rng.u8(1..=12), rng.u8(1..=28)),
        4 => (rng.u32(..) >> rng.u32(12..32)).to_string(),
        _ => format!("{}.{:02}", rng.u32(..) >> rng.u32(16..32), rng.u8(..100)),
    }
}

impl Grid {
    /// A key in every row, then columns of words, dates or numbers with some cells empty.
    pub fn random(rng: &mut Rng) -> Self {
        let mut kinds: Vec<usize> = (0..rng.usize(3..7))
            .map(|column| rng.usize(..if column == 0 { 4 } else { 6 }))
            .collect();
        let numeric = rng.usize(1..kinds.len());
        kinds[numeric] = rng.usize(4..6);
        let mut header: Vec<String> = HEADINGS.map(String::from).to_vec();
        rng.shuffle(&mut header);
        header.truncate(kinds.len());
        let mut row = |index: usize| -> Vec<String> {
            let empty = if index > 0 && rng.u8(..4) == 0 {
                rng.usize(1..kinds.len())
            } else {
                usize::MAX
            };
            kinds
                .iter()
                .enumerate()
                .map(|(column, &kind)| {
                    if column == empty {
                        String::new()
                    } else {
                        cell(rng, kind)
                    }
                })
                .collect()
        };
        let rows = (0..12).map(&mut row).collect::<Vec<_>>()[..rng.usize(3..=12)].to_vec();
        Self {
            header,
            rows,
            right_aligned: kinds.iter().map(|&kind| kind >= 4).collect(),
            gutter: rng.usize(2..5),
        }
    }

    pub fn render(&self, style: Style) -> String {
        let widths: Vec<usize> = (0..self.header.len())
            .map(|c| {
                self.rows
                    .iter()
                    .chain([&self.header])
                    .map(|row| row[c].len())
                    .max()
                    .unwrap()
            })
            .collect();
        let line = |cells: &[String], [left, between, right]: [&str; 3]| {
            let pad = |(c, cell): (usize, &String)| {
                if self.right_aligned[c] {
                    format!("{cell:>0$}", widths[c])
                } else {
                    format!("{cell:<0$}", widths[c])
                }
            };
            format!(
                "{left}{}{right}",
                cells
                    .iter()
                    .enumerate()
                    .map(pad)
                    .collect::<Vec<_>>()
                    .join(between)
            )
            .trim_end()
            .to_owned()
                + "\n"
        };
        let rule = |stroke: &str, joints: [&str; 3]| {
            line(
                &widths
                    .iter()
                    .map(|&width| stroke.repeat(width))
                    .collect::<Vec<_>>(),
                joints,
            )
        };
        let body = |joints: [&str; 3], after: &str| {
            self.rows
                .iter()
                .map(|row| line(row, joints) + after)
                .collect::<String>()
        };
        let blanks = " ".repeat(self.gutter);
        let (spaced, tight, bars, corners) = (
            ["", &blanks, ""],
            ["", " ", ""],
            ["| ", " | ", " |"],
            ["+-", "-+-", "-+"],
        );
        let header = |joints| line(&self.header, joints);
        match style {
            Style::Aligned => header(spaced) + &body(spaced, ""),
            Style::Ruled => header(tight) + &rule("-", tight) + &body(tight, ""),
            Style::RestructuredText => [
                rule("=", spaced),
                header(spaced),
                rule("=", spaced),
                body(spaced, ""),
                rule("=", spaced),
            ]
            .concat(),
            Style::Psql => {
                header([" ", " | ", ""])
                    + &rule("-", ["-", "-+-", "-"])
                    + &body([" ", " | ", ""], "")
            }
            Style::AsciiBox => [
                rule("-", corners),
                header(bars),
                rule("-", corners),
                body(bars, ""),
                rule("-", corners),
            ]
            .concat(),
            Style::Grid => [
                rule("-", corners),
                header(bars),
                rule("=", ["+=", "=+=", "=+"]),
                body(bars, &rule("-", corners)),
            ]
            .concat(),
            Style::UnicodeBox => {
                let bars = ["│ ", " │ ", " │"];
                [
                    rule("─", ["┌─", "─┬─", "─┐"]),
                    header(bars),
                    rule("─", ["├─", "─┼─", "─┤"]),
                    body(bars, ""),
                    rule("─", ["└─", "─┴─", "─┘"]),
                ]
                .concat()
            }
            Style::Markdown => header(bars) + &rule("-", bars) + &body(bars, ""),
            Style::Delimited(separator) => [&self.header]
                .into_iter()
                .chain(&self.rows)
                .map(|row| row.join(&separator.to_string()) + "\n")
                .collect(),
        }
    }
}

pub fn paragraph(rng: &mut Rng) -> String {
    let mut line = |_| {
        (0..rng.usize(9..13))
            .map(|_| WORDS[rng.usize(..WORDS.len())])
            .collect::<Vec<_>>()
            .join(" ")
    };
    format!(
        "The {}.\n",
        (0..3).map(&mut line).collect::<Vec<_>>().join("\n")
    )
}

/// Tables in any style with some lines dropped, repeated, shifted or cut short.
pub fn damaged_document(rng: &mut Rng) -> String {
    let mut lines: Vec<String> = Vec::new();
    for _ in 0..rng.usize(1..4) {
        let text = Grid::random(rng).render(STYLES[rng.usize(..STYLES.len())])
            + ["", "\n", "\nSome words\n"][rng.usize(..3)];
        lines.extend(text.lines().map(String::from));
    }
    for _ in 0..rng.usize(..8) {
        let at = rng.usize(..lines.len());
        let mut characters: Vec<char> = lines[at].chars().collect();
        let place = rng.usize(..=characters.len());
        match rng.u8(..5) {
            0 => characters.truncate(place),
            1 => characters.drain(..place).for_each(drop),
            2 => lines.insert(at, lines[rng.usize(..lines.len())].clone()),
            _ => {
                let intruder = [
                    "  ",
                    "|",
                    "+",
                    "\"",
                    "$ ",
                    ".....",
                    "名前",
                    "overflowing-value",
                    ",",
                    "\t",
                ][rng.usize(..10)];
                characters.splice(place..place, intruder.chars());
            }
        }
        lines[at] = characters.into_iter().collect();
    }
    lines.join("\n")
}
