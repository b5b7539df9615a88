//! Whatever the keys, sizes and worlds, a job is refused, or gives real heights within three times its estimated memory.

use crate::random_keys::{IMPORTED, random_job};
use crate::support::*;
use heightmap_engine::{Job, ReadOptions};
use rayon::prelude::*;
use serde_json::{Value, json};
use std::ops::Range;

/// The program's own data, and the stacks of its threads.
const KIBIBYTES_AT_REST: u64 = 40 * 1024;
/// Of processor time. It is only there to end a job that never would.
const MOST_SECONDS: u64 = 300;

/// Removes the innermost part of a job that lies on the way to a key, such as `pipeline[1].mask.slope`.
fn remove(part: &mut Value, key: &str) -> bool {
    let (name, rest) = key.split_once(['.', '[']).unwrap_or((key, ""));
    match (part, name.trim_end_matches(']').parse::<usize>()) {
        (Value::Array(items), Ok(index)) if index < items.len() => {
            remove(&mut items[index], rest) || !items.remove(index).is_null()
        }
        (Value::Object(keys), _) => {
            keys.get_mut(name).is_some_and(|own| remove(own, rest)) || keys.remove(name).is_some()
        }
        _ => false,
    }
}

/// Whether it gave a map.
fn try_job(mut keys: Value, most_work: f64) -> Result<bool, String> {
    let workshop = Workshop::new();
    workshop.write(IMPORTED, (0..2 * 30 * 30).map(|index| (index * index / 7) as u8).collect::<Vec<_>>());
    // Few would be accepted whole, so what is refused is left out.
    let job = loop {
        match Job::parse_with(keys.to_string(), &ReadOptions::default().for_file(&workshop.path("job.json"))) {
            Ok(job) if job.estimated_time().as_secs_f64() < most_work => break job,
            Err(refusal) if remove(&mut keys, refusal.path()) => {}
            _ => return Ok(false),
        }
    };
    let text = keys.to_string();
    workshop.write("job.json", &text);

    let most_kibibytes = KIBIBYTES_AT_REST + 3 * job.estimated_memory().0 / 1024;
    let output = workshop.engine_under(&[format!("-d {most_kibibytes}"), format!("-t {MOST_SECONDS}")]);
    let message = String::from_utf8_lossy(&output.stderr);
    match output.status.code() {
        Some(2) => Ok(false),
        Some(0) if job.export_kinds().all(|kind| kind != "f32") => Ok(false),
        Some(0) if workshop.floats("map.f32").iter().all(|height| height.is_finite()) => Ok(true),
        Some(0) => Err(format!("heights are no numbers: {text}")),
        _ => Err(format!("it ends with {}: {message}\n{text}", output.status)),
    }
}

fn try_jobs(seeds: Range<u64>, most_work: f64) {
    let outcomes: Vec<_> = seeds.into_par_iter().map(|seed| try_job(random_job(seed), most_work)).collect();
    let faults: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.clone().err()).collect();
    let made = outcomes.iter().filter(|outcome| **outcome == Ok(true)).count();
    println!("{made} of {} jobs gave a map", outcomes.len());
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(made * 4 > outcomes.len(), "too few were accepted to show anything");
}

#[test]
fn small_ones_are_refused_or_give_a_map() {
    try_jobs(0..100, 0.3);
}

#[test]
fn wide_roads_narrow_cells_and_hair_thin_beds_give_a_map() {
    let road = |width: &str| {
        let road = json!({ "stage": "road", "width": width, "points": [["50%", "50%"], ["50%", "50.1%"]] });
        json!(["uplift", { "stage": "landscape", "base_resolution": 16 }, road])
    };
    for (size, pipeline) in [
        ([1e4, 1e4], road("75%")),
        ([0.1, 1e5], road("0%")),
        ([1e12, 1e12], json!([{ "stage": "strata", "thickness": 1e-6, "dip": 45 }])),
    ] {
        let window = json!({ "x": 343_478, "y": 692_310, "width": 9, "height": 9 });
        let job = json!({ "width": 1_000_000, "height": 1_000_000, "seed": 1, "window": window,
            "world": { "size": size }, "pipeline": pipeline, "exports": ["f32"] });
        assert_eq!(try_job(job, f64::MAX), Ok(true));
    }
}

#[test]
#[ignore = "it takes minutes; RANDOM_SEEDS=A..B chooses the jobs"]
fn thousands_are_refused_or_give_a_map() {
    let seeds = std::env::var("RANDOM_SEEDS").unwrap_or("0..3000".into());
    let (first, end) = seeds.split_once("..").unwrap();
    try_jobs(first.parse().unwrap()..end.parse().unwrap(), 10.0);
}
