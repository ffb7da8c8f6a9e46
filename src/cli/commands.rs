//! The subcommands.

use std::io::{self, Write};

use anyhow::{Context, Result};
use clap::CommandFactory;
use tabdetect::{Costs, Edit, Metric, printable};
use unicode_width::UnicodeWidthStr;

use super::args::{Cli, Command, EXAMPLES};
use super::settings;

pub fn run(command: Command) -> Result<()> {
    let mut text: Vec<u8> = Vec::new();
    match command {
        Command::Distance {
            a,
            b,
            metric,
            raw,
            align,
        } => {
            let metric: Metric = settings::metric(&metric)?;
            let [a, b] = [a, b].map(|line| {
                if raw {
                    line
                } else {
                    metric.costs().normalize(&line)
                }
            });
            writeln!(text, "{}", metric.distance(&a, &b))?;
            if align {
                write_alignment(
                    &mut text,
                    &metric
                        .align(&a, &b)
                        .context("the lines are too long to align; leave out --align")?,
                )?;
            }
        }
        Command::Costs { name: None } => Costs::BUILT_IN
            .iter()
            .try_for_each(|(name, _)| writeln!(text, "{name}"))?,
        Command::Costs { name: Some(wanted) } => {
            let found = Costs::BUILT_IN.iter().find(|(name, _)| *name == wanted);
            text.extend(
                found
                    .with_context(|| {
                        format!(
                            "no built-in costs named {wanted:?}; there are default, paper and unit"
                        )
                    })?
                    .1
                    .bytes(),
            );
        }
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Cli::command(), "tabdetect", &mut text)
        }
        Command::Man => write_manual(&mut text)?,
    }
    let mut out = io::stdout().lock();
    out.write_all(&text)
        .and_then(|()| out.flush())
        .context("cannot write the output")
}

/// The two lines, one over the other with `·` at each gap, and each edit's cost under it.
fn write_alignment(out: &mut Vec<u8>, edits: &[Edit]) -> io::Result<()> {
    let mut rows: [String; 3] = ["A     ".into(), "B     ".into(), "cost  ".into()];
    for edit in edits {
        let symbol =
            |symbol: Option<char>| printable(&symbol.unwrap_or('·').to_string()).into_owned();
        let cost: String = match edit.cost {
            0 => String::new(),
            1..=9 => edit.cost.to_string(),
            _ => format!("({})", edit.cost),
        };
        let cells: [String; 3] = [symbol(edit.a), symbol(edit.b), cost];
        let width: usize = cells.iter().map(|cell| cell.width()).max().unwrap_or(1);
        rows.iter_mut()
            .zip(cells)
            .for_each(|(row, cell)| row.extend([cell.as_str(), &" ".repeat(width - cell.width())]));
    }
    rows.iter()
        .try_for_each(|row| writeln!(out, "{}", row.trim_end()))
}

fn write_manual(out: &mut Vec<u8>) -> io::Result<()> {
    clap_mangen::Man::new(Cli::command()).render(out)?;
    writeln!(out, ".SH EXAMPLES\n.nf")?;
    EXAMPLES
        .lines()
        .skip(1)
        .try_for_each(|example| writeln!(out, "{}", example.trim().replace('-', "\\-")))?;
    writeln!(out, ".fi")
}
