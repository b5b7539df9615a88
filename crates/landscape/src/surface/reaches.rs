//! A straight piece of a stream, and the map's cells that it has.

use heightmap_field::lower;
use heightmap_sheet::Area;

#[derive(Clone, Debug)]
pub struct Reach {
    pub places: [[f64; 2]; 2],
    pub water: [f32; 2],
    pub half_widths: [f32; 2],
    /// In its middle.
    pub depth: f32,
    /// From -1 to 1. It is positive where it turns from x toward z.
    pub bend: f32,
    /// The numbers of the pools that it starts and ends in, if any.
    pub source: Option<u8>,
    pub mouth: Option<u8>,
}

/// One of a stream's own cells.
pub struct Crossing {
    pub cell: [i64; 2],
    pub water: f32,
    /// The number of the pool that the stream enters or leaves there.
    pub pool: Option<u8>,
}

impl Reach {
    /// It never rises with `share`, and ends no lower than the next reach begins.
    pub fn water_at(&self, share: f32) -> f32 {
        lower(self.water[1] + (1.0 - share) * (self.water[0] - self.water[1]), self.water[0])
    }

    /// The map's cells along it, each beside the one before. Those far outside `window` may be left out.
    pub fn cells(self, cell_size: [f64; 2], window: &Area) -> impl Iterator<Item = Crossing> + use<> {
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
            let water = self.water_at(share.clamp(0.0, 1.0) as f32);
            // A first cell whose middle lies upstream belongs to the reach before.
            (step > 0 || share > 0.0 || pool.is_some()).then_some(Crossing {
                cell: cell.map(|own| own as i64),
                water,
                pool,
            })
        })
    }
}
