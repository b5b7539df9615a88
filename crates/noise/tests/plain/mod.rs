//! Each noise by its textbook definition: one point at a time, in f64, with true sines, summing over every lattice
//! point in reach. The kernels approximate their gradients' sines to 0.1%, which sets the tolerance.

#![expect(clippy::disallowed_methods, reason = "a reference need not be the same on every machine")]

use heightmap_noise::{Basis, Fractal, mix_seed};
use std::f64::consts::FRAC_PI_2;

fn unit(hash: u32) -> f64 {
    f64::from(hash as i32) / 2f64.powi(31)
}

fn hash(keys: &[u64], cell: &[f64]) -> u32 {
    let of_axis = |(&key, &cell): (&u64, &f64)| {
        let hash = (cell as i64 as u32).wrapping_add(key as u32).wrapping_mul(0x9E37_79B1);
        let hash = (hash ^ (hash >> 15) ^ (key >> 32) as u32).wrapping_mul(0x85EB_CA77);
        hash ^ (hash >> 13)
    };
    keys.iter().zip(cell).map(of_axis).fold(0, |joined, hash| joined ^ hash).wrapping_mul(0xC2B2_AE3D)
}

fn gradient(hash: u32, dimensions: usize) -> Vec<f64> {
    let (x, z) = (unit(hash << 1) * FRAC_PI_2).sin_cos();
    let (z, y) = (if hash >> 31 == 1 { -z } else { z }, unit(hash << 10));
    let radius = (1.0 - y * y).sqrt();
    if dimensions == 2 { vec![x, z] } else { vec![x * radius, y, z * radius] }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn octave(basis: Basis, keys: &[u64], point: &[f64]) -> f64 {
    let dimensions = point.len();
    let (edge, row_height) = ((2.0f64 / 3.0).sqrt(), 0.5f64.sqrt());
    let in_lattice: Vec<f64> = match (basis, point) {
        (Basis::Simplex, [x, z]) => vec![x / edge, z / row_height],
        (Basis::Simplex, _) => point.iter().map(|own| own + point.iter().sum::<f64>() / 3.0).collect(),
        _ => point.to_vec(),
    };
    let at: Vec<f64> =
        in_lattice.iter().zip(keys).map(|(own, &key)| own + (mix_seed(key, 0) >> 40) as f64 / 2f64.powi(24)).collect();

    let (mut sum, mut distances) = (0.0, vec![1.05; 2]);
    for index in 0..5usize.pow(dimensions as u32) {
        let cell: Vec<f64> =
            (0..dimensions).map(|axis| at[axis].floor() + (index / 5usize.pow(axis as u32) % 5) as f64 - 2.0).collect();
        let from: Vec<f64> = at.iter().zip(&cell).map(|(at, cell)| at - cell).collect();
        let hash = hash(keys, &cell);
        let fade = |offset: &f64| (1.0 - offset.abs()).max(0.0);
        let share: f64 = from.iter().map(fade).map(|t| 6.0 * t.powi(5) - 15.0 * t.powi(4) + 10.0 * t.powi(3)).product();
        match basis {
            Basis::Perlin => sum += share * dot(&gradient(hash, dimensions), &from) * 2.0 / (dimensions as f64).sqrt(),
            Basis::Value => sum += share * unit(hash),
            Basis::Simplex => {
                let (from, scale) = match from[..] {
                    [x, z] => (vec![(x - cell[1].rem_euclid(2.0) / 2.0) * edge, z * row_height], 99.2),
                    _ => (from.iter().map(|own| own - from.iter().sum::<f64>() / 6.0).collect(), 107.5),
                };
                sum += scale * (0.5 - dot(&from, &from)).max(0.0).powi(4) * dot(&gradient(hash, dimensions), &from);
            }
            _ => {
                let shift = if dimensions == 2 { 10 } else { 8 };
                let from: Vec<f64> =
                    (0..dimensions).map(|axis| from[axis] - 0.5 - 0.45 * unit(hash << (shift * axis))).collect();
                distances.push(dot(&from, &from).sqrt());
            }
        }
    }
    distances.sort_by(f64::total_cmp);
    match basis {
        Basis::VoronoiF1 => distances[0] / 0.525 - 1.0,
        Basis::VoronoiF2 => distances[1] / 0.525 - 1.0,
        Basis::VoronoiF2MinusF1 => (distances[1] - distances[0]) / 0.525 - 1.0,
        _ => sum,
    }
}

pub fn fractal(
    basis: Basis,
    fractal: Fractal,
    seed: u64,
    point: &[f64],
    frequency: f64,
    octaves: u64,
    [lacunarity, persistence]: [f64; 2],
) -> f64 {
    let (mut sum, mut total, mut weight) = (0.0, 0.0, 1.0);
    for index in 0..octaves {
        let axes: &[u64] = if point.len() == 2 { &[0, 2] } else { &[0, 1, 2] };
        let keys: Vec<u64> = axes.iter().map(|axis| mix_seed(seed, 3 * index + axis)).collect();
        let scaled: Vec<f64> = point.iter().map(|own| own * frequency * lacunarity.powi(index as i32)).collect();
        // The kernels keep Voronoi's cell `n` under the hash of `n + 1`.
        let is_voronoi = !matches!(basis, Basis::Perlin | Basis::Simplex | Basis::Value);
        let scaled: Vec<f64> = scaled
            .iter()
            .zip(0..)
            .map(|(own, axis)| own + f64::from(is_voronoi && (point.len() == 3 || axis == 1)))
            .collect();
        let noise = octave(basis, &keys, &scaled);
        let signal = (1.0 - noise.abs()).powi(2) * weight;
        weight = (2.0 * signal).min(1.0);
        let shaped = match fractal {
            Fractal::Billow => 2.0 * noise.abs() - 1.0,
            Fractal::Ridged => 2.0 * signal - 1.0,
            _ => noise,
        };
        sum += shaped * persistence.powi(index as i32);
        total += persistence.powi(index as i32);
    }
    sum / total
}
