//! The models of erosion, one to a file.

mod border;
mod cliffs;
mod droplets;
mod stream_power;
mod talus;

pub use droplets::Droplets;
pub use stream_power::StreamPower;
pub use talus::Talus;
