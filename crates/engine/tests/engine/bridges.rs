//! `road` and `flatten` after `landscape`.

use crate::fresh_water::{Exported, square};
use crate::support::*;
use heightmap_field::distance;
use serde::Deserialize;
use serde_json::json;

#[derive(Deserialize)]
struct Road {
    points: Vec<[f64; 3]>,
    bridges: Vec<Bridge>,
}

#[derive(Deserialize)]
struct Bridge {
    from: [f64; 3],
    to: [f64; 3],
    length: f64,
    water: f64,
}

fn flat([x, _, z]: [f64; 3]) -> [f64; 2] {
    [x, z]
}

#[test]
fn a_road_crosses_a_river_once_and_squarely_on_a_bridge_and_leaves_the_channel_open() {
    // Its straight line would run along the river. After `smooth` it is not local, and is laid on the whole map.
    let road = json!({ "stage": "road", "width": 6, "max_grade": 0.12, "points": [["46%", "47%"], ["92%", "72%"]] });
    let corner = json!({ "circle": { "center": [0, 0], "radius": 90 } });
    for (seed, before) in [(1, "terrace"), (2, "terrace"), (3, "smooth")] {
        let before = json!({ "stage": before, "mask": corner });
        let [without, keys] = [json!([before]), json!([before, road])]
            .map(|own| square(2000.0, 2.5, json!({ "preset": "glen", "seed": seed, "pipeline": own })));
        let (without, map) = (Exported::of(&without), Exported::of(&keys));
        map.assert_sound(&keys);
        let is_open = |cell: usize| {
            map.water[cell] == without.water[cell] && map.ground.heights[cell] == without.ground.heights[cell]
        };
        assert!((0..map.water.len()).filter(|&cell| !without.water[cell].is_nan()).all(is_open), "seed {seed}");

        let road: Road = serde_json::from_value(map.workshop.json("map.roads.json")["roads"][0].clone()).unwrap();
        assert!(
            road.points
                .windows(2)
                .all(|two| (two[1][1] - two[0][1]).abs() <= 0.12 * distance(flat(two[0]), flat(two[1])))
        );
        for &point in &road.points {
            let spans = |own: &&Bridge| {
                [own.from, own.to].iter().all(|&end| distance(flat(end), flat(point)) <= own.length + 1e-6)
            };
            let (cells, bridge) = (flat(point).map(|own| own / 2.5), road.bridges.iter().find(spans));
            match bridge {
                Some(_) => assert!(
                    map.water[map.index(cells.map(|own| libm::round(own) as usize))].max(0.0) < point[1] as f32 - 1.0
                ),
                None => {
                    assert!(
                        map.water[map.index(cells.map(|own| libm::round(own) as usize))].is_nan(),
                        "seed {seed}: {point:?}"
                    );
                    let miss = f64::from(map.ground.interpolate(cells[0], cells[1])) - point[1];
                    assert!(miss.abs() < 0.5, "seed {seed}: {miss} at {point:?}");
                }
            }
        }
        let rivers = map.rivers.iter().filter(|own| own.widths[0] > 10.0);
        let over_river = |bridge: &Bridge| {
            let middle = [0, 2].map(|axis| bridge.from[axis].midpoint(bridge.to[axis]));
            let (river, at) = rivers.clone().find_map(|river| {
                let away = |index: &usize| distance(flat(river.points[*index]), middle);
                Some((
                    river,
                    (5..river.points.len() - 5)
                        .min_by(|a, b| away(a).total_cmp(&away(b)))
                        .filter(|own| away(own) < 12.0)?,
                ))
            })?;
            let [flow, span] = [[river.points[at - 5], river.points[at + 5]], [bridge.from, bridge.to]]
                .map(|[from, to]| [0, 2].map(|axis| (to[axis] - from[axis]) / distance(flat(from), flat(to))));
            Some(((flow[0] * span[0] + flow[1] * span[1]).abs(), bridge.length, bridge.water - river.points[at][1]))
        };
        let crossings: Vec<_> = road.bridges.iter().filter_map(over_river).collect();
        assert!(matches!(crossings[..], [(..0.5, ..36.0, -0.5..0.5)]), "seed {seed}: {crossings:?}");
    }
}

#[test]
fn flatten_finds_the_same_level_on_any_cells_and_it_is_the_mean_under_its_mask() {
    let site = json!({ "stage": "flatten", "mask": { "rectangle": { "from": [600, 800], "to": [1000, 1100] } } });
    let heights =
        |cell: f64, pipeline| terrain(square(2000.0, cell, json!({ "pipeline": pipeline }))).heights().to_vec();
    let [coarse, fine] = [50.0, 10.0].map(|cell| heights(cell, json!(["uplift", "landscape", site])));
    let (before, cells) =
        (heights(10.0, json!(["uplift", "landscape"])), (0..39 * 29).map(|own| (81 + own / 39) * 201 + 61 + own % 39));
    let mean = cells.clone().map(|cell| before[cell]).sum::<f32>() / (39.0 * 29.0);
    assert!(cells.into_iter().all(|cell| fine[cell] == coarse[19 * 41 + 16]) && fine[0] == before[0]);
    assert!((coarse[19 * 41 + 16] - mean).abs() < 1.5, "{} for {mean}", coarse[19 * 41 + 16]);
    let window = json!({ "width": 9, "height": 9 });
    assert_says(
        &refusal(json!({ "pipeline": ["uplift", "erode", site], "window": window })),
        &["flatten", "whole map"],
    );
}
