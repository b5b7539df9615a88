//! Each selector, beside a plain version of it in f64.

use crate::support::*;
use heightmap_noise::{Basis, Noise};
use serde_json::{Value, json};

/// Wider than a tile, and with cells that are not square.
const SIZE: [usize; 2] = [301, 81];
const SPACING: [f64; 2] = [2.0, 3.0];
const CELLS: usize = SIZE[0] * SIZE[1];

fn keys(pipeline: Value) -> Value {
    json!({ "width": SIZE[0], "height": SIZE[1], "world": { "size": [600, 240] }, "pipeline": pipeline })
}

fn place(cell: usize) -> [f64; 2] {
    [(cell % SIZE[0]) as f64 * SPACING[0] - 300.0, (cell / SIZE[0]) as f64 * SPACING[1] - 120.0]
}

fn ground() -> Value {
    json!({ "stage": "noise", "frequency": 0.01, "octaves": 4 })
}

/// What a mask does to the stage after `before`.
fn weights_after(before: &[Value], mask: &Value) -> Vec<f64> {
    const TOP: f64 = 1024.0;
    let run = |more: &[Value]| terrain(keys([before, more].concat().into())).heights().to_vec();
    let pairs = run(&[]).into_iter().zip(run(&[json!({ "stage": "flatten", "height": TOP, "mask": mask })]));
    pairs.map(|(before, after)| (f64::from(after) - f64::from(before)) / (TOP - f64::from(before))).collect()
}

fn fade(outside: f64, falloff: f64) -> f64 {
    let t = if outside <= 1e-9 { 1.0 } else { (1.0 - outside / falloff).max(0.0) };
    t * t * (3.0 - 2.0 * t)
}

fn band(value: f64, from: f64, to: f64, falloff: f64) -> f64 {
    fade((from - value).max(value - to), falloff)
}

#[track_caller]
fn assert_plain(before: &[Value], mask: Value, plain: impl Fn(usize) -> f64) {
    let weights = weights_after(before, &mask);
    for (cell, weight) in weights.iter().enumerate() {
        assert!((weight - plain(cell)).abs() < 1e-4, "{mask}: {weight} at {:?}, not {}", place(cell), plain(cell));
    }
    assert!(weights.contains(&0.0) && weights.contains(&1.0), "{mask} tests too little");
}

#[test]
fn the_selectors_of_the_ground() {
    // After a local stage, the ground goes on beyond the border. After any other, it ends there.
    for before in [vec![ground()], vec![ground(), json!("smooth")]] {
        let terrain = terrain(keys(before.clone().into()));
        let height = |cell: usize| f64::from(terrain.heights()[cell]);
        let beside = |cell: usize, axis: usize, side: f64| {
            let mut other = place(cell);
            other[axis] += side * SPACING[axis];
            let is_known = before.len() == 1 || (other[0].abs() <= 300.0 && other[1].abs() <= 120.0);
            is_known.then(|| f64::from(terrain.height_at(other[0], other[1])))
        };
        let rise = |cell: usize, axis: usize| match [-1.0, 1.0].map(|side| beside(cell, axis, side)) {
            [Some(back), Some(ahead)] => (ahead - back) / (2.0 * SPACING[axis]),
            [back, ahead] => (ahead.unwrap_or(height(cell)) - back.unwrap_or(height(cell))) / SPACING[axis],
        };
        let bend = |cell: usize, axis: usize| {
            Some(
                (2.0 * height(cell) - beside(cell, axis, -1.0)? - beside(cell, axis, 1.0)?)
                    / (SPACING[axis] * SPACING[axis]),
            )
        };
        assert_plain(&before, json!({ "height": [-2, 5] }), |cell| band(height(cell), -2.0, 5.0, 0.0));
        assert_plain(&before, json!({ "height": { "to": 1, "falloff": 4 } }), |cell| {
            band(height(cell), -99.0, 1.0, 4.0)
        });
        assert_plain(&before, json!({ "slope": { "from": 15, "to": 20, "falloff": 8 } }), |cell| {
            band(libm::atan(libm::hypot(rise(cell, 0), rise(cell, 1))).to_degrees(), 15.0, 20.0, 8.0)
        });
        assert_plain(&before, json!({ "curvature": { "from": 0.02, "falloff": 0.04 } }), |cell| {
            band(bend(cell, 0).unwrap_or(0.0) + bend(cell, 1).unwrap_or(0.0), 0.02, 99.0, 0.04)
        });
    }
}

#[test]
fn the_selectors_of_the_whole_map() {
    let terrain = terrain(keys(json!([ground()])));
    let (directions, mut areas) = (terrain.flow(Some(0.0)).unwrap().directions, vec![0.0; CELLS]);
    let next =
        |&cell: &usize| directions[cell].map(|[dx, dz]| (cell as isize + dx as isize + dz as isize * 301) as usize);
    (0..CELLS).flat_map(|cell| std::iter::successors(Some(cell), next)).for_each(|cell| areas[cell] += 6.0);
    assert_plain(&[ground()], json!({ "flow": { "from": 100, "to": "0.5%", "falloff": 60 } }), |cell| {
        band(areas[cell], 100.0, 0.005 * 6.0 * CELLS as f64, 60.0)
    });

    let is_land = |cell: usize| terrain.heights()[cell] > 0.0;
    let distance = |cell: usize| {
        // Nothing further away has any weight.
        let rows = (cell / 301).saturating_sub(7)..(cell / 301 + 8).min(81);
        let near = rows
            .flat_map(|row| ((cell % 301).saturating_sub(10)..(cell % 301 + 11).min(301)).map(move |x| row * 301 + x));
        let across = near.filter(|&other| is_land(other) != is_land(cell));
        let nearest = across.map(|other| to_segment(place(cell), place(other), place(other))).fold(99.0, f64::min);
        (nearest - 1.0) * if is_land(cell) { 1.0 } else { -1.0 }
    };
    assert_plain(&[ground()], json!({ "shore_distance": { "from": -4, "to": "1.5%", "falloff": 10 } }), |cell| {
        band(distance(cell), -4.0, 9.0, 10.0)
    });
    let dry = [json!({ "stage": "flatten", "height": 1 })];
    assert!(weights_after(&dry, &json!({ "shore_distance": { "from": 1e9 } })).iter().all(|&weight| weight == 1.0));
}

fn to_segment(point: [f64; 2], a: [f64; 2], b: [f64; 2]) -> f64 {
    let (ab, ap) = ([b[0] - a[0], b[1] - a[1]], [point[0] - a[0], point[1] - a[1]]);
    let t =
        if a == b { 0.0 } else { ((ap[0] * ab[0] + ap[1] * ab[1]) / (ab[0] * ab[0] + ab[1] * ab[1])).clamp(0.0, 1.0) };
    libm::hypot(ap[0] - t * ab[0], ap[1] - t * ab[1])
}

fn to_line(point: [f64; 2], points: &[[f64; 2]]) -> f64 {
    points.windows(2).map(|ends| to_segment(point, ends[0], ends[1])).fold(f64::MAX, f64::min)
}

#[test]
fn the_shapes_and_their_products_unions_and_inverses() {
    let level = [json!({ "stage": "flatten", "height": 0 })];
    let circle = json!({ "center": ["25%", 10], "radius": "10%", "falloff": 45 });
    let of_circle = |cell: usize| fade(libm::hypot(place(cell)[0] + 150.0, place(cell)[1] - 10.0) - 60.0, 45.0);
    assert_plain(&level, json!({ "circle": circle }), of_circle);

    for falloff in [0.0, 30.0] {
        let rectangle = json!({ "from": [40, "50%"], "to": ["0%", "0%"], "falloff": falloff });
        let of_rectangle =
            |cell: usize| fade(libm::hypot((place(cell)[0] - 40.0).max(0.0), place(cell)[1].max(0.0)), falloff);
        assert_plain(&level, json!({ "rectangle": rectangle }), of_rectangle);
        assert_plain(&level, json!({ "rectangle": rectangle, "circle": circle, "invert": true }), |cell| {
            1.0 - of_rectangle(cell) * of_circle(cell)
        });
        assert_plain(&level, json!([{ "rectangle": rectangle }, { "circle": circle }]), |cell| {
            of_rectangle(cell).max(of_circle(cell))
        });

        let points = [[-280.0, -99.0], [250.0, -140.0], [10.0, 0.0], [290.0, 90.0], [-200.0, 111.0], [-280.0, -99.0]];
        assert_plain(&level, json!({ "line": { "points": points[..5], "width": 25, "falloff": falloff } }), |cell| {
            fade(to_line(place(cell), &points[..5]) - 12.5, falloff)
        });
        assert_plain(&level, json!({ "polygon": { "points": points[..5], "falloff": falloff } }), |cell| {
            let [x, z] = place(cell);
            let turn = |ends: &[[f64; 2]]| {
                let [a, b] = [ends[0], ends[1]].map(|end| [end[0] - x, end[1] - z]);
                libm::atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1])
            };
            if points.windows(2).map(turn).sum::<f64>().abs() > 1.0 {
                1.0
            } else {
                fade(to_line([x, z], &points), falloff)
            }
        });
    }
}

fn noise_at_cells(noise: Noise) -> Vec<f64> {
    let ((xs, zs), mut values): ((Vec<_>, Vec<_>), _) =
        ((0..CELLS).map(|cell| <(f64, f64)>::from(place(cell))).unzip(), vec![0.0; CELLS]);
    noise.fill_points(&xs, &zs, &mut values);
    values.into_iter().map(f64::from).collect()
}

#[test]
fn a_rough_edge_and_patches_follow_their_noise() {
    let level = [json!({ "stage": "flatten", "height": 0 })];
    let shifts = noise_at_cells(Noise::new(Basis::Perlin, 9).with_frequency(0.9 / 110.0).with_octaves(5));
    assert_plain(&level, json!({ "circle": { "radius": 100, "falloff": 20, "roughness": 0.6, "seed": 9 } }), |cell| {
        fade(libm::hypot(place(cell)[0], place(cell)[1]) - 100.0 + 0.6 * 110.0 * shifts[cell], 20.0)
    });

    let values = noise_at_cells(Noise::new(Basis::Simplex, 9).with_frequency(0.5 / 8.0).with_octaves(4));
    for coverage in [0.0, 0.1, 0.5, 0.8, 1.0] {
        let weights = weights_after(&level, &json!({ "noise": { "size": 8, "coverage": coverage, "seed": 9 } }));
        let mean = weights.iter().sum::<f64>() / CELLS as f64;
        assert!((mean - coverage).abs() <= 0.2 * coverage.min(1.0 - coverage), "{mean} for {coverage}");
        // The two thresholds are measured elsewhere in the noise, so they are read back from its results.
        let values_with =
            |own: f64| values.iter().zip(&weights).filter(move |(_, weight)| **weight == own).map(|(&value, _)| value);
        let (full, none) = (values_with(1.0).fold(9.0, f64::min), values_with(0.0).fold(-9.0, f64::max));
        assert!(
            values
                .iter()
                .zip(&weights)
                .all(|(&value, weight)| (weight - band(value, full, 9.0, full - none)).abs() < 0.01)
        );
    }
}

#[test]
fn a_picture_is_stretched_over_the_map_and_its_transparent_parts_are_black() {
    let (workshop, pixels) = (Workshop::new(), [[255, 255], [0, 255], [255, 0], [51, 255], [255, 102], [255, 255]]);
    let mut encoder = png::Encoder::new(std::fs::File::create(workshop.path("paint.png")).unwrap(), 3, 2);
    encoder.set_color(png::ColorType::GrayscaleAlpha);
    encoder.write_header().unwrap().write_image_data(pixels.as_flattened()).unwrap();
    let pipeline = json!([{ "stage": "flatten", "height": 1, "mask": { "image": "paint.png" } }]);
    let terrain = workshop.generate(keys(pipeline)).unwrap();
    assert_eq!(terrain.job().imported_files().collect::<Vec<_>>(), [workshop.path("paint.png")]);
    for (cell, &weight) in terrain.heights().iter().enumerate() {
        let [x, z] = [(place(cell)[0] + 300.0) / 300.0, (place(cell)[1] + 120.0) / 240.0];
        let share =
            |pixel: usize| (1.0 - (x - (pixel % 3) as f64).abs()).max(0.0) * (1.0 - (z - (pixel / 3) as f64).abs());
        let plain: f64 =
            [1.0, 0.0, 0.0, 0.2, 0.4, 1.0].iter().enumerate().map(|(pixel, value)| value * share(pixel)).sum();
        assert!((f64::from(weight) - plain).abs() < 1e-4, "{cell}");
    }
}
