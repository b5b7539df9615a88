//! What the things look like from above.

use heightmap_scatter::{Area, Kind, Placed, fill};
use std::f64::consts::TAU;

const SQUARE: Area = Area { low: [-200.0, 70.0], high: [200.0, 470.0] };

fn woods(seed: u64) -> Kind {
    Kind { clumping: 0.9, clump_size: 6.0, ..Kind::new(1.0, seed) }
}

fn evenly(kind: Kind, weight: f32) -> Vec<Placed> {
    fill(&[kind], SQUARE, &|_, _| weight)
}

/// Over the mean, of the counts in squares of 8 spacings. It is 1 for things that ignore each other.
fn variance(things: &[Placed]) -> f64 {
    let mut counts = [0.0; 2500];
    for Placed { place, .. } in things {
        let [column, row] = [0, 1].map(|axis| ((place[axis] - SQUARE.low[axis]) / 8.0) as usize);
        counts[row * 50 + column] += 1.0;
    }
    let mean = things.len() as f64 / 2500.0;
    counts.iter().map(|own| (own - mean) * (own - mean)).sum::<f64>() / 2500.0 / mean
}

#[test]
fn clumping_turns_an_even_spread_into_thickets() {
    let [even, clumped] = [Kind::new(1.0, 1), woods(1)].map(|kind| variance(&evenly(kind, 1.0)));
    assert!(even < 0.4 && clumped > 2.0, "{even} {clumped}");
}

#[test]
fn the_count_goes_as_the_weight_and_never_passes_the_estimate() {
    for kind in [Kind::new(1.0, 2), woods(2)] {
        let all = evenly(kind.clone(), 1.0).len() as f64;
        assert!((0.65..=1.0).contains(&(all / kind.spots_in(&SQUARE))), "{all}");
        for weight in [0.05, 0.2, 0.5, 0.8] {
            let share = evenly(kind.clone(), weight).len() as f64 / all;
            assert!((share / f64::from(weight) - 1.0).abs() < 0.15, "{share} for {weight}");
        }
        assert!(evenly(kind, 0.0).is_empty());
    }
}

#[test]
fn no_wave_of_the_cells_that_make_them_shows() {
    let things = evenly(Kind::new(1.0, 3), 1.0);
    for waves in [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0], [2.0, 0.0], [0.5, 0.0], [0.5, 0.5]] {
        let phase = |own: &Placed| libm::sincos(TAU * (waves[0] * own.place[0] + waves[1] * own.place[1]) / 1.002);
        let (sines, cosines) = things.iter().map(phase).fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
        // A lattice would give the count of things, and chance gives about 1.
        let power = (sines * sines + cosines * cosines) / things.len() as f64;
        assert!(power < 10.0, "{power} at {waves:?}");
    }
}

#[test]
fn pieces_of_any_size_have_exactly_the_things_of_the_whole() {
    let kinds = [Kind { clearance: Some(11.0), ..Kind::new(9.0, 4) }, Kind::new(2.5, 5), woods(6)];
    let (area, weight) =
        (
            Area { low: [-70.3, 1e7], high: [50.0, 1e7 + 90.0] },
            |kind, [x, _]: [f64; 2]| {
                if kind == 0 { f32::from(x > 0.0) } else { 0.6 }
            },
        );
    let sorted = |mut things: Vec<Placed>| {
        things.sort_by(|a, b| a.place.partial_cmp(&b.place).unwrap());
        things
    };
    let whole = sorted(fill(&kinds, area, &weight));
    assert!((0..3).all(|kind| whole.iter().filter(|own| own.kind == kind).count() > 20));
    for side in [1.7, 13.0, 64.0] {
        assert!(whole == sorted(area.pieces(side).flat_map(|piece| fill(&kinds, piece, &weight)).collect()), "{side}");
    }
}
