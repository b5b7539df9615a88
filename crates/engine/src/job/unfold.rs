//! A job with its preset written out, so that the preset's stages can be changed.

use super::conform::Keys;
use super::presets::join;
use crate::Job;
use serde_json::{Value, json};

impl Job {
    /// The text of the job as it was given, but with its preset's stages in its own `pipeline`, where they can be changed.
    /// The preset still gives its colours and its defaults, so every export stays the same.
    pub fn to_json_with_stages(&self) -> String {
        let mut keys = self.keys_with_stages();
        if let Some(choice) = &self.given.preset {
            keys.insert("preset".into(), json!({ "name": choice.name(), "stages": false }));
        }
        format!("{:#}\n", Value::from(keys))
    }

    /// The text of the job as it was given, but with its preset's stages and defaults in place of the key `preset`. It
    /// gives the same map. Unlike in [`Self::to_json`], the stages' seeds still follow the job's.
    ///
    /// The preset's colours go to the exports that lack their own, or else to a `preview` that is added for them. An
    /// export that is added later lacks them; with [`Self::to_json_with_stages`] it has them.
    pub fn to_json_without_preset(&self) -> String {
        let mut keys = self.keys_with_stages();
        let Some(Ok(mut preset)) = self.given.preset.as_ref().map(|own| own.name().read::<Value>()) else {
            return format!("{:#}\n", Value::from(keys));
        };
        let resolved = self.resolved_file().to_value();
        keys.shift_remove("preset");
        // Giving an origin would make the map a chunk.
        keys.entry("world").or_insert(json!({}))["size"] = resolved["world"]["size"].clone();
        if let Some(normalize) = resolved.get("normalize") {
            keys.insert("normalize".into(), normalize.clone());
        }
        if let Some(count) = preset.get("fault_line_iteration_count") {
            keys.entry("fault_line_iteration_count").or_insert(count.clone());
        }

        if let Some(rules) = preset.get_mut("color_rules").map(Value::take) {
            let (mut exports, mut has_colors) = (list(keys.get("exports")), false);
            for (written, mut export) in exports.iter_mut().zip(self.given.exports.clone()) {
                has_colors |= export.color_rules().is_some();
                if export.color_rules().is_some_and(|own| own.is_none()) {
                    written["color_rules"] = rules.clone();
                }
            }
            exports.extend((!has_colors).then(|| json!({ "kind": "preview", "color_rules": rules })));
            keys.shift_remove("exports");
            keys.insert("exports".into(), exports.into());
        }
        format!("{:#}\n", Value::from(keys))
    }

    fn keys_with_stages(&self) -> Keys {
        let mut keys = self.own_keys.clone();
        keys.extend(self.applied_keys.clone());
        keys.insert("job_id".into(), self.id().into());
        let choice = self.given.preset.as_ref().filter(|choice| choice.has_stages());
        if let Some(Ok(preset)) = choice.map(|own| own.name().read::<Value>()) {
            let mut stages = list(preset.get("pipeline"));
            join(&mut stages, list(keys.get("pipeline")), |stage| stage["stage"] == "playable");
            keys.insert("pipeline".into(), stages.into());
        }
        keys
    }
}

fn list(value: Option<&Value>) -> Vec<Value> {
    value.and_then(Value::as_array).cloned().unwrap_or_default()
}
