//! The command line.

use crate::*;
use std::fs;

#[test]
#[cfg(target_os = "linux")]
fn the_browser_gets_an_address_that_leads_to_the_secret_once() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let (opener, opened) = (folder.path().join("xdg-open"), folder.path().join("opened"));
    fs::write(&opener, format!("#!/bin/sh\necho \"$1\" >{opened:?}\n")).unwrap();
    fs::set_permissions(&opener, fs::Permissions::from_mode(0o755)).unwrap();
    let mut viewer = Viewer::start(command().env("PATH", folder.path()));
    wait_until(|| fs::read_to_string(&opened).is_ok_and(|url| url.ends_with('\n')));
    let url = fs::read_to_string(&opened).unwrap();
    let ticket = url.strip_prefix(&format!("http://{}", viewer.host)).unwrap().trim_end_matches("/\n");
    let secret = std::mem::replace(&mut viewer.secret, ticket.into());
    assert_ne!(ticket, secret);
    assert!(viewer.get("/").answer().0.contains(&format!("location: {secret}/")));
    assert!(!viewer.get("/").answer().0.contains(&secret));
}

#[test]
fn what_keeps_it_from_starting_is_named() {
    let (viewer, folder) = viewer_of("");
    let port = viewer.host.strip_prefix("127.0.0.1:").unwrap();
    let cases = [
        (vec!["nothing.json"], 2, "cannot read \"nothing.json\""),
        (vec!["work"], 2, "not a regular file"),
        (vec!["--port", port], 1, "choose another --port"),
    ];
    for (arguments, status, words) in cases {
        let output = command().arg("--no-open").args(arguments).current_dir(folder.path()).output().unwrap();
        assert_eq!(output.status.code(), Some(status));
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
    }
}

#[test]
fn defaults_are_written_into_the_job() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("map.json"), r#"{"width": 40, "height": 30}"#).unwrap();
    fs::write(folder.path().join("usual.json"), r#"{"seed": 1, "pipeline": ["noise"]}"#).unwrap();
    let arguments = ["map.json", "--no-open", "--defaults", "usual.json"];
    let viewer = Viewer::start(command().args(arguments).current_dir(folder.path()));
    assert_eq!(engine_heights(&viewer.next_file(&Value::Null).json()["job"]), engine_heights(&job(json!({}))));
}
