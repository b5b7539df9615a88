//! Leads water across level ground, by the cheapest way to an exit over randomly rough going. Ways then wander and
//! join like streams, where the shortest ways would be straight and parallel.

use crate::crossings::would_cross;
use crate::direction::{Direction, hash_cell};
use heightmap_field::{Cancelled, HeightField, Progress};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub fn drain(
    field: &HeightField,
    directions: &mut [Direction],
    seed: u32,
    progress: Progress,
) -> Result<(), Cancelled> {
    let level_neighbours = |cell: usize| {
        let ways = (0..8).map(Direction).map(move |way| (way, way.from(cell, field.columns)));
        ways.filter(move |&(_, other)| field.heights[other] == field.heights[cell])
    };
    let is_flat = |&cell: &usize| directions[cell] == Direction::PIT && level_neighbours(cell).next().is_some();
    let flat_cells: Vec<u32> = (0..directions.len()).into_par_iter().filter(is_flat).map(|cell| cell as u32).collect();
    progress.check()?;

    let going = |cell: usize| {
        let patch =
            |size: usize| hash_cell(cell / field.columns / size * field.columns + cell % field.columns / size, seed);
        let roughness = u64::from((patch(1) >> 26) + (patch(3) >> 27) + (patch(11) >> 27));
        1 + roughness * roughness * roughness
    };
    // Each cell is queued once, when it is given its direction.
    let spread = |mut front: BinaryHeap<Reverse<(u64, u32)>>, directions: &mut [Direction]| {
        while let Some(Reverse((cost, cell))) = front.pop() {
            progress.check()?;
            for (way, other) in level_neighbours(cell as usize) {
                // A level cell beside that diagonal will reach it instead.
                let is_barred = || {
                    let mut sides =
                        [7, 1].into_iter().map(|turn| Direction((way.0 + turn) % 8).from(cell as usize, field.columns));
                    would_cross(directions, field.columns, cell as usize, way)
                        && sides.all(|side| field.heights[side] == field.heights[other])
                };
                if directions[other] == Direction::PIT && !is_barred() {
                    directions[other] = way.opposite();
                    front.push(Reverse((cost + going(other), other as u32)));
                }
            }
        }
        Ok::<_, Cancelled>(())
    };

    let exit = |&cell: &u32| {
        let (way, _) = level_neighbours(cell as usize).find(|&(_, other)| directions[other] != Direction::PIT)?;
        Some((cell, way))
    };
    let exits: Vec<_> = flat_cells.par_iter().filter_map(exit).collect();
    progress.check()?;
    exits.iter().for_each(|&(cell, way)| directions[cell as usize] = way);
    spread(exits.into_iter().map(|(cell, _)| Reverse((going(cell as usize), cell))).collect(), directions)?;

    // A flat with no exit is the floor of one hollow, and its first cell stays the pit.
    for cell in flat_cells {
        if directions[cell as usize] == Direction::PIT {
            directions[cell as usize] = Direction::OUTLET;
            spread([Reverse((0, cell))].into(), directions)?;
            directions[cell as usize] = Direction::PIT;
        }
    }
    Ok(())
}
