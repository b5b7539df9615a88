//! Talks to Slurm's own commands. No name ever passes through a shell's parser.

use crate::arguments::SlurmArguments;
use crate::console::tell;
use anyhow::{Context, Result, bail};
use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::io::ErrorKind;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const TASK_SCRIPT: &str = "#!/bin/sh\nexec \"$1\" slurm-task \"$2\"\n";
const ARRAY_RECORD: &str = "array-id";
/// A busy controller may not answer for a while.
const CONTROLLER_PATIENCE: Duration = Duration::from_secs(600);

/// One of Slurm's programs, without the variables that change what it prints or when it returns. The others, such as
/// `SBATCH_PARTITION`, are the user's to set.
fn slurm_command(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_bytes().starts_with(b"SQUEUE_")) {
        command.env_remove(name);
    }
    command.env_remove("SBATCH_WAIT");
    command
}

fn output_of(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = match command.stdin(Stdio::null()).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => bail!(
            "Slurm is not installed here: `{program}` is not on PATH. Run this on a cluster's login node, or run the \
             jobs on this machine with `heightmap-queue drain`"
        ),
        other => other.with_context(|| format!("cannot run {program}"))?,
    };
    if !output.status.success() {
        bail!("Slurm's {program} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

pub fn most_array_tasks() -> Result<usize> {
    match array_limit(&output_of(slurm_command("scontrol").args(["show", "config"]))?) {
        0 => bail!("this cluster has job arrays turned off (MaxArraySize is 0)"),
        limit => Ok(limit),
    }
}

fn array_limit(configuration: &str) -> usize {
    const SLURM_DEFAULT: usize = 1001;
    let setting = |name: &str| {
        let value = configuration.split_once(name)?.1.trim_start_matches([' ', '=']);
        value.split(|letter: char| !letter.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    let others = [setting("max_array_tasks"), setting("MaxJobCount").map(|count| count.div_ceil(2))];
    others.into_iter().flatten().fold(setting("MaxArraySize").unwrap_or(SLURM_DEFAULT), usize::min)
}

pub struct Array {
    pub id: String,
    cluster: Option<String>,
}

impl Array {
    fn parse(text: &str) -> Option<Self> {
        let mut parts = text.lines().next_back()?.trim().split(';').map(String::from);
        Some(Self { id: parts.next().filter(|id| id.parse::<u64>().is_ok())?, cluster: parts.next() })
    }

    /// That of a run which was interrupted while it waited. Its tasks may still be at work.
    pub fn recorded_in(plan_folder: &Path) -> Option<Self> {
        Self::parse(&fs::read_to_string(plan_folder.join(ARRAY_RECORD)).ok()?)
    }

    pub fn submit(
        plan_folder: &Path,
        task_count: usize,
        arguments: &SlurmArguments,
        options: &[OsString],
    ) -> Result<Self> {
        let script = plan_folder.join("task.sh");
        fs::write(&script, TASK_SCRIPT).with_context(|| format!("cannot write {script:?}"))?;
        let throttle = arguments.max_running_tasks.map(|count| format!("%{count}")).unwrap_or_default();
        let mut sbatch = slurm_command("sbatch");
        sbatch.args([
            "--parsable",
            "--job-name=heightmap",
            &format!("--array=0-{}{throttle}", task_count - 1),
            "--output",
        ]);
        sbatch.arg(log_pattern(plan_folder));
        sbatch.args(arguments.engine.threads.map(|threads| format!("--cpus-per-task={threads}")));
        // The user's options come last, so that they win.
        sbatch.args(options).arg(script).arg(std::env::current_exe()?).arg(plan_folder);
        let answer = output_of(&mut sbatch)?;
        fs::write(plan_folder.join(ARRAY_RECORD), &answer)
            .with_context(|| format!("cannot write in {plan_folder:?}"))?;
        Self::parse(&answer).with_context(|| format!("sbatch gave no job id, but {answer:?}"))
    }

    fn why_waiting(&self, reason: &str) -> String {
        let id = &self.id;
        if matches!(reason, "Priority" | "Resources" | "Dependency" | "BeginTime" | "JobArrayTaskLimit") {
            return format!("Slurm job {id} is waiting for its turn: {reason}");
        }
        format!(
            "warning: Slurm job {id} cannot start as things are: {reason}. This goes on waiting; to give up, run \
             `scancel {id}`"
        )
    }

    pub fn wait(&self) -> Result<()> {
        let mut squeue = slurm_command("squeue");
        squeue
            .args(["--noheader", "--format=%F|%T|%r", "--jobs", &self.id])
            .args(self.cluster.iter().flat_map(|name| ["--clusters", name]));
        let (start, mut silent_since, mut told) = (Instant::now(), None, HashSet::new());
        loop {
            match output_of(&mut squeue) {
                Ok(listing) => {
                    let own = |line| str::trim(line).strip_prefix(&self.id)?.strip_prefix('|')?.split_once('|');
                    let tasks: Vec<_> = listing.lines().filter_map(own).collect();
                    if tasks.is_empty() {
                        return Ok(());
                    }
                    // While some run, the others only wait for their turn.
                    if tasks.iter().all(|(state, _)| *state == "PENDING") {
                        let news =
                            tasks.iter().filter(|(_, reason)| *reason != "None" && told.insert(reason.to_string()));
                        news.for_each(|(_, reason)| tell(self.why_waiting(reason)));
                    }
                    silent_since = None;
                }
                // Slurm forgets a job soon after it ends.
                Err(error) if error.to_string().contains("Invalid job id") => return Ok(()),
                Err(error) if silent_since.get_or_insert_with(Instant::now).elapsed() > CONTROLLER_PATIENCE => {
                    return Err(error);
                }
                Err(error) => tell(format_args!("warning: {error}")),
            }
            std::thread::sleep((start.elapsed() / 10).clamp(Duration::from_millis(500), Duration::from_secs(30)));
        }
    }
}

/// Slurm expands `%` in the path, unless the path has a backslash, in which case all tasks would share one file.
fn log_pattern(plan_folder: &Path) -> OsString {
    let folder = plan_folder.as_os_str().as_bytes();
    if folder.contains(&b'\\') {
        return "/dev/null".into();
    }
    let escaped = folder.split(|&byte| byte == b'%').collect::<Vec<_>>().join(&b"%%"[..]);
    OsString::from_vec([&escaped[..], b"/task-%a.log"].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_of_the_clusters_limits_holds() {
        assert_eq!(array_limit("MaxArraySize            = 4000\nMaxJobCount             = 10000\n"), 4000);
        assert_eq!(
            array_limit("MaxArraySize = 4000\nSchedulerParameters = bf_continue,max_array_tasks=50,defer\n"),
            50
        );
    }
}
