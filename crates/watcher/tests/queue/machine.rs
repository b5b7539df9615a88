//! A bad machine fails no job. The ignored tests mount filesystems, which needs root; `.ci/run` runs them.

use crate::support::*;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::Command;

/// A job waits through some trouble, under `drain` and under `run`, and finishes once it is mended.
fn assert_waits(queue: &Queue, job: &str, says: &str, mend: impl FnOnce()) {
    queue.drop_job("a.json", job);
    assert!(text(&queue.run("drain", 1).stderr).contains(says));
    let worker = queue.start("");
    worker.wait_for_log(says);
    assert_eq!((queue.names("failed").len(), queue.names("archive").len()), (0, 0));
    mend();
    queue.wait_for("archive/a.json");
    assert_eq!(
        queue.all_names("outbox").into_iter().filter(|name| name != STAGING).collect::<Vec<_>>(),
        ["a.heightmap"]
    );
    assert!(queue.read("outbox/a.heightmap") == expected("a.json", job));
}

#[test]
fn jobs_wait_for_an_outbox_whose_link_leads_nowhere() {
    let queue = Queue::new();
    fs::remove_dir(queue.path("outbox")).unwrap();
    symlink("tiler", queue.path("outbox")).unwrap();
    assert_waits(&queue, SMALL, "outbox\": No such file", || queue.create("tiler"));
}

#[test]
fn a_job_whose_outbox_vanishes_while_it_runs_is_delivered_once_it_is_back() {
    let (queue, job) = (Queue::new(), SLOW);
    queue.create("second");
    queue.drop_job("a.json", job);
    let worker = queue.start("--also-to second");
    wait_until("the job to start", || !queue.all_names(STAGING).is_empty());
    fs::remove_dir_all(queue.path("outbox")).unwrap();
    worker.wait_for_log("Jobs are waiting");
    assert_eq!(queue.consume("second").len(), 1);
    queue.create("outbox");
    queue.wait_for("archive/a.json");
    assert!(queue.read("outbox/a.heightmap") == expected("a.json", job) && queue.all_names("second").is_empty());
}

#[test]
fn a_delivered_job_waits_for_the_archive_and_is_not_delivered_again() {
    let queue = Queue::new();
    fs::remove_dir(queue.path("archive")).unwrap();
    symlink("away", queue.path("archive")).unwrap();
    queue.drop_job("a.json", SMALL);
    queue.run("drain", 1);
    assert_eq!(queue.consume("outbox").len(), 1);
    let worker = queue.start("");
    worker.wait_for_log("Jobs are waiting");
    queue.create("away");
    queue.wait_for("archive/a.json");
    assert!(queue.all_names("outbox").is_empty());
}

#[test]
fn a_worker_does_not_exit_as_idle_while_a_dead_workers_claim_waits() {
    let queue = Queue::new();
    queue.orphan("a.json", SMALL);
    let mut worker = queue.start("--idle-exit 0 --also-to late");
    worker.wait_for_log("Jobs are waiting");
    queue.create("late");
    assert!(worker.wait().success());
    assert_eq!(queue.names("late"), ["a.heightmap"]);
}

#[test]
fn a_job_waits_for_its_exports_without_running_and_holds_up_no_other() {
    let queue = Queue::new();
    symlink("away", queue.path("exports")).unwrap();
    queue.drop_job("a.json", r#"{"job_id": "same", "test": 1, "exports": ["r16"]}"#);
    queue.tick();
    queue.drop_job("later.json", &version(2));
    queue.drop_job("other.json", SMALL);
    let log = text(&queue.run("drain", 1).stderr);
    assert!(log.contains("exports\": No such file") && !log.contains("Claimed job: a.json"), "{log}");
    assert_eq!(queue.names("inbox"), ["a.json", "later.json"]);
    let _worker = queue.start("");
    queue.wait_for_status("waiting", "a.json", |line| {
        line["reason"].as_str().is_some_and(|why| why.contains("exports"))
    });
    queue.create("away");
    queue.wait_for("archive/later.json");
    assert_eq!((queue.names("exports"), queue.read("outbox/same.heightmap").len()), (vec!["same.r16".into()], 2));
}

#[test]
fn a_worker_follows_a_root_that_is_made_again() {
    let queue = Queue::new();
    let worker = queue.start("--root root");
    worker.wait_for_log("Watching");
    queue.rename("root", "old");
    queue.create("root/inbox");
    queue.write("root/inbox/a.json", SMALL);
    queue.wait_for("root/outbox/a.heightmap");
}

struct Tmpfs(PathBuf);

impl Tmpfs {
    fn mount(folder: PathBuf) -> Self {
        assert!(
            Command::new("mount")
                .args(["-t", "tmpfs", "-o", "size=256k", "tmpfs"])
                .arg(&folder)
                .status()
                .unwrap()
                .success()
        );
        Self(folder)
    }

    fn remount(&self, option: &str) {
        assert!(
            Command::new("mount").args(["-o", &format!("remount,{option}")]).arg(&self.0).status().unwrap().success()
        );
    }
}

impl Drop for Tmpfs {
    fn drop(&mut self) {
        let _ = Command::new("umount").arg("--lazy").arg(&self.0).status();
    }
}

#[test]
#[ignore = "needs root"]
fn as_root_jobs_wait_for_a_full_or_read_only_outbox() {
    for (trouble, says, remedy) in [("size=8k", "No space left", "size=1m"), ("ro", "Read-only", "rw")] {
        let queue = Queue::new();
        let disk = Tmpfs::mount(queue.path("outbox"));
        disk.remount(trouble);
        assert_waits(&queue, r#"{"test": 1}"#, says, || disk.remount(remedy));
    }
}

#[test]
#[ignore = "needs root"]
fn as_root_jobs_wait_when_the_whole_root_is_full() {
    let queue = Queue::new();
    queue.create("disk");
    let _disk = Tmpfs::mount(queue.path("disk"));
    queue.create("disk/inbox");
    queue.write("disk/inbox/good.json", SMALL);
    queue.write("disk/inbox/bad.json", "{}");
    assert!(fs::write(queue.path("disk/filler"), vec![1; 1 << 20]).is_err());
    let worker = queue.start("--root disk");
    worker.wait_for_log("No space left");
    fs::remove_file(queue.path("disk/filler")).unwrap();
    ["disk/outbox/good.heightmap", "disk/archive/good.json", "disk/failed/bad.json"]
        .iter()
        .for_each(|name| queue.wait_for(name));
}

#[test]
#[ignore = "needs root"]
fn as_root_every_folder_may_be_on_a_filesystem_of_its_own() {
    let queue = Queue::new();
    let _disks = ["outbox", "archive", "failed"].map(|folder| Tmpfs::mount(queue.path(folder)));
    queue.drop_job("good.json", SMALL);
    queue.drop_job("bad.json", "{}");
    queue.run("drain", 1);
    assert_eq!(queue.read("outbox/good.heightmap"), expected("good.json", SMALL));
    assert_eq!((queue.all_names("archive"), queue.read("failed/bad.json")), (vec!["good.json".into()], b"{}".into()));
    queue.run("retry --all", 0);
    assert_eq!((queue.names("inbox"), queue.all_names("failed").len()), (vec!["bad.json".into()], 0));
}

#[test]
#[ignore = "needs root"]
fn as_root_a_file_that_cannot_be_claimed_stops_nothing() {
    let queue = Queue::new();
    queue.create("inbox/pinned.json");
    let _pin = Tmpfs::mount(queue.path("inbox/pinned.json"));
    queue.drop_job("a.json", SMALL);
    assert_eq!(text(&queue.run("drain", 1).stderr).matches("Cannot claim pinned.json").count(), 1);
    assert_eq!(queue.names("archive"), ["a.json"]);
}

#[test]
#[ignore = "needs root"]
fn as_root_a_job_that_fills_the_disk_runs_again_only_when_there_is_more_room() {
    let queue = Queue::new();
    queue.create("exports");
    let disk = Tmpfs::mount(queue.path("exports"));
    queue.drop_job("a.json", r#"{"width": 400, "height": 400, "exports": ["f32"]}"#);
    let worker = queue.start("");
    worker.wait_for_log("No space left");
    // This one fails after five seconds, which is longer than the first one rests.
    queue.drop_job("empty.json", "");
    queue.wait_for("failed/empty.json");
    assert_eq!(worker.log().matches("Claimed job: a.json").count(), 1);
    disk.remount("size=1m");
    queue.wait_for("archive/a.json");
}
