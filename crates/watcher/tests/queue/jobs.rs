//! One job's way, good or bad.

use crate::support::*;
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::symlink;

#[test]
fn a_dropped_job_becomes_an_output_and_is_archived_unchanged() {
    let (queue, job) = (Queue::new(), "{\"test\":\"job_002\"}\n");
    let worker = queue.start("");
    worker.wait_for_log("Watching");
    queue.write("inbox/test_job_002.json", job);
    worker.wait_for_log("Job completed successfully: test_job_002.json");
    assert!(worker.log().contains("Claimed job: test_job_002.json"));
    assert_eq!(queue.all_names("outbox"), ["test_job_002.heightmap"]);
    assert_eq!(queue.read("outbox/test_job_002.heightmap"), expected("test_job_002.json", job));
    assert_eq!(text(&queue.read("archive/test_job_002.json")), job);
}

#[test]
fn bad_jobs_fail_with_their_reason_and_other_files_are_left_alone() {
    let queue = Queue::new();
    queue.write("secret.json", SMALL);
    queue.write("outside.r16", [0; 2]);
    let import = r#"{"test": 1, "pipeline": [{"stage": "import", "file": "../outside.r16"}]}"#;
    for (name, content) in [
        ("size.json", r#"{"width": 0}"#),
        ("syntax.json", "{oops}"),
        ("import.json", import),
        ("forged\nERROR line.json", "{}"),
    ] {
        queue.drop_aged(name, content, 9);
    }
    symlink("../secret.json", queue.path("inbox/link.json")).unwrap();
    nix::unistd::mkfifo(&queue.path("inbox/fifo.json"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    queue.create("inbox/folder.json");
    queue.create("outbox/blocked.heightmap");
    let long_name = "x".repeat(250) + ".json";
    ["good.JSON", "x.json.tmp", ".hidden.json", "blocked.json", &long_name]
        .iter()
        .for_each(|name| queue.drop_job(name, SMALL));

    let log = text(&queue.run("drain", 1).stderr);
    assert!(log.lines().all(|line| line.starts_with("20")), "{log}");
    for (name, says) in [
        ("size.json", "map_width_in_cells"),
        ("syntax.json", "line 1"),
        ("import.json", "outside"),
        ("link.json", "regular file"),
        ("fifo.json", "regular file"),
        ("folder.json", "regular file"),
        ("blocked.json", "is a folder"),
        (&long_name[10..], "200 bytes"),
    ] {
        assert!(text(&queue.read(&format!("failed/{name}.error.txt"))).contains(says), "{name}");
    }
    assert_eq!(queue.all_names("failed").len(), 2 * 9);
    assert_eq!(queue.read("failed/syntax.json"), b"{oops}");
    assert_eq!(queue.all_names("outbox"), ["blocked.heightmap", "good.heightmap"]);
    assert_eq!(queue.all_names("inbox"), [".claimed", ".hidden.json", "x.json.tmp"]);
}

#[test]
fn a_slow_writer_is_waited_for_and_only_an_abandoned_file_fails() {
    let queue = Queue::new();
    let worker = queue.start("");
    let mut slow = File::create(queue.path("inbox/slow.json")).unwrap();
    queue.write("inbox/empty.json", "");
    queue.write("inbox/cut.json", &SMALL[..12]);
    queue.drop_job("quick.json", SMALL);
    queue.wait_for("archive/quick.json");
    assert_eq!(queue.names("inbox"), ["cut.json", "empty.json", "slow.json"]);

    // It stays unfinished for longer than the other two, but keeps changing.
    slow.write_all(&SMALL.as_bytes()[..13]).unwrap();
    wait_until("the abandoned files to fail", || slow.write_all(b" ").is_ok() && queue.names("failed").len() == 4);
    slow.write_all(&SMALL.as_bytes()[13..]).unwrap();
    worker.wait_for_log("Job completed successfully: slow.json");
    assert!(text(&queue.read("failed/cut.json.error.txt")).contains("cut short"));
}

#[test]
fn nothing_is_overwritten_but_an_output_with_the_same_id() {
    let queue = Queue::new();
    for round in 0..4 {
        queue.drop_job("a.json", &format!(r#"{{"test": 1, "seed": {round}}}"#));
        assert_eq!(text(&queue.run("drain", 0).stderr).contains("Replaced an earlier output"), round > 0);
    }
    assert_eq!(queue.names("archive"), ["a.1.json", "a.2.json", "a.3.json", "a.json"]);
    assert_eq!(queue.read("outbox/a.heightmap"), expected("a.json", &text(&queue.read("archive/a.3.json"))));
}

#[test]
fn formats_exports_imports_and_other_destinations() {
    let queue = Queue::new();
    ["assets", "second", "third:stage"].iter().for_each(|folder| queue.create(folder));
    queue.write("assets/ramp.heightmap", [0, 85, 170, 255]);
    queue.drop_job("a.json", r#"{"job_id": "é b", "width": 2, "height": 2, "pipeline": [{"stage": "import", "file": "ramp.heightmap"}], "exports": ["r16", "meta"]}"#);
    let output = queue
        .command("drain --also-to second --also-to third:stage --also-to ./outbox --log-format json")
        .env("HEIGHTMAP_FORMAT", "tiler")
        .output()
        .unwrap();
    assert!(output.status.success());
    for folder in ["outbox", "second", "third:stage"] {
        assert_eq!(queue.all_names(folder), ["é b.heightmap"]);
        assert_eq!(queue.read(&format!("{folder}/é b.heightmap"))[16..], [0, 85, 170, 255, 0, 1, 2, 3]);
    }
    assert_eq!(queue.all_names("exports"), ["é b.meta.json", "é b.r16"]);
    let events: Vec<serde_json::Value> =
        text(&output.stderr).lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(
        events.iter().any(|event| event["message"] == "Claimed job: a.json")
            && events.iter().all(|event| event["level"] == "INFO")
    );
}

#[test]
fn syncs_come_in_the_order_that_survives_a_power_cut() {
    let queue = Queue::new();
    queue.drop_job("a.json", SMALL);
    let log = text(&queue.run("drain --log-level debug", 0).stderr);
    let steps = log
        .lines()
        .skip_while(|line| !line.contains("Claimed job"))
        .filter(|line| line.contains(" sync ") || line.contains(" rename "));
    let order = [
        ("sync", ".a.part"),
        ("sync", ".heightmap-staging/"),
        ("rename", "staged/a.json"),
        ("sync", "staged/"),
        ("rename", "outbox/a.heightmap"),
        ("sync", "outbox/"),
        ("rename", "archive/a.json"),
        ("sync", "archive/"),
    ];
    assert_eq!(steps.clone().count(), order.len(), "{log}");
    assert!(
        steps.zip(order).all(|(line, (action, end))| line.contains(action) && line.ends_with(&format!("{end}\""))),
        "{log}"
    );
}

#[test]
fn missing_folders_are_created_and_an_idle_worker_exits() {
    let queue = Queue::new();
    queue.run("run --root new/root --idle-exit 0.05", 0);
    assert_eq!(queue.names("new/root"), ["archive", "failed", "inbox", "outbox"]);
    fs::write(queue.path("new/root/inbox/a.json"), SMALL).unwrap();
    queue.run("run --root new/root --idle-exit 0", 0);
    assert_eq!(queue.names("new/root/outbox"), ["a.heightmap"]);
}
