//! What a stage has made once for all parts of its map.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// It is shared with the stage's clones.
#[derive(Clone, Debug, Default)]
pub struct Kept(Arc<Mutex<Made>>);

/// A `OnceLock` of this would keep a job out of `catch_unwind`.
type Made = Option<Arc<dyn Any + Send + Sync>>;

impl Kept {
    pub fn is_made(&self) -> bool {
        self.lock().is_some()
    }

    pub fn keep<T: Any + Send + Sync>(&self, made: T) {
        self.lock().get_or_insert_with(|| Arc::new(made));
    }

    pub fn made<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.lock().clone()?.downcast().ok()
    }

    fn lock(&self) -> MutexGuard<'_, Made> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
