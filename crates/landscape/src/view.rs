//! Which level a map is made from, and which of its streams the map shows.

use crate::base::Land;
use crate::nodes::Nodes;
use heightmap_field::smoothstep;
use heightmap_sheet::{Area, reach};

/// No stream begins on cells of half this or less, so there is no such level, but for a small world's first.
const FINEST_CELL: f64 = 12.0;
/// A stream is shown that drains this many of the map's cells, and this many square metres.
const CELLS_A_STREAM: f64 = 600.0;
const SMALLEST_STREAM: f64 = 250_000.0;
/// In metres: how far fresh water is looked for.
const SIGHT: f64 = 100.0;

/// One level's cells.
#[derive(Clone, Copy)]
pub struct Lattice {
    pub level: u32,
    pub cell: f64,
    base_cell: f64,
    /// The half width of the world's widest river.
    widest_of_all: f32,
}

pub struct View {
    pub lattice: Lattice,
    /// The map's, along x and z.
    pub cell_size: [f64; 2],
    pub least_catchment: f32,
    /// How far the map's cells can show banks, rock and beaches, from 0 to 1.
    pub fineness: f32,
    /// The share of their real size that those have. It is 1 but in a tiny world.
    pub scale: f32,
    /// How far fresh water is looked for.
    pub sight: f32,
}

/// The first level whose cells are hardly larger than the map's.
pub fn level_for(base_cell: f64, cell_size: [f64; 2]) -> u32 {
    let size = cell_size[0].min(cell_size[1]).max(cell_size[0].max(cell_size[1]) / 2.0);
    (0..40)
        .find(|&level| base_cell / (1_u64 << level) as f64 <= (1.1 * size).max(FINEST_CELL.min(0.6 * base_cell)))
        .unwrap_or(40)
}

impl View {
    pub fn new(land: &Land, cell_size: [f64; 2]) -> Self {
        let lattice = Lattice::new(land, level_for(land.cell, cell_size));
        let suited =
            (CELLS_A_STREAM * cell_size[0] * cell_size[1]).max(SMALLEST_STREAM).min(0.02 * land.size[0] * land.size[1]);
        let least_catchment = land.rules.min_catchment.unwrap_or(suited).max(20.0 * lattice.cell * lattice.cell) as f32;
        let scale = (land.size[0].max(land.size[1]) / 600.0).min(1.0) as f32;
        let is_last = lattice.level == level_for(land.cell, [0.0; 2]);
        let fineness = smoothstep((12.0 - cell_size[0].max(cell_size[1]) as f32 / scale) / 7.0);
        let fineness =
            if is_last { fineness } else { fineness * smoothstep(3.0 - lattice.cell as f32 / (6.0 * scale)) };
        Self { lattice, cell_size, least_catchment, fineness, scale, sight: 0.0 }
    }

    /// For masks, which ask how near the water is.
    pub fn with_sight(self) -> Self {
        Self { sight: SIGHT.min(24.0 * self.lattice.base_cell) as f32, ..self }
    }

    /// The longer side of the map's cells.
    pub fn map_cell(&self) -> f32 {
        self.cell_size[0].max(self.cell_size[1]) as f32
    }
}

impl Lattice {
    /// In [units](Self::unit_for): how far from its arc a stream shapes the ground.
    pub const MOST_REACH: f32 = 8.0;
    /// In cells: the half width of the widest stream that a level draws.
    const WIDEST: f32 = 1.6;

    pub fn new(land: &Land, level: u32) -> Self {
        Self { level, cell: land.cell / (1_u64 << level) as f64, base_cell: land.cell, widest_of_all: land.widest }
    }

    pub fn finer(self) -> Self {
        Self { level: self.level + 1, cell: 0.5 * self.cell, ..self }
    }

    /// The half width beyond which a stream is drawn from a coarser level.
    pub fn widest(&self) -> f32 {
        if self.level == 0 { f32::MAX } else { Self::WIDEST * self.cell as f32 }
    }

    /// Its cell, or more for a river that is too wide even for the base.
    pub fn unit_for(&self, half_width: f32) -> f32 {
        (self.cell as f32).max(if self.level == 0 { half_width / Self::WIDEST } else { 0.0 })
    }

    /// A level's cells halve their parent's, so the first of the base has its middle at the origin.
    pub fn index_at(&self, place: f64) -> f64 {
        (place + 0.5 * self.base_cell) / self.cell - 0.5
    }

    pub fn place_of(&self, index: f64) -> f64 {
        (index + 0.5) * self.cell - 0.5 * self.base_cell
    }

    pub fn place_of_node(&self, nodes: &Nodes, index: usize) -> [f64; 2] {
        let cell = nodes.cell_of(index);
        [0, 1].map(|axis| self.place_of(cell[axis] as f64 + f64::from(nodes.offset[axis][index])))
    }

    /// The nodes that the map's cells between two corners need, with the cells beside them, and all whose streams can
    /// touch those or be seen from them. An arc lies within 2 cells of its node, which must be 2 from the edge.
    pub fn nodes_under(&self, [low, high]: [[f64; 2]; 2], view: &View) -> Area {
        let unit = self.unit_for(self.widest_of_all);
        let beyond = f64::from((Self::MOST_REACH * unit).max(view.sight + 7.5 * unit));
        [0, 1].map(|axis| {
            let rim = beyond + 3.0 * self.cell + 2.0 * view.cell_size[axis];
            reach(self.index_at(low[axis] - rim), self.index_at(high[axis] + rim))
        })
    }
}
