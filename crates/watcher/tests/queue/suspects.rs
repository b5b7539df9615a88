//! Whether a worker's death was its job's doing.

use crate::support::*;
use nix::sys::signal::Signal;
use std::collections::BTreeSet;
use std::time::Duration;

#[test]
fn no_number_of_kills_from_outside_fails_a_job_and_its_child_dies_with_the_worker() {
    let queue = Queue::in_memory();
    queue.drop_job("long.json", ENDLESS);
    for _ in 0..8 {
        let worker = queue.start("--threads 1");
        queue.wait_for_status("running", "long.json", |line| {
            line["pid"] == worker.pid() && line["stage"] == "fluvial_erosion"
        });
    }
    assert!(queue.names("failed").is_empty());
    let has_child = || {
        let commands =
            std::fs::read_dir("/proc").unwrap().flatten().flat_map(|own| std::fs::read(own.path().join("cmdline")));
        commands.into_iter().any(|command| text(&command).contains(queue.path("outbox").to_str().unwrap()))
    };
    let worker = queue.start("--threads 1");
    wait_until("a child", has_child);
    drop(worker);
    wait_until("the child to die", || !has_child());
}

#[test]
fn a_recovered_long_job_holds_up_only_its_lane_and_stops_politely() {
    let queue = Queue::new();
    queue.orphan("long.json", ENDLESS);
    let mut worker = queue.start("--threads 1");
    worker.wait_for_log("Claimed job: long.json");
    queue.drop_job("small.json", SMALL);
    queue.wait_for("archive/small.json");
    worker.signal(Signal::SIGTERM);
    assert!(worker.wait().success());
    assert_eq!((queue.names("inbox"), queue.all_names(STAGING).len()), (vec!["long.json".into()], 0));
}

#[test]
fn a_recovered_job_gives_the_same_files_and_warnings_as_any_other() {
    let (queue, job) = (Queue::new(), r#"{"test": 1, "pipeline": ["hydraulic_erosion"], "exports": ["r16"]}"#);
    queue.create("second");
    queue.write("defaults.json", r#"{"width": 5}"#);
    queue.orphan("a.json", job);
    assert!(text(&queue.run("drain --format tiler --also-to second", 0).stderr).contains("the map is flat"));
    let whole = expected("a.json", &job.replacen('{', r#"{"width": 5, "format": "tiler", "#, 1));
    assert!(queue.read("outbox/a.heightmap") == whole && queue.read("second/a.heightmap") == whole);
    assert_eq!(queue.all_names("exports"), ["a.r16"]);
}

#[test]
fn a_job_that_passes_the_systems_limit_on_memory_fails_with_that_reason() {
    let queue = Queue::new();
    queue.drop_job("huge.json", r#"{"width": 30000, "height": 30000, "pipeline": ["noise"]}"#);
    queue.drop_job("small.json", SMALL);
    let drain = || {
        let script = "ulimit -c 0 -v 3000000; exec \"$0\" drain --root \"$1\" --memory-limit 1T --threads 1";
        let mut shell = std::process::Command::new("bash");
        shell
            .args(["-c", script])
            .arg(queue.command("").get_program())
            .arg(queue.path(""))
            .output()
            .unwrap()
            .status
            .code()
    };
    assert_eq!([drain(), drain()], [None, Some(1)]);
    let reason = text(&queue.read("failed/huge.json.error.txt"));
    assert!(reason.contains("kills the process") && reason.contains("memory allocation"), "{reason}");
    assert_eq!(queue.names("archive"), ["small.json"]);
}

#[test]
#[ignore = "its worker has to get on within 40 ms, so it needs the machine to itself"]
fn alone_three_thousand_jobs_outlast_a_kill_every_forty_milliseconds() {
    const JOBS: usize = 3000;
    let queue = Queue::new();
    let job = r#"{"width": 256, "height": 256, "fault_line_iteration_count": 200}"#;
    (0..JOBS).for_each(|number| queue.write(&format!("inbox/{number}.json"), job));
    let (mut received, mut kills) = (BTreeSet::new(), 0);
    while queue.names("archive").len() < JOBS {
        let worker = queue.start("");
        // The rate of the kills is what is tested.
        std::thread::sleep(Duration::from_millis(40));
        drop(worker);
        kills += 1;
        for (name, bytes) in queue.consume("outbox") {
            assert!(bytes == expected(&name.replace("heightmap", "json"), job) && received.insert(name));
        }
        assert!(queue.names("failed").is_empty() && kills < 20_000, "{kills} kills, {} outputs", received.len());
    }
    println!("{kills} kills");
    assert!(received.len() == JOBS && kills >= 10, "{kills} kills, {} outputs", received.len());
}
