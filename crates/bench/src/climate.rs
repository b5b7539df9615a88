//! What `climate` adds to a map, and `scatter` beside the fast_poisson crate.

use crate::measure::*;
use anyhow::Result;
use fast_poisson::Poisson2D;
use heightmap_engine::{ChunkOptions, Control, Job, WorldOptions};
use serde_json::{Value, json};

pub fn run(bench: &Bench) -> Result<()> {
    let job = json!({ "job_id": "highlands", "seed": 1, "width": 2049, "height": 2049, "preset": "highlands" });
    let mut with: Value = serde_json::from_str(&Job::parse(job.to_string())?.to_json_without_preset())?;
    let mut without = with.clone();
    without["pipeline"].as_array_mut().into_iter().for_each(|stages| stages.retain(|own| own["stage"] != "climate"));
    for (what, exports) in
        [("`highlands`, 2049²", json!([])), ("With `splat` and `colors`", json!(["splat", "colors"]))]
    {
        (with["exports"], without["exports"]) = (exports.clone(), exports);
        let (with, without) = (&mut bench.engine("with", &with)?, &mut bench.engine("without", &without)?);
        let [ours, theirs] = best_of(7, [&mut || bench.time_process(with), &mut || bench.time_process(without)])?;
        row(what, ours, "without `climate`", theirs, seconds, Target::Within(1.2));
    }
    scatter()
}

/// On one thread. Ours clump, and get their heights and poses too. The peer's square is cut to give as many points.
fn scatter() -> Result<()> {
    let things = json!([{ "name": "tree", "spacing": 1, "in_water": true }]);
    let job = json!({ "job_id": "a", "width": 1025, "height": 1025, "pipeline": ["noise"], "exports": [{ "kind": "scatter", "things": things }] });
    let world =
        Job::parse(job.to_string())?.world_with(WorldOptions::default().on_calling_thread(), &Control::default())?;
    let ours = || {
        anyhow::Ok(
            world.chunk_with(0, 0, 1025, 0, &ChunkOptions::default().with_things(), &Control::default())?.things.len(),
        )
    };
    let theirs = |side: f64| Poisson2D::new().with_dimensions([side; 2], 1.0).with_seed(1).generate().len();
    let count = ours()?;
    let side = 700.0 * (count as f64 / theirs(700.0) as f64).sqrt();
    let [ours, theirs] = best_of(3, [&mut || time(ours), &mut || time(|| Ok(theirs(side)))])?;
    row(&format!("Scattering {count} things"), ours, "fast_poisson", theirs, seconds, Target::Faster(5.0));
    Ok(())
}
