//! Does the page's work off the server's thread, stops it when nobody waits for it, and keeps the last result.

use crate::job_file::{JobFile, Stamps, stamps};
use crate::plan::DRAFTS;
use heightmap_engine::{Assets, Control, Defaults, Error, Job, JobError, ReadOptions, Scene, World};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tokio::sync::Semaphore;
use tokio::task::JoinError;

pub struct Studio {
    file: Mutex<Option<Arc<JobFile>>>,
    options: ReadOptions,
    defaults: Defaults,
    lanes: [Turns; 3],
    kept: Mutex<Option<Kept>>,
}

/// Work takes turns within one. So a draft never waits for a large map to stop, large maps take turns in memory, and the
/// view goes on during an export.
#[derive(Clone, Copy)]
pub enum Lane {
    Drafts,
    Maps,
    Exports,
}

impl Lane {
    /// For a scene of up to so many cells a side.
    pub fn of(most_cells: usize) -> Self {
        if most_cells > DRAFTS[0] { Self::Maps } else { Self::Drafts }
    }
}

struct Turns {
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
    /// Each with the spacing that was asked for.
    worlds: Arc<Mutex<Vec<(f64, World)>>>,
}

impl Made {
    pub fn world(&self, max_spacing: f64, control: &Control) -> Result<World, Error> {
        let mut worlds = lock(&self.worlds);
        if let Some((_, world)) = worlds.iter().find(|(own, _)| *own == max_spacing) {
            return Ok(world.clone());
        }
        let world = self.scene.world(max_spacing, control)?;
        worlds.push((max_spacing, world.clone()));
        Ok(world)
    }
}

/// The server drops a request's future when its connection closes.
struct CancelOnDrop(Control);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Studio {
    pub fn new(options: ReadOptions, defaults: Defaults) -> Self {
        let lanes = [(); 3].map(|()| Turns { turn: Semaphore::new(1).into(), running: Mutex::default() });
        Self { file: Mutex::default(), options, defaults, lanes, kept: Mutex::default() }
    }

    pub fn file(&self) -> Option<Arc<JobFile>> {
        lock(&self.file).clone()
    }

    /// Makes this the job file.
    pub fn follow(&self, path: &Path) -> anyhow::Result<Arc<JobFile>> {
        let file = JobFile::open(path, self.options.clone(), self.defaults.clone())?;
        Ok(lock(&self.file).insert(file.into()).clone())
    }

    /// Reads a job from the page.
    pub fn parse(&self, text: &str) -> Result<Job, JobError> {
        Job::parse_with(text, &self.options_for(text))
    }

    pub fn options_for(&self, text: &str) -> ReadOptions {
        let assets = self.file().map_or(Assets::Nowhere, |file| file.assets_for(text));
        self.options.clone().with_assets(assets).for_file("map".as_ref())
    }

    /// The work that is going on, if any is.
    pub fn running(&self, lanes: &[Lane]) -> Option<Control> {
        lanes.iter().find_map(|&lane| lock(&self.lanes[lane as usize].running).clone())
    }

    /// Runs work when its turn comes. Dropping the future cancels it.
    pub async fn run<T: Send + 'static>(
        self: Arc<Self>,
        lane: Lane,
        work: impl FnOnce(&Self, &Control) -> T + Send + 'static,
    ) -> Result<T, JoinError> {
        let (lane, control) = (lane as usize, Control::default());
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
        let (scene, is_planet) = (job.scene(most_cells, control)?.into(), job.is_planet());
        let made = Made { most_cells, scene, is_planet, warnings: control.warnings(), worlds: Arc::default() };
        if let Some(kept) = lock(&self.kept).as_mut().filter(|kept| Arc::ptr_eq(&kept.job, &job)) {
            kept.last = Some(made.clone());
        }
        Ok(made)
    }
}
