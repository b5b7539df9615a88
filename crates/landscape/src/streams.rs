//! The streams that a map shows, as straight reaches, and the cells that each has.

use crate::base::Land;
use crate::nodes::{Nodes, ROOT};
use crate::view::View;
use heightmap_field::lower;
use heightmap_sheet::Area;

/// From a node to its receiver.
#[derive(Clone, Debug)]
pub struct Reach {
    /// The cells of both on the level's lattice.
    pub nodes: [[i64; 2]; 2],
    pub places: [[f64; 2]; 2],
    pub water: [f32; 2],
    pub catchment: f32,
    pub half_width: f32,
    /// The numbers of the pools that it starts and ends in, if any.
    pub source: Option<u8>,
    pub mouth: Option<u8>,
}

const LEAST_DEPTH: f32 = 0.1;

/// In the middle of a stream.
fn depth_of(half_width: f32) -> f32 {
    depth_within(half_width).max(LEAST_DEPTH)
}

/// How far under the water a bed is, some way within its banks.
#[inline(always)]
pub fn depth_within(inside: f32) -> f32 {
    0.3 * inside / (inside + 0.5).sqrt()
}

impl Reach {
    /// It never rises with `share`, and ends no lower than the next reach begins.
    pub fn water_at(&self, share: f32) -> f32 {
        lower(self.water[1] + (1.0 - share) * (self.water[0] - self.water[1]), self.water[0])
    }

    /// The map's cells along it, each beside the one before. Those far outside `window` may be left out.
    pub fn cells(&self, cell_size: [f64; 2], window: &Area) -> impl Iterator<Item = Crossing> + use<'_> {
        let [from, to] = self.places.map(|place| [0, 1].map(|axis| (place[axis] / cell_size[axis] + 0.5).floor()));
        let longer = usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs());
        let (first, steps) = (from[longer] as i64, (to[longer] - from[longer]).abs() as i64);
        let [low, high] = [window[longer].start - 2 - first, window[longer].end + 2 - first];
        let near =
            if to[longer] < from[longer] { (-high).max(0)..=steps.min(-low) } else { low.max(0)..=steps.min(high) };
        let [start, end] = self.places;
        let along = [end[0] - start[0], end[1] - start[1]];
        near.filter_map(move |step| {
            let cell = [0, 1]
                .map(|axis| (from[axis] + (to[axis] - from[axis]) * step as f64 / steps.max(1) as f64 + 0.5).floor());
            let onward = |axis: usize| (cell[axis] * cell_size[axis] - start[axis]) * along[axis];
            let (share, pool) = match (self.source, self.mouth) {
                (_, Some(pool)) if step == steps => (1.0, Some(pool)),
                (Some(pool), _) if step == 0 => (0.0, Some(pool)),
                _ => ((onward(0) + onward(1)) / (along[0] * along[0] + along[1] * along[1] + 1e-12), None),
            };
            let bed = self.water_at(share.clamp(0.0, 1.0) as f32) - depth_of(self.half_width);
            // A first cell whose middle lies upstream belongs to the reach before.
            (step > 0 || share > 0.0 || pool.is_some()).then_some(Crossing {
                cell: cell.map(|own| own as i64),
                bed,
                pool,
            })
        })
    }
}

/// One of a stream's own cells.
pub struct Crossing {
    pub cell: [i64; 2],
    pub bed: f32,
    /// The number of the pool that the stream enters or leaves there.
    pub pool: Option<u8>,
}

impl Land {
    /// Those from the nodes that are not on the edge, but for any that lie wholly under water.
    pub(crate) fn reaches(&self, nodes: &Nodes, view: &View) -> Vec<Reach> {
        let pools = self.pools.numbers_over(&nodes.area, view.level);
        // A stream that has not come down to the pool's level runs on, over its delta.
        let pool_over = |index: usize| {
            let level = self.pools.levels[usize::from(pools[index])];
            (nodes.ceiling[index] < level && (nodes.water[index] - level).abs() < 0.5 * LEAST_DEPTH)
                .then_some(pools[index])
        };
        let reach = |index: usize| {
            let ends = [index, nodes.toward(index, nodes.receiver[index])];
            let (cells, catchment) = (ends.map(|end| nodes.cell_of(end)), nodes.catchment[index]);
            let place = |end: usize| {
                [0, 1].map(|axis| view.place_of(cells[end][axis] as f64 + f64::from(nodes.offset[axis][ends[end]])))
            };
            ends.iter().any(|&end| pool_over(end).is_none()).then(|| Reach {
                nodes: cells,
                places: [place(0), place(1)],
                water: ends.map(|end| nodes.water[end]),
                catchment,
                half_width: self.law.half_channel(catchment),
                source: pool_over(ends[0]),
                mouth: pool_over(ends[1]),
            })
        };
        let shown = nodes.streams(|way, catchment| (catchment >= view.least_catchment) & (way != ROOT));
        shown.into_iter().filter_map(reach).collect()
    }
}
