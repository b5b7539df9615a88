//! `submit` and `retry`.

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
        ["a.2.json", "a.1.json", "a.json"]
    );
    assert!(text(&queue.run("status", 0).stdout).contains("failed: 3\n  a.2.json: the job needs"));

    queue.run("retry nothing.json", 1);
    queue.run("retry failed/a.2.json", 0);
    assert_eq!(queue.names("inbox"), ["a.json"]);
    queue.run("retry --all", 0);
    queue.run("drain", 0);
    assert_eq!(queue.consume("outbox"), [("a.heightmap".into(), expected("a.json", job))]);
    let done = json!([{ "name": "a.2.json" }, { "name": "a.1.json" }, { "name": "a.json" }]);
    let idle =
        json!({ "waiting": [], "running": [], "done": done, "failed": [], "workers": [], "waiting_because": null });
    assert_eq!(queue.status(), idle);
    assert!(queue.all_names("failed").is_empty());
}

#[test]
fn retry_takes_a_whole_folder_by_wildcard() {
    let queue = Queue::new();
    ["a.json", "b.json"].iter().for_each(|name| queue.drop_job(name, "{}"));
    queue.run("drain", 1);
    queue.run("retry failed/a.json failed/a.json.error.txt failed/b.json failed/b.json.error.txt", 0);
    assert_eq!((queue.names("inbox"), queue.all_names("failed").len()), (vec!["a.json".into(), "b.json".into()], 0));
    assert!(text(&queue.run("completions zsh", 0).stdout).contains("--also-to"));
}

#[test]
fn submit_takes_a_folder_and_writes_its_flags_into_the_jobs() {
    let queue = Queue::new();
    queue.create("jobs");
    queue.run("submit jobs", 1);
    queue.write("jobs/a.json", "{width: 4} // mine");
    queue.write("jobs/b.json", r#"{"width": 4, "format": "raw8"}"#);
    queue.write("jobs/notes.txt", "no job");
    queue.write("jobs/mine.json", r#"{"height": 2}"#);
    queue.run("submit jobs --format tiler --defaults jobs/mine.json", 0);
    queue.run("submit jobs/a.json --format tiler --defaults jobs/mine.json --seeds 1..1", 0);
    queue.run("drain", 0);
    let lengths: Vec<_> =
        queue.consume("outbox").into_iter().map(|(name, bytes)| format!("{name} {}", bytes.len())).collect();
    assert_eq!(lengths, ["a.heightmap 32", "a_seed1.heightmap 32", "b.heightmap 8"]);
    assert!(text(&queue.read("archive/a.json")).ends_with("width: 4} // mine"));
}

#[test]
fn submit_says_when_it_has_made_a_queue_and_leaves_an_old_one_as_it_is() {
    let queue = Queue::new();
    queue.write("a.json", SMALL);
    queue.write("bad.json", "{}");
    queue.run("submit bad.json --root typo", 2);
    assert!(!queue.path("typo").exists());
    let warning = text(&queue.run("submit a.json --root typo", 0).stderr);
    assert!(warning.contains("created a new queue") && warning.contains("typo") && warning.contains("--root"));
    queue.rename("outbox", "away");
    assert!(queue.run("submit a.json", 0).stderr.is_empty() && !queue.path("outbox").exists());
}

#[test]
fn submit_wait_says_when_the_worker_dies_and_goes_on_waiting() {
    let queue = Queue::new();
    queue.write("a.json", ENDLESS);
    let worker = queue.start("--threads 1");
    let mut waiter = Worker::start(queue.command("submit --wait a.json"));
    worker.wait_for_log("Claimed job");
    drop(worker);
    waiter.wait_for_log("its worker has died");
    queue.run("cancel a.json", 0);
    assert!(waiter.wait().code() == Some(1) && waiter.log().contains("cancelled"));
}

#[test]
fn submit_wait_finds_its_job_among_numbered_ones_with_gaps() {
    let queue = Queue::new();
    ["a.json", "a.1.json", "a.3.json", "a.7.json", "a.9.json"]
        .iter()
        .for_each(|name| queue.write(&format!("archive/{name}"), SMALL));
    queue.write("a.json", SMALL);
    let _worker = queue.start("");
    assert_eq!(text(&queue.run("submit --wait a.json a.json a.json a.json", 0).stdout).lines().count(), 4);
}

#[test]
fn names_that_are_not_utf8_keep_their_own_outputs() {
    use std::os::unix::ffi::OsStrExt;
    let queue = Queue::new();
    let names =
        [&b"caf\xE9.json"[..], b"caf\xE8.txt"].map(|name| queue.path("").join(std::ffi::OsStr::from_bytes(name)));
    names.iter().for_each(|name| std::fs::write(name, SMALL).unwrap());
    assert!(queue.command("drain").args(names).output().unwrap().status.success());
    assert_eq!(queue.names("outbox"), ["cafè.txt.heightmap", "café.heightmap"]);
}
