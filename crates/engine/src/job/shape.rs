//! What a job may hold, read from the JSON Schema of the types that parse it.

use crate::masks::MaskForms;
use crate::output::Export;
use crate::stages::Kind;
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};
use std::ops::RangeInclusive;
use std::sync::{LazyLock, OnceLock};

#[derive(Debug)]
pub enum Shape {
    Anything,
    Flag,
    Text,
    Whole {
        lowest: u64,
        highest: u64,
    },
    Number {
        lowest: f64,
        highest: f64,
    },
    /// A number, or a percentage.
    Amount {
        lowest: f64,
        highest: f64,
    },
    Name(Vec<String>),
    List {
        item: Box<Shape>,
        fewest: usize,
        most: usize,
    },
    Record(Record),
    Kinds(&'static Kinds),
    /// Stands for [`MASK`].
    Mask,
    Either(Vec<Shape>),
}

#[derive(Debug)]
pub struct Record {
    pub description: String,
    pub keys: Vec<Key>,
}

#[derive(Debug)]
pub struct Key {
    pub name: String,
    pub alias: Option<String>,
    pub description: String,
    pub default: Value,
    pub is_required: bool,
    pub shape: Shape,
}

/// Records told apart by the name under the key `tag`. They are nearly all of the schema, and generating them takes
/// longer than a small job, so that waits until a job has one.
#[derive(Debug)]
pub struct Kinds {
    pub tag: &'static str,
    pub schema: fn() -> Value,
    records: OnceLock<Vec<(String, Record)>>,
}

pub static STAGES: Kinds = Kinds { tag: "stage", schema: schema_of_stages, records: OnceLock::new() };
pub static EXPORTS: Kinds = Kinds { tag: "kind", schema: schema_of::<Export>, records: OnceLock::new() };
pub static MASK: LazyLock<Shape> = LazyLock::new(|| Shape::new(&schema_of::<MaskForms>()));

/// The key that, in a schema, names the real one: `stage`, `export` or `mask`.
pub const SHARED: &str = "x-shared";

/// Every stage has them, besides its own.
pub const KEYS_OF_ANY_STAGE: [&str; 3] = ["mask", "label", "enabled"];

fn schema_of_stages() -> Value {
    let mut schema = schema_of::<Kind>();
    for kind in schema["oneOf"].as_array_mut().into_iter().flatten() {
        kind["properties"]["mask"] =
            json!({ "description": "Where the stage acts. By default, everywhere.", SHARED: "mask" });
        kind["properties"]["label"] =
            json!({ "description": "What the viewer calls the stage. It has no effect.", "type": "string" });
        kind["properties"]["enabled"] = json!({
            "description": "With `false`, the job runs as if the stage were not there.", "type": "boolean", "default": true,
        });
    }
    schema
}

/// The percentages that may stand for numbers from `lowest` on.
pub fn percentages(lowest: f64) -> RangeInclusive<f64> {
    const MOST: f64 = 1e4;
    if lowest < 0.0 { -MOST..=MOST } else { lowest..=MOST }
}

impl Kinds {
    /// Each with its name.
    pub fn records(&self) -> &[(String, Record)] {
        let record =
            |schema: &Value| Some((schema["properties"][self.tag]["const"].as_str()?.into(), Record::new(schema)));
        self.records.get_or_init(|| items(&(self.schema)()["oneOf"]).filter_map(record).collect())
    }

    pub fn names(&self) -> impl Iterator<Item = &String> + Clone {
        self.records().iter().map(|(name, _)| name)
    }
}

pub fn schema_of<T: JsonSchema>() -> Value {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    settings.into_generator().into_root_schema_for::<T>().to_value()
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn description(schema: &Value) -> String {
    schema["description"].as_str().unwrap_or_default().replace('\n', " ")
}

impl Record {
    pub fn new(schema: &Value) -> Self {
        let key = |(name, property): (&String, &Value)| Key {
            name: name.clone(),
            alias: property["x-alias"].as_str().map(String::from),
            description: description(property),
            default: property["default"].clone(),
            is_required: items(&schema["required"]).any(|required| required == name),
            shape: Shape::new(property),
        };
        let properties = schema["properties"].as_object().into_iter().flatten();
        let keys = properties.filter(|(_, property)| property["const"].is_null()).map(key).collect();
        Self { description: description(schema), keys }
    }

    pub fn key_names(&self) -> Vec<&str> {
        self.keys.iter().map(|key| key.name.as_str()).collect()
    }
}

impl Shape {
    fn new(schema: &Value) -> Self {
        let alternatives = items(&schema["oneOf"]).chain(items(&schema["anyOf"]));
        let alternatives: Vec<_> = alternatives.filter(|schema| schema["type"] != "null").collect();
        let names = items(&schema["enum"]).chain(alternatives.iter().map(|schema| &schema["const"]));
        let names: Vec<String> = names.filter_map(Value::as_str).map(String::from).collect();
        if !names.is_empty() {
            return Self::Name(names);
        }
        match alternatives[..] {
            [] => Self::of_plain_type(schema),
            [only] => Self::new(only),
            _ => Self::Either(alternatives.into_iter().map(Self::new).collect()),
        }
    }

    fn of_plain_type(schema: &Value) -> Self {
        let (lowest, highest) = (&schema["minimum"], &schema["maximum"]);
        let length = |key: &str, default| schema[key].as_u64().map_or(default, |length| length as usize);
        match schema["type"].as_str().or(schema["type"][0].as_str()) {
            Some("boolean") => Self::Flag,
            Some("string") => Self::Text,
            Some("integer") => {
                Self::Whole { lowest: lowest.as_u64().unwrap_or(0), highest: highest.as_u64().unwrap_or(u64::MAX) }
            }
            Some("number") => {
                let (lowest, highest) = (lowest.as_f64().unwrap_or(f64::MIN), highest.as_f64().unwrap_or(f64::MAX));
                if schema["pattern"].is_null() {
                    Self::Number { lowest, highest }
                } else {
                    Self::Amount { lowest, highest }
                }
            }
            Some("array") => {
                let item = Box::new(Self::new(&schema["items"]));
                Self::List { item, fewest: length("minItems", 0), most: length("maxItems", usize::MAX) }
            }
            Some("object") => Self::Record(Record::new(schema)),
            _ => match schema[SHARED].as_str() {
                Some("stage") => Self::Kinds(&STAGES),
                Some("export") => Self::Kinds(&EXPORTS),
                Some("mask") => Self::Mask,
                _ => Self::Anything,
            },
        }
    }

    /// What is allowed, in words.
    pub fn allowed(&self) -> String {
        let number = |value: f64| {
            if value != 0.0 && !(1e-5..1e7).contains(&value.abs()) { format!("{value:e}") } else { value.to_string() }
        };
        match self {
            Self::Anything => "anything".into(),
            Self::Flag => "true or false".into(),
            Self::Text => "text".into(),
            Self::Whole { lowest, highest } => format!("a whole number from {lowest} to {highest}"),
            Self::Number { lowest, highest } => format!("a number from {} to {}", number(*lowest), number(*highest)),
            &Self::Amount { lowest, highest } => {
                Self::Number { lowest, highest }.allowed() + ", or a percentage such as \"25%\""
            }
            Self::Mask => "a mask, or a list of masks".into(),
            Self::Name(names) => format!("one of {}", names.join(", ")),
            Self::List { item, fewest, most } if fewest == most => format!("a list of {most}, each {}", item.allowed()),
            Self::List { item, fewest, most } => format!("a list of {fewest} to {most}, each {}", item.allowed()),
            Self::Record(record) => format!("an object with the keys {}", record.key_names().join(", ")),
            Self::Kinds(Kinds { tag, .. }) => format!("a name, or an object with the name under \"{tag}\""),
            Self::Either(shapes) => shapes.iter().map(Self::allowed).collect::<Vec<_>>().join(", or "),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::file::JOB;

    fn assert_limited(path: &str, shape: &Shape) {
        let assert_record = |record: &Record| {
            for key in &record.keys {
                assert!(!key.description.is_empty(), "{path}.{} has no description", key.name);
                assert_limited(&format!("{path}.{}", key.name), &key.shape);
            }
        };
        match shape {
            Shape::Whole { highest, .. } => assert!(*highest < u64::MAX || path.ends_with("seed"), "{path}"),
            Shape::Number { lowest, highest } | Shape::Amount { lowest, highest } => {
                assert!(*lowest > f64::MIN && *highest < f64::MAX, "{path}")
            }
            Shape::List { item, most, .. } => {
                assert!(*most < usize::MAX, "{path}");
                assert_limited(path, item);
            }
            Shape::Record(record) => assert_record(record),
            Shape::Kinds(_) if path.contains('.') => {}
            Shape::Mask => assert_limited(path, &MASK),
            Shape::Kinds(kinds) => kinds.records().iter().for_each(|(_, record)| assert_record(record)),
            Shape::Either(shapes) => shapes.iter().for_each(|shape| assert_limited(path, shape)),
            Shape::Anything => assert!(!path.contains('.'), "{path} is not checked"),
            Shape::Flag | Shape::Text | Shape::Name(_) => {}
        }
    }

    #[test]
    fn every_number_and_list_has_a_limit_and_a_description() {
        JOB.keys.iter().for_each(|key| assert_limited(&key.name, &key.shape));
    }
}
