//! `erode` and `strata`, and the presets that use them.

use crate::support::*;
use heightmap_engine::{Control, Job, MeshOptions, ReadOptions};
use proptest::prelude::*;
use serde_json::{Value, json};

pub fn with(mut keys: Value, more: Value) -> Value {
    keys.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    keys
}

fn deviation(values: impl Iterator<Item = f32>) -> f32 {
    let (count, sum, squares) = values
        .map(f64::from)
        .fold((0.0, 0.0, 0.0), |(count, sum, squares), own| (count + 1.0, sum + own, squares + own * own));
    (squares / count - sum * sum / (count * count)).sqrt() as f32
}

/// Along each row.
fn bends(heights: &[f32], width: usize) -> impl Iterator<Item = f32> {
    heights.chunks(width).flat_map(|row| row.windows(3)).map(|three| three[0] + three[2] - 2.0 * three[1])
}

#[test]
fn a_window_equals_the_crop_whatever_came_before() {
    let erode = json!({ "stage": "erode", "mark_water": true, "width_factor": 0.02 });
    let after = json!({ "stage": "noise", "mask": { "slope": [5, 90], "wear": { "from": 1, "falloff": 1 } }, "height_scale": 1 });
    let masked = with(erode.clone(), json!({ "mask": { "circle": { "radius": "40%", "falloff": "9%" } } }));
    for (size, keys) in [
        ([700, 530], json!({ "pipeline": [{ "stage": "template", "cell_count": 2000 }, erode, "strata", after] })),
        (
            [1100, 90],
            json!({ "pipeline": ["fault_lines", { "stage": "remap", "min": -3, "max": 30 }, "smooth", erode] }),
        ),
        ([120, 100], json!({ "pipeline": ["noise", masked], "world": { "size": [900, 300] } })),
    ] {
        assert_windows_equal_crops(size, keys);
    }
}

pub fn assert_windows_equal_crops(size: [usize; 2], keys: Value) {
    let keys = with(keys, json!({ "width": size[0], "height": size[1], "normalize": "bounds" }));
    let whole = terrain(keys.clone());
    let (layers, corner) = (whole.layer_bytes(), [size[0] / 3, size[1] / 4]);
    for [x, y, width, height] in [[corner[0], corner[1], size[0] - corner[0], size[1] / 2], [0, size[1] - 1, 9, 1]] {
        let window =
            terrain(with(keys.clone(), json!({ "window": { "x": x, "y": y, "width": width, "height": height } })));
        let crop = || (0..width * height).map(|cell| (y + cell / width) * size[0] + x + cell % width);
        assert!(
            crop().map(|cell| whole.heights()[cell].to_bits()).eq(window.heights().iter().map(|own| own.to_bits())),
            "{keys}"
        );
        assert!(crop().map(|cell| layers[cell]).eq(window.layer_bytes()), "{keys}");
    }
}

#[test]
fn no_tiles_border_shows_in_curvature() {
    let heights = terrain(json!({ "preset": "alps", "width": 1025, "height": 1025 })).heights().to_vec();
    let turned: Vec<_> = (0..heights.len()).map(|cell| heights[cell % 1025 * 1025 + cell / 1025]).collect();
    for heights in [heights, turned] {
        let mut sums = [0.0; 1023];
        heights
            .chunks(1025)
            .for_each(|row| sums.iter_mut().zip(bends(row, 1025)).for_each(|(sum, bend)| *sum += bend.abs()));
        assert!(sums.windows(5).all(|five| (0.7..1.45).contains(&(2.0 * five[2] / (five[0] + five[4])))));
    }
}

#[test]
fn the_chunks_of_a_split_equal_the_whole_map_and_their_meshes_and_rivers_meet() {
    let keys = json!({ "preset": "lowlands", "width": 401, "height": 201, "exports": ["rivers", "colors"] });
    let (whole, chunks) = (Workshop::with_output(keys.clone()), Workshop::new());
    let mut meshes = Vec::new();
    for (id, text) in job(keys).split(201, &Control::default()).unwrap() {
        assert!(text.contains("#8fb468"), "the preset's colours are lost");
        let chunk = Job::parse(text).unwrap();
        chunk.write_file(&chunks.path(&format!("{id}.heightmap")), None, &Control::default()).unwrap();
        meshes.push(chunk.generate().unwrap().mesh(&MeshOptions::default().with_resolution(51, 51)).unwrap());
    }
    for (last, first) in (0..51).map(|row| (row * 51 + 50, row * 51)) {
        assert_eq!(
            (meshes[0].positions[last][1], meshes[0].normals[last]),
            (meshes[1].positions[first][1], meshes[1].normals[first])
        );
    }
    let steps = |listing: Value, shift: u64| {
        let rivers = listing["rivers"]
            .as_array()
            .unwrap()
            .iter()
            .map(|river| serde_json::from_value::<Vec<[u64; 2]>>(river["cells"].clone()).unwrap());
        rivers
            .flat_map(|cells| {
                cells
                    .windows(2)
                    .map(|two| [two[0][0] + shift, two[0][1], two[1][0] + shift, two[1][1]])
                    .collect::<Vec<_>>()
            })
            .collect::<std::collections::BTreeSet<_>>()
    };
    let all = steps(whole.json("map.rivers.json"), 0);
    assert!(all.iter().any(|step| step[0] == 200), "no river crosses");
    assert_eq!(
        all,
        &steps(chunks.json("map_x0_y0.rivers.json"), 0) | &steps(chunks.json("map_x1_y0.rivers.json"), 200)
    );
    for (name, x) in [("map_x0_y0", 0), ("map_x1_y0", 200)] {
        assert!(
            whole
                .read("map.heightmap")
                .chunks(401)
                .map(|row| &row[x..x + 201])
                .eq(chunks.read(&format!("{name}.heightmap")).chunks(201))
        );
    }
}

#[test]
fn a_small_map_shows_the_land_and_the_main_river_of_a_large_one() {
    ["alps", "mainland", "mesas"].into_iter().for_each(assert_small_map_shows_large);
}

pub fn assert_small_map_shows_large(preset: &str) {
    let [small, large] = [257, 2049].map(|side| {
        Workshop::with_output(json!({ "preset": preset, "width": side, "height": side, "exports": ["f32", "rivers"] }))
    });
    let (coarse, fine) = (small.floats("map.f32"), large.floats("map.f32"));
    let relief = coarse.iter().copied().fold(0.0, f32::max) - coarse.iter().copied().fold(f32::MAX, f32::min).max(0.0);
    let differences =
        coarse.iter().enumerate().map(|(cell, height)| height - fine[cell / 257 * 8 * 2049 + cell % 257 * 8]);
    let share = deviation(differences) / relief;
    assert!(share < 0.02, "{preset}: {share}");

    let [coarse, fine] = [small, large].map(|workshop| {
        let rivers = workshop.json("map.rivers.json")["rivers"].as_array().unwrap().clone();
        let area =
            |river: &&Value| river["widths"].as_array().unwrap().iter().filter_map(Value::as_f64).sum::<f64>() as u64;
        serde_json::from_value::<Vec<[f64; 2]>>(rivers.iter().max_by_key(area).unwrap()["cells"].clone()).unwrap()
    });
    let is_on_fine =
        |[x, y]: &&[f64; 2]| fine.iter().any(|cell| (cell[0] - 8.0 * x).abs().max((cell[1] - 8.0 * y).abs()) <= 8.0);
    assert!(coarse.len() > 30 && coarse.iter().filter(is_on_fine).count() * 10 >= coarse.len() * 9, "{preset}");
}

/// Inland hills, eroded. Their relief is 1000.
fn hills(erode: Value, after: Value) -> Value {
    let ground =
        json!([{ "stage": "noise", "frequency": 0.0002, "octaves": 4 }, { "stage": "remap", "min": 100, "max": 1100 }]);
    let pipeline = [&ground, &json!([with(json!({ "stage": "erode" }), erode)]), &after]
        .map(|list| list.as_array().unwrap().clone());
    json!({ "width": 257, "height": 257, "world": { "size": [8000, 8000] }, "pipeline": pipeline.concat() })
}

#[test]
fn each_parameter_does_what_it_says() {
    let run = |erode: Value| terrain(hills(erode, json!([]))).heights().to_vec();
    let mean = |heights: &[f32]| heights.iter().sum::<f32>() / heights.len() as f32;
    let level_cells = |heights: &[f32]| bends(heights, 257).filter(|bend| bend.abs() < 0.3).count();
    let plain = run(json!({}));
    assert!(
        mean(&run(json!({ "depth": 0.1 }))) > mean(&plain) + 30.0
            && mean(&run(json!({ "base_level": 0 }))) < mean(&plain) - 4.0
    );
    assert!(level_cells(&run(json!({ "sediment": 1 }))) > 2 * level_cells(&run(json!({ "sediment": 0 }))));
    assert!(deviation(bends(&run(json!({ "roughness": 0 })), 257)) < 0.7 * deviation(bends(&plain, 257)));
    let crests = |heights: &[f32]| heights.windows(9).filter(|nine| nine.iter().all(|&other| other <= nine[4])).count();
    assert!(
        crests(&run(json!({ "valley_size": "25%", "roughness": 0 })))
            < crests(&run(json!({ "valley_size": "3%", "roughness": 0 })))
    );

    let given = run(json!({ "mask": { "invert": true } }));
    let hard = run(json!({ "hardness": { "rectangle": { "to": ["100%", "50%"] } } }));
    let worn = |heights: &[f32]| mean(&given[..100 * 257]) - mean(&heights[..100 * 257]);
    assert!(worn(&hard) < 0.5 * worn(&plain), "{} {}", worn(&hard), worn(&plain));
}

#[test]
fn a_finer_base_keeps_the_grounds_own_detail() {
    let ripples: Vec<f32> =
        (0..513 * 513).map(|cell| 900.0 - (cell / 513) as f32 + 0.5 * libm::sinf((cell % 513) as f32 * 1.9)).collect();
    let kept = |base_resolution: usize| {
        let eroded = starting_from(
            &ripples,
            513,
            json!([{ "stage": "erode", "depth": 0, "sediment": 0, "base_resolution": base_resolution }]),
        );
        bends(eroded.heights(), 513).zip(bends(&ripples, 513)).map(|(new, old)| new * old).sum::<f32>()
            / bends(&ripples, 513).map(|old| old * old).sum::<f32>()
    };
    assert!(kept(192) < 0.3 && kept(512) > 0.8, "{} {}", kept(192), kept(512));
}

#[test]
fn sediment_lies_on_level_ground_and_wear_is_what_went_missing() {
    let picture = |name: &str, mask: Value| json!({ "kind": "mask", "name": name, "mask": mask });
    let exports = json!([
        "f32",
        "slope",
        "splat",
        picture("deep", json!({ "sediment": [10, 1e9] })),
        picture("bare", json!({ "sediment": [0, 0] })),
        picture("worn", json!({ "wear": { "from": 1000, "falloff": 1000 } }))
    ]);
    let workshop = Workshop::with_output(with(hills(json!({}), json!([])), json!({ "exports": exports })));
    let [deep, bare, worn, slopes, splat] =
        ["deep", "bare", "worn", "slope", "splat0"].map(|name| png(&workshop, &format!("map.{name}.png"), (257, 257)));
    let cells = |mask: &[u16]| (0..mask.len()).filter(|&cell| mask[cell] > 0).collect::<Vec<_>>();
    let mean_slope =
        |mask: &[u16]| cells(mask).iter().map(|&cell| f32::from(slopes[cell])).sum::<f32>() / cells(mask).len() as f32;
    assert!(cells(&deep).len() > 3000 && mean_slope(&deep) < 0.5 * mean_slope(&bare));
    assert!(
        cells(&deep).iter().all(|cell| splat[4 * cell + 2] == 0)
            && cells(&bare).iter().any(|cell| splat[4 * cell + 2] == 255)
    );

    let (given, heights) =
        (terrain(hills(json!({ "mask": { "invert": true } }), json!([]))), workshop.floats("map.f32"));
    for cell in cells(&bare) {
        let t = (given.heights()[cell] - heights[cell]).max(0.0) / 1000.0;
        assert!((f32::from(worn[cell]) / 65535.0 - t * t * (3.0 - 2.0 * t)).abs() < 1e-3, "{cell}");
    }
}

#[test]
fn a_volcanic_island_has_a_concave_cone_and_a_closed_dry_crater() {
    for seed in 0..4 {
        let run = |pipeline: Value| {
            terrain(
                json!({ "preset": "volcanic_island", "width": 129, "height": 129, "seed": seed, "pipeline": pipeline }),
            )
        };
        let (island, middle) = (run(Value::Null), 64 * 129 + 64);
        assert!(
            island.heights()[middle] > 1000.0
                && run(json!(["fill_depressions"])).heights()[middle] > island.heights()[middle] + 100.0
        );
        let ring = |radius: f64| {
            (0..60)
                .map(|step| libm::sincos(f64::from(step) * 0.1047))
                .map(|(x, z)| island.height_at(radius * x, radius * z))
                .sum::<f32>()
                / 60.0
        };
        assert!(ring(1000.0) - ring(3000.0) > 1.5 * (ring(3000.0) - ring(5000.0)) && ring(9800.0) < 0.0);
    }
}

#[test]
fn strata_make_uneven_bands_of_cliffs_that_dip_and_are_unbroken() {
    let slope: Vec<f32> = (0..600 * 40).map(|cell| 100.0 + 0.5 * (cell % 600) as f32).collect();
    let banded =
        starting_from(&slope, 600, json!([{ "stage": "strata", "thickness": 30, "dip": 3, "fold_size": 200 }]));
    let cliffs =
        |row: &[f32]| (1..599).filter(|&x| row[x + 1] - row[x] > 1.0 && row[x] - row[x - 1] <= 1.0).collect::<Vec<_>>();
    let rows: Vec<_> = banded.heights().chunks(600).map(cliffs).collect();
    let gaps = rows[0].windows(2).map(|two| (two[1] - two[0]) as f32);
    assert!(banded.heights().chunks(600).all(|row| row.is_sorted()) && rows[0].len() >= 8 && deviation(gaps) > 6.0);
    for two in rows.windows(2) {
        assert!(
            two[0].iter().filter(|x| (5..595).contains(*x)).all(|x| two[1].iter().any(|next| next.abs_diff(*x) <= 1))
        );
    }
    assert_ne!(rows[0], rows[39]);
}

#[test]
fn what_cannot_work_is_refused_and_what_is_odd_gets_a_warning() {
    for (keys, says) in [
        (json!({ "pipeline": ["noise", "erode", "erode"] }), &["pipeline[2]", "only once"][..]),
        (
            json!({ "pipeline": ["noise", { "stage": "erode", "valley_size": "0.1%" }] }),
            &["pipeline[1].valley_size", "at least"],
        ),
        (
            json!({ "pipeline": ["noise", { "stage": "erode", "hardness": [{ "slope": [9, 1] }] }] }),
            &["pipeline[1].hardness[0].slope"],
        ),
        (
            json!({ "pipeline": [{ "stage": "noise", "mask": { "wear": [0, 1] } }, "erode"] }),
            &["pipeline[0].mask.wear", "erode or landscape before"],
        ),
        (
            json!({ "exports": [{ "kind": "mask", "mask": { "sediment": [0, 1] } }] }),
            &["exports[0].mask.sediment", "erode or landscape before"],
        ),
        (
            json!({ "preset": "alps", "pipeline": ["rivers"], "window": { "width": 2, "height": 2 } }),
            &["pipeline[0]", "before an erode"],
        ),
        (
            json!({ "pipeline": [{ "stage": "group", "pipeline": ["noise", "erode"] }], "window": { "width": 2, "height": 2 } }),
            &["a group with erode"],
        ),
    ] {
        assert_says(&refusal(keys), says);
    }
    assert_says(
        &job(json!({ "preset": "alps", "world": { "origin": [0, 0] } })).warnings()[0],
        &["will not meet", "window"],
    );
    let (workshop, control) = (Workshop::new(), Control::default());
    let bumpy =
        with(hills(json!({}), json!([{ "stage": "noise", "frequency": 0.01 }])), json!({ "exports": ["rivers"] }));
    job(bumpy).write_file(&workshop.path("map.heightmap"), None, &control).unwrap();
    assert_says(&control.warnings()[0], &["climb", "sediment"]);
    assert!(control.progress() > 0.99, "{}", control.progress());
}

#[test]
fn files_before_erode_are_read_by_the_maps_size_also_for_a_window() {
    let workshop = Workshop::new();
    workshop.write("start.r16", (0..2 * 64 * 48).map(|index| (index / 40) as u8).collect::<Vec<_>>());
    let pipeline = json!([{ "stage": "import", "file": "start.r16", "mask": { "image": "start.r16" } }, { "stage": "erode", "hardness": { "image": "start.r16" } }]);
    let text = job_text(json!({ "pipeline": pipeline, "window": { "y": 40, "width": 9, "height": 5 } }));
    let job = Job::parse_with(text, &ReadOptions::default().for_file(&workshop.path("job.json"))).unwrap();
    assert_eq!(job.imported_files().count(), 3);
    let first = job.generate().unwrap().heights()[0];
    job.sampler().unwrap().height_at(f64::NAN, f64::INFINITY);
    assert!(first > 10.0 && job.sampler().unwrap().height_at(-31.5, 16.5) == first);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_ground_at_any_scale_gives_finite_heights_within_bounds(
        size in [1..40usize, 1..40],
        world in [prop::sample::select(vec![1e-3, 1.0, 1e4, 1e12]), prop::sample::select(vec![1e-3, 1e4, 1e12])],
        heights in prop::sample::select(vec![[0.0, 1e-9], [-1e9, 1e9], [-5.0, -1.0], [1e6, 1e6 + 1.0], [-3.0, 900.0]]),
        shares in prop::array::uniform3(prop::sample::select(vec![0.0, 0.5, 1.0])),
        angle in prop::sample::select(vec![1, 89]),
        (sea_level, base_level) in (any::<bool>(), prop::sample::select(vec![None, Some(-1e9), Some(1e9)])),
    ) {
        let erode = json!({
            "stage": "erode", "depth": shares[0], "sediment": shares[1], "roughness": shares[2], "max_slope_angle": angle,
            "sea_level": sea_level, "base_level": base_level, "width_factor": 0.05 * shares[1], "min_catchment": 1e-5 + 0.5 * shares[2],
        });
        let pipeline = json!(["fault_lines", { "stage": "remap", "min": heights[0], "max": heights[1] }, erode, "strata"]);
        let keys = json!({ "width": size[0], "height": size[1], "world": { "size": world }, "pipeline": pipeline, "normalize": "bounds", "exports": ["f32", "meta", "rivers", "splat"] });
        let workshop = Workshop::with_output(keys);
        let [min, max] = ["min", "max"].map(|end| workshop.json("map.meta.json")["encoded_range"][end].as_f64().unwrap() as f32);
        prop_assert!(workshop.floats("map.f32").iter().all(|height| (min..=max).contains(height)));
    }
}
