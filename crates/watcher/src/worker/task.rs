//! Runs one claimed job, and leaves its output in the staging folder of every destination.

use super::compute::{Setback, generate};
use super::gauge::Gauge;
use super::suspect::Child;
use crate::fault;
use crate::pipeline::Habits;
use crate::store::{Claim, Destinations, Part, Root};
use heightmap_engine::{Error, Job};
use nix::fcntl::{PosixFadviseAdvice, posix_fadvise};
use std::fs::File;
use std::io::{self, Seek};
use std::sync::Arc;

pub struct Task {
    pub job: Job,
    pub claim: Claim,
    pub destinations: Destinations,
    pub root: Root,
    pub gauge: Gauge,
    /// `None` if an earlier run got past them.
    pub habits: Option<Arc<Habits>>,
    /// For a suspect.
    pub child: Option<Child>,
}

impl Task {
    pub fn run(self) -> Result<Vec<Part>, Setback> {
        let mut parts = Vec::new();
        match self.write(&mut parts) {
            Ok(()) => Ok(parts),
            Err(setback) => {
                parts.into_iter().for_each(Part::discard);
                Err(setback)
            }
        }
    }

    fn write(&self, parts: &mut Vec<Part>) -> Result<(), Setback> {
        let check = || self.gauge.control.check().map_err(|_| Setback::Cancelled);
        check()?;
        for destination in &self.destinations.0 {
            let path = parts.push_mut(Part::create(destination, &self.claim, self.job.id())?).final_path();
            if path.is_dir() && !path.is_symlink() {
                return Err(Setback::Job(format!("{path:?} is a folder; remove it, or use another job_id")));
            }
        }
        let mut files = parts.iter().filter_map(|part| Some((part.file.as_ref()?, part.final_path())));
        let Some((mut original, path)) = files.next() else { return Ok(()) };
        match &self.child {
            Some(child) => child.generate(&self.root, original, &path, &self.gauge)?,
            None => generate(&self.job, &self.root, &self.claim.tag(), original, &path, &self.gauge.control)?,
        }
        for (mut copy, path) in files {
            let copied = original.rewind().and_then(|()| io::copy(&mut original, &mut copy));
            copied.map_err(|error| Setback::of(Error::io("write", &path)(error), &self.root))?;
            check()?;
        }
        if let Some(habits) = &self.habits {
            let followed = self.follow(habits, original);
            check().and(followed.map_err(Setback::from))?;
        }
        // This starts the write to disk without waiting for it, so the sync finds less to do.
        for file in parts.iter().filter_map(|part| part.file.as_ref()).filter(|_| !fault::skips_syncs()) {
            let _ = posix_fadvise(file, 0, 0, PosixFadviseAdvice::POSIX_FADV_DONTNEED);
        }
        Ok(())
    }

    fn follow(&self, habits: &Habits, output: &File) -> io::Result<()> {
        let mut map = self.job.written_map(output, &self.gauge.control);
        if let Err(error) = habits.debug_pictures.write(self.job.id(), &mut map) {
            self.gauge.warn(format!("the job goes on without its debug pictures: {error}"));
        }
        habits.simulate_city.as_ref().map_or(Ok(()), |city| city.hand_over(&self.root, &self.job, &mut map))
    }
}
