//! `heightmap-engine sheet`.

use crate::support::*;
use serde_json::json;

#[test]
fn each_seed_has_its_own_preview_and_label() {
    let keys =
        |seed: u64| json!({ "width": 256, "height": 40, "seed": seed, "pipeline": ["noise"], "exports": ["preview"] });
    let workshop = Workshop::new();
    workshop.write("job.json", job_text(keys(99)));
    workshop.engine("sheet --job-file job.json --seeds 8..10 --output-file sheet.png").success().stderr("");
    assert_eq!(workshop.names(), ["job.json", "sheet.png"]);

    let (width, pixels) = (8 + 2 * 264, png(&workshop, "sheet.png", (8 + 2 * 264, 8 + 2 * 66)));
    let part = |index: usize, rows: std::ops::Range<usize>| -> Vec<u16> {
        let start = |row: usize| 3 * ((8 + index / 2 * 66 + row) * width + 8 + index % 2 * 264);
        rows.flat_map(|row| &pixels[start(row)..][..3 * 256]).copied().collect()
    };
    for (index, seed) in (8..=10).enumerate() {
        assert!(part(index, 0..40) == png(&Workshop::with_output(keys(seed)), "map.preview.png", (256, 40)));
    }
    // A dot has four pixels of three channels. "seed " has 57 dots, and 8, 9 and 10 have 17, 17 and 10 + 16.
    let dots = |index| part(index, 40..66).iter().filter(|&&channel| channel > 200).count() / 12;
    assert_eq!([0, 1, 2, 3].map(dots), [57 + 17, 57 + 17, 57 + 26, 0]);
}

#[test]
fn wrong_seeds_are_named_and_the_job_file_is_safe() {
    let workshop = Workshop::new();
    workshop.write("job.json", job_text(json!({})));
    for (arguments, words) in [
        ("--seeds 5 --output-file a.png", "such as 1..12"),
        ("--seeds 5..4 --output-file a.png", "in rising order"),
        ("--seeds 0..18446744073709551615 --output-file a.png", "1 to 256 seeds"),
        ("--output-file job.json", "would be lost"),
    ] {
        let output = workshop.engine(&format!("sheet --job-file job.json {arguments}")).code(2);
        assert_says(&String::from_utf8_lossy(&output.get_output().stderr), &[words]);
    }
    assert_eq!(workshop.names(), ["job.json"]);
    let last = "--seeds 18446744073709551615..18446744073709551615 --output-file a.png";
    workshop.engine(&format!("sheet --job-file job.json {last}")).success();
}
