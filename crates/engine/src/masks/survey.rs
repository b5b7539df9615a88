//! What the selectors of the ground can know of it.

use crate::parameters::Cost;
use heightmap_design::{Surroundings, shore_distances};
use heightmap_field::{Cancelled, HeightField, Progress};
use heightmap_water::trace_flow;
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Height,
    Slope,
    Curvature,
    Flow,
    ShoreDistance,
    Wear,
    Sediment,
}

impl Measure {
    pub fn needs_neighbours(self) -> bool {
        matches!(self, Self::Slope | Self::Curvature)
    }

    pub fn needs_whole_map(self) -> bool {
        matches!(self, Self::Flow | Self::ShoreDistance)
    }

    pub fn is_trace(self) -> bool {
        matches!(self, Self::Wear | Self::Sediment)
    }

    /// Its value at each cell, if it [takes the whole map](Self::needs_whole_map).
    pub fn of_map(self, map: &HeightField, progress: Progress) -> Result<Option<Vec<f32>>, Cancelled> {
        Ok(match self {
            Self::Flow => {
                let (cells, area) = (trace_flow(map, 0.0, progress)?.drainage_areas, map.spacing[0] * map.spacing[1]);
                Some(cells.into_iter().map(|cells| (f64::from(cells) * area) as f32).collect())
            }
            Self::ShoreDistance => Some(shore_distances(map, progress)?),
            _ => None,
        })
    }

    /// Of surveying it.
    pub fn cost(self, cell_count: usize) -> Cost {
        match self {
            Self::Height | Self::Slope | Self::Curvature | Self::Wear | Self::Sediment => Cost::default(),
            Self::Flow => Cost::per_cell(cell_count, 24.0, 100.0),
            Self::ShoreDistance => Cost::per_cell(cell_count, 4.0, 20.0),
        }
    }
}

/// What `erode` has done at each cell; empty unless a mask needs it.
#[derive(Clone, Debug, Default)]
pub struct Traces {
    pub wear: Vec<f32>,
    pub sediment: Vec<f32>,
}

pub struct Survey<'a> {
    surroundings: Surroundings<'a>,
    /// The measures that heights nearby do not tell, for every cell.
    planes: Vec<(Measure, Cow<'a, [f32]>)>,
}

impl<'a> Survey<'a> {
    /// It knows nothing that takes the whole map.
    pub fn near(surroundings: Surroundings<'a>, traces: &'a Traces) -> Self {
        Self {
            surroundings,
            planes: vec![(Measure::Wear, (&traces.wear).into()), (Measure::Sediment, (&traces.sediment).into())],
        }
    }

    /// Adds what is missing of `measures`. `map` holds the cells that it is about.
    pub fn extend(
        &mut self,
        measures: impl Iterator<Item = Measure>,
        map: &HeightField,
        progress: Progress,
    ) -> Result<(), Cancelled> {
        for measure in measures {
            if self.planes.iter().all(|(known, _)| *known != measure)
                && let Some(plane) = measure.of_map(map, progress)?
            {
                self.add(measure, plane);
            }
        }
        Ok(())
    }

    /// `plane` has a value for each of its cells.
    pub fn add(&mut self, measure: Measure, plane: Vec<f32>) {
        self.planes.push((measure, Cow::Owned(plane)));
    }

    /// Fills `values` with rows of `width` cells, from a first column and row.
    pub fn write(&self, measure: Measure, [column, first_row]: [usize; 2], width: usize, values: &mut [f32]) {
        let plane = self.planes.iter().find(|(known, _)| *known == measure);
        for (values, row) in values.chunks_mut(width).zip(first_row..) {
            match (measure, plane) {
                (_, Some((_, plane))) => {
                    values.copy_from_slice(&plane[row * self.surroundings.columns.len() + column..][..width]);
                }
                (Measure::Slope, _) => self.surroundings.slopes(row, column..column + width, values),
                (Measure::Curvature, _) => self.surroundings.curvatures(row, column..column + width, values),
                _ => self.surroundings.heights(row, column..column + width, values),
            }
        }
    }
}
