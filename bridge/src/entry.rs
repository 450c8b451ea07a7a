//! A proven entry, as receivers and queries get it.

use quorate::{ErrorCode, Network};

#[cfg(feature = "bls-networks")]
use crate::bls::events;
use crate::error::{Error, Result};
use crate::msg;

/// Without events, this has the very JSON of a [`msg::Entry`].
pub(crate) fn describe(proven: &quorate::Entry) -> msg::bls::Entry {
    let msg::Entry { index, entry, transaction, commit } = proven.into();
    msg::bls::Entry { index, entry, transaction, events: events(proven), commit }
}

/// An index is delivered once, so whatever a proof may leave out is either required or never sent.
/// Otherwise a stranger could spend the index on a delivery that the receiver cannot act on.
pub(crate) fn deliverable(proven: &quorate::Entry) -> Result<msg::bls::Entry> {
    let entry = describe(proven);
    let has_none_to_bring =
        matches!(proven.commit().network(), Network::Native | Network::Libra | Network::Diem);
    if entry.events.is_none() && !has_none_to_bring {
        let reason = "a delivery needs a detailed proof that holds the transaction's events";
        return Err(Error::new(ErrorCode::NotIncluded, reason));
    }
    Ok(entry)
}

#[cfg(not(feature = "bls-networks"))]
fn events(_: &quorate::Entry) -> Option<Vec<msg::bls::Event>> {
    None
}
