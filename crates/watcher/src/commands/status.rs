//! `status`: where every job is.

use crate::console::{one_line, say};
use crate::store::{Failure, Inbox, Root, survey_claims};
use anyhow::Result;
use serde::Serialize;
use std::ffi::OsString;

const MOST_LINES_A_STATE: usize = 20;

#[derive(Serialize)]
struct Status {
    waiting: Vec<Line>,
    running: Vec<Line>,
    done: Vec<Line>,
    failed: Vec<Line>,
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
struct Line {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

fn line(name: OsString) -> Line {
    Line { name: name.to_string_lossy().into(), reason: None }
}

pub fn status(root: &Root, as_json: bool) -> Result<bool> {
    let (inbox, failed) = (Inbox::open(root)?, root.failed()?);
    let mut waiting = inbox.queued_jobs(|_, name| line(name))?;
    waiting.extend(inbox.folder.job_names()?.into_iter().map(line));
    let mut running = Vec::new();
    survey_claims(&inbox, |_, name, is_alive| match is_alive {
        true => running.push(line(name)),
        false => {
            waiting.push(Line { reason: Some("its worker died; the next one takes it over".into()), ..line(name) })
        }
    })?;
    let with_reason = |name: OsString| Line { reason: Some(Failure::read(&failed, &name).reason), ..line(name) };
    let done = root.archive()?.job_names()?.into_iter().map(line).collect();
    let mut status =
        Status { waiting, running, done, failed: failed.job_names()?.into_iter().map(with_reason).collect() };
    [&mut status.waiting, &mut status.running, &mut status.done, &mut status.failed]
        .into_iter()
        .for_each(|lines| lines.sort());

    if as_json {
        say(serde_json::to_string_pretty(&status)?)?;
        return Ok(true);
    }
    for (state, lines) in
        [("waiting", status.waiting), ("running", status.running), ("done", status.done), ("failed", status.failed)]
    {
        say(format_args!("{state}: {}", lines.len()))?;
        for Line { name, reason } in lines.iter().take(MOST_LINES_A_STATE) {
            let reason = reason
                .as_deref()
                .and_then(|reason| reason.lines().next())
                .map(|reason| format!(": {}", one_line(reason)));
            say(format_args!("  {}{}", one_line(name), reason.unwrap_or_default()))?;
        }
        if lines.len() > MOST_LINES_A_STATE {
            say(format_args!("  and {} more, which --json lists", lines.len() - MOST_LINES_A_STATE))?;
        }
    }
    Ok(true)
}
