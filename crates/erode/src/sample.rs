//! The finished ground, at the positions that a map asks for.

use crate::base::Land;
use crate::channels::{Block, Wetness};
use crate::floors;
use crate::levels::{TILE, cell_size, coarser, doubled};
use crate::rock::is_small;
use crate::rules::Stream;
use heightmap_field::{Cache, Cancelled, Progress, Sample, higher};
use heightmap_noise::{Basis, Noise};
use heightmap_sheet::{Area, Sheet, b_spline, catmull_rom, reach};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

const MOST_LEVELS: i32 = 22;

/// What a map needs.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// They must not fall.
    pub xs: &'a [f64],
    /// They must not fall.
    pub zs: &'a [f64],
    /// Of the whole map's cells, along x and z. It decides how fine the ground is, and which cells a river has.
    pub cell_size: [f64; 2],
    /// Whether to give `wear` and `sediment`.
    pub wants_traces: bool,
    /// Whether to give `water`.
    pub wants_water: bool,
    /// For this land alone. It saves making the coarser levels again for places nearby.
    pub cache: Option<&'a Cache>,
}

/// The first level whose cells are hardly larger than the map's.
fn level_for(map_cell: [f64; 2]) -> i32 {
    let size = map_cell[0].min(map_cell[1]).max(map_cell[0].max(map_cell[1]) / 2.0);
    (0..MOST_LEVELS).find(|&level| cell_size(level) <= 1.2 * size).unwrap_or(MOST_LEVELS)
}

/// About how many cells of the last level a window of `size` cells takes, with what the other levels add at its rim.
pub fn work_for(size: [usize; 2], map_cell: [f64; 2]) -> usize {
    let [columns, rows] =
        [0, 1].map(|axis| (size[axis] as f64 * map_cell[axis] / cell_size(level_for(map_cell))) as usize + TILE);
    columns.saturating_mul(rows)
}

/// Runs of positions that each fit on a tile.
fn runs(positions: &[f64], level: i32) -> Vec<Range<usize>> {
    let extent = positions[positions.len() - 1] - positions[0];
    let length = extent / (extent / (TILE as f64 * cell_size(level))).ceil().max(1.0);
    let (mut runs, mut first) = (Vec::new(), 0);
    while first < positions.len() {
        let count = positions[first..].partition_point(|&own| own <= positions[first] + length).clamp(1, 2 * TILE);
        runs.push(first..first + count);
        first += count;
    }
    runs
}

fn area_under(xs: &[f64], zs: &[f64], level: i32) -> Area {
    [xs, zs].map(|own| reach(own[0] / cell_size(level), own[own.len() - 1] / cell_size(level)))
}

impl Land {
    /// A position's values do not depend on which others are asked for.
    pub fn sample(&self, request: &Request, progress: Progress) -> Result<Sample, Cancelled> {
        let (level, bounds) = (level_for(request.cell_size), self.rock.area());
        let [xs, zs] = [(request.xs, &bounds[0]), (request.zs, &bounds[1])].map(|(own, bounds)| {
            own.iter().map(|own| own.clamp(bounds.start as f64, bounds.end as f64)).collect::<Vec<_>>()
        });
        // The last level is used up tile by tile, unless so little of it is needed that it is worth keeping.
        let (area, cache) = (area_under(&xs, &zs, level), request.cache);
        let is_last_kept = level == 0 || (cache.is_some() && is_small(&area));
        let (own, area) = if is_last_kept { (level, area) } else { (level - 1, coarser(&area)) };
        let (rock, share) = (self.rock_of(own, &area, cache, progress.part(0.25))?, 0.75);
        let rock = if is_last_kept { Rock::Last(&rock) } else { Rock::Before(&rock) };

        let count = |is_wanted: bool| if is_wanted { xs.len() * zs.len() } else { 0 };
        let traces = || vec![0.0; count(request.wants_traces)];
        let mut sample = Sample {
            heights: vec![0.0; count(true)],
            wear: traces(),
            sediment: traces(),
            water: vec![0; count(request.wants_water)],
            ..Sample::default()
        };
        let (across, down) = (runs(&xs, level), runs(&zs, level));
        let block = |columns: Range<usize>, rows: Range<usize>| Block {
            xs: &xs[columns],
            zs: &zs[rows],
            cell_size: request.cell_size,
            sea_level: self.rules.sea_level,
        };
        bands(&mut sample, &down, xs.len()).into_par_iter().zip(&down).with_max_len(1).try_for_each(
            |(band, rows)| {
                let is_near = |&index: &u32| {
                    block(0..xs.len(), rows.clone()).touched_by(&self.stations, index as usize).is_some()
                };
                let (near, band): (Vec<_>, _) =
                    ((0..self.stations.len() as u32).filter(is_near).collect(), Mutex::new(band));
                across.par_iter().with_max_len(1).try_for_each(|columns| {
                    let part = self.finish(&block(columns.clone(), rows.clone()), level, rock, &near, request);
                    band.lock().unwrap_or_else(PoisonError::into_inner).paste(&part, columns, xs.len());
                    progress.advance(share / (across.len() * down.len()) as f64)
                })
            },
        )?;
        Ok(sample)
    }

    /// `near` are the stations that may matter.
    fn finish(&self, block: &Block, level: i32, rock: Rock, near: &[u32], request: &Request) -> Sample {
        let Block { xs, zs, .. } = *block;
        let last = match rock {
            Rock::Last(last) => last,
            Rock::Before(before) => {
                &self.weathering.tile(level, &area_under(xs, zs, level), &|area| doubled(before, area))
            }
        };
        let [across, down] = [xs, zs].map(|own| own.iter().map(|own| own / cell_size(level)).collect::<Vec<_>>());
        let rock = last.sample(&across, &down, catmull_rom);
        let (floors, slopes) = (self.floors.sample(xs, zs, b_spline), self.slopes.sample(xs, zs, b_spline));
        let mut heights = vec![0.0; rock.len()];
        let ripples =
            Noise::new(Basis::Simplex, self.rules.seed_of(Stream::Ripples)).with_frequency(0.25).with_lacunarity(2.1);
        ripples.with_octaves(8).with_persistence(0.5).fill_grid(xs, zs, &mut heights);
        for (((height, &rock), floor), slope) in heights.iter_mut().zip(&rock).zip(floors).zip(slopes) {
            *height = floors::ground(rock, floor, slope, *height, &self.rules);
        }
        let mut sample = Sample::default();
        if request.wants_traces {
            sample.wear = self
                .given
                .sample(xs, zs, catmull_rom)
                .into_iter()
                .zip(&rock)
                .map(|(given, rock)| higher(given - rock, 0.0))
                .collect();
            sample.sediment = heights.iter().zip(&rock).map(|(height, rock)| height - rock).collect();
        }
        let Wetness { coverage, nearness } = block.carve(&self.stations, near, &mut heights);
        heights.iter_mut().for_each(|height| *height = self.rules.limits.clamp(*height));
        // A river's bed is sediment too, so that a mask which spares the one spares the other.
        for (sediment, near) in sample.sediment.iter_mut().zip(nearness) {
            *sediment = higher(*sediment, 0.2 * self.relief * (0..3).fold(near, |share, _| share * share));
        }
        if request.wants_water {
            sample.water = coverage.into_iter().map(|share| (255.0 * share) as u8).collect();
        }
        Sample { heights, ..sample }
    }
}

/// The last level, or the one before it.
#[derive(Clone, Copy)]
enum Rock<'a> {
    Last(&'a Sheet),
    Before(&'a Sheet),
}

/// Some whole rows of a [`Sample`].
struct Band<'a> {
    floats: [&'a mut [f32]; 3],
    water: &'a mut [u8],
}

fn bands<'a>(sample: &'a mut Sample, runs: &[Range<usize>], columns: usize) -> Vec<Band<'a>> {
    let (mut floats, mut water) =
        ([&mut sample.heights[..], &mut sample.wear, &mut sample.sediment], &mut sample.water[..]);
    let band = |rows: &Range<usize>| Band {
        floats: floats.each_mut().map(|rest| rest.split_off_mut(..rows.len() * columns).unwrap_or_default()),
        water: water.split_off_mut(..rows.len() * columns).unwrap_or_default(),
    };
    runs.iter().map(band).collect()
}

impl Band<'_> {
    fn paste(&mut self, part: &Sample, columns: &Range<usize>, width: usize) {
        fn paste<T: Copy>(whole: &mut [T], part: &[T], columns: &Range<usize>, width: usize) {
            whole
                .chunks_mut(width)
                .zip(part.chunks(columns.len()))
                .for_each(|(row, own)| row[columns.clone()].copy_from_slice(own));
        }
        for (whole, part) in self.floats.iter_mut().zip([&part.heights, &part.wear, &part.sediment]) {
            paste(whole, part, columns, width);
        }
        paste(self.water, &part.water, columns, width);
    }
}
