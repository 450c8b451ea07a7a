//! Runs the examples in the manual, in order, on one bridge.

use std::fs;
use std::path::Path;

use quorate_fixtures::SAMPLES_DIR;
use serde_json::Value;

use crate::support::bridge::*;
use crate::support::machine::SHIPPED;

pub const MANUAL: &str = include_str!("../../../docs/bridge.md");

/// Replaces each `<NAME>` with what it stands for.
fn fill(example: &str) -> Value {
    let sample = |name| fs::read(Path::new(SAMPLES_DIR).join(name)).unwrap();
    let parts = example.split(['<', '>']).enumerate().map(|(place, part)| match part {
        _ if place % 2 == 0 => part.into(),
        "address" => address("receiver").into_string(),
        "epoch.txt" => String::from_utf8(sample(part)).unwrap().trim().into(),
        _ => base64(&sample(part)),
    });
    serde_json::from_str(&parts.collect::<String>()).unwrap()
}

#[test]
fn the_examples_do_what_the_manual_says() {
    let (mut bridge, mut last, mut examples) = (Bridge::blank(&SHIPPED), Value::Null, 0);
    for block in MANUAL.split("```").skip(1).step_by(2) {
        let (kind, example) = block.split_once('\n').unwrap();
        match kind {
            "json instantiate" => drop(bridge.instantiate(&fill(example)).unwrap()),
            "json execute" => {
                let response = bridge.execute(&fill(example)).unwrap();
                last = if response.messages.is_empty() { Value::Null } else { sent(&response) };
            }
            "json sudo" => drop(bridge.sudo(&fill(example)).unwrap()),
            "sh" => continue, // `relayer` runs it.
            "json query" => last = bridge.query(&fill(example)).unwrap(),
            "json sent" | "json answer" => assert!(has(&last, &fill(example)), "{example}{last}"),
            "rust" => assert!(include_str!("vault.rs").ends_with(example)),
            other => panic!("nothing runs an example of the kind `{other}`"),
        }
        examples += 1;
    }
    assert!(examples > 0);
}
