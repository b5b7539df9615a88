//! What the selectors of the ground can know of it.

use crate::parameters::Cost;
use heightmap_climate::{Climate, Weather};
use heightmap_design::{Surroundings, shore_distances};
use heightmap_field::{Cancelled, HeightField, Progress, Sample};
use heightmap_water::trace_flow;
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Height,
    Slope,
    Curvature,
    Flow,
    /// The flow as a source knows it.
    StreamFlow,
    ShoreDistance,
    Wear,
    Sediment,
    BareRock,
    WaterDistance,
    Temperature,
    Rainfall,
    /// Its index.
    Biome,
}

impl Measure {
    pub fn needs_neighbours(self) -> bool {
        matches!(self, Self::Slope | Self::Curvature)
    }

    pub fn needs_whole_map(self) -> bool {
        matches!(self, Self::Flow | Self::ShoreDistance)
    }

    pub fn is_trace(self) -> bool {
        Traces::MEASURES.contains(&self) || self.is_of_climate()
    }

    pub fn is_of_climate(self) -> bool {
        matches!(self, Self::Temperature | Self::Rainfall | Self::Biome)
    }

    /// The least that a source must have left for it.
    pub fn needs(self) -> Traced {
        match self {
            Self::Wear | Self::Sediment => Traced::Erosion,
            Self::StreamFlow | Self::BareRock | Self::WaterDistance => Traced::Streams,
            _ => Traced::Nothing,
        }
    }

    /// Those of `measures` that [take the whole map](Self::needs_whole_map), each once, with its value at every cell.
    pub fn planes_of(
        measures: impl Iterator<Item = Self>,
        map: &HeightField,
        progress: Progress,
    ) -> Result<Vec<(Self, Vec<f32>)>, Cancelled> {
        let mut planes = Vec::new();
        for measure in measures {
            let plane = match measure {
                _ if planes.iter().any(|(known, _)| *known == measure) => continue,
                Self::Flow => {
                    let (cells, area) =
                        (trace_flow(map, 0.0, progress)?.drainage_areas, map.spacing[0] * map.spacing[1]);
                    cells.into_iter().map(|cells| (f64::from(cells) * area) as f32).collect()
                }
                Self::ShoreDistance => shore_distances(map, progress)?,
                _ => continue,
            };
            planes.push((measure, plane));
        }
        Ok(planes)
    }

    /// Of surveying it.
    pub fn cost(self, cell_count: usize) -> Cost {
        match self {
            Self::Flow => Cost::per_cell(cell_count, 24.0, 100.0),
            Self::ShoreDistance => Cost::per_cell(cell_count, 4.0, 20.0),
            _ => Cost::default(),
        }
    }
}

/// What the last source before a mask has left for it to read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Traced {
    #[default]
    Nothing,
    /// Wear and sediment.
    Erosion,
    /// The flow, bare rock and the distance to water too.
    Streams,
}

impl Traced {
    pub fn bytes_per_cell(self) -> f64 {
        match self {
            Self::Nothing => 0.0,
            Self::Erosion => 8.0,
            Self::Streams => 20.0,
        }
    }
}

/// What the stages before a mask have left for it, besides heights.
#[derive(Clone, Copy, Debug)]
pub struct Readable {
    pub traced: Traced,
    pub has_climate: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Traces {
    /// What a source has done at each cell; empty unless a mask needs it.
    lists: [Vec<f32>; 5],
    /// It is asked with the heights of the moment, so it follows later stages.
    pub climate: Option<Arc<Climate>>,
}

impl Traces {
    const MEASURES: [Measure; 5] =
        [Measure::Wear, Measure::Sediment, Measure::StreamFlow, Measure::BareRock, Measure::WaterDistance];

    fn lists_of(Sample { wear, sediment, flow, bare_rock, water_distance, .. }: &mut Sample) -> [&mut Vec<f32>; 5] {
        [wear, sediment, flow, bare_rock, water_distance]
    }

    pub fn take(sample: &mut Sample) -> Self {
        Self { lists: Self::lists_of(sample).map(std::mem::take), climate: None }
    }

    pub fn under(self, climate: Option<Arc<Climate>>) -> Self {
        Self { climate, ..self }
    }

    /// For one of its cells, which lies at `place`.
    #[inline]
    pub fn weather(&self, cell: usize, place: [f64; 2], height: f32) -> Option<Weather> {
        let [.., water_distances] = &self.lists;
        Some(self.climate.as_ref()?.at(place, height, water_distances.get(cell).copied().unwrap_or(f32::MAX)))
    }

    pub fn give_to(self, sample: &mut Sample) {
        Self::lists_of(sample).into_iter().zip(self.lists).for_each(|(list, own)| *list = own);
    }

    pub fn of(&self, measure: Measure) -> &[f32] {
        Self::MEASURES.iter().position(|&own| own == measure).map_or(&[], |index| &self.lists[index])
    }

    pub fn lists(&self) -> [&[f32]; 5] {
        self.lists.each_ref().map(Vec::as_slice)
    }

    /// With the cells that `pick` takes from each list.
    pub fn picked(&self, pick: impl Fn(&[f32]) -> Vec<f32>) -> Self {
        Self { lists: self.lists().map(pick), climate: self.climate.clone() }
    }
}

pub struct Survey<'a> {
    surroundings: Surroundings<'a>,
    traces: &'a Traces,
    /// The measures that heights nearby do not tell, for every cell.
    planes: Vec<(Measure, Cow<'a, [f32]>)>,
}

impl<'a> Survey<'a> {
    /// It knows nothing that takes the whole map.
    pub fn near(surroundings: Surroundings<'a>, traces: &'a Traces) -> Self {
        Self { surroundings, traces, planes: Traces::MEASURES.into_iter().zip(traces.lists().map(Cow::from)).collect() }
    }

    /// Each plane has a value for each of its cells.
    pub fn with_planes(mut self, planes: impl IntoIterator<Item = (Measure, Vec<f32>)>) -> Self {
        self.planes.extend(planes.into_iter().map(|(measure, plane)| (measure, plane.into())));
        self
    }

    /// Fills `values` with the cells at `xs` and `zs`, which start at a column and a row of its own.
    pub fn write(&self, measure: Measure, [column, first_row]: [usize; 2], [xs, zs]: [&[f64]; 2], values: &mut [f32]) {
        let width = xs.len();
        let plane = self.planes.iter().find(|(known, _)| *known == measure);
        for (values, row) in values.chunks_mut(width).zip(first_row..) {
            let first_cell = row * self.surroundings.columns.len() + column;
            match (measure, plane) {
                (_, Some((_, plane))) => {
                    values.copy_from_slice(&plane[first_cell..][..width]);
                }
                (Measure::Slope, _) => self.surroundings.slopes(row, column..column + width, values),
                (Measure::Curvature, _) => self.surroundings.curvatures(row, column..column + width, values),
                _ => self.surroundings.heights(row, column..column + width, values),
            }
            if measure.is_of_climate() {
                for ((value, &x), cell) in values.iter_mut().zip(xs).zip(first_cell..) {
                    *value =
                        self.traces.weather(cell, [x, zs[row - first_row]], *value).map_or(0.0, |own| match measure {
                            Measure::Temperature => own.temperature,
                            Measure::Rainfall => own.rainfall,
                            _ => own.biome_index().into(),
                        });
                }
            }
        }
    }
}
