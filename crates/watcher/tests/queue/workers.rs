//! Several workers on one root, and stopping them.

use crate::support::*;
use nix::sys::signal::Signal;
use std::collections::BTreeMap;

#[test]
fn three_thousand_jobs_arrive_exactly_once_through_kill_after_kill() {
    const JOBS: usize = 3000;
    let queue = Queue::in_memory();
    (0..JOBS).for_each(|number| queue.write(&format!("inbox/{number}.json"), SMALL));
    let mut workers = [queue.start(""), queue.start("")];
    let (mut received, mut kills, mut is_finished) = (BTreeMap::new(), 0, false);
    while !is_finished {
        // Each worker dies some way into its work, wherever that happens to be.
        let victim = &mut workers[kills % 2];
        wait_until("progress", || {
            victim.log().matches("Claimed").count() > 10 + kills * 7 % 30 || queue.names("archive").len() == JOBS
        });
        victim.signal(Signal::SIGKILL);
        (*victim, kills) = (queue.start(""), kills + 1);
        // Asked before the outputs are taken, since the other worker goes on meanwhile.
        is_finished = queue.names("archive").len() == JOBS;
        for (name, bytes) in queue.consume("outbox") {
            assert!(received.insert(name.clone(), bytes).is_none(), "{name} came twice");
        }
    }
    drop(workers);
    queue.run("drain", 0);
    println!("{kills} kills");
    assert!(kills >= 5 && received.len() == JOBS, "{kills} kills, {} outputs", received.len());
    assert!(received.iter().all(|(name, bytes)| *bytes == expected(&name.replace("heightmap", "json"), SMALL)));
    assert_eq!(["outbox", "failed", "archive"].map(|folder| queue.all_names(folder).len()), [0, 0, JOBS]);
}

#[test]
fn workers_share_the_jobs_and_none_runs_twice() {
    let queue = Queue::in_memory();
    let workers = [queue.start(""), queue.start(""), queue.start("")];
    workers.iter().for_each(|worker| worker.wait_for_log("Watching"));
    (0..300).for_each(|number| queue.drop_job(&format!("{number}.json"), SMALL));
    wait_until("all jobs", || queue.names("archive").len() == 300);
    assert_eq!(workers.iter().map(|worker| worker.log().matches("Claimed job").count()).sum::<usize>(), 300);
}

#[test]
fn only_a_dead_workers_claim_is_taken_over() {
    let queue = Queue::new();
    queue.drop_job("long.json", ENDLESS);
    let first = queue.start("--threads 1");
    first.wait_for_log("Claimed job");
    first.signal(Signal::SIGSTOP);
    queue.drop_job("short.json", SMALL);
    assert!(!text(&queue.run("drain", 0).stderr).contains("long.json"));
    assert_eq!(queue.status()["running"][0]["name"], "long.json");

    let second = queue.start("--threads 1");
    second.wait_for_log("Watching");
    drop(first);
    second.wait_for_log("Recovered job from a worker that died: long.json");
}

#[test]
fn jobs_with_one_id_finish_in_order_even_on_two_workers() {
    let queue = Queue::new();
    let job = |seed: u64, side: u32| {
        format!(
            r#"{{"job_id": "same", "seed": {seed}, "width": {side}, "height": {side}, "pipeline": ["noise", "fluvial_erosion"]}}"#
        )
    };
    (0..6).for_each(|seed| {
        queue.drop_aged(
            &format!("{}.json", 9 - seed),
            &job(seed, if seed % 4 == 0 { 300 } else { 8 }),
            60 - seed as i64,
        )
    });
    let _workers = [queue.start(""), queue.start("")];
    wait_until("all jobs", || queue.names("archive").len() == 6);
    assert_eq!(queue.read("outbox/same.heightmap"), expected("", &job(5, 8)));
}

#[test]
fn a_polite_signal_exits_cleanly_and_puts_unfinished_jobs_back() {
    let template = r#"{"test": 1, "pipeline": [{"stage": "template", "cell_count": 4000000}]}"#;
    for (job, signal) in [(ENDLESS, Signal::SIGTERM), (template, Signal::SIGINT), (ENDLESS, Signal::SIGHUP)] {
        let queue = Queue::new();
        queue.drop_job("long.json", job);
        let mut worker = queue.start("--threads 1 --memory-limit 2G");
        wait_until("the job to start", || !queue.all_names(STAGING).is_empty());
        worker.signal(signal);
        assert!(worker.wait().success());
        assert_eq!(text(&queue.read("inbox/long.json")), job);
        assert_eq!(["outbox", STAGING, "failed"].map(|folder| queue.all_names(folder).len()), [0; 3]);
    }
}

#[test]
fn a_stopped_job_does_not_overwrite_a_newer_one_of_its_name() {
    let queue = Queue::new();
    queue.drop_job("a.json", ENDLESS);
    let mut worker = queue.start("--threads 1");
    worker.wait_for_log("Claimed job");
    queue.drop_job("a.json", SMALL);
    worker.signal(Signal::SIGTERM);
    assert!(worker.wait().success());
    assert_eq!(
        (text(&queue.read("inbox/a.json")), queue.status()["waiting"].as_array().unwrap().len()),
        (SMALL.into(), 2)
    );
}

#[test]
fn a_worker_under_nohup_outlives_a_hangup() {
    let queue = Queue::new();
    let mut command = std::process::Command::new("nohup");
    command
        .arg(queue.command("").get_program())
        .args(["run", "--root"])
        .arg(queue.path(""))
        .stdout(std::process::Stdio::null());
    let worker = Worker::start(command);
    worker.wait_for_log("Watching");
    worker.signal(Signal::SIGHUP);
    queue.drop_job("a.json", SLOW);
    queue.wait_for("archive/a.json");
}

#[test]
fn a_job_too_large_for_one_worker_is_left_for_another() {
    let queue = Queue::new();
    let large = queue.start("");
    large.wait_for_log("Watching");
    large.signal(Signal::SIGSTOP);
    let job = r#"{"width": 1000, "height": 1000, "pipeline": ["noise"]}"#;
    queue.drop_job("a.json", job);
    queue.orphan("b.json", job);
    queue.drop_job("small.json", SMALL);
    let small = queue.start("--memory-limit 1M");
    small.wait_for_log("left for a worker");
    queue.wait_for("archive/small.json");
    large.signal(Signal::SIGCONT);
    ["archive/a.json", "archive/b.json"].iter().for_each(|name| queue.wait_for(name));
}
