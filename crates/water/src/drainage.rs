//! A forest in which every cell drains to an outlet.

use crate::basins::Basins;
use crate::catchments::Catchments;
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
        let (columns, directions) = (field.columns, directions(field, sea, seed, progress.part(0.6), see)?);
        // As one band, since rivers are listed in this order.
        let Catchments { sizes, mut bands, .. } = Catchments::new(&directions, columns, directions.len(), progress)?;
        let (mut downstream_order, cells) = (bands.pop().unwrap_or_default(), directions.iter().zip(0..));
        downstream_order.extend(cells.filter(|(own, _)| **own == Direction::OUTLET).map(|(_, cell)| cell));
        progress.advance(0.4)?;
        Ok(Self { columns, directions, downstream_order, catchments: sizes })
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

/// Each cell's way to an outlet. `see` is shown the hollows that lie on the ways.
pub fn directions(
    field: &HeightField,
    sea: &Sea,
    seed: u32,
    progress: Progress,
    see: impl FnOnce(&Basins),
) -> Result<Vec<Direction>, Cancelled> {
    let columns = field.columns;
    let mut directions = descent::directions(field, sea, Choice::NearlySteepest { seed }, progress)?;
    // Nearly all crossings go here, while no way is level and so none has to be followed.
    crossings::join(&mut directions, columns, |cell| field.heights[cell], progress)?;
    flats::drain(field, &mut directions, seed, progress)?;
    progress.advance(0.35)?;
    let basins = Basins::new(field, &directions, progress)?;
    basins.connect(&mut directions, columns);
    crossings::join(&mut directions, columns, |cell| basins.level(cell, field.heights[cell]), progress)?;
    see(&basins);
    progress.advance(0.65)?;
    Ok(directions)
}
