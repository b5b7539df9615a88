//! Fills in a job's defaults, and checks the rules that span several keys.

use super::conform::Keys;
use super::limits::check_id;
use super::presets::Preset;
use super::{Job, JobFile, ReadOptions, conform};
use crate::parameters::require_below;
use crate::quantize::{Normalize, NormalizeMode};
use crate::stages::{Pipeline, Scale, Setting, Stage, fnv1a, require_local};
use crate::{Assets, ByteSize, Format, JobError};
use heightmap_field::{Axis, Grid};
use serde_json::Value;
use std::path::PathBuf;

const TEST_MAP_CELLS_A_SIDE: usize = 256;
const DEFAULT_FAULT_LINES: u32 = 50;

pub fn job(given: JobFile, options: &ReadOptions, mut warnings: Vec<String>) -> Result<Job, JobError> {
    let id = id(&given, options)?;
    let seed = given.random_seed.unwrap_or_else(|| fnv1a(&id));
    let Preset { pipeline, longer_side, normalize, fault_line_iteration_count, color_rules, .. } =
        match (&given.preset, &given.pipeline) {
            (Some(_), Some(_)) => return Err(JobError::new("preset", "a job has a preset or a pipeline; remove one")),
            (Some(name), None) => Preset::named(name)?,
            (None, Some(pipeline)) => Preset::of(pipeline.clone()),
            (None, None) => Preset::of(vec![Stage::FaultLines(Default::default())]),
        };
    let grid = grid(&given, longer_side.map_or(pipeline[0].default_scale(), Scale::LongerSide))?;
    if given.window.is_some() {
        require_local(&pipeline, "a window")?;
    } else if let Some(stage) = pipeline.iter().find(|stage| given.is_placed() && !stage.is_local()) {
        warnings.push(format!(
            "world.origin places this map, but the stage {} is not local, so chunks made this way will not meet; \
             make one map and cut it with the tiles export",
            stage.name()
        ));
    }
    if given.job_id.is_none() && options.has_legacy_name {
        warnings.push(format!("the file's name is not UTF-8, so it was read as Windows-1252: the job_id is {id:?}"));
    }

    let setting = Setting {
        grid,
        is_placed: given.is_placed(),
        is_trial: options.is_trial,
        seed,
        fault_line_count: given
            .fault_line_iteration_count
            .or(fault_line_iteration_count)
            .unwrap_or(DEFAULT_FAULT_LINES),
        assets: options.assets.clone().unwrap_or(Assets::RelativeTo(PathBuf::new())),
    };
    let pipeline = Pipeline::resolve(pipeline, setting)?;
    let mut job = Job {
        id,
        normalize: Normalize::Mode(normalize.unwrap_or(pipeline.stages()[0].default_normalize())),
        format: given.format.or(options.default_format).unwrap_or(Format::Raw8),
        exports: Vec::new(),
        color_rules,
        pipeline,
        given,
        own_keys: Keys::new(),
        applied_keys: Keys::new(),
        warnings,
    };
    resolve_normalize(&mut job)?;
    if options.is_world {
        // Their defaults and limits depend on the size of each piece.
        job.exports = job.given.exports.clone();
    } else {
        job.check_output_size()?;
        resolve_exports(&mut job, &options.extra_exports)?;
        job.check_cost(options.memory_limit.unwrap_or_else(ByteSize::default_memory_limit))?;
    }
    Ok(job)
}

fn id(given: &JobFile, options: &ReadOptions) -> Result<String, JobError> {
    let missing = || JobError::new("job_id", "the key is missing, and there is no file name to take it from");
    let id = given.job_id.as_ref().or(options.default_id.as_ref()).ok_or_else(missing)?.trim();
    let origin = if given.job_id.is_some() { "job_id" } else { "job_id (taken from the file's name)" };
    check_id(id).map_err(|message| JobError::new(origin, message))?;
    Ok(id.into())
}

fn grid(given: &JobFile, scale: Scale) -> Result<Grid, JobError> {
    let is_test = !matches!(given.test, Value::Null | Value::Bool(false));
    let count = |given: Option<usize>, key: &str| {
        let missing = || {
            JobError::new(format!("map_{key}_in_cells"), format!("the key is missing; add \"{key}\": 256, for example"))
        };
        given.or(is_test.then_some(TEST_MAP_CELLS_A_SIDE)).ok_or_else(missing)
    };
    let counts = [count(given.map_width_in_cells, "width")?, count(given.map_height_in_cells, "height")?];
    let gaps = counts.map(|count| (count - 1).max(1) as f64);
    let world = given.world.clone().unwrap_or_default();
    let size = world.size.unwrap_or(gaps.map(|own| match scale {
        Scale::Spacing(spacing) => own * spacing,
        Scale::LongerSide(length) => (length * own / gaps[0].max(gaps[1])).max(1e-3),
    }));

    let axis = |index: usize, start_key: &str, length_key: &str| {
        let (size, cells_in_map) = (size[index], counts[index]);
        let origin = world.origin.map_or(if cells_in_map > 1 { -size / 2.0 } else { 0.0 }, |origin| origin[index]);
        let (first_cell, cell_count) =
            given.window.map_or((0, cells_in_map), |w| [(w.x, w.width), (w.y, w.height)][index]);
        if first_cell + cell_count > cells_in_map {
            let found = format!("found {start_key} + {length_key} = {}", first_cell + cell_count);
            return Err(JobError::new(
                "window",
                format!("{found}; allowed: up to the map's {length_key}, {cells_in_map}"),
            ));
        }
        Ok(Axis { origin, size, cells_in_map, first_cell, cell_count })
    };
    Ok(Grid { x: axis(0, "x", "width")?, z: axis(1, "y", "height")? })
}

fn resolve_normalize(job: &mut Job) -> Result<(), JobError> {
    match &job.given.normalize {
        Some(_) if job.pipeline.is_playable() => {
            return Err(JobError::new("normalize", "the stage playable sets the bytes itself; remove this key"));
        }
        Some(Normalize::Mode(NormalizeMode::MinMax | NormalizeMode::SeaLevel)) if job.given.window.is_some() => {
            let message = "min_max and sea_level stretch each window by its own range, which makes seams; \
                           allowed with a window: \"bounds\", or {\"min\": …, \"max\": …}";
            return Err(JobError::new("normalize", message));
        }
        Some(given) => job.normalize = given.clone(),
        None if job.pipeline.is_chunk() => job.normalize = Normalize::Mode(NormalizeMode::Bounds),
        None => {}
    }
    match &job.normalize {
        // A range of one height is that of a flat map.
        Normalize::Fixed(range) if range.min != range.max => {
            require_below(("normalize.min", range.min), ("max", range.max))
        }
        _ => Ok(()),
    }
}

fn resolve_exports(job: &mut Job, extra_kinds: &[String]) -> Result<(), JobError> {
    let mut exports = job.given.exports.clone();
    for kind in extra_kinds {
        let extra = conform::export(kind)?;
        if !exports.iter().any(|export| export.name() == extra.name()) {
            exports.push(extra);
        }
    }
    for (index, mut export) in exports.into_iter().enumerate() {
        let path = if index < job.given.exports.len() { format!("exports[{index}]") } else { export.name().into() };
        if job.exports.iter().any(|earlier| earlier.suffix() == export.suffix()) {
            return Err(JobError::new(
                path,
                format!("{} is given twice, and both would write one file", export.name()),
            ));
        }
        export.resolve_for(&job.pipeline, job.color_rules.as_deref()).map_err(|error| error.within(path))?;
        job.exports.push(export);
    }
    Ok(())
}
