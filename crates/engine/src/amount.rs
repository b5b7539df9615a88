//! Places and lengths, which may be given as shares of the map so that a job means the same at any size.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

pub const MOST_POINTS: usize = 1024;

/// A number, or text such as `"25%"`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
pub enum Amount {
    Units(f64),
    Percent(f64),
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Written {
    Number(f64),
    Text(String),
}

/// x and z.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Place(#[schemars(inner(range(min = -1e15, max = 1e15)))] pub [Amount; 2]);

impl Place {
    pub const fn percent(x: f64, z: f64) -> Self {
        Self([Amount::Percent(x), Amount::Percent(z)])
    }
}

impl Amount {
    /// In units, where 100% is `whole`.
    pub fn of(self, whole: f64) -> f64 {
        match self {
            Self::Units(units) => units,
            Self::Percent(percent) => whole * (percent / 100.0),
        }
    }

    pub fn is_percent(&self) -> bool {
        matches!(self, Self::Percent(_))
    }

    /// The number in `"25%"` or `"25 %"`.
    pub fn percent_in(text: &str) -> Option<f64> {
        text.strip_suffix('%')?.trim_end().parse().ok()
    }
}

impl TryFrom<Written> for Amount {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        match written {
            Written::Number(units) => Ok(Self::Units(units)),
            Written::Text(text) => Self::percent_in(&text).map(Self::Percent).ok_or(text + " is no percentage"),
        }
    }
}

impl From<Amount> for Written {
    fn from(amount: Amount) -> Self {
        match amount {
            Amount::Units(units) => Self::Number(units),
            Amount::Percent(percent) => Self::Text(format!("{percent}%")),
        }
    }
}

impl JsonSchema for Amount {
    fn schema_name() -> Cow<'static, str> {
        "Amount".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": ["number", "string"], "pattern": "^-?[0-9.]+ ?%$" })
    }
}

impl From<f64> for Amount {
    fn from(units: f64) -> Self {
        Self::Units(units)
    }
}
