//! Hashes and lengths, for those who cut proofs out of what nodes and backups serve.

use std::fmt;

use super::events;
use super::state::{StateKey, skip_value};
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::formats::diem::Dialect;
use crate::formats::diem::bcs::Reader;
use crate::formats::diem::info::{Info, read_info};
use crate::formats::diem::ledger_info::SignedLedgerInfo;
use crate::formats::network::Network;

/// One network's hashes and encodings. Each reader takes a value from the front of its bytes, tells its
/// length, and **verifies nothing**. It fails with `malformed`, `unsupported_version` or `too_large`.
#[derive(Clone, Copy)]
pub struct Layout(Dialect);

impl Layout {
    /// The layout of `network`, or `invalid_argument` for the native format.
    pub fn of(network: Network) -> Result<Self> {
        let dialect = Dialect::of(network);
        dialect
            .map(Self)
            .ok_or_else(|| Error::argument("the native format is not of Diem's family"))
    }

    /// What goes in front of a value of the type `name`, to hash it.
    pub fn seed(&self, name: &str) -> Hash {
        self.0.seed(name)
    }

    /// The SHA3-256 of that seed and `value`.
    pub fn hash(&self, name: &str, value: &[u8]) -> Hash {
        self.0.hash(name, value)
    }

    /// Reads a `TransactionInfo`.
    pub fn transaction_info(&self, bytes: &[u8]) -> Result<(Info, usize)> {
        self.read("TransactionInfo", bytes, |input| read_info(input).map(|(_, info)| info))
    }

    /// Reads past a signed ledger info.
    pub fn ledger_info(&self, bytes: &[u8]) -> Result<usize> {
        self.read("ledger info", bytes, SignedLedgerInfo::read).map(|(_, len)| len)
    }

    /// Reads past a list of events. Only on `aptos` and `open-libra`.
    pub fn events(&self, bytes: &[u8]) -> Result<usize> {
        let skip = |input: &mut Reader<'_>| events::split(input, &mut |_| {});
        self.detailed()?.read("events", bytes, skip).map(|((), len)| len)
    }

    /// Reads a `StateKey`. Only on `aptos` and `open-libra`.
    pub fn state_key(&self, bytes: &[u8]) -> Result<(StateKey, usize)> {
        self.detailed()?.read("state key", bytes, StateKey::read)
    }

    /// Reads past a `StateValue`. Only on `aptos` and `open-libra`.
    pub fn state_value(&self, bytes: &[u8]) -> Result<usize> {
        self.detailed()?.read("state value", bytes, skip_value).map(|((), len)| len)
    }

    fn detailed(&self) -> Result<Self> {
        Dialect::with_details(self.0.network).map(Self)
    }

    fn read<T>(
        &self,
        what: &str,
        bytes: &[u8],
        read: impl FnOnce(&mut Reader<'_>) -> Result<T>,
    ) -> Result<(T, usize)> {
        let mut input = Reader::new(self.0, bytes);
        let value = read(&mut input).map_err(|error| error.within(&what))?;
        Ok((value, input.offset()))
    }
}

impl fmt::Debug for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Layout({})", self.0.network)
    }
}
