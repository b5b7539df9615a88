//! The rivers and lakes of `landscape`, as the exports have them.

use crate::erode::with;
use crate::support::*;
use heightmap_engine::{ChunkOptions, Control};
use heightmap_field::{HeightField, distance};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
pub struct River {
    pub cells: Vec<[usize; 2]>,
    pub widths: Vec<f64>,
    pub points: Vec<[f64; 3]>,
    depths: Vec<f32>,
    mouth: String,
}

#[derive(Deserialize)]
struct Lake {
    level: f32,
    cells: Vec<[usize; 2]>,
    outlines: Vec<Vec<[f64; 2]>>,
}

/// A square map whose corner is at the origin, or a window of one.
pub struct Exported {
    pub workshop: Workshop,
    pub ground: HeightField,
    pub water: Vec<f32>,
    pub rivers: Vec<River>,
    lakes: Vec<Lake>,
}

pub fn square(side: f64, cell: f64, keys: Value) -> Value {
    let cells = (side / cell) as usize + 1;
    let world = json!({ "origin": [0, 0], "size": [side, side] });
    with(
        json!({ "width": cells, "height": cells, "world": world, "exports": ["f32", "water", "rivers", "roads"] }),
        keys,
    )
}

/// With a window of `size` cells about a place.
pub fn about(keys: &Value, place: [f64; 2], size: usize) -> Value {
    let cells = keys["width"].as_u64().unwrap() as usize;
    let per_metre = (cells - 1) as f64 / keys["world"]["size"][0].as_f64().unwrap();
    let [x, y] = place.map(|own| ((own * per_metre) as usize).saturating_sub(size / 2).min(cells - size));
    with(keys.clone(), json!({ "window": { "x": x, "y": y, "width": size, "height": size } }))
}

impl Exported {
    pub fn of(keys: &Value) -> Self {
        let workshop = Workshop::with_output(keys.clone());
        let (heights, listing) = (workshop.floats("map.f32"), workshop.json("map.rivers.json"));
        let (side, cell) = (
            heights.len().isqrt(),
            keys["world"]["size"][0].as_f64().unwrap() / (keys["width"].as_f64().unwrap() - 1.0),
        );
        Self {
            ground: HeightField { columns: side, rows: side, spacing: [cell; 2], heights },
            water: workshop.floats("map.water.f32"),
            rivers: serde_json::from_value(listing["rivers"].clone()).unwrap(),
            lakes: serde_json::from_value(listing["lakes"].clone()).unwrap(),
            workshop,
        }
    }

    pub fn index(&self, [x, y]: [usize; 2]) -> usize {
        y * self.ground.columns + x
    }

    /// Gives how many cells of rivers wider than 10 m it has checked.
    pub fn assert_sound(&self, keys: &Value) -> usize {
        let (heights, mut wide) = (&self.ground.heights, 0);
        for river in &self.rivers {
            let cells: Vec<_> = river.cells.iter().map(|&cell| self.index(cell)).collect();
            assert!(cells.windows(2).all(|two| self.water[two[1]] <= self.water[two[0]]), "a river rises: {keys}");
            for (index, &cell) in cells.iter().enumerate() {
                let (depth, is_wide) = (self.water[cell] - heights[cell], river.widths[index] > 10.0);
                assert!(depth > if is_wide { 0.5 } else { 0.0 }, "{depth} m deep at {:?}: {keys}", river.cells[index]);
                assert_eq!((river.points[index][1] as f32, river.depths[index]), (self.water[cell], depth), "{keys}");
                wide += usize::from(is_wide);
            }
        }
        for cell in (0..heights.len()).filter(|&cell| !self.water[cell].is_nan()) {
            let is_held = |other: usize| !self.water[other].is_nan() || heights[other] >= self.water[cell];
            assert!(
                self.water[cell] >= heights[cell] && self.ground.neighbours(cell).all(is_held),
                "a leak at {cell}: {keys}"
            );
        }
        wide
    }

    /// Where the widest of those ends that flow into a `mouth`.
    fn widest_mouth(&self, mouth: &str) -> [f64; 2] {
        let width = |river: &River| river.widths[river.widths.len() - 1];
        let river =
            self.rivers.iter().filter(|river| river.mouth == mouth).max_by(|a, b| width(a).total_cmp(&width(b)));
        river.and_then(|own| own.points.last()).map(|&[x, _, z]| [x, z]).unwrap()
    }
}

#[test]
fn water_descends_covers_its_bed_and_is_held_by_its_banks_on_cells_of_any_size() {
    let mut wide = 0;
    for (preset, side, mouths) in [
        ("highlands", 16e3, ["river", "lake"]),
        ("river_country", 16e3, ["river", "border"]),
        ("fjords", 24e3, ["sea", "lake"]),
        ("glen", 2e3, ["river", "lake"]),
        ("earthlike", 4e5, ["sea", "river"]),
    ] {
        let keys = square(side, side / 320.0, json!({ "preset": preset, "seed": 3 }));
        let overview = Exported::of(&keys);
        wide += overview.assert_sound(&keys);
        for (mouth, cell) in mouths.into_iter().zip([1.0, 4.0]) {
            let keys =
                about(&square(side, cell, json!({ "preset": preset, "seed": 3 })), overview.widest_mouth(mouth), 330);
            wide += Exported::of(&keys).assert_sound(&keys);
        }
    }
    assert!(wide > 2000, "{wide}");
}

#[test]
fn a_window_and_a_chunk_have_the_ground_the_water_and_the_textures_of_the_whole_map() {
    let road = json!([{ "stage": "road", "width": 5, "points": [["40%", "30%"], ["50%", "70%"]] }]);
    for keys in [
        square(2048.0, 4.0, json!({ "preset": "glen", "pipeline": road })),
        square(512.0, 1.0, json!({ "preset": "islet" })),
        square(2560.0, 5.0, json!({ "preset": "fjords", "seed": 4 })),
        square(2560.0, 5.0, json!({ "preset": "desert" })),
    ] {
        let keys =
            with(keys, json!({ "normalize": "bounds", "exports": ["f32", "water", "rivers", "splat", "colors"] }));
        let window = with(keys.clone(), json!({ "window": { "x": 128, "y": 256, "width": 129, "height": 129 } }));
        let (whole, part) = (Exported::of(&keys), Exported::of(&window));
        let crop = || (0..129 * 129).map(|cell| whole.index([128 + cell % 129, 256 + cell / 129]));
        for (all, own) in [(&whole.ground.heights, &part.ground.heights), (&whole.water, &part.water)] {
            assert!(crop().map(|cell| all[cell].to_bits()).eq(own.iter().map(|own| own.to_bits())), "{keys}");
        }
        for (name, channels) in [("map.splat0.png", 4), ("map.colors.png", 3)] {
            let (all, own) = (png(&whole.workshop, name, (513, 513)), png(&part.workshop, name, (129, 129)));
            assert!(crop().map(|cell| &all[channels * cell..][..channels]).eq(own.chunks(channels)), "{name}: {keys}");
        }
        let world = job(keys.clone()).world().unwrap();
        let chunk = world.chunk_with(1, 2, 129, 0, &ChunkOptions::default().with_water(), &Control::default()).unwrap();
        let surface = part.water.iter().zip(&part.ground.heights).map(|(water, &ground)| water.max(ground));
        assert!(
            job(keys.clone()).is_local() && chunk.heights == part.ground.heights && surface.eq(chunk.surface),
            "{keys}"
        );
    }
}

fn distance_to_line(place: [f64; 2], line: &[[f64; 2]]) -> f64 {
    let points = line.windows(2).flat_map(|two| {
        (0..=200)
            .map(move |step| [0, 1].map(|axis| two[0][axis] + (two[1][axis] - two[0][axis]) * f64::from(step) / 200.0))
    });
    points.map(|own| distance(own, place)).fold(f64::MAX, f64::min)
}

#[test]
fn a_drawn_river_keeps_near_its_line_whatever_the_land_and_gathers_tributaries() {
    let lines = [
        vec![[0.0, 900.0], [1500.0, 1300.0], [2000.0, 2400.0], [4000.0, 3300.0]],
        vec![[3300.0, 3400.0], [900.0, 3000.0], [1100.0, 1500.0], [3000.0, 1200.0], [3200.0, 0.0]],
    ];
    for (seed, (line, country)) in lines.iter().zip(["mountains", "valley"]).enumerate() {
        let landscape = json!({ "stage": "landscape", "lakes": 0, "sea_level": false, "rivers": [{ "points": line, "width": 16 }] });
        let keys = square(
            4000.0,
            10.0,
            json!({ "seed": seed, "pipeline": [{ "stage": "uplift", "country": country }, landscape] }),
        );
        let (map, length) = (Exported::of(&keys), line.windows(2).map(|two| distance(two[0], two[1])).sum::<f64>());
        map.assert_sound(&keys);
        let river =
            map.rivers.iter().max_by_key(|own| own.widths.iter().filter(|&&width| width >= 15.9).count()).unwrap();
        let places: Vec<_> = river.points.iter().map(|&[x, _, z]| [x, z]).collect();
        assert!(places.iter().all(|&place| distance_to_line(place, line) < 0.1 * length), "{keys}");
        assert!(line.iter().all(|&point| places.iter().any(|&place| distance(place, point) < 0.1 * length)), "{keys}");
        assert!(distance(places[places.len() - 1], line[line.len() - 1]) < 0.03 * length, "{keys}");
        let joins = |other: &&River| {
            other.mouth == "river"
                && river.cells.iter().any(|own| {
                    own.iter().zip(other.cells[other.cells.len() - 1]).all(|(own, other)| own.abs_diff(other) <= 2)
                })
        };
        assert!(map.rivers.iter().filter(joins).count() >= 3, "{keys}");
    }
}

#[test]
fn a_river_that_goes_on_from_a_drawn_one_cannot_wind_back_into_it() {
    let river = json!({ "points": [["79.8%", "53.9%"], ["58.8%", "33.6%"]], "width": 0 });
    let landscape =
        json!({ "stage": "landscape", "base_resolution": 48, "sediment": 0, "width_factor": 0.01, "rivers": [river] });
    for seed in 1..9 {
        let keys = square(
            40.0,
            0.5,
            json!({ "seed": seed, "pipeline": [{ "stage": "uplift", "country": "valley" }, landscape] }),
        );
        assert!(terrain(keys).heights().iter().all(|own| own.abs() < 9.0), "{seed}");
    }
}

#[test]
fn a_tributary_may_end_on_the_line_of_a_river_that_has_wound_toward_it() {
    let main = [["0%", "30%"], ["28%", "40%"], ["52%", "55%"], ["76%", "58%"], ["100%", "72%"]];
    let tributary = [["54.49%", "82.03%"], ["66.84%", "60.61%"], ["67.68%", "56.96%"]];
    let landscape = json!({ "stage": "landscape", "rivers": [{ "points": main }, { "points": tributary }] });
    let keys = square(3000.0, 50.0, json!({ "seed": 36, "pipeline": ["uplift", landscape] }));
    assert_eq!(Workshop::new().generate(keys).err().map(|error| error.to_string()), None);
}

#[test]
fn a_drawn_lake_covers_its_mask_at_its_level_within_its_outline() {
    for level in [None, Some(290.0), Some(520.0)] {
        let lake = json!({ "mask": { "circle": { "center": [1800, 2200], "radius": 300 } }, "level": level });
        let keys = square(4000.0, 10.0, json!({ "pipeline": ["uplift", { "stage": "landscape", "lakes": [lake] }] }));
        let map = Exported::of(&keys);
        map.assert_sound(&keys);
        let [lake] = &map.lakes[..] else { panic!("{} lakes", map.lakes.len()) };
        assert!(level.is_none_or(|level| (lake.level - level).abs() < 0.01), "{} for {level:?}", lake.level);
        let away = |&cell: &[usize; 2]| distance(cell.map(|own| 10.0 * own as f64), [1800.0, 2200.0]);
        assert!(
            lake.cells.iter().all(|cell| away(cell) < 370.0)
                && lake.cells.iter().filter(|own| away(own) < 250.0).count() > 1900
        );
        let twice_area = |ring: &Vec<[f64; 2]>| {
            ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>()
        };
        let share = lake.outlines.iter().map(twice_area).sum::<f64>() / (200.0 * lake.cells.len() as f64);
        assert!((0.97..1.03).contains(&share), "{share}");
        let misses: Vec<_> = lake
            .outlines
            .concat()
            .iter()
            .map(|[x, z]| map.ground.interpolate(x / 10.0, z / 10.0) - lake.level)
            .collect();
        assert!(misses.iter().filter(|miss| miss.abs() < 0.01).count() > misses.len() * 9 / 10);
    }
}

#[test]
fn drawn_water_that_cannot_hold_is_refused_by_name() {
    let circle = |radius: u32, x: u32| json!({ "circle": { "center": [x, 1000], "radius": radius } });
    for (keys, words) in [
        (json!({ "rivers": [{ "points": [[10, 10], [9000, 10]] }] }), ["rivers[0].points[1]", "on the map"]),
        (json!({ "rivers": [{}, { "points": [[500, 500], [510, 500]] }] }), ["rivers[1]", "long"]),
        (json!({ "rivers": [{ "width": "20%" }] }), ["rivers[0].width", "a tenth"]),
        (json!({ "rivers": [{}, { "points": [[900, 100], [1100, 1900]] }] }), ["rivers[1]", "runs into rivers[0]"]),
        (json!({ "rivers": [{}], "depth": 0 }), ["rivers[0]", "depth"]),
        (json!({ "lakes": [{ "mask": circle(3, 1000) }] }), ["lakes[0]", "enlarge"]),
        (json!({ "lakes": [{ "mask": circle(200, 1000), "level": 9000 }] }), ["lakes[0]", "9000"]),
        (
            json!({ "lakes": [{ "mask": circle(200, 800) }, { "mask": circle(200, 1200) }] }),
            ["lakes[1]", "other lakes"],
        ),
    ] {
        let pipeline = json!({ "pipeline": ["uplift", with(json!({ "stage": "landscape" }), keys)] });
        let error = Workshop::new().generate(square(2000.0, 100.0, pipeline)).unwrap_err().to_string();
        assert_says(&error, &["pipeline[1]", words[0], words[1]]);
    }
}

#[test]
fn the_sea_cuts_no_cliffs_in_the_bed_of_a_deep_lake() {
    let map = Exported::of(&square(2000.0, 4.0, json!({ "preset": "glen", "seed": 3 })));
    let depths = map.lakes[0].cells.iter().map(|&[column, row]| map.lakes[0].level - map.ground.row(row)[column]);
    assert!((5.0..20.0).contains(&depths.fold(0.0, f32::max)));
}
