//! The queue's defaults file.

use crate::support::*;
use heightmap_engine::{Defaults, Job, ReadOptions};

#[test]
fn edits_apply_at_once_and_the_archive_can_make_each_map_again() {
    let queue = Queue::new();
    let _worker = queue.start("--format tiler");
    for (filed, stage) in [("a.json", "noise"), ("a.1.json", "biomes")] {
        queue.write("next", format!(r#"{{"pipeline": ["{stage}"], "width": 999}}"#));
        queue.rename("next", "defaults.json");
        queue.drop_job("a.json", SMALL);
        queue.wait_for(&format!("archive/{filed}"));
        let whole = SMALL.replacen('{', &format!(r#"{{"pipeline": ["{stage}"], "format": "tiler", "#), 1);
        assert_eq!(queue.read("outbox/a.heightmap"), expected("a.json", &whole));

        let applied = Defaults::from_file(queue.path(&format!("archive/{filed}.defaults"))).unwrap();
        let again =
            Job::from_file(queue.path(&format!("archive/{filed}")), &ReadOptions::default().with_defaults(applied));
        assert_eq!(again.unwrap().generate().unwrap().heightmap_bytes(), expected("a.json", &whole));
        assert_eq!(text(&queue.read(&format!("archive/{filed}"))), SMALL);
    }
    queue.drop_job("own.json", r#"{"width": 9, "height": 9, "preset": "atoll"}"#);
    queue.wait_for("archive/own.json");
    assert!(!queue.path("archive/own.json.defaults").exists());
}

#[test]
fn broken_defaults_make_jobs_wait_and_fail_none() {
    let lost_import = r#"{"pipeline": [{"stage": "import", "file": "lost.png"}]}"#;
    for (broken, says) in [
        (Some("{oops"), "not valid JSON"),
        (Some(r#"{"preset": "planet", "pipeline": ["noise"]}"#), "only stage"),
        (Some(lost_import), "lost.png"),
        (None, "mine.json"),
    ] {
        let queue = Queue::new();
        queue.create("assets");
        broken.inspect(|text| queue.write("mine.json", text));
        queue.drop_job("a.json", r#"{"height": 1, "test": true}"#);
        assert!(text(&queue.run("drain --defaults mine.json", 1).stderr).contains(says));
        let _worker = queue.start("--defaults mine.json");
        wait_until(says, || queue.status()["waiting_because"].as_str().is_some_and(|why| why.contains(says)));
        queue.write("mine.json", r#"{"width": 7}"#);
        queue.wait_for("archive/a.json");
        assert_eq!((queue.read("outbox/a.heightmap").len(), queue.names("failed").len()), (7, 0));
    }
}

#[test]
fn submit_checks_a_job_with_the_queues_defaults_and_leaves_them_to_the_worker() {
    let queue = Queue::new();
    queue.write("a.json", r#"{"height": 1}"#);
    queue.run("submit a.json", 2);
    queue.write("defaults.json", r#"{"width": 3}"#);
    queue.run("submit a.json --seeds 1..1", 0);
    queue.write("defaults.json", r#"{"width": 4, "exports": ["r16"]}"#);
    queue.run("drain", 0);
    assert_eq!(queue.read("exports/a_seed1.r16").len(), 8);
}

#[test]
fn an_import_of_the_defaults_that_breaks_only_as_it_is_read_fails_no_job() {
    let queue = Queue::new();
    queue.create("assets");
    queue.write("assets/ground.f32", f32::NAN.to_le_bytes());
    queue.write("defaults.json", r#"{"pipeline": [{"stage": "import", "file": "ground.f32"}]}"#);
    queue.drop_job("a.json", SMALL);
    assert!(text(&queue.run("drain", 1).stderr).contains("the defaults gave pipeline"));
    assert_eq!((queue.names("inbox"), queue.names("failed").len()), (vec!["a.json".into()], 0));
}
