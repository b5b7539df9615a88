//! The generators' formulas, once more and plainly: one point and one octave at a time, summed in f64. The noise
//! crate's tests do the same for the octaves themselves.

use crate::support::*;
use heightmap_engine::MeshOptions;
use heightmap_noise::{Basis, Fractal, Noise, mix_seed};
use serde_json::{Value, json};

fn at(noise: Noise, x: f64, z: f64) -> f64 {
    let mut value = [0.0];
    noise.fill_points(&[x], &[z], &mut value);
    value[0].into()
}

fn at_3d(noise: Noise, point: [f64; 3]) -> f64 {
    let mut value = [0.0];
    noise.fill_points_3d(&[point], &mut value);
    value[0].into()
}

/// Each octave of simplex noise alone, as the difference of two undivided sums.
fn octaves(
    seed: u64,
    [frequency, lacunarity]: [f64; 2],
    count: u32,
    x: f64,
    z: f64,
) -> impl Iterator<Item = (f64, f64)> {
    let noise =
        Noise::new(Basis::Simplex, seed).with_frequency(frequency).with_lacunarity(lacunarity).with_persistence(1.0);
    let sum = move |count: u32| at(noise.with_octaves(count), x, z) * f64::from(count);
    (0..count).map(move |index| (sum(index + 1) - sum(index), libm::pow(0.5, index.into())))
}

fn assert_map(stage: Value, spacing: f64, tolerance: f64, formula: impl Fn(f64, f64) -> f64) {
    let terrain = terrain(
        json!({ "world": { "origin": [0, 0], "size": [63.0 * spacing, 47.0 * spacing] }, "pipeline": [stage] }),
    );
    for (cell, &height) in terrain.heights().iter().enumerate() {
        let expected = formula((cell % 64) as f64 * spacing, (cell / 64) as f64 * spacing);
        assert!((f64::from(height) - expected).abs() < tolerance, "{stage}: {height} is not {expected}");
    }
}

#[test]
fn noise_is_its_fractal_times_the_height_scale() {
    for (name, basis, fractal, lift) in [
        ("perlin", Basis::Perlin, Fractal::Fbm, 0.0),
        ("simplex", Basis::Simplex, Fractal::Fbm, 0.0),
        ("billow", Basis::Perlin, Fractal::Billow, 0.5),
        ("ridged_multi", Basis::Perlin, Fractal::Ridged, 0.0),
        ("value", Basis::Value, Fractal::Fbm, 0.0),
        ("voronoi", Basis::VoronoiF1, Fractal::Fbm, 0.25),
    ] {
        for warp in [0.0, 9.0] {
            let stage = json!({ "stage": "noise", "noise_type": name, "seed": 3, "frequency": 0.02, "octaves": 4, "lacunarity": 2.5, "persistence": 0.4, "height_scale": 25, "warp": warp });
            let noise = Noise::new(basis, 3)
                .with_fractal(fractal)
                .with_frequency(0.02)
                .with_octaves(4)
                .with_lacunarity(2.5)
                .with_persistence(0.4);
            let push = |stream| {
                Noise::new(Basis::Simplex, mix_seed(3, u64::MAX - stream))
                    .with_frequency(0.012)
                    .with_octaves(3)
                    .with_persistence(0.35)
            };
            assert_map(stage, 3.0, 1e-3, |x, z| {
                25.0 * (at(noise, x + warp * at(push(0), x, z), z + warp * at(push(1), x, z)) + lift) / (1.0 + lift)
            });
        }
    }
}

#[test]
fn biomes_blend_then_ridge_then_erode_then_carve() {
    let all = [(0.03, 0.1, 0.0004), (0.2, 0.2, 0.0007), (0.5, 0.4, 0.001)];
    for biomes in [&all[..], &all[2..]] {
        let listed: Vec<_> = biomes
            .iter()
            .map(
                |(base, amplitude, scale)| json!({ "base_height": base, "amplitude": amplitude, "noise_scale": scale }),
            )
            .collect();
        let stage =
            json!({ "stage": "biomes", "seed": 8, "biomes": listed, "erosion_strength": 90, "river_width": 0.2 });
        assert_map(stage, 330.0, 0.02, |x, z| {
            let simplex =
                |stream, scale, x, z| at(Noise::new(Basis::Simplex, mix_seed(8, stream)).with_frequency(scale), x, z);
            let biome = |index: usize| {
                let (base, amplitude, scale) = biomes[index];
                let fbm: f64 = octaves(mix_seed(8, 4 + index as u64), [scale, 2.0], 5, x, z)
                    .map(|(noise, weight)| noise * weight)
                    .sum();
                base + (fbm * 0.5 + 0.5) * amplitude
            };
            let place = (simplex(0, 0.0002, x, z) * 0.5 + 0.5) * (biomes.len() - 1) as f64;
            let (lower, upper) = (biome(place as usize), biome((place as usize + 1).min(biomes.len() - 1)));
            let mut height = lower + (upper - lower) * place.fract();
            if biomes.len() > 1 {
                let ridge: f64 = octaves(mix_seed(8, 1), [0.0006, 2.2], 4, x, z)
                    .map(|(noise, weight)| (1.0 - noise.abs()) * weight)
                    .sum();
                height += ridge * 0.25 * (place - (biomes.len() - 2) as f64).clamp(0.0, 1.0);
            }
            let wear = |x, z| simplex(2, 0.0012, x, z);
            let slope = (wear(x + 1.0, z) - wear(x - 1.0, z)).abs() + (wear(x, z + 1.0) - wear(x, z - 1.0)).abs();
            height -= (slope * 90.0).clamp(0.0, 1.0) * 0.08;
            let t = ((simplex(3, 0.0009, x, z).abs() - 0.2) / (0.0 - 0.2)).clamp(0.0, 1.0);
            height -= t * t * (3.0 - 2.0 * t) * (1.0 - height * 4.0).clamp(0.0, 1.0) * 0.12;
            height.clamp(0.0, 1.0) * 600.0
        });
    }
}

fn layered(surface: &str, elevation: f64) -> Value {
    json!({
        "stage": "layers", "surface": surface, "elevation": elevation, "min_height": -0.02,
        "domain": { "translation": [3, -2, 1], "rotation": [20, 35, -50], "scale": [1.5, 0.7, 1.1] },
        "layers": [
            { "noise_type": "perlin", "seed": 4, "frequency": 1.2, "octaves": 2, "displacement": 0.2, "weight_frequency": 2, "weight_min": -0.5, "weight_max": 2 },
            { "noise_type": "value", "seed": 5, "frequency": 2, "octaves": 1, "displacement": 0.05, "offset": 0.3 },
        ],
    })
}

fn layered_height(point: [f64; 3]) -> f64 {
    let turn = |[a, b]: [f64; 2], degrees: f64| {
        let (sine, cosine) = libm::sincos(degrees.to_radians());
        [a * cosine - b * sine, a * sine + b * cosine]
    };
    let [x, y] = turn([point[0] * 1.5, point[1] * 0.7], -50.0);
    let [y, z] = turn([y, point[2] * 1.1], 20.0);
    let [z, x] = turn([z, x], 35.0);
    let moved = [x + 3.0, y - 2.0, z + 1.0];
    let weight = at_3d(Noise::new(Basis::Perlin, mix_seed(4, u64::MAX)).with_frequency(2.0), [point[0], 0.0, point[2]]);
    let first = at_3d(Noise::new(Basis::Perlin, 4).with_frequency(1.2).with_octaves(2), moved)
        * 0.2
        * (-0.5 + 2.5 * (weight * 0.5 + 0.5));
    let second = (at_3d(Noise::new(Basis::Value, 5).with_frequency(2.0), moved) + 0.3) * 0.05;
    ((first + second) * 0.8).max(-0.02)
}

#[test]
fn layers_are_transformed_weighted_summed_and_clamped() {
    assert_map(layered("plane", 0.8), 0.05, 1e-5, |x, z| layered_height([x, 0.0, z]));
    assert_map(layered("sphere", 0.8), 1.0, 1e-5, |column, row| {
        let ((east, ahead), (up, radius)) = (
            libm::sincos((column / 63.0 * 360.0 - 180.0).to_radians()),
            libm::sincos((90.0 - row / 47.0 * 180.0).to_radians()),
        );
        layered_height([radius * east, up, radius * ahead])
    });
}

#[test]
fn a_planets_map_has_no_seam_and_one_height_at_each_pole() {
    let heights = heights(json!([layered("sphere", 0.8)]));
    assert!(heights.chunks(64).all(|row| row[0] == row[63]));
    assert!([&heights[..64], &heights[47 * 64..]].iter().all(|pole| pole.iter().all(|&height| height == pole[0])));
}

#[test]
fn slopes_agree_with_finite_differences_through_weights_domain_and_clamp() {
    const STEP: f64 = 1e-3;
    let mesh = terrain(json!({ "world": { "size": [3, 2] }, "pipeline": [layered("plane", 0.8)] }))
        .mesh(&MeshOptions::default())
        .unwrap();
    let mut clamped = 0;
    for (position, [nx, ny, nz]) in mesh.positions.iter().zip(&mesh.normals) {
        let around = [[STEP, 0.0], [-STEP, 0.0], [0.0, STEP], [0.0, -STEP]]
            .map(|[dx, dz]| layered_height([f64::from(position[0]) + dx, 0.0, f64::from(position[2]) + dz]));
        // Differences across the clamp's edge mean nothing.
        if let floored @ (0 | 4) = around.iter().filter(|&&height| height == -0.02).count() {
            clamped += floored / 4;
            assert!((f64::from(-nx / ny) - (around[0] - around[1]) / (2.0 * STEP)).abs() < 1e-3);
            assert!((f64::from(-nz / ny) - (around[2] - around[3]) / (2.0 * STEP)).abs() < 1e-3);
        }
    }
    assert!((100..2500).contains(&clamped), "{clamped}");
}

#[test]
fn elevation_zero_is_flat() {
    let mesh = terrain(json!({ "pipeline": [layered("plane", 0.0)] })).mesh(&MeshOptions::default()).unwrap();
    assert!(
        mesh.positions.iter().all(|position| position[1] == 0.0)
            && mesh.normals.iter().all(|normal| *normal == [0.0, 1.0, 0.0])
    );
}
