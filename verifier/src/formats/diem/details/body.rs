//! What a transaction asked for. Its hash binds its bytes, so only their head is read.

use std::prelude::v1::*;

use super::address::Address;
use super::types::{Type, read_name};
use crate::base::error::Result;
use crate::base::limits::MAX_ARGUMENTS;
use crate::formats::diem::Dialect;
use crate::formats::diem::bcs::Reader;

/// What could be read of a proven transaction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Body {
    sender: Option<Address>,
    call: Option<Call>,
}

/// A call of an entry function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    function: String,
    type_arguments: Vec<Type>,
    arguments: Vec<Vec<u8>>,
}

impl Body {
    /// Who sent it. `None` for the network's own transactions, such as a block's first and last.
    pub fn sender(&self) -> Option<Address> {
        self.sender
    }

    /// What the sender called. `None` says that it **was not read**: it is no user's transaction, or a
    /// script, or of a kind newer than this release, or for a multisig account. The last may run a
    /// call stored on the chain in place of its own, and succeeds even when that call fails.
    pub fn call(&self) -> Option<&Call> {
        self.call.as_ref()
    }

    pub(crate) fn read(dialect: Dialect, bytes: &[u8]) -> Self {
        let input = &mut Reader::new(dialect, bytes);
        let sender = input.expect(0, "its kind").and_then(|()| input.fixed()).ok().map(Address);
        Self { sender, call: sender.and_then(|_| payload(input).ok()) }
    }
}

impl Call {
    /// The function, such as `0x1::coin::transfer`, written as a [`Type`] is.
    pub fn function(&self) -> &str {
        &self.function
    }

    /// Its type arguments.
    pub fn type_arguments(&self) -> &[Type] {
        &self.type_arguments
    }

    /// The BCS of each argument. Signers are not among them.
    pub fn arguments(&self) -> &[Vec<u8>] {
        &self.arguments
    }

    fn read(input: &mut Reader<'_>) -> Result<Self> {
        Ok(Self {
            function: read_name(input)?,
            type_arguments: input.list(MAX_ARGUMENTS, "type arguments", Type::read)?,
            arguments: input.list(MAX_ARGUMENTS, "arguments", |input| Ok(input.bytes()?.into()))?,
        })
    }
}

fn payload(input: &mut Reader<'_>) -> Result<Call> {
    let _sequence_number = input.u64()?;
    match input.uleb()? {
        2 => Call::read(input),
        4 if input.dialect.is_aptos() => {
            input.expect(0, "the payload's version")?;
            input.expect(1, "the kind of executable")?;
            let call = Call::read(input)?;
            input.expect(0, "the version of the options")?;
            input.expect(0, "the flag of a multisig account")?;
            Ok(call)
        }
        _ => Err(input.error("the payload is no plain call")),
    }
}
