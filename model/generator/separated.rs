//! A table as records of separated fields, quoted inside a document.

use super::canvas::{Slot, width};
use super::layout::Printed;
use super::{Content, Dice};

pub fn print(content: &Content, dice: &mut Dice) -> Printed {
    let separator: &str = dice.pick(&[",", ",", ";", "\t"]);
    let record = |cells: &Vec<String>| {
        let field = |cell: &String| match cell.contains(separator) || cell.contains('"') {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.clone(),
        };
        cells
            .iter()
            .map(field)
            .collect::<Vec<String>>()
            .join(separator)
    };
    let (header, rows): (Vec<String>, Vec<Vec<String>>) = (content.header(), content.cells());
    let lines: Vec<String> = Some(&header)
        .filter(|header| !header.is_empty())
        .into_iter()
        .chain(&rows)
        .map(record)
        .collect();
    Printed {
        row_starts: (lines.len() - rows.len()..lines.len()).collect(),
        messages: Vec::new(),
        place: Slot {
            start: 0,
            end: lines.iter().map(|line| width(line)).max().unwrap_or(0),
        },
        lines,
        header,
    }
}
