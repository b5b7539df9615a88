//! Keys that jobs take from a defaults file and from flags.

use crate::support::*;
use heightmap_engine::{Defaults, Format, Job, ReadOptions};
use serde_json::{Value, json};

fn with_defaults(defaults: &Value) -> ReadOptions {
    ReadOptions::default().with_defaults(Defaults::parse(defaults.to_string()).unwrap())
}

#[test]
fn a_job_takes_only_the_keys_that_it_lacks() {
    let defaults = json!({ "Preset": "volcano", "mapWidthInCells": 9, "exports": ["r16"], "format": "tiler" });
    for (own, whole) in [
        (json!({}), json!({ "preset": "volcano", "exports": ["r16"], "format": "tiler" })),
        (json!({ "preset": null, "exports": [] }), json!({ "preset": "volcano", "format": "tiler" })),
        (json!({ "preset": "atoll", "format": "raw8" }), json!({ "preset": "atoll", "exports": ["r16"] })),
        (json!({ "pipeline": ["noise"] }), json!({ "pipeline": ["noise"], "exports": ["r16"], "format": "tiler" })),
    ] {
        assert_eq!(Job::parse_with(job_text(own), &with_defaults(&defaults)).unwrap().to_json(), job(whole).to_json());
    }
    let keys = json!({ "preset": "atoll" });
    let beside_a_pipeline = Job::parse_with(job_text(keys.clone()), &with_defaults(&json!({ "pipeline": ["noise"] })));
    assert_eq!(beside_a_pipeline.as_ref().unwrap().to_json(), job(keys).to_json());
    assert_eq!(beside_a_pipeline.unwrap().applied_defaults(), None);
}

#[test]
fn what_was_applied_makes_the_map_again_under_any_name_and_without_the_flags() {
    let options = with_defaults(&json!({ "height": 7, "pipeline": ["fault_lines", "noise"], "format": "raw8" }));
    let options =
        options.with_default_format(Format::Tiler).with_default_fault_line_count(9).for_file("a.json".as_ref());
    let first = Job::parse_with(r#"{"width": 5}"#, &options).unwrap();
    assert_eq!(first.format(), Format::Tiler);
    let applied = with_defaults(&serde_json::from_str(&first.applied_defaults().unwrap()).unwrap());
    let again = Job::parse_with(r#"{"width": 5}"#, &applied.for_file("a.1.json".as_ref())).unwrap();
    assert_eq!(again.to_json(), first.to_json());
}

#[test]
fn defaults_that_would_spoil_every_job_are_refused_themselves() {
    for (text, says) in [
        ("", "empty"),
        (r#"{"presett": "full"}"#, "did you mean"),
        (r#"{"preset": "planet", "pipeline": ["noise"]}"#, "only stage"),
        (r#"{"normalize": {"min": 2, "max": 1}}"#, "normalize.min"),
        (r#"{"pipeline": [{"stage": "template", "script": "Hil 1"}]}"#, "script"),
        (r#"{"job_id": "a/b"}"#, "job_id"),
    ] {
        assert_says(&Defaults::parse(text).unwrap_err().to_string(), &[says]);
    }
    let options = with_defaults(&json!({ "exports": ["slope"] }));
    let clash = Job::parse_with(job_text(json!({ "preset": "planet" })), &options).unwrap_err();
    assert_says(&clash.to_string(), &["exports[0]", "the defaults gave exports"]);
    assert!(clash.is_in_defaults());
}

#[test]
fn keys_are_written_into_a_job_beside_what_its_author_wrote() {
    let defaults = Defaults::parse(r#"{"seed": 4}"#).unwrap().with_format(Format::Tiler);
    for (before, after) in [
        ("{}", r#"{"random_seed": 4, "format": "tiler"}"#),
        ("/* { */ {mine: 1, Format: null} // é", r#"/* { */ {"random_seed": 4, mine: 1, Format: "tiler"} // é"#),
        ("{'seed': 1, 'format': 'raw8'}", "{'seed': 1, 'format': 'raw8'}"),
    ] {
        assert_eq!(String::from_utf8(defaults.write_into(before.as_bytes()).unwrap()).unwrap(), after);
    }
}

#[test]
fn the_engine_takes_defaults_and_a_count_of_fault_lines() {
    let workshop = Workshop::new();
    workshop.write("defaults.json", r#"{"format": "tiler", "fault_line_iteration_count": 3}"#);
    let bytes = |own: Value, flags: &str| {
        workshop.write("job.json", job_text(own));
        workshop.engine(&format!("--job-file job.json --output-file map {flags}")).success();
        workshop.read("map")
    };
    let with = |count: u32, format: &str| {
        terrain(json!({ "fault_line_iteration_count": count, "format": format })).heightmap_bytes()
    };
    assert_eq!(bytes(json!({}), "--fault-iterations 7"), with(7, "raw8"));
    assert_eq!(bytes(json!({ "fault_line_iteration_count": 9 }), "--fault-iterations 7"), with(9, "raw8"));
    assert_eq!(bytes(json!({}), "--defaults defaults.json"), with(3, "tiler"));
    assert_eq!(bytes(json!({}), "--defaults defaults.json --fault-iterations 7 --format raw8"), with(7, "raw8"));

    workshop.write("defaults.json", "{oops}");
    let broken = workshop.command("check job.json").env("HEIGHTMAP_DEFAULTS", "defaults.json").output().unwrap();
    assert_eq!(broken.status.code(), Some(2));
    assert_says(&String::from_utf8_lossy(&broken.stderr), &["defaults.json", "line 1"]);
}

#[test]
fn defaults_may_hold_starts_that_only_fit_their_jobs_size() {
    let text = |players: usize| {
        json!({ "pipeline": [{ "stage": "playable", "players": players, "starts": [[40, 40], [259, 40]], "symmetry": "mirror" }] }).to_string()
    };
    let options = ReadOptions::default().with_defaults(Defaults::parse(text(2)).unwrap());
    assert!(Job::parse_with(job_text(json!({ "width": 300, "height": 200 })), &options).is_ok());
    assert_says(
        &Job::parse_with(job_text(json!({})), &options).unwrap_err().to_string(),
        &["starts", "the defaults gave"],
    );
    assert_says(&Defaults::parse(text(3)).unwrap_err().to_string(), &["players", "starts has 2"]);
}
