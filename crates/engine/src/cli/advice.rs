//! What to tell someone who has probably meant something else.

use clap::error::{ContextKind, ContextValue};
use heightmap_engine::Format;
use std::path::Path;

/// For `heightmap-engine job.json`.
pub fn on_bare_job_file(error: &clap::Error) -> Option<String> {
    let Some(ContextValue::String(word)) =
        error.get(ContextKind::InvalidSubcommand).or(error.get(ContextKind::InvalidArg))
    else {
        return None;
    };
    let path = Path::new(word);
    let is_job = !word.starts_with('-') && (word.to_ascii_lowercase().ends_with(".json") || path.is_file());
    let output = format!("{}.heightmap", path.file_stem()?.display());
    is_job.then(|| {
        format!(
            "a job file needs its flag. To run this one, type:\n\n  heightmap-engine --job-file {} --output-file {}",
            for_shell(word),
            for_shell(&output)
        )
    })
}

fn for_shell(word: &str) -> String {
    if word.chars().all(|letter| letter.is_alphanumeric() || "._-/".contains(letter)) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// For an output file that is called like a picture, a mesh or another export.
pub fn on_output_name(path: &Path, format: Format) -> Option<String> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let exports = match extension.as_str() {
        "png" | "jpg" | "jpeg" | "bmp" | "gif" | "webp" | "tga" | "pgm" | "tif" | "tiff" => {
            "png16, or --export preview"
        }
        "glb" | "gltf" | "obj" | "fbx" | "stl" => "glb",
        "r32" => "f32",
        "json" => "meta",
        kind @ ("exr" | "r16" | "f32") => kind,
        _ => return None,
    };
    Some(format!(
        "{path:?} gets raw bytes in the {} format, whatever it is called, and is no .{extension} file; \
         end it in .heightmap, and add --export {exports}",
        format.name()
    ))
}
