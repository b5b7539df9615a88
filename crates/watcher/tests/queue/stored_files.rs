//! What a release has left on disk must work in every later one. These layouts are spelled out so that they stay put.

use crate::support::*;
use std::os::unix::fs::MetadataExt;

#[test]
fn claims_queued_jobs_and_reasons_as_release_1_stores_them_are_understood() {
    let queue = Queue::new();
    let home = "inbox/.claimed/0123456789abcdef-2a";
    for folder in [&format!("{home}/attempt-2"), &format!("{home}/staged"), "inbox/.queued/0123456789abcdef-2b"] {
        queue.create(folder);
    }
    let outbox = queue.path("outbox").metadata().unwrap();
    let born = outbox.created().ok().map(|time| time.duration_since(std::time::UNIX_EPOCH).unwrap());
    let born = born.map(|born| serde_json::json!({ "secs": born.as_secs(), "nanos": born.subsec_nanos() }));
    let record = serde_json::json!({ "destinations": [{ "path": "/moved%20away", "identity": { "inode": outbox.ino(), "born": born } }] });
    queue.write(&format!("{home}/destinations.json"), record.to_string());
    for name in ["attempt-2/running.json", "staged/a.json", "staged/delivered.json"] {
        queue.write(&format!("{home}/{name}"), SMALL);
    }
    queue.write("outbox/.0123456789abcdef-2a.f3dcbcf2bc73e040.staged id.part", "as staged");
    queue.write("outbox/.0123456789abcdef-2a.0000000000000001.running.part", "half");
    queue.write("inbox/.queued/0123456789abcdef-2b/queued.json", SMALL);
    queue.write("failed/b c.1.json", SMALL);
    queue.write("failed/b c.1.json.error.txt", "why\n\nOriginal file name: b%20c.json\n");

    queue.run("retry --all", 0);
    queue.run("drain", 0);
    assert_eq!(
        queue.all_names("outbox"),
        ["b c.heightmap", "queued.heightmap", "running.heightmap", "staged id.heightmap"]
    );
    assert_eq!((queue.read("outbox/staged id.heightmap"), queue.names("archive").len()), (b"as staged".into(), 5));
}
