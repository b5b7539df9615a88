//! Saving the page's job.

use crate::*;
use std::fs;

fn save(viewer: &Viewer, mut request: Value) -> Value {
    request["job"] = job(json!({ "seed": 9, "metadata": { "big": 1 } })).to_string().into();
    viewer.post("save", request).json()
}

fn names(folder: &TempDir) -> Vec<String> {
    let entries = [".", "work"].into_iter().flat_map(|own| fs::read_dir(folder.path().join(own)).unwrap());
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_write_without_the_secret_is_refused() {
    let text = job(json!({})).to_string();
    let (mut viewer, folder) = viewer_of(&text);
    let digest = viewer.next_file(&Value::Null).json()["digest"].clone();
    let other = viewer_of("").0.secret.clone();
    for secret in [String::new(), other, format!("/{}", "0".repeat(32))] {
        viewer.secret = secret;
        assert_eq!(viewer.plan(&job(json!({})))["id"], "map");
        for name in [Value::Null, "new.json".into()] {
            let request = json!({ "job": job(json!({ "seed": 9 })).to_string(), "digest": digest, "name": name });
            assert!(viewer.post("save", request).answer().0.starts_with("HTTP/1.1 403"));
        }
    }
    assert_eq!(names(&folder), ["job.json", "work"]);
    assert_eq!(fs::read_to_string(folder.path().join("work/job.json")).unwrap(), text);
}

#[test]
fn unknown_keys_stay_as_they_stand_and_comments_go_only_with_leave() {
    let extras = r#""tiler": {"zoom": 1.50 /* wide */}, "metadata": {"big": 123456789012345678901234567890}"#;
    let text = format!("{{\"width\": 9, \"height\": 9, // small\n {extras}, \"$schema\": \"job.schema.json\"}}");
    let (viewer, folder) = viewer_of(&text);
    let (path, digest) = (folder.path().join("work/job.json"), viewer.next_file(&Value::Null).json()["digest"].clone());
    assert_eq!(save(&viewer, json!({ "digest": digest }))["ask"], "comments");
    assert_eq!(fs::read_to_string(&path).unwrap(), text);
    let report = save(&viewer, json!({ "digest": digest, "mayLoseComments": true }));
    let expected = r#"{
  "$schema": "job.schema.json",
  "job_id": "map",
  "map_width_in_cells": 40,
  "map_height_in_cells": 30,
  "random_seed": 9,
  "pipeline": [{ "stage": "noise" }],
  "tiler": {"zoom": 1.50 /* wide */},
  "metadata": {"big": 123456789012345678901234567890}
}
"#;
    assert_eq!(fs::read_to_string(&path).unwrap(), expected);
    assert_eq!(report, viewer.next_file(&Value::Null).json());
    assert_eq!(save(&viewer, json!({ "digest": report["digest"] })), report);
    assert_eq!(names(&folder), ["job.json", "work"]);
}

#[test]
fn a_file_that_has_changed_is_replaced_only_with_leave() {
    let (viewer, folder) = viewer_of(job(json!({ "owner": "maps" })));
    let (path, digest) = (folder.path().join("work/job.json"), viewer.next_file(&Value::Null).json()["digest"].clone());
    fs::write(&path, "{ half").unwrap();
    let question = save(&viewer, json!({ "digest": digest }));
    assert!(question["ask"] == "changed" && fs::read(&path).unwrap() == b"{ half");
    fs::write(&path, "{ half done").unwrap();
    let question = save(&viewer, json!({ "digest": question["digest"] }));
    assert_eq!(question["ask"], "changed");
    save(&viewer, json!({ "digest": question["digest"] }));
    assert!(fs::read_to_string(&path).unwrap().contains(r#""owner": "maps""#));
}

#[test]
fn a_new_file_goes_to_the_current_folder_over_no_other_and_is_followed() {
    let (viewer, folder) = viewer_of(job(json!({})));
    for name in ["../out.json", "a/b.json", "a\\b.json", "c:b.json", ".hidden.json", "run.sh", "", "a\0.json"] {
        assert_refused(&save(&viewer, json!({ "name": name })), "allowed: letters");
    }
    assert_refused(&save(&viewer, json!({ "name": "job.json" })), "there already");
    assert_refused(&viewer.post("save", json!({ "job": "{}", "name": "bad.json" })).json(), "width");
    let report = save(&viewer, json!({ "name": "my level.json" }));
    assert!(report["name"] == "my level.json" && report == viewer.next_file(&Value::Null).json());
    assert_eq!(names(&folder), ["job.json", "my level.json", "work"]);
}

#[test]
fn a_new_file_is_refused_where_it_would_lose_its_imports() {
    let (_, folder) = viewer_of(job(json!({ "pipeline": [{ "stage": "import", "file": "flat.f32" }] })));
    fs::write(folder.path().join("work/flat.f32"), [0; 16]).unwrap();
    let viewer = Viewer::start(command().args(["work/job.json", "--no-open"]).current_dir(folder.path()));
    let request = json!({ "job": viewer.next_file(&Value::Null).json()["job"], "name": "new.json" });
    assert_refused(&viewer.post("save", request).json(), "imports from \"work\"");
}

#[test]
#[cfg(unix)]
fn a_link_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (viewer, folder) = viewer_of(job(json!({})));
    let (link, real) = (folder.path().join("work/job.json"), folder.path().join("real.json"));
    fs::rename(&link, &real).unwrap();
    symlink(&real, &link).unwrap();
    let request = json!({ "digest": viewer.next_file(&Value::Null).json()["digest"] });
    fs::set_permissions(&real, fs::Permissions::from_mode(0o444)).unwrap();
    assert_refused(&save(&viewer, request.clone()), "read-only");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o600)).unwrap();
    save(&viewer, request);
    assert!(link.is_symlink() && fs::read_to_string(&real).unwrap().contains(r#""random_seed": 9"#));
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o600);
}
