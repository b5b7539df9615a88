//! Filling, drainage and the three erosions against what their laws predict.

use crate::support::*;
use proptest::prelude::*;
use serde_json::json;

/// Planchon and Darboux's method, which shares nothing with ours: start flooded, and drain until nothing changes.
fn drained(ground: &[f32], width: usize, has_sea: bool) -> Vec<f32> {
    let is_sea = sea_cells(ground, width);
    let is_outlet = |cell: usize| {
        cell < width
            || cell + width >= ground.len()
            || cell.is_multiple_of(width)
            || cell % width == width - 1
            || (has_sea && is_sea[cell])
    };
    let mut water: Vec<f32> =
        (0..ground.len()).map(|cell| if is_outlet(cell) { ground[cell] } else { f32::MAX }).collect();
    loop {
        let before = water.clone();
        for cell in (0..ground.len()).chain((0..ground.len()).rev()).filter(|&cell| !is_outlet(cell)) {
            let around =
                [cell - width, cell, cell + width].into_iter().flat_map(|middle| &water[middle - 1..=middle + 1]);
            water[cell] = around.copied().fold(f32::MAX, f32::min).max(ground[cell]);
        }
        if water == before {
            return water;
        }
    }
}

/// Few distinct heights, so that flats and ties abound.
fn rough_ground() -> impl Strategy<Value = (Vec<f32>, usize)> {
    (1..40usize, 1..90usize, 1..40i8).prop_flat_map(|(width, height, levels)| {
        (prop::collection::vec((-1..levels).prop_map(f32::from), width * height), Just(width))
    })
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn filling_equals_an_independent_method((ground, width) in rough_ground(), has_sea: bool) {
        let filled = starting_from(&ground, width, json!([{ "stage": "fill_depressions", "sea_level": has_sea }]));
        prop_assert_eq!(filled.heights(), drained(&ground, width, has_sea));
    }

    #[test]
    fn all_water_leaves_the_map_without_climbing_out_of_a_lake((ground, width) in rough_ground()) {
        let (flow, levels) = (starting_from(&ground, width, json!([])).flow(None).unwrap(), drained(&ground, width, false));
        let mut inflows = vec![0; ground.len()];
        for (cell, direction) in flow.directions.iter().enumerate() {
            if let Some([dx, dz]) = *direction {
                let next = cell.wrapping_add_signed(isize::from(dz) * width as isize + isize::from(dx));
                prop_assert!(levels[next] <= levels[cell] && flow.outlets[next] == flow.outlets[cell]);
                if dx != 0 && dz != 0 {
                    let side = cell.wrapping_add_signed(dx.into());
                    let others = [flow.directions[side], flow.directions[next + cell - side]];
                    prop_assert!(others[0] != Some([-dx, dz]) && others[1] != Some([dx, -dz]), "streams cross");
                }
                inflows[next] += flow.drainage_areas[cell];
            }
        }
        prop_assert!(inflows.iter().zip(&flow.drainage_areas).all(|(inflow, area)| inflow + 1 == *area));
        let leaving = flow.directions.iter().zip(&flow.drainage_areas).filter(|(direction, _)| direction.is_none());
        prop_assert_eq!(leaving.map(|(_, area)| area).sum::<u32>() as usize, ground.len());
    }
}

#[test]
fn water_on_a_tilted_plane_keeps_to_the_tilt_and_not_to_the_grid() {
    let plane: Vec<f32> = (0..200 * 200).map(|cell| 999.0 - (cell % 200) as f32 - 0.25 * (cell / 200) as f32).collect();
    let steps = starting_from(&plane, 200, json!([])).flow(None).unwrap().directions;
    let [east, south] = [0, 1].map(|axis| steps.iter().flatten().map(|step| f64::from(step[axis])).sum::<f64>());
    assert!((0.15..0.4).contains(&(south / east)), "{}", south / east);
}

#[test]
fn thermal_erosion_conserves_mass_and_settles_at_the_talus_angle() {
    let noise = json!({ "stage": "noise", "frequency": 0.05, "height_scale": 60 });
    let keys = |pipeline| json!({ "world": { "size": [126, 94] }, "pipeline": pipeline });
    let [before, after] =
        [json!([noise]), json!([noise, { "stage": "thermal_erosion", "talus_angle": 45, "iteration_count": 2000 }])]
            .map(|pipeline| terrain(keys(pipeline)));
    let mass = |heights: &[f32]| heights.iter().map(|&height| f64::from(height)).sum::<f64>();
    assert!((mass(before.heights()) - mass(after.heights())).abs() / (64.0 * 48.0) < 1e-4);
    let steepest = |heights: &[f32]| {
        heights
            .chunks(64)
            .flat_map(|row| row.windows(2))
            .map(|pair| (pair[0] - pair[1]).abs() / 2.0)
            .fold(0.0, f32::max)
    };
    assert!(steepest(before.heights()) > 4.0 && (0.99..1.01).contains(&steepest(after.heights())));
}

#[test]
fn fluvial_erosion_under_steady_uplift_reaches_its_slope_area_relation() {
    for area_exponent in [0.4, 0.6] {
        let erosion = json!({ "stage": "fluvial_erosion", "iteration_count": 400, "time_step": 20_000, "erodibility": 2e-5, "area_exponent": area_exponent, "uplift": 0.001, "sea_level": false });
        let terrain = terrain(
            json!({ "world": { "size": [6300, 4700] }, "pipeline": [{ "stage": "noise", "height_scale": 1 }, erosion] }),
        );
        let (flow, heights) = (terrain.flow(None).unwrap(), terrain.heights());
        // The logarithms of area and slope, where a channel is clear enough for routing not to waver.
        let point = |(cell, direction): (usize, &Option<[i8; 2]>)| {
            let [dx, dz] = direction.filter(|_| flow.drainage_areas[cell] >= 5)?;
            let drop = heights[cell] - heights[cell.wrapping_add_signed(isize::from(dz) * 64 + isize::from(dx))];
            Some((
                libm::log(f64::from(flow.drainage_areas[cell]) * 1e4),
                libm::log(f64::from(drop) / (100.0 * libm::hypot(dx.into(), dz.into()))),
            ))
        };
        let points: Vec<_> = flow.directions.iter().enumerate().filter_map(point).collect();
        let mean = |of: &dyn Fn(&(f64, f64)) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
        let (area, slope) = (mean(&|point| point.0), mean(&|point| point.1));
        let exponent =
            mean(&|point| (point.0 - area) * (point.1 - slope)) / mean(&|point| (point.0 - area) * (point.0 - area));
        let steepness = libm::exp(slope + area_exponent * area) / (0.001 / 2e-5);
        println!("m = {area_exponent}: fitted {exponent:.3}, steepness {steepness:.3} of U/K");
        assert!((exponent + area_exponent).abs() < 0.04 && (steepness - 1.0).abs() < 0.1, "{exponent} {steepness}");
    }
}

#[test]
fn droplets_take_from_the_slope_and_leave_sediment_at_its_foot() {
    let ramp: Vec<f32> = (0..60 * 60)
        .map(|cell| 5.0 + (30.0 - (cell % 60) as f32).max(0.0) * 0.8 + (60 - cell % 60) as f32 * 0.01)
        .collect();
    let eroded = starting_from(&ramp, 60, json!(["hydraulic_erosion"]));
    let change = |columns: std::ops::Range<usize>| {
        (0..3600)
            .filter(|cell| columns.contains(&(cell % 60)))
            .map(|cell| eroded.heights()[cell] - ramp[cell])
            .sum::<f32>()
    };
    assert!(
        change(0..25) < -100.0 && change(30..60) > 100.0 && change(0..60) <= 0.01,
        "{} {}",
        change(0..25),
        change(30..60)
    );
}

#[test]
fn flat_drowned_and_thin_maps_come_through_every_water_stage() {
    let stages =
        json!(["thermal_erosion", "hydraulic_erosion", "fluvial_erosion", "fill_depressions", "rivers", "erode"]);
    for (width, count) in [(20, 400), (1, 30), (30, 30), (1, 1), (2, 40)] {
        for level in [-5.0, 0.0, 5.0] {
            assert_eq!(starting_from(&vec![level; count], width, stages.clone()).heights(), vec![level; count]);
        }
        let ripples: Vec<f32> = (0..count).map(|cell| (cell * 7 % 5) as f32 - 9.0).collect();
        assert_eq!(
            starting_from(&ripples, width, json!(["hydraulic_erosion", "fluvial_erosion", "rivers"])).heights(),
            ripples
        );
    }
}

#[test]
fn every_stage_takes_a_puddle_for_a_hollow_and_an_inland_sea_for_a_sea() {
    let bowl = |radius: f64| -> Vec<f32> {
        let distance = |cell: i32| libm::hypot(f64::from(cell % 61 - 30), f64::from(cell / 61 - 30));
        (0..61 * 61).map(|cell| (0.5 * (distance(cell) - radius)) as f32).collect()
    };
    for name in ["hydraulic_erosion", "fluvial_erosion", "fill_depressions"] {
        let middle = |radius: f64| {
            let stage =
                json!({ "stage": name, "sea_level": true, "uplift": (name == "fluvial_erosion").then_some(1e-5) });
            let stage: serde_json::Map<_, _> =
                stage.as_object().unwrap().clone().into_iter().filter(|(_, value)| !value.is_null()).collect();
            starting_from(&bowl(radius), 61, json!([stage])).heights()[30 * 61 + 30] - bowl(radius)[30 * 61 + 30]
        };
        assert!(middle(3.0) > 0.9 && middle(12.0) == 0.0, "{name}: {}", middle(3.0));
    }
    let largest_area =
        |radius| starting_from(&bowl(radius), 61, json!([])).flow(Some(0.0)).unwrap().drainage_areas.into_iter().max();
    assert!(largest_area(3.0) > Some(3000) && largest_area(12.0) < Some(500));
}

#[test]
fn after_any_erosion_the_border_is_like_any_other_cut_through_the_land() {
    const SIDE: usize = 129;
    let ring_mean = |heights: &[f32], depth: usize| {
        let is_on_ring = |cell: &usize| {
            [cell % SIDE, cell / SIDE].iter().map(|index| *index.min(&(SIDE - 1 - index))).min() == Some(depth)
        };
        (0..SIDE * SIDE).filter(is_on_ring).map(|cell| heights[cell]).sum::<f32>() / (4 * (SIDE - 1 - 2 * depth)) as f32
    };
    let ground =
        json!([{ "stage": "noise", "frequency": 0.002, "octaves": 4 }, { "stage": "remap", "min": 500, "max": 900 }]);
    for stage in [
        json!({ "stage": "fluvial_erosion", "erodibility": 5e-5, "uplift": 0.01 }),
        json!({ "stage": "fluvial_erosion", "erodibility": 5e-5, "uplift": 0.01, "base_level": 20, "max_slope_angle": 50 }),
        json!({ "stage": "fluvial_erosion", "erodibility": 5e-5 }),
        json!({ "stage": "erode", "depth": 0.3 }),
        json!({ "stage": "hydraulic_erosion" }),
        json!({ "stage": "thermal_erosion" }),
    ] {
        // What the stage did, ring by ring from the border, and how much of that any cell differs from the next.
        let (mut rings, mut roughness) = ([0.0; 3], 0.0);
        for seed in 0..4 {
            let run = |pipeline| {
                terrain(
                    json!({ "width": SIDE, "height": SIDE, "seed": seed, "world": { "size": [4000, 4000] }, "pipeline": pipeline }),
                )
            };
            let (before, after) = (run(ground.clone()), run(json!([ground[0], ground[1], stage])));
            let change: Vec<_> =
                after.heights().iter().zip(before.heights()).map(|(after, before)| after - before).collect();
            rings.iter_mut().zip([0, 1, 10]).for_each(|(sum, depth)| *sum += ring_mean(&change, depth));
            roughness += change.windows(2).map(|two| (two[0] - two[1]).abs()).sum::<f32>() / change.len() as f32;
        }
        assert!(
            (rings[0] - rings[1]).abs() < 0.25 * roughness && (rings[0] - rings[2]).abs() < 2.0 * roughness,
            "{stage}"
        );
    }
}
