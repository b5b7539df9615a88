//! `submit`, `status`, `retry` and `drain FILE`.

use crate::support::*;
use serde_json::json;
use std::fs::File;

#[test]
fn submit_checks_every_job_before_it_submits_any() {
    let queue = Queue::new();
    queue.write("good.json", SMALL);
    queue.write("bad.json", r#"{"width": 5, "hieght": 5}"#);
    assert!(text(&queue.run("submit good.json bad.json", 2).stderr).contains("did you mean \"height\""));
    queue.run("submit missing.json", 1);
    assert!(queue.all_names("inbox").is_empty());

    queue.write("piped", r#"{"job_id": "from stdin", "test": 1}"#);
    assert!(
        queue
            .command("submit good.json -")
            .stdin(File::open(queue.path("piped")).unwrap())
            .output()
            .unwrap()
            .status
            .success()
    );
    assert_eq!(queue.all_names("inbox"), ["from stdin.json", "good.json"]);
    assert_eq!(queue.read("inbox/good.json"), queue.read("good.json"));
}

#[test]
fn a_name_submitted_twice_keeps_its_id_and_its_turn() {
    let queue = Queue::new();
    let jobs = [1, 2, 3].map(|width| format!(r#"{{"width": {width}, "height": 9}}"#));
    for job in &jobs {
        queue.write("a.json", job);
        queue.run("submit a.json", 0);
    }
    assert_eq!(queue.status()["waiting"].as_array().unwrap().len(), 3);
    queue.run("drain", 0);
    assert_eq!(["a.json", "a.1.json", "a.2.json"].map(|name| text(&queue.read(&format!("archive/{name}")))), jobs);
    assert_eq!(queue.consume("outbox"), [("a.heightmap".into(), expected("a.json", &jobs[2]))]);
}

#[test]
fn submit_wait_prints_the_outputs_path_or_the_failure() {
    let queue = Queue::new();
    let _worker = queue.start("--memory-limit 10M");
    for _ in 0..2 {
        queue.write("a.json", SMALL);
        assert_eq!(
            text(&queue.run("submit --wait a.json", 0).stdout).trim_end(),
            queue.path("outbox/a.heightmap").to_str().unwrap()
        );
        queue.write("a.json", r#"{"width": 5000, "height": 5000, "pipeline": ["noise"]}"#);
        assert!(text(&queue.run("submit --wait a.json", 1).stderr).contains("memory limit"));
    }
}

#[test]
fn submit_seeds_makes_one_job_for_each_seed() {
    let (queue, job) =
        (Queue::new(), |seed: u64| format!(r#"{{"width": 20, "height": 9, "seed": {seed}, "pipeline": ["noise"]}}"#));
    queue.write("hill.json", job(99));
    queue.run("submit hill.json --seeds 5..3", 2);
    queue.run("submit hill.json --seeds 3..5", 0);
    queue.run("drain", 0);
    assert_eq!(
        queue.consume("outbox"),
        [3, 4, 5].map(|seed| (format!("hill_seed{seed}.heightmap"), expected("a", &job(seed))))
    );
}

#[test]
fn retry_keeps_the_id_and_seed_of_a_job_that_was_renumbered() {
    let (queue, job) = (Queue::new(), r#"{"width": 600, "height": 600, "pipeline": ["noise"]}"#);
    queue.write("a.json", job);
    for _ in 0..3 {
        queue.run("drain a.json --memory-limit 1M", 1);
    }
    let status = queue.status();
    assert_eq!(
        status["failed"].as_array().unwrap().iter().map(|line| &line["name"]).collect::<Vec<_>>(),
        ["a.1.json", "a.2.json", "a.json"]
    );
    assert!(text(&queue.run("status", 0).stdout).contains("failed: 3\n  a.1.json: the job needs"));

    queue.run("retry nothing.json", 1);
    queue.run("retry failed/a.2.json", 0);
    assert_eq!(queue.names("inbox"), ["a.json"]);
    queue.run("retry --all", 0);
    queue.run("drain", 0);
    assert_eq!(queue.consume("outbox"), [("a.heightmap".into(), expected("a.json", job))]);
    let done = json!([{ "name": "a.1.json" }, { "name": "a.2.json" }, { "name": "a.json" }]);
    assert_eq!(queue.status(), json!({ "waiting": [], "running": [], "done": done, "failed": [] }));
    assert!(queue.all_names("failed").is_empty());
}

#[test]
fn draining_a_file_that_is_in_the_inbox_runs_it_once() {
    let queue = Queue::new();
    queue.drop_job("a.json", SMALL);
    queue.run("drain inbox/a.json", 0);
    assert_eq!(queue.names("archive"), ["a.json"]);
    assert!(text(&queue.run("completions zsh", 0).stdout).contains("--also-to"));
}
