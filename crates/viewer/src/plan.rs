//! What the page needs to know of a job before any ground is made.

use crate::layout::lay_out;
use heightmap_engine::{Error, Job, JobError};
use serde_json::{Value, json};

/// Cells a side of the first draft, and of the one for large maps.
pub const DRAFTS: [usize; 2] = [257, 1025];
/// A local job with more cells is not made whole, since any part of it can be made when it is looked at.
const MOST_CELLS_TO_KEEP: usize = 4097 * 4097;

/// The job in its plain spelling. Its name and seed are stated, so the file's name no longer matters.
pub fn plain_keys(job: &Job) -> Value {
    value(&job.to_json_with_seed(job.id(), job.seed()))
}

pub fn plain_text(job: &Job) -> String {
    lay_out(&plain_keys(job))
}

pub fn failure(error: &anyhow::Error) -> Value {
    json!({ "error": { "message": format!("{error:#}"), "key": "" } })
}

pub fn refusal(error: &Error) -> Value {
    let key = if let Error::Job(error) = error { error.path() } else { "" };
    json!({ "error": { "message": error.to_string(), "key": key } })
}

/// With a `stage_count`, the job to show ends after so many stages.
pub fn describe(
    text: &str,
    stage_count: Option<usize>,
    parse: impl Fn(&str) -> Result<Job, JobError>,
) -> Result<Value, JobError> {
    let job = parse(text)?;
    let (unfolded, mut resolved) = (value(&job.to_json_with_stages()), value(&job.to_json()));
    line_up(&mut resolved, &unfolded);
    let shown = match stage_count.filter(|&count| resolved["pipeline"].get(count).is_some()) {
        Some(count) => cut_short(unfolded.clone(), count, parse)?,
        None => job.clone(),
    };
    Ok(json!({
        "keys": for_javascript(plain_keys(&job)),
        "unfolded": for_javascript(unfolded),
        "resolved": for_javascript(resolved),
        "warnings": job.warnings(),
        "job": plain_text(&shown),
        "id": shown.id(),
        "cells": [shown.width_in_cells(), shown.height_in_cells()],
        "isPlanet": shown.is_planet(),
        "passes": passes(&shown),
    }))
}

/// Puts back the stages that are switched off, so that an index means the same in both.
fn line_up(resolved: &mut Value, given: &Value) {
    let Some(stages) = resolved.get_mut("pipeline").and_then(Value::as_array_mut) else { return };
    for (index, stage) in given["pipeline"].as_array().into_iter().flatten().enumerate() {
        if stage["enabled"] == false {
            stages.insert(index.min(stages.len()), stage.clone());
        } else if let Some(own) = stages.get_mut(index) {
            line_up(own, stage);
        }
    }
}

/// An export may need a stage that is cut off, and then goes too.
fn cut_short(mut keys: Value, count: usize, parse: impl Fn(&str) -> Result<Job, JobError>) -> Result<Job, JobError> {
    keys["pipeline"].as_array_mut().into_iter().for_each(|stages| stages.truncate(count));
    loop {
        let error = match parse(&keys.to_string()) {
            Err(error) => error,
            job => return job,
        };
        let index = error.path().strip_prefix("exports[").and_then(|rest| rest.split(']').next()?.parse().ok());
        match index.zip(keys["exports"].as_array_mut()) {
            Some((index, exports)) if index < exports.len() => drop(exports.remove(index)),
            _ => return Err(error),
        }
    }
}

/// The cells a side of each scene to show in turn. A draft must be a good deal smaller than the map to be worth it.
fn passes(job: &Job) -> Vec<usize> {
    let (width, height) = (job.width_in_cells(), job.height_in_cells());
    let side = width.max(height);
    let mut passes = Vec::new();
    passes.extend((side > DRAFTS[0] * 5 / 4).then_some(DRAFTS[0]));
    passes.extend((side > DRAFTS[1] * 2).then_some(DRAFTS[1]));
    passes.extend((!job.is_local() || width * height <= MOST_CELLS_TO_KEEP).then_some(side));
    passes
}

fn value(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_default()
}

/// A JavaScript number would round a large seed. The engine takes its digits as text too.
fn for_javascript(mut value: Value) -> Value {
    match &mut value {
        Value::Number(number) if number.as_u64().is_some_and(|number| number >= 1 << 53) => {
            return number.to_string().into();
        }
        Value::Array(items) => items.iter_mut().for_each(|item| *item = for_javascript(item.take())),
        Value::Object(entries) => entries.values_mut().for_each(|item| *item = for_javascript(item.take())),
        _ => {}
    }
    value
}
