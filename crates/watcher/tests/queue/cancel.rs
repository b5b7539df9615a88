//! `cancel`.

use crate::job_logs::events;
use crate::support::*;
use nix::sys::signal::Signal;

fn assert_cancelled(queue: &Queue, filed: &str) {
    assert!(text(&queue.read(&format!("failed/{filed}.error.txt"))).contains("cancelled"));
}

#[test]
fn waiting_jobs_are_cancelled_by_name_or_id_and_can_be_retried() {
    let queue = Queue::new();
    queue.write("a.json", SMALL);
    queue.run("submit a.json a.json", 0);
    queue.drop_job("b.json", &version(1));
    queue.drop_job("kept.json", SMALL);
    assert!(text(&queue.run("cancel a.json nothing same", 1).stderr).contains("nothing"));
    ["a.json", "a.1.json", "b.json"].iter().for_each(|filed| assert_cancelled(&queue, filed));
    queue.run("retry b", 0);
    queue.run("drain", 0);
    assert_eq!(queue.names("outbox"), ["kept.heightmap", "same.heightmap"]);
}

#[test]
fn a_running_job_stops_and_frees_its_lane_also_in_a_child_process() {
    let queue = Queue::new();
    queue.orphan("recovered.json", ENDLESS);
    queue.drop_job("next.json", ENDLESS);
    let _worker = queue.start("--threads 1 --job-logs logs");
    for id in ["recovered", "next"] {
        queue.wait_for_status("running", &format!("{id}.json"), |line| line["stage"] == "fluvial_erosion");
        queue.run(&format!("cancel {id}"), 0);
        assert_cancelled(&queue, &format!("{id}.json"));
        assert_eq!(events(&queue, id), ["INFO stage_started", "ERROR stage_failed"]);
    }
    wait_until("the parts to go", || queue.all_names(STAGING).is_empty());
    queue.drop_job("next.json", SMALL);
    queue.wait_for("archive/next.json");
    assert_eq!((queue.all_names("outbox"), queue.names("failed").len()), (vec!["next.heightmap".into()], 4));
}

#[test]
fn a_job_whose_worker_is_suspended_is_not_delivered_afterwards() {
    let queue = Queue::new();
    queue.drop_job("a.json", SLOW);
    let worker = queue.start("--threads 1");
    worker.wait_for_log("Claimed job");
    worker.signal(Signal::SIGSTOP);
    queue.run("cancel a.json", 0);
    worker.signal(Signal::SIGCONT);
    worker.wait_for_log("Job cancelled: a.json");
    assert_eq!(["inbox", "outbox", "archive", "failed"].map(|folder| queue.names(folder).len()), [0, 0, 0, 2]);
}

#[test]
fn a_job_is_either_cancelled_or_delivered_whenever_the_command_comes() {
    let queue = Queue::in_memory();
    let _worker = queue.start("");
    let mut cancelled = 0;
    for number in 1..=120 {
        // From jobs that end before the command starts to jobs that outlast it.
        let name = format!("{number}.json");
        queue.drop_job(&name, &format!(r#"{{"width": {0}, "height": {0}, "pipeline": ["layers"]}}"#, 3 * number));
        let is_cancelled = queue.command(&format!("cancel {name}")).output().unwrap().status.success();
        queue.wait_for(&format!("{}/{name}", if is_cancelled { "failed" } else { "archive" }));
        assert_eq!(queue.path(&format!("outbox/{number}.heightmap")).exists(), !is_cancelled);
        cancelled += usize::from(is_cancelled);
    }
    let counts = ["outbox", "archive", "failed"].map(|folder| queue.names(folder).len());
    assert!(cancelled > 0 && counts == [120 - cancelled, 120 - cancelled, 2 * cancelled], "{counts:?}");
}
