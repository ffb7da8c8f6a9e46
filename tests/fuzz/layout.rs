//! A layout file, a line `=====` and some text: the layout is refused, or reads the text into whole rows.
//! Without that line, the text's own layout is learned, and the text merged with itself.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tabdetect::{Detector, Error, Input, Layout, Options, Table};

fn check(options: Options, text: &str) {
    let mut tables: Vec<Table> = Vec::new();
    let inputs: Vec<Input> = vec![Input::bytes("one", text), Input::bytes("other", text)];
    Detector::new(options)
        .expect("valid options")
        .scan_all(inputs, &mut tables, &mut |error| assert!(matches!(error, Error::Input { .. }), "{error}"))
        .expect("a sink that cannot fail");
    for table in tables {
        assert!(table.rows.iter().all(|row| row.len() == table.head.columns.len()));
    }
}

fuzz_target!(|whole: &str| {
    let mut options: Options = Options::default();
    (options.threads, options.merge) = (std::num::NonZeroUsize::new(1), whole.len() % 2 == 0);
    match whole.split_once("\n=====\n") {
        Some((source, text)) => {
            let Ok(layout) = Layout::parse(source, "fuzz") else { return };
            Layout::parse(&layout.to_string(), "written").expect("what is written can be read");
            options.layout = Some(layout);
            check(options, text);
        }
        None => {
            options.records = whole.len() % 4 < 2;
            let learned = Detector::new(options.clone()).expect("valid options").learn(&mut [Input::bytes("one", whole)]);
            assert!(matches!(learned, Ok(_) | Err(Error::Input { .. } | Error::Layout(_))));
            check(options, whole);
        }
    }
});
