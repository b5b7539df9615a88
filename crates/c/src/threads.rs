//! A process that has forked, as Python's do, has none of the threads that rayon believes in, and would wait for ever.

use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::{Mutex, OnceLock, PoisonError};

/// Runs work with rayon's global pool, or after a fork on a pool of the child's own.
pub fn on_all_cores<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();
    // A pool is never dropped, since that would wake threads that are not there.
    static OF_CHILD: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let process = if cfg!(unix) { std::process::id() } else { 0 };
    if *FIRST_PROCESS.get_or_init(|| process) == process {
        return work();
    }
    let mut known = OF_CHILD.lock().unwrap_or_else(PoisonError::into_inner);
    let pool = match *known {
        Some((owner, pool)) if owner == process => pool,
        _ => Box::leak(ThreadPoolBuilder::new().build().expect("threads can be started").into()),
    };
    *known = Some((process, pool));
    drop(known);
    pool.install(work)
}
