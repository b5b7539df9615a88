//! A forest in which every cell drains to an outlet.

use crate::basins::Basins;
use crate::crossings;
use crate::descent::{self, Choice};
use crate::direction::Direction;
use crate::flats;
use crate::sea::Sea;
use heightmap_field::{Cancelled, HeightField, Progress};

/// Where every cell's water goes, across hollows too.
pub struct Drainage {
    columns: usize,
    pub(crate) directions: Vec<Direction>,
    /// Every cell, each before the one that it drains to.
    pub downstream_order: Vec<u32>,
    /// How many cells drain through each cell, itself included.
    pub catchments: Vec<u32>,
}

/// Raises each hollow exactly to the height at which it spills.
pub fn fill_depressions(field: &mut HeightField, sea_level: f32, progress: Progress) -> Result<(), Cancelled> {
    let directions = descent::directions(field, &Sea::find(field, sea_level, progress)?, Choice::AnyWayDown, progress)?;
    progress.advance(0.2)?;
    Basins::new(field, &directions, progress)?.fill(&mut field.heights);
    progress.advance(0.8)
}

impl Drainage {
    /// `seed` decides between nearly equal slopes.
    pub fn new(field: &HeightField, sea: &Sea, seed: u32, progress: Progress) -> Result<Self, Cancelled> {
        Self::route(field, sea, seed, progress, |_| ())
    }

    /// Also gives the heights with every hollow filled, on which no water of this drainage climbs.
    pub fn with_water_levels(
        field: &HeightField,
        sea: &Sea,
        seed: u32,
        progress: Progress,
    ) -> Result<(Self, Vec<f32>), Cancelled> {
        let mut levels = field.heights.clone();
        Ok((Self::route(field, sea, seed, progress, |basins| basins.fill(&mut levels))?, levels))
    }

    fn route(
        field: &HeightField,
        sea: &Sea,
        seed: u32,
        progress: Progress,
        see: impl FnOnce(&Basins),
    ) -> Result<Self, Cancelled> {
        let columns = field.columns;
        let mut directions = descent::directions(field, sea, Choice::NearlySteepest { seed }, progress)?;
        // Nearly all crossings go here, while no way is level and so none has to be followed.
        crossings::join(&mut directions, columns, |cell| field.heights[cell], progress)?;
        flats::drain(field, &mut directions, seed, progress)?;
        progress.advance(0.2)?;
        let basins = Basins::new(field, &directions, progress)?;
        basins.connect(&mut directions, columns);
        crossings::join(&mut directions, columns, |cell| basins.level(cell, field.heights[cell]), progress)?;
        see(&basins);
        drop(basins);
        progress.advance(0.4)?;
        let (downstream_order, catchments) = accumulate(&directions, columns, progress)?;
        progress.advance(0.4)?;
        Ok(Self { columns, directions, downstream_order, catchments })
    }

    /// The cell that `cell` drains to; `None` at an outlet.
    #[inline]
    pub fn receiver(&self, cell: usize) -> Option<usize> {
        self.directions[cell].neighbour().map(|_| self.directions[cell].from(cell, self.columns))
    }

    /// Every cell, each after the one that it drains to.
    pub fn upstream(&self) -> impl Iterator<Item = usize> {
        self.downstream_order.iter().rev().map(|&cell| cell as usize)
    }
}

/// Scans the map, and follows each cell's water for as long as nothing else has still to join it. That keeps to
/// nearby memory, which a search up from the outlets would not.
fn accumulate(directions: &[Direction], columns: usize, progress: Progress) -> Result<(Vec<u32>, Vec<u32>), Cancelled> {
    // The scan passes over outlets, which therefore wait for ever. They come last, in any order.
    let inland = || (0..directions.len()).filter(|&cell| directions[cell] != Direction::OUTLET);
    let mut waiting_for = vec![1u8; directions.len()];
    inland().for_each(|cell| waiting_for[directions[cell].from(cell, columns)] += 1);
    let mut order = Vec::with_capacity(directions.len());
    let mut catchments = vec![1u32; directions.len()];
    for (step, mut cell) in inland().enumerate() {
        progress.check_now_and_then(step)?;
        // Every cell also waits for the scan, so that none is taken twice.
        loop {
            waiting_for[cell] -= 1;
            if waiting_for[cell] > 0 {
                break;
            }
            order.push(cell as u32);
            let receiver = directions[cell].from(cell, columns);
            catchments[receiver] += catchments[cell];
            cell = receiver;
        }
    }
    order.extend(
        directions.iter().zip(0..).filter(|(direction, _)| **direction == Direction::OUTLET).map(|(_, cell)| cell),
    );
    Ok((order, catchments))
}
