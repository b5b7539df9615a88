//! Runs parallel code on the thread that calls it, and on no other.

use crate::Error;
use rayon::ThreadPoolBuilder;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc;

thread_local! {
    static IS_CONFINED: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is at work that must start no other.
pub fn is_confined() -> bool {
    IS_CONFINED.get()
}

/// The thread serves as a pool of one until the work is done. Rayon's `use_current_thread` would make it one for ever.
/// A thread can be in only one pool, so if it is in one already, that gets the work.
pub fn confine<T: Send + 'static>(work: impl FnOnce() -> Result<T, Error> + Send + 'static) -> Result<T, Error> {
    let work = move || {
        let was_confined = IS_CONFINED.replace(true);
        let outcome = catch_unwind(AssertUnwindSafe(work));
        IS_CONFINED.set(was_confined);
        outcome
    };
    let mut worker = None;
    let pool = rayon::current_thread_index().is_none().then(|| {
        let builder = ThreadPoolBuilder::new().num_threads(1).spawn_handler(|own| {
            worker = Some(own);
            Ok(())
        });
        builder.build().ok()
    });
    let outcome = match pool.flatten().zip(worker) {
        Some((pool, worker)) => {
            let (sender, receiver) = mpsc::channel();
            pool.spawn(move || drop(sender.send(work())));
            drop(pool);
            worker.run();
            receiver.try_recv().unwrap_or(Ok(Err(Error::Cancelled)))
        }
        None => work(),
    };
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}
