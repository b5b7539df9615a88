//! Starting from a file.

use crate::support::*;
use heightmap_engine::{Assets, Job, ReadOptions};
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
    nix::unistd::mkfifo(&workshop.path("pipe.png"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    for (file, says) in [
        ("missing.png", "No such file"),
        ("short.png", "damaged"),
        ("text.png", "damaged"),
        ("odd.r16", "7 bytes"),
        ("empty.f32", "0 bytes"),
        ("nan.f32", "NaN"),
        ("map.tiff", ".png"),
        ("huge.r16", "2^28"),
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
    std::os::unix::fs::symlink("../outside.r16", workshop.path("assets/link.r16")).unwrap();
    std::os::unix::fs::symlink("..", workshop.path("assets/up")).unwrap();
    let read = |file: &str| {
        Job::parse_with(
            job_text(import(file)),
            &ReadOptions::default().with_assets(Assets::ConfinedTo(workshop.path("assets"))),
        )
    };
    assert!(read("./inside.r16").is_ok());
    for file in ["../outside.r16", "link.r16", "up/outside.r16", workshop.path("outside.r16").to_str().unwrap()] {
        assert_says(&read(file).unwrap_err().to_string(), &["lies outside"]);
    }
}
