//! What a job takes from outside its file.

use crate::{Assets, ByteSize, Defaults, Format};
use std::path::Path;

/// Defaults and limits for reading a [`Job`](crate::Job).
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(super) default_id: Option<String>,
    pub(super) has_legacy_name: bool,
    pub(super) default_format: Option<Format>,
    pub(super) default_fault_lines: Option<u32>,
    pub(super) defaults: Defaults,
    pub(super) extra_exports: Vec<String>,
    pub(super) exports: Option<String>,
    pub(super) memory_limit: Option<ByteSize>,
    pub(super) assets: Option<Assets>,
    pub(super) is_world: bool,
    pub(super) is_trial: bool,
}

impl ReadOptions {
    /// Takes the default `job_id` from a job file's name. Imports are relative to its folder, unless
    /// [`Self::with_assets`] says otherwise.
    #[must_use]
    pub fn for_file(self, path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default();
        let has_legacy_name = name.to_str().is_none();
        // Every byte gets a letter of its own, so two such names never share an id.
        let legacy = || crate::text::of_windows_1252(name.as_encoded_bytes());
        let name = name.to_str().map_or_else(legacy, Into::into);
        let stem = name.rsplit_once('.').filter(|(_, extension)| extension.eq_ignore_ascii_case("json"));
        let default_id = Some(stem.map_or(&*name, |(stem, _)| stem).to_owned());
        let assets = self.assets.or_else(|| path.parent().map(|folder| Assets::RelativeTo(folder.to_owned())));
        Self { default_id, has_legacy_name, assets, ..self }
    }

    /// Sets the format of jobs that name none.
    #[must_use]
    pub fn with_default_format(self, format: Format) -> Self {
        Self { default_format: Some(format), ..self }
    }

    /// Sets the `fault_line_iteration_count` of jobs that give none. It is at most 1,000,000.
    #[must_use]
    pub fn with_default_fault_line_count(self, count: u32) -> Self {
        Self { default_fault_lines: Some(count.min(crate::stages::MOST_FAULT_LINES)), ..self }
    }

    /// Gives jobs the keys that they lack, after the format and the fault lines that are set here.
    #[must_use]
    pub fn with_defaults(self, defaults: Defaults) -> Self {
        Self { defaults, ..self }
    }

    /// Adds an export of this kind, unless the job has one.
    #[must_use]
    pub fn with_export(mut self, kind: impl Into<String>) -> Self {
        self.extra_exports.push(kind.into());
        self
    }

    /// Takes the place of a job's `exports`. It is that key's value as text, such as `["preview", {"kind": "glb"}]`.
    #[must_use]
    pub fn with_exports(self, list: impl Into<String>) -> Self {
        Self { exports: Some(list.into()), ..self }
    }

    /// Refuses jobs that are estimated to need more, in place of [`ByteSize::default_memory_limit`].
    #[must_use]
    pub fn with_memory_limit(self, limit: ByteSize) -> Self {
        Self { memory_limit: Some(limit), ..self }
    }

    /// Sets where imports are. Without this or [`Self::for_file`], they are relative to the current folder.
    #[must_use]
    pub fn with_assets(self, assets: Assets) -> Self {
        Self { assets: Some(assets), ..self }
    }

    /// Lifts the limits on the output, for a world that will only be sampled or split.
    #[must_use]
    pub fn without_output_limits(self) -> Self {
        Self { is_world: true, ..self }
    }
}
