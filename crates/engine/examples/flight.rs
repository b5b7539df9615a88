//! Flies across a world of a million cells a side, as a game would: a few threads keep a ring of chunks about the player,
//! fine nearby and coarse far off.
//!
//! `cargo run --release --example flight`

use heightmap_engine::{Chunk, ChunkOptions, Control, Error, Job, MeshOptions, ReadOptions, World, WorldOptions};
use std::collections::BTreeMap;

const JOB: &str = r#"{"job_id": "home", "seed": 7, "width": 1048577, "height": 1048577, "world": {"size": [1e6, 1e6]},
    "preset": "earthlike"}"#;
const SIZE: usize = 129;
/// Its chunks are 16 km wide.
const COARSEST: u32 = 7;
const THREADS: usize = 2;

/// A level, a column and a row.
type Place = (u32, i64, i64);

/// The chunks about the player. One that is nearer than its own width is replaced by its four quarters.
fn ring(world: &World, player: [f64; 2]) -> Result<Vec<Place>, Error> {
    let [column, row] = world.chunk_at(player[0], player[1], SIZE, COARSEST)?;
    let mut open: Vec<Place> = (0..9).map(|index| (COARSEST, column + index % 3 - 1, row + index / 3 - 1)).collect();
    let mut ring = Vec::new();
    while let Some((level, column, row)) = open.pop() {
        let [columns, rows] = world.chunk_counts(SIZE, level)?;
        if !(0..columns).contains(&column) || !(0..rows).contains(&row) {
            continue;
        }
        let is_near = [column, row].into_iter().enumerate().all(|(axis, index)| {
            let width = world.spacing()[axis] * ((SIZE - 1) << level) as f64;
            ((player[axis] - world.origin()[axis]) / width - (index as f64 + 0.5)).abs() < 1.0
        });
        if is_near && level > 0 {
            open.extend((0..4).map(|quarter| (level - 1, 2 * column + quarter % 2, 2 * row + quarter / 2)));
        } else {
            ring.push((level, column, row));
        }
    }
    Ok(ring)
}

/// A game would hand these to its own job system, and cancel those that it has left behind.
fn make(world: &World, places: &[Place]) -> Result<Vec<(Place, Chunk)>, Error> {
    let seen = ChunkOptions::default().with_mesh(MeshOptions::default()).with_splat().with_water();
    let walked_on = seen.clone().with_collider();
    let make = |&place @ (level, column, row): &Place| {
        let options = if level == 0 { &walked_on } else { &seen };
        Ok((place, world.chunk_with(column, row, SIZE, level, options, &Control::default())?))
    };
    std::thread::scope(|scope| {
        let share = |first: usize| places.iter().skip(first).step_by(THREADS).map(make).collect::<Vec<_>>();
        let threads: Vec<_> = (0..THREADS).map(|first| scope.spawn(move || share(first))).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("no chunk panics")).collect()
    })
}

fn main() -> Result<(), Error> {
    let job = Job::parse_with(JOB, &ReadOptions::default().without_output_limits())?;
    let world = job.world_with(WorldOptions::default().on_calling_thread(), &Control::default())?;
    let mut loaded = BTreeMap::<Place, Chunk>::new();
    for second in 0..20 {
        let [x, z] = [-250_000.0 + 90.0 * f64::from(second), 40.0 * f64::from(second)];
        let wanted = ring(&world, [x, z])?;
        let missing: Vec<Place> = wanted.iter().copied().filter(|place| !loaded.contains_key(place)).collect();
        loaded.extend(make(&world, &missing)?);
        loaded.retain(|place, _| wanted.contains(place));

        let ground = world.height_at(x, z)?;
        let eye = [x, f64::from(ground.max(world.sea_level())) + 100.0, z];
        let ahead = world.cast_ray(eye, [0.9, -0.4, 0.4], 1000.0, &Control::default())?;
        println!(
            "{second:2} s: {} chunks, {:2} of them new; ground at {ground:.0} m, {}; cache {}",
            loaded.len(),
            missing.len(),
            ahead.map_or("nothing ahead".into(), |hit| format!("in sight {:.0} m ahead", hit.distance)),
            world.cached_bytes(),
        );
    }
    Ok(())
}
