//! What a caller is sent.

use std::sync::Arc;

use serde_json::json;
use ureq::http::StatusCode;

use crate::error::{Error, ErrorKind};

/// Why a request is not answered.
#[derive(Clone, Debug)]
pub(super) struct Refusal {
    status: u16,
    kind: &'static str,
    message: String,
}

impl Refusal {
    pub fn bad_request(status: u16, message: impl ToString) -> Self {
        Self { status, kind: "bad_request", message: message.to_string() }
    }

    pub fn busy(is_the_caller: bool) -> Self {
        let (status, message) = match is_the_caller {
            true => (429, "this caller has too many requests under way"),
            false => (503, "the gateway has too many requests under way"),
        };
        Self { status, kind: "busy", message: message.into() }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Missing => 404,
            ErrorKind::Slow => 504,
            ErrorKind::Down | ErrorKind::Behind | ErrorKind::Invalid => 502,
        };
        Self { status, kind: error.kind().as_str(), message: error.to_string() }
    }
}

pub(super) struct Reply {
    status: u16,
    headers: &'static str,
    pub body: Arc<[u8]>,
}

impl Reply {
    /// A file. Other caches may keep one that cannot change, but not for long: it may be false.
    pub fn file(body: Arc<[u8]>, can_change: bool) -> Self {
        let headers = match can_change {
            true => "Content-Type: application/octet-stream\r\nCache-Control: no-store\r\n",
            false => "Content-Type: application/octet-stream\r\nCache-Control: max-age=60\r\n",
        };
        Self { status: 200, headers, body }
    }

    pub fn nothing() -> Self {
        Self { status: 204, headers: "Cache-Control: no-store\r\n", body: [].into() }
    }

    pub fn preflight() -> Self {
        let headers = "Access-Control-Allow-Methods: GET, HEAD\r\n\
                       Access-Control-Allow-Headers: *\r\nAccess-Control-Max-Age: 86400\r\n";
        Self { headers, ..Self::nothing() }
    }

    pub fn json(status: u16, value: &serde_json::Value) -> Self {
        let headers = "Content-Type: application/json\r\nCache-Control: no-store\r\n";
        Self { status, headers, body: value.to_string().into_bytes().into() }
    }

    pub fn head(&self, is_last: bool) -> String {
        let Self { status, headers, body } = self;
        let reason = StatusCode::from_u16(*status).ok().and_then(|it| it.canonical_reason());
        let by_status = match status {
            405 => "Allow: GET, HEAD, OPTIONS\r\n",
            429 | 503 => "Retry-After: 1\r\nAccess-Control-Expose-Headers: Retry-After\r\n",
            _ => "",
        };
        let length = match status {
            204 => String::new(),
            _ => format!("Content-Length: {}\r\n", body.len()),
        };
        let close = if is_last { "Connection: close\r\n" } else { "" };
        format!(
            "HTTP/1.1 {status} {}\r\nAccess-Control-Allow-Origin: *\r\n\
             X-Content-Type-Options: nosniff\r\n{headers}{by_status}{length}{close}\r\n",
            reason.unwrap_or_default()
        )
    }
}

impl From<&Refusal> for Reply {
    fn from(Refusal { status, kind, message }: &Refusal) -> Self {
        Self::json(*status, &json!({ "error": kind, "message": message }))
    }
}
