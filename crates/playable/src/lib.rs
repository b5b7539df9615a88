//! Turns any terrain into a map that can be played.
#![allow(dead_code)]

mod bands;
mod frame;
mod ground;
mod rules;
mod clearing;
mod layout;
mod patches;
mod specks;
mod ways;
mod plains;
mod slopes;
mod terraces;

pub use frame::{Cell, Symmetry};
pub use rules::{Conflict, MOST_PLAYERS, Rules};
