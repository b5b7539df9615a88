//! How far a running job has got.

use heightmap_engine::Control;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Standing {
    stage: String,
    progress: f64,
    warnings: Vec<String>,
}

impl Standing {
    pub fn of(control: &Control) -> Self {
        Self { stage: control.stage(), progress: control.progress(), warnings: control.warnings() }
    }
}

/// Shows a job's standing and stops it, in this process or in a child.
#[derive(Clone, Default)]
pub struct Gauge {
    pub control: Control,
    relayed: Arc<Mutex<Option<Standing>>>,
    own_warnings: Arc<Mutex<Vec<String>>>,
}

impl Gauge {
    pub fn relay(&self, standing: Standing) {
        *self.relayed.lock().unwrap_or_else(PoisonError::into_inner) = Some(standing);
    }

    fn standing(&self) -> Standing {
        let relayed = self.relayed.lock().unwrap_or_else(PoisonError::into_inner).clone();
        relayed.unwrap_or_else(|| Standing::of(&self.control))
    }

    /// The stage, and the share of the work that is done.
    pub fn read(&self) -> (String, f64) {
        let Standing { stage, progress, .. } = self.standing();
        (if stage.is_empty() { "starting".into() } else { stage }, progress)
    }

    pub fn warnings(&self) -> Vec<String> {
        [&self.standing().warnings[..], &self.own_warnings.lock().unwrap_or_else(PoisonError::into_inner)].concat()
    }

    /// Adds one to the engine's.
    pub fn warn(&self, warning: String) {
        self.own_warnings.lock().unwrap_or_else(PoisonError::into_inner).push(warning);
    }
}
