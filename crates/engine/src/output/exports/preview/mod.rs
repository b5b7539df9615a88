//! A picture to judge the terrain by.

mod globe;
mod relief;

pub use relief::ROAD;

use super::image::write_png_by_strips;
use super::{Exporter, Files, Subject};
use crate::Error;
use crate::mesh::{ColorRule, MOST_COLOR_RULES, nanoseconds_per_vertex};
use crate::parameters::{Cost, parameters};
use crate::stages::{Ground, Pipeline};
use heightmap_field::{Cancelled, Progress};
use std::borrow::Cow;
use std::ops::Range;

parameters! {
    /// `.preview.png`: shaded relief tinted by height, with sea, lakes, rivers, roads and starts, or a lit globe for a planet.
    /// Slopes are exaggerated to suit the map.
    pub struct Preview {
        /// The ground's colours. By default the preset's, or else like Earth.
        #[schemars(length(min = 1, max = MOST_COLOR_RULES))]
        color_rules: Option<Vec<ColorRule>> = None;
    }
}

impl Exporter for Preview {
    fn suffix(&self) -> Cow<'static, str> {
        ".preview.png".into()
    }

    fn color_rules(&mut self) -> Option<&mut Option<Vec<ColorRule>>> {
        Some(&mut self.color_rules)
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        if pipeline.is_planet() {
            Cost::per_cell(globe::diameter(pipeline.grid()).pow(2), 0.0, 100.0 + nanoseconds_per_vertex(pipeline))
        } else {
            Cost::per_cell(pipeline.grid().cell_count(), 5.0, 100.0) + pipeline.cost_of_colors()
        }
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let rules = self.color_rules.clone().unwrap_or_else(ColorRule::earth);
        let picture = Picture::new(ground, &rules, files.progress)?;
        files.stream(|writer| write_png_by_strips(writer, picture.size(), |rows| picture.rows(rows)))
    }
}

pub enum Picture<'a> {
    Globe(globe::Globe<'a>),
    Relief(relief::Relief<'a>),
}

impl<'a> Picture<'a> {
    pub fn new(ground: Ground<'a>, rules: &[ColorRule], progress: Progress) -> Result<Self, Cancelled> {
        Ok(match ground.pipeline.lone_surface().filter(|_| ground.pipeline.is_planet()) {
            Some(surface) => Self::Globe(globe::Globe::new(ground, surface, rules)),
            None => Self::Relief(relief::Relief::new(ground, rules, progress)?),
        })
    }

    pub fn size(&self) -> [usize; 2] {
        match self {
            Self::Globe(globe) => [globe.diameter; 2],
            Self::Relief(relief) => [relief.field.columns, relief.field.rows],
        }
    }

    pub fn rows(&self, rows: Range<usize>) -> Vec<Vec<[u8; 3]>> {
        match self {
            Self::Globe(globe) => rows.map(|row| globe.row(row)).collect(),
            Self::Relief(relief) => relief.rows(rows),
        }
    }
}
