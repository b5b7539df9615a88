//! A worker that dies, at every step there is.

use crate::support::*;

fn dies(queue: &Queue, arguments: &str, fault: &str) -> bool {
    let status = queue.command(arguments).env("HEIGHTMAP_FAULT", fault).output().unwrap().status;
    // A child that the worker was just starting holds copies of its locks for a moment longer.
    for name in queue.all_names("inbox/.claimed") {
        let path = queue.path(&format!("inbox/.claimed/{name}"));
        let lock = std::fs::File::open(if path.is_dir() { path.join("lock") } else { path });
        lock.into_iter().for_each(|lock| lock.lock_shared().unwrap());
    }
    status.code().is_none()
}

/// Kills a worker before each of `steps` in turn, with a consumer at work in between, then lets one finish. Gives how
/// many were killed.
fn survives(steps: &[u32]) -> usize {
    const DRAIN: &str = "drain --also-to second --threads 1";
    let job = r#"{"width": 9, "height": 9, "exports": ["r16"]}"#;
    let queue = Queue::in_memory();
    queue.create("second");
    queue.drop_aged("good.json", job, 2);
    queue.drop_aged("bad.json", "{}", 1);
    let (mut received, mut deaths) = ([Vec::new(), Vec::new()], 0);
    for step in steps.iter().chain([&0]) {
        deaths += usize::from(dies(&queue, DRAIN, &format!("kill-at-step:{step}")));
        received
            .iter_mut()
            .zip(["outbox", "second"])
            .for_each(|(received, folder)| received.extend(queue.consume(folder)));
    }
    let once = [("good.heightmap".to_owned(), expected("good.json", job))];
    assert_eq!(received, [once.clone(), once], "{steps:?}");
    let left = ["outbox", "second", STAGING, "exports", "archive", "inbox/.claimed"]
        .map(|folder| queue.all_names(folder).join(" "));
    assert_eq!(left, ["", "", "", "good.r16", "good.json", "ids.lock"], "{steps:?}");
    assert_eq!(queue.all_names("failed"), ["bad.json", "bad.json.error.txt"], "{steps:?}");
    deaths
}

#[test]
fn a_restart_from_every_step_delivers_exactly_once() {
    let steps = (1..).take_while(|&step| survives(&[step]) == 1).count();
    assert!(steps > 30, "{steps}");
}

#[test]
fn so_does_a_restart_from_every_step_of_recovery() {
    for first in (12..40).step_by(5) {
        assert!((1..).take_while(|&second| survives(&[first, second]) == 2).count() > 10);
    }
}

#[test]
fn a_job_that_kills_its_process_fails_and_takes_no_other_with_it() {
    let queue = Queue::in_memory();
    (0..20).for_each(|number| queue.drop_aged(&format!("{number}.json"), SMALL, 100 - number));
    assert_eq!((0..9).take_while(|_| dies(&queue, "drain", "kill-in-job:7")).count(), 5);
    assert_eq!((queue.names("archive").len(), queue.all_names("outbox").len()), (19, 19));
    let reason = text(&queue.read("failed/7.json.error.txt"));
    assert!(reason.contains("died 5 times") && reason.contains("SIGKILL"), "{reason}");
}

#[test]
fn the_archive_keeps_the_defaults_that_made_the_output_and_the_log_its_end() {
    let was_killed = |step: &u32| {
        let queue = Queue::in_memory();
        queue.drop_job("a.json", r#"{"height": 1}"#);
        queue.write("defaults.json", r#"{"width": 5}"#);
        let has_died = dies(&queue, "drain --job-logs logs", &format!("kill-at-step:{step}"));
        queue.write("defaults.json", r#"{"width": 6}"#);
        queue.run("drain --job-logs logs", 0);
        let applied: serde_json::Value = serde_json::from_slice(&queue.read("archive/a.json.defaults")).unwrap();
        assert_eq!(applied["map_width_in_cells"], queue.read("outbox/a.heightmap").len(), "step {step}");
        assert!(
            text(&queue.read("logs/jobs/a/heightmap.log.jsonl")).lines().last().unwrap().contains("stage_finished")
        );
        has_died
    };
    assert!((1..).take_while(was_killed).count() > 20);
}

#[test]
fn a_panic_fails_only_its_job() {
    let queue = Queue::new();
    ["a.json", "b.json", "c.json"].iter().for_each(|name| queue.drop_job(name, SMALL));
    assert!(!dies(&queue, "drain", "panic-in-job:b"));
    assert_eq!(queue.all_names("outbox"), ["a.heightmap", "c.heightmap"]);
    assert!(text(&queue.read("failed/b.json.error.txt")).contains("panicked"));
}

#[test]
fn an_output_that_vanished_with_the_outbox_is_made_again() {
    let was_killed = |step: &u32| {
        let queue = Queue::in_memory();
        queue.drop_job("a.json", SMALL);
        let has_died = dies(&queue, "drain", &format!("kill-at-step:{step}"));
        let was_delivered = queue.names("outbox").len() == 1;
        queue.rename("outbox", "old");
        queue.run("drain", 0);
        assert!(was_delivered || queue.read("outbox/a.heightmap") == expected("a.json", SMALL));
        assert_eq!(queue.names("archive"), ["a.json"]);
        has_died
    };
    assert!((1..).take_while(was_killed).count() > 20);
}

#[test]
fn a_destination_that_was_added_after_a_crash_gets_the_unfinished_job_too() {
    let was_killed = |step: &u32| {
        let queue = Queue::in_memory();
        queue.create("added");
        queue.drop_job("a.json", SMALL);
        let has_died = dies(&queue, "drain", &format!("kill-at-step:{step}"));
        let (early, was_finished) = (queue.consume("outbox").len(), queue.path("archive/a.json").exists());
        queue.run("drain --also-to added", 0);
        assert_eq!([early + queue.names("outbox").len(), queue.names("added").len()], [1, usize::from(!was_finished)]);
        has_died
    };
    assert!((1..).take_while(was_killed).count() > 20);
}
