//! One transaction's proof, cut from its chunk as that streams by.

use std::sync::Arc;

use quorate::Network;
use quorate::limits::MAX_INPUT_BYTES;
use quorate::wallet::unverified::{DetailedProof, Layout};

use super::MAX_CHUNK;
use super::index::{Index, Kind, Scope};
use super::manifest::{Chunk, Manifest};
use super::store::{Store, unpack};
use crate::call::Call;
use crate::chunk::Records;
use crate::claim::{self, MAX_LEDGER_INFO};
use crate::cut::{self, Range, Record};
use crate::error::{Error, Result};
use crate::place::Place;

#[derive(Debug)]
pub(super) struct Transactions {
    network: Network,
    store: Arc<dyn Store>,
    index: Index,
}

impl Transactions {
    pub fn new(network: Network, store: Arc<dyn Store>, scope: Scope) -> Self {
        Self { network, index: Index::new(store.clone(), scope, Kind::Transactions), store }
    }

    pub fn proof(&self, version: u64, call: &Call) -> Result<Vec<u8>> {
        let lacks = || self.index.lacks(version);
        let entry = self.index.find(version, call)?.ok_or_else(lacks)?;
        let manifest = Manifest::read(&*self.store, &entry.manifest, call)?;
        let chunk = manifest.chunks(Kind::Transactions).find(|it| it.range.contains(&version));
        let chunk = chunk.ok_or_else(lacks)?;

        let place = chunk.proof.as_ref().ok_or_else(|| Error::invalid("a chunk has no proof"))?;
        let place = entry.root.join(place);
        let file = self.store.read(&place, MAX_LEDGER_INFO, call)?;
        let mut ledger_info = file.as_slice();
        let range = Range::read(self.network, &mut ledger_info).map_err(|it| it.within(&place))?;

        let place = entry.root.join(&chunk.records);
        self.cut(chunk, &place, &range, ledger_info, version, call).map_err(|it| it.within(&place))
    }

    fn cut(
        &self,
        chunk: &Chunk,
        place: &Place,
        range: &Range,
        ledger_info: &[u8],
        wanted: u64,
        call: &Call,
    ) -> Result<Vec<u8>> {
        let network = self.network;
        let has_aux = match chunk.format.as_deref() {
            None | Some("V0") => false,
            Some("V1") => true,
            Some(other) => return Err(Error::invalid(format_args!("format {other} is too new"))),
        };
        let ledger_version = claim::of(network, ledger_info)?.version;
        let file = self.store.open(place, call)?.watched(call);
        let mut records = Records::new(unpack(file, MAX_CHUNK, call)?, MAX_CHUNK);

        let (mut proof, mut info) = (DetailedProof::default(), Vec::new());
        let path = range.path(network, chunk.range.clone(), ledger_version, wanted, |version| {
            // A larger transaction could not be proven. A write set may be larger, and comes last.
            let record = Record::split(network, has_aux, records.expect(MAX_INPUT_BYTES)?)
                .map_err(|error| error.within(format_args!("version {version}")))?;
            if version == wanted {
                info = record.info.to_vec();
                if cut::has_details(network) {
                    proof.transaction = Some(record.transaction.to_vec());
                    let len = Layout::of(network)?.events(record.rest)?;
                    proof.events = Some(record.rest[..len].to_vec());
                }
            }
            cut::leaf(network, record.info)
        })?;
        if records.next(0)?.is_some() {
            return Err(Error::invalid("it has more records than its manifest says"));
        }
        let plain = cut::transaction_proof(network, &path, &info, ledger_info);
        if !cut::has_details(network) {
            return Ok(plain);
        }
        Ok(DetailedProof { index: wanted, proof: plain, ..proof }.encode())
    }
}
