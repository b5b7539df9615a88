//! Runs a job that a worker died with in a child process. If the child dies too while its parent lives, the job is to
//! blame. A kill from outside takes the parent, and the count with it.
//!
//! The child gets its request on standard input, has the output file as standard output, and reports on standard error.

use super::compute::{Setback, generate};
use super::gauge::{Gauge, Standing};
use super::lanes::{Profile, SMALL};
use crate::store::{Claim, Folder, Recipe, Root, sweep};
use anyhow::Result;
use heightmap_engine::{Control, Job};
use nix::sys::signal::{SigSet, Signal};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, Write};
use std::os::fd::AsFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

const MOST_DEATHS: u32 = 5;
/// Small jobs are nearly always bystanders, and starting a process costs more than they do. So one gets a child only
/// at this death, and its count then starts again.
const DEATHS_THAT_ACCUSE_A_SMALL_JOB: u32 = 5;
const REPORT_INTERVAL: Duration = Duration::from_millis(100);
/// They reach a whole process group or unit. The parent gets them too, and decides.
const POLITE_SIGNALS: [Signal; 3] = [Signal::SIGTERM, Signal::SIGINT, Signal::SIGHUP];

pub fn is_suspect(claim: &Claim, profile: &Profile) -> bool {
    claim.deaths >= if profile.lane == SMALL { DEATHS_THAT_ACCUSE_A_SMALL_JOB } else { 1 }
}

/// The count that a job will have if this worker dies with it too.
pub fn next_death(claim: &Claim) -> u32 {
    if claim.deaths >= DEATHS_THAT_ACCUSE_A_SMALL_JOB { 1 } else { claim.deaths + 1 }
}

#[derive(Serialize, Deserialize)]
pub struct Child {
    root: OsString,
    name: OsString,
    bytes: Vec<u8>,
    recipe: Recipe,
    tag: String,
    threads: usize,
}

#[derive(Serialize, Deserialize)]
struct Message {
    standing: Standing,
    result: Option<Result<(), Setback>>,
}

enum Ending {
    Reported(Result<(), Setback>),
    /// With its signal and its last words.
    Died(String),
}

impl Child {
    pub fn new(root: &Root, claim: &Claim, bytes: &[u8], threads: usize) -> Self {
        let (name, recipe) = (claim.name.clone(), claim.home.record.recipe.clone());
        Self { root: root.path().into(), name, bytes: bytes.into(), recipe, tag: claim.tag(), threads }
    }

    pub fn generate(&self, root: &Root, mut file: &File, path: &Path, gauge: &Gauge) -> Result<(), Setback> {
        let mut last_death = String::new();
        for _ in 0..MOST_DEATHS {
            let ending = self.run_once(file, path, gauge);
            if !matches!(ending, Ok(Ending::Reported(_))) {
                let _ = Folder::open(&root.exports_path()).and_then(|exports| sweep(&exports, &self.tag));
            }
            match ending {
                Ok(Ending::Reported(result)) => return result,
                _ if gauge.control.check().is_err() => return Err(Setback::Cancelled),
                Ok(Ending::Died(death)) => last_death = death,
                Err(error) => return Err(Setback::of_machine(format!("cannot run it in a child process: {error}"))),
            }
            file.set_len(0).and_then(|()| file.rewind())?;
        }
        Err(Setback::Job(format!(
            "the job kills the process that runs it, which died {MOST_DEATHS} times ({last_death}); \
             it may need more memory than there is"
        )))
    }

    fn run_once(&self, file: &File, path: &Path, gauge: &Gauge) -> io::Result<Ending> {
        // This is the running program even after an upgrade has replaced its file.
        let mut command = Command::new("/proc/self/exe");
        command.arg0("heightmap-queue").arg("run-suspect").arg(path);
        let mut child = command.stdin(Stdio::piped()).stdout(file.try_clone()?).stderr(Stdio::piped()).spawn()?;
        // A child that is dead already shows that by its status.
        let _ = child.stdin.take().map(|mut input| input.write_all(&serde_json::to_vec(self).unwrap_or_default()));

        let (mut result, mut last_words) = (None, String::new());
        for line in
            child.stderr.take().map(BufReader::new).into_iter().flat_map(|own| own.split(b'\n').map_while(Result::ok))
        {
            match serde_json::from_slice::<Message>(&line) {
                Ok(message) => {
                    gauge.relay(message.standing);
                    result = result.or(message.result);
                }
                Err(_) if last_words.is_empty() => last_words = String::from_utf8_lossy(&line).trim().into(),
                Err(_) => {}
            }
            if gauge.control.check().is_err() {
                let _ = child.kill();
            }
        }
        let status = child.wait()?;
        let account = if last_words.is_empty() { status.to_string() } else { format!("{status}: {last_words}") };
        match (result, status.signal()) {
            (Some(result), _) => Ok(Ending::Reported(result)),
            (None, Some(signal)) if !POLITE_SIGNALS.iter().any(|&polite| polite as i32 == signal) => {
                Ok(Ending::Died(account))
            }
            (None, _) => Err(io::Error::other(account)),
        }
    }
}

/// The child's side. `path` is what errors call the output.
pub fn serve_as_child(path: &Path) -> Result<bool> {
    nix::sys::prctl::set_pdeathsig(Signal::SIGKILL)?;
    SigSet::from_iter(POLITE_SIGNALS.into_iter().chain([Signal::SIGXFSZ])).thread_block()?;
    let _ = nix::sys::prctl::set_name(c"heightmap-job");
    // When memory runs out, the kernel is to take this process and not the worker.
    let _ = std::fs::write("/proc/self/oom_score_adj", "1000");

    let request: Child = serde_json::from_reader(io::stdin().lock())?;
    let (root, control) = (Root::at(request.root.into()), Control::default());
    let file = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    rayon::ThreadPoolBuilder::new().num_threads(request.threads).use_current_thread().build_global()?;
    let watched = control.clone();
    std::thread::Builder::new().spawn(move || {
        loop {
            report(&watched, None);
            std::thread::sleep(REPORT_INTERVAL);
        }
    })?;
    let job = request
        .recipe
        .read_options(&root)
        .and_then(|options| Job::parse_with(&request.bytes, &options.for_file(request.name.as_ref())));
    let job = job.map_err(|error| Setback::of(error.into(), &root));
    report(&control, Some(job.and_then(|job| generate(&job, &root, &request.tag, &file, path, &control))));
    Ok(true)
}

fn report(control: &Control, result: Option<Result<(), Setback>>) {
    // Held from before the look, so that the last line has the latest standing.
    let mut parent = io::stderr().lock();
    let line = serde_json::to_string(&Message { standing: Standing::of(control), result }).unwrap_or_default() + "\n";
    if parent.write_all(line.as_bytes()).is_err() {
        // The parent died before this process could ask to die with it.
        std::process::exit(1);
    }
}
