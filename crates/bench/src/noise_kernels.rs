//! Six octaves of fBm on one thread, into memory that is already mapped.

use crate::measure::*;
use anyhow::Result;
use fastnoise_lite::{FastNoiseLite, FractalType, NoiseType};
use heightmap_noise::{Basis, Noise, SimdLevel, vectorized};
use noise::{Fbm, MultiFractal, NoiseFn, Seedable};
use serde_json::json;
use std::hint::black_box;
use std::path::PathBuf;
use std::process::Command;

/// The finest octave then has eight cells to a lattice cell.
const FREQUENCY: f64 = 1.0 / 256.0;
/// The tile in which the engine asks for noise.
const TILE: [usize; 2] = [256, 128];

struct Case {
    kind: &'static str,
    side: usize,
    frequency: f64,
    level: SimdLevel,
}

const SIMPLEX: Case = Case { kind: "simplex", side: 2048, frequency: FREQUENCY, level: SimdLevel::Avx512 };

pub fn run(bench: &Bench) -> Result<()> {
    let (native, avx2) = (build_peer(bench, "native")?, build_peer(bench, "x86-64-v3")?);
    let (widest, capped) = (SimdLevel::Avx512, SimdLevel::Avx2);
    for (kind, side, frequency, level, target) in [
        ("simplex", 2048, FREQUENCY, widest, Target::Faster(1.5)),
        ("simplex", 2048, FREQUENCY, capped, Target::Faster(1.5)),
        ("simplex", 256, FREQUENCY, widest, Target::None),
        ("perlin", 2048, FREQUENCY, widest, Target::Faster(1.1)),
        ("perlin", 256, FREQUENCY, widest, Target::Faster(1.1)),
        ("perlin", 2048, 4.0 * FREQUENCY, widest, Target::Faster(1.2)),
        ("voronoi", 2048, FREQUENCY, widest, Target::None),
        ("simplex3d", 2048, FREQUENCY, widest, Target::Faster(1.1)),
    ] {
        let (case, mut values) = (Case { kind, side, frequency, level }, vec![1.0; side * side]);
        let runs = if kind == "perlin" || side == 256 { 20 } else { 2 };
        let mut peer = Command::new(if level == widest { &native } else { &avx2 });
        peer.args([kind, &side.to_string(), &frequency.to_string(), &runs.to_string()]);
        let [ours, theirs] = best_of(
            8,
            [&mut || Ok(best_of(runs, [&mut || case.ours(&mut values)])?[0]), &mut || printed_number(&mut peer)],
        )?;
        let cap = if level == widest { "" } else { ", both held to AVX2" };
        let what = format!("{kind}, {side}², frequency 1/{}{cap}", frequency.recip());
        row(&what, ours, "quick-noise", theirs, seconds, target);
        if kind == "perlin" && side == 256 {
            let [sums] = best_of(200, [&mut || time_perlin_sums(side)])?;
            row(
                "Only the multiplies and adds of its samples, from registers",
                sums,
                "quick-noise",
                theirs,
                seconds,
                Target::None,
            );
        }
        if side == 2048 && frequency == FREQUENCY && level == widest {
            row(&what, ours, "fastnoise-lite", case.fastnoise_lite(&mut values)?, seconds, Target::None);
            row(&what, ours, "noise", case.noise_crate(&mut values)?, seconds, Target::None);
        }
    }

    let job = |side: u32| json!({ "job_id": "a", "seed": 1, "width": side, "height": side, "pipeline": [{ "stage": "noise", "octaves": 6 }] });
    let (case, mut buffers) = (SIMPLEX, [vec![1.0; 2048 * 2048], vec![1.0; 2048 * 2048]]);
    let mut alone = buffers[0].clone();
    // What the machine's second processor is worth at all, with nothing shared and no memory to map.
    let mut both = || {
        time(|| {
            std::thread::scope(|scope| {
                buffers.iter_mut().for_each(|buffer| drop(scope.spawn(|| case.ours(buffer))));
                Ok(())
            })
        })
    };
    let [one, two, alone, both] = best_of(
        100,
        [
            &mut || time_generation(&job(2048), 1),
            &mut || time_generation(&job(2048), 2),
            &mut || case.ours(&mut alone),
            &mut both,
        ],
    )?;
    row("The `noise` stage, 2048², two threads", two, "one thread", one, seconds, Target::Faster(1.8));
    row("The bare kernel twice, on two threads", both, "one thread", 2.0 * alone, seconds, Target::None);
    let mut local = job(8192);
    local["pipeline"] = json!(["biomes", { "stage": "noise", "warp": 100 }, "terrace"]);
    let allowed = 5.0 * 8192.0 * 8192.0 + 32.0 * MIB;
    row(
        "Memory, local stages, 8192²",
        peak_memory(&bench.engine("local", &local)?)?,
        "5 bytes a cell + 32 MiB",
        allowed,
        mebibytes,
        Target::Within(1.0),
    );
    Ok(())
}

/// quick-noise, built for a kind of processor.
fn build_peer(bench: &Bench, processor: &str) -> Result<PathBuf> {
    let folder = bench.target.join(processor);
    output(
        cargo()
            .args(["build", "--release", "-p", "heightmap-bench-native", "--target-dir"])
            .arg(&folder)
            .env("RUSTFLAGS", format!("-Ctarget-cpu={processor}")),
    )?;
    Ok(folder.join("release/heightmap-bench-native"))
}

/// What Perlin's frozen formula costs with no gradients to make and nothing to store: for each sample and octave, four
/// multiplies and four adds.
fn time_perlin_sums(side: usize) -> Result<f64> {
    const WIDTH: usize = 32;
    let (lines, terms) = (black_box([[0.5f32; WIDTH]; 4]), black_box(vec![[0.25f32; 4]; 6 * side]));
    let sum_all = || {
        vectorized(
            #[inline(always)]
            || {
                for _ in 0..side / WIDTH {
                    let ([a, b, c, d], mut sums) = (black_box(lines), [0.0; WIDTH]);
                    for term in &terms {
                        for lane in 0..WIDTH {
                            sums[lane] +=
                                (a[lane] * term[0] + b[lane] * term[1]) + (c[lane] * term[2] + d[lane] * term[3]);
                        }
                    }
                    black_box(sums);
                }
            },
        );
        Ok(())
    };
    time(sum_all)
}

/// The same work, shared among threads that have nothing else in common.
fn time_bare_kernel(threads: usize) -> Result<f64> {
    const MAPS: usize = 48;
    let case = SIMPLEX;
    let mut buffers = vec![vec![1.0; case.side * case.side]; threads];
    time(|| {
        std::thread::scope(|scope| {
            for buffer in &mut buffers {
                scope.spawn(|| (0..MAPS / threads).for_each(|_| drop(case.ours(buffer))));
            }
        });
        Ok(())
    })
}

/// A row for how much faster `work` is on two threads than on one, beside the same for the bare kernel.
pub fn two_threads_row(what: &str, rounds: usize, mut work: impl FnMut(usize) -> Result<f64>) -> Result<()> {
    let [gain, gain_of_kernel] =
        median_round(rounds, || Ok([work(1)? / work(2)?, time_bare_kernel(1)? / time_bare_kernel(2)?]))?;
    let (what, times) = (format!("What two threads give {what}"), |gain: f64| format!("{gain:.2}×"));
    row(&what, gain, "the bare noise kernel", gain_of_kernel, times, Target::AtLeast(0.9));
    Ok(())
}

/// What a game would otherwise take for a chunk of 129: six octaves of fastnoise-lite.
pub fn time_chunk_of_peer() -> Result<f64> {
    Case { side: 129, ..SIMPLEX }.fastnoise_lite(&mut vec![0.0; 129 * 129])
}

impl Case {
    /// Like the peer, it stores each tile whole.
    fn ours(&self, values: &mut [f32]) -> Result<f64> {
        let basis = match self.kind {
            "perlin" => Basis::Perlin,
            "voronoi" => Basis::VoronoiF1,
            _ => Basis::Simplex,
        };
        let noise = Noise::new(basis, 1).with_frequency(self.frequency).with_octaves(6).with_simd_level(self.level);
        let axis: Vec<f64> = (0..self.side).map(|index| index as f64).collect();
        time(|| {
            if self.kind == "simplex3d" {
                for (row, &y) in values.chunks_mut(self.side).zip(&axis) {
                    noise.fill_points_3d(&axis.iter().map(|&x| [x, y, 0.0]).collect::<Vec<_>>(), row);
                }
            } else {
                let tiles = axis.chunks(TILE[1]).flat_map(|zs| axis.chunks(TILE[0]).map(move |xs| (xs, zs)));
                tiles
                    .zip(values.chunks_mut(TILE[0] * TILE[1]))
                    .for_each(|((xs, zs), tile)| noise.fill_grid(xs, zs, tile));
            }
            Ok(values)
        })
    }

    fn time_each(&self, values: &mut [f32], sample: impl Fn(f32, f32) -> f32) -> Result<f64> {
        time(|| {
            values
                .iter_mut()
                .enumerate()
                .for_each(|(cell, value)| *value = sample((cell % self.side) as f32, (cell / self.side) as f32));
            Ok(values)
        })
    }

    fn fastnoise_lite(&self, values: &mut [f32]) -> Result<f64> {
        let mut noise = FastNoiseLite::new();
        noise.set_noise_type(Some(match self.kind {
            "perlin" => NoiseType::Perlin,
            "voronoi" => NoiseType::Cellular,
            _ => NoiseType::OpenSimplex2,
        }));
        noise.set_fractal_type(Some(FractalType::FBm));
        noise.set_fractal_octaves(Some(6));
        noise.set_frequency(Some(self.frequency as f32));
        self.time_each(values, |x, y| {
            if self.kind == "simplex3d" { noise.get_noise_3d(x, y, 0.0) } else { noise.get_noise_2d(x, y) }
        })
    }

    fn noise_crate(&self, values: &mut [f32]) -> Result<f64> {
        match self.kind {
            "perlin" => self.noise_crate_of::<noise::Perlin>(values),
            "voronoi" => self.noise_crate_of::<noise::Worley>(values),
            _ => self.noise_crate_of::<noise::Simplex>(values),
        }
    }

    fn noise_crate_of<T: Default + Seedable + NoiseFn<f64, 2> + NoiseFn<f64, 3>>(
        &self,
        values: &mut [f32],
    ) -> Result<f64> {
        let noise = Fbm::<T>::new(1).set_octaves(6).set_frequency(self.frequency).set_lacunarity(2.0);
        self.time_each(values, |x, y| if self.kind == "simplex3d" { noise.get([x.into(), y.into(), 0.0]) } else { noise.get([x.into(), y.into()]) } as f32)
    }
}
