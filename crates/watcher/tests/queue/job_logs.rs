//! The pipeline's log of each job.

use crate::support::*;
use serde_json::Value;

pub fn events(queue: &Queue, id: &str) -> Vec<String> {
    let event = |line: &str| {
        let line: Value = serde_json::from_str(line).unwrap();
        assert!(line["stage"] == "heightmap" && line["job_id"] == id && line["msg"].is_string(), "{line}");
        assert!((1_600_000_000_000..9_000_000_000_000).contains(&line["ts"].as_u64().unwrap()));
        format!("{} {}", line["level"].as_str().unwrap(), line["event"].as_str().unwrap())
    };
    text(&queue.read(&format!("logs/jobs/{id}/heightmap.log.jsonl"))).lines().map(event).collect()
}

#[test]
fn each_job_logs_its_start_its_warnings_and_its_end() {
    let queue = Queue::new();
    queue.drop_job("good.json", SMALL);
    queue.drop_job("odd.json", r#"{"test": 1, "mine": 1, "pipeline": ["hydraulic_erosion"]}"#);
    queue.drop_job("invalid.json", r#"{"jobId": 12, "width": 0}"#);
    queue.drop_job("escape.json", r#"{"job_id": "../../out"}"#);
    assert_eq!(queue.command("drain").env("MAPGEN_LOG_ROOT", "logs").output().unwrap().status.code(), Some(1));
    queue.run("drain archive/good.json --job-logs logs", 0);

    let [started, warning, finished] = ["INFO stage_started", "WARN warning", "INFO stage_finished"];
    assert_eq!(events(&queue, "good"), [started, finished, started, warning, finished]);
    assert_eq!(events(&queue, "odd"), [started, warning, warning, finished]);
    ["12", "escape"].iter().for_each(|id| assert_eq!(events(&queue, id), [started, "ERROR stage_failed"]));
    assert_eq!(queue.all_names("logs/jobs"), ["12", "escape", "good", "odd"]);
}

#[test]
fn a_log_that_cannot_be_written_stops_no_job() {
    let queue = Queue::new();
    queue.create("logs/jobs/a");
    nix::unistd::mkfifo(&queue.path("logs/jobs/a/heightmap.log.jsonl"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    queue.write("logs/jobs/b", "a file in the way");
    ["a.json", "b.json"].iter().for_each(|name| queue.drop_job(name, SMALL));
    assert!(text(&queue.run("drain --job-logs logs", 0).stderr).contains("Cannot write the job log"));
    assert_eq!(queue.names("outbox"), ["a.heightmap", "b.heightmap"]);
}
