//! From heights to files: the `.heightmap` and the exports.

mod bands;
mod bytes;
mod exports;
mod format;
mod heightmap_file;
mod pending_file;
mod sheet;
mod view;
mod written_map;

pub use bands::Output;
pub use bytes::{height_bytes, layer_bytes};
pub use exports::{
    Export, ExportTarget, Exporter, Plot, RoadCover, Scatter, Splat, Subject, Thing, colors_of_rows, in_memory, to_byte,
};
pub use format::Format;
pub use heightmap_file::HeightmapFile;
pub use pending_file::PendingFile;
pub use sheet::{Thumbnail, write_sheet};
pub use view::View;
pub use written_map::WrittenMap;
