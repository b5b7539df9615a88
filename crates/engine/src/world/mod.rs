//! A world that is held open.

mod core;

pub use core::Core;
