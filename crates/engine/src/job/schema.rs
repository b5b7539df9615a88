//! The JSON Schema for editors: the generated one, with what the job reader adds to the types.

use super::shape::{generated_schema, tag};
use serde_json::{Value, json};

/// The JSON Schema (draft 7) of a job file in its plain spelling.
pub fn json_schema() -> String {
    let mut schema = generated_schema();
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

/// Closes every object to unknown keys, and lets a bare name stand for a stage or export.
fn tighten(schema: &mut Value) {
    let kinds = schema["oneOf"].as_array().into_iter().flatten().filter_map(tag);
    let names: Vec<String> = kinds.map(|(_, name)| name.into()).collect();
    match schema {
        Value::Array(items) => items.iter_mut().for_each(tighten),
        Value::Object(entries) => {
            // Formats such as `uint32` are Rust's, and strict validators refuse them.
            entries.retain(|key, value| key != "format" || !value.is_string());
            entries.values_mut().for_each(tighten);
            if entries.contains_key("properties") {
                entries.insert("additionalProperties".into(), false.into());
            }
            if let Some(Value::Array(kinds)) = entries.get_mut("oneOf").filter(|_| !names.is_empty()) {
                kinds.push(json!({ "enum": names }));
            }
        }
        _ => {}
    }
}
