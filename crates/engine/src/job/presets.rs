//! The built-in pipelines: a few files, and one for each built-in template.

use crate::parameters::typed;
use crate::quantize::NormalizeMode;
use crate::stages::{Kind, Stage};
use crate::{ColorRule, JobError};
use heightmap_template::BuiltIn;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

const FILES: [(&str, &str); 17] = [
    ("highlands", include_str!("../../presets/highlands.json")),
    ("river_country", include_str!("../../presets/river_country.json")),
    ("earthlike", include_str!("../../presets/earthlike.json")),
    ("fjords", include_str!("../../presets/fjords.json")),
    ("desert", include_str!("../../presets/desert.json")),
    ("glen", include_str!("../../presets/glen.json")),
    ("islet", include_str!("../../presets/islet.json")),
    ("alps", include_str!("../../presets/alps.json")),
    ("lowlands", include_str!("../../presets/lowlands.json")),
    ("mesas", include_str!("../../presets/mesas.json")),
    ("volcanic_island", include_str!("../../presets/volcanic_island.json")),
    ("mainland", include_str!("../../presets/mainland.json")),
    ("full", include_str!("../../presets/full.json")),
    ("mountains", include_str!("../../presets/mountains.json")),
    ("canyons", include_str!("../../presets/canyons.json")),
    ("planet", include_str!("../../presets/planet.json")),
    ("skirmish", include_str!("../../presets/skirmish.json")),
];
const TEMPLATE_FILE: &str = include_str!("../../presets/template.json");

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PresetName(pub String);

impl PresetName {
    pub fn all() -> impl Iterator<Item = Self> {
        FILES.iter().map(|(name, _)| *name).chain(BuiltIn::ALL.iter().map(BuiltIn::name)).map(|name| Self(name.into()))
    }
}

impl JsonSchema for PresetName {
    fn schema_name() -> Cow<'static, str> {
        "PresetName".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "enum": Self::all().collect::<Vec<_>>() })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum PresetChoice {
    Whole(PresetName),
    Parts {
        /// The preset.
        name: PresetName,
        /// With `false`, the job's `pipeline` stands in place of the preset's, which still gives its colours and defaults.
        stages: bool,
    },
}

impl PresetChoice {
    pub fn name(&self) -> &PresetName {
        let (Self::Whole(name) | Self::Parts { name, .. }) = self;
        name
    }

    pub fn has_stages(&self) -> bool {
        !matches!(self, Self::Parts { stages: false, .. })
    }
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Preset {
    pub description: String,
    /// In world units, so that a larger map has smaller cells.
    pub longer_side: Option<f64>,
    pub normalize: Option<NormalizeMode>,
    pub fault_line_iteration_count: Option<u32>,
    /// For exports that give none of their own.
    pub color_rules: Option<Vec<ColorRule>>,
    pub pipeline: Vec<Stage>,
}

/// The name and the description of each preset.
pub fn presets() -> Vec<(String, String)> {
    PresetName::all().filter_map(|name| Some((name.0.clone(), name.read::<Preset>().ok()?.description))).collect()
}

/// Adds a job's own stages to a preset's. `playable` must stay last, so they go before it, or replace it if they end in
/// one.
pub fn join<S>(stages: &mut Vec<S>, own: Vec<S>, is_playable: impl Fn(&S) -> bool) {
    let last = stages.pop_if(|stage| is_playable(stage)).filter(|_| !own.last().is_some_and(&is_playable));
    stages.extend(own.into_iter().chain(last));
}

impl Preset {
    pub fn followed_by(mut self, stages: Vec<Stage>) -> Self {
        join(&mut self.pipeline, stages, |stage| matches!(stage.kind, Kind::Playable(_)));
        self
    }

    pub fn chosen(choice: &PresetChoice) -> Result<Self, JobError> {
        let mut preset: Self = choice.name().read()?;
        preset.pipeline.retain(|_| choice.has_stages());
        preset.pipeline.iter_mut().for_each(|stage| stage.path = "preset".into());
        Ok(preset)
    }
}

impl PresetName {
    pub fn read<T: DeserializeOwned>(&self) -> Result<T, JobError> {
        let Self(name) = self;
        let text = match (FILES.iter().find(|(own, _)| own == name), BuiltIn::named(name)) {
            (Some((_, text)), _) => (*text).to_owned(),
            (None, Some(template)) => {
                // In metres. Noise fit for mountains would drown low land.
                let detail = match template.name() {
                    "atoll" => "14",
                    "low_island" => "35",
                    _ => "100",
                };
                TEMPLATE_FILE
                    .replace("$NAME", name)
                    .replace("$DESCRIPTION", template.description())
                    .replace("\"$DETAIL\"", detail)
            }
            (None, None) => return Err(JobError::new("preset", format!("there is no preset {name:?}"))),
        };
        typed(serde_json::from_str(&text).map_err(|error| JobError::new("preset", error))?)
    }
}
