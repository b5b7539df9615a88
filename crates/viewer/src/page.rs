//! The page's files, which are built into the program.

use axum::http::header::CONTENT_TYPE;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};

macro_rules! files {
    ($($name:literal,)*) => { &[$(($name, include_str!(concat!("../page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = files![
    "api.js",
    "ask.js",
    "dialogs.css",
    "dom.js",
    "draw/backdrop.frag.glsl",
    "draw/blocks.js",
    "draw/camera.js",
    "draw/common.glsl",
    "draw/cover.js",
    "draw/gestures.js",
    "draw/globe.frag.glsl",
    "draw/globe.vert.glsl",
    "draw/grass.frag.glsl",
    "draw/grass.vert.glsl",
    "draw/ground.frag.glsl",
    "draw/ground.vert.glsl",
    "draw/landscape.js",
    "draw/light.frag.glsl",
    "draw/mesh.js",
    "draw/models.js",
    "draw/noise.js",
    "draw/outdoors.glsl",
    "draw/paint.glsl",
    "draw/patch.js",
    "draw/program.js",
    "draw/renderer.js",
    "draw/screen.vert.glsl",
    "draw/texture.js",
    "draw/thing.frag.glsl",
    "draw/thing.vert.glsl",
    "draw/vector.js",
    "draw/walker.js",
    "exporting.js",
    "follow.js",
    "frame.js",
    "hand-out.js",
    "history.js",
    "icon.svg",
    "index.html",
    "keeping.js",
    "lengths.js",
    "look.js",
    "main.js",
    "notices.js",
    "overlays.js",
    "panel/editor.js",
    "panel/fields.js",
    "panel/gallery.js",
    "panel/inputs.js",
    "panel/map.js",
    "panel/scale.js",
    "panel/schema.js",
    "panel/stages.js",
    "panel/starters.js",
    "panel/style.css",
    "passes.js",
    "readout.js",
    "sketch/chart.js",
    "sketch/features.js",
    "sketch/lines.js",
    "sketch/pen.js",
    "sketch/shapes.js",
    "sketch/sketch.js",
    "sketch/style.css",
    "style.css",
    "surroundings.js",
    "viewport.js",
];

pub async fn file(uri: Uri) -> Response {
    let name = if uri.path() == "/" { "index.html" } else { uri.path().trim_start_matches('/') };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    };
    match FILES.iter().find(|(own, _)| *own == name) {
        Some((_, text)) => ([(CONTENT_TYPE, kind)], *text).into_response(),
        None => (StatusCode::NOT_FOUND, "There is no such page.\n").into_response(),
    }
}
