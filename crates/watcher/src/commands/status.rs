//! `status`: the workers, and where every job is. It writes nothing.

use super::history::finished_jobs;
use crate::console::{elapsed, one_line, say};
use crate::store::{Failure, Folder, Inbox, Root, Sighting, WorkerState, age_of, live_workers, name_at, survey_claims};
use anyhow::Result;
use heightmap_engine::ByteSize;
use serde::Serialize;
use std::ffi::{OsStr, OsString};
use std::io;
use std::time::Duration;

const MOST_LINES_A_STATE: usize = 20;

#[derive(Serialize, Default)]
struct Status {
    waiting: Vec<Line>,
    running: Vec<Line>,
    done: Vec<Line>,
    failed: Vec<Line>,
    workers: Vec<Worker>,
    waiting_because: Option<String>,
}

#[derive(Serialize)]
struct Line {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(flatten)]
    work: Option<Work>,
}

#[derive(Serialize)]
struct Work {
    job_id: Option<String>,
    stage: String,
    progress: f64,
    elapsed_seconds: f64,
    pid: u32,
}

#[derive(Serialize)]
struct Worker {
    host: String,
    pid: u32,
    threads: usize,
    memory_limit: u64,
    elapsed_seconds: f64,
}

fn line(name: &OsStr, reason: Option<String>) -> Line {
    Line { name: name.to_string_lossy().into(), reason, work: None }
}

pub fn status(root: &Root, as_json: bool) -> Result<bool> {
    let status = Status::of(root)?;
    if as_json {
        say(serde_json::to_string_pretty(&status)?)?
    } else {
        status.print()?
    }
    Ok(true)
}

impl Status {
    fn of(root: &Root) -> io::Result<Self> {
        let (inbox, mut status) = (Inbox::open(root)?, Self::default());
        let workers = live_workers(&inbox)?;
        // In the order in which a job moves, so that none is missed.
        let arrival =
            |place: &OsString| inbox.folder.stamp(place).ok().flatten().map(|stamp| (stamp.changed, stamp.modified));
        let mut places = inbox.places()?;
        places.sort_by_cached_key(|place| (arrival(place), place.clone()));
        survey_claims(&inbox)?.iter().for_each(|claim| status.add_claim(claim, &workers));
        status.waiting.extend(places.iter().map(|place| line(name_at(place), hold_of(name_at(place), &workers))));
        status.done = latest_first(root.archive()?, |_, _| None)?;
        status.failed = latest_first(root.failed()?, |failed, name| Some(Failure::read(failed, name).reason))?;

        status.waiting_because = workers.iter().find_map(|worker| worker.trouble.clone()).or_else(|| match () {
            _ if !status.running.is_empty() || status.waiting.is_empty() => None,
            _ if workers.is_empty() => Some("no worker is running".into()),
            _ => status.waiting.iter().find_map(|line| line.reason.clone()),
        });
        let describe = |WorkerState { host, pid, threads, memory_limit, started, .. }| Worker {
            host,
            pid,
            threads,
            memory_limit,
            elapsed_seconds: age_of(started).as_secs_f64(),
        };
        status.workers = workers.into_iter().map(describe).collect();
        Ok(status)
    }

    fn add_claim(&mut self, claim: &Sighting, workers: &[WorkerState]) {
        let work_of = |worker: &WorkerState| {
            let job = worker.running.iter().find(|job| job.name == claim.name.to_string_lossy())?.clone();
            let elapsed_seconds = age_of(job.started).as_secs_f64();
            Some(Work {
                job_id: job.job_id,
                stage: job.stage,
                progress: job.progress,
                elapsed_seconds,
                pid: worker.pid,
            })
        };
        match (claim.has_live_worker, workers.iter().find_map(work_of), hold_of(&claim.name, workers)) {
            (false, ..) => {
                self.waiting.push(line(&claim.name, Some("its worker died; the next one takes it over".into())))
            }
            (true, None, reason @ Some(_)) => self.waiting.push(line(&claim.name, reason)),
            (true, work, _) => self.running.push(Line { work, ..line(&claim.name, None) }),
        }
    }

    fn print(&self) -> Result<()> {
        let time = |seconds| elapsed(Duration::from_secs_f64(seconds));
        say(format_args!("workers: {}", self.workers.len()))?;
        for Worker { host, pid, threads, memory_limit, elapsed_seconds } in &self.workers {
            let (host, memory, up) = (one_line(host), ByteSize(*memory_limit), time(*elapsed_seconds));
            say(format_args!("  process {pid} on {host}: {threads} threads, {memory} of memory, up for {up}"))?;
        }
        if let Some(reason) = &self.waiting_because {
            say(format_args!("the queue is waiting: {}", one_line(reason)))?;
        }
        for (state, lines) in
            [("waiting", &self.waiting), ("running", &self.running), ("done", &self.done), ("failed", &self.failed)]
        {
            say(format_args!("{state}: {}", lines.len()))?;
            for Line { name, reason, work } in lines.iter().take(MOST_LINES_A_STATE) {
                let work = work.as_ref().map(|Work { stage, progress, elapsed_seconds, pid, .. }| {
                    format!("{stage}, {:.0}%, for {}, in process {pid}", progress * 100.0, time(*elapsed_seconds))
                });
                let detail = work.as_deref().or(reason.as_deref()).and_then(|text| text.lines().next());
                say(format_args!(
                    "  {}{}",
                    one_line(name),
                    detail.map(|text| format!(": {}", one_line(text))).unwrap_or_default()
                ))?;
            }
            if lines.len() > MOST_LINES_A_STATE {
                say(format_args!("  and {} more, which --json lists", lines.len() - MOST_LINES_A_STATE))?;
            }
        }
        Ok(())
    }
}

fn hold_of(name: &OsStr, workers: &[WorkerState]) -> Option<String> {
    workers.iter().find_map(|worker| worker.waiting.get(&*name.to_string_lossy()).cloned())
}

fn latest_first(folder: Option<Folder>, reason: impl Fn(&Folder, &OsStr) -> Option<String>) -> io::Result<Vec<Line>> {
    let Some(folder) = folder else { return Ok(Vec::new()) };
    Ok(finished_jobs(&folder)?.iter().rev().map(|(name, _)| line(name, reason(&folder, name))).collect())
}
