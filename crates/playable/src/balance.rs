//! Evens territories out by changing the ground, for starts that cannot move or that moving has not made fair.
//!
//! About a start with too little Land the relief is lowered, so lakes and mountains shrink there. The layers' shares
//! are fixed, so they grow by as much about the others.

use crate::bands::{Bands, EDGES};
use crate::frame::distance;
use crate::layout::Layout;
use crate::walking::{Gait, Territories};
use heightmap_field::{Cancelled, Progress};

/// After these, only what is promised is asked for.
const STRICT_ROUNDS: usize = 7;

/// A little more than is promised, since territories are listed in whole cells.
fn aim_for(min_fairness: f64) -> f64 {
    if min_fairness > 0.0 { min_fairness + 0.005 } else { 0.0 }
}

/// The territories of a layout's starts, for each gait.
pub struct Survey {
    pub straight: Territories,
    all_round: Territories,
}

impl Survey {
    pub fn new(Layout { layers, starts, frame, .. }: &Layout, progress: Progress) -> Result<Self, Cancelled> {
        let measure = |gait| Territories::measure(layers, starts, gait, *frame, progress);
        let (straight, all_round) = rayon::join(|| measure(Gait::Straight), || measure(Gait::AllRound));
        Ok(Self { straight: straight?, all_round: all_round? })
    }

    pub fn is_fair_in_any_game(&self, min_fairness: f64) -> bool {
        self.straight.sure_fairness().min(self.all_round.fairness()) >= aim_for(min_fairness)
    }
}

/// Gives the new survey, if it has made the territories fair.
pub fn balance(
    layout: &mut Layout,
    ground: &[f32],
    mut survey: Survey,
    rounds: usize,
    min_fairness: f64,
    progress: Progress,
) -> Result<Option<Survey>, Cancelled> {
    let mut gains = vec![1.0; layout.starts.len()];
    for round in 0..rounds {
        let mut sizes = survey.straight.shared_sizes();
        if round < STRICT_ROUNDS {
            sizes.iter_mut().zip(survey.all_round.shared_sizes()).for_each(|(size, other)| *size += other);
        }
        let mean = sizes.iter().sum::<f64>() / sizes.len() as f64;
        // A nudge is often enough. Later steps get ever gentler, since a way that opens or closes makes territories jump.
        let boldness = if round == 0 { 0.8 } else { 1.5 / (1.0 + 0.1 * round as f64) };
        for (gain, size) in gains.iter_mut().zip(sizes) {
            *gain = (*gain * libm::pow((size / mean).max(0.5), boldness) as f32).clamp(0.02, 12.0);
        }
        if !layout.settle(&with_gains(layout, ground, &gains, progress)?, progress)? {
            return Ok(None);
        }
        survey = Survey::new(layout, progress)?;
        if survey.is_fair_in_any_game(min_fairness)
            || (round >= STRICT_ROUNDS && survey.straight.fairness() >= aim_for(min_fairness))
        {
            return Ok(Some(survey));
        }
    }
    Ok(None)
}

/// Scales the relief about each start by its gain, blending smoothly between them.
fn with_gains(layout: &Layout, ground: &[f32], gains: &[f32], progress: Progress) -> Result<Vec<f32>, Cancelled> {
    const MIDDLE: f32 = (EDGES[1] + EDGES[2]) / 2.0;
    let frame = layout.frame;
    let spacing = (frame.cell_count() as f32 / gains.len() as f32).sqrt();
    // Blending their fourth roots keeps a large gain from swamping a small one beside it.
    let roots: Vec<_> = gains.iter().map(|gain| gain.sqrt().sqrt()).collect();
    let mut levels = frame.map(progress, |cell| {
        let (mut sum, mut total) = (0.0, 0.0);
        for (&start, &root) in layout.starts.iter().zip(&roots) {
            let far = distance(cell, start) / spacing;
            let near = 1.0 / (far * far + 0.1);
            let weight = near * near * near * near;
            (sum, total) = (sum + weight * root, total + weight);
        }
        let root = sum / total;
        MIDDLE + (ground[frame.index(cell)] - MIDDLE) * (root * root) * (root * root)
    })?;
    Bands::stretch(&mut levels, layout.rules.layer_shares, progress)?;
    Ok(levels)
}
