//! The kernels against plain f64 formulas, against each other, and against statistics.

mod plain;

use heightmap_noise::{Basis, Fractal, Noise, Sample, SimdLevel, mix_seed};

const BASES: [Basis; 6] =
    [Basis::Perlin, Basis::Simplex, Basis::Value, Basis::VoronoiF1, Basis::VoronoiF2, Basis::VoronoiF2MinusF1];
const FRACTALS: [Fractal; 3] = [Fractal::Fbm, Fractal::Billow, Fractal::Ridged];

fn axis(start: f64, step: f64, count: usize) -> Vec<f64> {
    (0..count).map(|index| start + step * index as f64).collect()
}

fn grid(noise: Noise, xs: &[f64], zs: &[f64]) -> Vec<f32> {
    let mut values = vec![0.0; xs.len() * zs.len()];
    noise.fill_grid(xs, zs, &mut values);
    values
}

fn in_space(noise: Noise, points: &[[f64; 3]]) -> Vec<Sample> {
    let mut samples = vec![Sample::default(); points.len()];
    noise.fill_samples_3d(points, &mut samples);
    let mut values = vec![0.0; points.len()];
    noise.fill_points_3d(points, &mut values);
    assert!(samples.iter().map(|sample| sample.value).eq(values));
    samples
}

fn scattered(count: u64, extent: f64) -> Vec<[f64; 3]> {
    let coordinate = |bits: u64| ((bits >> 11) as f64 / (1u64 << 52) as f64 - 1.0) * extent;
    (0..count).map(|index| [1, 2, 3].map(|axis| coordinate(mix_seed(axis, index)))).collect()
}

fn every_noise() -> impl Iterator<Item = (Basis, Fractal, Noise)> {
    let noise = |basis, fractal| {
        Noise::new(basis, 7)
            .with_fractal(fractal)
            .with_frequency(0.05)
            .with_octaves(3)
            .with_lacunarity(2.1)
            .with_persistence(0.6)
    };
    BASES.into_iter().flat_map(move |basis| FRACTALS.map(|fractal| (basis, fractal, noise(basis, fractal))))
}

fn bits(values: &[f32]) -> Vec<u32> {
    values.iter().map(|value| value.to_bits()).collect()
}

#[test]
fn the_fast_paths_agree_with_the_plain_formulas_near_and_far() {
    for (basis, fractal, noise) in every_noise() {
        let expected = |point: &[f64]| plain::fractal(basis, fractal, 7, point, 0.05, 3, [2.1, 0.6]);
        for origin in [-40.0, 1e7] {
            let (xs, zs) = (axis(origin, 2.3, 37), axis(-origin, 3.1, 21));
            for (cell, value) in grid(noise, &xs, &zs).into_iter().enumerate() {
                assert!(
                    (f64::from(value) - expected(&[xs[cell % 37], zs[cell / 37]])).abs() < 5e-3,
                    "{basis:?} {fractal:?}"
                );
            }
            let points = scattered(200, origin);
            for (point, sample) in points.iter().zip(in_space(noise, &points)) {
                assert!((f64::from(sample.value) - expected(point)).abs() < 5e-3, "{basis:?} {fractal:?} in 3D");
            }
        }
    }
}

#[test]
fn bits_depend_on_the_position_alone_and_not_on_the_simd_level() {
    // The rows run backwards, stand still and jump, and the columns span several tiles.
    let (xs, zs) =
        (axis(-1e7, 0.9, 531), [axis(5.0, -1.7, 20), vec![3.0; 2], axis(0.0, 45.0, 9), axis(0.0, 0.4, 40)].concat());
    let (all_xs, all_zs): (Vec<_>, Vec<_>) = zs.iter().flat_map(|&z| xs.iter().map(move |&x| (x, z))).unzip();
    let points = scattered(100, 1e3);
    for (basis, fractal, noise) in every_noise() {
        let expected = bits(&grid(noise, &xs, &zs));
        for level in [SimdLevel::Baseline, SimdLevel::Avx2, SimdLevel::Avx512] {
            let (capped, mut values) = (noise.with_simd_level(level), vec![0.0; all_xs.len()]);
            capped.fill_points(&all_xs, &all_zs, &mut values);
            assert!(
                bits(&values) == expected && bits(&grid(capped, &xs, &zs)) == expected,
                "{basis:?} {fractal:?} {level:?}"
            );
            assert_eq!(
                format!("{:?}", in_space(capped, &points[3..])),
                format!("{:?}", &in_space(noise, &points)[3..])
            );
        }
    }
}

#[test]
fn columns_that_share_their_corners_have_the_bits_of_single_points() {
    // Steps from none to just above those at which columns share, even and uneven, forwards and backwards.
    for (index, [x, z, unevenness]) in scattered(120, 1.0).into_iter().enumerate() {
        let (origin, step) = ([0.0, -300.0, 1e9, 1e13][index % 4], [0.0, 0.03, 1.0, 4.4, 4.6, 6.0, -1.0][index % 7]);
        let place = |at: u32| origin + 1e3 * x + step * (f64::from(at) - 0.3 * unevenness.abs() * f64::from(at % 2));
        let xs: Vec<_> = (0..[1, 16, 17, 65, 256, 300][index % 6]).map(place).collect();
        let zs = axis(1e3 * z, [0.3, 2.0, 9.0, -1.0, 50.0][index % 5], 2 + index % 34);
        let (all_xs, all_zs): (Vec<_>, Vec<_>) = zs.iter().flat_map(|&z| xs.iter().map(move |&x| (x, z))).unzip();
        let (noise, mut expected) =
            (Noise::new(Basis::Perlin, 7).with_frequency(0.05).with_octaves(3), vec![0.0; all_xs.len()]);
        noise.fill_points(&all_xs, &all_zs, &mut expected);
        for level in [SimdLevel::Avx2, SimdLevel::Avx512] {
            assert!(bits(&grid(noise.with_simd_level(level), &xs, &zs)) == bits(&expected), "case {index}, {level:?}");
        }
    }
}

#[test]
fn points_along_a_path_have_the_bits_that_they_have_among_strangers() {
    // Steps from far below to just above those at which neighbours share their gradients, in every direction.
    for (index, step) in scattered(60, 1.0).into_iter().enumerate() {
        let (origin, scale) = ([0.0, -3.0, 1e9, 1e17][index % 4], [0.0, 0.02, 0.4, 1.0, 2.5][index % 5]);
        let mut path: Vec<_> = (0..300).map(|at| step.map(|part| origin + part * scale * f64::from(at))).collect();
        path[290][0] += [0.0, 20.0, f64::INFINITY][index % 3];
        let strangers: Vec<_> = path.iter().flat_map(|&point| [point, [1e6; 3]]).collect();
        let noise =
            Noise::new(Basis::Simplex, 7).with_fractal(FRACTALS[index % 3]).with_frequency(0.05).with_octaves(3);
        let expected: Vec<_> = in_space(noise, &strangers[..580]).into_iter().step_by(2).collect();
        for level in [SimdLevel::Baseline, SimdLevel::Avx2, SimdLevel::Avx512] {
            let mut samples = vec![Sample::default(); path.len()];
            noise.with_simd_level(level).fill_samples_3d(&path, &mut samples);
            assert!(samples[..290] == expected, "{step:?} × {scale} from {origin}, {level:?}");
        }
    }
}

#[test]
fn gradients_agree_with_finite_differences() {
    const STEP: f64 = 0.01;
    let points = scattered(400, 500.0);
    for (basis, fractal, noise) in every_noise() {
        let samples = in_space(noise, &points);
        for axis in 0..3 {
            let moved = |by: f64| {
                let points: Vec<_> = points
                    .iter()
                    .map(|point| std::array::from_fn(|own| point[own] + if own == axis { by } else { 0.0 }))
                    .collect();
                in_space(noise, &points)
            };
            let slopes = moved(STEP)
                .into_iter()
                .zip(moved(-STEP))
                .map(|(ahead, behind)| (ahead.value - behind.value) / (2.0 * STEP as f32));
            // A few points straddle a crease.
            let misses =
                slopes.zip(&samples).filter(|(slope, sample)| (slope - sample.gradient[axis]).abs() > 3e-4).count();
            let is_smooth = fractal == Fractal::Fbm && BASES[..3].contains(&basis);
            assert!(misses <= if is_smooth { 0 } else { 24 }, "{basis:?} {fractal:?}: {misses}");
        }
    }
}

#[test]
fn values_fill_most_of_their_range_and_never_leave_it() {
    let (xs, points) = (axis(0.0, 0.173, 1000), scattered(300_000, 300.0));
    for basis in BASES {
        let noise = Noise::new(basis, 3);
        for values in [grid(noise, &xs, &xs), in_space(noise, &points).iter().map(|sample| sample.value).collect()] {
            let largest = values.iter().fold(0.0f32, |largest, value| largest.max(value.abs()));
            assert!((0.7..=1.0).contains(&largest), "{basis:?}: {largest}");
        }
    }
}

fn correlation(a: &[f32], b: &[f32]) -> f64 {
    let mean = |values: &mut dyn Iterator<Item = f64>| values.sum::<f64>() / a.len() as f64;
    let [mean_a, mean_b] = [a, b].map(|values| mean(&mut values.iter().map(|&value| value.into())));
    let moment = |a: &[f32], mean_a: f64, b: &[f32], mean_b: f64| {
        mean(&mut a.iter().zip(b).map(|(&a, &b)| (f64::from(a) - mean_a) * (f64::from(b) - mean_b)))
    };
    moment(a, mean_a, b, mean_b) / (moment(a, mean_a, a, mean_a) * moment(b, mean_b, b, mean_b)).sqrt()
}

/// A patch of 48 × 48 samples, too far apart for a shift to reach another, that starts `shift` cells from the origin.
fn patch(basis: Basis, seed: u64, shift: [f64; 2]) -> Vec<f32> {
    let cell = if basis == Basis::Simplex { [(2.0f64 / 3.0).sqrt(), 0.5f64.sqrt()] } else { [1.0; 2] };
    let [xs, zs] = [0, 1].map(|own| axis(shift[own] * cell[own], 1201.13 * cell[own], 48));
    grid(Noise::new(basis, seed), &xs, &zs)
}

/// Chance correlations of such patches have a deviation of 1/48, so this is over five of them.
const UNRELATED: f64 = 0.115;

#[test]
fn nothing_repeats_within_512_cells() {
    for &basis in &BASES[..4] {
        let home = patch(basis, 1, [0.0; 2]);
        for distance in (2..=512).chain([1024, 4096, 65_536]).map(f64::from) {
            for shift in [[distance, 0.0], [0.0, distance], [distance, distance], [distance, -distance]] {
                assert!(correlation(&home, &patch(basis, 1, shift)).abs() < UNRELATED, "{basis:?} {shift:?}");
            }
        }
    }
}

#[test]
fn the_next_seed_is_no_shifted_copy() {
    for &basis in &BASES[..4] {
        let home = patch(basis, 41, [0.0; 2]);
        for step in 0..33 * 33 {
            let shift = [step % 33, step / 33].map(|half_cells| f64::from(half_cells - 16) / 2.0);
            assert!(correlation(&home, &patch(basis, 42, shift)).abs() < UNRELATED, "{basis:?} {shift:?}");
        }
    }
}

#[test]
fn no_direction_is_favoured() {
    let xs = axis(0.0, 0.913, 400);
    for &basis in &BASES[..4] {
        let noise = Noise::new(basis, 5);
        let home = grid(noise, &xs, &xs);
        let roughness = |[dx, dz]: [f64; 2]| {
            let moved = grid(noise, &axis(dx * 0.05, 0.913, 400), &axis(dz * 0.05, 0.913, 400));
            home.iter().zip(moved).map(|(a, b)| f64::from((a - b) * (a - b))).sum::<f64>()
        };
        let along_x = roughness([1.0, 0.0]);
        for direction in [[0.0, 1.0], [0.6, 0.8], [0.8, -0.6], [0.96, 0.28], [0.5f64.sqrt(); 2]] {
            assert!((roughness(direction) / along_x - 1.0).abs() < 0.03, "{basis:?} {direction:?}");
        }
    }
}

#[test]
fn octaves_are_unrelated_and_the_origin_is_not_special() {
    let xs = axis(0.0, 1.7, 100);
    let first = grid(Noise::new(Basis::Perlin, 9), &xs, &xs);
    let both = grid(Noise::new(Basis::Perlin, 9).with_octaves(2).with_lacunarity(1.0).with_persistence(1.0), &xs, &xs);
    let second: Vec<f32> = both.iter().zip(&first).map(|(both, first)| 2.0 * both - first).collect();
    assert!(correlation(&first, &second).abs() < 0.04);

    let spread_at = |x: f64| {
        (0..2000).map(|seed| grid(Noise::new(Basis::Perlin, seed).with_octaves(4), &[x], &[x])[0].abs()).sum::<f32>()
    };
    assert!((spread_at(0.0) / spread_at(123.456) - 1.0).abs() < 0.08);
}
