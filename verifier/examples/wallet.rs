//! From an anchor to a proven entry, on the samples. In the repository's root:
//!
//!     cargo run -p quorate --example wallet

use std::fs;

use quorate::{Anchor, Hash, LightClient, TrustingPeriod, Update};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sample = |name: &str| fs::read(format!("fixtures/samples/{name}"));
    let trusted: Hash = String::from_utf8(sample("epoch.txt")?)?.trim().parse()?;
    let now = 1_790_000_600; // seconds since 1970, from your clock

    let mut client = LightClient::new(&Anchor::from(trusted), TrustingPeriod::default(), now);
    for name in ["epoch-1-end.cbor", "epoch-2-end.cbor", "epoch-3-commit.cbor"] {
        if let Update::Conflict(conflict) = client.update(&sample(name)?, now)? {
            eprintln!("the chain has forked: {conflict}"); // the client is frozen now
        }
    }
    assert_eq!(client.epoch(), Some(3));

    // This proof was made for an older commit, so its bundle comes with it.
    let entry = client.include_in(&sample("commit.cbor")?, &sample("proof.cbor")?, None, now)?;
    assert_eq!(entry.bytes(), b"alice pays bob 4");

    let saved = client.export();
    assert_eq!(LightClient::import(&saved)?.latest(), client.latest());
    Ok(())
}

#[test]
fn the_example_runs_and_is_the_one_in_the_manual() {
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).unwrap();
    main().unwrap();
    let manual = fs::read_to_string("docs/client.md").unwrap();
    let shown = manual.split("```").find_map(|block| block.strip_prefix("rust\n")).unwrap();
    assert!(include_str!("wallet.rs").contains(shown));
}
