//! What the page can ask for. A job's fault is an answer like any other, with the status 200 and the key `error`.

use crate::detail::{self, Block};
use crate::secret::{self, MayWrite, Secret};
use crate::studio::{Lane, Made, Studio};
use crate::{bundle, frame, guard, page, plan, save};
use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Json, Router, middleware};
use heightmap_engine::{Control, Error, Job, Overlay, ViewOptions, World};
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

pub fn router(studio: Studio, secret: Secret, port: u16) -> Router {
    let routes = Router::new()
        .route("/api/catalogue", get(catalogue))
        .route("/api/file", get(file))
        .route("/api/plan", post(plan))
        .route("/api/view", post(view))
        .route("/api/lattice", post(lattice))
        .route("/api/chunks", post(chunks))
        .route("/api/plots", post(plots))
        .route("/api/things", post(things))
        .route("/api/save", post(save))
        .route("/api/export", post(export))
        .route("/api/thumbnail", post(thumbnail))
        .route("/api/progress", get(progress))
        .fallback(get(page::file))
        .layer(DefaultBodyLimit::max(MOST_BODY_BYTES))
        .with_state(Arc::new(studio));
    Router::new()
        .fallback_service(routes)
        .layer(middleware::from_fn_with_state(Arc::new(secret), secret::admit))
        .layer(middleware::from_fn_with_state(port, guard::guard))
}

fn answer(outcome: Result<Result<impl IntoResponse, Error>, JoinError>) -> Response {
    match outcome {
        Ok(Ok(response)) => response.into_response(),
        Ok(Err(error)) => Json(plan::refusal(&error)).into_response(),
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    }
}

async fn catalogue(State(studio): Shared) -> Json<Value> {
    let biomes: Vec<_> = World::biome_names().into_iter().zip(World::biome_colors()).collect();
    Json(json!({
        "schema": serde_json::from_str::<Value>(&heightmap_engine::json_schema()).unwrap_or_default(),
        "presets": heightmap_engine::presets(),
        "biomes": biomes,
        "fileName": studio.file().map(|file| file.name()),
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
        let Ok(Some(reading)) = spawn_blocking(move || Some(studio.file()?.read())).await else {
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

/// For anything that is taken from a scene.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct SceneRequest<Part> {
    job: String,
    /// One of the plan's passes.
    cells: usize,
    overlay: Option<Overlay>,
    #[serde(default)]
    is_finer: bool,
    part: Part,
}

type Whole = SceneRequest<Option<()>>;

async fn of_scene<Part: Send + 'static, T: IntoResponse + Send + 'static>(
    studio: Arc<Studio>,
    request: SceneRequest<Part>,
    take: fn(&Made, &SceneRequest<Part>, &Control) -> Result<T, Error>,
) -> Response {
    let lane = Lane::of(request.cells);
    let work = move |studio: &Studio, control: &Control| {
        take(&studio.scene(&request.job, request.cells, control)?, &request, control)
    };
    answer(studio.run(lane, work).await)
}

async fn view(State(studio): Shared, Json(request): Json<Whole>) -> Response {
    let take = |made: &Made, request: &Whole, control: &Control| {
        // Half of a planet is always out of sight.
        let options = ViewOptions::default().with_max_resolution(if made.is_planet { 2049 } else { 1025 });
        let options = request.overlay.into_iter().fold(options, ViewOptions::with_overlay);
        Ok(frame::encode(made, &made.scene.view(&options, control)?.into()))
    };
    of_scene(studio, request, take).await
}

async fn lattice(State(studio): Shared, Json(request): Json<Whole>) -> Response {
    of_scene(studio, request, |made, own, control| detail::lattice_of_ground(made, own.is_finer, control).map(Json))
        .await
}

async fn chunks(State(studio): Shared, Json(request): Json<SceneRequest<Block>>) -> Response {
    let take = |made: &Made, own: &SceneRequest<Block>, control: &Control| {
        Ok(frame::encode(made, &detail::cells(made, own.is_finer, &own.part, own.overlay, control)?))
    };
    of_scene(studio, request, take).await
}

async fn plots(State(studio): Shared, Json(request): Json<Whole>) -> Response {
    of_scene(studio, request, |made, _, control| detail::lattice_of_things(made, control).map(Json)).await
}

async fn things(State(studio): Shared, Json(request): Json<SceneRequest<[i64; 2]>>) -> Response {
    of_scene(studio, request, |made, own, control| detail::things(made, own.part, control)).await
}

async fn save(
    State(studio): Shared,
    Extension(MayWrite(may_write)): Extension<MayWrite>,
    Json(request): Json<save::Request>,
) -> Response {
    if !may_write {
        return (StatusCode::FORBIDDEN, "Only the address that heightmap-view printed can save.\n").into_response();
    }
    let work = move || Ok(Json(save::save(&studio, &request).unwrap_or_else(|error| plan::failure(&error))));
    answer(spawn_blocking(work).await)
}

#[derive(Deserialize)]
struct ExportRequest {
    job: String,
    /// In place of the job's.
    exports: Value,
}

async fn export(State(studio): Shared, Json(ExportRequest { job, exports }): Json<ExportRequest>) -> Response {
    let work = move |studio: &Studio, control: &Control| {
        let job = Job::parse_with(&job, &studio.options_for(&job).with_exports(exports.to_string()))?;
        Ok(([(CONTENT_TYPE, "application/zip")], bundle::zip(&job, control)?))
    };
    answer(studio.run(Lane::Exports, work).await)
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
    answer(studio.run(Lane::Drafts, work).await)
}

#[derive(Deserialize)]
struct ProgressRequest {
    #[serde(default)]
    export: bool,
}

async fn progress(State(studio): Shared, Query(ProgressRequest { export }): Query<ProgressRequest>) -> Json<Value> {
    let work = studio.running(if export { &[Lane::Exports] } else { &[Lane::Drafts, Lane::Maps] });
    Json(work.map_or(Value::Null, |work| json!({ "stage": work.stage(), "share": work.progress() })))
}
