//! The page's files, which are built into the program.

use axum::http::header::CONTENT_TYPE;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};

macro_rules! files {
    ($($name:literal,)*) => { &[$(($name, include_str!(concat!("../page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = files![
    "api.js",
    "close-ups.js",
    "dom.js",
    "draw/backdrop.frag.glsl",
    "draw/camera.js",
    "draw/common.glsl",
    "draw/gestures.js",
    "draw/ground.frag.glsl",
    "draw/ground.vert.glsl",
    "draw/landscape.js",
    "draw/light.frag.glsl",
    "draw/patch.js",
    "draw/program.js",
    "draw/renderer.js",
    "draw/screen.vert.glsl",
    "draw/vector.js",
    "follow.js",
    "frame.js",
    "hand-out.js",
    "icon.svg",
    "index.html",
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
    "panel/style.css",
    "passes.js",
    "readout.js",
    "style.css",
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
