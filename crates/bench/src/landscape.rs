//! The presets of `landscape`, beside `alps`.

use crate::measure::*;
use crate::noise_kernels::{time_chunk_of_peer, two_threads_row};
use anyhow::Result;
use heightmap_engine::{Control, Job, ReadOptions, World, WorldOptions};
use rayon::prelude::*;
use serde_json::{Value, json};

/// Each is 256 m on from the last, mostly eastward.
const STEPS: i64 = 200;

fn job(preset: &str, side: usize) -> Value {
    json!({ "job_id": preset, "seed": 1, "width": side, "height": side, "preset": preset })
}

/// With cells of 2 m.
fn open(preset: &str, metres: usize) -> Result<World> {
    let mut job = job(preset, metres / 2 + 1);
    job["world"] = json!({ "size": [metres, metres] });
    let job = Job::parse_with(job.to_string(), &ReadOptions::default().without_output_limits())?;
    Ok(job.world_with(WorldOptions::default().on_calling_thread(), &Control::default())?)
}

pub fn run(bench: &Bench) -> Result<()> {
    let (highlands, alps) =
        (&mut bench.engine("highlands", &job("highlands", 4097))?, &mut bench.engine("alps", &job("alps", 4097))?);
    let [of_highlands, of_alps] =
        best_of(3, [&mut || bench.time_process(highlands), &mut || bench.time_process(alps)])?;
    row("`highlands`, 4097²", of_highlands, "`alps`", of_alps, seconds, Target::Within(3.0));
    row("Its memory", peak_memory(highlands)?, "that of `alps`", peak_memory(alps)?, mebibytes, Target::Within(2.0));
    for (preset, side) in [("highlands", 4097), ("glen", 2049)] {
        two_threads_row(&format!("`{preset}`, {side}²"), 7, |threads| {
            bench.time_process(&mut bench.engine_on(threads, preset, &job(preset, side))?)
        })?;
    }
    in_a_game()
}

/// On one thread, but for the last row.
fn in_a_game() -> Result<()> {
    let earthlike = || open("earthlike", 4_000_000);
    // From the coast to the highest range. This chunk is the whole world, and its cells are 128 fine chunks apart.
    let overview = earthlike()?.chunk(0, 0, 129, 14)?;
    let columns = overview.heights.len().isqrt();
    let mut land: Vec<_> = (0..overview.heights.len()).filter(|&cell| overview.heights[cell] > 0.0).collect();
    land.sort_by(|&a, &b| overview.heights[a].total_cmp(&overview.heights[b]));
    let places = [0, 1, 2, 3]
        .map(|rank| land[rank * (land.len() - 1) / 3])
        .map(|cell| [cell % columns, cell / columns].map(|own| 128 * own as i64));

    let walk = |world: &World, [x, y]: [i64; 2], steps: i64| {
        let chunk = |step: i64| world.chunk(x + step - step / 4, y + step / 4, 129, 0).map(drop);
        let first = time(|| Ok(chunk(0)?))?;
        anyhow::Ok([first, time(|| Ok((1..=steps).try_for_each(chunk)?))? / steps.max(1) as f64])
    };
    let [opening, first, whole] = best_of(
        3,
        [
            &mut || time(|| earthlike().map(drop)),
            &mut || {
                places.iter().try_fold(0.0, |slowest: f64, &place| Ok(slowest.max(walk(&earthlike()?, place, 0)?[0])))
            },
            &mut || time_generation(&job("alps", 1025), 1),
        ],
    )?;
    row("Opening `earthlike`", opening, "a whole 1025² `alps`", whole, seconds, Target::Within(8.0));
    row("Its first 129² chunk, at the slowest of 4 places", first, "that map", whole, seconds, Target::Within(1.5));
    let [next, of_alps, of_peer] = best_of(
        3,
        [
            &mut || places.iter().try_fold(0.0, |sum, &place| Ok(sum + walk(&earthlike()?, place, STEPS)?[1] / 4.0)),
            // Its world ends sooner.
            &mut || Ok(walk(&open("alps", 16_000)?, [1, 20], 80)?[1]),
            &mut || best_of(20, [&mut time_chunk_of_peer]).map(|[best]| best),
        ],
    )?;
    row("Each next chunk along a walk", next, "a chunk of `alps`", of_alps, seconds, Target::Within(2.0));
    row("The same", next, "six octaves of fastnoise-lite", of_peer, seconds, Target::None);
    two_threads_row("those walks, in one world", 5, |threads| {
        let (world, pool) = (earthlike()?, rayon::ThreadPoolBuilder::new().num_threads(threads).build()?);
        pool.install(|| time(|| places.par_iter().try_for_each(|&place| walk(&world, place, STEPS).map(drop))))
    })
}
