//! Where jobs are claimed to and delivered to, and what they take from the worker. It is checked before every start.

use super::Settings;
use crate::console::one_line;
use crate::defaults_file::DefaultsFile;
use crate::store::{Destinations, Home, IdLock, IdLocks, Inbox, Recipe, Record};
use heightmap_engine::ReadOptions;
use std::io;
use std::sync::Arc;
use tracing::warn;

/// What all jobs that start in one round share.
pub struct Site {
    pub inbox: Arc<Inbox>,
    pub destinations: Destinations,
    pub lodging: Lodging,
}

/// What lasts from round to round.
#[derive(Clone)]
pub struct Lodging {
    _voucher: Arc<Option<IdLock>>,
    pub home: Arc<Home>,
    pub id_locks: Arc<IdLocks>,
    pub read_options: Arc<ReadOptions>,
}

pub struct Sites {
    defaults_file: DefaultsFile,
    lodging: Option<(Arc<Inbox>, Lodging)>,
}

impl Sites {
    pub fn new(settings: &Settings) -> Self {
        Self { defaults_file: DefaultsFile::new(&settings.root, settings.defaults_path.clone()), lodging: None }
    }

    pub fn home_name(&self) -> Option<&str> {
        self.lodging.as_ref().map(|(_, lodging)| &*lodging.home.name)
    }

    pub fn open(&mut self, settings: &Settings, inbox: &Arc<Inbox>) -> io::Result<Site> {
        let destinations = Destinations::open(&settings.root, &settings.routes)?;
        let defaults = self.defaults_file.read(|path, warning| warn!("{}: {warning}", one_line(path)))?;
        let recipe = Recipe::new(settings.format, defaults, settings.fault_line_count);
        let record = Record { destinations: destinations.record()?, recipe };
        let kept = self.lodging.take().filter(|(own, old)| Arc::ptr_eq(own, inbox) && old.home.is_intact());
        let lodging = match kept.map(|(_, old)| old) {
            Some(old) if old.home.record == record => old,
            old => {
                let read_options = record.recipe.read_options(&settings.root).map_err(io::Error::other)?.into();
                let home = Home::create(inbox, record)?;
                let id_locks = old.map_or_else(|| IdLocks::open(inbox).map(Arc::new), |old| Ok(old.id_locks))?;
                Lodging { _voucher: id_locks.vouch_for(&home)?.into(), home, id_locks, read_options }
            }
        };
        self.lodging = Some((inbox.clone(), lodging.clone()));
        Ok(Site { inbox: inbox.clone(), destinations, lodging })
    }
}
