//! A map's rivers and lakes.

use heightmap_field::{Cancelled, HeightField, Progress};
use heightmap_water::{Lake, Rules, Waterways};
use std::borrow::Cow;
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
    /// By a source, the same for every size and window.
    Drawn { courses: Arc<dyn Courses>, coverage: Vec<u8> },
}

/// A source's rivers on one grid, which are only worked out if they are asked for.
pub trait Courses: std::fmt::Debug + Send + Sync + std::panic::RefUnwindSafe {
    fn waterways(&self) -> Waterways;
}

impl Water {
    pub fn traced(waterways: Waterways, rules: Rules, is_marked: bool) -> Self {
        Self { origin: Origin::Traced { waterways, rules, is_left_out: Vec::new() }, is_marked }
    }

    pub fn drawn(courses: Arc<dyn Courses>, coverage: Vec<u8>, is_marked: bool) -> Self {
        Self { origin: Origin::Drawn { courses, coverage }, is_marked }
    }

    /// Limits it to a mask, if there is one, from the next [`Self::follow`].
    pub fn within(mut self, weights: &[f32]) -> Self {
        match &mut self.origin {
            Origin::Traced { is_left_out, .. } => {
                is_left_out.resize(is_left_out.len().max(weights.len()), false);
                is_left_out.iter_mut().zip(weights).for_each(|(is_left_out, &weight)| *is_left_out |= weight < 0.5);
            }
            Origin::Drawn { coverage, .. } => drain_outside(weights, coverage),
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

    pub fn waterways(&self) -> Cow<'_, Waterways> {
        match &self.origin {
            Origin::Traced { waterways, .. } => Cow::Borrowed(waterways),
            Origin::Drawn { courses, coverage } => {
                let mut waterways = courses.waterways();
                waterways.retain(|cell| coverage[cell as usize] > 0);
                Cow::Owned(waterways)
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
            _ => Ok(self.waterways()),
        }
    }

    pub fn is_drawn(&self) -> bool {
        matches!(self.origin, Origin::Drawn { .. })
    }

    pub fn lakes(&self) -> &[Lake] {
        if let Origin::Traced { waterways, .. } = &self.origin { &waterways.lakes } else { &[] }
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
pub fn drain_outside(weights: &[f32], coverage: &mut [u8]) {
    coverage.iter_mut().zip(weights).filter(|(_, weight)| **weight < 1.0).for_each(|(coverage, _)| *coverage = 0);
}
