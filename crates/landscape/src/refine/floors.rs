//! Marks the floors that are wide enough for a level to show.

use crate::law::Law;
use crate::nodes::{Nodes, grown};
use heightmap_field::higher;

/// In cells: how far within an edge a node counts as, that is near none.
pub const FAR: f32 = -1.5;
const REACH: i64 = 2;

/// What is wider than [`REACH`] is the parents' to give.
pub fn spread_floors(nodes: &mut Nodes, cell: f32, law: &Law) {
    let (least, columns) = (law.too_small_for(0.2 * cell), nodes.columns() as i64);
    for index in nodes.streams(|_, catchment| catchment > least) {
        let cell_of = nodes.cell_of(index);
        if (0..2).any(|axis| !grown(&nodes.area, -REACH)[axis].contains(&cell_of[axis])) {
            continue;
        }
        let floor = nodes.half_floor(index, law);
        if floor < 0.2 * cell {
            continue;
        }
        let (reach, from) = (nodes.vector(index, nodes.receiver[index]), [0, 1].map(|axis| nodes.offset[axis][index]));
        let per_square = 1.0 / (reach[0] * reach[0] + reach[1] * reach[1] + 1e-6);
        for row in -REACH..=REACH {
            for column in -REACH..=REACH {
                let (x, z) = (column as f32 - from[0], row as f32 - from[1]);
                let share = ((x * reach[0] + z * reach[1]) * per_square).clamp(0.0, 1.0);
                let (x, z) = (x - share * reach[0], z - share * reach[1]);
                let (distance, other) =
                    ((x * x + z * z).sqrt() * cell, (index as i64 + row * columns + column) as usize);
                // Levelling a slope that already stands would leave the streams on it as ribs.
                let too_high = higher(nodes.ground[other] - nodes.water[index] - 0.3 * cell, 0.0);
                nodes.floor[other] = higher(nodes.floor[other], floor - distance - 4.0 * too_high);
            }
        }
    }
}
