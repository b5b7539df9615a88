//! What other sites, and jobs from the page, cannot do.

use crate::*;
use std::fs;

#[test]
fn only_its_own_host_and_origin_are_answered() {
    let (viewer, _folder) = viewer_of(job(json!({})));
    let (own, port) = (&viewer.host, viewer.host.strip_prefix("127.0.0.1:").unwrap());
    let cases = [
        (format!("Host: {own}"), 200),
        (format!("Host: LocalHost:{port}\r\nOrigin: http://localhost:{port}"), 200),
        (format!("Host: example.test:{port}"), 403),
        (format!("Host: localhost.example.test:{port}"), 403),
        (format!("Host: {own}\r\nHost: example.test"), 403),
        ("Host: localhost".into(), 403),
        ("Accept: */*".into(), 403),
        (format!("Host: {own}\r\nOrigin: http://example.test"), 403),
        (format!("Host: {own}\r\nOrigin: http://127.0.0.1:1"), 403),
        (format!("Host: {own}\r\nOrigin: https://{own}"), 403),
        (format!("Host: {own}\r\nOrigin: null"), 403),
    ];
    for (headers, status) in cases {
        for request in ["GET /", "GET /api/file", "POST /api/plan"] {
            let head = format!("{request} HTTP/1.1\r\nContent-Type: application/json\r\n{headers}");
            let (answer, _) = viewer.send_raw(&head, r#"{"job": ""}"#).answer();
            assert!(answer.starts_with(&format!("HTTP/1.1 {status}")), "{head}: {answer}");
            assert!(answer.contains("default-src 'self'") && !answer.contains("access-control"), "{answer}");
        }
    }
}

#[test]
fn the_page_is_served_whole_and_nothing_else_is() {
    let (viewer, _folder) = viewer_of(job(json!({})));
    let page = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("page");
    let mut paths = vec![page.clone()];
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let served =
                viewer.get(&format!("/{}", path.strip_prefix(&page).unwrap().display()).replace('\\', "/")).answer().1;
            assert!(served == fs::read(&path).unwrap(), "{path:?} is not in src/page.rs");
        }
    }
    for path in ["/job.json", "/../work/job.json", "/../Cargo.toml"] {
        assert!(viewer.get(path).answer().0.starts_with("HTTP/1.1 404"));
    }
}

#[test]
fn a_job_from_the_page_imports_only_from_the_job_files_folder() {
    let importing = |file: &str| job(json!({ "pipeline": [{ "stage": "import", "file": file }] }));
    let (viewer, folder) = viewer_of(importing("../outside.f32"));
    let outside = folder.path().join("outside.f32");
    for path in [&outside, &folder.path().join("work/inside.f32")] {
        fs::write(path, 7f32.to_le_bytes().repeat(4)).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(&outside, folder.path().join("work/link.f32")).unwrap();

    // The file's own job runs as it does in the engine.
    let own = viewer.plan(&viewer.next_file(&Value::Null).json()["job"]);
    assert_eq!(viewer.pass(&own, 0).frame().1[0], 7.0);
    assert_eq!(viewer.pass(&viewer.plan(&importing("inside.f32")), 0).frame().1[0], 7.0);
    for file in [
        "../outside.f32",
        outside.to_str().unwrap(),
        #[cfg(unix)]
        "link.f32",
    ] {
        let script = job(json!({ "pipeline": [{ "stage": "template", "script_file": file }] }));
        let mask = job(json!({ "pipeline": [{ "stage": "noise", "mask": { "image": file } }] }));
        for job in [importing(file), script, mask] {
            for request in ["plan", "view", "thumbnail", "lattice", "export", "save"] {
                let answer = viewer.post(request, json!({ "job": job.to_string(), "cells": 40, "exports": [] })).json();
                assert_refused(&answer, "lies outside");
            }
        }
    }
    let without_file = Viewer::start(command().arg("--no-open").current_dir(folder.path()));
    assert_refused(&without_file.plan(&importing("outside.f32")), "no folder");
}

#[test]
fn the_engines_limits_hold_and_no_file_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let viewer = Viewer::start(command().args(["--no-open", "--memory-limit", "64M"]).current_dir(folder.path()));
    assert_refused(&viewer.plan(&job(json!({ "width": 70_000 }))), "the limit is 65536");
    assert_refused(&viewer.plan(&job(json!({ "width": 8000, "height": 8000 }))), "memory limit");
    assert_refused(&viewer.plan(&job(json!({ "comment": " ".repeat(1 << 20) }))), "1 MiB");
    // The engine streams these to their file, but a view holds them.
    let faults = viewer.plan(&job(json!({ "width": 8000, "height": 8000, "pipeline": ["fault_lines"] })));
    assert_refused(&viewer.pass(&faults, 2).json(), "memory limit");

    viewer.pass(&viewer.plan(&job(json!({ "exports": ["preview", "r16"] }))), 0).frame();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
