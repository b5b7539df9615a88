//! The things of a job that lists none.

use super::keys::ThingKeys;
use crate::JobError;
use crate::masks::Traced;
use crate::parameters::typed;
use crate::stages::Pipeline;
use serde_json::{Value, json};

/// In metres, and at least in cells: a map of a continent has a tree for a wood.
const TREE_SPACING: f64 = 4.5;
const CELLS_A_TREE: f64 = 0.7;

fn from(least: f64, falloff: f64) -> Value {
    json!({ "from": least, "falloff": falloff })
}

fn to(most: f64, falloff: f64) -> Value {
    json!({ "to": most, "falloff": falloff })
}

fn between(least: f64, most: f64, falloff: f64) -> Value {
    json!({ "from": least, "to": most, "falloff": falloff })
}

pub fn things(pipeline: &Pipeline, widening: f64) -> Result<Vec<ThingKeys>, JobError> {
    let (grid, has_streams) = (pipeline.grid(), pipeline.traced() == Traced::Streams);
    let spacing = (widening * TREE_SPACING.max(CELLS_A_TREE * grid.widest_spacing())).min(1e11);
    let sea = f64::from(pipeline.sea_of_source().filter(|own| own.is_finite()).unwrap_or(0.0));
    // Without a climate, the ground is taken to be temperate, and 6.5 °C colder for each kilometre.
    let height_of = |degrees: f64| sea + (11.0 - degrees) / 0.0065;
    let plant = |steepest: f64, [coldest, warmest]: [f64; 2], rainfall: Value| {
        let mut mask = json!({ "slope": to(steepest, 14.0) });
        if pipeline.has_climate() {
            (mask["temperature"], mask["rainfall"]) = (between(coldest, warmest, 2.5), rainfall);
        } else {
            mask["height"] = between(height_of(warmest), height_of(coldest), 2.5 / 0.0065);
        }
        if has_streams {
            mask["bare_rock"] = to(0.1, 0.35);
            // Beaches are bare.
            if mask.get("height").is_none() {
                mask["height"] = from(sea + 3.0, 1.2);
            }
        }
        mask
    };
    let mut stony = vec![json!({ "slope": between(34.0, 52.0, 20.0) })];
    if pipeline.has_climate() {
        stony.extend(
            [("temperature", between(-6.0, -4.0, 4.0)), ("rainfall", to(0.0, 300.0))]
                .map(|(key, range)| json!({ key: range, "slope": between(12.0, 52.0, 16.0) })),
        );
    }
    if has_streams {
        stony.push(json!({ "water_distance": to(0.0, 12.0), "slope": between(14.0, 52.0, 20.0) }));
    }
    let things = json!([
        {
            "name": "rock", "spacing": 2.5 * spacing, "mask": stony, "density": 0.6, "clumping": 0.6,
            "clump_size": 12.0 * spacing, "clearance": 0.4 * spacing, "scale": [0.4, 2], "tilt": [0, 25],
        },
        {
            "name": "conifer_tree", "spacing": spacing, "mask": plant(32.0, [0.5, 5.0], from(560.0, 220.0)),
            "clumping": 0.88, "clump_size": 45.0 * spacing, "clearance": 0.8 * spacing, "scale": [0.7, 1.3], "tilt": [0, 3],
        },
        {
            "name": "broadleaf_tree", "spacing": 1.2 * spacing, "mask": plant(27.0, [5.5, 40.0], from(1150.0, 850.0)),
            "clumping": 0.85, "clump_size": 36.0 * spacing, "clearance": 0.6 * spacing, "scale": [0.7, 1.3], "tilt": [0, 5],
        },
        {
            "name": "bush", "spacing": spacing, "mask": plant(34.0, [-1.5, 40.0], from(450.0, 400.0)),
            "density": 0.3, "clumping": 0.65, "clump_size": 8.0 * spacing, "scale": [0.6, 1.4], "tilt": [0, 8],
        },
    ]);
    typed(things)
}
