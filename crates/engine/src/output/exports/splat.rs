//! The weights of a terrain's textures.

use super::image::write_png;
use super::kit_names::MOST_TEXTURES;
use super::masked::{cost_of_masks, resolve_mask};
use super::{Exporter, Files, Subject};
use crate::masks::{Masks, Survey, Traced};
use crate::parameters::{Cost, parameters, typed};
use crate::stages::{Ground, Pipeline};
use crate::{Error, JobError};
use heightmap_field::{Cancelled, Progress};
use serde_json::{Value, json};
use std::borrow::Cow;

const CHANNELS: [&str; 4] = ["red", "green", "blue", "alpha"];
const DEFAULT_NAMES: [&str; 4] = ["sand", "grass", "rock", "snow"];

parameters! {
    /// `.splat0.png` and on: the weights of textures, four to an RGBA file. A cell's weights sum to exactly 255.
    pub struct Splat {
        /// Each is painted over those before it, and the first lies under them all. By default: sand, grass, rock, snow.
        #[schemars(length(min = 1, max = MOST_TEXTURES))]
        textures: Option<Vec<Texture>> = None;
    }
}

parameters! {
    pub struct Texture {
        /// What `meta` calls it.
        name: String = String::new();
        /// Where it is painted. By default, everywhere.
        mask: Masks = Masks::default();
    }
}

pub fn suffix_of_file(index: usize) -> String {
    format!(".splat{index}.png")
}

pub fn all_suffixes() -> impl Iterator<Item = String> {
    (0..MOST_TEXTURES / CHANNELS.len()).map(suffix_of_file)
}

/// Heights are shares of the range that the colours use, which is the same for all chunks of a world.
fn default_textures(ground: Ground) -> Result<Vec<Texture>, JobError> {
    let above_sea = |share: f32| ground.sea_level() + share * ground.peak();
    let falloff = |share: f32| share * ground.peak();
    let mut masks = [
        json!({}),
        json!({ "height": { "from": above_sea(0.012), "falloff": falloff(0.01) } }),
        json!([{ "slope": { "from": 36, "falloff": 10 } }, { "height": { "from": above_sea(0.7), "falloff": falloff(0.2) } }]),
        json!({ "height": { "from": above_sea(0.76), "falloff": falloff(0.1) }, "slope": { "to": 36, "falloff": 14 } }),
    ];
    if ground.pipeline.traced() == Traced::Streams {
        // By real heights, so a low hill has no snow. Sand lies on beaches, and in and beside fresh water.
        let ashore = json!({ "from": ground.sea_level() + 1.9, "falloff": 0.7 });
        let snowy = json!({ "from": ground.sea_level() + 2950.0, "falloff": 300 });
        masks[1] = json!({ "height": ashore, "water_distance": { "from": 1.8, "falloff": 1.2 } });
        masks[2] = json!([
            { "bare_rock": { "from": 0.7, "falloff": 0.5 } },
            { "slope": { "from": 45, "falloff": 9 } },
            { "height": { "from": ground.sea_level() + 2450.0, "falloff": 500 } },
        ]);
        masks[3] = json!({ "height": snowy, "bare_rock": { "to": 0.2, "falloff": 0.5 } });
    } else if ground.pipeline.has_source() {
        // Sediment is green, even on a steep bank, and the ground is bare sooner where water has worn it.
        let bare = json!({ "to": 0, "falloff": falloff(0.004) });
        let worn = json!({ "wear": { "from": falloff(0.2), "falloff": falloff(0.15) }, "slope": { "from": 30, "falloff": 8 } });
        masks[2] = json!([masks[2][0], masks[2][1], worn]);
        masks[2].as_array_mut().into_iter().flatten().for_each(|mask| mask["sediment"] = bare.clone());
    }
    if ground.pipeline.has_climate() {
        follow_climate(&mut masks, ground);
    }
    let texture = |(name, mask): (&str, Value)| {
        let mut mask = typed(mask)?;
        resolve_mask(&mut mask, ground.pipeline).map(|()| Texture { name: name.into(), mask })
    };
    DEFAULT_NAMES.into_iter().zip(masks).map(texture).collect()
}

/// Deserts are sand, and the cold takes the place of height.
fn follow_climate([_, grass, rock, snow]: &mut [Value; 4], ground: Ground) {
    grass["rainfall"] = json!({ "from": 330, "falloff": 150 });
    let by_height = rock.as_array_mut().and_then(|masks| masks.iter_mut().find(|own| own.get("height").is_some()));
    let ashore = json!({ "from": ground.sea_level() });
    for (mask, warmest, falloff) in [(by_height, -5.0, 3.0), (Some(snow), -8.0, 1.5)] {
        if let Some(mask) = mask {
            (mask["height"], mask["temperature"]) = (ashore.clone(), json!({ "to": warmest, "falloff": falloff }));
        }
    }
}

impl Splat {
    /// Its textures', in order.
    pub fn masks_on(&self, ground: Ground) -> Result<Vec<Masks>, JobError> {
        let textures = self.textures.clone().map_or_else(|| default_textures(ground), Ok)?;
        Ok(textures.into_iter().map(|texture| texture.mask).collect())
    }

    /// A picture for every four of `masks`.
    pub fn paint(
        ground: Ground,
        masks: &[Masks],
        survey: &Survey,
        progress: Progress,
    ) -> Result<Vec<Vec<[u8; 4]>>, Cancelled> {
        let cell_count = ground.field().heights.len();
        let mut pictures = vec![vec![[0; 4]; cell_count]; masks.len().div_ceil(CHANNELS.len())];
        let mut uncovered = vec![1.0; cell_count];
        for (index, mask) in masks.iter().enumerate().rev() {
            let weights = if index > 0 { ground.weights(mask, survey, progress)? } else { vec![1.0; cell_count] };
            let picture = &mut pictures[index / CHANNELS.len()];
            heightmap_design::paint(&weights, &mut uncovered, picture, index % CHANNELS.len());
        }
        Ok(pictures)
    }

    pub fn names(&self) -> Vec<&str> {
        self.textures.as_ref().map_or(DEFAULT_NAMES.into(), |own| own.iter().map(|texture| &*texture.name).collect())
    }

    fn file_count(&self) -> usize {
        self.names().len().div_ceil(CHANNELS.len())
    }

    /// Where each texture is, for `meta`.
    pub fn legend(&self) -> Value {
        let entry = |(index, name): (usize, &str)| json!({ "name": name, "suffix": suffix_of_file(index / CHANNELS.len()), "channel": CHANNELS[index % CHANNELS.len()] });
        self.names().into_iter().enumerate().map(entry).collect()
    }
}

impl Exporter for Splat {
    fn suffix(&self) -> Cow<'static, str> {
        suffix_of_file(0).into()
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        pipeline.require_flat_ground()?;
        for (index, texture) in self.textures.iter_mut().flatten().enumerate() {
            resolve_mask(&mut texture.mask, pipeline).map_err(|error| error.within(format!("textures[{index}]")))?;
        }
        Ok(())
    }

    fn masks(&self) -> Vec<(String, &Masks)> {
        self.textures
            .iter()
            .flatten()
            .enumerate()
            .map(|(index, own)| (format!("textures[{index}]"), &own.mask))
            .collect()
    }

    fn reads_traces(&self) -> bool {
        self.textures.as_ref().is_none_or(|own| own.iter().any(|texture| texture.mask.reads_traces()))
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        let channels = 4.0 * self.file_count() as f64;
        cost_of_masks(self.textures.iter().flatten().map(|texture| &texture.mask), pipeline)
            + Cost::per_cell(pipeline.grid().cell_count(), 4.0 + channels, 15.0 * channels)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let (field, masks) = (ground.field(), self.masks_on(ground)?);
        let survey = ground.survey(&masks.iter().collect::<Vec<_>>(), files.progress)?;
        let pictures = Self::paint(ground, &masks, &survey, files.progress)?;
        pictures.iter().enumerate().try_for_each(|(index, pixels)| {
            let row = |row: usize| pixels[row * field.columns..][..field.columns].iter().copied();
            files.stream_to(&suffix_of_file(index), |writer| write_png(writer, [field.columns, field.rows], row))
        })
    }

    fn remove_stale(&self, _: &Subject, files: &Files) -> Result<(), Error> {
        all_suffixes().try_for_each(|suffix| files.remove_if_stale(&suffix))
    }
}
