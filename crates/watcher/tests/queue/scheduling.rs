//! Order, fairness, the memory limit, and finding jobs without events.

use crate::support::*;
use nix::sys::signal::Signal;
use std::fs;
use std::os::unix::fs::symlink;

fn claims(log: &str) -> Vec<&str> {
    log.lines().filter_map(|line| Some(line.split_once("Claimed job: ")?.1)).collect()
}

#[test]
fn the_oldest_job_goes_first() {
    let queue = Queue::new();
    [("b.json", 30), ("c.json", 20), ("a.json", 10)]
        .into_iter()
        .for_each(|(name, age)| queue.drop_aged(name, SMALL, age));
    assert_eq!(claims(&text(&queue.run("drain", 0).stderr)), ["b.json", "c.json", "a.json"]);
}

#[test]
fn small_and_middling_jobs_are_not_held_behind_huge_ones() {
    let queue = Queue::new();
    (0..3).for_each(|number| queue.drop_aged(&format!("huge{number}.json"), ENDLESS, 100 - number));
    let _worker = queue.start("--threads 1");
    queue.drop_job("middling.json", r#"{"width": 300, "height": 300, "pipeline": ["noise", "fluvial_erosion"]}"#);
    (0..20).for_each(|number| queue.drop_job(&format!("{number}.json"), SMALL));
    wait_until("all but the huge jobs", || queue.names("archive").len() == 21);
    assert_eq!(queue.names("inbox"), ["huge1.json", "huge2.json"]);
}

#[test]
fn a_job_waits_for_memory_and_one_that_can_never_fit_fails() {
    let queue = Queue::new();
    queue.drop_aged("first.json", ENDLESS, 30);
    queue.drop_aged("second.json", r#"{"width": 1200, "height": 1200, "pipeline": ["noise", "rivers"]}"#, 20);
    queue.drop_aged("never.json", r#"{"width": 9000, "height": 9000, "pipeline": ["noise"]}"#, 10);
    queue.drop_job("small.json", SMALL);
    let _worker = queue.start("--threads 1 --memory-limit 56M");
    queue.wait_for("archive/small.json");
    queue.wait_for("failed/never.json");
    assert_eq!(queue.names("inbox"), ["second.json"]);
    assert!(text(&queue.read("failed/never.json.error.txt")).contains("56.0 MiB"));
}

#[test]
fn a_job_is_found_after_inotify_overflows() {
    let queue = Queue::in_memory();
    let worker = queue.start("");
    queue.drop_job("first.json", SMALL);
    queue.wait_for("archive/first.json");
    worker.signal(Signal::SIGSTOP);
    let most_events: usize =
        fs::read_to_string("/proc/sys/fs/inotify/max_queued_events").unwrap().trim().parse().unwrap();
    let [one, other] = ["inbox/one.tmp", "inbox/other.tmp"].map(|name| queue.path(name));
    fs::write(&one, "").unwrap();
    for _ in 0..most_events.min(1 << 20) / 4 + 1 {
        fs::rename(&one, &other).and_then(|()| fs::rename(&other, &one)).unwrap();
    }
    queue.drop_job("unannounced.json", SMALL);
    worker.signal(Signal::SIGCONT);
    queue.wait_for("archive/unannounced.json");
}

#[test]
fn a_replaced_inbox_is_followed_with_or_without_an_event() {
    let queue = Queue::new();
    let _worker = queue.start("");
    let finishes = |name: &str| {
        queue.drop_job(name, SMALL);
        queue.wait_for(&format!("archive/{name}"));
    };
    finishes("first.json");
    queue.rename("inbox", "old");
    queue.create("inbox");
    finishes("after-rename.json");
    fs::remove_dir_all(queue.path("inbox")).unwrap();
    queue.wait_for("inbox");
    finishes("after-removal.json");

    // Pointing a link elsewhere tells the watch nothing.
    queue.rename("inbox", "here");
    symlink("here", queue.path("inbox")).unwrap();
    finishes("through-link.json");
    queue.create("there");
    symlink("there", queue.path("link")).unwrap();
    queue.rename("link", "inbox");
    finishes("silently.json");
}

#[test]
fn a_running_job_outlives_the_removal_of_its_inbox() {
    let (queue, job) = (Queue::new(), SLOW);
    queue.drop_job("a.json", job);
    let worker = queue.start("");
    worker.wait_for_log("Claimed job");
    fs::remove_dir_all(queue.path("inbox")).unwrap();
    queue.wait_for("archive/a.json");
    assert_eq!((text(&queue.read("archive/a.json")), queue.names("outbox")), (job.into(), vec!["a.heightmap".into()]));
}

#[test]
fn an_idle_worker_sleeps() {
    let queue = Queue::new();
    let worker = queue.start("");
    queue.drop_job("a.json", SMALL);
    worker.wait_for_log("Job completed");
    // A worker that woke itself would never let its count of sleeps stand still.
    let mut counts = Vec::new();
    wait_until("the worker to rest", || {
        counts
            .push(worker.proc_file("status").lines().filter(|line| line.contains("ctxt_switches")).collect::<String>());
        counts.len() > 200 && counts.iter().rev().take(200).all(|count| *count == counts[counts.len() - 1])
    });
    assert!(worker.proc_file("status").contains("S (sleeping)"));
}
