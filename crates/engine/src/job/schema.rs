//! The JSON Schema for editors: the generated one, with what the job reader adds to the types.

use super::JobFile;
use super::shape::{EXPORTS, Kinds, SHARED, STAGES, schema_of};
use crate::masks::MaskForms;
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
    let mut masks = schema_of::<MaskForms>()["anyOf"].take();
    let one = std::mem::replace(&mut masks[1], reference("one_mask"));
    masks[0]["items"] = reference("one_mask");
    let mask = json!({ "anyOf": [masks[0], masks[1], { "type": "null" }] });
    schema["definitions"] =
        json!({ "stage": choices(&STAGES), "export": choices(&EXPORTS), "mask": mask, "one_mask": one });
    tighten(&mut schema["definitions"]);
    format!("{schema:#}\n")
}

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/definitions/{name}") })
}

/// A bare name may stand for a kind too.
fn choices(kinds: &Kinds) -> Value {
    let mut choices = (kinds.schema)()["oneOf"].as_array().cloned().unwrap_or_default();
    choices.push(json!({ "enum": kinds.names().collect::<Vec<_>>() }));
    json!({ "oneOf": choices })
}

/// Points to the shared definitions, and closes every object to unknown keys.
fn tighten(schema: &mut Value) {
    if let Some(Value::String(name)) = schema.as_object_mut().and_then(|entries| entries.shift_remove(SHARED)) {
        schema["allOf"] = json!([reference(&name)]);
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
