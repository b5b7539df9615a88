//! Random jobs, drawn from the schema, so that a new key is among them as soon as it exists.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde_json::{Map, Value, json};
use std::sync::LazyLock;

/// The one file that they import.
pub const IMPORTED: &str = "start.r16";

static SCHEMA: LazyLock<Value> = LazyLock::new(|| serde_json::from_str(&heightmap_engine::json_schema()).unwrap());

pub fn random_job(seed: u64) -> Value {
    Dice { source: ChaCha8Rng::seed_from_u64(seed), depth: 0 }.job()
}

struct Dice {
    source: ChaCha8Rng,
    /// Of the objects about the value that is being drawn.
    depth: usize,
}

impl Dice {
    fn share(&mut self) -> f64 {
        f64::from(self.source.next_u32()) / f64::from(u32::MAX)
    }

    fn has(&mut self, chance: f64) -> bool {
        self.share() < chance
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.source.next_u32() as usize % choices.len()].clone()
    }

    fn job(&mut self) -> Value {
        let sides = [1, 2, 3, 7, 16, 33, 50, 65, 97, 129, 200, 333];
        let [width, height] = [(); 2].map(|()| self.pick(&sides));
        let mut job = json!({ "job_id": "map", "width": width, "height": height, "seed": self.source.next_u32() });
        if self.has(0.25) {
            let side = self.pick(&[400, 4097, 1_000_000, 1 << 24]);
            let [x, y] = [width, height].map(|own| (self.share() * f64::from(side - own)) as u32);
            (job["width"], job["height"]) = (side.into(), side.into());
            job["window"] = json!({ "x": x, "y": y, "width": width, "height": height });
        }
        if self.has(0.7) {
            let side = self.pick(&[0.001, 1.0, 40.0, 700.0, 700.0, 5e3, 5e3, 1e5, 1e7, 1e12]);
            job["world"] = json!({ "size": [side, side * self.pick(&[1.0, 1.0, 1.0, 0.3, 2.0, 1e-3, 1e3])] });
            if self.has(0.15) {
                job["world"]["origin"] = self.value("origin", &SCHEMA["properties"]["world"]["properties"]["origin"]);
            }
        }
        let mut stages = Vec::new();
        if self.has(0.25) {
            job["preset"] = self.pick(&heightmap_engine::presets()).0.into();
        } else {
            let first = self.pick(&["uplift", "uplift", "uplift", "noise", "import", "dunes"]);
            for (name, chance) in [(first, 1.0), ("climate", 0.2), ("landscape", 0.8)] {
                stages.extend(self.has(chance).then(|| self.kind("stage", name)));
            }
        }
        for (name, chance) in [("flatten", 0.2), ("dunes", 0.1), ("strata", 0.1), ("road", 0.2), ("climate", 0.4)] {
            stages.extend(self.has(chance).then(|| self.kind("stage", name)));
        }
        stages.extend(self.has(0.3).then(|| self.value("", &SCHEMA["definitions"]["stage"])));
        job["pipeline"] = if stages.is_empty() { Value::Null } else { stages.into() };
        let exports = [(); 3].map(|()| self.value("", &SCHEMA["definitions"]["export"]));
        job["exports"] = [&[json!("f32")], &exports[..]].concat().into();
        job
    }

    fn kind(&mut self, tag: &str, name: &str) -> Value {
        let kinds = SCHEMA["definitions"][tag]["oneOf"].as_array().unwrap();
        let mut kind = self.value("", kinds.iter().find(|kind| kind["properties"][tag]["const"] == name).unwrap());
        // The default takes most of a second, and is the same code.
        if name == "landscape" && self.has(0.85) {
            kind["base_resolution"] = self.pick(&[16, 23, 40, 64]).into();
        }
        kind
    }

    fn value(&mut self, key: &str, schema: &Value) -> Value {
        if let Some(name) = schema["allOf"][0]["$ref"].as_str().or(schema["$ref"].as_str()) {
            return self.value(key, SCHEMA.pointer(&name[1..]).unwrap());
        }
        if let Some(forms) = schema["anyOf"].as_array().or(schema["oneOf"].as_array()) {
            let form = self.pick(&forms.iter().filter(|form| form["type"] != "null").collect::<Vec<_>>());
            return self.value(key, form);
        }
        if let Some(names) = schema["enum"].as_array() {
            return self.pick(names);
        }
        match schema["type"].as_str().or(schema["type"][0].as_str()).unwrap() {
            _ if schema["const"].is_string() => schema["const"].clone(),
            _ if schema["pattern"].is_string() && schema["minimum"].is_number() && self.has(0.7) => {
                format!("{}%", self.pick(&[0, 1, 3, 10, 25, 40, 60, 75, 90, 100])).into()
            }
            "boolean" => self.has(0.5).into(),
            "number" => self.number(schema).into(),
            "integer" => (self.number(schema) as i64).into(),
            "array" => self.list(key, schema),
            "object" => self.object(schema),
            _ => match key {
                "file" | "image" => IMPORTED.into(),
                "color" => "#806040".into(),
                "units" => "feet".into(),
                _ => format!("name{}", self.source.next_u32() % 1000).into(),
            },
        }
    }

    /// An end of its range, or else of any magnitude within it.
    fn number(&mut self, schema: &Value) -> f64 {
        let [lowest, highest] =
            [("minimum", -1e9), ("maximum", 1e9)].map(|(end, by)| schema[end].as_f64().unwrap_or(by));
        let number = match self.pick(&[0, 1, 2, 2, 2, 2, 2, 2]) {
            0 => lowest,
            1 => highest,
            _ if highest - lowest <= 1000.0 => lowest + self.share() * (highest - lowest),
            _ => self.share() * self.pick(&[1e-6, 1.0, 10.0, 10.0, 100.0, 100.0, 1e3, 1e6, -100.0]),
        };
        number.clamp(lowest, highest)
    }

    fn list(&mut self, key: &str, schema: &Value) -> Value {
        let [least, most] = [("minItems", 0), ("maxItems", 9)].map(|(end, by)| schema[end].as_u64().unwrap_or(by));
        let count = (least + self.pick(&[0, 1, 1, 2])).min(most);
        let mut items: Vec<_> = (0..count).map(|_| self.value(key, &schema["items"])).collect();
        // Most pairs are ranges.
        if items.iter().all(Value::is_number) {
            items.sort_by(|a, b| a.as_f64().partial_cmp(&b.as_f64()).unwrap());
        }
        items.into()
    }

    fn object(&mut self, schema: &Value) -> Value {
        let keys = schema["properties"].as_object().unwrap();
        // Masks and groups hold themselves.
        let chance = if self.depth > 3 { 0.0 } else { (2.0 / keys.len() as f64).min(0.5) };
        let mut object = Map::new();
        self.depth += 1;
        for (key, own) in keys {
            let is_required = schema["required"].as_array().is_some_and(|names| names.contains(&json!(key)));
            let has_no_default = own["default"] == "" || (key == "spacing" && own["default"].is_null());
            if is_required || has_no_default || self.has(chance) {
                object.insert(key.clone(), self.value(key, own));
            }
        }
        self.depth -= 1;
        object.into()
    }
}
