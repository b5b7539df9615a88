//! Keeps other sites out. Any page in the user's browser can send requests to this machine.

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

const HEADERS: [(&str, &str); 5] = [
    ("content-security-policy", "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub async fn guard(State(port): State<u16>, request: Request, next: Next) -> Response {
    let mut response = if is_own(request.headers(), port) {
        next.run(request).await
    } else {
        (StatusCode::FORBIDDEN, format!("This server answers only its own page, at http://127.0.0.1:{port}/\n"))
            .into_response()
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// A foreign Host is a name that was made to point here, and a foreign Origin is another site's script.
fn is_own(headers: &HeaderMap, port: u16) -> bool {
    let is_own_host = |host: &str| {
        let (name, own_port) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && own_port == port.to_string()
    };
    let all = |name: &str, prefix: &str| {
        let mut values = headers.get_all(name).iter();
        values.all(|value| value.to_str().ok().and_then(|text| text.strip_prefix(prefix)).is_some_and(is_own_host))
    };
    headers.contains_key("host") && all("host", "") && all("origin", "http://")
}
