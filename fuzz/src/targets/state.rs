//! Saved state. An input is a byte that picks an update, and a state without its checksum.
//!
//! With the checksum mended, whatever `import` takes must export to a state that it takes again. A fault in
//! an older part may wait for the call that needs it, which then changes nothing. A host that has the same parts must see the same
//! client, and must not panic on parts that `import` refuses.

use std::sync::LazyLock;

use quorate::{ErrorCode, LightClient, Network};
use quorate_fixtures::sha3;

use crate::Target;
use crate::host::Credulous;
use crate::reference::cbor::Cbor;
use crate::samples::{self, NOW};
use crate::view::{View, reopen};

pub const TARGET: Target = Target {
    name: "state",
    run,
    seeds,
    reaches: &["advanced", "epoch_changed", "known", "conflict", "frozen"],
};

/// The magic and the version.
const FRAME_LEN: usize = 16;

static UPDATES: LazyLock<[Vec<u8>; 8]> = LazyLock::new(|| {
    let names = [
        "commit.cbor",
        "double-vote-b.cbor",
        "epoch-1-end.cbor",
        "epoch-3-commit.cbor",
        "diem-epoch-3.bcs",
        "diem-epochs.chunk",
        "diem-qcs-fork.bcs",
        "aptos-epoch-3.bcs",
    ];
    names.map(samples::file)
});

fn seeds() -> Vec<Vec<u8>> {
    let mut states = samples::states();
    for mut client in states.clone().iter().map(|state| LightClient::import(state).unwrap()) {
        if client.network() == Network::Native && client.update(&UPDATES[0], NOW).is_ok() {
            states.push(client.export());
        }
    }
    let picks = |state: Vec<u8>| {
        (0..UPDATES.len() as u8).map(move |pick| [&[pick], &state[..state.len() - 32]].concat())
    };
    states.into_iter().flat_map(picks).collect()
}

fn run(input: &[u8]) -> &'static str {
    let Some((&pick, body)) = input.split_first() else { return "empty" };
    let update = &UPDATES[usize::from(pick) % UPDATES.len()];
    let mut checksum = sha3(&[body]).0;
    let imported = LightClient::import(&[body, &checksum].concat());
    checksum[usize::from(pick) % 32] ^= 1;
    let damaged = LightClient::import(&[body, &checksum].concat());
    assert_eq!(damaged.unwrap_err().code(), ErrorCode::InvalidState);

    let mut client = match imported {
        Ok(client) => client,
        Err(error) => {
            if let Some(mut host) = host_with(body) {
                drop(host.call(|client| client.evidence().and(client.update(update, NOW))));
            }
            return error.code().as_str();
        }
    };
    let mut host = host_with(body).expect("a second reader takes the state");
    assert_eq!(host.call(|hosted| Ok(View::of(hosted))), Ok(View::of(&client)));

    let before = reopen(&client).export();
    let outcome = client.update(update, NOW).map_err(|error| error.code());
    let after = reopen(&client).export();
    assert!(outcome.is_ok() || after == before, "a refusal changed the state");
    outcome.map_or_else(ErrorCode::as_str, |update| update.as_str())
}

fn host_with(state: &[u8]) -> Option<Credulous> {
    let parts = Cbor::parse(state.get(FRAME_LEN..)?)?.list(|part| {
        let [key, value] = part.fields(["key", "value"])?;
        Some((key?.text()?.into(), value?.bytes()?.into()))
    });
    Some(Credulous(parts?.into_iter().collect()))
}
