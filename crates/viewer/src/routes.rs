//! What the page can ask for. A job's fault is an answer like any other, with the status 200 and the key `error`.

use crate::studio::Studio;
use crate::{frame, guard, page, plan};
use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use heightmap_engine::{Control, Error, Overlay, ViewOptions};
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::Arc;
use std::time::{Duration, Instant};
use tokio::task::{JoinError, spawn_blocking};

const TIME_BETWEEN_READINGS: Duration = Duration::from_millis(15);
/// Before a file that is empty or cut short counts as broken.
const TIME_TO_SAVE: Duration = Duration::from_millis(250);
/// Room for the largest job, with its quotes escaped.
const MOST_BODY_BYTES: usize = 4 << 20;

type Shared = State<Arc<Studio>>;

pub fn router(studio: Studio, port: u16) -> Router {
    Router::new()
        .route("/api/catalogue", get(catalogue))
        .route("/api/file", get(file))
        .route("/api/plan", post(plan))
        .route("/api/view", post(view))
        .route("/api/thumbnail", post(thumbnail))
        .route("/api/progress", get(progress))
        .fallback(get(page::file))
        .layer(DefaultBodyLimit::max(MOST_BODY_BYTES))
        .layer(middleware::from_fn_with_state(port, guard::guard))
        .with_state(Arc::new(studio))
}

fn answer(outcome: Result<Result<impl IntoResponse, Error>, JoinError>) -> Response {
    match outcome {
        Ok(Ok(response)) => response.into_response(),
        Ok(Err(error)) => Json(plan::refusal(&error)).into_response(),
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    }
}

async fn catalogue(State(studio): Shared) -> Json<Value> {
    Json(json!({
        "schema": serde_json::from_str::<Value>(&heightmap_engine::json_schema()).unwrap_or_default(),
        "presets": heightmap_engine::presets(),
        "fileName": studio.file.as_ref().map(|file| file.name()),
    }))
}

#[derive(Deserialize)]
struct FileRequest {
    since: Option<String>,
}

/// Answers once the job file differs from the version `since`.
async fn file(State(studio): Shared, Query(FileRequest { since }): Query<FileRequest>) -> Response {
    let mut last_finished = Instant::now();
    loop {
        let studio = studio.clone();
        let Ok(Some(reading)) = spawn_blocking(move || Some(studio.file.as_ref()?.read())).await else {
            return (StatusCode::NOT_FOUND, "There is no job file.\n").into_response();
        };
        if since.as_ref() == Some(&reading.version) {
            last_finished = Instant::now();
        } else if !reading.is_unfinished || last_finished.elapsed() > TIME_TO_SAVE {
            return Json(&reading.report).into_response();
        }
        tokio::time::sleep(TIME_BETWEEN_READINGS).await;
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PlanRequest {
    job: String,
    stage_count: Option<usize>,
}

async fn plan(State(studio): Shared, Json(PlanRequest { job, stage_count }): Json<PlanRequest>) -> Response {
    let describe = move || Ok(Json(plan::describe(&job, stage_count, |text| studio.parse(text))?));
    answer(spawn_blocking(describe).await)
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ViewRequest {
    job: String,
    /// One of the plan's passes.
    cells: usize,
    overlay: Option<Overlay>,
    area: Option<[[f64; 2]; 2]>,
    least_spacing: Option<f64>,
}

async fn view(State(studio): Shared, Json(request): Json<ViewRequest>) -> Response {
    let cells = request.cells;
    let work = move |studio: &Studio, control: &Control| {
        let made = studio.scene(&request.job, cells, control)?;
        // Half of a planet is always out of sight.
        let options = ViewOptions::default().with_max_resolution(if made.is_planet { 2049 } else { 1025 });
        let options = request.overlay.into_iter().fold(options, ViewOptions::with_overlay);
        let options = request.least_spacing.into_iter().fold(options, ViewOptions::with_min_spacing);
        let options = request.area.map_or(options, |[from, to]| options.with_area(from, to));
        Ok(frame::encode(&made, &made.scene.view(&options, control)?))
    };
    answer(studio.run(cells, work).await)
}

#[derive(Deserialize)]
struct ThumbnailRequest {
    job: String,
}

async fn thumbnail(State(studio): Shared, Json(ThumbnailRequest { job }): Json<ThumbnailRequest>) -> Response {
    let work = move |studio: &Studio, control: &Control| {
        let job = studio.parse(&job)?;
        // A globe is as wide as its map is high.
        let scene = job.scene(if job.is_planet() { 2 * plan::DRAFTS[0] } else { plan::DRAFTS[0] }, control)?;
        Ok(([(CONTENT_TYPE, "image/png")], scene.thumbnail_png(control)?))
    };
    answer(studio.run(plan::DRAFTS[0], work).await)
}

async fn progress(State(studio): Shared) -> Json<Value> {
    Json(studio.running().map_or(Value::Null, |work| json!({ "stage": work.stage(), "share": work.progress() })))
}
