//! Power cuts. The root is on an ext4 image; a copy of the image, taken while the worker is suspended, holds only
//! what has reached the disk, and the queue goes on from that copy. Mounting needs root; `.ci/run` runs these.

use crate::support::*;
use nix::sys::signal::Signal;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::process::Command;

const JOB: &str = r#"{"width": 96, "height": 64}"#;
const JOBS_A_CUT: usize = 60;
const DESTINATIONS: [&str; 2] = ["disk/outbox", "disk/second"];

/// Before the power goes.
#[derive(Clone, Copy)]
enum LastEvent {
    Nothing,
    BystanderSyncs,
    ConsumerTakes,
}

struct Machine {
    queue: Queue,
    submitted: usize,
    /// By each destination's consumer.
    received: [BTreeSet<String>; 2],
}

impl Machine {
    fn new() -> Self {
        let machine = Self { queue: Queue::in_memory(), submitted: 0, received: Default::default() };
        machine.queue.create("disk");
        File::create(machine.queue.path("image")).unwrap().set_len(96 << 20).unwrap();
        machine.shell("mkfs.ext4 -q -b 4096 -N 16384 -E lazy_itable_init=0,lazy_journal_init=0 image");
        machine.mount();
        ["disk/inbox", "disk/outbox", "disk/second"].iter().for_each(|folder| machine.queue.create(folder));
        machine
    }

    fn shell(&self, script: &str) {
        assert!(Command::new("sh").args(["-ec", script]).current_dir(self.queue.path("")).status().unwrap().success());
    }

    /// ext4 is not to make up for a missing sync, by its timer or on a rename.
    fn mount(&self) {
        self.shell("mount -o loop,commit=600,noauto_da_alloc image disk");
    }

    /// Takes the outputs away for good, as a consumer does.
    fn consume(&mut self) -> Result<(), String> {
        for (folder, received) in DESTINATIONS.iter().zip(&mut self.received) {
            for name in self.queue.all_names(folder) {
                if self.queue.read(&format!("{folder}/{name}")) != expected(&name.replace("heightmap", "json"), JOB) {
                    return Err(format!("{folder}/{name} is torn"));
                }
                fs::remove_file(self.queue.path(&format!("{folder}/{name}"))).unwrap();
                if !received.insert(name.clone()) {
                    return Err(format!("{folder}/{name} came twice"));
                }
            }
        }
        self.commit_journal();
        Ok(())
    }

    /// As any program's sync does. That makes renames durable, but not the contents of files that nobody has synced.
    fn commit_journal(&self) {
        self.queue.write("disk/bystander", "");
        File::open(self.queue.path("disk/bystander")).unwrap().sync_all().unwrap();
        fs::remove_file(self.queue.path("disk/bystander")).unwrap();
    }

    /// Cuts the power once the worker has made `steps` changes. Gives whether jobs were unfinished then.
    fn work_until_a_cut(&mut self, steps: usize, last_event: LastEvent, fault: &str) -> Result<bool, String> {
        for _ in 0..JOBS_A_CUT {
            self.queue.write(&format!("disk/inbox/{}.json", self.submitted), JOB);
            self.submitted += 1;
        }
        nix::unistd::syncfs(File::open(self.queue.path("disk")).unwrap()).unwrap();
        let mut command = self.queue.command("run --root disk --also-to disk/second --log-level debug");
        command.env("HEIGHTMAP_FAULT", fault);
        let worker = Worker::start(command);
        wait_until("some steps", || worker.log().lines().count() >= steps);
        worker.signal(Signal::SIGSTOP);
        // A thread that is inside a sync stops only when that is over.
        let threads = || fs::read_dir(format!("/proc/{}/task", worker.pid())).unwrap().flatten();
        let is_stopped = |thread: fs::DirEntry| {
            fs::read_to_string(thread.path().join("stat")).is_ok_and(|stat| stat.contains(") T "))
        };
        wait_until("the worker to stop", || threads().all(is_stopped));
        match last_event {
            LastEvent::Nothing => {}
            LastEvent::BystanderSyncs => self.commit_journal(),
            LastEvent::ConsumerTakes => self.consume()?,
        }
        self.shell("cp --sparse=always image copy");
        drop(worker);
        wait_until("the disk to be free", || {
            Command::new("umount").arg(self.queue.path("disk")).output().unwrap().status.success()
        });
        self.queue.rename("copy", "image");
        self.mount();
        let is_unfinished = self.queue.names("disk/archive").len() < self.submitted;
        self.consume().map(|()| is_unfinished)
    }

    fn survives(&mut self, cuts: usize, fault: &str) -> Result<(), String> {
        let mut cuts_at_work = 0;
        for cut in 0..cuts {
            let last_event = [LastEvent::Nothing, LastEvent::BystanderSyncs, LastEvent::ConsumerTakes][cut % 3];
            cuts_at_work += usize::from(self.work_until_a_cut(10 + cut * 97 % 500, last_event, fault)?);
        }
        self.queue.run("drain --root disk --also-to disk/second", 0);
        self.consume()?;
        let counts = [self.received[0].len(), self.received[1].len(), self.queue.names("disk/archive").len()];
        let litter = ["disk/failed", &format!("disk/{STAGING}")].map(|folder| self.queue.all_names(folder)).concat();
        if counts != [self.submitted; 3] || !litter.is_empty() {
            return Err(format!("of {} jobs, {counts:?} arrived; left: {litter:?}", self.submitted));
        }
        assert!(cuts_at_work > cuts / 2, "only {cuts_at_work} cuts met any work");
        Ok(())
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        let _ = Command::new("umount").arg("--lazy").arg(self.queue.path("disk")).status();
    }
}

#[test]
#[ignore = "needs root"]
fn as_root_fifty_power_cuts_lose_tear_and_double_nothing() {
    assert_eq!(Machine::new().survives(50, ""), Ok(()));
}

#[test]
#[ignore = "needs root"]
#[cfg(debug_assertions)]
fn as_root_without_syncs_power_cuts_do_harm() {
    println!("{}", Machine::new().survives(50, "skip:syncs").unwrap_err());
}
