//! What a chain charges in SDK gas, by the defaults of `wasmd` and the Cosmos SDK.

use std::iter::Sum;

use cosmwasm_std::{ContractResult, Response, to_json_vec};

/// `DefaultGasMultiplier` and `DefaultInstanceCost` in `wasmd`.
const METERED_PER_SDK_GAS: u64 = 140_000;
const LOAD: u64 = 60_000;

/// `DefaultTxSizeCostPerByte` in the SDK's `x/auth`.
const TRANSACTION_BYTE: u64 = 10;

/// `wasmd` puts a tag and the contract's address before each key, and the SDK charges for them.
const KEY_PREFIX: usize = 33;

/// This and the next two are `KVGasConfig` in the SDK.
pub const REMOVE: u64 = 1000;

pub fn read(key: &[u8], value: &[u8]) -> u64 {
    1000 + 3 * (KEY_PREFIX + key.len() + value.len()) as u64
}

pub fn write(key: &[u8], value: &[u8]) -> u64 {
    2000 + 30 * (KEY_PREFIX + key.len() + value.len()) as u64
}

/// The cost of a call. The envelope of its transaction and the receiver's work come on top.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bill {
    /// The VM's meter, with the host's cryptography; and reading the response and its events.
    pub execution: u64,
    pub storage: u64,
    /// The message, as bytes of a transaction.
    pub bytes: u64,
    /// Loading a contract that is not pinned.
    pub load: u64,
}

impl Bill {
    pub fn new(metered: u64, storage: u64) -> Self {
        Self { execution: metered / METERED_PER_SDK_GAS, storage, bytes: 0, load: LOAD }
    }

    /// Each byte of the response is 1. An event is 20, an attribute 10, and each byte of them 1, but
    /// for the attributes' first 100.
    pub fn add_call(&mut self, msg: &str, response: &Response) {
        let json = to_json_vec(&ContractResult::Ok(response)).unwrap().len();
        let events: usize = response.events.iter().map(|event| 20 + event.ty.len()).sum();
        let attributes = response.events.iter().flat_map(|event| &event.attributes);
        let text: usize = attributes.clone().map(|pair| pair.key.len() + pair.value.len()).sum();
        self.execution +=
            (json + events + 10 * attributes.count() + text.saturating_sub(100)) as u64;
        self.bytes += TRANSACTION_BYTE * msg.len() as u64;
    }
}

impl Sum for Bill {
    fn sum<I: Iterator<Item = Self>>(bills: I) -> Self {
        bills.fold(Self::default(), |a, b| Self {
            execution: a.execution + b.execution,
            storage: a.storage + b.storage,
            bytes: a.bytes + b.bytes,
            load: a.load + b.load,
        })
    }
}
