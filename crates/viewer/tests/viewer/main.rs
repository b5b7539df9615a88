//! The viewer's server, through its real binary. The page has its tests in `.ci/viewer`, which need a browser.

mod client;
mod detail;
mod exporting;
mod following;
mod guards;
mod plans;
mod program;
mod saving;

use client::Viewer;
use heightmap_engine::Job;
use serde_json::{Value, json};
use std::process::Command;
use std::time::{Duration, Instant};
use tempfile::TempDir;

fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_heightmap-view"));
    command.env_remove("HEIGHTMAP_DEFAULTS");
    command
}

/// A 40 × 30 map of noise, but for what `keys` say.
fn job(keys: Value) -> Value {
    let mut job = json!({ "job_id": "map", "width": 40, "height": 30, "seed": 1, "pipeline": ["noise"] });
    job.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    job
}

/// It shows `work/job.json`, which starts with this text.
fn viewer_of(text: impl ToString) -> (Viewer, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("work")).unwrap();
    std::fs::write(folder.path().join("work/job.json"), text.to_string()).unwrap();
    (Viewer::start(command().args(["job.json", "--no-open"]).current_dir(folder.path().join("work"))), folder)
}

fn engine_heights(job: &Value) -> Vec<f32> {
    Job::parse(job.as_str().map_or(job.to_string(), String::from)).unwrap().generate().unwrap().heights().into()
}

#[track_caller]
fn assert_refused(answer: &Value, words: &str) {
    assert!(answer["error"]["message"].as_str().is_some_and(|message| message.contains(words)), "{answer}");
}

#[track_caller]
fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never came to pass");
        std::thread::sleep(Duration::from_millis(5));
    }
}
