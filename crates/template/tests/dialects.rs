//! The scripts of other programs.

use heightmap_template::{Dialect, Landmass, Script, Settings};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn run(text: &str, dialect: Dialect, seed: u64, cell_count: u32) -> Landmass {
    let mut settings = Settings::default();
    (settings.seed, settings.cell_count) = (seed, cell_count);
    Script::parse_in(text, dialect).unwrap().run(&settings)
}

fn share(landmass: &Landmass, counts: impl Fn(f32) -> bool) -> f64 {
    landmass.cells().filter(|&(_, height)| counts(height)).count() as f64 / landmass.cells().count() as f64
}

#[test]
fn a_script_is_azgaars_if_no_height_has_a_unit() {
    for text in ["Hill .5 90-100 44-56 40-60", "Smooth 2 0 0 0\r\nadd -20 30-100 0 0 # 5m"] {
        assert_eq!(Dialect::of(text), Dialect::Azgaar, "{text}");
    }
    for text in ["Hill 1 50m 5 5\nHill 1 50 5 5", "Smooth 2", "Hill 1", ""] {
        assert_eq!(Dialect::of(text), Dialect::Heightmap, "{text}");
    }
}

#[test]
fn azgaars_words_mean_what_they_do_at_home() {
    let parse = |text| Script::parse_in(text, Dialect::Azgaar);
    for (plain, other) in [
        ("Mask 1", "Mask 0 0 0 0"),
        ("Invert 1 both", "Invert 1 xy 0 0"),
        ("Invert 1", "Invert 1 0 0 0"),
        ("Add 1 20-100", "Add 1 land 0 0"),
        ("Add 1 0-100", "Add 1 all 0 0"),
    ] {
        assert_eq!(parse(plain).unwrap(), parse(other).unwrap());
    }
    for (text, says) in
        [("Hill 1 5m 5 5", "without m"), ("Smooth 2 0 1 0", "end of the line"), ("DepthRemap 2", "econ")]
    {
        assert!(parse(text).unwrap_err().to_string().contains(says), "{text}");
    }
}

#[test]
fn azgaars_arithmetic_gives_its_heights() {
    let level = |text: &str| run(text, Dialect::Azgaar, 1, 500).cells().next().unwrap().1;
    for (text, units) in [
        ("Add -5 all", 0.0),
        ("Add 100 all\nAdd 5 all", 100.0),
        ("Add 60 all\nAdd 5 61-100", 60.0),
        ("Add 60 all\nAdd 5 30-60", 65.0),
        ("Add 60 all\nAdd -50 21-100", 10.0),
        ("Add 60 all\nMultiply 0.5 land", 40.0),
        ("Add 60 all\nMultiply 0.5 21-100", 30.0),
        ("Add 60 all\nSmooth 1", 60.0),
        ("Add 60 all\nMask 2", 30.0),
    ] {
        assert!((level(text) / 62.5 + 20.0 - units).abs() <= 0.5, "{text}: {}", level(text));
    }
    assert!(level("Add 19 all") < 0.0 && level("Add 20 all\nMultiply 0.2 land\nSmooth 1") > 0.0);
    assert_eq!(level("Add 60 all\nAdd -50 20-70"), level("Add 20 all"));
}

#[test]
fn azgaars_y_runs_from_the_top_and_its_ranges_leave_their_box() {
    let land = |text: &str, seed| -> Vec<[f32; 2]> {
        run(text, Dialect::Azgaar, seed, 5000)
            .cells()
            .filter(|&(_, height)| height > 0.0)
            .map(|(site, _)| site)
            .collect()
    };
    for seed in 0..5 {
        let hill = land("Hill 1 40 50 15", seed);
        assert!(!hill.is_empty() && hill.iter().all(|site| site[1] < 0.4));
        assert!(land("Add 15 all\nRange 1 60 0 0", seed).iter().any(|site| site[0] > 0.09 && site[1] > 0.14));
    }
}

#[test]
fn econ_has_wider_low_hills_smaller_pits_and_straits_that_leave_high_ground_dry() {
    let against_ours = |text: &str, is_changed: fn(f32) -> bool| {
        let area = |dialect| (0..8).map(|seed| share(&run(text, dialect, seed, 20_000), is_changed)).sum::<f64>();
        area(Dialect::Econ) / area(Dialect::Heightmap)
    };
    assert!(against_ours("Hill 1 312.5m 50 50", |height| height > -1200.0) > 3.0);
    assert!((0.04..0.1).contains(&against_ours("Add 2500m\nPit 1 1875m 50 50", |height| height < 1200.0)));
    let lowest =
        |text: &str| run(text, Dialect::Econ, 1, 20_000).cells().map(|(_, height)| height).fold(f32::MAX, f32::min);
    // The land starts at -1250 m.
    for (metres, floor) in [(2187.5, 384.375), (1500.0, -162.5), (250.0, -1587.5)] {
        assert!((lowest(&format!("Add {metres}m all\nStrait 6 vertical")) - floor).abs() < 0.01, "{metres}");
    }
    // A path of some 160 cells, with one ring to each side for these widths, and then four.
    let lowered = |width: f32| {
        let text = format!("Add 1400m\nStrait {width} vertical");
        (0..6).map(|seed| share(&run(&text, Dialect::Econ, seed, 20_000), |height| height < -56.25)).sum::<f64>() / 6.0
    };
    let [least, two, six] = [0.1, 2.0, 6.0].map(lowered);
    assert!(least == two && (0.02..0.03).contains(&two) && (2.6..3.6).contains(&(six / two)), "{two} {six}");
}

#[test]
fn depth_remap_bends_the_final_depths_alone() {
    let [plain, bent] =
        ["Smooth", "DepthRemap 0.5"].map(|line| run(&format!("{line}\nHill 1 3000m 50 50"), Dialect::Econ, 1, 500));
    for ((_, plain), (_, bent)) in plain.cells().zip(bent.cells()) {
        assert!((bent - if plain < 0.0 { -5000.0 * (plain / -5000.0).sqrt() } else { plain }).abs() < 0.01);
    }
}

#[test]
fn density_does_not_change_the_land() {
    let text =
        "Hill 2 60 25-75 35-65\nAdd 6 all\nHill 6 15 10-90 15-85\nRange 3 40 15-85 25-75\nSmooth 1\nStrait 2 vertical";
    for seed in 0..3 {
        let [coarse, fine] = [2500, 100_000].map(|cells| run(text, Dialect::Azgaar, seed, cells).rasterize(96, 96));
        let differing = coarse.iter().zip(&fine).filter(|(a, b)| (**a > 0.0) != (**b > 0.0)).count();
        assert!(differing < 96 * 96 / 20, "{differing}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_valid_script_gives_finite_heights(
        text in "((Hill|Pit|Range|Trough) [12] (0|1|2|100|[0-9]{2})_( (0|100|[0-9]{2})){2}\n|Add -?[0-9]{2}_ (all|land)\n|\
                 Strait (0\\.1|50|2) (vertical|horizontal)\n|Multiply -?[0-9]\\.[0-9] (all|land)\n|Smooth [0-3]\n|Mask -?[12]\n){1,8}",
        seed: u64,
        is_econ: bool,
        aspect_ratio in prop_oneof![0.2..5.0, Just(1e-6), Just(65536.0)],
    ) {
        let (unit, dialect) = if is_econ { ("00m", Dialect::Econ) } else { ("", Dialect::Azgaar) };
        let mut settings = Settings::default();
        (settings.seed, settings.cell_count, settings.aspect_ratio) = (seed, 500, aspect_ratio);
        let landmass = Script::parse_in(&text.replace('_', unit), dialect).unwrap().run(&settings);
        assert!(landmass.cells().all(|(_, height)| (-5000.0..=5000.0).contains(&height)));
    }
}
