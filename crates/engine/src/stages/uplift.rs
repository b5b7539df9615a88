//! The rough shape of a country, for `landscape` to carve.

use super::{Action, Canvas, Context, Generator, MapStep, Scale, Step};
use crate::parameters::{Cost, choices, parameters};
use crate::quantize::NormalizeMode;
use crate::{Error, JobError};
use heightmap_field::{Axis, Grid, HeightRange, Progress};

parameters! {
    /// How high a country would stand with no valleys in it; follow it with `landscape`. Its features have real sizes,
    /// so a larger world has more of them, and a small one gets lower ones.
    pub struct Uplift {
        /// `mountains` everywhere; hills and plains about one broad `valley`; a mountainous `coast`; an `island`; or `continents` in an ocean.
        country: Country = Country::Mountains;
        /// No ground is higher, and no sea deeper. By default it suits the country and the world's size.
        height: Option<f64> = None, within(0.0, 1e6);
        #[serde(flatten)]
        generator: Generator = Generator::default();
        #[serde(skip)]
        resolved: Option<heightmap_landscape::Uplift> = None;
    }
}

choices! {
    pub enum Country {
        Mountains,
        Valley,
        Coast,
        Island,
        Continents,
    }
}

impl Step for Uplift {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.generator.resolve(context);
        let (Grid { x, z }, seed) = (context.setting.grid, self.generator.seed());
        let country = match self.country {
            Country::Mountains => heightmap_landscape::Country::Mountains,
            Country::Valley => heightmap_landscape::Country::Valley,
            Country::Coast => heightmap_landscape::Country::Coast,
            Country::Island => heightmap_landscape::Country::Island,
            Country::Continents => heightmap_landscape::Country::Continents,
        };
        let height = *self.height.get_or_insert_with(|| country.height_for(context.setting.longer_side())) as f32;
        self.resolved = Some(heightmap_landscape::Uplift { country, size: [x.size, z.size], height, seed });
        Ok(())
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        let height = self.height.unwrap_or_default();
        let lowest = if self.resolved.is_some_and(|own| own.country.has_sea()) { -height } else { 0.0 };
        self.generator.reach(before, HeightRange::new(lowest, height))
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 4.0, if matches!(self.country, Country::Continents) { 400.0 } else { 40.0 })
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }

    fn default_scale(&self) -> Scale {
        Scale::LongerSide(if matches!(self.country, Country::Continents) { 4e6 } else { 16_000.0 })
    }

    fn default_normalize(&self) -> NormalizeMode {
        NormalizeMode::SeaLevel
    }
}

impl MapStep for Uplift {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let Some(uplift) = &self.resolved else { return Ok(()) };
        let [xs, zs] = [(field.columns, uplift.size[0]), (field.rows, uplift.size[1])].map(|(count, size)| {
            Axis { origin: 0.0, size, cells_in_map: count, first_cell: 0, cell_count: count }.positions()
        });
        let mut own = vec![0.0; field.heights.len()];
        uplift.fill(&xs, &zs, &mut own, progress)?;
        self.generator.blend(&mut field.heights, &own);
        Ok(())
    }
}
