//! The cells of a kit, and its tiles.

use crate::JobError;
use crate::output::exports::kit_names::prefix_of_tile;
use crate::parameters::Cost;
use crate::stages::{Pipeline, margins_of};
use heightmap_field::{Axis, Grid, pieces};

const MOST_TILES: f64 = 4096.0;

pub struct Layout {
    pub grid: Grid,
    /// The cells of a whole tile. Neighbours share their borders.
    tile_size: [usize; 2],
    padding: [usize; 2],
}

/// Along one axis.
#[derive(Clone, Copy)]
pub struct Cut {
    /// Between the cells of a whole tile.
    pub tile_gaps: usize,
    pub gaps: f64,
    /// How far it reaches past each end of the map.
    pub beyond: f64,
    /// The most cells that some files have besides.
    pub padding: usize,
}

impl Cut {
    pub fn in_tiles(tile_gaps: usize, count: f64) -> Self {
        Self { tile_gaps, gaps: tile_gaps as f64 * count, beyond: 0.0, padding: 0 }
    }
}

pub struct Tile {
    /// Of its files' names. A lone tile has none.
    pub prefix: String,
    /// Its first column and row.
    pub corner: [usize; 2],
    pub size: [usize; 2],
    columns_of_kit: usize,
}

impl Tile {
    pub fn part(&self, name: &str) -> String {
        [&self.prefix, name].concat()
    }

    /// Its place in the kit's lists.
    pub fn cell(&self, column: usize, row: usize) -> usize {
        (self.corner[1] + row) * self.columns_of_kit + self.corner[0] + column
    }
}

impl Layout {
    pub fn new(pipeline: &Pipeline, cuts: [Cut; 2]) -> Result<Self, JobError> {
        let count: f64 = cuts.iter().map(|cut| (cut.gaps / cut.tile_gaps as f64).ceil()).product();
        if count > MOST_TILES {
            let message = format!("the map would be {count} tiles; the limit is {MOST_TILES} (use a window, or split)");
            return Err(JobError::new("", message));
        }
        let (own, margins) = (pipeline.grid(), margins_of(pipeline.grid(), false));
        let [x, z] = [(own.x, 0), (own.z, 1)].map(|(axis, index)| recut(axis, cuts[index], margins[index]));
        Ok(Self {
            grid: Grid { x, z },
            tile_size: cuts.map(|cut| cut.tile_gaps + 1),
            padding: cuts.map(|cut| cut.padding),
        })
    }

    /// Of the files that are padded. One tile is in memory at a time.
    pub fn cost_of_padded(&self) -> Cost {
        if self.padding == [0; 2] {
            return Cost::default();
        }
        let [columns, rows] = [self.grid.columns() + self.padding[0], self.grid.rows() + self.padding[1]];
        let of_tile =
            (self.tile_size[0] + self.padding[0]).min(columns) * (self.tile_size[1] + self.padding[1]).min(rows);
        Cost::per_cell(of_tile, 6.0, 0.0) + Cost::per_cell(columns.saturating_mul(rows), 0.0, 400.0)
    }

    /// Row by row.
    pub fn tiles(&self) -> Vec<Tile> {
        let columns_of_kit = self.grid.columns();
        let (across, down) = (pieces(columns_of_kit, self.tile_size[0]), pieces(self.grid.rows(), self.tile_size[1]));
        let (is_lone, mut tiles) = (across.len() * down.len() == 1, Vec::new());
        for (top, rows) in down {
            for (left, columns) in across.clone() {
                let prefix = prefix_of_tile((!is_lone).then_some(tiles.len()));
                tiles.push(Tile { prefix, corner: [left, top], size: [columns, rows], columns_of_kit });
            }
        }
        tiles
    }
}

/// A window keeps a cell of map where it has a neighbour, so that its slopes there are those of both sides.
fn recut(axis: Axis, Cut { gaps, beyond, .. }: Cut, [before, after]: [usize; 2]) -> Axis {
    let cell_count = gaps as usize + 1;
    if cell_count == axis.cell_count && beyond == 0.0 {
        return axis;
    }
    let extent = if before + after == 0 { axis.size } else { axis.extent() } + 2.0 * beyond;
    Axis {
        origin: axis.position(0.0) - beyond - before as f64 * extent / gaps,
        size: extent + (before + after) as f64 * extent / gaps,
        cells_in_map: before + cell_count + after,
        first_cell: before,
        cell_count,
    }
}

/// Of `sizes`, which count cells and rise, the gaps of that which is nearest by ratio.
pub fn nearest_gaps(sizes: &[usize], gaps: f64) -> usize {
    let is_too_small = |two: &&[usize]| (((two[0] - 1) * (two[1] - 1)) as f64) < gaps * gaps;
    sizes[sizes.windows(2).take_while(is_too_small).count()] - 1
}

/// How many tiles come nearest to so many gaps.
pub fn count_of_tiles(gaps: f64, tile_gaps: usize) -> f64 {
    libm::round(gaps / tile_gaps as f64).max(1.0)
}

/// Along x and z.
pub fn gaps_of(grid: &Grid) -> [f64; 2] {
    [grid.columns(), grid.rows()].map(|count| (count - 1) as f64)
}
