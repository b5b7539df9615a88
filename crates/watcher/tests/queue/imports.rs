//! A job waits for an import that is away or still on its way.

use crate::support::*;
use std::fs::File;
use std::io::Write;

fn importing(file: &str) -> String {
    format!(r#"{{"width": 16, "height": 16, "pipeline": [{{"stage": "import", "file": "{file}"}}]}}"#)
}

#[test]
fn a_job_waits_for_the_assets_and_holds_up_no_other() {
    let queue = Queue::new();
    queue.drop_job("a.json", &importing("ramp.heightmap"));
    queue.drop_job("other.json", SMALL);
    assert!(text(&queue.run("drain", 1).stderr).contains("assets"));
    assert_eq!((queue.names("inbox"), queue.names("archive")), (vec!["a.json".into()], vec!["other.json".into()]));
    let worker = queue.start("");
    worker.wait_for_log("assets");
    queue.create("assets");
    queue.write("assets/ramp.heightmap", Vec::from_iter(0..=255));
    queue.wait_for("archive/a.json");
}

#[test]
fn a_copy_that_stalls_is_waited_for_and_only_a_file_that_stays_wrong_fails() {
    let queue = Queue::new();
    queue.create("assets");
    queue.write("source.json", r#"{"width": 64, "height": 64, "exports": ["png16"]}"#);
    queue.run("drain source.json", 0);
    let (picture, ramp) = (queue.read("exports/source.png"), Vec::from_iter(0..=255));
    // The first half of the picture has a sound header, and the first quarter of the ramp is a square too.
    let copies =
        [("slow.png", &picture, picture.len() / 2), ("slow.heightmap", &ramp, 64)].map(|(name, bytes, half)| {
            let mut file = File::create(queue.path(&format!("assets/{name}"))).unwrap();
            file.write_all(&bytes[..half]).unwrap();
            (file, &bytes[half..])
        });
    queue.write("assets/cut.png", &picture[..picture.len() / 2]);
    for name in ["slow.png", "slow.heightmap", "cut.png", "missing.png"] {
        queue.drop_job(&format!("{name}.json"), &importing(name));
    }
    let _worker = queue.start("");
    ["failed/cut.png.json", "failed/missing.png.json"].iter().for_each(|name| queue.wait_for(name));
    assert_eq!(queue.names("inbox"), ["slow.heightmap.json", "slow.png.json"]);
    copies.into_iter().for_each(|(mut file, rest)| file.write_all(rest).unwrap());
    ["archive/slow.png.json", "archive/slow.heightmap.json"].iter().for_each(|name| queue.wait_for(name));
    assert_eq!(queue.read("outbox/slow.heightmap.heightmap"), ramp);
}

#[test]
fn the_chunks_of_one_world_are_as_if_each_ran_alone() {
    let queue = Queue::new();
    let chunk = |seed: u64, x: usize| {
        format!(
            r#"{{"width": 33, "height": 9, "seed": {seed}, "preset": "alps", "window": {{"x": {x}, "width": 9, "height": 9}}}}"#
        )
    };
    let jobs = [("a", chunk(1, 0)), ("b", chunk(1, 8)), ("c", chunk(2, 8)), ("d", chunk(2, 24))];
    jobs.iter().for_each(|(name, text)| queue.drop_job(&format!("{name}.json"), text));
    queue.run("drain", 0);
    for (name, text) in jobs {
        assert_eq!(queue.read(&format!("outbox/{name}.heightmap")), expected(&format!("{name}.json"), &text));
    }
}
