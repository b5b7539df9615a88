//! The keys of a job file, as they are written.

use super::limits::MOST_MAP_CELLS_A_SIDE;
use super::presets::PresetChoice;
use super::shape::{Record, schema_of};
use crate::output::{Export, Format};
use crate::parameters::{MOST_CELLS_A_SIDE, parameters};
use crate::quantize::Normalize;
use crate::setting::Placement;
use crate::stages::{MOST_FAULT_LINES, MOST_STAGES, Stage};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::sync::LazyLock;

pub static JOB: LazyLock<Record> = LazyLock::new(|| Record::new(&schema_of::<JobFile>()));

parameters! {
    /// A Heightmap job.
    #[schemars(title = "Heightmap job")]
    pub struct JobFile {
        /// Names the output and the log lines. At most 200 bytes, with no `/` or control character and no leading dot.
        /// By default, the file's name without `.json`.
        pub job_id: Option<String> = None;
        /// Columns of the map. Required, except in a `test` job or one that starts with `import`.
        #[schemars(extend("x-alias" = "width"))]
        pub map_width_in_cells: Option<usize> = None, within(1, MOST_MAP_CELLS_A_SIDE);
        /// Rows of the map. Required, except in a `test` job or one that starts with `import`.
        #[schemars(extend("x-alias" = "height"))]
        pub map_height_in_cells: Option<usize> = None, within(1, MOST_MAP_CELLS_A_SIDE);
        /// Decides every random choice. By default, the FNV-1a 64 hash of `job_id`.
        #[schemars(extend("x-alias" = "seed"))]
        pub random_seed: Option<u64> = None;
        /// Lines for each `fault_lines` stage that gives no count of its own. By default 50, or the preset's.
        pub fault_line_iteration_count: Option<u32> = None, within(0, MOST_FAULT_LINES);
        /// The stages, in order. They follow the preset's, if there is one. By default, `fault_lines` alone.
        #[schemars(length(min = 1, max = MOST_STAGES))]
        pub pipeline: Option<Vec<Stage>> = None;
        /// A built-in pipeline, with its own colours, and defaults for `world` and `normalize`.
        pub preset: Option<PresetChoice> = None;
        /// Where the map lies in the world.
        pub world: Option<World> = None;
        /// Writes only this part of the map. Every stage must be local.
        pub window: Option<Window> = None;
        /// How heights become bytes. The default depends on the first stage.
        pub normalize: Option<Normalize> = None;
        /// The layout of the `.heightmap` file. By default the `--format` flag's, or else `raw8`. The Tiler reads only
        /// `tiler`.
        pub format: Option<Format> = None;
        /// Extra files.
        #[schemars(with = "Vec<Value>", length(max = 32), extend("items" = {"x-shared": "export"}))]
        pub exports: Vec<Export> = Vec::new();
        /// Marks a smoke test, whose size is 256×256 by default.
        pub test: Value = Value::Null;
        /// When the job was asked for, in any notation. It has no effect.
        pub requested_at_utc: Value = Value::Null;
        /// Has no effect.
        pub comment: Value = Value::Null;
        /// Has no effect.
        pub metadata: Value = Value::Null;
        /// For editors. Has no effect.
        #[serde(rename = "$schema")]
        pub schema: Value = Value::Null;
    }
}

impl JobFile {
    pub fn placement(&self) -> Placement {
        match self.window {
            Some(_) => Placement::Window,
            None if self.has_origin() => Placement::ByOrigin,
            None => Placement::Alone,
        }
    }

    pub fn has_origin(&self) -> bool {
        self.world.as_ref().is_some_and(|world| world.origin.is_some())
    }

    /// As JSON, without the keys that are not set.
    pub fn to_value(&self) -> Value {
        fn drop_nulls(value: &mut Value) {
            match value {
                Value::Object(entries) => {
                    entries.retain(|_, value| !value.is_null());
                    entries.values_mut().for_each(drop_nulls);
                }
                Value::Array(items) => items.iter_mut().for_each(drop_nulls),
                _ => {}
            }
        }
        let mut value = serde_json::json!(self);
        drop_nulls(&mut value);
        value
    }

    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.to_value())
    }
}

parameters! {
    /// Column `i` of `n` lies at `origin + size·i/(n−1)`, so neighbouring chunks share their border cells.
    pub struct World {
        /// The top left cell's x and z, in world units. By default the map is centred on (0, 0).
        #[schemars(inner(range(min = -1e15, max = 1e15)))]
        pub origin: Option<[f64; 2]> = None;
        /// From the first cell to the last along x and z, in world units. The default depends on the first stage.
        #[schemars(inner(range(min = 1e-3, max = 1e12)))]
        pub size: Option<[f64; 2]> = None;
    }
}

/// A part of the map, in cells.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Window {
    /// The first column.
    #[serde(default)]
    #[schemars(range(max = MOST_MAP_CELLS_A_SIDE - 1))]
    pub x: usize,
    /// The first row.
    #[serde(default)]
    #[schemars(range(max = MOST_MAP_CELLS_A_SIDE - 1))]
    pub y: usize,
    /// Columns.
    #[schemars(range(min = 1, max = MOST_CELLS_A_SIDE))]
    pub width: usize,
    /// Rows.
    #[schemars(range(min = 1, max = MOST_CELLS_A_SIDE))]
    pub height: usize,
}
