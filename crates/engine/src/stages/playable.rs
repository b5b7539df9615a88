//! Turns any terrain into a map that can be played.

use super::{Action, Canvas, Context, MapStep, Step};
use crate::parameters::{Cost, MOST_CELLS_A_SIDE, choices, parameters};
use crate::{Error, JobError};
use heightmap_field::{FIRST_BYTE_OF_LAYER, Grid, HeightRange, LAND, Progress};
use heightmap_playable::{Conflict, Failure, Leeway, MOST_PLAYERS, Rules, Symmetry, make_playable_with};

/// Where Water ends, in bytes. It is put at height 0.
const SHORE: f32 = FIRST_BYTE_OF_LAYER[LAND as usize] as f32 - 0.5;

choices! {
    pub enum Repetition {
        None,
        Mirror,
        Rotate,
    }
}

parameters! {
    /// A map that can be played: level starts, ways between them, and fair shares of land. It must be the last stage,
    /// and sets the bytes itself. Lengths are in cells.
    pub struct Playable {
        /// Of Water, Land, PineMountain and RockMountain, each kept within 0.03. They must add up to 1.
        #[schemars(inner(range(min = 0.0, max = 1.0)))]
        layer_shares: [f64; 4] = defaults().layer_shares;
        /// No patch of a layer has fewer cells.
        min_patch: usize = defaults().min_patch, within(1, 1 << 30);
        /// There is one start for each. By default as many as `starts`, or else as many of 4 as fit.
        players: Option<usize> = None, within(0, MOST_PLAYERS);
        /// Where `players` do not fit, fewer are taken, down to this many. With 0 there is always a map, though it may
        /// keep no promise. By default: all, if the job gives `players`; 0 if it sets none of the promises; or else 1.
        min_players: Option<usize> = None, within(0, MOST_PLAYERS);
        /// The smallest territory is at least this share of the largest. By default 0.75; 0 waives it.
        min_fairness: Option<f64> = None, within(0.0, 0.95);
        /// Fixes the starts, each as `[x, y]` from the top left. By default they are chosen.
        #[schemars(length(max = MOST_PLAYERS))]
        starts: Option<Vec<StartCell>> = None;
        /// Of the level disc about each start. By default, 1/16 of the shorter side.
        start_radius: Option<usize> = None, within(1, MOST_CELLS_A_SIDE);
        /// Of the ways between the starts. By default 1/40 of the shorter side, and at least 3 if the map has room.
        path_width: Option<usize> = None, within(1, MOST_CELLS_A_SIDE);
        /// The most that neighbours on Land differ, in bytes.
        max_step: u8 = defaults().max_step, within(1, 255);
        /// For two or four players. `mirror` repeats a half or a quarter by reflection, and `rotate` by turning it.
        symmetry: Repetition = Repetition::None;
        /// Of the choice of starts, and the shapes of clearings. By default it comes from the job's seed.
        seed: Option<u64> = None;
    }
}

#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
struct StartCell(#[schemars(inner(range(max = MOST_CELLS_A_SIDE - 1)))] [usize; 2]);

/// Those that do not depend on the map's size.
fn defaults() -> Rules {
    Rules::for_size(0, 0)
}

/// The heights of the bytes 0 and 255, for ground that spanned `before`. It keeps its relief.
fn byte_range(before: HeightRange) -> HeightRange {
    let relief = if before.span() >= 1e-6 { before.span() } else { 1.0 };
    HeightRange { min: -SHORE / 255.0 * relief, max: (255.0 - SHORE) / 255.0 * relief }
}

fn refusal(Conflict { key, message }: Conflict) -> JobError {
    JobError::new(key, message)
}

impl Playable {
    fn leeway(&self) -> Leeway {
        let mut leeway = Leeway::default();
        leeway.min_fairness = self.min_fairness.unwrap_or(leeway.min_fairness);
        leeway.min_players = self.min_players.unwrap_or(leeway.min_players);
        leeway
    }

    /// For a job that leaves the players to us. What it does ask for is kept or refused, but our defaults give way.
    fn yield_to_size(&mut self, columns: usize, rows: usize) {
        let usual = defaults();
        let asks_nothing = (self.layer_shares, self.min_patch, self.max_step)
            == (usual.layer_shares, usual.min_patch, usual.max_step)
            && (self.start_radius, self.path_width, self.min_fairness, self.symmetry)
                == (None, None, None, Repetition::None);
        self.min_players.get_or_insert(usize::from(!asks_nothing));
        let is_cramped = |own: &Self| Rules { players: 2, ..own.rules(columns, rows) }.check(columns, rows).is_err();
        if asks_nothing && is_cramped(self) {
            self.min_patch = 1;
            self.path_width = is_cramped(self).then_some(1);
        }
    }

    fn rules(&self, columns: usize, rows: usize) -> Rules {
        let defaults = Rules::for_size(columns, rows);
        Rules {
            layer_shares: self.layer_shares,
            min_patch: self.min_patch,
            players: self.players.or(self.starts.as_ref().map(Vec::len)).unwrap_or(defaults.players),
            starts: self.starts.as_ref().map(|starts| starts.iter().map(|start| start.0).collect()),
            start_radius: self.start_radius.unwrap_or(defaults.start_radius),
            path_width: self.path_width.unwrap_or(defaults.path_width),
            max_step: self.max_step,
            symmetry: match self.symmetry {
                Repetition::None => Symmetry::None,
                Repetition::Mirror => Symmetry::Mirror,
                Repetition::Rotate => Symmetry::Rotate,
            },
            seed: self.seed.unwrap_or_default(),
        }
    }
}

impl Step for Playable {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        if context.earlier_stages.len() < context.stage_count || context.is_in_group {
            return Err(JobError::new("", "playable must be the last stage, since a later one would undo its work"));
        }
        self.seed.get_or_insert_with(|| context.default_seed());
        let grid = &context.setting.grid;
        if self.players.is_none() && self.starts.is_none() {
            self.yield_to_size(grid.columns(), grid.rows());
        }
        let rules = self.rules(grid.columns(), grid.rows());
        (self.players, self.start_radius, self.path_width) =
            (Some(rules.players), Some(rules.start_radius), Some(rules.path_width));
        let checked = match context.setting.is_trial {
            true => rules.check_alone(),
            false => self.leeway().check(&rules, grid.columns(), grid.rows()),
        };
        checked.map_err(refusal)
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        byte_range(before).union(byte_range(HeightRange::new(0.0, 0.0)))
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 52.0, 500.0) + Cost { bytes: 2e6, nanoseconds: 2e7 }
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for Playable {
    fn apply(&self, canvas: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let field = &mut canvas.field;
        let map = make_playable_with(field, &self.rules(field.columns, field.rows), self.leeway(), progress).map_err(
            |failure| match failure {
                Failure::Conflict(conflict) => refusal(conflict).into(),
                Failure::Cancelled => Error::Cancelled,
            },
        )?;
        progress.check()?;
        let range = byte_range(field.range());
        field.heights = map.levels;
        field.heights.iter_mut().for_each(|level| *level = range.clamp((*level - SHORE) / 255.0 * range.span()));
        (canvas.byte_range, canvas.starts) = (Some(range), map.starts);
        // Rivers that were not cut down to Water are now ground like any other.
        if canvas.water.take().is_some_and(|water| water.is_marked) {
            progress.warn("mark_water has no effect before playable, whose Water follows height alone".into());
        }
        Ok(())
    }
}
