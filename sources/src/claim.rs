//! What a source's bytes say of themselves. It tells what to ask for next, and never what is true.

use quorate::Network;
use quorate::diem::{Claim, FileKind, inspect};

use crate::error::{Error, Result};

/// The most bytes in a signed ledger info: above one that names, and is signed by, as many
/// validators as the verifier allows.
pub(crate) const MAX_LEDGER_INFO: usize = 2 << 20;

/// What one signed ledger info says.
pub(crate) fn of(network: Network, ledger_info: &[u8]) -> Result<Claim> {
    let mut contents = inspect(network, ledger_info)?;
    let claim = contents.claims.pop().filter(|claim| {
        contents.kind == FileKind::LedgerInfo && claim.bytes.as_deref() == Some(ledger_info)
    });
    claim.ok_or_else(|| Error::invalid("it sent another kind of file for a ledger info"))
}
