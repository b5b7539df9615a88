//! Fills in a job's defaults, and checks the rules that span several keys.

use super::conform::Keys;
use super::limits::{MOST_STAGES_IN_ALL, check_id};
use super::presets::Preset;
use super::scale::Rescaling;
use super::{Job, JobFile, ReadOptions, conform, extent};
use crate::masks::Traced;
use crate::output::Export;
use crate::parameters::require_below;
use crate::quantize::{Normalize, NormalizeMode};
use crate::setting::{Placement, Setting};
use crate::stages::{
    Kind, MOST_STAGES, Pipeline, drop_disabled, flattened, fnv1a, name_paths, note_traces, obstacle, require_local,
    warning_of_tiles,
};
use crate::{Assets, ByteSize, ColorRule, Format, JobError};
use std::path::PathBuf;

const DEFAULT_FAULT_LINES: u32 = 50;

pub fn job(given: JobFile, options: &ReadOptions, mut warnings: Vec<String>) -> Result<Job, JobError> {
    let id = id(&given, options)?;
    let seed = given.random_seed.unwrap_or_else(|| fnv1a(&id));
    let Preset { mut pipeline, longer_side, normalize, fault_line_iteration_count, color_rules, .. } = stages(&given)?;
    let assets = options.assets.clone().unwrap_or(Assets::RelativeTo(PathBuf::new()));
    let grid = extent::grid(&given, &mut pipeline[0], longer_side, &assets)?;
    note_traces(&mut pipeline);
    if given.window.is_some() {
        require_local(&pipeline, "a window")?;
    } else if let Some(source) =
        pipeline.iter().find(|stage| stage.needs_preparing() && given.placement() == Placement::ByOrigin)
    {
        let rest = "shapes each map as a whole, so chunks placed by world.origin will not meet; use a window, or split";
        warnings.push(JobError::new(&source.path, format!("{} {rest}", source.name())).to_string());
    } else if let Some(obstacle) = obstacle(&pipeline).filter(|_| given.placement() == Placement::ByOrigin) {
        let rest = "is not local, so chunks placed by world.origin will not meet; make one map and cut it with the tiles export";
        warnings.push(obstacle.followed_by(rest).to_string());
    }
    if given.job_id.is_none() && options.has_legacy_name {
        warnings.push(format!("the file's name is not UTF-8, so it was read as Windows-1252: the job_id is {id:?}"));
    }

    let setting = Setting {
        grid,
        map_cells: [grid.x.cells_in_map, grid.z.cells_in_map],
        placement: given.placement(),
        has_origin: given.has_origin(),
        is_trial: options.is_trial,
        seed,
        fault_line_count: given
            .fault_line_iteration_count
            .or(fault_line_iteration_count)
            .unwrap_or(DEFAULT_FAULT_LINES),
        assets,
    };
    let pipeline = Pipeline::resolve(pipeline, setting)?;
    let rescaling = Rescaling::of(&given, longer_side, &pipeline);
    warnings.extend(rescaling.as_ref().and_then(Rescaling::warning_of_size));
    warnings.extend(warning_of_tiles(pipeline.stages()).as_ref().map(JobError::to_string));
    let mut job = Job {
        id,
        normalize: Normalize::Mode(normalize.unwrap_or(pipeline.stages()[0].kind.default_normalize())),
        format: given.format.or(options.default_format).unwrap_or(Format::Raw8),
        exports: Vec::new(),
        color_rules: color_rules
            .or_else(|| pipeline.has_climate().then(ColorRule::climate))
            .or_else(|| (pipeline.traced() == Traced::Streams).then(ColorRule::landscape)),
        pipeline,
        given,
        own_keys: Keys::new(),
        applied_keys: Keys::new(),
        warnings,
        rescaling,
        core: Default::default(),
        memory_limit: options.memory_limit.unwrap_or_else(ByteSize::default_memory_limit),
    };
    resolve_normalize(&mut job)?;
    if options.is_world {
        // Their defaults and limits depend on the size of each piece.
        job.exports = job.given.exports.clone();
    } else {
        job.check_output_size()?;
        resolve_exports(&mut job, &options.extra_exports)?;
        job.check_cost(job.cost())?;
    }
    warn_of_masks(&mut job);
    Ok(job)
}

/// The preset's, and then the job's own.
pub fn stages(given: &JobFile) -> Result<Preset, JobError> {
    let mut own = match (&given.pipeline, &given.preset) {
        (None, None) => vec![Kind::FaultLines(Default::default()).into()],
        (own, _) => own.clone().unwrap_or_default(),
    };
    name_paths(&mut own);
    let mut preset = given.preset.as_ref().map_or_else(|| Ok(Preset::default()), Preset::chosen)?.followed_by(own);
    drop_disabled(&mut preset.pipeline)?;
    let counts = [
        (preset.pipeline.len(), "the preset's", MOST_STAGES),
        (flattened(&preset.pipeline).len(), "those in groups", MOST_STAGES_IN_ALL),
    ];
    match counts.into_iter().find(|(count, _, most)| count > most) {
        Some((count, others, most)) => {
            Err(JobError::new("pipeline", format!("found {count} stages, with {others}; the limit is {most}")))
        }
        None => Ok(preset),
    }
}

fn warn_of_masks(job: &mut Job) {
    let (setting, mut oddities) = (job.pipeline.setting(), Vec::new());
    for (path, mask) in job.pipeline.masks() {
        oddities.extend(mask.oddities(setting).into_iter().map(|oddity| oddity.within(&path)));
    }
    for (index, export) in job.exports.iter().enumerate() {
        for (path, mask) in export.masks() {
            let obstacle = mask.obstacle().filter(|_| job.pipeline.is_chunk());
            let obstacle =
                obstacle.map(|own| own.followed_by("is not local, so chunks placed by world.origin will not meet"));
            let found = mask.oddities(setting).into_iter().chain(obstacle);
            oddities.extend(found.map(|oddity| oddity.within(&path).within(format!("exports[{index}]"))));
        }
    }
    if let Some(last) = job.pipeline.stages().last().filter(|last| job.pipeline.is_playable() && last.mask.is_some()) {
        let message = "playable keeps its promises only if it shapes the whole map";
        oddities.push(JobError::new("mask", message).within(&last.path));
    }
    for stage in job.pipeline.stages().iter().filter(|own| matches!(own.kind, Kind::Climate(_)) && own.mask.is_some()) {
        oddities.push(JobError::new("mask", "climate changes no height, so its mask does nothing").within(&stage.path));
    }
    job.warnings.extend(oddities.iter().take(conform::MOST_WARNINGS).map(JobError::to_string));
}

fn id(given: &JobFile, options: &ReadOptions) -> Result<String, JobError> {
    let missing = || JobError::new("job_id", "the key is missing, and there is no file name to take it from");
    let id = given.job_id.as_ref().or(options.default_id.as_ref()).ok_or_else(missing)?.trim();
    let origin = if given.job_id.is_some() { "job_id" } else { "job_id (taken from the file's name)" };
    check_id(id).map_err(|message| JobError::new(origin, message))?;
    Ok(id.into())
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
        // Some filesystems ignore case.
        if let Some(earlier) =
            job.exports.iter().find(|earlier| earlier.suffix().eq_ignore_ascii_case(&export.suffix()))
        {
            let message = match (earlier.name(), export.name()) {
                ("mask", _) | (_, "mask") => {
                    format!("{} is written twice; give the mask another name", export.suffix())
                }
                (_, name) => format!("{name} is given twice, and both would write one file"),
            };
            return Err(JobError::new(path, message));
        }
        export.resolve_for(&job.pipeline, job.color_rules.as_deref()).map_err(|error| error.within(path))?;
        job.exports.push(export);
    }
    Export::fill_kits(&mut job.exports, &job.pipeline)
}
