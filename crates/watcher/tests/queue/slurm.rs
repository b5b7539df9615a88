//! Job arrays. The ignored tests need a cluster of two one-CPU nodes; `.ci/run` starts one and runs them.

use crate::support::*;
use heightmap_engine::{Control, Job};
use std::collections::BTreeSet;
use std::process::Command;

const JOBS: &str = "the \"world's\" jobs";
const OUTPUTS: &str = "out $HOME 'put'";

fn slurm(queue: &Queue, options: &str) -> Command {
    let mut command = queue.command("slurm");
    command.args(["--job-dir", JOBS, "--output-dir", OUTPUTS]).args(options.split_whitespace());
    command
}

/// Splits a world, and gives what a local run makes of each chunk.
fn split(queue: &Queue, keys: &str, chunk_size: usize) -> Vec<(String, Vec<u8>)> {
    queue.create(JOBS);
    let world = Job::parse(format!(r#"{{"job_id": "a \"b\" 'c' $(d)", "normalize": "bounds", {keys}}}"#)).unwrap();
    let chunk = |(id, text): (String, String)| {
        queue.write(&format!("{JOBS}/{id}.json"), &text);
        (id + ".heightmap", expected("", &text))
    };
    let mut outputs: Vec<_> = world.split(chunk_size, &Control::default()).unwrap().map(chunk).collect();
    outputs.sort();
    outputs
}

fn ask(program: &str, arguments: &[&str]) -> String {
    text(&Command::new(program).args(arguments).output().unwrap().stdout)
}

#[test]
fn without_slurm_it_says_so() {
    let output = slurm(&Queue::new(), "").env("PATH", "/nonexistent").output().unwrap();
    assert!(output.status.code() == Some(1) && text(&output.stderr).contains("Slurm is not installed"));
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn on_slurm_both_nodes_work_and_failures_are_reported() {
    let queue = Queue::new();
    let outputs = split(&queue, r#""width": 1000, "height": 700, "pipeline": ["biomes", "layers"]"#, 257);
    queue.write(&format!("{JOBS}/invalid.json"), r#"{"width": -1}"#);
    queue.write(&format!("{JOBS}/too large.json"), r#"{"width": 9000, "height": 9000, "pipeline": ["noise"]}"#);
    let output = slurm(&queue, "--memory-limit 50M -- --job-name=chosen-by-user").output().unwrap();
    let report = text(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{report}");
    assert!(
        report.contains("invalid.json: map_width_in_cells") && report.contains("too large.json: the job needs"),
        "{report}"
    );

    let logs = (0..4).map(|task| text(&queue.read(&format!("{OUTPUTS}/.slurm/task-{task}.log")))).collect::<String>();
    let nodes: BTreeSet<_> = logs.lines().filter_map(|line| line.strip_prefix("done on ")?.split(':').next()).collect();
    assert_eq!(nodes.len(), 2, "{logs}");
    assert_eq!(ask("squeue", &["--noheader", "--states=all", "--name=chosen-by-user", "--array"]).lines().count(), 4);
    assert!(queue.consume(OUTPUTS) == outputs);
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn on_slurm_a_second_run_completes_what_a_cancelled_task_left() {
    let queue = Queue::new();
    let outputs =
        split(&queue, r#""width": 3000, "height": 1500, "pipeline": ["layers", "layers"], "exports": ["r16"]"#, 513);
    let mut first = Worker::start(slurm(&queue, "--jobs-per-task 9 --export-dir exports -- --job-name=to-cancel"));
    wait_until("task 0 to be midway", || queue.path(OUTPUTS).join(&outputs[0].0).exists());
    let array = ask("squeue", &["--noheader", "--name=to-cancel", "--format=%F"]);
    ask("scancel", &[&format!("{}_0", array.lines().next().unwrap())]);
    assert!(first.wait().code() == Some(1) && first.log().contains("cancelled"));

    let done = queue.names(OUTPUTS).len();
    let second = slurm(&queue, "--export-dir exports").output().unwrap();
    assert!(second.status.success() && (10..18).contains(&done), "{done}: {}", text(&second.stderr));
    assert!(text(&second.stdout).contains(&format!("{done} already done, {} to run", 18 - done)));
    assert!(text(&slurm(&queue, "").output().unwrap().stdout).contains("0 to run"));
    assert_eq!((queue.all_names(OUTPUTS).len(), queue.all_names("exports").len()), (18, 18));
    assert!(queue.consume(OUTPUTS) == outputs);
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn on_slurm_the_users_own_settings_change_no_report() {
    let settings =
        [("SQUEUE_STATES", "FAILED"), ("SQUEUE_STATES", "all"), ("SQUEUE_PARTITION", "other"), ("SBATCH_WAIT", "1")];
    for (setting, options) in settings.into_iter().zip(["--quiet", "--wait", "-QW", ""]) {
        let queue = Queue::new();
        queue.create(JOBS);
        queue.write("defaults.json", r#"{"format": "tiler"}"#);
        queue.write(&format!("{JOBS}/slow.json"), SLOW);
        queue.write(&format!("{JOBS}/flat.json"), r#"{"test": 1, "fault_line_iteration_count": 0}"#);
        queue.write(&format!("{JOBS}/large.json"), r#"{"width": 9000, "height": 9000, "pipeline": ["noise"]}"#);
        let mut command = slurm(&queue, &format!("--memory-limit 50M --defaults defaults.json -- {options}"));
        command.env(setting.0, setting.1);
        let mut run = Worker::start(command);
        assert_eq!(run.wait().code(), Some(1));
        assert!(run.log().matches("failed: ").count() == 1 && run.log().contains("large.json: the job needs"));
        assert!(run.log().contains("flat.json: the map is flat"));
        assert_eq!(queue.read(&format!("{OUTPUTS}/slow.heightmap")).len(), 16 + 2 * 500 * 500);
    }
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn on_slurm_an_array_that_cannot_start_says_why() {
    let queue = Queue::new();
    queue.create(JOBS);
    queue.write(&format!("{JOBS}/a.json"), SMALL);
    let mut run = Worker::start(slurm(&queue, "-- --nodes=3 --job-name=too-wide"));
    run.wait_for_log("cannot start as things are: Partition");
    ask("scancel", &["--name=too-wide"]);
    assert_eq!(run.wait().code(), Some(1));
}
