//! What each operation does to the terrain, and what holds at every density.

use heightmap_template::{BuiltIn, Dialect, Landmass, Script, Settings, Tuning};

const SEA_FLOOR: f32 = -1250.0;
const HILLS: &str = "Hill 3 3000m 30-70 30-70\n";

fn run_with(text: &str, change: impl FnOnce(&mut Settings)) -> Landmass {
    let mut settings = Settings::default();
    settings.cell_count = 5000;
    change(&mut settings);
    Script::parse(text).unwrap().run(&settings)
}

fn run(text: &str, seed: u64, cell_count: u32) -> Landmass {
    run_with(text, |settings| (settings.seed, settings.cell_count) = (seed, cell_count))
}

fn land_share(map: &[f32]) -> f64 {
    map.iter().filter(|&&height| height > 0.0).count() as f64 / map.len() as f64
}

/// Checks a line that follows [`HILLS`] against its formula of height and centrality.
fn assert_formula(line: &str, tune: fn(&mut Tuning), formula: impl Fn(f32, f32) -> f32) {
    let (before, after) =
        (run_with(HILLS, |_| ()), run_with(&format!("{HILLS}{line}"), |settings| tune(&mut settings.tuning)));
    for ((site, before), (_, after)) in before.cells().zip(after.cells()) {
        let centrality = site.map(|share| 1.0 - (2.0 * share - 1.0) * (2.0 * share - 1.0));
        assert!((after - formula(before, centrality[0] * centrality[1]).clamp(-5000.0, 5000.0)).abs() < 0.01, "{line}");
    }
}

#[test]
fn add_multiply_and_mask_follow_their_formulas() {
    let only = |applies: bool, changed: f32, height: f32| if applies { changed } else { height };
    assert_formula("Add 4000m", |_| (), |h, _| h + 4000.0);
    assert_formula("Add -500m land", |_| (), |h, _| only(h >= 0.0, (h - 500.0).max(0.0), h));
    assert_formula("Add 900m water", |_| (), |h, _| only(h <= 0.0, h + 900.0, h));
    assert_formula("Add -900m 600m-1500m", |_| (), |h, _| only((600.0..=1500.0).contains(&h), h - 900.0, h));
    assert_formula("Multiply 0.6 land", |_| (), |h, _| only(h >= 0.0, h * 0.6, h));
    assert_formula("Multiply 5", |_| (), |h, _| h * 5.0);
    assert_formula("Mask 3", |_| (), |h, d| (h * 2.0 + h * d) / 3.0);
    assert_formula("Mask -4", |_| (), |h, d| (h * 3.0 + h * (1.0 - d)) / 4.0);
    assert_formula("Mask 3 floor", |_| (), |h, d| SEA_FLOOR + (h - SEA_FLOOR) * (2.0 + d) / 3.0);
}

#[test]
fn tuning_scales_the_scripts_values() {
    assert_formula("Add 100m", |tuning| tuning.add_magnitude_scale = 3.0, |h, _| h + 300.0);
    assert_formula("Mask 2", |tuning| tuning.mask_scale = 2.0, |h, d| (h * 3.0 + h * d) / 4.0);
    assert_formula(
        "Multiply 0.6 land",
        |tuning| tuning.land_multiply_factor_scale = 0.5,
        |h, _| if h >= 0.0 { h * 0.8 } else { h },
    );
    assert_formula("Multiply 0.6", |tuning| tuning.land_multiply_factor_scale = 0.5, |h, _| h * 0.6);
    let doubled = run_with("Hill 2 500m 9-90 9-90\nTrough 1 400m 9-90 9-90", |settings| {
        settings.tuning.terrain_magnitude_scale = 2.0
    });
    assert!(doubled.cells().eq(run_with("Hill 2 1000m 9-90 9-90\nTrough 1 800m 9-90 9-90", |_| ()).cells()));
}

#[test]
fn a_hill_peaks_where_it_is_put_with_y_upwards() {
    let (site, height) = run("Hill 1 2000m 25 80", 1, 20_000).cells().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!((site[0] - 0.25).abs() < 0.015 && (site[1] - 0.2).abs() < 0.015);
    assert!((1900.0..=2000.0).contains(&(height - SEA_FLOOR)));
}

#[test]
fn pits_and_troughs_dig_what_hills_and_ranges_raise() {
    // The box is so small that both distance bands give the same closest fit.
    for (raising, digging) in [("Hill", "Pit"), ("Range", "Trough")] {
        let [up, down] = [raising, digging].map(|name| run(&format!("Add 1350m\n{name} 1 2000m 46-54 46-54"), 2, 5000));
        assert!(up.cells().any(|(_, height)| height > 1200.0));
        assert!(up.cells().zip(down.cells()).all(|((_, up), (_, down))| (up + down - 200.0).abs() < 0.01));
    }
}

#[test]
fn hills_avoid_high_ground_and_pits_seek_land() {
    for seed in 0..10 {
        let [first, more] =
            ["", "Hill 1 3000m 50-100 50"].map(|more| run(&format!("Hill 1 6000m 50 50\n{more}"), seed, 5000));
        let most_raised =
            first.cells().zip(more.cells()).max_by(|a, b| (a.1.1 - a.0.1).total_cmp(&(b.1.1 - b.0.1))).unwrap();
        assert!(most_raised.0.1 < 1800.0, "{most_raised:?}");
        let [first, more] =
            ["", "Pit 1 500m 0-100 0-100"].map(|more| run(&format!("Hill 1 5000m 50 50\n{more}"), seed, 5000));
        let most_dug =
            first.cells().zip(more.cells()).min_by(|a, b| (a.1.1 - a.0.1).total_cmp(&(b.1.1 - b.0.1))).unwrap();
        assert!(most_dug.0.1 > -200.0, "{most_dug:?}");
    }
}

#[test]
fn a_range_is_a_narrow_ridge_of_the_right_length_with_spurs() {
    let mut area_per_length = 0.0;
    for seed in 0..8 {
        let range = run("Range 1 3000m 20-80 20-80", seed, 50_000);
        let above = |rise: f32| {
            range.cells().filter(move |(_, height)| height - SEA_FLOOR > rise).map(|(site, _)| site).collect::<Vec<_>>()
        };
        let crest = above(1000.0);
        let length = crest
            .iter()
            .flat_map(|a| crest.iter().map(move |b| libm::hypotf(a[0] - b[0], a[1] - b[1])))
            .fold(0.0, f32::max);
        assert!((0.1..0.37).contains(&length), "{length}");
        assert!(!above(2000.0).is_empty() && above(3000.0 * 1.16).is_empty());
        area_per_length += above(250.0).len() as f32 / 50_000.0 / length / 8.0;
    }
    // Without spurs, the decay alone makes it about 0.06 of the map wide at this height.
    assert!((0.068..0.12).contains(&area_per_length), "{area_per_length}");
}

#[test]
fn a_fraction_of_a_count_is_a_chance() {
    let placed =
        (0..200).filter(|&seed| run("Hill 0.3 3000m 50 50", seed, 500).cells().any(|(_, height)| height > 0.0)).count();
    assert!((42..=78).contains(&placed), "{placed}");
}

#[test]
fn invert_mirrors_the_map_and_later_operations_use_the_new_places() {
    let map = |more: &str, seed| run(&format!("Hill 1 2000m 25 75\n{more}"), seed, 500).rasterize(20, 10);
    let plain = map("", 1);
    for (axis, flip_x, flip_y) in [("x", true, false), ("y", false, true), ("both", true, true)] {
        let source = |cell: usize| {
            (if flip_y { 9 - cell / 20 } else { cell / 20 }) * 20 + if flip_x { 19 - cell % 20 } else { cell % 20 }
        };
        assert_eq!(map(&format!("Invert 1 {axis}"), 1), (0..200).map(|cell| plain[source(cell)]).collect::<Vec<_>>());
    }
    assert!((12..=38).contains(&(0..100).filter(|&seed| map("Invert 0.25", seed) != map("", seed)).count()));
    assert!(run("Invert 1\nHill 1 3000m 10 90", 1, 2000).rasterize(11, 11)[12] > 0.0);
}

/// The size of each group of cells, joined side to side, that `belongs`, and whether it touches each edge: top,
/// bottom, left, right.
fn regions(map: &[f32], width: usize, belongs: fn(f32) -> bool) -> Vec<(usize, [bool; 4])> {
    let mut is_open: Vec<bool> = map.iter().map(|&height| belongs(height)).collect();
    let mut regions = Vec::new();
    for start in 0..map.len() {
        let (mut stack, mut size, mut touches) = (vec![start], 0, [false; 4]);
        while let Some(cell) = stack.pop() {
            if std::mem::take(&mut is_open[cell]) {
                size += 1;
                let at_edge = [cell < width, cell + width >= map.len(), cell % width == 0, cell % width == width - 1];
                for (side, step) in [-(width as isize), width as isize, -1, 1].into_iter().enumerate() {
                    touches[side] |= at_edge[side];
                    stack.extend((!at_edge[side]).then(|| cell.wrapping_add_signed(step)));
                }
            }
        }
        regions.extend((size > 0).then_some((size, touches)));
    }
    regions
}

#[test]
fn a_strait_always_joins_two_edges_by_water() {
    for seed in 0..24 {
        let (direction, first_edge) = [("vertical", 0), ("horizontal", 2)][seed as usize % 2];
        let landmass = run(
            &format!("Add 6000m\nStrait {} {direction}", [0.1, 2.0, 6.0][seed as usize % 3]),
            seed,
            [500, 3000, 20_000, 500][seed as usize / 6],
        );
        for (width, height) in [(12, 9), (300, 200)] {
            let map = landmass.rasterize(width, height);
            assert!(
                regions(&map, width, |height| height < 0.0)
                    .iter()
                    .any(|(_, touches)| touches[first_edge] && touches[first_edge + 1]),
                "{seed}"
            );
            assert!(land_share(&map) > 0.6);
        }
    }
}

#[test]
fn a_lone_hill_gives_the_land_that_scripts_expect() {
    for (metres, expected, tolerance) in [(5000, 0.15, 0.012), (2500, 0.038, 0.005)] {
        let share = |seed| land_share(&run(&format!("Hill 1 {metres}m 50 50"), seed, 20_000).rasterize(128, 128));
        let mean = (0..24).map(share).sum::<f64>() / 24.0;
        println!("Hill 1 {metres}m 50 50: {mean:.4} land");
        assert!((mean - expected).abs() < tolerance, "{mean}");
    }
}

#[test]
fn density_changes_neither_the_share_of_land_nor_the_layout() {
    for template in BuiltIn::ALL {
        let (mut difference, mut agreement) = (0.0, 0.0);
        for seed in 0..3 {
            let [coarse, fine] = [2500, 160_000].map(|cells| run(template.text(), seed, cells).rasterize(96, 96));
            difference += (land_share(&coarse) - land_share(&fine)) / 3.0;
            agreement += coarse.iter().zip(&fine).filter(|(a, b)| (**a > 0.0) == (**b > 0.0)).count() as f64
                / (3.0 * 96.0 * 96.0);
        }
        println!("{}: land differs by {difference:.4}, {agreement:.3} of cells agree", template.name());
        assert!(difference.abs() < 0.05 && agreement > 0.88, "{}: {difference} {agreement}", template.name());
    }
}

#[test]
fn hills_have_no_radial_streaks() {
    for dialect in [Dialect::Heightmap, Dialect::Econ, Dialect::Azgaar] {
        let text = if dialect == Dialect::Azgaar { "Hill 1 80 50 50" } else { "Hill 1 5000m 50 50" };
        let mut settings = Settings::default();
        settings.seed = 3;
        assert_no_streaks(&Script::parse_in(text, dialect).unwrap().run(&settings).rasterize(401, 401));
    }
}

fn assert_no_streaks(map: &[f32]) {
    // A streak changes quickly around the hill and slowly along its radius, so the ground would bend more that way.
    let (mut along, mut around) = (0.0, 0.0);
    for (dx, dz) in (-90..=90).flat_map(|dx| (-90..=90).map(move |dz| (dx, dz))) {
        let radius = libm::hypotf(dx as f32, dz as f32);
        if (30.0..90.0).contains(&radius) {
            let at = |x: i32, z: i32| map[((200 + dz + z) * 401 + 200 + dx + x) as usize];
            let bend = |x: i32, z: i32| (at(x, z) + at(-x, -z) - 2.0 * at(0, 0)).abs();
            let [x, z] = [dx, dz].map(|part| libm::roundf(part as f32 / radius * 3.0) as i32);
            (along, around) = (along + bend(x, z), around + bend(-z, x));
        }
    }
    assert!(around < 1.15 * along, "{around} {along}");
}

#[test]
fn each_built_in_looks_like_its_name() {
    let mut misfits = Vec::new();
    for (template, seed) in BuiltIn::ALL.iter().flat_map(|template| (0..10).map(move |seed| (template, seed))) {
        let map = run(template.text(), seed, 10_000).rasterize(160, 160);
        let sized = |belongs, least: f64| {
            regions(&map, 160, belongs)
                .into_iter()
                .filter(|(size, _)| *size as f64 > least * 160.0 * 160.0)
                .collect::<Vec<_>>()
        };
        let (lands, seas) = (|least| sized(|height| height > 0.0, least), |least| sized(|height| height <= 0.0, least));
        let is_clear_of_edges = lands(0.0).iter().all(|(_, touches)| *touches == [false; 4]);
        let peak = map.iter().copied().fold(0.0, f32::max);
        let holds = match template.name() {
            "volcano" => {
                is_clear_of_edges && lands(0.05).len() == 1 && peak > 2000.0 && map[80 * 160 + 80] < peak - 100.0
            }
            "high_island" => is_clear_of_edges && lands(0.08).len() == 1 && peak > 1200.0,
            "low_island" => is_clear_of_edges && lands(0.08).len() == 1 && peak < 700.0,
            "archipelago" => is_clear_of_edges && lands(0.001).len() >= 5,
            "atoll" => is_clear_of_edges && map[80 * 160 + 80] < 0.0 && (0.015..0.1).contains(&land_share(&map)),
            "continents" => is_clear_of_edges && lands(0.04).len() >= 2,
            "pangea" => is_clear_of_edges && lands(0.22).len() == 1,
            "peninsula" => matches!(lands(0.2)[..], [(_, [top, bottom, ..])] if top != bottom),
            "inland_sea" => matches!(seas(0.1)[..], [(_, [false, false, false, false])]),
            "isthmus" => matches!(lands(0.1)[..], [(_, [true, true, true, true])]) && seas(0.1).len() == 2,
            other => panic!("{other} has no check"),
        };
        misfits.extend((!holds).then_some((template.name(), seed)));
    }
    assert_eq!(misfits, []);
}
