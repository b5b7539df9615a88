//! Ground that is built up from a tree of streams.

mod uplift;

pub use uplift::{Country, Uplift};
