//! The real binary among Windows' rules for files.

use crate::command_line::{RUN, workshop};
use crate::support::*;
use serde_json::json;
use std::os::windows::fs::OpenOptionsExt;

#[test]
fn a_file_that_another_program_holds_is_replaced_once_it_lets_go_and_else_kept() {
    const SHARE_READ: u32 = 1;
    let workshop = workshop(json!({}));
    workshop.write("map.heightmap", "old");
    let held = std::fs::File::options().read(true).share_mode(SHARE_READ).open(workshop.path("map.heightmap")).unwrap();
    assert_says(&String::from_utf8_lossy(&workshop.engine(RUN).code(1).get_output().stderr), &["map.heightmap"]);
    assert_eq!((workshop.names().len(), workshop.read("map.heightmap")), (2, b"old".into()));

    let mut child = workshop.command(RUN).spawn().unwrap();
    let is_written = |name: &String| workshop.path(name).metadata().is_ok_and(|own| own.len() == 64 * 48);
    while !workshop.names().iter().any(is_written) && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    drop(held);
    assert!(child.wait().unwrap().success() && workshop.read("map.heightmap").len() == 64 * 48);
}

#[test]
fn paths_may_have_backslashes_and_a_chunks_name_may_not() {
    let workshop = workshop(json!({ "job_id": r"a\..\..\b", "pipeline": ["noise"] }));
    std::fs::create_dir(workshop.path("größe")).unwrap();
    workshop.engine(r"--job-file .\job.json --output-file größe\map.heightmap --export f32").success();
    assert_eq!(workshop.floats("größe/map.f32").len(), 64 * 48);
    let refused = workshop.engine("split --job-file job.json --chunk-size 33 --output-dir chunks").failure();
    assert_says(&String::from_utf8_lossy(&refused.get_output().stderr), &["job_id", "Windows"]);
}
