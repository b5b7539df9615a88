//! What a worker was asked to do. None of it changes.

use crate::arguments::WorkerArguments;
use crate::pipeline::{Habits, JobLog};
use crate::store::{Root, Route, Time};
use anyhow::{Context, Result};
use heightmap_engine::{ByteSize, Format};
use std::collections::HashSet;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Copy, PartialEq)]
pub enum Until {
    /// Nothing has happened for this long, or for ever.
    Idle(Option<Duration>),
    Drained,
}

pub struct Settings {
    pub root: Root,
    pub routes: Vec<Route>,
    pub format: Option<Format>,
    pub defaults_path: Option<PathBuf>,
    pub fault_line_count: Option<u32>,
    /// 0 for one for each processor.
    pub threads: usize,
    pub memory_limit: ByteSize,
    pub habits: Arc<Habits>,
    pub job_log: JobLog,
    pub until: Until,
    /// The times of modification of the job files that are reserved for this worker.
    pub reserved: HashSet<Time>,
}

impl Settings {
    pub fn new(root: Root, arguments: &WorkerArguments, until: Until) -> Result<Self> {
        let paths = [root.outbox_path()].into_iter().chain(arguments.also_to());
        let habits = Arc::new(Habits::new(&root, &arguments.pipeline).context("cannot find the current folder")?);
        Ok(Self {
            routes: paths.map(|path| Route::new(&path)).collect::<io::Result<_>>().context("--also-to")?,
            root,
            format: arguments.engine.format,
            defaults_path: arguments.engine.defaults.path(),
            fault_line_count: arguments.engine.fault_line_count(),
            threads: arguments.engine.threads.unwrap_or(0).into(),
            memory_limit: arguments.engine.memory_limit.unwrap_or_else(ByteSize::default_memory_limit),
            job_log: JobLog::new(habits.log_root.clone()).context("cannot start the threads")?,
            habits,
            until,
            reserved: HashSet::new(),
        })
    }
}
