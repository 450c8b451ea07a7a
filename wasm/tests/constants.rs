//! The TypeScript repeats a few of the verifier's names and limits. These tests hold it to them.

use quorate::ErrorCode;
use quorate::limits::{MAX_INPUT_BYTES, MAX_STATE_BYTES};

#[test]
fn error_codes() {
    let (_, rest) = include_str!("../js/errors.ts").split_once("type ErrorCode =").unwrap();
    let (union, _) = rest.split_once(';').unwrap();
    let listed: Vec<_> = union.split('"').skip(1).step_by(2).collect();
    let codes: Vec<_> = ErrorCode::ALL.iter().map(|code| code.as_str()).collect();
    assert_eq!(listed, codes);
}

#[test]
fn limits() {
    for line in [
        format!("const MAX_INPUT_BYTES = {MAX_INPUT_BYTES};"),
        format!("const MAX_STATE_BYTES = {MAX_STATE_BYTES};"),
    ] {
        assert!(include_str!("../js/arguments.ts").contains(&line), "arguments.ts lacks: {line}");
    }
}
