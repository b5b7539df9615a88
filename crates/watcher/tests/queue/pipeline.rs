//! What the MapGenerator pipeline gets besides outputs and job logs.

use crate::support::*;
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use serde_json::{Value, json};

const JOB: &str = r#"{"width": 31, "height": 16, "seed": 18446744073709551615, "normalize": "bounds"}"#;

#[track_caller]
fn assert_city_has(queue: &Queue, id: &str, bytes: &[u8]) {
    let png = queue.read(&format!("city/inbox/{id}/heightmap_{id}.png"));
    let words = zune_png::PngDecoder::new(std::io::Cursor::new(png)).decode().unwrap().u16().unwrap();
    assert!(words.into_iter().eq(bytes.iter().map(|&byte| u16::from(byte) * 257)));
    let [min, max] = [bytes.iter().min(), bytes.iter().max()].map(|byte| f64::from(*byte.unwrap()));
    assert!(0.0 < min && min < max && max < 255.0);
    assert_eq!(
        serde_json::from_slice::<Value>(&queue.read(&format!("city/inbox/{id}/heightmap.meta.json"))).unwrap(),
        json!({
            "job_id": id, "width": 31, "height": 16, "seed": u64::MAX,
            "min_elevation": min, "max_elevation": max, "sea_level": 79.0,
        })
    );
}

#[test]
fn simulate_city_gets_its_folder_whole_and_before_the_output() {
    let queue = Queue::new();
    queue.drop_job("early.json", JOB);
    queue.run("drain --simulate-city city", 0);
    assert!(!queue.path("city").exists());

    queue.create("city/inbox/shared");
    queue.write("city/inbox/shared/trees.json", "another stage's");
    let events = Inotify::init(InitFlags::IN_NONBLOCK).unwrap();
    let changes = AddWatchFlags::IN_CREATE | AddWatchFlags::IN_MOVED_TO;
    for name in ["city/inbox", "outbox"] {
        events.add_watch(&queue.path(name), changes).unwrap();
    }
    queue.drop_job("a.json", JOB);
    queue.run("drain --simulate-city city --format tiler", 0);
    let seen: Vec<_> = events.read_events().unwrap().into_iter().map(|event| event.name.unwrap()).collect();
    assert_eq!(seen, ["a", "a.heightmap"]);

    // A suspect's output is written by another process.
    queue.orphan("shared.json", JOB);
    queue.run("drain --simulate-city city", 0);
    ["a", "shared"].iter().for_each(|id| assert_city_has(&queue, id, &expected("a.json", JOB)));
    assert_eq!(queue.all_names("city/inbox/shared"), ["heightmap.meta.json", "heightmap_shared.png", "trees.json"]);
    assert_eq!(queue.all_names(STAGING), [""; 0]);
}

#[test]
fn the_output_waits_while_simulate_city_cannot_be_given_its_files() {
    let queue = Queue::new();
    queue.create("city");
    queue.write("city/inbox", "a file in the way");
    queue.drop_job("a.json", JOB);
    let worker = queue.start("--simulate-city city");
    worker.wait_for_log("city/inbox");
    assert_eq!([queue.names("outbox"), queue.names("failed")], [[""; 0]; 2]);
    std::fs::remove_file(queue.path("city/inbox")).unwrap();
    queue.wait_for("outbox/a.heightmap");
    assert_city_has(&queue, "a", &expected("a.json", JOB));
}

#[cfg(debug_assertions)]
#[test]
fn no_kill_leaves_an_output_without_its_files_or_any_litter() {
    for step in 1.. {
        let queue = Queue::in_memory();
        queue.create("city");
        queue.drop_job("a.json", JOB);
        let mut killed = queue.command("drain --simulate-city city");
        let has_finished =
            killed.env("HEIGHTMAP_FAULT", format!("kill-at-step:{step}")).output().unwrap().status.success();
        if queue.path("outbox/a.heightmap").exists() || queue.path("city/inbox/a").exists() {
            assert_city_has(&queue, "a", &expected("a.json", JOB));
        }
        queue.run("drain --simulate-city city", 0);
        assert_city_has(&queue, "a", &queue.read("outbox/a.heightmap"));
        assert_eq!(queue.all_names(STAGING), [""; 0], "{step}");
        if has_finished {
            return assert!(step > 10);
        }
    }
}

#[test]
fn debug_pictures_need_both_variables_and_fail_no_job() {
    let queue = Queue::new();
    let drain = |id: &str, variables: &[(&str, &str)]| {
        queue.drop_job(&format!("{id}.json"), JOB);
        let variables = variables.iter().map(|(name, value)| (format!("MAPGEN_DEBUG{name}"), value));
        let output = queue.command("drain").envs(variables).output().unwrap();
        assert!(output.status.success());
        text(&output.stderr)
    };
    drain("off", &[("", "0"), ("_HEIGHTMAP_BMP", "1"), ("_LAYER_BMP", "1")]);
    drain("heights", &[("", "1"), ("_HEIGHTMAP_BMP", "1"), ("_LAYER_BMP", "")]);
    drain("layers", &[("", "true"), ("_LAYER_BMP", "1"), ("_OUTPUT_DIR", "")]);
    assert_eq!(queue.all_names("debug"), ["heights_height.bmp", "layers_layers.bmp"]);
    // The first pixel is the last row's, and rows are padded to four bytes.
    let (bmp, bytes) = (queue.read("debug/heights_height.bmp"), expected("a.json", JOB));
    assert_eq!((bmp.len(), &bmp[54..57]), (54 + 96 * 16, &[bytes[31 * 15]; 3][..]));

    let log = drain("blocked", &[("", "1"), ("_LAYER_BMP", "1"), ("_OUTPUT_DIR", "archive/off.json")]);
    assert!(log.contains("without its debug pictures") && queue.path("outbox/blocked.heightmap").exists(), "{log}");
}

#[test]
fn the_count_of_fault_lines_is_for_jobs_that_give_none_and_is_archived_with_them() {
    let queue = Queue::new();
    let counted = |count: u32| format!(r#"{{"width": 32, "height": 16, "fault_line_iteration_count": {count}}}"#);
    queue.write("defaults.json", counted(9));
    for (name, job, variable, count) in
        [("a", SMALL.into(), "7", 7), ("b", counted(3), "7", 3), ("c", SMALL.into(), "", 9)]
    {
        let file = format!("{name}.json");
        queue.drop_job(&file, &job);
        assert!(queue.command("drain").env("HEIGHTMAP_FAULT_ITERATIONS", variable).output().unwrap().status.success());
        assert_eq!(queue.read(&format!("outbox/{name}.heightmap")), expected(&file, &counted(count)));
    }
    assert!(text(&queue.read("archive/a.json.defaults")).contains("\"fault_line_iteration_count\": 7"));
    assert!(text(&queue.run("drain --fault-iterations many", 2).stderr).contains("HEIGHTMAP_FAULT_ITERATIONS"));
}
