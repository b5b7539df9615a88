//! What a player stands on: rock, coasts, the marks of ice, and dunes.

use crate::erode::with;
use crate::fresh_water::{Exported, square};
use crate::support::*;
use heightmap_engine::{ChunkOptions, ColorRule, Control, MeshOptions};
use heightmap_field::HeightField;
use serde_json::{Value, json};

fn gradients(field: &HeightField) -> Vec<[f32; 2]> {
    (0..field.rows).flat_map(|row| field.gradients(row)).collect()
}

fn degrees([x, z]: [f32; 2]) -> f32 {
    libm::atanf(libm::hypotf(x, z)).to_degrees()
}

fn median(values: impl Iterator<Item = f32>) -> f32 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f32::total_cmp);
    values[values.len() / 2]
}

#[test]
fn the_default_textures_follow_rock_and_water_and_a_low_hill_has_no_snow() {
    let mask = |name: &str, mask: Value| json!({ "kind": "mask", "name": name, "mask": mask });
    let (bare, near) = (
        mask("bare", json!({ "bare_rock": { "from": 0.8 } })),
        mask("near", json!({ "water_distance": { "to": 20 } })),
    );
    let exports = json!(["f32", "water", "rivers", "splat", "colors", bare, near]);
    let map = Exported::of(&square(2000.0, 4.0, json!({ "preset": "glen", "seed": 5, "exports": exports })));
    let [splat, colors, bare, near] =
        ["splat0", "colors", "bare", "near"].map(|name| png(&map.workshop, &format!("map.{name}.png"), (501, 501)));
    assert!(splat.chunks(4).all(|weights| weights[3] == 0) && colors.chunks(3).all(|color| color[2] < 150));
    let (slopes, rock) = (gradients(&map.ground), || (0..bare.len()).filter(|&cell| bare[cell] > 0));
    assert!((2000..50_000).contains(&rock().count()) && median(rock().map(|cell| degrees(slopes[cell]))) > 35.0);
    assert!(rock().all(|cell| splat[4 * cell + 2] == 255 && colors[3 * cell..][..3] == [124, 120, 116]));
    let wet: Vec<_> = (0..near.len()).filter(|&cell| !map.water[cell].is_nan()).collect();
    let mut is_within = [3, 9].map(|_| vec![false; near.len()]);
    for (is_within, reach) in is_within.iter_mut().zip([2, 9]) {
        for (cell, step) in
            wet.iter().flat_map(|cell| (0..(2 * reach + 1) * (2 * reach + 1)).map(move |step| (cell, step)))
        {
            let [x, z] = [(cell % 501, step % (2 * reach + 1)), (cell / 501, step / (2 * reach + 1))]
                .map(|(own, step)| (own + step).saturating_sub(reach).min(500));
            is_within[z * 501 + x] = true;
        }
    }
    let is_inland = |cell: &usize| [cell % 501, cell / 501].iter().all(|own| (9..492).contains(own));
    assert!((0..near.len()).filter(is_inland).all(|cell| if near[cell] > 0 {
        is_within[1][cell]
    } else {
        !is_within[0][cell]
    }));
    assert!(wet.iter().all(|&cell| splat[4 * cell + 1] == 0));
}

#[test]
fn a_mesh_has_the_colours_of_its_rock_from_a_terrain_and_from_a_world() {
    let rules = vec![ColorRule::new([0; 3]), ColorRule::new([255; 3]).with_bare_rock(0.5, 1.0).with_blend(0.0)];
    let (job, options) =
        (job(json!({ "preset": "glen", "width": 129, "height": 129 })), MeshOptions::default().with_color_rules(rules));
    let world = job.world().unwrap();
    let mask = world.mask(r#"{"bare_rock": {"from": 0.5}}"#, &Control::default()).unwrap();
    let chunk = |options: ChunkOptions| world.chunk_with(0, 0, 129, 0, &options, &Control::default()).unwrap();
    let meshes = [
        job.generate().unwrap().mesh(&options).unwrap(),
        chunk(ChunkOptions::default().with_mesh(options)).mesh.unwrap(),
    ];
    let weights = &chunk(ChunkOptions::default().with_mask(&mask)).masks[0];
    assert!(weights.contains(&1.0) && meshes.iter().all(|mesh| mesh.colors.iter().map(|color| &color[0]).eq(weights)));
}

#[test]
fn an_islet_has_beaches_in_its_bays_and_cliffs_on_its_headlands() {
    let (mut of_bays, mut of_headlands) = (Vec::new(), Vec::new());
    for seed in 1..4 {
        let map = Exported::of(&square(600.0, 2.0, json!({ "preset": "islet", "seed": seed })));
        let (heights, slopes) = (&map.ground.heights, gradients(&map.ground));
        let mut land = HeightField { heights: heights.iter().map(|&own| f32::from(own > 0.0)).collect(), ..map.ground };
        land.blur(40, heightmap_field::Monitor::default().whole()).unwrap();
        for cell in (0..heights.len())
            .filter(|&cell| heights[cell] > 0.0 && land.neighbours(cell).any(|own| heights[own] <= 0.0))
        {
            match land.heights[cell] {
                ..0.4 => of_headlands.push(degrees(slopes[cell])),
                0.53.. => of_bays.push(degrees(slopes[cell])),
                _ => {}
            }
        }
    }
    let [bays, headlands] = [of_bays, of_headlands].map(|own| median(own.into_iter()));
    assert!(bays < 14.0 && headlands > 40.0, "{bays}, {headlands}");
}

#[test]
fn ice_leaves_broad_floors_far_up_the_valleys_and_lets_the_sea_in() {
    let [(bare, without), (iced, with_ice)] = [0, 1].map(|ice| {
        let landscape = json!({ "stage": "landscape", "ice": ice, "sediment": 0.15, "lakes": 0 });
        let map = Exported::of(&square(
            24e3,
            80.0,
            json!({ "pipeline": [{ "stage": "uplift", "country": "coast" }, landscape] }),
        ));
        let (slopes, cells) =
            (gradients(&map.ground), map.rivers.iter().flat_map(|river| &river.cells[..3.min(river.cells.len())]));
        let heads = median(cells.map(|&cell| degrees(slopes[map.index(cell)])));
        let is_shore = |&cell: &usize| {
            map.ground.heights[cell] > 0.0 && map.ground.neighbours(cell).any(|own| map.ground.heights[own] <= 0.0)
        };
        (heads, (0..slopes.len()).filter(is_shore).count())
    });
    assert!(iced < 0.6 * bare && 2 * with_ice > 3 * without, "{iced} for {bare}, {with_ice} for {without}");
}

#[test]
fn dunes_lie_across_the_wind_with_a_gentle_back_and_a_slip_face_and_they_fork() {
    for (wind, downwind, repose) in [(270, [1.0, 0.0], 33.0), (0, [0.0, 1.0], 28.0), (135, [-0.707, -0.707], 33.0)] {
        let dunes = json!({ "stage": "dunes", "wind": wind, "angle_of_repose": repose, "spacing": 60 });
        let keys = square(900.0, 1.5, json!({ "pipeline": [dunes] }));
        let heights = terrain(keys.clone()).heights().to_vec();
        let (ground, window) = (
            HeightField { columns: 601, rows: 601, spacing: [1.5; 2], heights },
            json!({ "window": { "x": 77, "y": 300, "width": 99, "height": 1 }, "exports": [] }),
        );
        assert!(terrain(with(keys, window)).heights() == &ground.row(300)[77..176]);
        let (slopes, climb) = (gradients(&ground), |[x, z]: [f32; 2]| x * downwind[0] + z * downwind[1]);
        let faces = || slopes.iter().filter(|&&own| degrees(own) > 22.0);
        assert!(
            faces().count() > slopes.len() / 10
                && faces().filter(|&&own| climb(own) > 0.0).count() < faces().count() / 25
        );
        let [face, back] = [
            median(faces().map(|&own| degrees(own))),
            median(slopes.iter().filter(|&&own| climb(own) > 0.0).map(|&own| degrees(own))),
        ];
        assert!((face - repose).abs() < 1.0 && back < 12.0, "{face}, {back}");
        if wind == 270 {
            let crests = |row: usize| {
                ground.row(row).windows(3).filter(|own| own[1] > own[0].max(own[2]) && own[1] > 2.0).count()
            };
            let counts: Vec<_> = (0..ground.rows).map(crests).collect();
            // Unbroken crests would differ by at most one at each side.
            assert!(
                counts.iter().max().unwrap() - counts.iter().min().unwrap() > 2 && (13..=17).contains(&counts[300]),
                "{counts:?}"
            );
        }
    }
}
