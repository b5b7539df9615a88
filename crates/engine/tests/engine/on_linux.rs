//! The real binary under limits and signals.

use crate::command_line::{RUN, workshop};
use crate::support::*;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::json;

fn under_limit(workshop: &Workshop, limit: &str) -> (Option<i32>, String) {
    let output = workshop.engine_under(&[limit.into()]);
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into())
}

#[test]
fn input_past_a_limit_is_refused_within_one_gibibyte() {
    for keys in [
        json!({ "width": 65_536, "height": 65_536 }),
        json!({ "width": 4_000_000_000u64 }),
        json!({ "width": 32_768, "height": 32_768, "pipeline": ["noise"] }),
        json!({ "fault_line_iteration_count": 4_000_000_000u64 }),
        json!({ "pipeline": vec!["noise"; 100_000] }),
        json!({ "pipeline": [{ "stage": "noise", "octaves": 1e9 }] }),
        json!({ "pipeline": [{ "stage": "template", "cell_count": 4_000_000 }] }),
        json!({ "exports": [{ "kind": "collider", "resolution": 65_536 }] }),
    ] {
        assert_eq!(under_limit(&workshop(keys), "-v 1048576").0, Some(2));
    }
}

#[test]
fn a_failed_write_keeps_the_old_file() {
    let workshop = workshop(json!({ "width": 2000, "height": 2000 }));
    workshop.write("map.heightmap", "old");
    let (status, message) = under_limit(&workshop, "-f 100");
    assert_says(&message, &["map.heightmap", "too large"]);
    assert_eq!((status, workshop.names().len(), workshop.read("map.heightmap")), (Some(1), 2, b"old".into()));
}

#[test]
fn a_polite_signal_stops_each_long_stage_and_leaves_nothing() {
    let stages = [
        json!({ "stage": "fluvial_erosion", "iteration_count": 100_000 }),
        json!({ "stage": "thermal_erosion", "iteration_count": 100_000 }),
        json!({ "stage": "hydraulic_erosion", "droplets_per_cell": 1000 }),
        json!({ "stage": "template", "cell_count": 4_000_000 }),
    ];
    // Under nohup the engine rightly goes on after a hang-up.
    let hangup = if heightmap_engine::ignores_hangup() { Signal::SIGTERM } else { Signal::SIGHUP };
    for (stage, signal) in stages.into_iter().zip([hangup, Signal::SIGINT, Signal::SIGTERM, Signal::SIGTERM]) {
        let workshop = workshop(json!({ "width": 700, "height": 700, "pipeline": ["noise", stage] }));
        let mut child = workshop.command(RUN).stderr(std::process::Stdio::null()).spawn().unwrap();
        // A fifth of a second on the processor is well past the noise.
        let user_ticks = || {
            std::fs::read_to_string(format!("/proc/{}/stat", child.id()))
                .unwrap()
                .split(' ')
                .nth(13)
                .unwrap()
                .parse::<u32>()
                .unwrap()
        };
        while user_ticks() < 20 {
            std::thread::yield_now();
        }
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        assert_eq!((child.wait().unwrap().code(), workshop.names()), (Some(1), vec!["job.json".into()]));
    }
}
