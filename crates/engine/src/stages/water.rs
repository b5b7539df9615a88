//! A map's rivers and lakes.

use heightmap_field::{Cancelled, Grid, HeightField, Progress, Sample};
use heightmap_water::{Lake, River, Rules, Waterways};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Water {
    origin: Origin,
    /// Whether they count as the Water layer.
    pub is_marked: bool,
}

#[derive(Clone, Debug)]
enum Origin {
    /// From the map's own cells. `is_left_out` tells for each whether a mask has left it out, and is empty if none has.
    Traced { waterways: Waterways, rules: Rules, is_left_out: Vec<bool> },
    /// By a source, the same for every size and window. The lists are those of a [`Sample`].
    Drawn { courses: Arc<dyn Courses>, coverage: Vec<u8>, surface: Vec<f32>, lakes: Vec<Lake> },
}

/// A source's rivers on one grid, which are only worked out if they are asked for.
pub trait Courses: std::fmt::Debug + Send + Sync + std::panic::RefUnwindSafe {
    fn rivers(&self, progress: Progress) -> Result<Vec<River>, Cancelled>;
}

/// The columns and rows that a grid has of its whole map.
pub fn window_of(grid: &Grid) -> [Range<i64>; 2] {
    [grid.x, grid.z].map(|axis| axis.first_cell as i64..(axis.first_cell + axis.cell_count) as i64)
}

impl Water {
    pub fn traced(waterways: Waterways, rules: Rules, is_marked: bool) -> Self {
        Self { origin: Origin::Traced { waterways, rules, is_left_out: Vec::new() }, is_marked }
    }

    pub fn drawn(courses: Arc<dyn Courses>, sample: Sample, is_marked: bool) -> Self {
        let mut lakes: Vec<_> = sample.lake_levels.iter().map(|&level| Lake { level, cells: Vec::new() }).collect();
        // Nearly all runs have no lake, and are passed over at once.
        const DRY_RUN: [u8; 256] = [0; _];
        for (first, run) in
            (0..).step_by(DRY_RUN.len()).zip(sample.lakes.chunks(DRY_RUN.len())).filter(|(_, run)| *run != DRY_RUN)
        {
            for (cell, &number) in (first..).zip(run).filter(|(_, number)| **number > 0) {
                lakes[usize::from(number) - 1].cells.push(cell);
            }
        }
        lakes.retain(|lake| !lake.cells.is_empty());
        lakes.sort_by_key(|lake| lake.cells[0]);
        Self { origin: Origin::Drawn { courses, coverage: sample.water, surface: sample.surface, lakes }, is_marked }
    }

    /// Limits it to a mask, if there is one, from the next [`Self::follow`].
    pub fn within(mut self, weights: &[f32]) -> Self {
        match &mut self.origin {
            Origin::Traced { is_left_out, .. } => {
                is_left_out.resize(is_left_out.len().max(weights.len()), false);
                is_left_out.iter_mut().zip(weights).for_each(|(is_left_out, &weight)| *is_left_out |= weight < 0.5);
            }
            Origin::Drawn { coverage, surface, lakes, .. } => {
                drain_outside(weights, coverage, 0);
                drain_outside(weights, surface, f32::NEG_INFINITY);
                lakes.iter_mut().for_each(|lake| lake.cells.retain(|&cell| coverage[cell as usize] > 0));
            }
        }
        self
    }

    /// For ground that has changed. Drawn rivers stay, as they must in a window.
    pub fn follow(&mut self, field: &HeightField, progress: Progress) -> Result<(), Cancelled> {
        if let Origin::Traced { waterways, rules, is_left_out } = &mut self.origin {
            *waterways = without(is_left_out, Waterways::find(field, *rules, progress)?);
        }
        Ok(())
    }

    pub fn waterways(&self, progress: Progress) -> Result<Cow<'_, Waterways>, Cancelled> {
        match &self.origin {
            Origin::Traced { waterways, .. } => Ok(Cow::Borrowed(waterways)),
            Origin::Drawn { courses, coverage, lakes, .. } => {
                let mut waterways = Waterways { rivers: courses.rivers(progress.part(0.0))?, lakes: lakes.clone() };
                waterways.retain(|cell| coverage[cell as usize] > 0);
                Ok(Cow::Owned(waterways))
            }
        }
    }

    /// With no lake that is smaller than its rules allow.
    pub fn listed(&self, field: &HeightField, progress: Progress) -> Result<Cow<'_, Waterways>, Cancelled> {
        match &self.origin {
            Origin::Traced { waterways, rules, is_left_out } => {
                let has_ponds = waterways.lakes.iter().any(|lake| lake.cells.len() < rules.min_lake_cells);
                let again = has_ponds.then(|| Waterways::find_through_ponds(field, *rules, progress)).transpose()?;
                Ok(again.map_or(Cow::Borrowed(waterways), |again| Cow::Owned(without(is_left_out, again))))
            }
            _ => self.waterways(progress),
        }
    }

    pub fn is_drawn(&self) -> bool {
        matches!(self.origin, Origin::Drawn { .. })
    }

    pub fn lakes(&self) -> &[Lake] {
        match &self.origin {
            Origin::Traced { waterways, .. } => &waterways.lakes,
            Origin::Drawn { lakes, .. } => lakes,
        }
    }

    /// The height of its rivers and lakes at each cell, or minus infinity. Only `landscape` knows that of its rivers.
    pub fn known_surface(&self) -> Option<&[f32]> {
        match &self.origin {
            Origin::Drawn { surface, .. } if !surface.is_empty() => Some(surface),
            _ => None,
        }
    }

    /// As far as it is known, for a map of `cell_count` cells. It is empty if there is nothing to tell.
    pub fn surface(&self, cell_count: usize) -> Cow<'_, [f32]> {
        self.known_surface().map_or_else(|| self.lake_levels(cell_count).into(), Cow::Borrowed)
    }

    /// The same, of the lakes alone.
    pub fn lake_levels(&self, cell_count: usize) -> Vec<f32> {
        let mut levels = Vec::new();
        for lake in self.lakes() {
            levels.resize(cell_count, f32::NEG_INFINITY);
            lake.cells.iter().for_each(|&cell| levels[cell as usize] = lake.level);
        }
        levels
    }

    /// How much of each cell it covers, from 0 to 255. A river's own cells have more than half.
    pub fn coverage(&self, field: &HeightField, progress: Progress) -> Result<Cow<'_, [u8]>, Cancelled> {
        match &self.origin {
            Origin::Traced { waterways, .. } => waterways.coverage(field, progress).map(Cow::Owned),
            Origin::Drawn { coverage, .. } => Ok(coverage.into()),
        }
    }
}

fn without(is_left_out: &[bool], mut waterways: Waterways) -> Waterways {
    if !is_left_out.is_empty() {
        waterways.retain(|cell| !is_left_out[cell as usize]);
    }
    waterways
}

/// Where a mask is less than 1, a drawn river's bed need not descend.
pub fn drain_outside<T: Copy>(weights: &[f32], water: &mut [T], dry: T) {
    water.iter_mut().zip(weights).filter(|(_, weight)| **weight < 1.0).for_each(|(water, _)| *water = dry);
}
