//! A picture to judge the terrain by.

mod globe;
mod relief;

use super::image::write_png;
use super::{Exporter, Files};
use crate::mesh::{ColorRule, MOST_COLOR_RULES};
use crate::parameters::{Cost, parameters};
use crate::{Error, Job, JobError, Terrain};

parameters! {
    /// `.preview.png`: shaded relief tinted by height, with sea, lakes and rivers, or a lit globe for a planet. Slopes
    /// are exaggerated to suit the map.
    pub struct Preview {
        /// The ground's colours. By default the preset's, or else like Earth.
        #[schemars(length(min = 1, max = MOST_COLOR_RULES))]
        color_rules: Option<Vec<ColorRule>> = None;
    }
}

impl Exporter for Preview {
    fn suffix(&self) -> &'static str {
        ".preview.png"
    }

    fn resolve(&mut self, job: &Job) -> Result<(), JobError> {
        self.color_rules = self.color_rules.take().or_else(|| job.color_rules.clone());
        ColorRule::check_all(self.color_rules.as_deref())
    }

    fn cost(&self, job: &Job) -> Cost {
        if job.is_planet() {
            Cost::per_cell(globe::diameter(job).pow(2), 0.0, 100.0 + job.nanoseconds_per_vertex())
        } else {
            Cost::per_cell(job.grid.cell_count(), 5.0, 100.0)
        }
    }

    fn write(&self, terrain: &Terrain, files: &Files) -> Result<(), Error> {
        let rules = self.color_rules.clone().unwrap_or_else(ColorRule::earth);
        if let Some(surface) = terrain.job().lone_surface().filter(|_| terrain.job().is_planet()) {
            let globe = globe::Globe::new(terrain, surface, &rules);
            return files.stream(|writer| write_png(writer, [globe::diameter(terrain.job()); 2], |row| globe.row(row)));
        }
        let relief = relief::Relief::new(terrain, &rules, files.progress)?;
        files.stream(|writer| write_png(writer, [terrain.field().columns, terrain.field().rows], |row| relief.row(row)))
    }
}
