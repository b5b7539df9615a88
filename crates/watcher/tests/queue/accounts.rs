//! A queue that another account has used too. Changing accounts needs root; `.ci/run` runs these.

use crate::support::*;
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::process::Command;

const NOBODY: u32 = 65_534;

/// A queue that belongs to `nobody`. Whatever the test then writes there is root's.
fn queue_of_nobody() -> Queue {
    let queue = Queue::new();
    // Not by fs::copy: a test that forks meanwhile would hold the file open for writing, and it could not be run.
    assert!(
        Command::new("cp").arg(queue.command("").get_program()).arg(queue.path("program")).status().unwrap().success()
    );
    for folder in ["", "inbox", "outbox", "archive", "failed"] {
        chown(queue.path(folder), Some(NOBODY), Some(NOBODY)).unwrap();
    }
    queue
}

#[track_caller]
fn run_as_nobody(queue: &Queue, arguments: &str, status: i32) -> String {
    let mut command = Command::new(queue.path("program"));
    let output =
        command.args(arguments.split(' ')).current_dir(queue.path("")).uid(NOBODY).gid(NOBODY).output().unwrap();
    assert_eq!(output.status.code(), Some(status), "{}", text(&output.stderr));
    text(&output.stderr)
}

#[test]
#[ignore = "needs root"]
fn as_root_another_accounts_slot_or_claim_stops_only_its_own_job() {
    let queue = queue_of_nobody();
    queue.create("inbox/.queued/slot");
    queue.write("inbox/.queued/slot/queued.json", SMALL);
    queue.orphan("claimed.json", SMALL);
    queue.write("inbox/.claimed/ids.lock", "");
    queue.create(STAGING);
    queue.write("a.json", SMALL);
    queue.drop_job("claimed.json", SMALL);
    let log = run_as_nobody(&queue, "drain a.json a.json", 1);
    assert!(log.contains("claimed.json is waiting"), "{log}");
    assert!(log.contains(".queued/slot/queued.json") && log.contains(".claimed/dead"), "{log}");
    assert_eq!(queue.names("archive"), ["a.1.json", "a.json"]);

    queue.run("drain", 0);
    assert_eq!(queue.names("outbox"), ["a.heightmap", "claimed.heightmap", "queued.heightmap"]);
    run_as_nobody(&queue, "drain a.json", 0);
}

#[test]
#[ignore = "needs root"]
fn as_root_what_root_leaves_in_a_queue_is_its_owners() {
    let queue = queue_of_nobody();
    queue.write("a.json", ENDLESS);
    queue.write("b.json", r#"{"test": 1, "exports": ["r16"]}"#);
    queue.run("drain b.json", 0);
    queue.run("submit a.json b.json b.json", 0);
    let worker = queue.start("--threads 1");
    worker.wait_for_log("Claimed job: a.json");
    drop(worker);
    run_as_nobody(&queue, "cancel a.json", 0);
    run_as_nobody(&queue, "drain b.json", 0);
    assert_eq!(queue.names("archive").len(), 4);
    assert_eq!(queue.all_names("inbox/.claimed"), ["ids.lock"]);
}

#[test]
#[ignore = "needs root"]
fn as_root_a_folder_that_may_not_be_written_is_found_before_any_work() {
    for folder in ["exports", "outbox"] {
        let queue = queue_of_nobody();
        queue.create(folder);
        chown(queue.path(folder), Some(0), Some(0)).unwrap();
        queue.drop_job("a.json", r#"{"test": 1, "exports": ["r16"]}"#);
        let log = run_as_nobody(&queue, "drain", 1);
        assert!(log.contains(&format!("{folder}\": Permission denied")) && !log.contains("Claimed"), "{log}");
    }
}

#[test]
#[ignore = "needs root"]
fn as_root_an_output_gets_the_group_that_its_destination_hands_down() {
    let queue = Queue::new();
    chown(queue.path("outbox"), None, Some(NOBODY)).unwrap();
    fs::set_permissions(queue.path("outbox"), fs::Permissions::from_mode(0o2770)).unwrap();
    queue.drop_job("a.json", SMALL);
    queue.run("drain", 0);
    assert_eq!(queue.path("outbox/a.heightmap").metadata().unwrap().gid(), NOBODY);
}

#[test]
#[ignore = "needs root"]
fn as_root_a_strangers_staging_folder_in_a_public_place_is_not_used() {
    let queue = Queue::new();
    fs::set_permissions(queue.path(""), fs::Permissions::from_mode(0o1777)).unwrap();
    queue.create(STAGING);
    chown(queue.path(STAGING), Some(NOBODY), Some(NOBODY)).unwrap();
    queue.drop_job("a.json", SMALL);
    assert!(text(&queue.run("drain --log-level debug", 0).stderr).contains(&format!("{STAGING}.1/")));
}
