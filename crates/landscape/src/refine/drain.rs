//! Joins the other cells to the inherited streams.

use super::Level;
use super::slopes::{Slopes, open_neighbours};
use crate::dice::{face, throws};
use crate::nodes::{FLANKS, Nodes, ROOT, UNREACHED};
use crate::passes::{fill, made};
use crate::rules::Purpose;
use heightmap_field::lower;
use heightmap_sheet::Span;

/// The way down from a cell, or [`ROOT`] if there is none. It is about the steepest, with enough chance in it that
/// streams keep to the slope's bearing rather than the lattice's. A diagonal must be lower than both cells beside it,
/// which two that cross cannot both be.
#[inline(always)]
pub fn receiver_among(own: f32, around: &[f32; 8], throw: u32) -> u8 {
    let (mut best, mut receiver) = (0.0, u32::from(ROOT));
    for way in 0..8 {
        let chance = 1.0 + 0.25 * face(throw, way / 2);
        let mut steepness = (own - around[way]) * chance;
        if way >= 4 {
            let [one, other] = FLANKS[way - 4];
            let is_lowest = around[way] < lower(around[one], around[other]);
            steepness = if is_lowest { steepness * 0.75 } else { 0.0 };
        }
        (best, receiver) = if steepness > best { (steepness, way as u32) } else { (best, receiver) };
    }
    receiver as u8
}

/// The cells that drain through each, up to `rounds + 1`. Below that the count is exact, because a cell that is more
/// than `rounds` steps upstream has that many between.
pub fn count_cells(receivers: &[u8], rounds: usize, span: &mut Span) -> Vec<u8> {
    let (mut cells, mut spare, most) = (vec![1_u8; receivers.len()], vec![0; receivers.len()], rounds as u8 + 1);
    for _ in 0..rounds {
        span.shrink();
        let (before, ways) = (span.around(&cells).others, span.around(receivers).others);
        fill(
            *span,
            &mut spare,
            #[inline(always)]
            move |i| {
                let mut sum = 1_u8;
                for way in 0..8 {
                    sum = sum.wrapping_add(before[way][i] & 0_u8.wrapping_sub(u8::from(ways[way][i] == way as u8 ^ 1)));
                }
                sum.min(most)
            },
        );
        std::mem::swap(&mut cells, &mut spare);
    }
    cells
}

impl Level {
    /// The inherited streams count as roots here.
    pub(super) fn route(&self, nodes: &Nodes, ground: &[f32], slopes: &Slopes, span: &mut Span) -> Vec<u8> {
        span.shrink();
        let throws = throws(&nodes.area, self.rules.seed_of(Purpose::Routes, self.number));
        let (ground, throws, barred, streams) =
            (span.around(ground), span.of(&throws), span.of(&slopes.barred), span.of(&slopes.streams));
        made(
            *span,
            nodes.count(),
            #[inline(always)]
            move |i| {
                let way = receiver_among(ground.own[i], &open_neighbours(&ground.others, barred[i], i), throws[i]);
                if streams[i] < UNREACHED { ROOT } else { way }
            },
        )
    }

    /// Puts the new nodes into the tree.
    pub(super) fn adopt(&self, nodes: &mut Nodes, ground: &[f32], receivers: &[u8], cells: &[u8], span: Span) {
        let own = span
            .of_mut(&mut nodes.receiver)
            .iter_mut()
            .zip(span.of_mut(&mut nodes.catchment))
            .zip(span.of_mut(&mut nodes.water));
        let found = span.of(receivers).iter().zip(span.of(cells)).zip(span.of(ground));
        for (((receiver, catchment), water), ((&way, &cells), &ground)) in own.zip(found) {
            let is_new = *water >= UNREACHED;
            *receiver = if is_new { way } else { *receiver };
            *catchment = if is_new { f32::from(cells) * (self.cell * self.cell) } else { *catchment };
            *water = if is_new { ground } else { *water };
        }
    }
}
