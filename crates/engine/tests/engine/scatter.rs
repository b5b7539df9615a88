//! The things that stand on the ground.

use crate::erode::with;
use crate::fresh_water::{Exported, square};
use crate::open_worlds::{huge, kinds_of_job};
use crate::support::*;
use heightmap_engine::{ChunkOptions, Control, Job, World};
use heightmap_field::distance;
use serde_json::{Value, json};

/// The lines of its table, sorted.
fn lines_of(files: &Workshop) -> Vec<String> {
    let text = String::from_utf8(files.read("map.scatter.csv")).unwrap();
    let mut lines: Vec<String> =
        text.strip_prefix("name,x,y,z,yaw,scale,tilt\n").unwrap().lines().map(Into::into).collect();
    lines.sort();
    lines
}

fn lines(keys: &Value) -> Vec<String> {
    lines_of(&Workshop::with_output(keys.clone()))
}

/// Each one's name, and x, y, z, yaw, scale and tilt.
fn parsed(lines: &[String]) -> Vec<(&str, [f64; 6])> {
    let numbers = |text: &str| text.split(',').map(|own| own.parse().unwrap()).collect::<Vec<_>>().try_into().unwrap();
    lines.iter().map(|line| line.split_once(',').unwrap()).map(|(name, rest)| (name, numbers(rest))).collect()
}

fn lines_of_chunks(world: &World, size: usize, level: u32) -> Vec<String> {
    let ([columns, rows], mut lines) = (world.chunk_counts(size, level).unwrap(), Vec::new());
    for [column, row] in (0..columns * rows).map(|index| [index % columns, index / columns]) {
        let options = ChunkOptions::default().with_things();
        for own in world.chunk_with(column, row, size, level, &options, &Control::default()).unwrap().things {
            let ([x, z], name) = (own.place, &world.thing_names()[own.kind]);
            assert_eq!(
                (world.chunk_at(x, z, size, level).unwrap(), world.height_at(x, z).unwrap()),
                ([column, row], own.height)
            );
            lines.push(format!("{name},{x},{},{z},{},{},{}", own.height, own.yaw, own.scale, own.tilt));
        }
    }
    lines.sort();
    lines
}

fn scatter(things: Value) -> Value {
    json!([{ "kind": "scatter", "things": things }])
}

/// Between two things of these names.
fn least_gap(things: &[(&str, [f64; 6])], names: [&str; 2]) -> f64 {
    let [some, others] =
        names.map(|name| things.iter().filter(|own| own.0 == name).map(|own| [own.1[0], own.1[2]]).collect::<Vec<_>>());
    assert!(some.len() > 10 && others.len() > 10, "{names:?}");
    let gaps = some.iter().enumerate().flat_map(|(index, &one)| {
        others.iter().skip(if names[0] == names[1] { index + 1 } else { 0 }).map(move |&other| distance(one, other))
    });
    gaps.fold(f64::MAX, f64::min)
}

#[test]
fn the_whole_map_its_windows_and_a_worlds_chunks_have_the_same_things() {
    let things = json!([
        { "name": "house", "spacing": "7%", "clearance": "4%", "in_water": true },
        { "name": "tree", "spacing": "1.5%", "mask": { "slope": { "to": 25, "falloff": 60 } }, "tilt": [1, 4] },
        { "name": "weed", "spacing": "2%", "in_water": true, "mask": { "circle": { "radius": "30%", "falloff": "9%" } } },
    ]);
    let road = json!({ "preset": "glen", "width": 151, "height": 140, "pipeline": ["road"] });
    let cases = kinds_of_job().into_iter().map(|keys| with(keys, json!({ "exports": scatter(things.clone()) })));
    for keys in cases.chain([with(road, json!({ "exports": ["scatter"] }))]) {
        let (whole, job) = (lines(&keys), job(keys.clone()));
        assert!(whole.len() > 300, "{} for {keys}", whole.len());
        let world = job.world().unwrap();
        assert!(whole == lines_of_chunks(&world, 33, 0) && whole == lines_of_chunks(&world, 17, 2), "{keys}");
        if job.is_local() {
            let of_window = |(_, text): (String, String)| {
                let files = Workshop::new();
                Job::parse(text).unwrap().write_file(&files.path("map.heightmap"), None, &Control::default()).unwrap();
                lines_of(&files)
            };
            let mut together: Vec<_> = job.split(80, &Control::default()).unwrap().flat_map(of_window).collect();
            together.sort();
            assert!(whole == together, "{keys}");
        }
    }
}

#[test]
fn a_window_that_shares_its_world_with_another_has_the_same_things() {
    let whole =
        job(json!({ "preset": "glen", "width": 129, "height": 65, "pipeline": ["road"], "exports": ["scatter"] }));
    let texts: Vec<_> = whole.split(65, &Control::default()).unwrap().map(|(_, text)| text).collect();
    let [first, mut second, alone] = [0, 1, 1].map(|index| Job::parse(&texts[index]).unwrap());
    first.generate().unwrap();
    assert!(second.share_world_with(&first));
    let [shared, alone] = [second, alone].map(|job| job.write_to_memory(&Control::default()).unwrap());
    assert!(shared == alone && shared[".scatter.csv"].len() > 1000);
}

#[test]
fn they_keep_their_spacing_clearance_and_ranges_across_chunks_and_far_from_the_origin() {
    let things = json!([
        { "name": "hut", "spacing": 14, "clearance": 5, "clumping": 0 },
        { "name": "Oak_2", "spacing": 3.3, "scale": [0.5, 0.75], "tilt": [2, 9] },
        { "name": "fern", "spacing": 2 },
    ]);
    for origin in [-50.0, 3e9] {
        let world = json!({ "origin": [origin, origin], "size": [100, 100] });
        let keys = json!({ "world": world, "pipeline": [{ "stage": "flatten", "height": 3 }], "exports": scatter(things.clone()) });
        let mut lines = lines_of_chunks(&job(keys.clone()).world().unwrap(), 9, 0);
        let own = parsed(&lines);
        for (names, least) in [
            (["hut"; 2], 14.0),
            (["Oak_2"; 2], 3.3),
            (["fern"; 2], 2.0),
            (["hut", "fern"], 5.0),
            (["hut", "Oak_2"], 5.0),
            (["Oak_2", "fern"], 2.0),
        ] {
            assert!((least..1.15 * least).contains(&least_gap(&own, names)), "{names:?}: {}", least_gap(&own, names));
        }
        for (column, [least, most]) in [(3, [0.0, 359.9]), (4, [0.5, 0.75]), (5, [2.0, 9.0])] {
            let values = own.iter().filter(|own| own.0 == "Oak_2").map(|own| (own.1[column] - least) / (most - least));
            let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), own| (low.min(own), high.max(own)));
            assert!((0.0..0.05).contains(&low) && (0.95..=1.0).contains(&high), "{column}: {low} {high}");
        }
        // A map of its own, placed beside it.
        lines.extend(self::lines(&with(
            keys,
            json!({ "world": { "origin": [origin + 100.0, origin], "size": [100, 100] } }),
        )));
        assert!(least_gap(&parsed(&lines), ["fern"; 2]) >= 2.0);
    }
}

#[test]
fn a_mask_keeps_them_in_and_thins_them() {
    let of = |mask: Value, density: f64| {
        let things =
            json!([{ "name": "a", "spacing": 0.4, "mask": mask, "density": density, "clumping": 0, "in_water": true }]);
        lines(&json!({ "pipeline": [{ "stage": "noise", "frequency": 0.05 }], "exports": scatter(things) }))
    };
    let (all, band, thin) = (of(json!({}), 1.0), of(json!({ "height": [-4, 6] }), 1.0), of(json!({}), 0.3));
    assert!(band.len() > 200, "{}", band.len());
    assert!(parsed(&band).iter().all(|own| (-4.0..=6.0).contains(&own.1[1])));
    assert!(band.iter().chain(&thin).all(|line| all.binary_search(line).is_ok()));
    assert!((thin.len() as f64 / all.len() as f64 - 0.3).abs() < 0.02);
}

#[test]
fn none_stands_in_water_or_on_a_road_unless_it_may() {
    let things = json!([
        { "name": "plain", "spacing": 9, "clumping": 0, "clearance": 0 },
        { "name": "free", "spacing": 9, "clumping": 0, "in_water": true, "on_roads": true },
    ]);
    let exports = json!(["f32", "water", "rivers", "roads", scatter(things)[0]]);
    let road = json!({ "stage": "road", "width": 20, "points": [["30%", "40%"], ["70%", "60%"]] });
    let old = json!([{ "stage": "noise", "frequency": 0.002, "height_scale": 40 }, "rivers", road]);
    for keys in [json!({ "preset": "glen", "pipeline": [road] }), json!({ "pipeline": old })] {
        let keys = square(1200.0, 6.0, with(keys, json!({ "exports": exports })));
        let (files, world) = (Workshop::with_output(keys.clone()), job(keys).world().unwrap());
        let (lines, roads) = (lines_of(&files), files.json("map.roads.json"));
        let points: Vec<[f64; 3]> = serde_json::from_value(roads["roads"][0]["points"].clone()).unwrap();
        for (name, is_free) in [("plain", false), ("free", true)] {
            let places: Vec<_> =
                parsed(&lines).into_iter().filter(|own| own.0 == name).map(|own| [own.1[0], own.1[2]]).collect();
            assert_eq!(places.iter().any(|&[x, z]| world.water_at(x, z).unwrap().is_some()), is_free);
            assert_eq!(
                places.iter().any(|&own| points.iter().any(|point| distance(own, [point[0], point[2]]) <= 10.0)),
                is_free
            );
        }
    }
}

#[test]
fn the_default_things_suit_the_climate_and_the_slope() {
    let counts = |latitude: f64| {
        let pipeline = json!([{ "stage": "climate", "latitude": latitude }]);
        let keys = square(
            2000.0,
            16.0,
            json!({ "preset": "glen", "pipeline": pipeline, "exports": ["f32", "water", "rivers", "scatter"] }),
        );
        let map = Exported::of(&keys);
        let lines = lines_of(&map.workshop);
        let slopes = |name: &str| {
            let slope = |own: [f64; 6]| {
                map.ground.gradient(libm::round(own[0] / 16.0) as usize, libm::round(own[2] / 16.0) as usize)
            };
            parsed(&lines)
                .into_iter()
                .filter(|own| own.0.contains(name))
                .map(|own| slope(own.1))
                .map(|[x, z]| libm::hypotf(x, z))
                .collect::<Vec<_>>()
        };
        let mean = |slopes: Vec<f32>| slopes.iter().sum::<f32>() / slopes.len() as f32;
        assert!(slopes("tree").iter().all(|&own| own < 1.05));
        assert!(latitude != 45.0 || mean(slopes("rock")) > 1.2 * mean(slopes("tree")));
        ["rock", "conifer", "broadleaf", "bush"].map(|name| slopes(name).len())
    };
    let [desert, mild, north, pole] = [25.0, 45.0, 58.0, 85.0].map(counts);
    assert!(mild[2] > 2000 && mild[2] > 20 * mild[1] && mild[3] > 500 && mild[0] > 100, "{mild:?}");
    assert!(north[1] > 2000 && north[1] > 20 * north[2], "{north:?}");
    assert!(desert[2] < mild[2] / 8 && pole[1..] == [0; 3], "{desert:?} {pole:?}");
}

#[test]
fn the_table_has_the_same_bytes_on_any_threads_and_simd_level() {
    let workshop = Workshop::new();
    workshop.write(
        "job.json",
        job_text(json!({ "preset": "islet", "width": 150, "height": 131, "exports": ["scatter", "climate"] })),
    );
    for (threads, level) in [(1, "baseline"), (2, "avx2"), (5, "avx512")] {
        let mut command =
            workshop.command(&format!("--job-file job.json --output-file map.heightmap --threads {threads}"));
        assert!(command.env("HEIGHTMAP_SIMD", level).status().unwrap().success());
        let files = ["scatter.csv", "temperature.f32", "rainfall.f32"].map(|own| workshop.read(&format!("map.{own}")));
        assert_eq!(&sha256(&files.concat())[..32], "c74604b83758063de300cd388d1deb1f");
    }
}

#[test]
fn bad_things_and_too_many_are_refused_before_any_work() {
    let one = |keys: Value| json!([with(json!({ "name": "a", "spacing": 2 }), keys)]);
    for (things, parts) in [
        (one(json!({ "spacing": 0.001 })), ["exports[0].things", "the limit is 50 million"]),
        (one(json!({ "spacing": 0 })), ["things[0].spacing", "more than 0"]),
        (json!([{ "name": "a" }]), ["things[0].spacing", "missing"]),
        (json!([{ "spacing": 1 }]), ["things[0].name", "plain letters"]),
        (one(json!({ "name": "a,b" })), ["things[0].name", "plain letters"]),
        (one(json!({ "name": "1st" })), ["things[0].name", "no digit first"]),
        (json!([one(json!({}))[0], one(json!({}))[0]]), ["things[1].name", "twice"]),
        (one(json!({ "scale": [2, 1] })), ["things[0].scale", "lower end first"]),
        (one(json!({ "clearance": 17 })), ["things[0].clearance", "8 spacings"]),
        (one(json!({ "mask": { "biome": "ice" } })), ["things[0].mask.biome", "climate"]),
    ] {
        assert_says(&refusal(json!({ "exports": scatter(things) })), &parts);
    }
    let far = json!({ "world": { "origin": [1e12, 0] }, "exports": scatter(one(json!({}))) });
    assert_says(&refusal(far), &["things[0].spacing", "this far from the origin"]);

    // A mask's shape counts, and so does a chunk's size.
    let lawn =
        one(json!({ "spacing": 0.05, "mask": { "circle": { "center": [9, 9], "radius": 2 } }, "in_water": true }));
    let wide = json!({ "width": 4001, "height": 3, "world": { "size": [4000, 4000] }, "pipeline": ["noise"] });
    job(with(wide, json!({ "exports": scatter(lawn) })));
    let keys = json!({ "width": 100_001, "height": 100_001, "pipeline": ["noise"], "exports": scatter(one(json!({ "spacing": 0.2 }))) });
    let (world, options) = (huge(keys).world().unwrap(), ChunkOptions::default().with_things());
    let chunk = |size, level| world.chunk_with(1, 1, size, level, &options, &Control::default());
    assert_says(&chunk(129, 5).unwrap_err().to_string(), &["50 million", "a smaller chunk"]);
    assert_says(&chunk(129, 6).unwrap_err().to_string(), &["level", "the limit is 4097"]);
    assert!(chunk(9, 0).is_ok());
}
