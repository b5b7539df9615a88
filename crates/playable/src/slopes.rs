//! Wears the Land down until no step on it is too high, and the ground about each start is level.
//!
//! The result is the highest such ground that lies nowhere above the old. Levels are whole numbers here, so it is exact
//! and symmetry survives.

use crate::frame::{Cell, Frame, distance};
use crate::layout::Layout;
use heightmap_field::{Cancelled, FIRST_BYTE_OF_LAYER, LAND, NEIGHBOURS, Progress};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A diagonal step is held to the limit too, and the shorter ones to about the same slope.
pub const STRAIGHT_SHARE_OF_STEP: f32 = 0.75;
/// To a byte.
const PARTS: i32 = 256;

#[derive(Clone, Copy, Default, PartialEq)]
enum Footing {
    #[default]
    None,
    Land,
    Start,
}

/// The final levels, each of which rounds to its byte with room to spare.
pub fn ease(layout: &Layout, levels: Vec<f32>, progress: Progress) -> Result<Vec<f32>, Cancelled> {
    let frame = layout.frame;
    let parts = frame.map(progress, |cell| {
        let layer = usize::from(layout.layers[frame.index(cell)]);
        let [first, end] =
            [layer, layer + 1].map(|layer| FIRST_BYTE_OF_LAYER.get(layer).map_or(256, |&byte| byte.into()));
        ((levels[frame.index(cell)] * PARTS as f32) as i32)
            .clamp(first * PARTS - PARTS / 2, end * PARTS - PARTS / 2 - 1)
    })?;
    drop(levels);
    let radius = layout.rules.level_radius();
    let footings = frame.map(progress, |cell| match layout.layers[frame.index(cell)] {
        LAND if layout.starts.iter().any(|&start| distance(cell, start) <= radius) => Footing::Start,
        LAND => Footing::Land,
        _ => Footing::None,
    })?;
    let diagonal = i32::from(layout.rules.max_step) * PARTS;
    let limits = Limits { frame, footings, straight: (diagonal as f32 * STRAIGHT_SHARE_OF_STEP) as i32, diagonal };
    let parts = limits.cut(parts, progress)?;
    frame.map(progress, |cell| {
        let part = parts[frame.index(cell)];
        let byte = (part + PARTS / 2) / PARTS;
        (byte as f32 + ((part - byte * PARTS) as f32 / PARTS as f32).clamp(-0.49, 0.49)).clamp(0.0, 255.0)
    })
}

struct Limits {
    frame: Frame,
    footings: Vec<Footing>,
    straight: i32,
    diagonal: i32,
}

impl Limits {
    /// Visits a cell's neighbours on Land, each with the highest step that may lead there.
    #[inline]
    fn for_each_step(&self, [x, y]: Cell, mut visit: impl FnMut(usize, i32)) {
        let own = self.footings[self.frame.index([x, y])];
        for [dx, dy] in NEIGHBOURS {
            let cell = [x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)];
            if own != Footing::None && cell[0] < self.frame.columns && cell[1] < self.frame.rows {
                let other = self.frame.index(cell);
                match self.footings[other] {
                    Footing::None => {}
                    Footing::Start if own == Footing::Start => visit(other, 0),
                    _ => visit(other, if dx == 0 || dy == 0 { self.straight } else { self.diagonal }),
                }
            }
        }
    }

    /// Lowers whatever stands too high above a neighbour, working up from the lowest such neighbour.
    fn cut(&self, mut parts: Vec<i32>, progress: Progress) -> Result<Vec<i32>, Cancelled> {
        let mut front = BinaryHeap::new();
        for y in 0..self.frame.rows {
            progress.check()?;
            for x in 0..self.frame.columns {
                let (index, mut is_below_a_cliff) = (self.frame.index([x, y]), false);
                self.for_each_step([x, y], |other, step| is_below_a_cliff |= parts[other] > parts[index] + step);
                if is_below_a_cliff {
                    front.push(Reverse((parts[index], index as u32)));
                }
            }
        }
        while let Some(Reverse((part, index))) = front.pop() {
            progress.check()?;
            if part == parts[index as usize] {
                self.for_each_step(self.frame.cell(index as usize), |other, step| {
                    if parts[other] > part + step {
                        parts[other] = part + step;
                        front.push(Reverse((part + step, other as u32)));
                    }
                });
            }
        }
        Ok(parts)
    }
}
