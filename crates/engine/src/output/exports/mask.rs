//! A mask as a picture.

use super::masked::{cost_of_masks, resolve_mask};
use super::{Exporter, Files, Subject};
use crate::error::quoted;
use crate::masks::Masks;
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use crate::{Error, JobError};
use std::borrow::Cow;

const MOST_NAME_BYTES: usize = 32;

parameters! {
    /// `.NAME.png`: a mask of the finished ground in 16-bit grey, from black for 0 to white for 1.
    pub struct MaskPicture {
        /// Up to 32 of the letters a–z and A–Z, digits, `_` and `-`.
        name: String = "mask".into();
        /// By default, everywhere.
        mask: Masks = Masks::default();
    }
}

impl Exporter for MaskPicture {
    fn suffix(&self) -> Cow<'static, str> {
        format!(".{}.png", self.name).into()
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        let is_plain = self.name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
        let is_of_splat =
            self.name.to_ascii_lowercase().strip_prefix("splat").is_some_and(|rest| rest.parse::<u32>().is_ok());
        if !is_plain || !(1..=MOST_NAME_BYTES).contains(&self.name.len()) || is_of_splat {
            let allowed = format!("1 to {MOST_NAME_BYTES} plain letters, digits, _ and -, but not splat and a number");
            return Err(JobError::new("name", format!("found {}; allowed: {allowed}", quoted(&self.name))));
        }
        resolve_mask(&mut self.mask, pipeline)
    }

    fn masks(&self) -> Vec<(String, &Masks)> {
        vec![(String::new(), &self.mask)]
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        cost_of_masks([&self.mask].into_iter(), pipeline) + Cost::per_cell(pipeline.grid().cell_count(), 0.0, 20.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let weights = ground.weights(&self.mask, &ground.survey(&[&self.mask], files.progress)?, files.progress)?;
        let columns = ground.field().columns;
        files.picture(ground.field(), |column, row| (weights[row * columns + column] * 65535.0 + 0.5) as u16)
    }
}
