//! The hollows of a map, and the pass over which each one spills.

use crate::direction::Direction;
use crate::labels::label;
use heightmap_field::{Cancelled, HeightField, Progress, higher};
use rayon::prelude::*;

pub struct Basins {
    basin_of_cell: Vec<u32>,
    /// The level at which each basin overflows.
    level_of_basin: Vec<f32>,
    /// For each closed basin, the cell and the direction by which water leaves.
    exits: Vec<(u32, Direction)>,
}

/// The lowest known crossing between two basins.
#[derive(Clone, Copy)]
struct Pass {
    basins: [u32; 2],
    height: f32,
    cell: u32,
    direction: Direction,
}

impl Basins {
    pub fn new(field: &HeightField, directions: &[Direction], progress: Progress) -> Result<Self, Cancelled> {
        let (basin_of_cell, basin_count) = label(directions, field.columns, progress)?;
        let mut passes = passes(field, &basin_of_cell, progress)?;
        sort(&mut passes, progress)?;
        keep_spanning_tree(&mut passes, basin_count, progress)?;

        // Peel the tree from its leaves. The exclusive or of a basin's passes is, once it is a leaf, its last pass.
        let mut links = vec![(0u32, 0u32); basin_count];
        for (pass, index) in passes.iter().zip(0..) {
            for basin in pass.basins {
                let (count, joined) = &mut links[basin as usize];
                (*count, *joined) = (*count + 1, *joined ^ index);
            }
        }
        let mut outwards = Vec::with_capacity(basin_count);
        for mut basin in 1..basin_count as u32 {
            progress.check_now_and_then(basin as usize)?;
            while let (1.., (1, index)) = (basin, links[basin as usize]) {
                let parent = passes[index as usize].basins.into_iter().fold(basin, |other, end| other ^ end);
                outwards.push((basin, parent, index));
                links[basin as usize].0 = 0;
                let (count, joined) = &mut links[parent as usize];
                (*count, *joined) = (*count - 1, *joined ^ index);
                basin = parent;
            }
        }

        progress.check()?;
        let mut level_of_basin = vec![f32::NEG_INFINITY; basin_count];
        let exit = |&(basin, parent, index): &(u32, u32, u32)| {
            let Pass { height, cell, direction, .. } = passes[index as usize];
            level_of_basin[basin as usize] = higher(height, level_of_basin[parent as usize]);
            if basin_of_cell[cell as usize] == basin {
                (cell, direction)
            } else {
                (direction.from(cell as usize, field.columns) as u32, direction.opposite())
            }
        };
        let exits = outwards.iter().rev().map(exit).collect();
        progress.check()?;
        Ok(Self { basin_of_cell, level_of_basin, exits })
    }

    /// That of the water over a cell of this height.
    pub fn level(&self, cell: usize, height: f32) -> f32 {
        higher(height, self.level_of_basin[self.basin_of_cell[cell] as usize])
    }

    /// Raises every hollow to the level at which it overflows.
    pub fn fill(&self, heights: &mut [f32]) {
        let cells = heights.par_iter_mut().zip(&self.basin_of_cell);
        cells.for_each(|(height, &basin)| *height = higher(*height, self.level_of_basin[basin as usize]));
    }

    /// Turns round the way from each pass down to its pit, so that all water reaches an outlet.
    pub fn connect(&self, directions: &mut [Direction], columns: usize) {
        for &(cell, direction) in &self.exits {
            let (mut cell, mut onward) = (cell as usize, direction);
            loop {
                let downhill = std::mem::replace(&mut directions[cell], onward);
                if downhill == Direction::PIT {
                    break;
                }
                (cell, onward) = (downhill.from(cell, columns), downhill.opposite());
            }
        }
    }
}

/// The lowest pass between every two basins that touch, among a few higher ones.
fn passes(field: &HeightField, basin_of_cell: &[u32], progress: Progress) -> Result<Vec<Pass>, Cancelled> {
    const BAND_ROWS: usize = 64;
    const SLOT_BITS: u32 = 12;
    let columns = field.columns;
    let of_band = |first_row: usize| {
        // Two basins touch at many cells in a row, so a small table of recent pairs drops nearly all repeats.
        let mut recent: Vec<Option<Pass>> = vec![None; 1 << SLOT_BITS];
        let mut passes = Vec::new();
        for row in first_row..(first_row + BAND_ROWS).min(field.rows - 1) {
            let (own, below) = basin_of_cell[row * columns..][..2 * columns].split_at(columns);
            for (column, (own, below)) in own.windows(2).zip(below.windows(2)).enumerate() {
                if (own[0] ^ own[1]) | (own[0] ^ below[0]) | (own[0] ^ below[1]) == 0 {
                    continue;
                }
                // East, south-east and south of the left cell, and south-west of the right one. The links that this
                // leaves out lie along the border, where all cells are outlets.
                for (right, way, other) in [(0, 0, own[1]), (0, 1, below[1]), (0, 2, below[0]), (1, 3, below[0])] {
                    if own[right] != other {
                        let (cell, direction) = (row * columns + column + right, Direction(way));
                        let basins = [own[right].min(other), own[right].max(other)];
                        let height = higher(field.heights[cell], field.heights[direction.from(cell, columns)]);
                        let slot = (basins[0].wrapping_mul(0x85EB_CA6B) ^ basins[1]).wrapping_mul(0x9E37_79B1)
                            >> (32 - SLOT_BITS);
                        let pass = Pass { basins, height, cell: cell as u32, direction };
                        match &mut recent[slot as usize] {
                            Some(known) if known.basins == basins => {
                                if height < known.height {
                                    *known = pass;
                                }
                            }
                            slot => passes.extend(slot.replace(pass)),
                        }
                    }
                }
            }
        }
        passes.extend(recent.into_iter().flatten());
        progress.check().map(|()| passes)
    };
    let bands: Vec<_> = (0..field.rows).into_par_iter().step_by(BAND_ROWS).map(of_band).collect::<Result<_, _>>()?;
    let mut passes = Vec::with_capacity(bands.iter().map(Vec::len).sum());
    for band in bands {
        passes.extend(band);
        progress.check()?;
    }
    Ok(passes)
}

/// From low to high. A long list is first cut at its median, since a sort cannot be stopped.
fn sort(passes: &mut [Pass], progress: Progress) -> Result<(), Cancelled> {
    const MOST_AT_ONCE: usize = 1 << 20;
    let order =
        |a: &Pass, b: &Pass| a.height.total_cmp(&b.height).then((a.cell, a.direction.0).cmp(&(b.cell, b.direction.0)));
    progress.check()?;
    if passes.len() <= MOST_AT_ONCE {
        passes.par_sort_unstable_by(order);
        return Ok(());
    }
    let (low, _, high) = passes.select_nth_unstable_by(passes.len() / 2, order);
    let (low, high) = rayon::join(|| sort(low, progress), || sort(high, progress));
    low.and(high)
}

/// Kruskal's algorithm, on passes sorted from low to high.
fn keep_spanning_tree(passes: &mut Vec<Pass>, basin_count: usize, progress: Progress) -> Result<(), Cancelled> {
    let mut parents: Vec<u32> = (0..basin_count as u32).collect();
    let mut kept = 0;
    for index in 0..passes.len() {
        progress.check_now_and_then(index)?;
        let pass = passes[index];
        let [a, b] = pass.basins.map(|mut basin| {
            while parents[basin as usize] != basin {
                parents[basin as usize] = parents[parents[basin as usize] as usize];
                basin = parents[basin as usize];
            }
            basin
        });
        parents[a.max(b) as usize] = a.min(b);
        passes[kept] = pass;
        kept += usize::from(a != b);
    }
    passes.truncate(kept);
    Ok(())
}
