//! What the stages work on.

use heightmap_design::Road;
use heightmap_field::{Cancelled, Grid, HeightField, HeightRange, Progress};
use heightmap_playable::Start;
use heightmap_water::Waterways;

#[derive(Clone, Debug)]
pub struct Canvas {
    pub field: HeightField,
    /// From the last `rivers` stage.
    pub water: Option<Water>,
    pub roads: Vec<Road>,
    pub starts: Vec<Start>,
    /// The heights of the bytes 0 and 255, if a stage has set the bytes itself.
    pub byte_range: Option<HeightRange>,
}

impl Canvas {
    pub fn of(grid: &Grid, heights: Vec<f32>) -> Self {
        let spacing = [grid.x.spacing(), grid.z.spacing()];
        let field = HeightField { columns: grid.columns(), rows: grid.rows(), spacing, heights };
        Self { field, water: None, roads: Vec::new(), starts: Vec::new(), byte_range: None }
    }

    pub fn waterways(&self) -> Option<&Waterways> {
        self.water.as_ref().map(|water| &water.waterways)
    }
}

#[derive(Clone, Debug)]
pub struct Water {
    pub waterways: Waterways,
    /// Whether they count as the Water layer.
    pub is_marked: bool,
    /// For each cell, whether a mask has left it out. It is empty if none has.
    is_left_out: Vec<bool>,
}

impl Water {
    pub fn new(waterways: Waterways, is_marked: bool) -> Self {
        Self { waterways, is_marked, is_left_out: Vec::new() }
    }

    /// Limits it to a mask, if there is one, from the next [`Self::find_again`].
    pub fn within(mut self, weights: &[f32]) -> Self {
        self.is_left_out.resize(self.is_left_out.len().max(weights.len()), false);
        self.is_left_out.iter_mut().zip(weights).for_each(|(is_left_out, &weight)| *is_left_out |= weight < 0.5);
        self
    }

    /// For ground that has changed.
    pub fn find_again(&mut self, field: &HeightField, progress: Progress) -> Result<(), Cancelled> {
        self.waterways = Waterways::find(field, self.waterways.rules, progress)?;
        if !self.is_left_out.is_empty() {
            self.waterways.retain(|cell| !self.is_left_out[cell as usize]);
        }
        Ok(())
    }
}
