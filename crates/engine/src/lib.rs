//! Terrain for games. The same job gives the same bytes on every machine and for any number of threads.
//!
//! A few lines give a terrain, its mesh, its collider and a height:
//!
//! ```
//! use heightmap_engine::{MeshOptions, TerrainBuilder};
//!
//! let terrain = TerrainBuilder::new(100.0, 100.0, 64, 64).with_height_scale(10.0).with_frequency(0.02).build()?;
//! let mesh = terrain.mesh(&MeshOptions::default().with_uv_scale([8.0, 8.0]))?;
//! let collider = terrain.collider()?;
//! assert_eq!(mesh.indices.len(), 63 * 63 * 6);
//! assert_eq!(collider.heights.len(), mesh.positions.len());
//! assert!(terrain.height_at(12.5, -3.0).abs() <= 10.0);
//! # Ok::<(), heightmap_engine::Error>(())
//! ```
//!
//! A [`Job`] can do everything that a job file can:
//!
//! ```
//! use heightmap_engine::Job;
//!
//! let job = Job::parse(r#"{"job_id": "isle", "width": 96, "height": 64, "preset": "volcano"}"#)?;
//! let terrain = job.generate()?;
//! assert_eq!(terrain.heights().len(), 96 * 64);
//! assert_eq!(terrain.heightmap_bytes().len(), 96 * 64);
//! # Ok::<(), heightmap_engine::Error>(())
//! ```
//!
//! A game that makes its ground while it runs holds a [`World`] open, and asks it for chunks.
//!
//! Work runs on the current rayon pool. Without the default feature `cli`, the crate is the library alone.

mod amount;
mod assets;
mod calling_thread;
mod control;
mod error;
mod hangup;
mod job;
mod limits;
mod masks;
mod memory;
mod mesh;
mod output;
mod parameters;
mod quantize;
mod setting;
mod source;
mod stages;
mod stoppable;
mod text;
mod tile;
mod world;

pub use assets::Assets;
pub use control::Control;
pub use error::{Error, JobError};
pub use hangup::ignores_hangup;
pub use heightmap_field::HeightRange;
pub use heightmap_playable::Start;
pub use heightmap_water::Flow;
pub use job::{
    Chunks, Defaults, Extras, Job, Overlay, ReadOptions, Scene, Terrain, TerrainBuilder, ViewOptions, catalogue,
    json_schema, presets, reference_markdown,
};
pub use memory::ByteSize;
pub use mesh::{Collider, ColorRule, Mesh, MeshOptions};
pub use output::{ExportTarget, Format, PendingFile, Thing, View, WrittenMap};
pub use stages::{NoiseType, Sampler};
pub use world::{Chunk, ChunkOptions, Hit, Mask, Water, WaterKind, World, WorldOptions};
