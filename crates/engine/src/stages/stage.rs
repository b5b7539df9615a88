//! A stage with its mask, and lists of stages.

use super::layers::Surface;
use super::{Action, Context, FittedStep, Kind, SourceStep};
use crate::JobError;
use crate::masks::{Masks, Traced};
use crate::parameters::{Cost, placeholder};
use crate::setting::Setting;
use heightmap_climate::Climate;
use heightmap_field::{Grid, HeightRange};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// In one list.
pub const MOST_STAGES: usize = 64;
/// Far enough below the largest f32 for slopes and sums of heights to stay finite.
const MOST_HEIGHT: f32 = 1e12;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stage {
    #[serde(flatten)]
    pub kind: Kind,
    pub mask: Option<Masks>,
    pub label: Option<String>,
    /// Only until [`drop_disabled`].
    #[serde(skip_serializing)]
    pub enabled: Option<bool>,
    /// Where the job has it, for errors.
    #[serde(skip)]
    pub path: String,
    /// For a source: the stages before it, resolved for its base.
    #[serde(skip)]
    pub earlier: Vec<Stage>,
}
placeholder!(Stage, "stage");

impl From<Kind> for Stage {
    fn from(kind: Kind) -> Self {
        Self { kind, mask: None, label: None, enabled: None, path: String::new(), earlier: Vec::new() }
    }
}

impl Stage {
    pub fn name(&self) -> &'static str {
        self.kind.name()
    }

    /// Whether it can be run on any part of the world, if the stages before it can.
    pub fn is_local(&self) -> bool {
        !matches!(self.kind.action(), Action::Global(_))
            && self.mask.as_ref().is_none_or(|mask| mask.obstacle().is_none())
    }

    /// Whether it needs nothing but a tile of the ground before it.
    pub fn is_fused(&self) -> bool {
        matches!(self.kind.action(), Action::Local(_)) && self.mask.as_ref().is_none_or(Masks::is_pointwise)
    }

    pub fn needs_preparing(&self) -> bool {
        matches!(self.kind.action(), Action::Source(_) | Action::Fitted(_))
    }

    pub fn source(&self) -> Option<&dyn SourceStep> {
        if let Action::Source(step) = self.kind.action() { Some(step) } else { None }
    }

    pub fn fitted(&self) -> Option<&dyn FittedStep> {
        if let Action::Fitted(step) = self.kind.action() { Some(step) } else { None }
    }

    /// What it has made, or a source has been given, once it is prepared.
    pub fn climate(&self) -> Option<Arc<Climate>> {
        self.source().map_or_else(|| self.fitted()?.climate(), |source| source.base()?.climate())
    }

    /// Its `mask`, and any among its own keys.
    pub fn masks(&self) -> impl Iterator<Item = &Masks> {
        self.mask.iter().chain(self.kind.own_masks())
    }

    pub fn reads_traces(&self) -> bool {
        self.kind.reads_traces() || self.mask.as_ref().is_some_and(Masks::reads_traces)
    }

    pub fn cost(&self, grid: &Grid) -> Cost {
        let own = self.kind.cost(grid) + self.cost_of_earlier() + self.cost_of_fitting();
        let Some(mask) = &self.mask else { return own };
        // The weights, and the ground as it was.
        let bytes = if self.is_fused() { 0.0 } else { 8.0 };
        let kept = Cost::per_cell(grid.cell_count(), if self.reads_traces() { bytes + 26.0 } else { bytes }, 1.0);
        own + mask.cost(grid) + kept
    }

    pub fn cost_of_earlier(&self) -> Cost {
        let base = self.source().and_then(SourceStep::base);
        base.map_or(Cost::default(), |base| {
            cost_of_all(&self.earlier, &base.setting.grid) + cost_of_loading(&self.earlier)
        })
    }

    fn cost_of_fitting(&self) -> Cost {
        self.fitted().map_or(Cost::default(), FittedStep::cost_of_fitting)
    }

    fn inner(&self) -> &[Stage] {
        if let Kind::Group(group) = &self.kind { &group.pipeline } else { &[] }
    }

    fn resolve(&mut self, context: &Context) -> Result<HeightRange, JobError> {
        self.kind.resolve(context)?;
        let mut reach = self.kind.reach(context.reach);
        self.mask = self.mask.take().or_else(|| self.kind.default_mask(context));
        if let Some(mask) = &mut self.mask {
            if matches!(&self.kind, Kind::Layers(layers) if layers.surface == Surface::Sphere) {
                return Err(JobError::new("mask", "a mask needs flat ground, and this stage makes a sphere"));
            }
            mask.resolve("mask", context.setting, context.readable())?;
            reach = reach.union(context.reach);
        }
        if reach.max.max(-reach.min) > MOST_HEIGHT {
            let message = format!("heights could pass ±{MOST_HEIGHT:e} here, which is the limit; use smaller heights");
            return Err(JobError::new("", message));
        }
        Ok(reach)
    }
}

/// Gives the stages of a job's `pipeline`, and those in its groups, their paths.
pub fn name_paths(stages: &mut [Stage]) {
    for (index, stage) in stages.iter_mut().enumerate() {
        stage.path = format!("pipeline[{index}]");
        if let Kind::Group(group) = &mut stage.kind {
            name_paths(&mut group.pipeline);
        }
    }
}

/// Takes out the stages that are switched off, in groups too. They must have their paths.
pub fn drop_disabled(stages: &mut Vec<Stage>) -> Result<(), JobError> {
    stages.retain(|stage| stage.enabled != Some(false));
    if stages.is_empty() {
        return Err(JobError::new("pipeline", "no stage is enabled, and at least one must be"));
    }
    stages.iter_mut().try_for_each(|Stage { kind, path, .. }| match kind {
        Kind::Group(group) => drop_disabled(&mut group.pipeline).map_err(|error| error.within(&*path)),
        _ => Ok(()),
    })
}

/// Lets stages that are not yet resolved, and their masks, tell whether they are local.
pub fn note_traces(stages: &mut [Stage]) {
    let mut traced = Traced::Nothing;
    for index in 0..stages.len() {
        let (earlier, [stage, ..]) = stages.split_at_mut(index) else { break };
        stage.mask.iter_mut().for_each(|mask| mask.follow(traced));
        let is_local =
            on_map(earlier).iter().all(Stage::is_local) && stage.mask.iter().all(|own| own.obstacle().is_none());
        stage.kind.note_fitting(traced, is_local);
        traced = stage.source().map_or(traced, SourceStep::traced);
    }
}

/// Fills in every default, and gives the heights that the stages can make. `group_seed` is for those of a group.
pub fn resolve_all(stages: &mut [Stage], setting: &Setting, group_seed: Option<u64>) -> Result<HeightRange, JobError> {
    note_traces(stages);
    let mut context = Context {
        setting,
        seed: group_seed.unwrap_or(setting.seed),
        is_in_group: group_seed.is_some(),
        stage_count: stages.len(),
        reach: HeightRange::new(0.0, 0.0),
        traced: Traced::Nothing,
        sea_level: None,
        climate: None,
        imported_cells: None,
        earlier_stages: Vec::new(),
    };
    for index in 0..stages.len() {
        let (earlier, [stage, ..]) = stages.split_at_mut(index) else { break };
        context.earlier_stages.push(stage.name());
        context.reach = stage.resolve(&context).map_err(|error| error.within(&stage.path))?;
        if let Some(base) = stage.kind.base_mut() {
            stage.earlier = earlier.into();
            resolve_all(&mut stage.earlier, &base.setting, group_seed)?;
        }
        context.traced = stage.source().map_or(context.traced, SourceStep::traced);
        context.sea_level = stage.source().map_or(context.sea_level, SourceStep::sea_level);
        context.climate = stage.kind.climate_rules().or(context.climate);
        context.imported_cells = context.imported_cells.max(stage.kind.imported_cells());
    }
    Ok(context.reach)
}

/// Those that run on the map's own cells. A source with no mask leaves nothing of the ground before it.
pub fn on_map(stages: &[Stage]) -> &[Stage] {
    &stages[stages.iter().rposition(|stage| stage.source().is_some() && stage.mask.is_none()).unwrap_or(0)..]
}

/// Of the sources and fitted stages that are on the map. A source counts any before it.
pub fn cost_of_preparing(stages: &[Stage]) -> Cost {
    let own = |stage: &Stage| {
        stage.source().map_or(stage.cost_of_fitting(), |own| own.cost_of_preparing() + stage.cost_of_earlier())
    };
    on_map(stages).iter().map(own).sum()
}

/// Of the masks' files, which stay in memory until the job ends.
pub fn cost_of_loading(stages: &[Stage]) -> Cost {
    flattened(on_map(stages)).into_iter().flat_map(|(_, stage)| stage.masks()).map(Masks::cost_of_loading).sum()
}

/// Stages run one after another, so their times add up and their memory does not.
pub fn cost_of_all(stages: &[Stage], grid: &Grid) -> Cost {
    let costs = on_map(stages).iter().map(|stage| stage.cost(grid));
    costs.fold(Cost::default(), |sum, cost| Cost { bytes: sum.bytes.max(cost.bytes), ..sum + cost })
}

/// The stages and those in their groups, each with its whole path.
pub fn flattened(stages: &[Stage]) -> Vec<(String, &Stage)> {
    let mut all = Vec::new();
    for stage in stages {
        all.push((stage.path.clone(), stage));
        all.extend(flattened(stage.inner()).into_iter().map(|(path, inner)| (format!("{}.{path}", stage.path), inner)));
    }
    all
}

/// The first thing that is not local, as the start of a sentence.
pub fn obstacle(stages: &[Stage]) -> Option<JobError> {
    let stage = on_map(stages).iter().find(|stage| !stage.is_local())?;
    let own = match (&stage.kind, stage.kind.action()) {
        (_, Action::Local(_) | Action::Source(_)) => stage.mask.as_ref()?.obstacle()?,
        (Kind::Group(_), _) => obstacle(stage.inner()).or_else(|| {
            let source = stage.inner().iter().find(|inner| inner.needs_preparing())?;
            Some(JobError::new("", format!("a group with {} in it", source.name())))
        })?,
        (Kind::Flatten(_), _) => JobError::new("", "the stage flatten, without a height,"),
        _ => JobError::new("", format!("the stage {}", stage.name())),
    };
    Some(own.within(&stage.path))
}

/// `purpose` is what needs them to be local.
pub fn require_local(stages: &[Stage], purpose: &str) -> Result<(), JobError> {
    obstacle(stages).map_or(Ok(()), |obstacle| {
        Err(obstacle.followed_by(format!(
            "works on the whole map, but {purpose} needs local stages and masks, such as noise, biomes, layers on a \
             plane, clamp, terrace and curve; put it before an erode or landscape stage, or cut the finished map into pieces with the \
             tiles export"
        )))
    })
}
