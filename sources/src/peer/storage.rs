//! The storage service's requests, and the reading of their answers.
//!
//! A node shuts out a client that keeps asking for what its summary rules out. So only a
//! [`Summary`] can make the other requests, and it makes none of those.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::sync::{Arc, OnceLock};

use quorate::diem::Claim;
use quorate::wallet::unverified::Layout;
use quorate::{Hash, Network};

use super::search::Key;
use super::tree::{Chunk, DEPTH, Leaf};
use super::wire::Reader;
use crate::claim::{self, MAX_LEDGER_INFO};
use crate::error::{Error, ErrorKind, Result};
use crate::source::PAGE;

pub trait Request: Clone + Send + 'static {
    /// The tag of the request, and of its answer.
    const TAG: u8;
    type Answer: Send + 'static;

    fn fields(&self) -> Vec<u8>;

    /// Reads the answer to its end. `None` if it does not parse, or is not what was asked for.
    fn read(&self, network: Network, input: &mut Reader<'_>) -> Option<Self::Answer>;
}

/// The storage message for `request`. It asks for no compression.
pub fn encode<R: Request>(request: &R) -> Vec<u8> {
    [&[0, R::TAG], &request.fields()[..], &[0]].concat()
}

pub fn decode<R: Request>(request: &R, network: Network, message: &[u8]) -> Result<R::Answer> {
    let input = &mut Reader(message);
    if input.expect(&[1, 1]).is_some() {
        return Err(refusal(input).unwrap_or_else(garbled));
    }
    let answer = input.expect(&[1, 0, 1, R::TAG]).and_then(|()| request.read(network, input));
    input.end().and(answer).ok_or_else(garbled)
}

pub fn garbled() -> Error {
    Error::invalid("its answer does not parse, or is not what was asked for")
}

fn refusal(input: &mut Reader<'_>) -> Option<Error> {
    let (kind, meaning) = match input.u8()? {
        0 => (ErrorKind::Missing, "it could not read that"),
        // It has pruned since its summary.
        1 => (ErrorKind::Missing, "it does not have that"),
        2 => (ErrorKind::Down, "it refuses this client for some minutes"),
        _ => (ErrorKind::Down, "it refused"),
    };
    let text: String = String::from_utf8_lossy(input.bytes()?).chars().take(160).collect();
    Some(Error::new(kind, format_args!("{meaning}, and says: {text}")))
}

#[derive(Clone)]
pub struct GetSummary;

/// What a node says that it has.
#[derive(Debug)]
pub struct Summary {
    pub most_endings: u64,
    pub most_items: u64,
    newest: Option<LedgerInfo>,
    epochs: Option<RangeInclusive<u64>>,
    states: Option<RangeInclusive<u64>>,
    transactions: Option<RangeInclusive<u64>>,
}

/// A signed ledger info, and where it says that it stands.
#[derive(Clone, Debug)]
pub struct LedgerInfo {
    pub epoch: u64,
    pub version: u64,
    ends_epoch: bool,
    pub bytes: Vec<u8>,
}

impl Request for GetSummary {
    const TAG: u8 = 6;
    type Answer = Summary;

    fn fields(&self) -> Vec<u8> {
        Vec::new()
    }

    fn read(&self, network: Network, input: &mut Reader<'_>) -> Option<Summary> {
        let (most_endings, most_items) = (input.u64()?, input.u64()?);
        let _most_transactions_and_outputs = input.take(16)?;
        let newest = input.option(|input| ledger_info(network, input))?;
        let mut range = || input.option(|input| Some(input.u64()?..=input.u64()?));
        let (epochs, states, transactions, _outputs) = (range()?, range()?, range()?, range()?);
        Some(Summary { most_endings, most_items, newest, epochs, states, transactions })
    }
}

impl Summary {
    pub fn newest(&self) -> Result<&LedgerInfo> {
        self.newest.as_ref().ok_or_else(|| Error::missing("it has no ledger info yet"))
    }

    /// The epochs whose endings it has.
    pub fn epochs(&self) -> Result<RangeInclusive<u64>> {
        self.epochs.clone().ok_or_else(|| Error::missing("it has no epoch endings yet"))
    }

    /// Asks for up to `most` endings, from that of `first`.
    pub fn endings(&self, first: u64, most: u64) -> Result<GetEndings> {
        let high = offered(&self.epochs, first, "the endings of epochs")?;
        let more = most.min(self.most_endings).clamp(1, PAGE as u64) - 1;
        Ok(GetEndings { first, last: first.saturating_add(more).min(high) })
    }

    /// Asks for one transaction, with its proof under `ledger`.
    pub fn transaction(&self, version: u64, ledger: u64, events: bool) -> Result<GetTransaction> {
        offered(&self.transactions, version, "the transactions of versions")?;
        offered(&Some(version..=self.newest()?.version), ledger, "proofs of it under versions")?;
        Ok(GetTransaction { ledger, version, events })
    }

    /// Asks how many items the state has at `version`.
    pub fn count(&self, version: u64) -> Result<GetCount> {
        offered(&self.states, version, "the state at versions")?;
        offered(&Some(0..=self.newest()?.version), version, "commits up to versions")?;
        Ok(GetCount { version })
    }
}

/// The end of `range`, if `wanted` is in it.
fn offered(range: &Option<RangeInclusive<u64>>, wanted: u64, what: impl Display) -> Result<u64> {
    match range {
        Some(range) if range.contains(&wanted) => Ok(*range.end()),
        Some(range) => {
            let (low, high) = (range.start(), range.end());
            Err(Error::missing(format_args!("it has {what} {low} to {high}, and not {wanted}")))
        }
        None => Err(Error::missing(format_args!("it does not offer {what} such as {wanted}"))),
    }
}

#[derive(Clone)]
pub struct GetEndings {
    first: u64,
    last: u64,
}

impl Request for GetEndings {
    const TAG: u8 = 0;
    /// At least one.
    type Answer = Vec<LedgerInfo>;

    fn fields(&self) -> Vec<u8> {
        numbers(&[self.first, self.last])
    }

    fn read(&self, network: Network, input: &mut Reader<'_>) -> Option<Vec<LedgerInfo>> {
        let mut epochs = self.first..=self.last;
        let count = input.count().filter(|&count| count > 0)?;
        let mut is_next = |info: &LedgerInfo| info.ends_epoch && epochs.next() == Some(info.epoch);
        let endings =
            (0..count).map(|_| ledger_info(network, input).filter(&mut is_next)).collect();
        // It is false even when the answer was cut short.
        let _more = input.u8()?;
        endings
    }
}

#[derive(Clone)]
pub struct GetTransaction {
    ledger: u64,
    version: u64,
    events: bool,
}

impl Request for GetTransaction {
    const TAG: u8 = 8;
    /// The `TransactionList`. Cutting it takes a hash at each byte, which is the caller's work.
    type Answer = Vec<u8>;

    fn fields(&self) -> Vec<u8> {
        [numbers(&[self.ledger, self.version, self.version]), vec![self.events.into()]].concat()
    }

    fn read(&self, _: Network, input: &mut Reader<'_>) -> Option<Vec<u8>> {
        input.take(input.0.len()).map(Vec::from)
    }
}

#[derive(Clone)]
pub struct GetCount {
    version: u64,
}

impl Request for GetCount {
    const TAG: u8 = 3;
    type Answer = u64;

    fn fields(&self) -> Vec<u8> {
        numbers(&[self.version])
    }

    fn read(&self, _: Network, input: &mut Reader<'_>) -> Option<u64> {
        input.u64()
    }
}

impl GetCount {
    /// Asks for some of the items that this counts.
    pub fn items(&self, indexes: Range<u64>, wanted: &Wanted) -> GetItems {
        GetItems { version: self.version, indexes, wanted: wanted.clone() }
    }
}

/// The keys whose values are to be kept when they come by. Of all other values only the hashes are.
pub type Wanted = Arc<[(Key, OnceLock<Vec<u8>>)]>;

#[derive(Clone)]
pub struct GetItems {
    version: u64,
    indexes: Range<u64>,
    wanted: Wanted,
}

impl Request for GetItems {
    const TAG: u8 = 5;
    /// What was asked for, and at least the first of it.
    type Answer = (Range<u64>, Chunk);

    fn fields(&self) -> Vec<u8> {
        numbers(&[self.version, self.indexes.start, self.indexes.end - 1])
    }

    fn read(&self, network: Network, input: &mut Reader<'_>) -> Option<Self::Answer> {
        let layout = Layout::of(network).ok()?;
        let (first, last, _first_and_last_key) = (input.u64()?, input.u64()?, input.take(64)?);
        let count = input.count()? as u64;
        if first != self.indexes.start || !self.indexes.contains(&last) || count != last - first + 1
        {
            return None;
        }
        let leaves = (0..count).map(|_| self.leaf(layout, input)).collect::<Option<_>>()?;
        let count = input.count().filter(|&count| count <= DEPTH)?;
        let siblings = (0..count).map(|_| input.fixed().map(Hash)).collect::<Option<Vec<_>>>()?;
        let _root = input.take(32)?;
        Some((self.indexes.clone(), Chunk::new(leaves, &siblings)?))
    }
}

impl GetItems {
    fn leaf(&self, layout: Layout, input: &mut Reader<'_>) -> Option<Leaf> {
        let (key, len) = layout.state_key(input.0).ok()?;
        input.take(len)?;
        let (Hash(key), value) = (key.hash(), input.take(layout.state_value(input.0).ok()?)?);
        for (_, slot) in self.wanted.iter().filter(|(wanted, _)| *wanted == key) {
            slot.get_or_init(|| value.into());
        }
        Some(Leaf { key, value_hash: layout.hash("StateValue", value) })
    }
}

fn ledger_info(network: Network, input: &mut Reader<'_>) -> Option<LedgerInfo> {
    let len = Layout::of(network).ok()?.ledger_info(input.0).ok()?;
    let bytes = input.take(len).filter(|bytes| bytes.len() <= MAX_LEDGER_INFO)?;
    let Claim { epoch, version, next, .. } = claim::of(network, bytes).ok()?;
    Some(LedgerInfo { epoch, version, ends_epoch: next.is_some(), bytes: bytes.into() })
}

fn numbers(numbers: &[u64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}
