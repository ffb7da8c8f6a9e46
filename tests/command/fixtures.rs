use serde_json::Value;

use crate::support::{fixtures, tabdetect};

#[test]
fn every_fixture_gives_the_tables_beside_it() {
    let paths = fixtures();
    assert!(paths.len() > 50);
    for path in paths {
        let expected: Value =
            serde_json::from_slice(&std::fs::read(path.replace(".txt", ".json")).unwrap()).unwrap();
        let expected = expected["tables"].as_array().unwrap();
        let run = tabdetect(&["-f", "json", &path], "").code(i32::from(expected.is_empty()));
        let found: Vec<Value> = serde_json::from_slice(&run.get_output().stdout).unwrap();
        assert_eq!(found.len(), expected.len(), "{path}");
        for (found, expected) in found.iter().zip(expected) {
            for (key, value) in expected.as_object().unwrap() {
                assert_eq!(&found[key], value, "{key} in {path}");
            }
        }
    }
}
