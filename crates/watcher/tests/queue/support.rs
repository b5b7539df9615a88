//! A queue in a temporary folder, its workers, and a stand-in for the Tiler.

use heightmap_engine::{Job, ReadOptions};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::time::{Duration, Instant};

pub const SMALL: &str = r#"{"width": 32, "height": 16}"#;
/// It runs for a second or so.
pub const SLOW: &str = r#"{"width": 500, "height": 500, "pipeline": ["noise", "fluvial_erosion"]}"#;
pub const STAGING: &str = ".heightmap-staging";
/// It would run for minutes.
pub const ENDLESS: &str =
    r#"{"width": 600, "height": 600, "pipeline": ["noise", {"stage": "fluvial_erosion", "iteration_count": 20000}]}"#;

/// The deadline only keeps a broken build from hanging.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline, "still waiting for {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// What the engine makes of a job file.
pub fn expected(file_name: &str, text: &str) -> Vec<u8> {
    Job::parse_with(text, &ReadOptions::default().for_file(file_name.as_ref()))
        .unwrap()
        .generate()
        .unwrap()
        .heightmap_bytes()
}

/// A small job whose output is `width` bytes long.
pub fn version(width: usize) -> String {
    format!(r#"{{"job_id": "same", "width": {width}, "height": 1}}"#)
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

pub struct Queue(tempfile::TempDir);

impl Queue {
    pub fn new() -> Self {
        Self::within(&std::env::temp_dir())
    }

    /// For tests of so many syncs that a disk would make them slow. Killing a process needs no real disk.
    pub fn in_memory() -> Self {
        if Path::new("/dev/shm").is_dir() { Self::within("/dev/shm".as_ref()) } else { Self::new() }
    }

    fn within(parent: &Path) -> Self {
        let queue = Self(tempfile::Builder::new().prefix("a queue's 100% ").tempdir_in(parent).unwrap());
        ["inbox", "outbox", "archive", "failed"].iter().for_each(|folder| queue.create(folder));
        queue
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    pub fn create(&self, folder: &str) {
        fs::create_dir_all(self.path(folder)).unwrap();
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// Drops a job by rename, dated `age` seconds ago.
    pub fn drop_aged(&self, name: &str, content: &str, age: i64) {
        self.write("next", content);
        self.date("next", age);
        self.rename("next", &format!("inbox/{name}"));
    }

    pub fn date(&self, name: &str, age: i64) {
        let (now, offset) = (std::time::SystemTime::now(), Duration::from_secs(age.unsigned_abs()));
        File::open(self.path(name)).unwrap().set_modified(if age < 0 { now + offset } else { now - offset }).unwrap();
    }

    /// Whatever happens next has a later time on this filesystem, whose clock ticks only every few milliseconds.
    pub fn tick(&self) {
        let time = || tempfile::tempfile_in(self.0.path()).unwrap().metadata().unwrap().modified().unwrap();
        let start = std::time::SystemTime::now();
        wait_until("the clock to tick", || time() > start);
    }

    /// Leaves a job as workers do that die while running it, often enough to make even a small one a suspect.
    pub fn orphan(&self, name: &str, content: &str) {
        self.create("inbox/.claimed/dead/attempt-5");
        self.write(&format!("inbox/.claimed/dead/attempt-5/{name}"), content);
    }

    pub fn drop_job(&self, name: &str, content: &str) {
        self.drop_aged(name, content, 0);
    }

    pub fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Sorted, hidden ones too.
    pub fn all_names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into()).collect();
        names.sort();
        names
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        self.all_names(folder).into_iter().filter(|name| !name.starts_with('.')).collect()
    }

    #[track_caller]
    pub fn wait_for(&self, name: &str) {
        wait_until(name, || self.path(name).symlink_metadata().is_ok());
    }

    /// Moves every output away, as the Tiler does, and gives each one's name and bytes.
    pub fn consume(&self, folder: &str) -> Vec<(String, Vec<u8>)> {
        let take = |name: String| {
            self.rename(&format!("{folder}/{name}"), "taken");
            (name, self.read("taken"))
        };
        self.names(folder).into_iter().map(take).collect()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_heightmap-queue"));
        for (name, _) in std::env::vars_os().filter(|(name, _)| {
            name.to_string_lossy().starts_with("HEIGHTMAP_") || name.to_string_lossy().starts_with("MAPGEN_")
        }) {
            command.env_remove(name);
        }
        command.current_dir(self.0.path()).args(arguments.split_whitespace()).stdin(Stdio::null());
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> Output {
        let output = self.command(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {}", text(&output.stderr));
        output
    }

    pub fn status(&self) -> serde_json::Value {
        serde_json::from_slice(&self.run("status --json", 0).stdout).unwrap()
    }

    /// Of a job in `status --json`.
    #[track_caller]
    pub fn wait_for_status(&self, state: &str, name: &str, condition: impl Fn(&serde_json::Value) -> bool) {
        let fits = |line: &serde_json::Value| line["name"] == name && condition(line);
        wait_until(&format!("{name} to be {state}"), || self.status()[state].as_array().unwrap().iter().any(fits));
    }

    pub fn start(&self, arguments: &str) -> Worker {
        Worker::start(self.command(&format!("run {arguments}")))
    }
}

/// Killed when it is dropped.
pub struct Worker {
    child: Child,
    log: tempfile::NamedTempFile,
}

impl Worker {
    pub fn start(mut command: Command) -> Self {
        let log = tempfile::NamedTempFile::new().unwrap();
        Self { child: command.stderr(log.reopen().unwrap()).spawn().unwrap(), log }
    }

    pub fn log(&self) -> String {
        text(&fs::read(self.log.path()).unwrap())
    }

    #[track_caller]
    pub fn wait_for_log(&self, line: &str) {
        wait_until(line, || self.log().contains(line));
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    pub fn proc_file(&self, name: &str) -> String {
        fs::read_to_string(format!("/proc/{}/{name}", self.child.id())).unwrap()
    }

    pub fn wait(&mut self) -> ExitStatus {
        wait_until("the worker to exit", || self.child.try_wait().unwrap().is_some());
        self.child.wait().unwrap()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("{}", self.log());
        }
    }
}
