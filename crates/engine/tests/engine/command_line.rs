//! The real binary: its exit statuses, messages and files.

use crate::support::*;
use serde_json::json;

pub const RUN: &str = "--job-file job.json --output-file map.heightmap";

pub fn workshop(keys: serde_json::Value) -> Workshop {
    let workshop = Workshop::new();
    workshop.write("job.json", job_text(keys));
    workshop
}

fn stdout(workshop: &Workshop, arguments: &str) -> String {
    String::from_utf8(workshop.engine(arguments).success().get_output().stdout.clone()).unwrap()
}

#[test]
fn a_failure_has_its_status_and_its_reason_and_leaves_no_file() {
    let workshop = workshop(json!({}));
    workshop.write("bad.json", job_text(json!({ "width": 0 })));
    for (arguments, status, says) in [
        ("", 2, "Usage"),
        ("job.json", 2, "heightmap-engine --job-file job.json --output-file job.heightmap"),
        ("job.json --format tiler", 2, "--job-file job.json --output-file job.heightmap"),
        ("chekc job.json", 2, "'check'"),
        ("--job-file job.json", 2, "--output-file"),
        ("--job-file bad.json --output-file out", 2, "map_width_in_cells"),
        ("--job-file job.json --output-file out --export gltf", 2, "glb"),
        ("--job-file job.json --output-file out --threads 0", 2, "--threads"),
        ("--job-file job.json --output-file out --format png", 2, "Usage"),
        ("--job-file job.json --output-file out --memory-limit 1K", 2, "memory limit"),
        ("--job-file job.json --output-file ./job.json", 2, "would be lost"),
        ("--job-file job.json --output-file out.png --export png16", 2, "overwrite"),
        ("--job-file job.json --output-file out --debug-height-bmp job.json", 2, "would be lost"),
        ("--job-file job.json --output-file out --debug-layer-bmp ./out", 2, "would be lost"),
        ("--job-file job.json --output-file out --debug-layer-bmp nowhere/a.bmp", 1, "nowhere/a.bmp"),
        #[cfg(unix)]
        ("--job-file /dev/zero --output-file out", 2, "1 MiB"),
        ("--job-file missing.json --output-file out", 1, "missing.json"),
        ("--job-file job.json --output-file nowhere/out", 1, "nowhere/out"),
        ("--job-file job.json --output-file .", 1, "regular file"),
        ("check job.json bad.json", 2, "bad.json"),
        ("sample --job-file job.json 0 0", 2, "fault_lines"),
    ] {
        assert_says(&String::from_utf8_lossy(&workshop.engine(arguments).code(status).get_output().stderr), &[says]);
        assert_eq!(workshop.names(), ["bad.json", "job.json"]);
    }
    assert_eq!(workshop.command(RUN).env("HEIGHTMAP_SIMD", "mmx").output().unwrap().status.code(), Some(2));
}

#[test]
fn flags_give_defaults_and_exports_follow_the_outputs_stem() {
    let workshop = workshop(json!({}));
    workshop.engine("--job-file job.json --output-file a.b.heightmap --format tiler --export R16 --export meta --export-dir more/files").success();
    assert_eq!(
        (workshop.read("a.b.heightmap").len(), workshop.read("more/files/a.b.r16").len()),
        (16 + 2 * 64 * 48, 2 * 64 * 48)
    );
    workshop.write("job.json", job_text(json!({ "format": "raw8" })));
    workshop.engine(&format!("{RUN} --format tiler")).success();
    assert_eq!(workshop.read("map.heightmap").len(), 64 * 48);
}

#[test]
fn check_sample_list_and_completions_print_what_is_asked() {
    let keys = json!({ "pipeline": ["noise", "terrace"] });
    let workshop = workshop(keys.clone());
    assert_says(
        &stdout(&workshop, "check job.json"),
        &["64×48", "noise, terrace", "estimated memory", "estimated time"],
    );
    assert_eq!(
        stdout(&workshop, "sample --job-file job.json -31.5 -23.5").trim().parse(),
        Ok(terrain(keys).heights()[0])
    );
    assert_says(&stdout(&workshop, "list"), &["fluvial_erosion", "collider", "canyons", "inland_sea"]);
    assert_says(&stdout(&workshop, "completions bash"), &["--chunk-size"]);
}

#[test]
fn a_job_may_come_from_standard_input() {
    let workshop = Workshop::new();
    let mut command = assert_cmd::Command::from_std(workshop.command("--job-file - --output-file map"));
    command.write_stdin(r#"{"width": 64, "height": 48}"#).assert().success();
    assert_eq!(workshop.read("map"), terrain(json!({ "job_id": "stdin", "seed": null })).heightmap_bytes());
}
