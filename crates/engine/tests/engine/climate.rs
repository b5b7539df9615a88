//! Temperature, rain and biomes, and what follows them.

use crate::erode::with;
use crate::fresh_water::square;
use crate::open_worlds::huge;
use crate::support::*;
use heightmap_engine::{Chunk, ChunkOptions, Control, World};
use serde_json::{Value, json};

const SIDE: usize = 65;

/// The whole map, which is square.
fn climate_of(keys: Value) -> Chunk {
    let world = job(keys).world().unwrap();
    let options = ChunkOptions::default().with_climate().with_water().with_splat();
    world.chunk_with(0, 0, world.width_in_cells(), 0, &options, &Control::default()).unwrap()
}

fn mean(values: impl Iterator<Item = f32>) -> f32 {
    let values: Vec<_> = values.collect();
    assert!(!values.is_empty());
    values.iter().sum::<f32>() / values.len() as f32
}

/// A plain with a ridge through its middle, which runs across a bearing.
fn ridge(side: f64, height: f64, bearing: f64, climate: Value) -> Chunk {
    let (east, north) = libm::sincos(bearing.to_radians());
    let end = |way: f64| [0.5 + way * north, 0.5 + way * east].map(|own| own * side);
    let line = json!({ "points": [end(-1.0), end(1.0)], "width": "1%", "falloff": "15%" });
    let pipeline = json!([
        { "stage": "flatten", "height": 10 },
        { "stage": "flatten", "height": height, "mask": { "line": line } },
        with(json!({ "stage": "climate" }), climate),
    ]);
    climate_of(square(side, side / (SIDE - 1) as f64, json!({ "pipeline": pipeline })))
}

/// At a share of the map's side from its middle, toward a bearing.
fn rain_toward(map: &Chunk, bearing: f64, share: f64) -> f32 {
    let (east, north) = libm::sincos(bearing.to_radians());
    let [column, row] = [east, -north].map(|way| libm::round((0.5 + share * way) * (SIDE - 1) as f64) as usize);
    map.rainfall[row * SIDE + column]
}

#[test]
fn a_ridge_leaves_a_rain_shadow_on_the_far_side_from_every_wind() {
    for (side, height, least) in [(400_000.0, 2000.0, 2.0), (16_000.0, 1000.0, 1.4), (2000.0, 200.0, 1.05)] {
        for wind in [0.0, 30.0, 90.0, 135.0, 180.0, 250.0, 270.0, -45.0] {
            let map = ridge(side, height, wind, json!({ "wind": wind }));
            let [before, rising, sinking, behind] =
                [0.3, 0.07, -0.07, -0.3].map(|share| rain_toward(&map, wind, share));
            let case = format!("{side} m, from {wind}: {before} {rising} {sinking} {behind}");
            assert!(rising > 1.05 * before && rising > least * sinking && before > least * behind, "{case}");
        }
    }
}

#[test]
fn the_wind_is_that_of_the_belt_unless_it_is_given() {
    for (latitude, from) in [(12, 90.0), (-12, 90.0), (45, 270.0), (-50, 270.0), (75, 90.0)] {
        let map = ridge(50_000.0, 1500.0, from, json!({ "latitude": latitude }));
        assert!(rain_toward(&map, from, 0.3) > 1.5 * rain_toward(&map, from, -0.3), "{latitude}");
    }
}

#[test]
fn it_is_colder_by_the_lapse_rate_and_toward_the_poles() {
    for (keys, rate) in [(json!({}), 6.5), (json!({ "lapse_rate": 20 }), 20.0)] {
        let map = ridge(16_000.0, 3000.0, 90.0, keys);
        let expected = |height: f32| map.temperature[0] - rate * (height - 10.0) / 1000.0;
        assert!(map.heights.iter().zip(&map.temperature).all(|(&height, own)| (own - expected(height)).abs() < 1e-3));
        assert!((9.0..12.0).contains(&map.temperature[0]) && map.heights.contains(&3000.0));
    }
    let map = ridge(16_000.0, 10.0, 90.0, json!({ "latitude": [90, -90], "warming": 3 }));
    let column: Vec<_> = map.temperature.iter().step_by(4 * SIDE).collect();
    assert!(column[..=8].is_sorted() && column[8..].iter().rev().is_sorted(), "{column:?}");
    assert!(*column[0] < -12.0 && (29.0..33.0).contains(column[8]), "{column:?}");
}

#[test]
fn the_heart_of_a_continent_is_drier_than_its_coast_and_in_the_north_colder() {
    let sea = json!({ "stage": "flatten", "height": -9, "mask": { "rectangle": { "to": ["10%", "100%"] } } });
    let pipeline = json!([{ "stage": "flatten", "height": 9 }, sea, { "stage": "climate", "latitude": 55 }]);
    let map = climate_of(square(3.2e6, 5e4, json!({ "pipeline": pipeline })));
    let (coast, heart) = (32 * SIDE + 8, 32 * SIDE + 60);
    assert!(map.rainfall[coast] > 1.5 * map.rainfall[heart] && map.temperature[coast] > map.temperature[heart] + 1.0);
    assert_eq!(World::biome_names()[usize::from(map.biomes[32 * SIDE])], "sea");
}

#[test]
fn earthlike_has_deserts_near_25_degrees_forests_at_the_equator_and_its_great_rivers_where_it_rains() {
    let names = World::biome_names();
    let mut of_rivers = [0.0; 2];
    for seed in 1..=3 {
        let keys =
            json!({ "preset": "earthlike", "seed": seed, "width": 257, "height": 257, "exports": ["meta", "rivers"] });
        let (map, files) = (climate_of(keys.clone()), Workshop::with_output(keys));
        let ends = &files.json("map.meta.json")["job"]["pipeline"][3]["latitude"];
        let [top, bottom] = [0, 1].map(|end| ends[end].as_f64().unwrap() as f32);
        let latitude = |cell: usize| top + (bottom - top) * (cell / 257) as f32 / 256.0;
        let share = |near: f32, within: f32, words: &[&str]| {
            let cells = (0..map.heights.len())
                .filter(|&cell| map.heights[cell] > 0.0 && (latitude(cell) - near).abs() < within);
            mean(cells.map(|cell| words.iter().any(|word| names[usize::from(map.biomes[cell])].contains(word)).into()))
        };
        let shares = [
            share(25.0, 4.0, &["desert"]),
            share(0.0, 4.0, &["forest"]),
            share(78.0, 18.0, &["ice", "tundra", "boreal"]),
        ];
        assert!(shares[0] > 0.45 && shares[1] > 0.85 && shares[2] > 0.8, "seed {seed}: {shares:?}");

        // Of the land in each belt, the share that rivers over 300 m wide pass through.
        let rivers: Vec<crate::fresh_water::River> =
            serde_json::from_value(files.json("map.rivers.json")["rivers"].take()).unwrap();
        let mut is_river = vec![false; map.heights.len()];
        for (&[column, row], _) in
            rivers.iter().flat_map(|own| own.cells.iter().zip(&own.widths)).filter(|own| *own.1 > 300.0)
        {
            is_river[row * 257 + column] = true;
        }
        let [dry, wet] = [15.0..35.0, -10.0..10.0].map(|belt| {
            mean(
                (0..is_river.len())
                    .filter(|&cell| map.heights[cell] > 0.0 && belt.contains(&latitude(cell)))
                    .map(|cell| is_river[cell].into()),
            )
        });
        of_rivers = [of_rivers[0] + dry, of_rivers[1] + wet];
    }
    assert!(of_rivers[1] > 3.0 * of_rivers[0], "{of_rivers:?}");
}

#[test]
fn a_climate_before_landscape_makes_its_rivers_wider_where_it_rains() {
    let widest = |before: Value| {
        let landscape = json!({ "stage": "landscape", "base_resolution": 48 });
        let keys = square(16_000.0, 125.0, json!({ "pipeline": ["uplift", before, landscape] }));
        crate::fresh_water::Exported::of(&keys).rivers.iter().flat_map(|own| own.widths.clone()).fold(0.0, f64::max)
    };
    let [dry, wet] = [25, 0].map(|latitude| widest(json!({ "stage": "climate", "latitude": latitude, "wind": 270 })));
    assert!(wet > 3.0 * dry, "{wet} {dry}");
}

#[test]
fn banks_are_moister_and_deserts_are_sand() {
    let map = climate_of(square(
        2000.0,
        8.0,
        json!({ "preset": "glen", "pipeline": [{ "stage": "climate", "latitude": 25 }] }),
    ));
    let cells = || (0..map.heights.len() - 1).filter(|&cell| map.water[cell] == 0);
    let is_bank = |cell: &usize| map.water[cell + 1] > 0;
    let [on_banks, anywhere] =
        [mean(cells().filter(is_bank).map(|cell| map.rainfall[cell])), mean(cells().map(|cell| map.rainfall[cell]))];
    assert!(on_banks > anywhere + 250.0, "{on_banks} {anywhere}");
    let grass = |dry: bool| {
        mean(cells().filter(|&cell| (map.rainfall[cell] < 180.0) == dry).map(|cell| map.splat[0][cell][1].into()))
    };
    assert!(grass(true) == 0.0 && grass(false) > 50.0);
}

#[test]
fn snow_lies_where_it_is_cold_in_colours_and_textures() {
    let pipeline = json!([{ "stage": "noise", "height_scale": 2 }, { "stage": "remap", "min": 20, "max": 22 }, { "stage": "climate", "latitude": [90, 0] }]);
    let files = Workshop::with_output(json!({ "pipeline": pipeline, "exports": ["colors", "splat"] }));
    let (colors, splat) = (png(&files, "map.colors.png", (64, 48)), png(&files, "map.splat0.png", (64, 48)));
    let [pole, desert, equator] = [0, 34, 47].map(|row| (&colors[3 * 64 * row..][..3], &splat[4 * 64 * row..][..4]));
    assert!(pole.0.iter().all(|&own| own > 220) && pole.1 == [0, 0, 0, 255], "{pole:?}");
    assert!(desert.0[0] > desert.0[1] && desert.1[0] > 128, "{desert:?}");
    assert!(equator.0[1] > 2 * equator.0[0] && equator.1 == [0, 255, 0, 0], "{equator:?}");
}

#[test]
fn it_changes_no_height_and_its_files_selectors_windows_and_chunks_agree() {
    let climate = json!({ "stage": "climate", "latitude": [70, 0], "lapse_rate": 30 });
    for keys in crate::open_worlds::kinds_of_job() {
        let mut pipeline = keys["pipeline"].as_array().cloned().unwrap_or_default();
        if pipeline.is_empty() && keys["preset"].is_null() {
            pipeline.push("fault_lines".into());
        }
        pipeline.push(climate.clone());
        let mask = |name: &str, mask: Value| json!({ "kind": "mask", "name": name, "mask": mask });
        let exports = json!([
            "f32",
            "climate",
            "meta",
            mask("mild", json!({ "temperature": [0, 15], "rainfall": { "from": 700 } })),
            mask("bare", json!({ "biome": ["desert", "tundra", "ice"] })),
        ]);
        let own = with(keys.clone(), json!({ "pipeline": pipeline, "exports": exports }));
        let files = Workshop::with_output(own.clone());
        let [heights, temperature, rainfall] =
            ["f32", "temperature.f32", "rainfall.f32"].map(|own| files.floats(&format!("map.{own}")));
        assert!(
            heights == terrain(keys.clone()).heights()
                && files.read("map.heightmap") == terrain(keys.clone()).heightmap_bytes()
        );

        let table = files.json("map.meta.json")["biomes"].as_array().unwrap().clone();
        let [colors, mild, bare] =
            ["biome", "mild", "bare"].map(|own| png(&files, &format!("map.{own}.png"), (151, 140)));
        let chunk = job(own.clone())
            .world()
            .unwrap()
            .chunk_with(1, 1, 65, 0, &ChunkOptions::default().with_climate(), &Control::default())
            .unwrap();
        for (index, cell) in (0..65 * 65).map(|index| (index, (64 + index / 65) * 151 + 64 + index % 65)) {
            let (degrees, rain, biome) = (temperature[cell], rainfall[cell], &table[usize::from(chunk.biomes[index])]);
            assert_eq!((chunk.temperature[index], chunk.rainfall[index]), (degrees, rain), "{keys}");
            let below = |own: f32, limit: &Value| limit.as_f64().is_none_or(|limit| f64::from(own) < limit);
            let first =
                table[1..].iter().find(|own| below(degrees, &own["colder_than"]) && below(rain, &own["drier_than"]));
            assert_eq!(Some(biome), if heights[cell] > 0.0 { first } else { table.first() });
            assert_eq!(
                biome["color"],
                format!("#{:02x}{:02x}{:02x}", colors[3 * cell], colors[3 * cell + 1], colors[3 * cell + 2])
            );
            assert_eq!(mild[cell] > 0, (0.0..=15.0).contains(&degrees) && rain >= 700.0);
            assert_eq!(bare[cell] > 0, ["desert", "tundra", "ice"].map(Value::from).contains(&biome["name"]));
        }
        if job(own.clone()).is_local() {
            let window =
                Workshop::with_output(with(own, json!({ "window": { "x": 64, "y": 64, "width": 65, "height": 65 } })));
            assert!(
                window.floats("map.temperature.f32") == chunk.temperature
                    && window.floats("map.rainfall.f32") == chunk.rainfall
            );
        }
    }
}

#[test]
fn it_follows_later_stages_outlasts_a_source_and_hands_on_its_keys() {
    let north = json!({ "stage": "climate", "latitude": 60, "warming": 2 });
    let raised = json!({ "stage": "flatten", "height": 1000, "mask": { "temperature": { "to": 9 } } });
    let base = json!({ "stage": "landscape", "base_resolution": 16 });
    let at_sea_level = |later: Value| {
        let pipeline = json!([{ "stage": "flatten", "height": 0 }, north, later]);
        let map = climate_of(json!({ "width": 33, "height": 33, "pipeline": pipeline }));
        (map.temperature[500] + 0.0065 * map.heights[500].max(0.0), map.heights[500])
    };
    for (later, height) in
        [(raised, 1000.0), (base, 0.0), (json!({ "stage": "climate", "wind": 10 }), 0.0), (json!("smooth"), 0.0)]
    {
        let own = at_sea_level(later);
        assert!((own.0 - 4.0).abs() < 0.01 && (own.1 - height).abs() < 1.0, "{own:?}");
    }
    let world = huge(json!({ "preset": "highlands", "width": 160_001, "height": 160_001 })).world().unwrap();
    let chunk =
        world.chunk_with(700, 300, 129, 0, &ChunkOptions::default().with_climate(), &Control::default()).unwrap();
    assert!(
        (chunk.temperature[9] - chunk.temperature[0] + 0.0065 * (chunk.heights[9] - chunk.heights[0])).abs() < 1e-4
    );
}

#[test]
fn what_needs_a_climate_says_so() {
    let masked = |mask: Value| json!({ "stage": "noise", "mask": mask });
    for (keys, parts) in [
        (json!({ "exports": ["climate"] }), ["exports[0]", "needs the stage climate"]),
        (
            json!({ "pipeline": [masked(json!({ "rainfall": [0, 9] })), "climate"] }),
            ["pipeline[0].mask.rainfall", "climate before it"],
        ),
        (json!({ "pipeline": ["climate", masked(json!({ "biome": ["dessert"] }))] }), ["mask.biome[0]", "desert"]),
        (json!({ "pipeline": [{ "stage": "climate", "latitude": [91, 0] }] }), ["latitude[0]", "90"]),
    ] {
        assert_says(&refusal(keys), &parts);
    }
    let options = ChunkOptions::default().with_climate();
    let error = job(json!({})).world().unwrap().chunk_with(0, 0, 9, 0, &options, &Control::default()).unwrap_err();
    assert_says(&error.to_string(), &["needs the stage climate"]);
    let keys = json!({ "world": { "origin": [0, 0] }, "pipeline": ["noise", { "stage": "climate", "mask": { "height": [0, 1] } }] });
    assert_says(&job(keys).warnings().join(" "), &["will not meet", "its mask does nothing"]);
}
