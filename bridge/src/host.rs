//! What the contract lends to the light client: the chain's storage and its signature checks.

use std::ptr;

use cosmwasm_std::{Api, Deps};
use quorate::LightClient;
use quorate::host::{Batch, SignatureCheck, Signed, Standalone, Storage};

use crate::error::Result;
use crate::store::Era;

/// The most signatures in one call: `MAX_COUNT_ED25519_BATCH` in `cosmwasm-vm`. More abort the contract.
const MAX_SIGNATURES: usize = 256;

/// Up to this length, copying a message once for each signature costs less than another call.
const SHORT_MESSAGE: usize = 192;

pub(crate) type Client<'a> = LightClient<Host<'a>>;

pub(crate) struct Host<'a> {
    pub deps: Deps<'a>,
    pub era: &'a Era,
}

pub(crate) fn load_client<'a>(deps: Deps<'a>, era: &'a Era) -> Result<Client<'a>> {
    Ok(LightClient::load(Host { deps, era })?)
}

impl Storage for Host<'_> {
    fn read(&self, key: &str) -> Option<Vec<u8>> {
        self.era.client_part(self.deps.storage, key)
    }
}

impl SignatureCheck for Host<'_> {
    /// The host checks with `ed25519-zebra`, whose rule is ZIP-215, as ours is.
    fn verify_batch(&self, batch: &Batch<'_>) -> bool {
        if cfg!(feature = "signatures-in-wasm") {
            return Standalone.verify_batch(batch);
        }
        // A Diem epoch ending signs the whole next validator set, so it must be passed only once. Then
        // no input exceeds the 32 MiB that the host reads for all of a call's messages together.
        let is_short = |signed: &Signed<'_>| signed.message.len() <= SHORT_MESSAGE;
        let runs = batch.items().chunk_by(|a, b| same_qc(a, b) || (is_short(a) && is_short(b)));
        runs.flat_map(|run| run.chunks(MAX_SIGNATURES)).all(|call| call_host(self.deps.api, call))
    }

    #[cfg(feature = "bls-networks")]
    fn verify_aggregate(&self, aggregate: &quorate::host::Aggregate<'_>) -> bool {
        crate::bls::pairing::verify(self.deps.api, aggregate)
    }
}

/// Comparing the bytes would cost as much as copying them.
fn same_qc(a: &Signed<'_>, b: &Signed<'_>) -> bool {
    ptr::eq(a.message, b.message)
}

fn call_host(api: &dyn Api, items: &[Signed<'_>]) -> bool {
    let messages: Vec<&[u8]> = match items {
        [first, rest @ ..] if rest.iter().all(|other| same_qc(first, other)) => vec![first.message],
        _ => items.iter().map(|signed| signed.message).collect(),
    };
    let signatures: Vec<&[u8]> = items.iter().map(|signed| &signed.signature[..]).collect();
    let keys: Vec<&[u8]> = items.iter().map(|signed| &signed.key[..]).collect();
    matches!(api.ed25519_batch_verify(&messages, &signatures, &keys), Ok(true))
}
