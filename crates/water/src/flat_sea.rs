//! A sea that has no floor: elevation data and painted maps have it at exactly sea level, where the least sediment
//! would make it land.

use crate::Sea;
use heightmap_field::{Cancelled, HeightField, Progress, higher};
use std::ops::Range;

/// The cells of the [`Sea`] that lie exactly at its level.
#[derive(Clone, Debug)]
pub struct FlatSea {
    level: f32,
    is_flat: Vec<bool>,
}

impl FlatSea {
    /// `None` unless they are most of the sea, and some are a square of three by three. A sloping floor has a few such
    /// cells too, along its shore, and a stepped one has a whole terrace.
    pub fn find(field: &HeightField, level: f32, progress: Progress) -> Result<Option<Self>, Cancelled> {
        let columns = field.columns;
        let is_square_at = |cell: usize| {
            let is_level = |row: usize| field.heights[cell + row * columns..][..3] == [level; 3];
            field.heights[cell] == level && cell % columns + 2 < columns && (0..3).all(is_level)
        };
        let mut squares = (0..field.rows.saturating_sub(2) * columns).filter(|&cell| is_square_at(cell)).peekable();
        if squares.peek().is_none() {
            return Ok(None);
        }
        let sea = Sea::find(field, level, progress)?;
        let is_flat = |(cell, &height): (usize, &f32)| height == level && sea.covers(cell, height);
        let is_flat: Vec<bool> = field.heights.iter().enumerate().map(is_flat).collect();
        let deeper =
            field.heights.iter().enumerate().filter(|&(cell, &height)| height < level && sea.covers(cell, height));
        let is_most = is_flat.iter().filter(|&&is_flat| is_flat).count() > deeper.count();
        Ok((is_most && squares.any(|cell| is_flat[cell])).then_some(Self { level, is_flat }))
    }

    /// Gives it a floor that falls about as the land beside it rises, over some `reach` in cells.
    pub fn sink(&self, field: &mut HeightField, reach: f64, progress: Progress) -> Result<(), Cancelled> {
        /// Of the land's height nearby: the depth at the shore, and in the narrowest inlet.
        const LEAST_DEPTH: f32 = 0.15;
        let blurred = |value: &dyn Fn(f32) -> f32| {
            let mut blurred = HeightField { heights: field.heights.iter().map(|&own| value(own)).collect(), ..*field };
            blurred.blur_widely([reach; 2], progress.part(0.0)).map(|()| blurred.heights)
        };
        let (rises, shares_of_land) =
            (blurred(&|height| higher(height - self.level, 0.0))?, blurred(&|height| f32::from(height > self.level))?);
        let far_out = 0.02 * (field.range().max - self.level);
        for (cell, height) in field.heights.iter_mut().enumerate().filter(|(cell, _)| self.is_flat[*cell]) {
            let land = (rises[cell] + 0.01 * far_out) / (shares_of_land[cell] + 0.01);
            *height = self.level - land * higher(1.0 - 2.0 * shares_of_land[cell], LEAST_DEPTH);
        }
        Ok(())
    }

    /// The share of it that a stage has since made land.
    pub fn share_lost(&self, heights: &[f32]) -> f64 {
        let own = || heights.iter().zip(&self.is_flat).filter(|(_, is_flat)| **is_flat);
        own().filter(|(height, _)| **height > self.level).count() as f64 / own().count() as f64
    }

    /// Takes off whatever has been laid on it.
    pub fn restore(&self, heights: &mut [f32]) {
        self.restore_cells(0..heights.len(), heights);
    }

    /// `heights` are those of `cells`.
    pub(crate) fn restore_cells(&self, cells: Range<usize>, heights: &mut [f32]) {
        let raised =
            heights.iter_mut().zip(&self.is_flat[cells]).filter(|(height, is_flat)| **is_flat && **height > self.level);
        raised.for_each(|(height, _)| *height = self.level);
    }
}
