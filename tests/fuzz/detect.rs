//! Any bytes give whole tables or an input error. The input's length chooses the options.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tabdetect::{Detector, Error, Input, Like, Method, Options};

fn options(choice: usize) -> Options {
    let mut options: Options = Options::default();
    match choice % 16 {
        0 => options.method = Method::Distance,
        1 => options.lines = Some(2..=9),
        2 => options.column_starts = Some(vec![1, 7, 20]),
        3 => options.header_lines = Some(choice / 16 % 4),
        4 => (options.min_rows, options.min_columns) = (Some(0), Some(1)),
        5..=8 => options.records = true,
        9 => (options.like, options.records) = (Some(Like::Line(3)), choice % 32 < 16),
        _ => {}
    }
    options
}

fuzz_target!(|bytes: &[u8]| {
    let detector: Detector = Detector::new(options(bytes.len())).expect("valid options");
    match detector.tables(Input::bytes("fuzz", bytes.to_vec())) {
        Ok(tables) => {
            for table in tables {
                let width: usize = table.head.columns.len();
                assert!(table.rows.iter().all(|row| row.len() == width));
                assert!([0, width].contains(&table.head.header.len()));
            }
        }
        Err(error) => assert!(matches!(error, Error::Input { .. }), "{error}"),
    }
});
