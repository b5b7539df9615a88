//! `drain FILE`: status 0 means that its own files are delivered as it was asked to.

use crate::support::*;
use nix::sys::signal::Signal;

#[test]
fn beside_a_running_worker_its_files_get_its_flags_and_decide_its_status() {
    let queue = Queue::in_memory();
    ["jobs", "copies"].iter().for_each(|folder| queue.create(folder));
    let worker = queue.start("");
    worker.wait_for_log("Watching");
    queue.write("jobs/slow.json", SLOW);
    (10..40).for_each(|number| queue.write(&format!("jobs/{number}.json"), SMALL));
    let printed = text(&queue.run("drain jobs --format tiler --also-to copies", 0).stdout);
    let lengths: Vec<_> = printed.lines().map(|path| std::fs::read(path).unwrap().len()).collect();
    assert_eq!(lengths, [vec![16 + 2 * 32 * 16; 30], vec![16 + 2 * 500 * 500]].concat());
    assert_eq!((queue.names("copies").len(), text(&queue.read("archive/10.json"))), (31, SMALL.into()));

    queue.write("bad.json", r#"{"width": 0}"#);
    let output = queue.run("drain bad.json", 1);
    assert!(output.stdout.is_empty() && text(&output.stderr).contains("map_width_in_cells"));
    assert!(!worker.log().contains("Claimed"));
}

#[test]
fn an_interrupted_drain_fails_and_loses_nothing() {
    for arguments in ["drain a.json --threads 1", "drain --threads 1"] {
        let queue = Queue::new();
        queue.write(if arguments.contains(".json") { "a.json" } else { "inbox/a.json" }, ENDLESS);
        let mut drain = Worker::start(queue.command(arguments));
        drain.wait_for_log("Claimed job");
        drain.signal(Signal::SIGINT);
        assert_eq!((drain.wait().code(), queue.names("inbox")), (Some(1), vec!["a.json".into()]));
        queue.start("--threads 1").wait_for_log("Claimed job: a.json");
    }
}

#[test]
fn a_file_that_is_in_the_inbox_runs_once() {
    let queue = Queue::new();
    queue.drop_aged("a.json", SMALL, 86_400);
    assert!(text(&queue.run("drain inbox/a.json", 0).stdout).ends_with("outbox/a.heightmap\n"));
    assert_eq!(queue.names("archive"), ["a.json"]);
}
