//! Does the page's work off the server's thread, stops it when nobody waits for it, and keeps the last result.

use crate::job_file::{JobFile, Stamps, stamps};
use crate::plan::DRAFTS;
use heightmap_engine::{Assets, Control, Error, Job, JobError, ReadOptions, Scene};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tokio::sync::Semaphore;
use tokio::task::JoinError;

pub struct Studio {
    pub file: Option<JobFile>,
    options: ReadOptions,
    /// For drafts, and for the rest. So a draft never waits for a large map to stop, and large maps take turns in memory.
    lanes: [Lane; 2],
    kept: Mutex<Option<Kept>>,
}

struct Lane {
    turn: Arc<Semaphore>,
    running: Mutex<Option<Control>>,
}

struct Kept {
    text: String,
    imports: Stamps,
    /// Its scenes share the work that does not depend on their size.
    job: Arc<Job>,
    last: Option<Made>,
}

#[derive(Clone)]
pub struct Made {
    most_cells: usize,
    pub scene: Arc<Scene>,
    pub is_planet: bool,
    pub warnings: Vec<String>,
}

/// The server drops a request's future when its connection closes.
struct CancelOnDrop(Control);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Studio {
    pub fn new(file: Option<JobFile>, options: ReadOptions) -> Self {
        let lanes = [(); 2].map(|()| Lane { turn: Semaphore::new(1).into(), running: Mutex::default() });
        Self { file, options, lanes, kept: Mutex::default() }
    }

    /// Reads a job from the page.
    pub fn parse(&self, text: &str) -> Result<Job, JobError> {
        let assets = self.file.as_ref().map_or(Assets::Nowhere, |file| file.assets_for(text));
        Job::parse_with(text, &self.options.clone().with_assets(assets).for_file("map".as_ref()))
    }

    /// The work that is going on, if any is.
    pub fn running(&self) -> Option<Control> {
        self.lanes.iter().find_map(|lane| lock(&lane.running).clone())
    }

    /// Runs work on a map of up to `most_cells` a side when its turn comes. Dropping the future cancels it.
    pub async fn run<T: Send + 'static>(
        self: Arc<Self>,
        most_cells: usize,
        work: impl FnOnce(&Self, &Control) -> T + Send + 'static,
    ) -> Result<T, JoinError> {
        let (lane, control) = (usize::from(most_cells > DRAFTS[0]), Control::default());
        let _cancel = CancelOnDrop(control.clone());
        let turn = self.lanes[lane].turn.clone().acquire_owned().await;
        let take_turn = move || {
            *lock(&self.lanes[lane].running) = Some(control.clone());
            let outcome = work(&self, &control);
            *lock(&self.lanes[lane].running) = None;
            drop(turn);
            outcome
        };
        tokio::task::spawn_blocking(take_turn).await
    }

    pub fn scene(&self, text: &str, most_cells: usize, control: &Control) -> Result<Made, Error> {
        let job = self.parse(text)?;
        let imports = stamps(job.imported_files());
        let job = {
            let mut kept = lock(&self.kept);
            kept.take_if(|kept| kept.text != text || kept.imports != imports);
            let kept = kept.get_or_insert_with(|| Kept { text: text.into(), imports, job: job.into(), last: None });
            // The old scene goes before the new one is made, since each may take all the memory allowed.
            kept.last.take_if(|made| made.most_cells != most_cells);
            if let Some(made) = &kept.last {
                return Ok(made.clone());
            }
            kept.job.clone()
        };
        let scene = job.scene(most_cells, control)?.into();
        let made = Made { most_cells, scene, is_planet: job.is_planet(), warnings: control.warnings() };
        if let Some(kept) = lock(&self.kept).as_mut().filter(|kept| Arc::ptr_eq(&kept.job, &job)) {
            kept.last = Some(made.clone());
        }
        Ok(made)
    }
}
