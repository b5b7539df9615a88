//! Of the jobs with one `job_id`, the last one submitted wins.

use crate::support::*;
use nix::sys::signal::Signal;

fn output_length(queue: &Queue, id: &str) -> usize {
    queue.read(&format!("outbox/{id}.heightmap")).len()
}

#[test]
fn a_name_submitted_again_and_again_on_a_busy_queue_keeps_its_order() {
    let queue = Queue::in_memory();
    let jobs = [1, 2, 3].map(|width| format!(r#"{{"width": {width}, "height": 1}}"#));
    let submit = |job: &String| {
        queue.write("a.json", job);
        queue.run("submit a.json", 0);
    };
    submit(&jobs[0]);
    (0..300).for_each(|number| queue.drop_job(&format!("{number}.json"), SMALL));
    (0..2).for_each(|number| queue.drop_job(&format!("long{number}.json"), ENDLESS));
    submit(&jobs[1]);
    let _worker = queue.start("--threads 1");
    queue.wait_for("archive/a.json");
    submit(&jobs[2]);
    queue.wait_for("archive/a.2.json");
    assert_eq!(["a.json", "a.1.json", "a.2.json"].map(|name| text(&queue.read(&format!("archive/{name}")))), jobs);
    assert_eq!(output_length(&queue, "a"), 3);
}

#[test]
fn a_files_own_date_does_not_decide() {
    for ages in [[-86_400, 0], [0, 86_400], [-5, -86_400]] {
        let queue = Queue::new();
        queue.drop_aged("z.json", &version(1), ages[0]);
        queue.tick();
        queue.drop_aged("a.json", &version(2), ages[1]);
        queue.run("drain", 0);
        assert_eq!(output_length(&queue, "same"), 2, "{ages:?}");
    }
}

#[test]
fn a_job_that_went_back_to_the_inbox_keeps_its_turn() {
    let queue = Queue::new();
    queue.drop_job("first.json", &ENDLESS.replacen('{', r#"{"job_id": "same", "#, 1));
    let mut stopped = queue.start("--threads 1");
    stopped.wait_for_log("Claimed job");
    queue.drop_job("second.json", &version(2));
    // This one knows only of the second job, and is waiting for its id.
    let mut beside = queue.start("--threads 1");
    queue.drop_job("other.json", SMALL);
    queue.wait_for("archive/other.json");
    stopped.signal(Signal::SIGTERM);
    stopped.wait();
    beside.wait_for_log("Claimed job: first.json");
    beside.signal(Signal::SIGTERM);
    beside.wait();

    let after = queue.start("--threads 1");
    after.wait_for_log("Claimed job: first.json");
    assert_eq!(queue.names("inbox"), ["second.json"]);
    queue.run("cancel first", 0);
    queue.wait_for("archive/second.json");
}

#[test]
fn retrying_an_old_failure_does_not_replace_a_newer_output() {
    let queue = Queue::new();
    queue.write("a.json", r#"{"width": 600, "height": 600, "pipeline": ["noise"]}"#);
    queue.run("drain a.json --memory-limit 1M", 1);
    queue.write("a.json", SMALL);
    queue.run("submit a.json", 0);
    // First beside the later job while it waits, and then beside its output.
    for _ in 0..2 {
        assert!(text(&queue.run("retry --all", 0).stderr).contains("a later job with its job_id"));
        queue.run("drain", 0);
        assert_eq!((output_length(&queue, "a"), queue.names("failed").len()), (32 * 16, 2));
    }

    // A failure that came after the output is the last one submitted.
    queue.tick();
    queue.write("a.json", r#"{"width": 700, "height": 600, "pipeline": ["noise"]}"#);
    queue.run("drain a.json --memory-limit 1M", 1);
    queue.run("retry --all", 0);
    queue.run("drain", 0);
    assert_eq!(output_length(&queue, "a"), 700 * 600);
}

#[test]
fn many_submissions_of_one_name_finish_in_order_on_two_workers() {
    let queue = Queue::in_memory();
    let _workers = [queue.start(""), queue.start("")];
    let mut submit = queue.command("submit --wait");
    for width in 1..=200 {
        queue.create(&format!("jobs/{width}"));
        queue.write(&format!("jobs/{width}/a.json"), format!(r#"{{"width": {width}, "height": 1}}"#));
        submit.arg(format!("jobs/{width}"));
    }
    assert!(submit.output().unwrap().status.success());
    for number in 1..200 {
        assert_eq!(queue.read(&format!("archive/a.{number}.json")), queue.read(&format!("jobs/{}/a.json", number + 1)));
    }
    assert_eq!((output_length(&queue, "a"), queue.all_names("inbox/.queued").len()), (200, 0));
}

#[test]
fn a_job_waits_for_an_earlier_one_that_another_worker_is_just_taking_over() {
    let queue = Queue::new();
    queue.orphan("first.json", &version(1));
    // That worker has locked the dead one's home, but not yet the ids of its jobs.
    let lock = std::fs::File::create(queue.path("inbox/.claimed/dead/lock")).unwrap();
    lock.lock().unwrap();
    queue.drop_job("second.json", &version(2));
    queue.tick();
    queue.drop_job("other.json", SMALL);
    let _worker = queue.start("");
    queue.wait_for("archive/other.json");
    assert_eq!(queue.names("inbox"), ["second.json"]);
    drop(lock);
    wait_until("all jobs", || queue.names("archive").len() == 3);
    assert_eq!(output_length(&queue, "same"), 2);
}
