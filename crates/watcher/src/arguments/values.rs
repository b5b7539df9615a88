//! Reading durations, counts and ranges of seeds.

use std::ops::RangeInclusive;
use std::time::Duration;

const MOST_SEEDS: u64 = 1_000_000;

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim().parse().ok().filter(|seconds| (0.0..=1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("allowed: a number of seconds from 0 to 1e9")
}

/// An empty variable gives none.
#[derive(Clone, Copy)]
pub struct LineCount(pub Option<u32>);

pub fn line_count(text: &str) -> Result<LineCount, &'static str> {
    match text.trim().parse() {
        _ if text.trim().is_empty() => Ok(LineCount(None)),
        Ok(count @ ..=1_000_000) => Ok(LineCount(Some(count))),
        _ => Err("allowed, here and in HEIGHTMAP_FAULT_ITERATIONS: a whole number from 0 to 1000000"),
    }
}

pub fn age(text: &str) -> Result<Duration, &'static str> {
    const UNITS: [(&str, f64); 5] = [("s", 1.0), ("m", 60.0), ("h", 3600.0), ("d", 86_400.0), ("w", 604_800.0)];
    let in_unit =
        |(unit, length): (&str, f64)| Some(text.trim().strip_suffix(unit)?.trim().parse::<f64>().ok()? * length);
    let age = UNITS.into_iter().find_map(in_unit).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    age.ok_or("allowed: a number and one of the units s, m, h, d and w, such as 30d")
}

pub fn seeds(text: &str) -> Result<RangeInclusive<u64>, String> {
    let (first, last) = text.split_once("..").unwrap_or_default();
    match (first.trim().parse::<u64>(), last.trim_start_matches('=').trim().parse::<u64>()) {
        (Ok(first), Ok(last)) if first <= last && last - first < MOST_SEEDS => Ok(first..=last),
        _ => Err(format!("allowed: two seeds in rising order, such as 1..100, and at most {MOST_SEEDS} seeds in all")),
    }
}
