//! What the landscape keeps of a given ground, and what its keys do.

use heightmap_field::{HeightField, Monitor, Sample, distance};
use heightmap_landscape::{Country, Design, Land, Request, Rules, Uplift};
use heightmap_sheet::positions;
use heightmap_water::Mouth;

const CELLS: usize = 257;

fn field(side: f64, height: impl Fn([f64; 2]) -> f64) -> HeightField {
    let heights = (0..97 * 97).map(|cell| height([cell % 97, cell / 97].map(|own| f64::from(own) / 48.0 - 1.0)) as f32);
    HeightField { columns: 97, rows: 97, spacing: [side / 96.0; 2], heights: heights.collect() }
}

fn lifted(country: Country, side: f64, seed: u64) -> HeightField {
    let (mut ground, places) = (field(side, |_| 0.0), positions(&(0..97), side / 96.0));
    let uplift = Uplift { country, size: [side; 2], height: country.height_for(side) as f32, seed };
    uplift.fill(&places, &places, &mut ground.heights, Monitor::default().whole()).unwrap();
    ground
}

/// An island, 1,300 m high for each 12 km of its world, with a crater 400 m deep.
fn volcano(side: f64) -> HeightField {
    field(side, |place| {
        let away = distance(place, [0.0; 2]) + 0.004 * libm::sin(9.0 * place[0]);
        let cone = 2400.0 * libm::exp(-2.6 * away.max(0.16)) - 300.0;
        (cone - 400.0 * (1.0 - away * away / 0.0256).max(0.0)) * (side / 12_000.0).min(3.0)
    })
}

struct Map {
    land: Land,
    cell: f64,
    sample: Sample,
}

impl Map {
    fn of(ground: &HeightField, hardness: &[f32], rules: &Rules) -> Self {
        let (monitor, cell) = (Monitor::default(), ground.spacing[0] * 96.0 / (CELLS - 1) as f64);
        let (land, places) = (
            Land::new(ground, &Design { hardness: hardness.into(), ..Design::default() }, rules, monitor.whole())
                .unwrap(),
            positions(&(0..CELLS as i64), cell),
        );
        let request = Request {
            xs: &places,
            zs: &places,
            cell_size: [cell; 2],
            wants_traces: true,
            wants_water: true,
            wants_surface: true,
            cache: None,
        };
        Self { sample: land.sample(&request, monitor.whole()).unwrap(), land, cell }
    }

    fn field(&self) -> HeightField {
        HeightField { columns: CELLS, rows: CELLS, spacing: [self.cell; 2], heights: self.sample.heights.clone() }
    }

    /// In degrees, from the gentlest.
    fn slopes(&self) -> Vec<f32> {
        let field = self.field();
        let gradients = (0..CELLS).flat_map(|row| field.gradients(row));
        let mut slopes: Vec<_> = gradients.map(|[x, z]| libm::atanf(libm::hypotf(x, z)).to_degrees()).collect();
        slopes.sort_by(f32::total_cmp);
        slopes
    }
}

fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len() as f32
}

fn inland() -> Rules {
    Rules { base_level: Some(0.0), ..Rules::default() }
}

#[test]
fn a_volcano_keeps_its_coast_its_height_and_its_crater_in_a_world_of_any_size() {
    for (side, lakes) in [(500.0, 0), (12_000.0, 0), (12_000.0, 1), (8e6, 0)] {
        let given = volcano(side);
        let (map, before) = (Map::of(&given, &[], &Rules { lakes, ..Rules::default() }), given.resampled(CELLS, CELLS));
        let (heights, top) = (&map.sample.heights, given.range().max);
        let moved = heights.iter().zip(&before).filter(|(after, before)| (**after < 0.0) != (**before < 0.0)).count();
        assert!(moved < CELLS * CELLS / 50, "{side}: {moved} cells changed sides");
        assert!((map.field().range().max / top - 1.0).abs() < 0.12, "{side}: {} for {top}", map.field().range().max);
        let middle = CELLS * CELLS / 2;
        let rim =
            |step: isize| (1..30).map(|count| heights[middle.wrapping_add_signed(count * step)]).fold(0.0, f32::max);
        let walls = [1, 258, 257, 256, -1, -258, -257, -256].map(|step| (rim(step) - heights[middle]) / top);
        assert!(walls.iter().filter(|&&wall| wall > 0.17).count() >= 7, "{side}: {walls:?}");
        assert_eq!(map.sample.lakes.get(middle).copied().unwrap_or(0), lakes as u8);
    }
}

#[test]
fn a_shaft_down_to_the_sea_becomes_a_crater_and_leaves_its_mountain_standing() {
    let mut given = volcano(12_000.0);
    given.heights[97 * 97 / 2] = -50.0;
    let made = Map::of(&given, &[], &Rules::default());
    assert!(made.field().range().max > 0.9 * given.range().max && made.sample.lakes[CELLS * CELLS / 2] > 0);
}

#[test]
fn lakes_are_level_lie_in_basins_and_have_an_outflow() {
    for (country, seed) in [(Country::Mountains, 1), (Country::Mountains, 2), (Country::Valley, 3)] {
        let map = Map::of(
            &lifted(country, 12_000.0, seed),
            &[],
            &Rules { lakes: 3, seed, min_catchment: Some(2e5), ..inland() },
        );
        let (field, Sample { lakes, lake_levels, water, heights, .. }) = (map.field(), &map.sample);
        let rivers =
            map.land.rivers([map.cell; 2], &[0..CELLS as i64, 0..CELLS as i64], Monitor::default().whole()).unwrap();
        assert_eq!(lake_levels.len(), 3);
        for (number, &level) in (1..).zip(lake_levels) {
            let cells: Vec<_> = (0..lakes.len()).filter(|&cell| lakes[cell] == number).collect();
            assert!(cells.len() > 20 && cells.iter().all(|&cell| heights[cell] < level));
            let shore = cells.iter().flat_map(|&cell| field.neighbours(cell)).filter(|&cell| water[cell] == 0);
            let leaks: Vec<_> = shore.map(|cell| level - heights[cell]).filter(|&depth| depth > 0.0).collect();
            assert!(leaks.is_empty(), "seed {seed}, lake {number}: {leaks:?}");
            let leaves = |cells: &[u32]| {
                let is_at_shore =
                    |cell: usize| heights[cell] > level - 1.0 && field.neighbours(cell).any(|own| lakes[own] == number);
                let mouth = cells[cells.len() - 1] as usize;
                cells.iter().any(|&cell| is_at_shore(cell as usize)) && heights[mouth] < level && lakes[mouth] != number
            };
            assert!(rivers.iter().any(|river| leaves(&river.cells)), "seed {seed}, lake {number}");
        }
    }
}

#[test]
fn rivers_descend_from_cell_to_cell_and_end_in_water_or_at_the_border() {
    for (country, side) in [(Country::Mountains, 3000.0), (Country::Valley, 16_000.0), (Country::Continents, 2e6)] {
        let map =
            Map::of(&lifted(country, side, 4), &[], &Rules { min_catchment: Some(0.002 * side * side), ..inland() });
        let rivers =
            map.land.rivers([map.cell; 2], &[0..CELLS as i64, 0..CELLS as i64], Monitor::default().whole()).unwrap();
        let (field, Sample { lakes, water, heights, surface, .. }) = (map.field(), &map.sample);
        assert!(rivers.len() > 20, "{}", rivers.len());
        for river in &rivers {
            for two in river.cells.windows(2) {
                let (upper, lower) = (two[0] as usize, two[1] as usize);
                assert!(
                    surface[lower] <= surface[upper]
                        && heights[upper] < surface[upper]
                        && field.neighbours(upper).any(|own| own == lower)
                        && water[upper] > 127
                );
            }
            let last = *river.cells.last().unwrap();
            let is_sound = match river.mouth {
                Mouth::Sea => heights[last as usize] <= 0.0,
                Mouth::Lake => lakes[last as usize] > 0,
                Mouth::River => rivers.iter().filter(|other| other.cells.contains(&last)).count() > 1,
                Mouth::Border => field.neighbours(last as usize).count() < 8,
            };
            assert!(is_sound, "{country:?}: {:?} at {last}, height {}", river.mouth, heights[last as usize]);
        }
    }
}

#[test]
fn no_slope_but_a_cliff_passes_the_steepest() {
    let mountains = |side| lifted(Country::Mountains, side, 5);
    let mut cone = volcano(12_000.0);
    cone.heights.iter_mut().for_each(|height| *height = (3.0 * *height).max(-1.0));
    for (ground, angle) in
        [(mountains(4000.0), 20.0_f32), (mountains(8000.0), 32.0), (mountains(8000.0), 45.0), (cone, 35.0)]
    {
        let rules = Rules { steepest: libm::tanf(angle.to_radians()), ..inland() };
        let slopes = Map::of(&ground, &[], &rules).slopes();
        let steep = slopes[slopes.len() * 98 / 100];
        assert!((0.75 * angle..=angle + 1.0).contains(&steep), "{steep} for {angle}");
    }
}

#[test]
fn each_key_does_what_its_name_says() {
    let ground = lifted(Country::Mountains, 10_000.0, 6);
    let with = |rules: Rules| Map::of(&ground, &[], &rules);
    let wear = [0.0, 0.1, 0.3, 1.0].map(|depth| mean(&with(Rules { depth, ..inland() }).sample.wear));
    assert!(wear.is_sorted() && wear[0] < 0.02 * wear[3], "{wear:?}");
    let buried =
        |sediment| with(Rules { sediment, ..inland() }).sample.sediment.iter().filter(|&&own| own > 0.0).count();
    assert!(2 * buried(1.0) > 3 * buried(0.1));
    let bends = |roughness| {
        let heights = with(Rules { roughness, ..inland() }).sample.heights;
        mean(&heights.windows(3).map(|own| (own[0] - 2.0 * own[1] + own[2]).abs().min(20.0)).collect::<Vec<_>>())
    };
    assert!(bends(1.0) > 1.2 * bends(0.0));
    let hard = Map::of(&ground, &vec![1.0; ground.heights.len()], &inland());
    assert!(mean(&hard.sample.wear) < 0.8 * mean(&with(inland()).sample.wear));
    let most_flow = |inflow| with(Rules { inflow, ..inland() }).sample.flow.into_iter().fold(0.0, f32::max);
    assert!(most_flow(0.0) < 1.3e8 && most_flow(1e9) > 1e9);
}

#[test]
fn ground_that_is_flat_drowned_or_thin_gives_finite_heights() {
    let thin = HeightField {
        columns: 97,
        rows: 2,
        spacing: [100.0, 1.0],
        heights: (0..194).map(|own| (own % 97) as f32).collect(),
    };
    for ground in
        [field(1000.0, |_| 0.0), field(1000.0, |_| -5.0), field(1e5, |_| 1e9), field(1.0, |place| 1e4 * place[0]), thin]
    {
        for depth in [0.0, 0.6] {
            let (range, made) = (ground.range(), Map::of(&ground, &[], &Rules { depth, ..Rules::default() }).field());
            let slack = 0.3 * range.span() + 1e-4 * range.max.abs() + 25.0;
            assert!(
                made.heights.iter().all(|&own| own > range.min - slack && own < range.max + slack),
                "{:?} for {range:?}",
                made.range()
            );
        }
    }
}
