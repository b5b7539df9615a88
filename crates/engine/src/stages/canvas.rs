//! What the stages work on.

use super::water::Water;
use crate::masks::Traces;
use heightmap_design::Road;
use heightmap_field::{Grid, HeightField, HeightRange};
use heightmap_playable::Start;

#[derive(Clone, Debug)]
pub struct Canvas {
    pub field: HeightField,
    /// From the last source or `rivers` stage.
    pub water: Option<Water>,
    /// From a source, if a mask will need them.
    pub traces: Traces,
    pub roads: Vec<Road>,
    pub starts: Vec<Start>,
    /// The heights of the bytes 0 and 255, if a stage has set the bytes itself.
    pub byte_range: Option<HeightRange>,
}

impl Canvas {
    pub fn of(grid: &Grid, heights: Vec<f32>) -> Self {
        let spacing = grid.spacing();
        let field = HeightField { columns: grid.columns(), rows: grid.rows(), spacing, heights };
        Self { field, water: None, traces: Traces::default(), roads: Vec::new(), starts: Vec::new(), byte_range: None }
    }
}
