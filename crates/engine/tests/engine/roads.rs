//! Roads, judged by the map's own heights.

use crate::support::*;
use heightmap_engine::Control;
use serde_json::{Value, json};

const SIDE: usize = 121;

struct Built {
    heights: Vec<f32>,
    /// Each road's entry in the export.
    roads: Vec<Value>,
}

fn build(seed: u64, pipeline: Value) -> Built {
    let workshop = Workshop::with_output(
        json!({ "width": SIDE, "height": SIDE, "seed": seed, "pipeline": pipeline, "exports": ["f32", "roads"] }),
    );
    Built {
        heights: workshop.floats("map.f32"),
        roads: workshop.json("map.roads.json")["roads"].as_array().unwrap().clone(),
    }
}

fn points(road: &Value) -> Vec<[f64; 3]> {
    serde_json::from_value(road["points"].clone()).unwrap()
}

fn distance_to(line: &[[f64; 3]], cell: usize) -> f64 {
    let (x, z) = ((cell % SIDE) as f64 - 60.0, (cell / SIDE) as f64 - 60.0);
    line.iter()
        .map(|point| (point[0] - x) * (point[0] - x) + (point[2] - z) * (point[2] - z))
        .fold(f64::MAX, f64::min)
        .sqrt()
}

impl Built {
    #[track_caller]
    fn assert_grades(&self) {
        for road in &self.roads {
            let (line, grade) = (points(road), road["max_grade"].as_f64().unwrap());
            for ends in line.windows(2) {
                let run = libm::hypot(ends[1][0] - ends[0][0], ends[1][2] - ends[0][2]);
                assert!((ends[1][1] - ends[0][1]).abs() <= grade * run + 1e-5, "{ends:?}");
            }
            let is_bed: Vec<_> =
                (0..SIDE * SIDE).map(|cell| distance_to(&line, cell) < road["width"].as_f64().unwrap() / 2.0).collect();
            for cell in
                (0..SIDE * (SIDE - 1) - 1).filter(|&cell| is_bed[cell] && (1..SIDE - 1).contains(&(cell % SIDE)))
            {
                for (step, run) in [(1, 1.0), (SIDE, 1.0), (SIDE - 1, 2f64.sqrt()), (SIDE + 1, 2f64.sqrt())] {
                    let rise = f64::from(self.heights[cell + step] - self.heights[cell]).abs();
                    assert!(!is_bed[cell + step] || rise <= grade * run, "{rise} at {cell}");
                }
            }
        }
    }
}

#[test]
fn no_road_passes_its_grade_even_where_roads_cross() {
    for seed in 1..=5 {
        let built = build(
            seed,
            json!([
                { "stage": "noise", "frequency": 0.015, "height_scale": 5 * seed },
                { "stage": "road", "points": [[-50, -50], [0, 10], [55, 40]], "max_grade": 0.03 * seed as f64, "sea_level": seed % 2 == 0 },
                { "stage": "road", "points": [[-40, 60], [40, -60]], "width": 5, "max_grade": "8%" },
            ]),
        );
        assert_eq!(built.roads.len(), 2);
        built.assert_grades();
        let line = points(&built.roads[0]);
        let passes = |[x, z]: [f64; 2]| line.iter().position(|point| [point[0], point[2]] == [x, z]).unwrap();
        assert!(passes([-50.0, -50.0]) == 0 && passes([0.0, 10.0]) > 0 && passes([55.0, 40.0]) == line.len() - 1);
    }
}

#[test]
fn a_road_winds_up_a_hill_and_changes_little_of_it() {
    let hill = json!({ "stage": "flatten", "height": 20, "mask": { "circle": { "radius": 5, "falloff": 55 } } });
    let before = build(1, json!([hill])).heights;
    let built = build(1, json!([hill, { "stage": "road", "points": [[-58, 58], [0, 0]], "sea_level": false }]));
    built.assert_grades();
    let line = points(&built.roads[0]);
    assert!(line[0][1].abs() < 0.1 && (line[line.len() - 1][1] - 20.0).abs() < 0.1);
    assert!((200.0..330.0).contains(&built.roads[0]["length"].as_f64().unwrap()));
    for (cell, (before, after)) in before.iter().zip(&built.heights).enumerate() {
        assert!(before == after || ((before - after).abs() < 3.0 && distance_to(&line, cell) < 14.0), "{cell}");
    }
    // Smooth: the grade changes gradually.
    let grade =
        |ends: &[[f64; 3]]| (ends[1][1] - ends[0][1]) / libm::hypot(ends[1][0] - ends[0][0], ends[1][2] - ends[0][2]);
    assert!(line.windows(3).all(|three| (grade(&three[1..]) - grade(three)).abs() < 0.04));
}

#[test]
fn a_road_is_straight_on_a_plain_goes_round_a_lake_and_crosses_a_strait() {
    let line = |water: Value| {
        let pipeline = json!([{ "stage": "flatten", "height": 0.2 }, { "stage": "flatten", "height": -0.2, "mask": water }, "road"]);
        points(&build(1, pipeline).roads[0])
    };
    assert!(line(json!({ "invert": true })).iter().all(|point| point[2].abs() < 1e-9));
    assert!(line(json!({ "circle": { "radius": 20 } })).iter().all(|point| libm::hypot(point[0], point[2]) > 18.0));
    assert!(line(json!({ "rectangle": { "from": [-9, -99], "to": [9, 99] } })).iter().all(|point| point[1] > 0.0));
}

#[test]
fn a_point_off_the_map_is_refused_and_one_out_of_reach_gets_a_warning() {
    let road = |keys: Value| refusal(json!({ "pipeline": ["noise", keys] }));
    assert_says(
        &road(json!({ "stage": "road", "points": [[0, 0], [40, 0]] })),
        &["pipeline[1].points[1]", "-31.5 to 31.5"],
    );
    assert_says(&road(json!({ "stage": "road", "max_grade": 8 })), &["max_grade", "0.001 to 1", "percentage"]);
    assert_says(&road(json!({ "stage": "road", "max_grade": "800%" })), &["max_grade", "100%"]);

    let (tower, control) =
        (json!({ "stage": "flatten", "height": 500, "mask": { "circle": { "radius": 3 } } }), Control::default());
    job(json!({ "pipeline": [tower, { "stage": "road", "points": [[-30, 0], [0, 0]] }] }))
        .generate_with(&control)
        .unwrap();
    assert_says(&control.warnings()[0], &["points[", "max_grade"]);
}
