//! Prints quick-noise's best time in seconds for `KIND SIDE FREQUENCY RUNS`, with six octaves of fBm.

use quick_noise::{BatchNoise, Cellular, Fbm, Grid, Perlin, Simplex};
use std::time::Instant;

const TILE: usize = 64;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [kind, side, frequency, runs] = &arguments[..] else { return Err("usage: KIND SIDE FREQUENCY RUNS".into()) };
    let (side, frequency): (usize, f32) = (side.parse()?, frequency.parse()?);
    let mut values = vec![0.0; side * side];
    let (plane, slab) = (Grid::<2>::new(side, side), Grid::<3>::new(side, side, 1));
    let mut best = f64::MAX;
    for _ in 0..runs.parse()? {
        let (start, values) = (Instant::now(), values.as_mut_slice());
        match kind.as_str() {
            // Its fastest way: small tiles, each stored whole, one after another.
            "perlin" => {
                for (index, tile) in values.chunks_mut(TILE * TILE).enumerate() {
                    let grid = Grid::<2>::new(TILE, TILE)
                        .grid_position((index % (side / TILE)) as f64, (index / (side / TILE)) as f64);
                    grid.builder::<Fbm, Perlin>().octaves(6).frequency(frequency).fill(tile);
                }
            }
            "simplex" => BatchNoise::<2, Fbm, Simplex>::builder(plane.x_iter(), plane.y_iter())
                .octaves(6)
                .frequency(frequency)
                .fill(values),
            "voronoi" => BatchNoise::<2, Fbm, Cellular>::builder(plane.x_iter(), plane.y_iter())
                .octaves(6)
                .frequency(frequency)
                .fill(values),
            "simplex3d" => {
                BatchNoise::<3, Fbm, Simplex>::builder(slab.x_iter(), slab.y_iter(), slab.z_iter())
                    .octaves(6)
                    .frequency(frequency)
                    .fill(values);
            }
            other => return Err(format!("no such kind: {other}").into()),
        }
        std::hint::black_box(values);
        best = best.min(start.elapsed().as_secs_f64());
    }
    println!("{best}");
    Ok(())
}
