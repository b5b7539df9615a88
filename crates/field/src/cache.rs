//! Keeps pieces of ground that may be asked for again.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What an entry takes besides its value's lists.
const BYTES_OF_ENTRY: usize = 512;

/// Values of any type, up to a limit in bytes. Those that were used longest ago go first.
pub struct Cache {
    limit: usize,
    shelves: Mutex<Shelves>,
}

/// Tells the values of one type apart: by a level, a column and a row, for example.
pub type Key = [i64; 5];

#[derive(Default)]
struct Shelves {
    entries: HashMap<(TypeId, Key), Entry>,
    by_last_use: BTreeMap<u64, (TypeId, Key)>,
    last_use: u64,
    bytes: usize,
}

struct Entry {
    value: Arc<dyn Any + Send + Sync>,
    bytes: usize,
    last_use: u64,
}

impl Cache {
    /// An empty one.
    pub fn new(limit: usize) -> Self {
        Self { limit, shelves: Mutex::default() }
    }

    /// What it holds now.
    pub fn bytes(&self) -> usize {
        self.shelves().bytes
    }

    /// `make` gives the value and the bytes of its lists. No lock is held meanwhile, so it may use the cache too, and two
    /// threads may make the same value. It must be the same each time.
    pub fn get_or_make<T: Any + Send + Sync, E>(
        &self,
        key: Key,
        make: impl FnOnce() -> Result<(T, usize), E>,
    ) -> Result<Arc<T>, E> {
        if let Some(value) = self.get(key) {
            return Ok(value);
        }
        let (value, bytes) = make()?;
        let (value, bytes) = (Arc::new(value), bytes + BYTES_OF_ENTRY);
        if bytes <= self.limit {
            self.shelves().put((TypeId::of::<T>(), key), value.clone(), bytes, self.limit);
        }
        Ok(value)
    }

    /// It counts as used.
    pub fn get<T: Any + Send + Sync>(&self, key: Key) -> Option<Arc<T>> {
        let (mut shelves, key) = (self.shelves(), (TypeId::of::<T>(), key));
        let Shelves { entries, by_last_use, last_use, .. } = &mut *shelves;
        let entry = entries.get_mut(&key)?;
        if entry.last_use != *last_use {
            *last_use += 1;
            by_last_use.remove(&std::mem::replace(&mut entry.last_use, *last_use));
            by_last_use.insert(*last_use, key);
        }
        entry.value.clone().downcast().ok()
    }

    fn shelves(&self) -> MutexGuard<'_, Shelves> {
        self.shelves.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Shelves {
    fn put(&mut self, key: (TypeId, Key), value: Arc<dyn Any + Send + Sync>, bytes: usize, limit: usize) {
        if self.entries.contains_key(&key) {
            return;
        }
        while self.bytes > limit - bytes
            && let Some((_, oldest)) = self.by_last_use.pop_first()
        {
            self.bytes -= self.entries.remove(&oldest).map_or(0, |entry| entry.bytes);
        }
        (self.last_use, self.bytes) = (self.last_use + 1, self.bytes + bytes);
        self.by_last_use.insert(self.last_use, key);
        self.entries.insert(key, Entry { value, bytes, last_use: self.last_use });
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Cache({} of {} bytes)", self.bytes(), self.limit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_was_used_longest_ago_makes_room() {
        let cache = Cache::new(3 * (1000 + BYTES_OF_ENTRY));
        for (key, bytes) in [(1, 1000), (2, 1000), (3, 1000), (1, 1000), (4, 1000), (5, 9000)] {
            assert_eq!(cache.get_or_make([key; 5], || Ok::<_, ()>((key, bytes))), Ok(key.into()));
        }
        assert_eq!([1, 2, 3, 4, 5].map(|key| cache.get::<i64>([key; 5]).is_some()), [true, false, true, true, false]);
        assert_eq!((cache.bytes(), cache.get::<u8>([1; 5])), (cache.limit, None));
    }
}
