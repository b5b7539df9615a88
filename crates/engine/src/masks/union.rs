//! The key `mask`: one mask, or the union of a list.

use super::factor::{Factor, Known, Spot};
use super::mask::Mask;
use super::picture::Picture;
use super::survey::{Measure, Readable, Survey, Traced, Traces};
use crate::JobError;
use crate::parameters::{Cost, placeholder};
use crate::setting::Setting;
use crate::tile::{Scratch, Tile, for_each_tile};
use heightmap_design::{Surroundings, unite};
use heightmap_field::{Cancelled, Grid, HeightField, Progress};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Masks {
    forms: MaskForms,
    /// The key that has it, if that is not `mask`.
    #[serde(skip)]
    key: Option<String>,
}
placeholder!(Masks, "mask");

/// An object whose selectors multiply, or a list of such objects, of which the greatest counts.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum MaskForms {
    List(#[schemars(length(min = 1, max = 64))] Vec<Mask>),
    One(Box<Mask>),
}

/// Everywhere.
impl Default for Masks {
    fn default() -> Self {
        Self { forms: MaskForms::One(Box::default()), key: None }
    }
}

impl Masks {
    fn list(&self) -> &[Mask] {
        match &self.forms {
            MaskForms::List(masks) => masks,
            MaskForms::One(mask) => std::slice::from_ref(mask),
        }
    }

    fn path(&self, index: usize) -> String {
        let key = self.key.as_deref().unwrap_or("mask");
        if matches!(self.forms, MaskForms::List(_)) { format!("{key}[{index}]") } else { key.into() }
    }

    fn list_mut(&mut self) -> &mut [Mask] {
        match &mut self.forms {
            MaskForms::List(masks) => masks,
            MaskForms::One(mask) => std::slice::from_mut(mask),
        }
    }

    /// It decides which of its selectors are local.
    pub fn follow(&mut self, traced: Traced) {
        self.list_mut().iter_mut().for_each(|mask| mask.traced = traced);
    }

    /// Like all its errors, those of this have paths that start at `key`.
    pub fn resolve(&mut self, key: &str, setting: &Setting, readable: Readable) -> Result<(), JobError> {
        self.key = Some(key.into());
        self.follow(readable.traced);
        for index in 0..self.list().len() {
            self.list_mut()[index]
                .resolve(setting, readable.has_climate)
                .map_err(|error| error.within(self.path(index)))?;
        }
        Ok(())
    }

    /// What is probably not as meant.
    pub fn oddities(&self, setting: &Setting) -> Vec<JobError> {
        let masks = self.list().iter().enumerate();
        masks.flat_map(|(index, mask)| mask.oddities(setting).map(move |odd| odd.within(self.path(index)))).collect()
    }

    pub fn measures(&self) -> impl Iterator<Item = Measure> {
        self.list().iter().flat_map(Mask::measures).map(|(_, measure)| measure)
    }

    /// Whether a cell's own place and height decide its weight.
    pub fn is_pointwise(&self) -> bool {
        self.measures().all(|measure| measure == Measure::Height)
    }

    pub fn reads_traces(&self) -> bool {
        self.measures().any(Measure::is_trace)
    }

    /// The corners of a rectangle in the world beyond which every weight is 0.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let united = |[low, high]: [[f64; 2]; 2], [from, to]: [[f64; 2]; 2]| {
            [[0, 1].map(|axis| low[axis].min(from[axis])), [0, 1].map(|axis| high[axis].max(to[axis]))]
        };
        let each = self.list().iter().map(|mask| mask.bounds().unwrap_or([[f64::MIN; 2], [f64::MAX; 2]]));
        each.fold([[f64::MAX; 2], [f64::MIN; 2]], united)
    }

    /// The first selector that is not local, as the start of a sentence.
    pub fn obstacle(&self) -> Option<JobError> {
        self.list().iter().enumerate().find_map(|(index, mask)| {
            let (name, _) = mask.measures().find(|(_, measure)| measure.needs_whole_map())?;
            Some(JobError::new(name, format!("the selector {name}")).within(self.path(index)))
        })
    }

    fn pictures(&self) -> impl Iterator<Item = (usize, &Picture)> {
        let factors =
            self.list().iter().enumerate().flat_map(|(index, mask)| mask.factors.iter().map(move |own| (index, own)));
        factors.filter_map(|(index, factor)| if let Factor::Picture(own) = factor { Some((index, own)) } else { None })
    }

    pub fn imports(&self) -> impl Iterator<Item = &Path> {
        self.pictures().filter_map(|(_, picture)| picture.path.as_deref())
    }

    /// Reads its files. Nothing can be weighed before that.
    pub fn load(&self, progress: Progress) -> Result<(), JobError> {
        for (index, picture) in self.pictures() {
            let warning = picture.load().map_err(|error| error.within("image").within(self.path(index)))?;
            warning.into_iter().for_each(|warning| progress.warn(warning));
        }
        Ok(())
    }

    /// Of its files, which stay in memory until the job ends.
    pub fn cost_of_loading(&self) -> Cost {
        self.pictures().map(|(_, picture)| picture.cost()).sum()
    }

    /// Of surveying and weighing, but not of keeping the weights.
    pub fn cost(&self, grid: &Grid) -> Cost {
        let factors = self.list().iter().flat_map(|mask| &mask.factors);
        let weighing = Cost::per_cell(grid.cell_count(), 0.0, factors.map(Factor::nanoseconds_per_cell).sum());
        let surveyed =
            [Measure::Flow, Measure::ShoreDistance].into_iter().filter(|&one| self.measures().any(|own| own == one));
        weighing + surveyed.map(|measure| measure.cost(grid.cell_count())).sum()
    }

    /// For a mask that [is pointwise](Self::is_pointwise). If it gives `false`, every weight is 0, and none was written.
    pub fn weigh_tile(&self, tile: &mut Tile, weights: &mut [f32]) -> bool {
        self.weigh(&Spot { xs: tile.xs, zs: tile.zs, ground: Known::Heights(tile.heights) }, weights, tile.scratch)
    }

    /// For the cells of a survey, which lie at `xs` and `zs`.
    pub fn weights(&self, survey: &Survey, [xs, zs]: [&[f64]; 2], progress: Progress) -> Result<Vec<f32>, Cancelled> {
        let mut weights = vec![0.0; xs.len() * zs.len()];
        for_each_tile([xs, zs], &mut weights, true, progress, &|tile, corner| {
            self.weigh(
                &Spot { xs: tile.xs, zs: tile.zs, ground: Known::Surveyed(survey, corner) },
                tile.heights,
                tile.scratch,
            );
        })?;
        Ok(weights)
    }

    /// For a map that ends at its border.
    pub fn weights_of_map(
        &self,
        map: &HeightField,
        traces: &Traces,
        grid: &Grid,
        progress: Progress,
    ) -> Result<Vec<f32>, Cancelled> {
        let planes = Measure::planes_of(self.measures(), map, progress.part(0.0))?;
        let survey = Survey::near(Surroundings::of(map), traces).with_planes(planes);
        self.weights(&survey, [&grid.x.positions(), &grid.z.positions()], progress)
    }

    fn weigh(&self, spot: &Spot, weights: &mut [f32], scratch: &mut Scratch) -> bool {
        let [spare, others] = scratch.buffers(weights.len());
        let mut masks = self.list().iter().filter(|mask| !mask.misses(spot));
        let Some(first) = masks.next() else { return false };
        first.weigh(spot, weights, spare);
        for mask in masks {
            mask.weigh(spot, others, spare);
            unite(weights, others);
        }
        true
    }
}
