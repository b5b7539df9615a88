//! What every stage, preset and export gives is frozen. The golden tables may gain lines, but none may change.

use crate::support::*;
use serde_json::{Value, json};

/// A list's entries under one heading of `heightmap-engine list`.
pub fn listed(heading: &str) -> Vec<String> {
    let catalogue = heightmap_engine::catalogue();
    let lines = catalogue.lines().skip_while(|line| *line != heading).skip(1).take_while(|line| !line.is_empty());
    lines.map(|line| line.split_whitespace().next().unwrap().into()).collect()
}

fn cases() -> Vec<Value> {
    let ground = json!({ "stage": "noise", "frequency": 0.02, "height_scale": 40 });
    let plain = listed("Stages").into_iter().map(|name| match &*name {
        "import" => json!({ "stage": name, "file": "start.r16" }),
        "clamp" => json!({ "stage": name, "min": -3, "max": 9 }),
        "curve" => json!({ "stage": name, "points": [[-9, -2], [0, 0], [5, 1], [12, 30]] }),
        _ => json!(name),
    });
    let noises = "perlin billow ridged_multi value voronoi"
        .split(' ')
        .map(|name| json!({ "stage": "noise", "noise_type": name, "warp": 5 }));
    let layers = "perlin value voronoi_f1 voronoi_f2 voronoi_f2_minus_f1"
        .split(' ')
        .map(|name| json!({ "stage": "layers", "layers": [{ "noise_type": name, "fractal": "billow" }] }));
    let more = [
        json!({ "stage": "smooth", "preserve_edges": true }),
        json!({ "stage": "hydraulic_erosion", "lifetime": 6 }),
        json!({ "stage": "rivers", "mark_water": true, "sea_level": false }),
        json!({ "stage": "smooth", "reach": 9.5 }),
        json!({ "stage": "playable", "symmetry": "mirror" }),
        json!({ "stage": "playable", "starts": [[20, 20], [120, 30], [70, 110]] }),
    ];
    let more = more.into_iter().chain([
        json!({ "stage": "erode", "valley_size": "25%", "hardness": { "noise": {} }, "mark_water": true, "sea_level": false }),
        json!({ "stage": "group", "pipeline": ["noise", "erode", { "stage": "noise", "mask": [{ "wear": [2, 9] }, { "sediment": [0.1, 9] }] }] }),
    ]);
    let of_landscape = json!([{ "bare_rock": [0.2, 1] }, { "water_distance": [0, 9] }]);
    let more = more.chain([
        json!({ "stage": "group", "pipeline": ["noise", "landscape", "road", { "stage": "noise", "mask": of_landscape }] }),
    ]);
    let of_climate = json!([{ "temperature": [0, 9] }, { "rainfall": [0, 300] }, { "biome": "savanna" }]);
    let climate = json!({ "stage": "climate", "latitude": [70, 0] });
    let more = more
        .chain([json!({ "stage": "group", "pipeline": ["noise", climate, { "stage": "noise", "mask": of_climate }] })]);
    let lines = |unit: &str, filter: &str| {
        let features = ["Hill", "Range", "Pit", "Trough"].map(|name| format!("{name} 2 90{unit} 20-80 20-80"));
        format!("{}\nMultiply 0.7 {filter}\nStrait 2 vertical\nSmooth 2\nMask 3", features.join("\n"))
    };
    let more = more.chain([
        json!({ "stage": "template", "cell_count": 3000, "script": lines("", "land") }),
        json!({ "stage": "template", "cell_count": 3000, "script": lines("0m", "all") + "\nDepthRemap 0.7", "dialect": "econ" }),
        json!({ "stage": "import", "file": "start.jpg" }),
        json!({ "stage": "import", "file": "start.raw", "no_data": 0 }),
    ]);
    let crop = json!({ "x": 20, "y": 9, "width": 120, "height": 170 });
    let more = more.chain([
        json!({ "stage": "import", "file": "start.raw", "no_data": 0, "holes": "border_sea", "crop": crop, "flip_x": true }),
        json!({ "stage": "import", "file": "start.r16", "signed": true, "units": "feet", "depths": true }),
    ]);
    let edge = |mut shape: Value| {
        (shape["falloff"], shape["roughness"]) = ("10%".into(), 0.5.into());
        shape
    };
    let points = json!([["10%", "20%"], ["80%", "30%"], ["40%", "90%"]]);
    let masks = [
        json!({ "height": { "from": 0, "to": 5, "falloff": 4 } }),
        json!({ "slope": { "from": 50, "falloff": 20 } }),
        json!({ "curvature": { "to": 0, "falloff": 1 } }),
        json!({ "flow": { "from": "0.1%", "falloff": 15 } }),
        json!({ "shore_distance": { "from": -2, "to": 3, "falloff": 4 } }),
        json!([{ "circle": edge(json!({})) }, { "rectangle": edge(json!({ "to": ["20%", "50%"] })) }]),
        json!({ "polygon": edge(json!({ "points": points })), "invert": true }),
        json!({ "line": edge(json!({ "points": points })), "noise": {} }),
        json!({ "image": "start.r16" }),
    ];
    let masked = masks.map(|mask| json!({ "stage": "layers", "mask": mask }));
    let groups =
        [json!(["noise", { "stage": "terrace", "mask": { "slope": [0, 20] } }]), json!(["fault_lines", "smooth"])]
            .map(|pipeline| json!({ "stage": "group", "pipeline": pipeline, "mask": { "noise": {} } }));
    let stages = plain
        .chain(noises)
        .chain(layers)
        .chain(more)
        .chain(masked)
        .chain(groups)
        .map(|stage| json!({ "pipeline": [ground, stage] }));
    // Fine enough for every level at which gullies fade.
    let close_up = json!({ "preset": "alps", "width": 70_000, "height": 70_000, "window": { "x": 30_000, "y": 9, "width": 300, "height": 40 } });
    // Tall enough for every kind of band in which erosion shares its work among threads.
    let tall = json!({ "preset": "mountains", "width": 60, "height": 700 });
    // Every level, from a continent to the grain of a hillside.
    let window = json!({ "x": 2_950_000, "y": 1_000_000, "width": 200, "height": 60 });
    let underfoot = json!({ "preset": "earthlike", "width": 4_000_001, "height": 4_000_001, "window": window });
    let kept = json!({ "pipeline": [ground, { "stage": "landscape", "depth": 0.1, "base_resolution": 30 }] });
    stages
        .chain([close_up, tall, underfoot, kept])
        .chain(listed("Presets").into_iter().map(|name| json!({ "preset": name })))
        .collect()
}

fn imports() -> [(&'static str, Vec<u8>); 3] {
    [
        ("start.r16", (0..2 * 30 * 30).map(|index| (index * index / 7) as u8).collect()),
        ("start.raw", (0..201 * 201).map(|cell| (cell % 201 * (cell / 201) / 99 % 7) as u8).collect()),
        ("start.jpg", include_bytes!("start.jpg").into()),
    ]
}

fn text_of(case: &Value) -> String {
    job_text(crate::erode::with(json!({ "width": 150, "height": 131, "format": "tiler" }), case.clone()))
}

#[test]
#[ignore = "it only writes the jobs of golden.txt, for other platforms to run"]
fn write_the_golden_jobs() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("golden");
    std::fs::create_dir_all(&folder).unwrap();
    let jobs = ("jobs.jsonl", cases().iter().map(text_of).collect::<Vec<_>>().join("\n").into_bytes());
    imports().into_iter().chain([jobs]).for_each(|(name, bytes)| std::fs::write(folder.join(name), bytes).unwrap());
}

#[test]
fn every_stage_and_preset_keeps_its_bits_on_any_threads_and_simd_level() {
    let workshop = Workshop::new();
    imports().into_iter().for_each(|(name, bytes)| workshop.write(name, bytes));
    let mut table = String::new();
    for case in cases() {
        workshop.write("job.json", text_of(&case));
        let hashes = [(1, "baseline"), (2, "avx2"), (5, "avx512")].map(|(threads, level)| {
            let mut command = workshop
                .command(&format!("--job-file job.json --output-file map.heightmap --export f32 --threads {threads}"));
            assert!(command.env("HEIGHTMAP_SIMD", level).status().unwrap().success(), "{case}");
            sha256(&[workshop.read("map.heightmap"), workshop.read("map.f32")].concat())
        });
        assert!(hashes.iter().all(|hash| *hash == hashes[0]), "{case}");
        table += &format!(
            "{} {}\n",
            &hashes[0][..32],
            match case.get("height") {
                Some(_) => case.get("window").unwrap_or(&case),
                None => case.get("preset").unwrap_or(&case["pipeline"][1]),
            }
        );
    }
    assert!(table == include_str!("golden.txt"), "golden.txt would have to be:\n{table}");
}

/// A kit's script and steps may be mended, and a PNG packed otherwise. All else is frozen.
#[test]
fn every_export_keeps_its_content() {
    let mut exports: Vec<_> = listed("Exports").into_iter().map(Value::from).collect();
    exports.retain(|kind| kind != "glb");
    exports.push(json!({ "kind": "glb", "water": true }));
    let workshop = Workshop::with_output(
        json!({ "width": 97, "height": 81, "preset": "islet", "pipeline": ["road"], "exports": exports }),
    );
    let line = |name: &String| {
        let content = match name.rsplit('.').next().unwrap() {
            "txt" | "cs" | "gd" | "py" => return None,
            "png" => decoded_png(&workshop, name).1.into_iter().flat_map(u16::to_le_bytes).collect(),
            _ => workshop.read(name),
        };
        Some(format!("{} {name}\n", &sha256(&content)[..32]))
    };
    let table: String = workshop.names().iter().filter_map(line).collect();
    assert!(table == include_str!("golden_exports.txt"), "golden_exports.txt would have to be:\n{table}");
}

#[test]
fn every_selector_is_among_the_cases() {
    let schema: Value = serde_json::from_str(&heightmap_engine::json_schema()).unwrap();
    let cases = Value::from(cases()).to_string();
    for selector in schema["definitions"]["one_mask"]["properties"].as_object().unwrap().keys() {
        let is_used = |before: &str| cases.contains(&format!("{before}\"{selector}\":"));
        assert!(["\"mask\":{", "\"mask\":[{", "},{", "},"].into_iter().any(is_used), "{selector}");
    }
}

#[test]
fn a_job_with_its_defaults_filled_in_gives_the_same_map() {
    for case in cases().into_iter().filter(|case| !case.to_string().contains("start")).step_by(2) {
        let (first, again) = (job(case.clone()), heightmap_engine::Job::parse(job(case).to_json()).unwrap());
        let [first, again] = [first, again].map(|job| job.generate().unwrap());
        assert!(first.heights() == again.heights() && first.heightmap_bytes() == again.heightmap_bytes());
    }
}

#[test]
fn a_light_mesh_keeps_its_bytes_on_any_simd_level() {
    let workshop = Workshop::new();
    let keys =
        json!({ "width": 150, "height": 131, "preset": "mesas", "exports": [{ "kind": "glb", "max_error": 9 }] });
    workshop.write("job.json", job_text(keys));
    for level in ["baseline", "avx2", "avx512"] {
        let mut command = workshop.command("--job-file job.json --output-file map.heightmap");
        assert!(command.env("HEIGHTMAP_SIMD", level).status().unwrap().success());
        assert_eq!(&sha256(&workshop.read("map.glb"))[..32], "13bebb90c6dd4a045b9e55579f854a69");
    }
}
