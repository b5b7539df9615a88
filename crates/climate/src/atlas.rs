//! The climate on a small grid, and from that at any place.

use crate::air::blow;
use crate::belts::{self, Rains};
use crate::biome::Weather;
use crate::rules::Rules;
use heightmap_field::{Cancelled, HeightField, Progress, higher, lower};
use heightmap_noise::{Basis, Noise, mix_seed};
use rayon::prelude::*;

/// The winds that are tried, evenly about the compass.
const BEARINGS: usize = 16;
/// Rain doubles by this height, and grows no further above the next.
const DOUBLING: f32 = 1400.0;
const WETTEST: f32 = 3200.0;
/// From the sea: where the land is halfway to a continent's heart, and what is assumed if the map has none.
const HALF_INLAND: f32 = 400_000.0;
const UNSEEN_SEA: f32 = 150_000.0;
/// In mm a year: what a bank gets from its river or lake. That ends at the distance after it.
const SEEPAGE: f32 = 600.0;
const SEEPING: f32 = 100.0;
/// The belts wander in waves of about this length.
const WAVE: f64 = 1_100_000.0;

/// The climate of one map.
#[derive(Debug)]
pub struct Climate {
    rules: Rules,
    origin: [f64; 2],
    spacing: [f64; 2],
    counts: [usize; 2],
    /// The temperature and the rain at sea level, and how much of the seepage there is.
    cells: Vec<[f32; 3]>,
}

impl Climate {
    /// `ground` is the whole map on a few hundred cells a side, and its first cell lies at `origin`. `fresh_water` has the
    /// share of each that rivers and lakes cover, or is empty.
    pub fn new(
        ground: &HeightField,
        fresh_water: &[f32],
        origin: [f64; 2],
        rules: &Rules,
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let blurred = |heights: Vec<f32>, radius: f64| {
            let mut field = HeightField { heights, ..*ground };
            field.blur_widely([radius; 2], progress.part(0.0)).map(|()| field.heights)
        };
        let [of_heat, of_rain] = [(0, 3.0), (1, 7.0)].map(|(which, degrees)| latitudes(ground, rules, which, degrees));
        let rains: Vec<_> = of_rain.into_iter().map(belts::rains).collect();
        let rain = blurred(rainfall(ground, &rains, rules, progress)?, 2.5)?;
        let inland = distances_to_sea(ground, rules).into_iter().map(|own| own / (own + HALF_INLAND));
        let inland = blurred(inland.collect(), 4.0)?;
        let wet = if fresh_water.is_empty() { vec![0.0; rain.len()] } else { blurred(fresh_water.into(), 1.2)? };
        let cell = |index: usize| {
            let temperature = belts::temperature(of_heat[index], inland[index]) + rules.warming;
            [temperature, higher(rain[index], 0.0) * rules.rainfall_factor, wet[index].clamp(0.0, 1.0)]
        };
        let cells = (0..rain.len()).map(cell).collect();
        Ok(Self { rules: *rules, origin, spacing: ground.spacing, counts: [ground.columns, ground.rows], cells })
    }

    /// For ground of some height at a world position, with fresh water at some distance. Beyond the map it is as on its border.
    pub fn at(&self, place: [f64; 2], height: f32, water_distance: f32) -> Weather {
        let [(left, right, s), (top, bottom, t)] = [0, 1].map(|axis| {
            let last = self.counts[axis] - 1;
            let own = ((place[axis] - self.origin[axis]) / self.spacing[axis]).clamp(0.0, last as f64);
            (own as usize, (own as usize + 1).min(last), (own - (own as usize) as f64) as f32)
        });
        let mix = |a: [f32; 3], b: [f32; 3], share: f32| [0, 1, 2].map(|own| a[own] + (b[own] - a[own]) * share);
        let of_row =
            |row: usize| mix(self.cells[row * self.counts[0] + left], self.cells[row * self.counts[0] + right], s);
        let ([temperature, rain, wet], altitude) = (mix(of_row(top), of_row(bottom), t), self.rules.altitude(height));
        let nearness = higher(1.0 - water_distance * (1.0 / SEEPING), 0.0);
        Weather {
            temperature: temperature - altitude * (0.001 * self.rules.lapse_rate),
            rainfall: rain * (1.0 + lower(altitude, WETTEST) * (1.0 / DOUBLING))
                + SEEPAGE * higher(wet, nearness * nearness),
            is_sea: self.rules.is_sea(height),
        }
    }
}

fn latitude_of_row(row: usize, rows: usize, rules: &Rules) -> f32 {
    let [top, bottom] = rules.latitudes;
    top + (bottom - top) * row as f32 / (rows - 1).max(1) as f32
}

/// Each cell's, moved by up to some `degrees` so that no belt has a ruled edge. A map with few belts is moved less.
fn latitudes(ground: &HeightField, rules: &Rules, which: u64, degrees: f32) -> Vec<f32> {
    let [xs, zs] = [(ground.columns, 0), (ground.rows, 1)]
        .map(|(count, axis)| (0..count).map(|index| index as f64 * ground.spacing[axis]).collect::<Vec<_>>());
    let span = (rules.latitudes[0] - rules.latitudes[1]).abs();
    let degrees = degrees * (span / 120.0).min(1.0) * (zs[zs.len() - 1] / (2.0 * WAVE)).min(1.0) as f32;
    let mut waves = vec![0.0; ground.heights.len()];
    let noise = Noise::new(Basis::Simplex, mix_seed(rules.seed, which)).with_frequency(1.0 / WAVE);
    noise.with_octaves(5).with_persistence(0.55).fill_grid(&xs, &zs, &mut waves);
    let moved =
        |(cell, wave): (usize, f32)| latitude_of_row(cell / ground.columns, ground.rows, rules) + degrees * wave;
    waves.into_iter().enumerate().map(moved).collect()
}

/// The mean over all winds, by how often each blows.
fn rainfall(ground: &HeightField, rains: &[Rains], rules: &Rules, progress: Progress) -> Result<Vec<f32>, Cancelled> {
    let of_wind = |index: usize| {
        let bearing = rules.wind.unwrap_or(0.0) + 360.0 * index as f32 / BEARINGS as f32;
        let frequency = |row: usize| match rules.wind {
            Some(mostly) => belts::veering(mostly, bearing),
            None => belts::frequency(latitude_of_row(row, ground.rows, rules), bearing),
        };
        let frequencies: Vec<_> = (0..ground.rows).map(frequency).collect();
        let from_east = (0.5 + libm::sinf(bearing.to_radians())).clamp(0.0, 1.0);
        let mut falls = Vec::new();
        if frequencies.iter().any(|&own| own > 0.0) {
            falls.extend(blow(ground, bearing, rules).into_iter().enumerate().map(|(cell, air)| {
                let (Rains { inland, easterly, westerly }, frequency) =
                    (rains[cell], frequencies[cell / ground.columns]);
                let level = inland + air.sea_air * (westerly + (easterly - westerly) * from_east);
                if frequency > 0.0 {
                    frequency * level * air.rainfall_factor(rules.altitude(ground.heights[cell]))
                } else {
                    0.0
                }
            }));
        }
        progress.advance(1.0 / BEARINGS as f64).map(|()| (falls, frequencies))
    };
    let winds: Vec<_> = (0..BEARINGS).into_par_iter().map(of_wind).collect::<Result<_, _>>()?;
    let mut rain = vec![0.0; ground.heights.len()];
    winds.iter().for_each(|(falls, _)| rain.iter_mut().zip(falls).for_each(|(sum, fall)| *sum += fall));
    for (row, rain) in rain.chunks_mut(ground.columns).enumerate() {
        let total: f32 = winds.iter().map(|(_, frequencies)| frequencies[row]).sum();
        rain.iter_mut().for_each(|own| *own /= total);
    }
    Ok(rain)
}

/// By steps to a cell's eight neighbours, which is near enough once it is blurred.
fn distances_to_sea(ground: &HeightField, rules: &Rules) -> Vec<f32> {
    let mut distances: Vec<_> =
        ground.heights.iter().map(|&own| if rules.is_sea(own) { 0.0 } else { f32::MAX }).collect();
    if !distances.contains(&0.0) {
        return vec![UNSEEN_SEA; distances.len()];
    }
    let ([across, down], columns) = (ground.spacing.map(|own| own as f32), ground.columns);
    let diagonal = libm::hypotf(across, down);
    // The second pass is the first, on the map turned half round.
    for _ in 0..2 {
        for cell in 0..distances.len() {
            let (has_left, has_right, has_above) = (cell % columns > 0, (cell + 1) % columns > 0, cell >= columns);
            let steps = [
                (has_left, 1, across),
                (has_above, columns, down),
                (has_above && has_left, columns + 1, diagonal),
                (has_above && has_right, columns - 1, diagonal),
            ];
            for (_, back, length) in steps.into_iter().filter(|step| step.0) {
                distances[cell] = lower(distances[cell], distances[cell - back] + length);
            }
        }
        distances.reverse();
    }
    distances
}
