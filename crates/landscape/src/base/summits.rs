//! Lifts the ceiling above the given ground, until the summits that are built are as high as the given ones.

use super::plot::Plot;
use crate::law::Law;
use heightmap_field::{Cancelled, Progress, higher};
use heightmap_sheet::Sheet;

pub struct Summits<'a> {
    plot: &'a Plot,
    /// In cells: about from a summit to the next valley.
    reach: usize,
    wanted: Sheet,
    /// Low ground gets less of the lift, so that coasts and plains stay as they are.
    shares: Sheet,
    pub lift: Sheet,
}

impl<'a> Summits<'a> {
    pub fn new(plot: &'a Plot, lift: Sheet, progress: Progress) -> Result<Self, Cancelled> {
        let reach = libm::roundf((0.11 * plot.side).min(1800.0) / plot.cell).max(1.0) as usize;
        let given = plot.given.values();
        let wanted =
            plot.highest_within(reach, given.iter().map(|&own| higher(own, plot.lowest)).collect(), progress)?;
        let smooth = wanted.blurred(0.7 * reach as f32, progress)?;
        let shares = smooth
            .with(|cell| ((given[cell] - plot.lowest) / (smooth.values()[cell] - plot.lowest + 1e-6)).clamp(0.0, 1.0));
        Ok(Self { plot, reach, wanted, shares, lift })
    }

    pub fn ceiling(&self) -> Vec<f32> {
        let lifts = self.lift.values().iter().zip(self.shares.values());
        self.plot.given.values().iter().zip(lifts).map(|(given, (lift, share))| given + lift * share).collect()
    }

    /// Adds to the lift what the summits of some ground will lack, once the finer levels have raised it.
    pub fn fit(&mut self, ground: &[f32], law: &Law, progress: Progress) -> Result<(), Cancelled> {
        let (plot, ceiling, wanted, lift) = (self.plot, self.ceiling(), self.wanted.values(), self.lift.values());
        let ground = plot.rounded(&Sheet::new(&plot.given.area(), ground.into()), progress)?.field.heights;
        let top = |cell: usize| {
            ground[cell] + 2.8 * law.rise_to_come(ceiling[cell] - ground[cell], plot.rock.values()[cell], plot.cell)
        };
        progress.check()?;
        let found = plot.highest_within(self.reach, (0..plot.count()).map(top).collect(), progress)?;
        progress.check()?;
        let more = found.with(|cell| {
            let most = 0.8 * (wanted[cell] - plot.lowest);
            (lift[cell] + wanted[cell] - found.values()[cell]).clamp(0.0, most) - lift[cell]
        });
        let more = more.blurred(0.7 * self.reach as f32, progress)?;
        self.lift = more.with(|cell| higher(lift[cell] + more.values()[cell], 0.0));
        Ok(())
    }
}
