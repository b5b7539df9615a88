//! A sea at exactly 0, as elevation data and painted maps have it, stays sea.

use crate::support::*;
use heightmap_engine::{Control, Job, ReadOptions};
use serde_json::{Value, json};

/// The heights and the warnings of a grid of 16 × 16 cells that is enlarged to `side`, and then goes through `stages`.
fn enlarged(height: impl Fn(usize, usize) -> f32, side: usize, stages: &[Value]) -> (Vec<f32>, String) {
    let workshop = Workshop::new();
    let cells: String = (0..256).map(|cell| format!(" {}", height(cell % 16, cell / 16))).collect();
    workshop.write("map.asc", format!("ncols 16 nrows 16 cellsize 100{cells}"));
    let pipeline = [&[json!({ "stage": "import", "file": "map.asc" })], stages].concat();
    let (text, control) =
        (job_text(json!({ "width": side, "height": side, "pipeline": pipeline })), Control::default());
    let job = Job::parse_with(text, &ReadOptions::default().for_file(&workshop.path("job.json"))).unwrap();
    (job.generate_with(&control).unwrap().heights().to_vec(), control.warnings().join("\n"))
}

fn ramp(column: usize, _: usize) -> f32 {
    40.0 * column.saturating_sub(7) as f32
}

fn share_of_sea(heights: &[f32]) -> f64 {
    heights.iter().filter(|&&height| height <= 0.0).count() as f64 / heights.len() as f64
}

fn pieces_of_land(heights: &[f32], side: usize) -> usize {
    let mut is_left: Vec<bool> = heights.iter().map(|&height| height > 0.0).collect();
    let mut count = 0;
    while let Some(first) = is_left.iter().position(|&is_left| is_left) {
        count += 1;
        let mut open = vec![first];
        while let Some(cell) = open.pop() {
            if std::mem::take(&mut is_left[cell]) {
                let near = |own: usize| own.saturating_sub(1)..(own + 2).min(side);
                open.extend(near(cell / side).flat_map(|row| near(cell % side).map(move |column| row * side + column)));
            }
        }
    }
    count
}

#[test]
fn no_stage_that_knows_the_sea_fills_it() {
    assert!((share_of_sea(&enlarged(ramp, 257, &[]).0) - 0.467).abs() < 0.002);
    let stages = [
        json!("erode"),
        json!("hydraulic_erosion"),
        json!("fluvial_erosion"),
        json!("rivers"),
        json!({ "stage": "smooth", "radius": 20, "sea_level": true }),
        json!({ "stage": "thermal_erosion", "talus_angle": 1, "iteration_count": 500, "sea_level": true }),
    ];
    for stage in stages {
        let (heights, warnings) = enlarged(ramp, 257, std::slice::from_ref(&stage));
        let share = share_of_sea(&heights);
        assert!((0.45..0.49).contains(&share) && warnings.is_empty(), "{stage}: {share} {warnings}");
        assert!(heights.chunks(257).all(|row| share_of_sea(&row[..110]) == 1.0), "{stage}");
    }
}

#[test]
fn a_stage_that_spreads_land_over_it_names_its_key() {
    let sliding = json!({ "stage": "thermal_erosion", "talus_angle": 1, "iteration_count": 500 });
    for mut stage in [json!({ "stage": "smooth", "radius": 20 }), sliding] {
        let (heights, warnings) = enlarged(ramp, 257, &[stage.clone()]);
        assert_says(&warnings, &["flat sea", "\"sea_level\": true"]);
        stage["sea_level"] = false.into();
        assert!(enlarged(ramp, 257, &[stage]) == (heights, String::new()));
    }
}

#[test]
fn a_terrace_at_height_0_above_a_deeper_sea_is_no_flat_sea() {
    let steps = |column: usize, _| 10.0 * (column / 4) as f32 - 20.0;
    assert_eq!(enlarged(steps, 16, &[json!({ "stage": "smooth", "radius": 4 })]).1, "");
}

#[test]
fn enlarging_raises_no_islets() {
    let peak = |column, row| if (column, row) == (8, 8) { 100.0 } else { 0.0 };
    assert_eq!(pieces_of_land(&enlarged(peak, 121, &[]).0, 121), 1);
    let rugged = |column: usize, row: usize| {
        let is_land = column > 9 + row % 3 || (column.abs_diff(4) + row.abs_diff(6) < 3);
        if is_land { 1.0 + ((column * 37 + row * 91) % 200) as f32 } else { 0.0 }
    };
    assert_eq!([16, 100, 257].map(|side| pieces_of_land(&enlarged(rugged, side, &[]).0, side)), [2; 3]);
}

#[test]
fn a_presets_colours_show_the_sea_where_it_is_dug() {
    for preset in ["alps", "canyons", "lowlands", "mesas", "mountains"] {
        let bay = json!({ "stage": "flatten", "height": -30, "mask": { "circle": { "center": ["50%", "50%"], "radius": "30%" } } });
        let workshop = Workshop::with_output(json!({ "preset": preset, "pipeline": [bay], "exports": ["preview"] }));
        let pixels = png(&workshop, "map.preview.png", (64, 48));
        let [red, green, blue] = pixels[3 * (24 * 64 + 32)..][..3] else { unreachable!() };
        assert!(blue > green && green > red, "{preset}: {red} {green} {blue}");
    }
}
