//! The whole `template` stage on one thread, beside the triangulation that it cannot do without.

use crate::measure::*;
use anyhow::Result;
use heightmap_noise::mix_seed;
use serde_json::json;

pub fn run(_: &Bench) -> Result<()> {
    let jitter = |cell: u64, axis: u64| ((mix_seed(axis, cell) >> 40) as f64 / f64::from(1 << 24) - 0.5) * 0.84;
    let site = |cell: u64| delaunator::Point {
        x: (cell % 1000) as f64 + jitter(cell, 0),
        y: (cell / 1000) as f64 + jitter(cell, 1),
    };
    let sites: Vec<_> = (0..1_000_000).map(site).collect();
    let stage = |cell_count: u32| {
        let stage = json!({ "stage": "template", "name": "continents", "cell_count": cell_count });
        time_generation(&json!({ "job_id": "a", "seed": 1, "width": 2048, "height": 2048, "pipeline": [stage] }), 1)
    };
    let [large, small, delaunay] = best_of(
        4,
        [&mut || stage(1_000_000), &mut || stage(100_000), &mut || time(|| Ok(delaunator::triangulate(&sites)))],
    )?;
    row("`continents`, 1,000,000 cells onto 2048²", large, "Delaunay alone", delaunay, seconds, Target::Within(3.0));
    row("The same, for each cell", large / 1e6, "100,000 cells", small / 1e5, seconds, Target::Within(2.0));
    Ok(())
}
