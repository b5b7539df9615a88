//! The JSON Schema for editors: the generated one, with what the job reader adds to the types.

use super::JobFile;
use super::shape::{Kinds, schema_of};
use serde_json::{Value, json};

/// The JSON Schema (draft 7) of a job file in its plain spelling.
pub fn json_schema() -> String {
    let mut schema = schema_of::<JobFile>();
    if let Some(properties) = schema["properties"].as_object_mut() {
        properties.values_mut().for_each(tighten);
        let alias = |property: &mut Value| {
            let alias = property.as_object_mut()?.shift_remove("x-alias")?;
            Some((alias.as_str()?.to_owned(), property.clone()))
        };
        let aliases: Vec<_> = properties.values_mut().filter_map(alias).collect();
        properties.extend(aliases);
        properties["job_id"]["type"] = json!(["string", "number", "null"]);
    }
    format!("{schema:#}\n")
}

/// Puts in the stages and exports, for which a bare name may stand too, and closes every object to unknown keys.
fn tighten(schema: &mut Value) {
    if let Some(kinds) = Kinds::of_placeholder(schema) {
        let mut choices = (kinds.schema)()["oneOf"].as_array().cloned().unwrap_or_default();
        choices.push(json!({ "enum": kinds.names().collect::<Vec<_>>() }));
        *schema = json!({ "oneOf": choices });
    }
    match schema {
        Value::Array(items) => items.iter_mut().for_each(tighten),
        Value::Object(entries) => {
            // Formats such as `uint32` are Rust's, and strict validators refuse them.
            entries.retain(|key, value| key != "format" || !value.is_string());
            entries.values_mut().for_each(tighten);
            if entries.contains_key("properties") {
                entries.insert("additionalProperties".into(), false.into());
            }
        }
        _ => {}
    }
}
