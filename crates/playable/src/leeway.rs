//! How far a map may fall short of its rules.

use crate::{Conflict, Rules, Symmetry};

/// How far a map may fall short of its [`Rules`]. By default it has all their players, in fair territories.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Leeway {
    /// The smallest territory over the largest.
    pub min_fairness: f64,
    /// Where the rules' players do not fit, fewer are taken, down to this many. With 0, there is always a map: one
    /// that has no start, and that keeps no promise if it cannot.
    pub min_players: usize,
}

impl Default for Leeway {
    fn default() -> Self {
        Self { min_fairness: 0.75, min_players: usize::MAX }
    }
}

impl Leeway {
    /// Finds what no terrain of this size could mend, even for the fewest players.
    pub fn check(&self, rules: &Rules, columns: usize, rows: usize) -> Result<(), Conflict> {
        rules.check_alone().and_then(|()| rules.check_shape(columns, rows))?;
        if self.allows_bare_map(rules) {
            return Ok(());
        }
        let mut checks: Vec<_> = self.lineups(rules).map(|rules| rules.check(columns, rows)).collect();
        if checks.iter().any(Result::is_ok) { Ok(()) } else { checks.pop().unwrap_or(Ok(())) }
    }

    /// The rules as they are, and then with ever fewer players.
    pub(crate) fn lineups(&self, rules: &Rules) -> impl Iterator<Item = Rules> {
        let fewest = if rules.starts.is_some() { rules.players } else { self.min_players.min(rules.players) };
        let counts = (fewest..=rules.players).rev();
        counts.map(|players| Rules { players, ..rules.clone() }).filter(|rules| rules.check_alone().is_ok())
    }

    pub(crate) fn allows_bare_map(&self, rules: &Rules) -> bool {
        self.min_players == 0 && rules.players > 0 && rules.starts.is_none() && rules.symmetry == Symmetry::None
    }
}
