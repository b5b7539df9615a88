//! The stage `playable` keeps its promises, or says which key to change.

use crate::referee::{Map, layer};
use crate::support::*;
use heightmap_engine::{Control, Error, Job};
use heightmap_noise::mix_seed;
use rayon::prelude::*;
use serde_json::{Value, json};

/// The written map and its `.starts.json`.
fn play(mut keys: Value) -> Result<(Map, Value), Error> {
    let workshop = Workshop::new();
    (keys["format"], keys["exports"]) = (json!("tiler"), json!(["starts"]));
    let job = Job::parse(job_text(keys))?;
    job.write_file(&workshop.path("map.heightmap"), None, &Control::default())?;
    let (width, height, file) = (job.width_in_cells(), job.height_in_cells(), workshop.read("map.heightmap"));
    let (bytes, layers) = file[16..].split_at(width * height);
    assert!(bytes.iter().map(|&byte| layer(byte) as u8).eq(layers.iter().copied()));
    Ok((Map { width, height, bytes: bytes.into() }, workshop.json("map.starts.json")))
}

fn verdict(keys: &Value) -> Result<(), String> {
    let (map, listing) = play(keys.clone()).map_err(|error| format!("refused: {error}"))?;
    map.judge(keys["pipeline"].as_array().map_or(&Value::Null, |stages| stages.last().unwrap()), &listing)
}

fn assert_all_kept(jobs: Vec<Value>) {
    let faults: Vec<_> = jobs.par_iter().filter_map(|keys| Some(format!("{}: {keys}", verdict(keys).err()?))).collect();
    assert!(faults.is_empty(), "{} of {}:\n{}", faults.len(), jobs.len(), faults.join("\n"));
}

/// Draws whole numbers below a limit.
fn dice(seed: u64) -> impl FnMut(usize) -> usize {
    let mut draws = 0..;
    move |limit| (mix_seed(seed, draws.next().unwrap()) % limit as u64) as usize
}

/// Most are small, since small maps are the hardest to play on and the quickest to judge.
fn any_job(seed: u64) -> Value {
    let mut below = dice(seed);
    let most = if seed.is_multiple_of(30) {
        512
    } else if seed.is_multiple_of(5) {
        200
    } else {
        80
    };
    let [width, height] = [(); 2].map(|()| (48 + below(most - 40)).saturating_sub(4).clamp(48, most));
    let symmetry = ["none", "none", "mirror", "rotate"][below(4)];
    let players = if symmetry == "none" { 2 + below(7) } else { 2 + 2 * below(2) };
    let height = if below(2) == 0 || (symmetry == "rotate" && players == 4) { width } else { height };
    let frequency = (2 + below(8)) as f64 / width as f64;
    let name = ["high_island", "archipelago", "continents", "atoll", "volcano", "inland_sea"][below(6)];
    let mut pipeline = match below(4) {
        0 => vec![json!({ "stage": "fault_lines", "iteration_count": 20 + below(300) })],
        1 => vec![
            json!({ "stage": "noise", "frequency": frequency, "noise_type": (["simplex", "ridged_multi", "billow"][below(3)]) }),
        ],
        2 => vec![json!({ "stage": "template", "name": name, "cell_count": 2000 })],
        _ => vec![
            json!({ "stage": "noise", "frequency": frequency / 2.0 }),
            json!({ "stage": "fluvial_erosion", "iteration_count": 4, "erodibility": 0.0002 }),
            json!("rivers"),
        ],
    };
    pipeline.push(json!({ "stage": "playable", "players": players, "symmetry": symmetry }));
    json!({ "seed": seed, "width": width, "height": height, "pipeline": pipeline })
}

#[test]
fn every_promise_is_kept_on_hundreds_of_seeds() {
    let extremes = [[48, 48], [512, 512], [48, 512], [512, 48]].map(|[width, height]| {
        json!({ "width": width, "height": height, "pipeline": ["fault_lines", { "stage": "playable", "players": 8 }] })
    });
    assert_all_kept((0..200).map(any_job).chain(extremes).collect());
}

#[test]
#[ignore = "takes a minute"]
fn every_promise_is_kept_on_a_thousand_more_seeds() {
    assert_all_kept((200..1200).map(any_job).collect());
}

/// Each key is drawn from all over its range, so that many jobs ask too much.
fn any_keys(seed: u64) -> Value {
    let (mut keys, mut below) = (any_job(30 * seed + 1), dice(!seed));
    if below(4) == 0 {
        (keys["width"], keys["height"]) = ((1 + below(48)).into(), (1 + below(48)).into());
    }
    let side = ["width", "height"].map(|key| keys[key].as_u64().unwrap() as usize);
    let weights = [below(5), below(9), below(5), below(3)].map(|weight| weight as f64);
    let starts: Vec<_> = (0..below(4)).map(|_| side.map(|side| side / 8 + below(1 + side * 3 / 4))).collect();
    let choices = [
        ("layer_shares", json!(weights.map(|weight| weight / weights.iter().sum::<f64>().max(1.0)))),
        ("min_patch", json!(1 << below(9))),
        ("path_width", json!(1 + below(9))),
        ("max_step", json!(1 << below(8))),
        ("players", json!(below(3))),
        ("starts", json!(starts)),
    ];
    let stage = keys["pipeline"].as_array_mut().unwrap().last_mut().unwrap();
    stage["start_radius"] = json!(1 + below(7));
    for (key, value) in choices.into_iter().filter(|_| below(3) == 0) {
        stage[key] = value;
    }
    if stage["starts"].is_array() {
        (stage["players"], stage["symmetry"]) = (Value::Null, Value::Null);
    }
    keys
}

#[test]
fn any_keys_give_a_map_that_keeps_them_or_a_refusal() {
    let verdicts: Vec<_> = (0..100).into_par_iter().map(any_keys).map(|keys| (verdict(&keys), keys)).collect();
    for (verdict, keys) in &verdicts {
        assert!(verdict.as_ref().err().is_none_or(|fault| fault.starts_with("refused")), "{verdict:?}: {keys}");
    }
    assert!(verdicts.iter().filter(|(verdict, _)| verdict.is_ok()).count() >= 40);
}

#[test]
fn fixed_starts_are_kept_and_made_fair_by_moving_land() {
    let sets = [
        json!([[12, 12], [83, 83]]),
        json!([[10, 48], [85, 48]]),
        json!([[15, 15], [80, 15], [48, 80]]),
        json!([[8, 8], [87, 8], [8, 87], [87, 87]]),
        json!([[16, 16], [48, 16], [80, 16], [16, 80], [48, 80], [80, 80]]),
    ];
    let job = |seed: usize| {
        let ground =
            if seed.is_multiple_of(2) { json!("fault_lines") } else { json!({ "stage": "noise", "frequency": 0.03 }) };
        json!({ "seed": seed, "width": 96, "height": 96, "pipeline": [ground, { "stage": "playable", "starts": sets[seed % 5] }] })
    };
    let mut jobs: Vec<_> = (0..20).map(job).collect();
    jobs[0]["pipeline"][1]["symmetry"] = "rotate".into();
    assert_all_kept(jobs);
}

#[test]
fn ground_with_no_shape_or_too_much_is_made_playable() {
    let grounds = [
        json!([{ "stage": "fault_lines", "iteration_count": 0 }]),
        json!([{ "stage": "fault_lines", "iteration_count": 1 }]),
        json!([{ "stage": "noise", "frequency": 0.9 }]),
        json!([{ "stage": "noise", "frequency": 0.04, "height_scale": 1e-30 }]),
        json!([{ "stage": "noise", "frequency": 0.04, "height_scale": 1e6 }, { "stage": "clamp", "min": 400_000 }]),
        json!([{ "stage": "noise", "frequency": 0.04 }, { "stage": "terrace", "step_height": 9, "sharpness": 1, "strength": 1 }]),
    ];
    let job = |mut pipeline: Value| {
        pipeline.as_array_mut().unwrap().push("playable".into());
        json!({ "pipeline": pipeline })
    };
    assert_all_kept(grounds.map(job).into());
}

#[test]
fn skirmish_keeps_the_promises_and_leaves_room_to_build() {
    for (side, seed) in [64, 128, 256].into_iter().flat_map(|side| (0..3).map(move |seed| (side, seed))) {
        let keys = json!({ "width": side, "height": side, "seed": seed, "preset": "skirmish", "fault_line_iteration_count": 50 + 75 * seed });
        let (map, listing) = play(keys).unwrap();
        map.judge(&Value::Null, &listing).unwrap();
        let patches = map.patches(|a, b| a.min(b) >= 80 && a.abs_diff(b) <= 5);
        let level: usize = patches.iter().filter(|(_, size)| *size >= 30).map(|(_, size)| size).sum();
        assert!(level * 10 >= 4 * side * side, "{level} at {side}");
    }
}

#[test]
fn skirmish_takes_as_many_players_as_fit_down_to_the_smallest_map() {
    let sizes = (1..=32).map(|side| [side; 2]).chain([[1, 90], [200, 2], [5, 64], [300, 8], [12, 40]]);
    let players_on = |([width, height], seed): ([usize; 2], u64)| {
        let (job, control) =
            (job(json!({ "width": width, "height": height, "seed": seed, "preset": "skirmish" })), Control::default());
        let terrain = job.generate_with(&control).unwrap();
        let players = terrain.starts().len();
        assert_eq!(control.warnings().len(), usize::from(players < 4), "{width}×{height}: {:?}", control.warnings());
        let again = Job::parse(job.to_json()).unwrap().generate().unwrap();
        assert_eq!(again.height_bytes(), terrain.height_bytes());
        if players > 0 {
            let mut stage = serde_json::from_str::<Value>(&job.to_json()).unwrap()["pipeline"][4].take();
            stage["players"] = players.into();
            let (map, listing) =
                play(json!({ "width": width, "height": height, "seed": seed, "preset": "skirmish" })).unwrap();
            map.judge(&stage, &listing).unwrap_or_else(|fault| panic!("{width}×{height}, seed {seed}: {fault}"));
        }
        ([width, height], players)
    };
    let cases: Vec<_> = sizes.map(|size| (size, 1 + size[0] as u64 % 3)).collect();
    for (size, players) in cases.into_par_iter().map(players_on).collect::<Vec<_>>() {
        let expected = match size {
            [1, 1] => 0..=0,
            [16, 16] => 2..=2,
            [32, 32] => 4..=4,
            [(12..), (12..)] => 1..=4,
            _ => 0..=4,
        };
        assert!(expected.contains(&players), "{size:?}: {players}");
    }
    let on_16 = |stage: Value| json!({ "width": 16, "height": 16, "pipeline": ["noise", stage] });
    assert_says(&refusal(on_16(json!({ "stage": "playable", "players": 4 }))), &["players", "4 need 256"]);
    assert_says(&refusal(on_16(json!({ "stage": "playable", "min_players": 3 }))), &["players", "3 need 192"]);
    assert_eq!(terrain(on_16(json!({ "stage": "playable", "players": 8, "min_players": 1 }))).starts().len(), 2);
}

#[test]
fn min_fairness_sets_the_least_share_or_waives_it() {
    let job = |seed: u64, starts: &Value, least: f64| {
        let stage = json!({ "stage": "playable", "starts": starts, "start_radius": 4, "min_fairness": least });
        json!({ "seed": seed, "width": 64, "height": 64, "pipeline": ["noise", stage] })
    };
    let (cornered, even) = (json!([[4, 4], [31, 31]]), json!([[12, 12], [51, 51]]));
    assert_all_kept((0..12).flat_map(|seed| [job(seed, &cornered, 0.0), job(seed, &even, 0.9)]).collect());
    assert_all_kept((0..8).map(|seed| job(seed, &cornered, 0.3)).collect());
    let refusals: Vec<_> = (0..8).filter_map(|seed| verdict(&job(seed, &cornered, 0.75)).err()).collect();
    assert_says(&refusals[0], &["refused: pipeline[1].starts", "min_fairness"]);
}

#[test]
fn the_referee_sees_each_broken_promise() {
    let (map, listing) = play(json!({ "width": 64, "height": 64, "preset": "skirmish" })).unwrap();
    let broken = |stage: Value| map.judge(&stage, &listing).unwrap_err();
    assert_says(&broken(json!({ "layer_shares": [0.23, 0.53, 0.19, 0.05] })), &["shares"]);
    assert_says(&broken(json!({ "min_patch": 300 })), &["a patch of"]);
    assert_says(&broken(json!({ "max_step": 1, "path_width": 7 })), &["no wide way"]);
    assert_says(&broken(json!({ "symmetry": "mirror" })), &["not symmetric"]);
    let mut bumpy = Map { bytes: map.bytes.clone(), ..map };
    let [x, y] = ["x", "y"].map(|axis| listing["starts"][0][axis].as_u64().unwrap() as usize);
    bumpy.bytes[y * 64 + x + 4] += 2;
    assert_says(&bumpy.judge(&Value::Null, &listing).unwrap_err(), &["a disc from"]);
}

#[test]
fn refusals_name_the_key_to_change() {
    let stage = |keys: Value| {
        let mut stage = keys;
        stage["stage"] = "playable".into();
        json!({ "pipeline": ["noise", stage] })
    };
    for (keys, parts) in [
        (
            json!({ "width": 32, "height": 32, "pipeline": [{ "stage": "playable", "players": 8 }] }),
            ["pipeline[0].players", "larger map"],
        ),
        (json!({ "pipeline": ["playable", "smooth"] }), ["pipeline[0]", "last stage"]),
        (json!({ "preset": "skirmish", "normalize": "min_max" }), ["normalize", "remove"]),
        (stage(json!({ "layer_shares": [0.2, 0.5, 0.2, 0.2] })), ["layer_shares", "1.100"]),
        (stage(json!({ "min_patch": 200 })), ["min_patch", "RockMountain"]),
        (stage(json!({ "start_radius": 24 })), ["start_radius", "64×48"]),
        (stage(json!({ "path_width": 49 })), ["path_width", "64×48"]),
        (stage(json!({ "symmetry": "mirror", "players": 3 })), ["symmetry", "two or four"]),
        (stage(json!({ "symmetry": "rotate" })), ["symmetry", "square"]),
        (stage(json!({ "starts": [[9, 9]], "players": 2 })), ["players", "starts has 1"]),
        (stage(json!({ "starts": [[9, 9], [70, 1]] })), ["starts", "[60, 3]"]),
        (stage(json!({ "starts": [[9, 9], [12, 9]] })), ["starts", "3.0 cells apart"]),
        (stage(json!({ "starts": [[9, 9], [50, 9]], "symmetry": "mirror" })), ["starts", "[54, 9]"]),
    ] {
        assert_says(&refusal(keys), &parts);
    }
    let boxed_in = stage(json!({ "starts": [[3, 3], [10, 3], [3, 10], [10, 10]] }));
    assert_says(&verdict(&boxed_in).unwrap_err(), &["refused: pipeline[1].starts", "evenly"]);
}

#[test]
fn a_pass_and_a_ford_go_where_there_is_least_to_move() {
    const SIDE: usize = 96;
    // A ridge or a channel runs down the middle, and is lowest or narrowest at one row.
    for (sign, shares, weakest_row) in [(1.0, [0.0, 0.84, 0.16, 0.0], 22), (-1.0, [0.16, 0.84, 0.0, 0.0], 71)] {
        let height = |cell: usize| {
            let strength = 0.4 + ((cell / SIDE).abs_diff(weakest_row) as f32 / 25.0).min(1.0);
            sign * (strength * 20.0
                - 0.4 * (cell % SIDE).abs_diff(SIDE / 2) as f32
                - 16.0 * f32::from((cell % SIDE).abs_diff(SIDE / 2) > 8))
        };
        let stage = json!([{ "stage": "playable", "layer_shares": shares, "starts": [[16, 48], [80, 48]] }]);
        let layers = starting_from(&(0..SIDE * SIDE).map(height).collect::<Vec<_>>(), SIDE, stage).layer_bytes();
        let open: Vec<_> = (0..SIDE).filter(|row| layers[row * SIDE + SIDE / 2] == 1).collect();
        assert!(!open.is_empty() && open.iter().all(|row| row.abs_diff(weakest_row) <= 9), "{open:?}");
    }
}

#[test]
fn nearly_every_cell_has_the_layer_that_its_rank_gave_it() {
    let mut kept = 0;
    for seed in 0..8 {
        let made = |pipeline| terrain(json!({ "seed": seed, "width": 100, "height": 100, "pipeline": pipeline }));
        let ground = json!({ "stage": "noise", "frequency": 0.02 });
        let (before, after) = (made(json!([ground])), made(json!([ground, "playable"])).layer_bytes());
        let mut ranked: Vec<_> = before.heights().iter().zip(after).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(b.0));
        let layer_of_rank = |rank: usize| [1800, 7600, 9500].iter().filter(|&&first| rank >= first).count() as u8;
        kept += ranked.iter().enumerate().filter(|(rank, (_, layer))| layer_of_rank(*rank) == *layer).count();
    }
    assert!(kept >= 8 * 9000, "{kept}");
}

#[test]
fn symmetry_leaves_no_crease() {
    for symmetry in ["mirror", "rotate"] {
        // How sharply the ground bends at each column.
        let mut bends = vec![Vec::new(); 95];
        for seed in 0..6 {
            let stages = json!([{ "stage": "noise", "frequency": 0.015, "octaves": 2 }, { "stage": "playable", "symmetry": symmetry }]);
            for row in
                terrain(json!({ "seed": seed, "width": 97, "height": 97, "pipeline": stages })).heights().chunks(97)
            {
                bends
                    .iter_mut()
                    .zip(row.windows(3))
                    .for_each(|(bends, near)| bends.push((near[0] - 2.0 * near[1] + near[2]).abs()));
            }
        }
        let median = |mut bends: Vec<f32>| {
            bends.sort_by(f32::total_cmp);
            bends[bends.len() / 2]
        };
        // A mirrored slope has its crest on the axis, so it does bend most there. A crease would bend there alone.
        let (at_axis, beside) = (median(bends[47].clone()), median(bends[45].clone()));
        assert!(at_axis <= 2.5 * beside, "{symmetry}: {at_axis} and {beside}");
    }
}

#[test]
fn exports_agree_with_the_bytes_and_pictures_mark_the_starts() {
    let workshop = Workshop::with_output(
        json!({ "preset": "skirmish", "exports": ["f32", "r16", "meta", "starts", "layers", "preview"] }),
    );
    let (bytes, heights, words) =
        (workshop.read("map.heightmap"), workshop.floats("map.f32"), workshop.read("map.r16"));
    let [min, max] =
        ["min", "max"].map(|end| workshop.json("map.meta.json")["encoded_range"][end].as_f64().unwrap() as f32);
    for ((&byte, &height), &word) in bytes.iter().zip(&heights).zip(words.as_chunks().0) {
        assert_eq!(libm::roundf((height - min) / (max - min) * 255.0), f32::from(byte));
        assert_eq!(libm::roundf(f32::from(u16::from_le_bytes(word)) / 257.0), f32::from(byte));
        assert_eq!(height > 0.0, byte >= 80);
    }
    let terrain = terrain(json!({ "preset": "skirmish" }));
    assert!(terrain.mesh(&Default::default()).unwrap().positions.iter().map(|position| position[1]).eq(heights));

    for picture in ["map.layers.png", "map.preview.png"] {
        let pixels = zune_png::PngDecoder::new(std::io::Cursor::new(workshop.read(picture))).decode_raw().unwrap();
        let pixels: &[[u8; 3]] = pixels.as_chunks().0;
        for [x, y] in terrain.starts().iter().map(|start| start.cell) {
            let is_alike = |pixel: &&[u8; 3]| **pixel == pixels[y * 64 + x];
            assert_eq!((pixels.iter().filter(is_alike).count(), pixels[y * 64 + x + 2]), (5, [255; 3]));
        }
    }
}
