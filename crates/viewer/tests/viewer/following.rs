//! The job file, as it is saved.

use crate::*;
use std::fs;

/// Windows refuses to replace a file, or to use its name again, in the moments when the viewer reads it.
fn patiently(change: impl Fn() -> std::io::Result<()>) {
    wait_until(|| change().is_ok());
}

#[test]
fn every_way_of_saving_is_seen() {
    let (viewer, folder) = viewer_of(job(json!({})));
    let [path, other] = ["work/job.json", "other.json"].map(|name| folder.path().join(name));
    let ways: [&dyn Fn(&str); 4] = [
        &|text| fs::write(&path, text).unwrap(),
        &|text| patiently(|| fs::write(&other, text).and_then(|()| fs::rename(&other, &path))),
        &|text| {
            #[cfg(unix)]
            let link = || std::os::unix::fs::symlink(&other, &path);
            #[cfg(not(unix))]
            let link = || fs::hard_link(&other, &path);
            fs::write(&other, text).and_then(|()| fs::remove_file(&path)).unwrap();
            patiently(link);
        },
        &|text| fs::write(&other, text).unwrap(),
    ];
    let mut file = viewer.next_file(&Value::Null).json();
    for (save, seed) in ways.iter().zip(2..) {
        let (waiting, saved) = (viewer.next_file(&file), job(json!({ "seed": seed })));
        save(&saved.to_string());
        file = waiting.json();
        assert_eq!(viewer.pass(&viewer.plan(&file["job"]), 0).frame().1, engine_heights(&saved));
    }
}

#[test]
fn a_broken_file_is_told_by_its_line_or_key_until_it_is_mended() {
    let (viewer, folder) = viewer_of("{\n\"width\": 9,\n\"height\" 9}");
    let path = folder.path().join("work/job.json");
    let mut file = viewer.next_file(&Value::Null).json();
    assert_refused(&file, "line 3");
    fs::write(&path, job(json!({ "pipeline": [{ "stage": "noise", "octaves": 99 }] })).to_string()).unwrap();
    file = viewer.next_file(&file).json();
    assert_eq!(file["error"]["key"], "pipeline[0].octaves");
    fs::remove_file(&path).unwrap();
    file = viewer.next_file(&file).json();
    assert_refused(&file, "cannot read \"job.json\"");
    patiently(|| fs::write(&path, "\u{feff}{width: 9, height: 9, colour: 1, /* the name gives the seed */}"));
    file = viewer.next_file(&file).json();
    assert_eq!(file["warnings"], json!(["the unknown key \"colour\" is ignored"]));
    assert_eq!(engine_heights(&file["job"]), engine_heights(&json!({ "job_id": "job", "width": 9, "height": 9 })));
}

#[test]
fn an_import_that_arrives_or_changes_is_seen() {
    let (viewer, folder) = viewer_of(json!({ "pipeline": [{ "stage": "import", "file": "ground.f32" }] }));
    let mut file = viewer.next_file(&Value::Null).json();
    assert_refused(&file, "ground.f32");
    for (height, count) in [(1f32, 4), (2.0, 9)] {
        fs::write(folder.path().join("new"), height.to_le_bytes().repeat(count)).unwrap();
        patiently(|| fs::rename(folder.path().join("new"), folder.path().join("work/ground.f32")));
        file = viewer.next_file(&file).json();
        assert_eq!(viewer.pass(&viewer.plan(&file["job"]), 0).frame().1, vec![height; count]);
    }
}

#[test]
fn work_stops_when_the_page_gives_it_up() {
    let (viewer, _folder) = viewer_of("");
    let endless = json!({ "stage": "thermal_erosion", "iteration_count": 10_000 });
    let plan = viewer.plan(&job(json!({ "width": 2000, "height": 2000, "pipeline": ["noise", endless] })));
    let old = viewer.pass(&plan, 1);
    wait_until(|| viewer.get("/api/progress").json()["stage"] == "thermal_erosion");
    // A draft does not wait for it.
    assert_eq!(viewer.pass(&viewer.plan(&job(json!({}))), 0).frame().1.len(), 40 * 30);
    assert_eq!(viewer.get("/api/progress").json()["stage"], "thermal_erosion");
    drop(old);
    wait_until(|| viewer.get("/api/progress").json().is_null());
}
