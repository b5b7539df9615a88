//! What the parser takes and refuses.

use heightmap_template::{BuiltIn, Script, Settings};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn assert_finite(script: &Script, seed: u64, aspect_ratio: f64) {
    let mut settings = Settings::default();
    (settings.seed, settings.cell_count, settings.aspect_ratio) = (seed, 500, aspect_ratio);
    assert!(script.run(&settings).rasterize(23, 17).iter().all(|height| (-5000.0..=5000.0).contains(height)));
}

#[test]
fn the_languages_usual_lines_and_all_built_ins_run() {
    let lines = [
        "Hill 1 5625m-6250m 44-56 40-60",
        "Pit 5-7 937.5m-1562.5m 15-85 20-80",
        "Range 1-2 1875m-3750m 5-15 25-75",
        "Trough 3-4 937.5m-1250m 15-85 20-80",
        "Mask 3",
        "Mask 4",
        "Add 812.5m all",
        "Add -1250m 625m-5000m",
        "Multiply 0.8 1875m-5000m",
        "Multiply 0.6 land",
        "Multiply 0.4 0m-5000m",
        "Smooth 3",
        "Strait 2 vertical",
        "Invert 0.4 both",
        "Invert 0.25 x",
    ];
    let together = lines.join("\n");
    for text in
        lines.into_iter().chain([&*together]).chain(BuiltIn::ALL.iter().map(|template| -> &str { template.text() }))
    {
        assert_finite(&Script::parse(text).unwrap(), 1, 1.0);
    }
}

#[test]
fn other_spellings_give_the_same_script() {
    for (plain, other) in [
        ("Hill 0.5 100m-200m 40-60 50", "\u{feff}  hILL\t.5 200M-100m 40%-60% 50% # why\r\n\r\n# end"),
        ("Add -500m--100m water", "add -100m--500m WATER"),
        ("Add 5m all\nSmooth 1", "Add +5m\rSmooth"),
        ("Invert 0.5 both", "Invert"),
        ("Invert 0.5 y", "Invert y"),
    ] {
        assert_eq!(Script::parse(plain).unwrap(), Script::parse(other).unwrap());
    }
}

#[test]
fn an_error_quotes_its_line_and_points_at_the_column() {
    let expected = "line 2, column 8: expected a height with its m, such as 500m or 500m-900m, found \"500\"\n    Hill 1 500 50 50\n           ^";
    assert_eq!(Script::parse("Smooth\nHill 1 500 50 50").unwrap_err().to_string(), expected);
    for (text, column, says) in [
        ("Hil 1 5m 5 5", 1, "did you mean Hill"),
        ("Hill 1 5m 5", 12, "found the end of the line"),
        ("Hill 501 5m 5 5", 6, "from 0 to 500"),
        ("Hill 1 100-200m 5 5", 8, "with its m"),
        ("Hill 1 5m 5 101", 13, "from 0 to 100"),
        ("Hill 1 5m 5 5 5", 15, "expected the end of the line"),
        ("Mask -1-1", 6, "away from 0"),
        ("Multiply inf", 10, "a factor"),
        ("Add 5m hills", 8, "land, water, all"),
        ("Strait 2 sideways", 10, "vertical or horizontal"),
        ("# nothing", 1, "at least one operation"),
        (&"Smooth\n".repeat(257), 1, "the limit is 256"),
        (&"#".repeat(65_537), 1, "the limit is 65536"),
    ] {
        let error = Script::parse(text).unwrap_err();
        assert!(error.column() == column && error.to_string().contains(says), "{error}");
    }
}

fn valid_line() -> impl Strategy<Value = String> {
    prop_oneof![
        "(Hill|Pit|Range|Trough) [0-3](\\.[0-9])? (0|1|100000|[0-9]{1,4})m(-[0-9]{1,4}m)?( (0|100|[0-9]{1,2}(-[0-9]{1,2})?)){2}",
        "Mask -?(0\\.01|1000|[1-9])( floor)?",
        "Add -?[0-9]{1,5}m( land| water| -?[0-9]{1,3}m-[1-9][0-9]{3}m)?",
        "Multiply -?[0-9]{1,3}(\\.[0-9])?( land| water)?",
        "Smooth( [0-9])?",
        "Strait (0\\.1|50|[1-9]) (vertical|horizontal)",
        "Invert 1( x| y)?",
    ]
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_is_refused_or_runs(text in "((Hill|Add|Mask|Strait|Invert)( [-+0-9.m%é#]{0,5}){0,4}[\r\n]|\\PC{0,9}){0,3}") {
        match Script::parse(&text) {
            Ok(script) => assert_finite(&script, 1, 1.0),
            Err(error) => assert!(error.to_string().ends_with('^')),
        }
    }

    #[test]
    fn any_valid_script_gives_finite_heights(
        lines in prop::collection::vec(valid_line(), 1..10),
        seed: u64,
        aspect_ratio in prop_oneof![0.2..5.0, Just(1e-6), Just(65536.0)],
    ) {
        assert_finite(&Script::parse(&lines.join("\n")).unwrap(), seed, aspect_ratio);
    }
}
