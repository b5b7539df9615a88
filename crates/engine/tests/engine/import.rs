//! Starting from a file.

use crate::support::*;
use heightmap_engine::{Assets, Control, Job, ReadOptions};
use serde_json::{Value, json};

fn import(file: &str) -> Value {
    json!({ "pipeline": [{ "stage": "import", "file": file }] })
}

#[test]
fn every_format_that_we_write_comes_back() {
    for format in ["raw8", "tiler"] {
        let workshop = Workshop::with_output(
            json!({ "format": format, "pipeline": ["noise"], "exports": ["f32", "r16", "png16", "layers"] }),
        );
        let (original, heights) = (terrain(json!({ "pipeline": ["noise"] })), |file| {
            workshop.generate(import(file)).unwrap().heights().to_vec()
        });
        assert_eq!(heights("map.f32"), original.heights());
        assert_eq!(heights("map.heightmap"), original.height_bytes().into_iter().map(f32::from).collect::<Vec<_>>());
        assert_eq!(heights("map.r16"), heights("map.png"));
        assert!(
            heights("map.r16")
                .iter()
                .zip(original.height_bytes())
                .all(|(height, byte)| (height - f32::from(byte)).abs() <= 0.51)
        );
        assert!(heights("map.layers.png").contains(&((52.0 + 104.0 + 168.0) / 3.0)));
    }
}

#[test]
fn an_import_is_scaled_flipped_and_resampled() {
    let workshop = Workshop::new();
    workshop.write("ramp.heightmap", [0, 0, 51, 51, 102, 102, 153, 153]);
    let stage =
        json!({ "stage": "import", "file": "ramp.heightmap", "width": 2, "min": 10, "max": 20, "flip_y": true });
    let terrain = workshop.generate(json!({ "width": 1, "height": 7, "pipeline": [stage] })).unwrap();
    assert_eq!([0, 2, 3, 4, 6].map(|row| terrain.heights()[row]), [16.0, 14.0, 13.0, 12.0, 10.0]);
}

#[test]
fn a_bad_import_fails_its_job_and_says_why() {
    let workshop = Workshop::with_output(json!({ "pipeline": ["noise"], "exports": ["png16"] }));
    let png = workshop.read("map.png");
    workshop.write("short.png", &png[..png.len() / 2]);
    workshop.write("text.png", "not a picture at all, whatever its name says");
    workshop.write("odd.r16", [0; 7]);
    workshop.write("empty.f32", []);
    workshop.write("nan.f32", f32::NAN.to_le_bytes());
    workshop.write("map.tiff", []);
    std::fs::File::create(workshop.path("huge.r16")).unwrap().set_len(2 << 30).unwrap();
    #[cfg(unix)]
    nix::unistd::mkfifo(&workshop.path("pipe.png"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    for (file, says) in [
        ("missing.png", "os error 2"),
        ("short.png", "damaged"),
        ("text.png", "damaged"),
        ("odd.r16", "7 bytes"),
        ("empty.f32", "0 bytes"),
        ("nan.f32", "NaN"),
        ("map.tiff", ".png"),
        ("huge.r16", "2^28"),
        #[cfg(unix)]
        ("pipe.png", "regular file"),
    ] {
        let Err(heightmap_engine::Error::Job(error)) = workshop.generate(import(file)) else { panic!("{file}") };
        assert_says(&error.to_string(), &[file, says]);
    }
}

#[test]
fn a_confined_import_cannot_leave_its_folder() {
    let workshop = Workshop::new();
    std::fs::create_dir(workshop.path("assets")).unwrap();
    ["outside.r16", "assets/inside.r16"].iter().for_each(|name| workshop.write(name, [0; 2]));
    // On Windows, only some accounts may make links.
    let links = if cfg!(unix) { &["link.r16", "up/outside.r16"][..] } else { &[] };
    #[cfg(unix)]
    for (target, link) in [("../outside.r16", "assets/link.r16"), ("..", "assets/up")] {
        std::os::unix::fs::symlink(target, workshop.path(link)).unwrap();
    }
    let read = |file: &str| {
        Job::parse_with(
            job_text(import(file)),
            &ReadOptions::default().with_assets(Assets::ConfinedTo(workshop.path("assets"))),
        )
    };
    assert!(read("./inside.r16").is_ok());
    for file in ["../outside.r16", workshop.path("outside.r16").to_str().unwrap()].iter().chain(links) {
        assert_says(&read(file).unwrap_err().to_string(), &["lies outside"]);
    }
}

fn hills(cell: usize) -> f32 {
    500.0 + 300.0 * libm::sinf((cell % 64) as f32 / 9.0) * libm::cosf((cell / 64) as f32 / 7.0)
}

/// The heights and the warnings of a 64 × 48 job.
fn imported(workshop: &Workshop, mut stage: Value) -> (Vec<f32>, String) {
    stage["stage"] = "import".into();
    let options = ReadOptions::default().for_file(&workshop.path("job.json"));
    let (job, control) =
        (Job::parse_with(job_text(json!({ "pipeline": [stage] })), &options).unwrap(), Control::default());
    (job.generate_with(&control).unwrap().heights().to_vec(), control.warnings().join("\n"))
}

#[test]
fn a_cell_without_data_is_pointed_out_and_then_filled() {
    let workshop = Workshop::new();
    for (mark, as_typed) in [(f32::MIN, -3.4e38), (-9999.0, -9999.0), (-32768.0, -32768.0)] {
        let cells = (0..64 * 48).map(|cell| if cell == 700 { mark } else { hills(cell) });
        workshop.write("map.f32", cells.flat_map(f32::to_le_bytes).collect::<Vec<_>>());
        assert_says(&imported(&workshop, json!({ "file": "map.f32" })).1, &["map.f32", "set \"no_data\": -"]);
        let (heights, warnings) = imported(&workshop, json!({ "file": "map.f32", "no_data": as_typed }));
        assert_eq!(warnings, "\"map.f32\": it has no data in 1 of its 3072 cells, which are filled from their edges");
        assert!(heights.iter().enumerate().all(|(cell, height)| (height - hills(cell)).abs() < 3.0));
    }
}

#[test]
fn a_raw_file_in_the_wrong_order_or_width_is_pointed_out() {
    let workshop = Workshop::new();
    let shades: Vec<u16> = (0..64 * 48).map(|cell| (hills(cell) * 40.0) as u16).collect();
    workshop.write("big.r16", shades.iter().flat_map(|shade| shade.to_be_bytes()).collect::<Vec<_>>());
    assert_says(&imported(&workshop, json!({ "file": "big.r16" })).1, &["\"byte_order\": \"big\""]);
    let right = imported(&workshop, json!({ "file": "big.r16", "byte_order": "big", "max": 65535 }));
    assert_eq!(right, (shades.into_iter().map(f32::from).collect(), String::new()));
    assert_says(
        &imported(&workshop, json!({ "file": "big.r16", "byte_order": "big", "width": 96 })).1,
        &["set \"width\""],
    );
}

#[test]
fn none_of_our_own_files_is_doubted() {
    for preset in ["full", "skirmish", "mesas", "atoll"] {
        let workshop = Workshop::with_output(
            json!({ "preset": preset, "exports": ["f32", "r16", "png16", "exr", "preview", "layers"] }),
        );
        for file in ["map.f32", "map.r16", "map.png", "map.exr", "map.preview.png", "map.layers.png", "map.heightmap"] {
            assert_eq!(imported(&workshop, json!({ "file": file })).1, "", "{preset}");
        }
        assert_eq!(imported(&workshop, json!({ "file": "map.exr" })).0, workshop.floats("map.f32"));
    }
}

#[test]
fn a_key_that_does_not_fit_the_file_is_refused() {
    let workshop = Workshop::with_output(json!({ "exports": ["png16", "preview"] }));
    for (mut stage, says) in [
        (json!({ "file": "map.png", "byte_order": "big" }), "remove byte_order"),
        (json!({ "file": "map.png", "encoding": "terrarium" }), "red, green and blue"),
        (json!({ "file": "map.png", "channel": "alpha" }), "no alpha"),
        (json!({ "file": "map.png", "channel": "height" }), "no channel \"height\""),
        (json!({ "file": "map.png", "units": "cubits" }), "units: found \"cubits\""),
        (json!({ "file": "map.png", "depths": true }), "set units"),
        (json!({ "file": "map.preview.png", "signed": true }), "remove signed"),
        (json!({ "file": "map.png", "crop": { "x": 60, "width": 5, "height": 5 } }), "crop: cannot take"),
        (json!({ "file": ["map.png", "map.png"] }), "does not tell where it lies"),
        (json!({ "file": "map.preview.png", "channel": "red", "encoding": "terrarium" }), "remove channel"),
    ] {
        stage["stage"] = "import".into();
        assert_says(&workshop.generate(json!({ "pipeline": [stage] })).unwrap_err().to_string(), &[says]);
    }
}

#[test]
fn a_job_takes_the_sizes_that_it_leaves_out_from_its_first_import() {
    let workshop = Workshop::new();
    workshop.write("map.asc", format!("ncols 9 nrows 5 dx 30 dy 20 {}", "1 2 3 ".repeat(15)));
    workshop.write("map.r16", [0; 2 * 7 * 7]);
    for (file, mut keys, cells, size) in [
        ("map.asc", json!({}), [9, 5], [240.0, 80.0]),
        ("map.asc", json!({ "width": 33 }), [33, 17], [240.0, 80.0]),
        ("map.asc", json!({ "width": 4, "height": 4, "world": { "size": [1, 2] } }), [4, 4], [1.0, 2.0]),
        ("map.r16", json!({}), [7, 7], [6.0, 6.0]),
        ("map.r16", json!({ "height": 11 }), [11, 11], [10.0, 10.0]),
        ("map.r16", json!({ "test": true }), [256, 256], [255.0, 255.0]),
    ] {
        keys["pipeline"] = import(file)["pipeline"].take();
        let job =
            Job::parse_with(keys.to_string(), &ReadOptions::default().for_file(&workshop.path("job.json"))).unwrap();
        assert_eq!([job.width_in_cells(), job.height_in_cells()], cells);
        assert_eq!(serde_json::from_str::<Value>(&job.to_json()).unwrap()["world"]["size"], json!(size));
    }
}

#[test]
fn check_tells_what_is_in_a_file() {
    let workshop = Workshop::new();
    workshop.write("map.asc", "ncols 2 nrows 2 cellsize 30 5 6.5 -9999 8");
    workshop.write("job.json", import("map.asc").to_string());
    let said = workshop.engine("check job.json").success().get_output().stdout.clone();
    let found = "\n  \"map.asc\": ESRI ASCII grid, 2×2 cells, numbers as text, 30 m apart; heights 5 to 8; no data in 1 of its cells\n";
    assert_says(&String::from_utf8(said).unwrap(), &[found]);
    workshop.write("map.asc", "ncols 2 nrows 2 cellsize 30 5 6.5 x 8");
    workshop.engine("check job.json").code(2);
}

#[test]
fn holes_are_ground_or_sea_as_the_job_says() {
    let workshop = Workshop::new();
    let (coast, void) = (|cell: usize| cell % 64 < 32, 20 * 64 + 50);
    let cells = (0..64 * 48).map(|cell| if coast(cell) || cell == void { f32::NAN } else { hills(cell) });
    workshop.write("map.f32", cells.flat_map(f32::to_le_bytes).collect::<Vec<_>>());
    assert_says(&imported(&workshop, json!({ "file": "map.f32" })).1, &["reach its border", "\"holes\": \"sea\""]);
    for (holes, sea) in [("fill", 0), ("sea", 32 * 48 + 1), ("border_sea", 32 * 48)] {
        let (heights, warnings) = imported(&workshop, json!({ "file": "map.f32", "holes": holes }));
        assert_eq!((heights.iter().filter(|&&height| height == 0.0).count(), &*warnings), (sea, ""));
        assert!(heights.iter().all(|&height| height == 0.0 || height >= 200.0));
    }
}

#[test]
fn shades_that_look_like_real_heights_are_pointed_out_and_take_a_unit_and_a_sign() {
    let workshop = Workshop::new();
    for (offset, keys, factor, hint) in [
        (0.0, json!({ "units": "metres" }), 1.0, "\"units\": \"metres\""),
        (0.0, json!({ "units": "Foot_US" }), 1200.0 / 3937.0, "\"units\""),
        (0.0, json!({ "units": 0.25, "depths": true }), -0.25, "\"units\""),
        (-500.0, json!({ "signed": true }), 1.0, "\"signed\": true"),
        (-500.0, json!({ "signed": true, "units": "cm" }), 0.01, "\"signed\": true"),
    ] {
        let values = || (0..64 * 48).map(|cell| (hills(cell) + offset) as i16);
        workshop.write("map.raw", values().flat_map(i16::to_le_bytes).collect::<Vec<_>>());
        assert_says(&imported(&workshop, json!({ "file": "map.raw" })).1, &[hint]);
        let mut stage = keys;
        stage["file"] = "map.raw".into();
        let expected = values().map(|value| (f64::from(value) * factor) as f32).collect();
        assert_eq!(imported(&workshop, stage), (expected, String::new()));
    }
}

#[test]
fn a_raw_file_of_floats_is_told_from_shades_of_the_same_length() {
    let workshop = Workshop::new();
    let floats: Vec<f32> = (0..64 * 64).map(hills).collect();
    workshop.write("floats.raw", floats.iter().flat_map(|height| height.to_le_bytes()).collect::<Vec<_>>());
    workshop.write("shades.raw", (0..128 * 128).map(|cell| (hills(cell) / 4.0) as u8).collect::<Vec<_>>());
    let generate = |file: &str| {
        let options = ReadOptions::default().for_file(&workshop.path("job.json"));
        Job::parse_with(import(file).to_string(), &options).unwrap().generate().unwrap()
    };
    assert_eq!(generate("floats.raw").heights(), floats);
    assert_eq!(generate("shades.raw").heights().len(), 128 * 128);
}

#[test]
fn tiles_are_joined_by_a_list_and_not_by_two_stages() {
    let workshop = Workshop::new();
    workshop.write("west.asc", "ncols 2 nrows 2 xllcorner 5000 yllcorner 900 cellsize 30 1 2 5 6");
    workshop.write("east.asc", "ncols 2 nrows 2 xllcorner 5060 yllcorner 900 cellsize 30 3 4 7 8");
    ["west.prj", "east.prj"].iter().for_each(|name| workshop.write(name, "EPSG:2229"));
    let read = |pipeline: Value| {
        let options = ReadOptions::default().for_file(&workshop.path("job.json"));
        Job::parse_with(json!({ "pipeline": pipeline }).to_string(), &options).unwrap()
    };
    let stage = |file: Value| json!({ "stage": "import", "file": file });
    let two_stages = |second: &str| read(json!([stage("west.asc".into()), stage(second.into())])).warnings().join("");
    assert_says(&two_stages("east.asc"), &["pipeline[1]", "lies elsewhere", "a list"]);
    assert_eq!(two_stages("west.asc"), "");

    let mut joined = stage(json!(["east.asc", "west.asc"]));
    joined["crop"] = json!({ "x": 1, "width": 3, "height": 2 });
    let job = read(json!([joined]));
    assert_eq!(job.generate().unwrap().heights(), [2.0, 3.0, 4.0, 6.0, 7.0, 8.0]);
    assert_eq!(job.imported_files().count(), 4);
    let resolved: Value = serde_json::from_str(&job.to_json()).unwrap();
    assert!((resolved["world"]["size"][0].as_f64().unwrap() - 60.0 * 1200.0 / 3937.0).abs() < 1e-6);
    assert_eq!(read(resolved["pipeline"].clone()).generate().unwrap().heights(), job.generate().unwrap().heights());
}
