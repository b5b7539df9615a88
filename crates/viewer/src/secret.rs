//! Tells the user's own page from other accounts', which can reach the port too. The secret is the first part of the path.

use axum::extract::{Request, State};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const DIGITS: usize = 32;

pub struct Secret {
    pub text: String,
    /// It leads to the secret once. A browser is started with this, since any account can read a command line.
    pub ticket: String,
    is_ticket_used: AtomicBool,
}

/// Among a request's extensions.
#[derive(Clone, Copy)]
pub struct MayWrite(pub bool);

impl Secret {
    pub fn new() -> Result<Self, getrandom::Error> {
        let random = || Ok::<_, getrandom::Error>(format!("{:016x}{:016x}", getrandom::u64()?, getrandom::u64()?));
        Ok(Self { text: random()?, ticket: random()?, is_ticket_used: false.into() })
    }
}

/// Takes the secret off the path. Without it, or with a wrong one, the page still shows.
pub async fn admit(State(secret): State<Arc<Secret>>, mut request: Request, next: Next) -> Response {
    let path = request.uri().path_and_query().map_or("/", |path| path.as_str());
    let split = path.strip_prefix('/').and_then(|path| path.split_at_checked(DIGITS));
    let (given, rest) = split.filter(|(own, _)| own.bytes().all(|byte| byte.is_ascii_hexdigit())).unwrap_or(("", path));
    if is_same(given, &secret.ticket) && !secret.is_ticket_used.swap(true, Ordering::Relaxed) {
        return Redirect::to(&format!("/{}/", secret.text)).into_response();
    }
    if rest.is_empty() {
        return Redirect::to(&format!("/{given}/")).into_response();
    }
    let (may_write, uri) = (MayWrite(is_same(given, &secret.text)), rest.parse().unwrap_or_default());
    *request.uri_mut() = uri;
    request.extensions_mut().insert(may_write);
    next.run(request).await
}

/// Its time does not tell where they differ.
fn is_same(given: &str, own: &str) -> bool {
    let differences = given.bytes().zip(own.bytes()).fold(0, |sum, (a, b)| std::hint::black_box(sum | (a ^ b)));
    given.len() == own.len() && differences == 0
}
