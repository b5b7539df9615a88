//! The drainage of a finished terrain, for library users and exports.

use super::waterways::ROUTING_SEED;
use super::{Drainage, NEIGHBOURS};
use crate::control::Progress;
use crate::field::HeightField;
use crate::{Control, Error, Terrain};

/// Where each cell's water goes. Every list has one entry for each cell, row by row.
///
/// Water takes nearly the steepest way down, crosses hollows to their lowest pass, and leaves at the sea or the border.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Flow {
    /// The step in columns and rows to the cell that takes the water; `None` where it leaves the map.
    pub directions: Vec<Option<[i8; 2]>>,
    /// How many cells drain through each cell, itself included.
    pub drainage_areas: Vec<u32>,
    /// The index of the cell at which each cell's water leaves. Cells with the same outlet form a watershed.
    pub outlets: Vec<u32>,
}

impl Flow {
    pub(crate) fn new(field: &HeightField, sea_level: f32, progress: Progress) -> Result<Self, Error> {
        let drainage = Drainage::new(field, sea_level, ROUTING_SEED, progress)?;
        let mut outlets = vec![0; field.heights.len()];
        for cell in drainage.upstream() {
            outlets[cell] = drainage.receiver(cell).map_or(cell as u32, |receiver| outlets[receiver]);
        }
        let step = |neighbour: usize| NEIGHBOURS[neighbour].map(|step| step as i8);
        let directions = drainage.directions.iter().map(|direction| direction.neighbour().map(step)).collect();
        Ok(Self { directions, drainage_areas: drainage.catchments, outlets })
    }
}

impl Terrain {
    /// Routes water over the terrain. Cells at or below `sea_level`, if there is one, are outlets like the border.
    ///
    /// # Errors
    /// For a planet, whose map is not flat ground.
    pub fn flow(&self, sea_level: Option<f32>) -> Result<Flow, Error> {
        self.job().require_flat_ground()?;
        Flow::new(self.field(), sea_level.unwrap_or(f32::NEG_INFINITY), Progress::new(&Control::default()))
    }
}
