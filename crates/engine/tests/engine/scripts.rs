//! Template scripts from files, and in other dialects.

use crate::support::*;
use serde_json::{Value, json};

const AZGAAR: &str = "Hill 1 80 40-60 20\nMultiply 0.5 land 0 0\nMask 3 0 0 0\n";

fn template(mut keys: Value) -> Value {
    (keys["stage"], keys["cell_count"]) = ("template".into(), 2000.into());
    json!({ "pipeline": [keys] })
}

#[test]
fn a_script_file_is_read_as_people_save_it() {
    let expected = terrain(template(json!({ "script": AZGAAR, "dialect": "azgaar" })));
    let commented = format!("# Île du Nord\r\n{}\u{1a}", AZGAAR.replace('\n', "\r\n"));
    let utf16 = format!("\u{feff}{commented}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows_1252 = commented.chars().map(|letter| letter as u8).collect();
    let workshop = Workshop::new();
    for bytes in [AZGAAR.into(), format!("\u{feff}{commented}").into_bytes(), utf16, windows_1252] {
        workshop.write("isle.txt", bytes);
        assert_eq!(
            workshop.generate(template(json!({ "script_file": "isle.txt" }))).unwrap().heights(),
            expected.heights()
        );
    }
}

#[test]
fn a_bad_script_names_its_cause() {
    let workshop = Workshop::new();
    workshop.write("typo.txt", "Smooth\nHil 1 5m 5 5");
    for (keys, says) in [
        (json!({ "script_file": "typo.txt" }), "script_file: cannot use \"typo.txt\": line 2, column 1"),
        (json!({ "script_file": "missing.txt" }), "os error 2"),
        (json!({ "script_file": "typo.txt", "script": "Smooth" }), "give only one"),
        (json!({ "dialect": "econ" }), "give a script"),
        (json!({ "script": "Hill 1 500 50 50" }), "with its m"),
        (json!({ "script": AZGAAR, "dialect": "heightmap" }), "with its m"),
    ] {
        assert_says(&workshop.generate(template(keys)).unwrap_err().to_string(), &[says]);
    }
}
