//! A field's drainage, in plain lists.

use crate::drainage::Drainage;
use crate::sea::Sea;
use crate::survey::ROUTING_SEED;
use heightmap_field::{Cancelled, HeightField, NEIGHBOURS, Progress};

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

/// Routes water over a field.
pub fn trace_flow(field: &HeightField, sea_level: f32, progress: Progress) -> Result<Flow, Cancelled> {
    let drainage = Drainage::new(field, &Sea::find(field, sea_level, progress)?, ROUTING_SEED, progress)?;
    let mut outlets = vec![0; field.heights.len()];
    for cell in drainage.upstream() {
        outlets[cell] = drainage.receiver(cell).map_or(cell as u32, |receiver| outlets[receiver]);
    }
    let step = |neighbour: usize| NEIGHBOURS[neighbour].map(|step| step as i8);
    let directions = drainage.directions.iter().map(|direction| direction.neighbour().map(step)).collect();
    Ok(Flow { directions, drainage_areas: drainage.catchments, outlets })
}
