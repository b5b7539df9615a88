//! Levels the ground about a start, as a river terrace is level: its outline is mostly a contour, and not a circle.

use crate::bands::{LAND_SPAN, quantile};
use crate::clearing::{for_each_near, pull_at};
use crate::frame::{Cell, distance};
use crate::layout::Layout;
use crate::slopes::STRAIGHT_SHARE_OF_STEP;
use heightmap_field::{Cancelled, LAND, Progress};

/// Of the heights between a terrace and the shore, or the mountains.
const MOST_LEVELLED: f32 = 0.7;
/// Of the ground's relief. Around a disc with none at all, the outline would show.
const LEAST_KEPT: f32 = 0.22;

/// A cell near the start.
struct Near {
    index: usize,
    /// From the disc.
    gap: f32,
    /// Of the terrace, which fades slowly, and of the disc itself. Both are 1 at the start.
    pulls: [f32; 2],
}

/// `rises` run from 0 at the shore to 1 at the mountains.
pub fn terrace(layout: &Layout, rises: &mut [f32], start: Cell, progress: Progress) -> Result<(), Cancelled> {
    let near = surroundings(layout, start);
    let mut within: Vec<_> = near.iter().filter(|cell| cell.gap == 0.0).map(|cell| rises[cell.index]).collect();
    // It is cut more than filled, since there is more room above it than below to make up the slope in.
    let [low, own, high] = [0.03, 0.3, 0.95].map(|share| quantile(&mut within, share));
    let mut terrace = Terrace { low, own: own.clamp(0.01, 0.9), high };

    // If its banks were too steep to walk on, the disc alone would later be worn down, and stand out as a pit.
    let steepest = 0.92 * STRAIGHT_SHARE_OF_STEP * f32::from(layout.rules.max_step) / LAND_SPAN;
    for _ in 0..5 {
        progress.check()?;
        let highest = near.iter().map(|cell| terrace.rise(rises[cell.index], cell.pulls) + steepest * cell.gap);
        let highest = highest.fold(terrace.own, f32::min);
        if terrace.own - highest < 0.002 {
            break;
        }
        terrace.own = (highest - 0.01).max(0.01);
    }
    near.iter().for_each(|cell| rises[cell.index] = terrace.rise(rises[cell.index], cell.pulls));
    progress.check()
}

fn surroundings(layout: &Layout, start: Cell) -> Vec<Near> {
    let (frame, grain, radius) = (layout.frame, layout.clearing.grain, layout.rules.level_radius());
    let (point, mut near) = ([start.map(|index| index as f32); 2], Vec::new());
    for_each_near(frame, grain, point, radius, 3.0 + 1.7 * radius, |cell, wide| {
        let (index, gap) = (frame.index(cell), (distance(cell, start) - radius).max(0.0));
        if layout.layers[index] == LAND {
            near.push(Near { index, gap, pulls: [wide * wide, pull_at(gap / (1.0 + 0.7 * radius), grain[index])] });
        }
    });
    near
}

/// The rises that the disc spans, and the one that it gets.
struct Terrace {
    low: f32,
    own: f32,
    high: f32,
}

impl Terrace {
    fn rise(&self, rise: f32, [wide, tight]: [f32; 2]) -> f32 {
        // The heights that the disc spans become nearly one, and ever fewer of them further out.
        let own = self.own;
        let (room, spanned) = if rise < own { (-own, self.low - own) } else { (1.0 - own, self.high - own) };
        let levelled = (spanned / room).clamp(0.0, MOST_LEVELLED) * wide;
        let beyond = (((rise - own) / room - levelled) / (1.0 - levelled)).max(0.0);
        let rounding = 0.6 * levelled + 1e-6;
        let terraced = room * beyond * beyond * (1.0 + rounding) / (beyond + rounding);
        let offset = terraced + (rise - own - terraced) * LEAST_KEPT;

        // The rest fades out towards the disc, save at shores and the feet of mountains, which would become cliffs.
        let pull = tight * (1.5 * (1.0 - offset / room)).clamp(1e-3, 1.0);
        own + offset * (1.0 - tight) / (pull + (1.0 - tight))
    }
}
