//! Makes plains of the Land. That only bends its scale of heights, so hills and hollows keep their shapes.

use crate::bands::{EDGES, LAND_SPAN, quantile, samples};
use crate::layout::Layout;
use crate::terraces::terrace;
use heightmap_field::{Cancelled, LAND, Progress};

/// The most of their slope that plains keep.
pub const MOST_GENTLENESS: f32 = 0.55;

pub fn levels(layout: &Layout, progress: Progress) -> Result<Vec<f32>, Cancelled> {
    let (frame, gentleness) = (layout.frame, gentleness(layout));
    let mut rises = frame.map(progress, |cell| rise(layout.levels[frame.index(cell)], gentleness))?;
    for &start in &layout.starts {
        terrace(layout, &mut rises, start, progress)?;
    }
    frame.make_exact(&mut rises, progress)?;
    frame.map(progress, |cell| match frame.index(cell) {
        index if layout.layers[index] == LAND => EDGES[1] + LAND_SPAN * rises[index],
        index => layout.levels[index],
    })
}

/// From 0 at the shore to 1 at the mountains. What the plains do not climb is left to the foothills.
#[inline]
pub fn rise(level: f32, gentleness: f32) -> f32 {
    let share = ((level - EDGES[1]) / LAND_SPAN).clamp(0.0, 1.0);
    let cube = share * share * share;
    gentleness * share + (1.0 - gentleness) * cube * cube
}

/// The factor on the Land's slopes that leaves few of them too steep to walk on.
fn gentleness(Layout { frame, levels, layers, rules, .. }: &Layout) -> f32 {
    let mut steps = vec![0.0];
    for index in samples(levels.len()).filter(|&index| layers[index] == LAND) {
        steps.push(
            frame.beside(frame.cell(index)).map(|other| (levels[other] - levels[index]).abs()).fold(0.0, f32::max),
        );
    }
    (0.5 * f32::from(rules.max_step) / quantile(&mut steps, 0.8)).min(MOST_GENTLENESS)
}
