//! Ground that must be Land, and how the ground about it gives way.

use crate::Rules;
use crate::bands::{Bands, beyond_land, quantile, samples, shares_below};
use crate::frame::{Cell, Frame};
use heightmap_field::{Cancelled, HeightRange, Progress, smoothstep};
use std::f32::consts::SQRT_2;

/// How far cleared ground lies inside the levels of Land.
const INSET: f32 = 9.0;

pub type Point = [f32; 2];

/// How strongly each cell is pulled into the levels of Land, from 0 to 1.
#[derive(Clone)]
pub struct Clearing<'a> {
    frame: Frame,
    rules: &'a Rules,
    pub grain: &'a [f32],
    pulls: Vec<f32>,
}

impl<'a> Clearing<'a> {
    pub fn new(frame: Frame, rules: &'a Rules, grain: &'a [f32]) -> Self {
        Self { frame, rules, grain, pulls: vec![0.0; frame.cell_count()] }
    }

    /// A square as wide as a way can slide along a line that is cleared this far to each side.
    fn way_radius(&self) -> f32 {
        (self.rules.way_reach() as f32 + 0.51) * SQRT_2
    }

    pub fn clear_way(&mut self, line: &[Point], progress: Progress) -> Result<(), Cancelled> {
        let radius = self.way_radius();
        let falloff = 1.0 + 0.6 * radius + self.frame.shorter_side() as f32 / 22.0;
        for pair in line.windows(2) {
            self.clear([pair[0], pair[1]], radius, falloff);
            progress.check()?;
        }
        Ok(())
    }

    /// The more there is to move, the wider the clearing fades, so that the ground and not the disc shapes its edge.
    pub fn clear_start(&mut self, start: Cell, ground: &[f32]) {
        let (radius, point) = (self.rules.level_radius().max(self.way_radius()), [start.map(|index| index as f32); 2]);
        let (mut squares, mut count) = (0.0, 0.0);
        for_each_near(self.frame, self.grain, point, radius, 1.0, |cell, pull| {
            let depth = f64::from(pull * beyond_land(ground[self.frame.index(cell)]).max(0.0));
            (squares, count) = (squares + depth * depth, count + 1.0);
        });
        self.clear(point, radius, 1.0 + radius * (0.25 + (squares / count).sqrt() as f32 / 10.0).min(2.0));
    }

    fn clear(&mut self, segment: [Point; 2], radius: f32, falloff: f32) {
        let (frame, pulls) = (self.frame, &mut self.pulls);
        for_each_near(frame, self.grain, segment, radius, falloff, |cell, pull| {
            for image in frame.images(cell) {
                let own = &mut pulls[frame.index(image)];
                *own = own.max(pull);
            }
        });
    }

    /// Each cell's layer and level, once the cleared ground is Land and each layer has its share of the map.
    pub fn draw(&self, levels: &[f32], shares: [f64; 4], progress: Progress) -> Result<(Vec<u8>, Vec<f32>), Cancelled> {
        let quantile_of = |share: f64, value: &dyn Fn(f32, f32) -> f32| {
            let mut values: Vec<_> =
                samples(levels.len()).map(|index| value(levels[index], self.pulls[index])).collect();
            quantile(&mut values, share)
        };
        // A pulled cell crosses an edge of Land as if it lay this much nearer, wherever that edge is.
        let shift = |pull: f32| INSET * pull / (1.0 - pull).max(1e-3);
        let [below_land, below_pine, below_rock] = shares_below(shares);
        let shore = quantile_of(below_land, &|level, pull| level + shift(pull)).min(255.0);
        let foot = quantile_of(below_pine, &|level, pull| level - shift(pull)).max(shore + 1.0);
        let inset = INSET.min((foot - shore) / 2.01);
        let pulled = |level: f32, pull: f32| level * (1.0 - pull) + level.clamp(shore + inset, foot - inset) * pull;

        let mut drawn = self
            .frame
            .map(progress, |cell| pulled(levels[self.frame.index(cell)], self.pulls[self.frame.index(cell)]))?;
        progress.check()?;
        let range = HeightRange::of(&drawn);
        let bands =
            Bands::new([range.min.min(shore), shore, foot, quantile_of(below_rock, &pulled), range.max], shares);
        Ok((bands.place_all(&mut drawn, progress)?, drawn))
    }
}

/// Falls from 1 to 0 as `beyond` goes from 0 to about 1. The grain pushes that outwards in places, so that no edge is a
/// circle or a straight line.
pub fn pull_at(beyond: f32, grain: f32) -> f32 {
    let bulge = smoothstep(0.5 + 0.35 * grain);
    smoothstep(1.0 - (beyond - 0.5 * bulge * bulge) / (0.6 + 0.8 * bulge))
}

/// Visits the cells about a segment, each with a pull that is 1 within `radius` and fades over about `falloff`.
pub fn for_each_near(
    frame: Frame,
    grain: &[f32],
    [from, to]: [Point; 2],
    radius: f32,
    falloff: f32,
    mut visit: impl FnMut(Cell, f32),
) {
    let reach = radius + 1.9 * falloff;
    let span = |axis: usize, count: usize| {
        (from[axis].min(to[axis]) - reach) as usize..count.min((from[axis].max(to[axis]) + reach) as usize + 1)
    };
    let along = [to[0] - from[0], to[1] - from[1]];
    let length_squared = (along[0] * along[0] + along[1] * along[1]).max(1e-9);
    for y in span(1, frame.rows) {
        for x in span(0, frame.columns) {
            let offset = [x as f32 - from[0], y as f32 - from[1]];
            let share = ((offset[0] * along[0] + offset[1] * along[1]) / length_squared).clamp(0.0, 1.0);
            let [dx, dy] = [offset[0] - share * along[0], offset[1] - share * along[1]];
            let pull = pull_at(((dx * dx + dy * dy).sqrt() - radius) / falloff, grain[frame.index([x, y])]);
            if pull > 0.0 {
                visit([x, y], pull);
            }
        }
    }
}
