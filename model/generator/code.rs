//! Text that has columns and is no table: source code, job control, logs and prose set side by side.

use super::Dice;
use super::surroundings::paragraph;
use super::words::{NOUNS, date, phrase, sentence, wrapped};

fn name(dice: &mut Dice, joint: &str) -> String {
    (0..dice.range(1, 3))
        .map(|_| dice.of(NOUNS))
        .collect::<Vec<&str>>()
        .join(joint)
}

fn short(dice: &mut Dice) -> String {
    name(dice, "")
        .to_uppercase()
        .chars()
        .take(dice.range(3, 8))
        .collect()
}

fn cobol(dice: &mut Dice) -> Vec<String> {
    let (mut lines, at, prefix): (Vec<String>, usize, &str) =
        (Vec::new(), dice.range(28, 44), dice.of("WS-|IN-||RPT-"));
    let item = |dice: &mut Dice| format!("{prefix}{}", name(dice, "-").to_uppercase());
    for _ in 0..dice.range(2, 4) {
        match dice.below(5) {
            0..3 => {
                lines.push(format!("01  {}.", item(dice)));
                let (level, has_values): (&str, bool) =
                    (dice.of("05  |05 |03  |10  |02 "), dice.chance(50));
                for _ in 0..dice.range(2, 9) {
                    let own: String = format!(
                        "    {level}{}",
                        if dice.chance(25) {
                            "FILLER".into()
                        } else {
                            item(dice)
                        }
                    );
                    let picture: String = format!(
                        "PIC {}",
                        dice.of("X(#)|X(#)|9(#)|S9(#)V99|ZZ,ZZ9.99|X|S9(#) COMP-3")
                            .replace('#', &format!("{:02}", dice.range(1, 30)))
                    );
                    let value: &str = dice.of("SPACES|ZERO|ZEROS|0|'N'|'TOTAL'");
                    lines.push(if has_values {
                        format!("{own:at$} {picture:12} VALUE {value}.")
                    } else {
                        format!("{own:at$} {picture}.")
                    });
                }
            }
            3 => {
                lines.push(format!(
                    "{}00-{}.",
                    dice.range(1, 9),
                    name(dice, "-").to_uppercase()
                ));
                for _ in 0..dice.range(3, 9) {
                    let (verb, joint): (&str, &str) = dice.pick(&[
                        ("MOVE", "TO"),
                        ("MOVE", "TO"),
                        ("MOVE", "TO"),
                        ("ADD", "TO"),
                        ("WRITE", "FROM"),
                        ("PERFORM", "UNTIL"),
                    ]);
                    lines.push(format!(
                        "{:at$} {joint} {}{}",
                        format!("    {verb} {}", item(dice)),
                        item(dice),
                        dice.of("|.")
                    ));
                }
            }
            _ => lines.extend([
                "IDENTIFICATION DIVISION.".into(),
                format!("PROGRAM-ID.    {}.", short(dice)),
                format!("AUTHOR.        {}.", short(dice)),
                "DATA DIVISION.".into(),
                "WORKING-STORAGE SECTION.".into(),
            ]),
        }
        lines.extend(dice.chance(60).then(String::new));
    }
    let (numbers, tag): (usize, String) = (dice.below(4), short(dice));
    let card = |(index, line): (usize, String)| match numbers {
        0 => format!("{:06} {line}", 100 * index + 100),
        1 => format!("{:06} {line:65}{tag}", 10 * index + 10),
        _ => format!("       {line}"),
    };
    lines.into_iter().enumerate().map(card).collect()
}

fn job_control(dice: &mut Dice) -> Vec<String> {
    let mut lines: Vec<String> = vec![format!(
        "//{:8} JOB (ACCT),'{}',CLASS=A,MSGCLASS=X",
        short(dice),
        short(dice)
    )];
    for step in 1..=dice.range(1, 3) {
        lines.extend([
            "//*".into(),
            format!("//STEP{step:02}   EXEC PGM={}", short(dice)),
        ]);
        for _ in 0..dice.range(2, 6) {
            let data: String = format!(
                "DSN={}.{}.DATA,DISP={}",
                short(dice),
                short(dice),
                dice.of("SHR|OLD|(NEW,CATLG),")
            );
            lines.push(format!(
                "//{:8} DD {}",
                short(dice),
                if dice.chance(35) { "SYSOUT=*" } else { &data }
            ));
            lines.extend(
                lines[lines.len() - 1]
                    .ends_with(',')
                    .then(|| "//            UNIT=SYSDA,SPACE=(CYL,(1,1))".into()),
            );
        }
    }
    let is_numbered: bool = dice.chance(30);
    lines
        .iter()
        .zip(1..)
        .map(|(line, number)| {
            if is_numbered {
                format!("{line:72}{:08}", number * 100)
            } else {
                line.clone()
            }
        })
        .collect()
}

fn assembly(dice: &mut Dice) -> Vec<String> {
    let (is_mainframe, comments, mark): (bool, usize, &str) = (
        dice.chance(50),
        dice.pick(&[0, 40, 90]),
        dice.of("; |;|# |/* "),
    );
    let count: usize = dice.range(8, 24);
    let line = |_| {
        let length: usize = dice.range(2, 5);
        let remark: String = if dice.chance(comments) {
            phrase(dice, length)
        } else {
            String::new()
        };
        let label: String = if dice.chance(20) {
            short(dice)
        } else {
            String::new()
        };
        if is_mainframe {
            let operands: String = dice
                .of("R#,@|R#,R#|@(#),=C' '|R#,0(R#)|CL#|F'#'|@|*")
                .replace('#', &dice.range(1, 15).to_string())
                .replace('@', &short(dice));
            format!(
                "{label:8} {:5} {operands:19} {}",
                dice.of("L|LA|ST|MVC|BAL|BR|DC|DS|EQU|CLC|BNE|LR|USING"),
                remark.to_uppercase()
            )
        } else {
            let operands: String = dice
                .of("ax, #|r#, [sp]|%eax, %ebx|@|a,(hl)|d#,-(sp)|$#")
                .replace('#', &dice.below(8).to_string())
                .replace('@', &short(dice).to_lowercase());
            let label: String = if label.is_empty() {
                label
            } else {
                label.to_lowercase() + ":"
            };
            format!(
                "{label:10}{:8}{operands:16}{}{remark}",
                dice.of("mov|add|push|pop|jmp|cmp|call|ld|jnz|xor|lda"),
                if remark.is_empty() { "" } else { mark }
            )
        }
    };
    (0..count).map(line).collect()
}

fn fortran(dice: &mut Dice) -> Vec<String> {
    let mut lines: Vec<String> = vec![format!("      SUBROUTINE {}(N, A, B)", short(dice))];
    lines.extend((0..dice.range(2, 5)).map(|_| {
        format!(
            "      {:18} {}, {}",
            dice.of("INTEGER|REAL|DOUBLE PRECISION|LOGICAL|EXTERNAL"),
            short(dice),
            short(dice)
        )
    }));
    lines.push("C".into());
    for number in 1..dice.range(4, 12) {
        lines.push(match dice.below(6) {
            0 => format!("{:5} CONTINUE", 10 * number),
            1 => format!("{:5} FORMAT (1X, I5, 3F10.{})", 100 * number, dice.below(6)),
            2 => format!("      DO {} I = 1, N", 10 * number),
            _ => format!(
                "      {:8} = {}(I) * {}.{}D0",
                short(dice),
                short(dice),
                dice.below(9),
                dice.number(3)
            ),
        });
    }
    lines
}

fn declarations(dice: &mut Dice) -> Vec<String> {
    let form: usize = dice.below(5);
    let count: usize = dice.range(3, 10);
    let line = |_| match form {
        0 => format!(
            "#define {:28} 0x{:04x}",
            name(dice, "_").to_uppercase(),
            dice.number(4)
        ),
        1 => format!(
            "    {:14} {:22} /* {} */",
            dice.of("int|char|unsigned long|size_t|double"),
            name(dice, "_") + ";",
            phrase(dice, 3)
        ),
        2 => format!(
            "    {:24} = {}({});",
            name(dice, "_"),
            name(dice, "_"),
            dice.number(2)
        ),
        3 => format!(
            "    {:22} {:14} {},",
            name(dice, "_"),
            dice.of("VARCHAR(20)|INTEGER|DATE|NUMERIC(9,2)"),
            dice.of("NOT NULL|NULL|DEFAULT 0")
        ),
        _ => format!(
            "    {{ \"{:14} {:5}, {:3} }},",
            name(dice, "_") + "\",",
            dice.number(4),
            dice.number(2)
        ),
    };
    (0..count).map(line).collect()
}

fn log(dice: &mut Dice) -> Vec<String> {
    let form: usize = dice.pick(&[4, 5, 9]);
    (0..dice.range(3, 10))
        .map(|_| {
            format!(
                "{} {:7} {}",
                date(dice, form),
                dice.of("INFO|INFO|WARN|DEBUG|ERROR"),
                sentence(dice)
            )
        })
        .collect()
}

fn prose_in_columns(dice: &mut Dice) -> Vec<String> {
    let (width, gutter): (usize, usize) = (dice.range(34, 60), dice.range(3, 12));
    let mut column = || {
        wrapped(
            &(0..8)
                .map(|_| sentence(dice))
                .collect::<Vec<String>>()
                .join(" "),
            width,
        )
    };
    let (left, right): (Vec<String>, Vec<String>) = (column(), column());
    left.iter()
        .zip(right)
        .map(|(left, right)| format!("{left:0$}{right}", width + gutter))
        .collect()
}

pub fn listing(dice: &mut Dice) -> Vec<String> {
    let kinds: [fn(&mut Dice) -> Vec<String>; 11] = [
        cobol,
        cobol,
        cobol,
        job_control,
        assembly,
        assembly,
        fortran,
        declarations,
        declarations,
        log,
        prose_in_columns,
    ];
    let mut lines: Vec<String> = if dice.chance(30) {
        [paragraph(dice), vec![String::new()]].concat()
    } else {
        Vec::new()
    };
    lines.extend(
        dice.pick(&kinds)(dice)
            .into_iter()
            .map(|line| line.trim_end().to_owned()),
    );
    lines
}
