//! An open world of `alps`, on one thread.

use crate::measure::*;
use anyhow::{Result, ensure};
use heightmap_engine::{ByteSize, ChunkOptions, Control, Job, MeshOptions, ReadOptions, World, WorldOptions};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::fs;
use std::process::{Command, Stdio};

pub const MANY_CHUNKS_FLAG: &str = "--ten-thousand-chunks";
const CACHE: ByteSize = ByteSize(64 << 20);
const SIDES: [usize; 2] = [4097, (1 << 20) + 1];

fn alps(side: usize) -> Value {
    json!({ "job_id": "alps", "seed": 1, "width": side, "height": side, "preset": "alps" })
}

fn open(side: usize) -> Result<World> {
    let job = Job::parse_with(alps(side).to_string(), &ReadOptions::default().without_output_limits())?;
    Ok(job.world_with(WorldOptions::default().with_cache_limit(CACHE).on_calling_thread(), &Control::default())?)
}

pub fn run(bench: &Bench) -> Result<()> {
    for side in SIDES {
        chunks(side)?;
    }
    walk()?;
    through_queue(bench)?;
    let mut many_chunks = Command::new(std::env::current_exe()?);
    let (peak, allowed) = (peak_memory(many_chunks.arg(MANY_CHUNKS_FLAG))?, CACHE.0 as f64 + 32.0 * MIB);
    row("Memory, 10,000 chunks", peak, "its cache's limit + 32 MiB", allowed, mebibytes, Target::Within(1.0));
    Ok(())
}

/// The mean of a square of 8 × 8, in a world that has just been opened.
fn chunks(side: usize) -> Result<()> {
    let first = side as i64 / 128 / 3;
    let square = |options: ChunkOptions, count: i64| {
        let (world, control) = (open(side)?, Control::default());
        let chunk =
            |index| world.chunk_with(first + index % 8, first + index / 8, 129, 0, &options, &control).map(drop);
        Ok(time(|| Ok((0..count).try_for_each(chunk)?))? / count as f64)
    };
    let mut window = alps(side);
    window["window"] = json!({ "x": 128 * first, "y": 128 * first, "width": 129, "height": 129 });
    let all = ChunkOptions::default().with_water().with_splat().with_mesh(MeshOptions::default()).with_collider();
    let [plain, alone, full, of_window] = best_of(
        5,
        [
            &mut || square(ChunkOptions::default(), 64),
            &mut || square(ChunkOptions::default(), 1),
            &mut || square(all.clone(), 64),
            &mut || time_generation(&window, 1),
        ],
    )?;
    row(&format!("A 129² chunk of {side}² cells"), plain, "that `window` job", of_window, seconds, Target::Within(0.1));
    row("The first, with nothing in the cache", alone, "that `window` job", of_window, seconds, Target::None);
    row("With water, splat, mesh and collider", full, "heights alone", plain, seconds, Target::None);
    Ok(())
}

/// In steps of 10 cm, on cells of 4 m.
fn walk() -> Result<()> {
    let place = |step: u32| [0.09 * f64::from(step) - 4500.0, 1000.0 * libm::sin(f64::from(step) / 20_000.0)];
    let (places, world): (Vec<_>, _) = ((0..100_000).map(place).collect(), open(SIDES[0])?);
    let crossed = places.iter().map(|&[x, z]| world.chunk_at(x, z, 129, 0)).collect::<Result<BTreeSet<_>, _>>()?;
    let in_new_world = |work: &dyn Fn(&World) -> Result<()>| open(SIDES[0]).and_then(|world| time(|| work(&world)));
    let [each, together, of_chunks] = best_of(
        5,
        [
            &mut || {
                in_new_world(&|world| {
                    Ok(places
                        .iter()
                        .try_for_each(|&[x, z]| world.height_at(x, z).map(std::hint::black_box).map(drop))?)
                })
            },
            &mut || in_new_world(&|world| Ok(world.heights_at(&places, &Control::default()).map(drop)?)),
            &mut || {
                in_new_world(&|world| Ok(crossed.iter().try_for_each(|&[x, y]| world.chunk(x, y, 129, 0).map(drop))?))
            },
        ],
    )?;
    let beside = format!("the {} chunks that they cross", crossed.len());
    row("100,000 heights along a walk, one by one", each, &beside, of_chunks, seconds, Target::Within(2.0));
    row("The same at once", together, &beside, of_chunks, seconds, Target::Within(2.0));
    Ok(())
}

fn through_queue(bench: &Bench) -> Result<()> {
    let (whole, disk) = (alps(SIDES[0]).to_string(), tempfile::tempdir_in(&bench.target)?);
    let chunks: Vec<_> = Job::parse(&whole)?.split(257, &Control::default())?.collect();
    let drain = |jobs: &[(String, String)]| {
        let root = tempfile::tempdir_in(&disk)?.keep();
        fs::create_dir(root.join("inbox"))?;
        jobs.iter().try_for_each(|(id, text)| fs::write(root.join(format!("inbox/{id}.json")), text))?;
        let mut queue = bench.program("heightmap-queue");
        queue.args(["drain", "--threads", "1", "--root"]).arg(&root).stderr(Stdio::null());
        let total = time(|| output(&mut queue))?;
        ensure!(fs::read_dir(root.join("outbox"))?.count() == jobs.len(), "the drain left jobs undone");
        Ok(total)
    };
    let [of_chunks, of_whole] = best_of(3, [&mut || drain(&chunks), &mut || drain(&[("alps".into(), whole.clone())])])?;
    let what = format!("{} chunk jobs of 257² through the queue", chunks.len());
    row(&what, of_chunks, "the whole map as one job", of_whole, seconds, Target::Within(3.0));
    Ok(())
}

/// For a process of its own, whose memory is measured.
pub fn make_many_chunks() -> Result<()> {
    let (world, options) = (open(SIDES[1])?, ChunkOptions::default().with_splat().with_mesh(MeshOptions::default()));
    for index in 0..10_000 {
        world.chunk_with(index % 100, index / 100, 129, (index / 2500) as u32, &options, &Control::default())?;
    }
    Ok(())
}
