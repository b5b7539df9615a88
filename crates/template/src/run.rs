//! Runs a script.

use crate::dialect::to_metres;
use crate::random::Random;
use crate::{Dialect, Landmass, Script, Settings, operations};
use std::convert::Infallible;

impl Script {
    /// Runs the script on the current rayon pool. The result does not depend on the number of threads.
    pub fn run(&self, settings: &Settings) -> Landmass {
        let Ok(landmass) = self.run_with_progress(settings, |_| Ok::<(), Infallible>(()));
        landmass
    }

    /// Like [`Self::run`], and tells `progress` the share done, 0…1, now and then.
    ///
    /// # Errors
    /// The first error of `progress`, which ends the run.
    pub fn run_with_progress<E>(
        &self,
        settings: &Settings,
        mut progress: impl FnMut(f64) -> Result<(), E>,
    ) -> Result<Landmass, E> {
        let mut random = Random::new(settings.seed);
        let mut settings = *settings;
        if self.dialect == Dialect::Azgaar {
            settings.max_depth = settings.max_depth.min(-to_metres(0.0));
        }
        let mut landmass = Landmass::new(&settings, self.dialect, random.branch(), &mut || progress(0.0))?;
        for (index, operation) in self.operations.iter().enumerate() {
            let mut step = || progress((index + 1) as f64 / (self.operations.len() + 1) as f64);
            step()?;
            operations::apply(&mut landmass, operation, random.branch(), &mut step)?;
        }
        operations::finish(&mut landmass, &self.operations, random.branch());
        Ok(landmass)
    }
}
