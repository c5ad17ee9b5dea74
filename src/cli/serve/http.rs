//! The routes of the workbench. Every request passes the guard first.

use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::{Body, Bytes};
use axum::extract::{Path, Query, Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use minijinja::context;
use queueloc_core::web;
use serde::Deserialize;

use super::fault::Fault;
use super::form::FORM;
use super::guard::Guard;
use super::scenario::Scenario;
use super::workbench::Workbench;
use crate::report::templating::render;
use crate::report::{PAGE_STYLE, SITE_CARD};
use crate::{Interrupt, Words};

/// The largest file that can be dropped, in megabytes.
const LARGEST_UPLOAD: usize = 500;
const HTML: &str = "text/html; charset=utf-8";
const JSON: &str = "application/json";
/// The workbench runs only its own script, and talks only to its own server.
const OWN_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; \
    frame-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";
/// A preview or a report has its own script and policy, and is kept apart from the workbench as if it were of another site.
const GUEST_POLICY: &str = "sandbox allow-scripts allow-modals; frame-ancestors 'self'";
/// The page's modules, each after those that it imports.
const MODULES: [&str; 12] = [
    SITE_CARD,
    include_str!("page/state.js"),
    include_str!("page/parts.js"),
    include_str!("page/uploads.js"),
    include_str!("page/fields.js"),
    include_str!("page/form.js"),
    include_str!("page/question.js"),
    include_str!("page/plan_map.js"),
    include_str!("page/site_editor.js"),
    include_str!("page/plan.js"),
    include_str!("page/shelf.js"),
    include_str!("page/page.js"),
];

type Bench = State<Arc<Workbench>>;

/// Answers requests until the `interrupt` is triggered.
pub fn serve(
    listener: TcpListener,
    guard: Guard,
    workbench: Arc<Workbench>,
    interrupt: &Interrupt,
) -> std::io::Result<()> {
    let at = |path: &str| format!("/{}{path}", guard.token);
    let home = Redirect::temporary(&at("/"));
    let router = Router::new()
        .route(&at(""), get(home))
        .route(&at("/"), get(page))
        .route(&at("/page.js"), get(async || typed("text/javascript; charset=utf-8", web::script(&MODULES))))
        .route(&at("/state"), get(state))
        .route(&at("/action"), post(action))
        .route(&at("/upload"), post(upload))
        .route(&at("/scenario/{part}"), get(part))
        .with_state(workbench)
        .layer(middleware::from_fn_with_state(guard, guarded));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let served = runtime.block_on(async {
        listener.set_nonblocking(true)?;
        let server = tokio::spawn(axum::serve(tokio::net::TcpListener::from_std(listener)?, router).into_future());
        while !interrupt.is_triggered() && !server.is_finished() {
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        Ok(())
    });
    runtime.shutdown_background();
    served
}

async fn guarded(State(guard): State<Guard>, request: Request, next: Next) -> Response {
    let mut response = match guard.objection_to(request.uri(), request.headers()) {
        Some(objection) => (StatusCode::FORBIDDEN, objection).into_response(),
        None => next.run(request).await,
    };
    let policies = [
        (header::CONTENT_SECURITY_POLICY, OWN_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        // The address has the token in it.
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    for (name, value) in policies {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

async fn page() -> Response {
    let templates = [("page.html", include_str!("page/page.html")), ("page.css", include_str!("page/page.css"))];
    let values = context! {
        form => web::embedded(&*FORM),
        style => [web::MAP_STYLE, PAGE_STYLE].concat(),
        largest_upload => LARGEST_UPLOAD,
    };
    render(&templates, &Words::default(), values).map(|page| typed(HTML, page)).map_err(Fault::from).into_response()
}

#[derive(Deserialize)]
struct Known {
    version: Option<u64>,
}

/// The state, unless the tab has that version already.
async fn state(State(workbench): Bench, Query(known): Query<Known>) -> Response {
    let shown = workbench.shown();
    if known.version == Some(shown.version) {
        StatusCode::NO_CONTENT.into_response()
    } else {
        typed(JSON, shown.json.clone())
    }
}

async fn action(State(workbench): Bench, body: Bytes) -> Response {
    apart(move || {
        let request =
            serde_json::from_slice(&body).map_err(|error| Fault::new(format!("That is not an action: {error}.")))?;
        let (shown, refusal) = workbench.act(request);
        Ok(typed(JSON, format!(r#"{{"refusal":{},"state":{}}}"#, serde_json::json!(refusal), shown.json)))
    })
    .await
}

#[derive(Deserialize)]
struct Upload {
    name: String,
    /// An upload that this one was dropped with.
    beside: Option<String>,
}

/// A file that declares too great a length is refused before any of it is read.
async fn upload(State(workbench): Bench, Query(file): Query<Upload>, headers: HeaderMap, body: Body) -> Response {
    let limit = LARGEST_UPLOAD * 1_000_000;
    let declared = headers.get(header::CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse::<u64>().ok());
    let contents = if declared > Some(limit as u64) { None } else { axum::body::to_bytes(body, limit).await.ok() };
    let Some(contents) = contents else {
        let advice =
            format!("A file may have at most {LARGEST_UPLOAD} MB. Cut it down to your area, or use queueloc import.");
        return (StatusCode::PAYLOAD_TOO_LARGE, advice).into_response();
    };
    apart(move || Ok(workbench.folder.upload(&file.name, file.beside.as_deref(), &contents)?.into_response())).await
}

/// The map, the import's preview, or a file to download, of the scenario on the desk.
async fn part(State(workbench): Bench, Path(name): Path<String>) -> Response {
    let Some(scenario) = workbench.shown().scenario.clone() else { return StatusCode::NOT_FOUND.into_response() };
    apart(move || part_of(&scenario, &name)).await
}

fn part_of(scenario: &Scenario, name: &str) -> Result<Response, Fault> {
    let guest = |page: String| ([(header::CONTENT_SECURITY_POLICY, GUEST_POLICY)], typed(HTML, page)).into_response();
    Ok(match (name, &scenario.asked.source.preview) {
        ("map", _) => typed(JSON, scenario.reported(|report| report.to_picking_map())?),
        ("preview", Some(preview)) => guest(preview.clone()),
        ("report.html", _) => guest(scenario.reported(|report| report.to_html())?),
        ("plan.xlsx", _) => scenario.reported(|report| report.to_xlsx())?.into_response(),
        ("plan.gpkg", _) => scenario.reported(|report| report.to_gpkg())?.into_response(),
        ("instance.json", _) => typed(JSON, scenario.asked.problem.instance().to_json()),
        ("result.json", _) => typed(JSON, scenario.outcome.to_json()),
        _ => StatusCode::NOT_FOUND.into_response(),
    })
}

/// Does some work on another thread, so that the server goes on answering.
async fn apart(work: impl FnOnce() -> Result<Response, Fault> + Send + 'static) -> Response {
    let failed = (StatusCode::INTERNAL_SERVER_ERROR, "That failed inside queueloc. Please report it, with the files.");
    tokio::task::spawn_blocking(work).await.map_err(|_| failed).into_response()
}

fn typed(kind: &'static str, text: String) -> Response {
    ([(header::CONTENT_TYPE, kind)], text).into_response()
}

impl IntoResponse for Fault {
    fn into_response(self) -> Response {
        (StatusCode::UNPROCESSABLE_ENTITY, self.text).into_response()
    }
}
