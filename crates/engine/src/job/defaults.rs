//! Keys for the jobs that lack them.

use super::conform::{self, Keys};
use super::text;
use crate::stages::MOST_FAULT_LINES;
use crate::{Format, JobError};
use jsonc_parser::common::Ranged;

/// Both say how the terrain is made, so a job with either takes neither.
const TERRAIN_KEYS: [&str; 2] = ["preset", "pipeline"];

/// Top-level keys that jobs get if they lack them. See [`ReadOptions::with_defaults`](crate::ReadOptions::with_defaults).
///
/// ```
/// use heightmap_engine::{Defaults, Job, ReadOptions};
///
/// let options = ReadOptions::default().with_defaults(Defaults::parse(r#"{"preset": "volcano", "seed": 3}"#)?);
/// let job = Job::parse_with(r#"{"job_id": "a", "width": 64, "height": 64, "seed": 9}"#, &options)?;
/// assert_eq!((job.stage_names().next(), job.seed()), (Some("template"), 9));
/// # Ok::<(), heightmap_engine::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Defaults {
    pub(super) keys: Keys,
    pub(super) warnings: Vec<String>,
}

impl Defaults {
    /// Sets the key `format`.
    #[must_use]
    pub fn with_format(mut self, format: Format) -> Self {
        self.keys.insert("format".into(), format.name().into());
        self
    }

    /// Sets the key `fault_line_iteration_count`, which is at most 1,000,000.
    #[must_use]
    pub fn with_fault_line_count(mut self, count: u32) -> Self {
        self.keys.insert("fault_line_iteration_count".into(), count.min(MOST_FAULT_LINES).into());
        self
    }

    /// What was odd about the file, though it could be used. Each is one line.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The keys, as a defaults file.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", serde_json::Value::from(self.keys.clone()))
    }

    /// A job file with the keys that it lacks written into it, so that they hold wherever it runs. Its comments and
    /// its producer's own keys stay.
    ///
    /// # Errors
    /// If the job's keys are not valid.
    pub fn write_into(&self, job: &[u8]) -> Result<Vec<u8>, JobError> {
        let mut lacking = self.lacking_in(&conform::keys(job, &mut Vec::new())?);
        if lacking.is_empty() {
            return Ok(job.into());
        }
        let (source, is_legacy) = text::decode(job)?;
        let (node, mut edited) = (text::parse(&source, is_legacy)?, source.to_string());
        let properties = node.as_object().map_or(&[][..], |object| &object.properties);
        // A key that is there, yet lacking, is null. Going backwards keeps the earlier positions true.
        for property in properties.iter().rev() {
            if let Some(value) = conform::job_key(property.name.as_str()).and_then(|key| lacking.shift_remove(key)) {
                edited.replace_range(property.value.start()..property.value.end(), &value.to_string());
            }
        }
        let mut added = lacking.iter().map(|(key, value)| format!("\"{key}\": {value}")).collect::<Vec<_>>().join(", ");
        if !added.is_empty() && !properties.is_empty() {
            added += ", ";
        }
        edited.insert_str(node.start() + 1, &added);
        Ok(edited.into())
    }

    pub(super) fn lacking_in(&self, own: &Keys) -> Keys {
        let has_terrain = TERRAIN_KEYS.iter().any(|key| own.contains_key(*key));
        let is_lacking = |key: &str| !(own.contains_key(key) || (has_terrain && TERRAIN_KEYS.contains(&key)));
        self.keys.iter().filter(|(key, _)| is_lacking(key)).map(|(key, value)| (key.clone(), value.clone())).collect()
    }
}
