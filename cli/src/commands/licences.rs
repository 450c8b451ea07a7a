//! `quorate licences`: the notices that the code in this command asks to be shipped with.

use serde_json::json;

use crate::output::Report;

/// `scripts/notices` writes it.
const NOTICES: &str = include_str!("../../NOTICES.txt");

pub fn run() -> Report {
    Report::new(json!({ "notices": NOTICES }), NOTICES.into())
}
