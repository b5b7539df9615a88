//! `prune`.

use crate::support::*;

const DAY: i64 = 86_400;

#[test]
fn old_jobs_go_with_their_notes_and_exports_but_no_output_does() {
    let queue = Queue::new();
    queue.write("defaults.json", r#"{"width": 9, "height": 9}"#);
    queue.drop_job(
        "old.json",
        r#"{"exports": ["preview", "splat", {"kind": "tiles", "size": 5}, {"kind": "mask", "name": "woods"}]}"#,
    );
    // Their exports are called like some of the old job's.
    queue.drop_job("old_x7_y7.json", r#"{"exports": ["r16"]}"#);
    queue.drop_job("old.slope.json", r#"{"exports": ["png16"]}"#);
    queue.drop_job("bad.json", r#"{"width": 0}"#);
    queue.run("drain", 1);
    for _ in 0..2 {
        // Its file is old, but the job is new.
        queue.drop_aged("rerun.json", r#"{"exports": ["r16"]}"#, 99 * DAY);
        queue.run("drain", 0);
    }
    queue.write("exports/old.notes.png", "the user's own");
    ["archive/old.json", "archive/rerun.json", "failed/bad.json"].iter().for_each(|name| queue.date(name, 31 * DAY));
    let listing = || ["outbox", "archive", "failed", "exports"].map(|folder| queue.all_names(folder).join(" "));
    let before = listing();

    queue.run("prune --older-than 30", 2);
    assert!(text(&queue.run("prune --older-than 5w", 0).stdout).ends_with("removed 0 jobs and 0 exports\n"));
    let plan = text(&queue.run("prune --older-than 30d --dry-run", 0).stdout);
    assert!(plan.contains("would remove archive/old.json\n") && plan.ends_with("3 jobs and 7 exports\n"), "{plan}");
    assert_eq!(listing(), before);
    assert_eq!(text(&queue.run("prune --older-than 720h", 0).stdout), plan.replace("would remove", "removed"));
    let archive =
        ["old.slope", "old_x7_y7", "rerun.1"].map(|stem| format!("{stem}.json {stem}.json.defaults")).join(" ");
    assert_eq!(listing(), [&before[0], &archive, "", "old.notes.png old.slope.png old_x7_y7.r16 rerun.r16"]);
}

#[test]
fn an_old_jobs_log_goes_but_those_of_other_stages_and_of_a_later_run_stay() {
    let queue = Queue::new();
    for name in ["alone.json", "among.json", "rerun.json", "rerun.json"] {
        queue.drop_job(name, SMALL);
        queue.run("drain --job-logs logs", 0);
    }
    queue.write("logs/jobs/among/tiler.log.jsonl", "");
    ["alone", "among", "rerun"].iter().for_each(|stem| queue.date(&format!("archive/{stem}.json"), 31 * DAY));
    let listing = || ["", "/among", "/rerun"].map(|folder| queue.all_names(&format!("logs/jobs{folder}")).join(" "));
    let before = listing();
    // This shell does not know where the logs are.
    let plan = text(&queue.run("prune --older-than 30d --dry-run", 0).stdout);
    assert!(plan.contains("would remove logs/jobs/alone/heightmap.log.jsonl\n") && listing() == before, "{plan}");
    queue.run("prune --older-than 30d", 0);
    assert_eq!(listing(), ["among rerun", "tiler.log.jsonl", "heightmap.log.jsonl"]);
}

#[test]
fn a_job_that_is_linked_in_is_new_but_its_other_name_keeps_its_date() {
    let queue = Queue::new();
    queue.write("mine.json", SMALL);
    queue.date("mine.json", 99 * DAY);
    let date = || queue.path("mine.json").metadata().unwrap().modified().unwrap();
    let before = date();
    std::fs::hard_link(queue.path("mine.json"), queue.path("inbox/a.json")).unwrap();
    queue.run("drain", 0);
    assert_eq!(date(), before);
    queue.run("prune --older-than 30d", 0);
    assert_eq!(queue.read("archive/a.json"), SMALL.as_bytes());
}
