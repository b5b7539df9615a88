//! `status`.

use crate::support::*;

#[test]
fn it_shows_the_live_workers_and_how_far_each_job_is() {
    let queue = Queue::new();
    queue.drop_job("long.json", ENDLESS);
    assert_eq!(queue.status()["waiting_because"], "no worker is running");
    let worker = queue.start("--threads 1 --memory-limit 1G");
    queue.wait_for_status("running", "long.json", |line| {
        let is_positive = |key: &str| line[key].as_f64() > Some(0.0);
        line["stage"] == "fluvial_erosion" && is_positive("progress") && is_positive("elapsed_seconds")
    });
    let (status, pid) = (queue.status(), worker.pid());
    assert!(status["workers"][0]["pid"] == pid && status["workers"][0]["memory_limit"] == 1 << 30, "{status}");
    assert!(status["running"][0]["pid"] == pid && status["waiting_because"].is_null(), "{status}");
    let shown = text(&queue.run("status", 0).stdout);
    assert!(shown.contains(&format!("workers: 1\n  process {pid}")) && shown.contains("long.json: fluvial_erosion, "));

    drop(worker);
    let status = queue.status();
    assert!(status["workers"] == serde_json::json!([]) && status["waiting"][0]["reason"].is_string(), "{status}");
}

#[test]
fn the_latest_jobs_come_first() {
    let queue = Queue::new();
    for name in ["b", "c", "a"] {
        queue.drop_job(&format!("{name}.json"), SMALL);
        queue.run("drain", 0);
    }
    assert!(text(&queue.run("status", 0).stdout).contains("done: 3\n  a.json\n  c.json\n  b.json\n"));
}

#[test]
fn it_says_why_jobs_wait_and_creates_nothing() {
    let queue = Queue::new();
    for command in ["status", "retry --all", "cancel a", "prune --older-than 1d"] {
        assert!(text(&queue.run(&format!("{command} --root typo"), 1).stderr).contains("no queue in"));
    }
    let worker = queue.start("");
    worker.wait_for_log("Watching");
    ["outbox", "archive", "failed"].iter().for_each(|folder| std::fs::remove_dir(queue.path(folder)).unwrap());
    queue.drop_job("a.json", SMALL);
    wait_until("the reason", || queue.status()["waiting_because"].as_str().is_some_and(|why| why.contains("outbox")));
    assert!(text(&queue.run("status", 0).stdout).contains("the queue is waiting: cannot open"));
    assert_eq!(queue.all_names(""), ["inbox"]);
}
