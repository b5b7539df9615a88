//! Exports as one download. The browser's tests open it with Python's reader.

use crate::*;
use heightmap_engine::{Control, ReadOptions};

#[test]
fn the_download_has_the_engines_files_with_the_presets_colours() {
    let (viewer, _folder) = viewer_of("");
    let map = job(json!({ "preset": "mountains", "exports": ["r16"] }));
    let unfolded = viewer.plan(&map)["unfolded"].to_string();
    let zip = viewer.post("export", json!({ "job": unfolded, "exports": ["colors", "f32"] })).answer().1;
    let archive = rawzip::ZipArchive::from_slice(&zip).unwrap();
    let mut files = std::collections::BTreeMap::new();
    let mut entries = archive.entries();
    while let Some(entry) = entries.next_entry().unwrap() {
        let name = entry.file_path().try_normalize().unwrap().as_ref().strip_prefix("map").unwrap().to_owned();
        assert_eq!(entry.last_modified_dos().year(), 2000);
        files.insert(name, archive.get_entry(entry.wayfinder()).unwrap().data().to_vec());
    }
    let own = Job::parse_with(map.to_string(), &ReadOptions::default().with_exports(r#"["colors", "f32"]"#)).unwrap();
    assert!(files.len() == 3 && files == own.write_to_memory(&Control::default()).unwrap(), "{:?}", files.keys());
    assert_refused(&viewer.post("export", json!({ "job": unfolded, "exports": ["climate"] })).json(), "climate");
}

#[test]
fn an_export_tells_its_progress_and_can_be_cancelled() {
    let (viewer, _folder) = viewer_of("");
    let stages = json!(["noise", { "stage": "thermal_erosion", "iteration_count": 10000 }]);
    let slow = job(json!({ "width": 1000, "height": 1000, "pipeline": stages }));
    let export = viewer.post("export", json!({ "job": slow.to_string(), "exports": ["r16"] }));
    let progress = || viewer.get("/api/progress?export=true").json();
    wait_until(|| progress()["stage"] == "thermal_erosion");
    assert_eq!(viewer.get("/api/progress").json(), Value::Null);
    drop(export);
    wait_until(|| progress().is_null());
}
