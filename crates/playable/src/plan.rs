//! Tries the gentlest means first: choosing starts, then moving Land, then reshaping the terrain.

use crate::balance::{Survey, balance};
use crate::frame::Cell;
use crate::ground::Wear;
use crate::layout::Layout;
use crate::sites::Sites;
use crate::{Conflict, Leeway, Rules, ground, plains, slopes};
use heightmap_field::{Cancelled, HeightField, Progress};
use heightmap_noise::mix_seed;
use std::fmt;

/// How far one attempt may go.
#[derive(Clone, Copy)]
struct Attempt {
    wear: Wear,
    /// How much fairness counts against level ground, in the choice of starts.
    zeal: f32,
    balancing_rounds: usize,
}

const ATTEMPTS: [Attempt; 7] = [
    Attempt { wear: Wear::NONE, zeal: 1.0, balancing_rounds: 4 },
    Attempt { wear: Wear::NONE, zeal: 3.0, balancing_rounds: 16 },
    Attempt { wear: Wear { blur: 0.02, grain: 0.03 }, zeal: 3.0, balancing_rounds: 16 },
    Attempt { wear: Wear { blur: 0.05, grain: 0.1 }, zeal: 3.0, balancing_rounds: 16 },
    Attempt { wear: Wear { blur: 0.12, grain: 0.3 }, zeal: 4.0, balancing_rounds: 24 },
    Attempt { wear: Wear { blur: 0.3, grain: 0.01 }, zeal: 4.0, balancing_rounds: 24 },
    Attempt { wear: Wear { blur: 0.3, grain: 2.0 }, zeal: 4.0, balancing_rounds: 24 },
];

/// A map that keeps its [`Rules`].
#[derive(Clone, Debug)]
pub struct PlayableMap {
    /// From 0 to 255, row by row. Each lies within 0.49 of its byte.
    pub levels: Vec<f32>,
    /// In the order of the rules' own, if they have any.
    pub starts: Vec<Start>,
}

/// Where a player begins.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Start {
    /// The middle of its level disc.
    pub cell: Cell,
    /// Of that disc.
    pub radius: usize,
    /// The cells of Land that are nearest to it by walking. Starts share those that they are equally near to.
    pub territory: usize,
}

/// Why there is no map.
#[derive(Clone, Debug)]
pub enum Failure {
    /// The rules cannot all hold, at this size or on this terrain.
    Conflict(Conflict),
    /// The work was stopped.
    Cancelled,
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Conflict(Conflict { key, message }) => write!(formatter, "{key}: {message}"),
            Self::Cancelled => Cancelled.fmt(formatter),
        }
    }
}

impl std::error::Error for Failure {}

/// What an attempt could not bring about, from the earliest step to the latest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Lack {
    Shares,
    Room,
    Fairness,
}

/// Makes a map that keeps the rules, and is as like `field` as it can be.
pub fn make_playable(field: &HeightField, rules: &Rules, progress: Progress) -> Result<PlayableMap, Failure> {
    make_playable_with(field, rules, Leeway::default(), progress)
}

/// Like [`make_playable`], with as many of the players as fit. It warns if that is not all of them.
pub fn make_playable_with(
    field: &HeightField,
    rules: &Rules,
    leeway: Leeway,
    progress: Progress,
) -> Result<PlayableMap, Failure> {
    leeway.check(rules, field.columns, field.rows).map_err(Failure::Conflict)?;
    let (HeightField { columns, rows, .. }, mut last_conflict) = (field, None);
    for lineup in leeway.lineups(rules) {
        match make(field, &lineup, leeway.min_fairness, progress) {
            Err(Failure::Conflict(conflict)) => last_conflict = Some(conflict),
            Ok(map) if lineup.players < rules.players => {
                progress.warn(format!(
                    "{columns}×{rows} has room for only {} of {} players; set players, or use a larger map",
                    lineup.players, rules.players
                ));
                return Ok(map);
            }
            other => return other,
        }
    }
    if let Some(conflict) = last_conflict.filter(|_| !leeway.allows_bare_map(rules)) {
        return Err(Failure::Conflict(conflict));
    }
    progress.warn(format!("{columns}×{rows} is too small to play on: it has no starts, and keeps no promise"));
    let frame = rules.frame(*columns, *rows);
    let levels = ground::levels(field, Wear::NONE, &ground::grain(frame, rules, progress)?, frame, rules, progress)?;
    Ok(PlayableMap { levels: levels.into_iter().map(libm::roundf).collect(), starts: Vec::new() })
}

fn make(field: &HeightField, rules: &Rules, min_fairness: f64, progress: Progress) -> Result<PlayableMap, Failure> {
    rules.check(field.columns, field.rows).map_err(Failure::Conflict)?;
    let frame = rules.frame(field.columns, field.rows);
    let grain = ground::grain(frame, rules, progress)?;
    let mut furthest = Lack::Shares;
    for (attempt, number) in ATTEMPTS.into_iter().zip(0..) {
        let ground = ground::levels(field, attempt.wear, &grain, frame, rules, progress)?;
        progress.advance(if number == 0 { 0.15 } else { 0.0 })?;
        let (bare, seed) = (Layout::new(frame, rules, &grain), mix_seed(rules.seed, number));
        match lay_out(bare, &ground, attempt, seed, min_fairness, progress)? {
            Ok((layout, survey)) => {
                progress.advance(0.6)?;
                let start = |(&cell, size): (&Cell, f64)| Start {
                    cell,
                    radius: rules.start_radius,
                    territory: (size + 0.5) as usize,
                };
                let starts = layout.starts.iter().zip(survey.straight.shared_sizes()).map(start).collect();
                let levels = slopes::ease(&layout, plains::levels(&layout, progress)?, progress)?;
                progress.advance(0.25)?;
                return Ok(PlayableMap { levels, starts });
            }
            Err(lack) => furthest = furthest.max(lack),
        }
    }
    Err(Failure::Conflict(advice(furthest, rules)))
}

fn lay_out<'a>(
    mut bare: Layout<'a>,
    ground: &[f32],
    attempt: Attempt,
    seed: u64,
    min_fairness: f64,
    progress: Progress,
) -> Result<Result<(Layout<'a>, Survey), Lack>, Cancelled> {
    let choices = match &bare.rules.starts {
        Some(fixed) => vec![fixed.clone()],
        None if bare.rules.players == 0 => vec![Vec::new()],
        None if bare.settle(ground, progress)? => Sites::new(&bare, attempt.zeal).choices(seed, progress)?,
        None => return Ok(Err(Lack::Shares)),
    };
    let (mut unfair, lack) = (None, if choices.is_empty() { Lack::Room } else { Lack::Shares });
    for starts in choices {
        let mut layout = bare.clone().with_starts(starts, ground, progress)?;
        if layout.settle(ground, progress)? {
            let survey = Survey::new(&layout, progress)?;
            if layout.frame.order > 1 || survey.is_fair_in_any_game(min_fairness) {
                return Ok(Ok((layout, survey)));
            }
            unfair.get_or_insert((layout, survey));
        }
    }
    let Some((mut layout, survey)) = unfair else { return Ok(Err(lack)) };
    Ok(balance(&mut layout, ground, survey, attempt.balancing_rounds, min_fairness, progress)?
        .map(|fair| (layout, fair))
        .ok_or(Lack::Fairness))
}

fn advice(lack: Lack, rules: &Rules) -> Conflict {
    let (key, message) = match lack {
        Lack::Shares => (
            "layer_shares",
            "they cannot be kept together with min_patch and the starts' ways; give Land a larger share, or lower \
             min_patch, path_width or start_radius",
        ),
        Lack::Room => (
            "players",
            "the Land has no room for their starts to be far apart; use fewer, lower start_radius, or give Land more of layer_shares",
        ),
        Lack::Fairness if rules.starts.is_some() => (
            "starts",
            "their territories cannot be made fair; spread them more evenly, leave the key out, or lower min_fairness, \
             which 0 waives",
        ),
        Lack::Fairness => (
            "players",
            "their territories cannot be made fair; use fewer, lower min_fairness, or give Land more of layer_shares",
        ),
    };
    Conflict { key, message: message.into() }
}
