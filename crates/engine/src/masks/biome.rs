//! The selector `biome`.

use super::factor::{Factor, Selector};
use super::survey::Measure;
use crate::JobError;
use crate::setting::Setting;
use heightmap_climate::BIOMES;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Biomes {
    One(BiomeName),
    List(#[schemars(length(min = 1, max = 64))] Vec<BiomeName>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BiomeName(String);

impl JsonSchema for BiomeName {
    fn schema_name() -> Cow<'static, str> {
        "BiomeName".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "enum": BIOMES.each_ref().map(|biome| biome.name) })
    }
}

impl Selector for Biomes {
    fn factor(&self, _: &Setting) -> Result<Factor, JobError> {
        let names = match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::List(names) => names,
        };
        Ok(Factor::Biomes(BIOMES.each_ref().map(|biome| names.iter().any(|name| name.0 == biome.name))))
    }

    fn measure(&self) -> Option<Measure> {
        Some(Measure::Biome)
    }

    fn is_tied_to_map(&self) -> bool {
        false
    }
}
