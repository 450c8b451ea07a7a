//! What a transaction's events did to one holding.
//!
//! Some events do not say enough. Each of those is taken both ways, which gives the least and the most
//! that can have arrived, and a question is answered only where the two agree.

use std::prelude::v1::*;

use super::asset::{APTOS_COIN, Holding, LIBRA_COIN};
use crate::base::error::{Error, Result};
use crate::formats::diem::details::body::{Body, Call};
use crate::formats::diem::details::{address::Address, events::Event, types::Type};

/// The least and the most by which a holding grew.
#[derive(Clone, Copy, Default)]
pub(super) struct Gain {
    least: u128,
    most: u128,
}

impl Gain {
    pub fn of(holding: &Holding, events: &[Event], body: Option<&Body>) -> Result<Self> {
        let mut moves: Vec<_> = events.iter().filter_map(Move::read).collect::<Result<_>>()?;
        if let Some(transfer) = body.and_then(Transfer::read) {
            transfer.explain(&mut moves);
        }
        let (store, migrated) = (holding.store(), migrated(holding.owner, events));
        let (mut least, mut most) = (0i128, 0i128);
        for Move { is_deposit, place, amount } in moves {
            let is_sure = match place {
                Place::Store(at) if Some(at) == store => !(migrated && is_deposit),
                Place::StoreHandle(at) if Some(at) == store => false,
                Place::Coins(owner, coin) if owner == holding.owner => match coin {
                    Some(coin) if holding.coin.contains(&coin.as_str()) => true,
                    Some(coin) if !holding.may_be_paired_with(&coin) => continue,
                    _ => false,
                },
                _ => continue,
            };
            let change = if is_deposit { i128::from(amount) } else { -i128::from(amount) };
            least += if is_sure { change } else { change.min(0) };
            most += if is_sure { change } else { change.max(0) };
        }
        Ok(Self { least: least.max(0).unsigned_abs(), most: most.max(0).unsigned_abs() })
    }

    pub fn is_at_least(self, amount: u128) -> Result<bool> {
        if self.least < amount && amount <= self.most {
            return Err(self.unsure());
        }
        Ok(amount <= self.least)
    }

    pub fn exactly(self) -> Result<u128> {
        if self.least == self.most { Ok(self.least) } else { Err(self.unsure()) }
    }

    fn unsure(self) -> Error {
        Error::cannot_tell(format!(
            "between {} and {} arrived: an event does not say of which asset it is, or where it came from",
            self.least, self.most
        ))
    }
}

/// One deposit or withdrawal.
struct Move {
    is_deposit: bool,
    place: Place,
    amount: u64,
}

enum Place {
    /// A store of a fungible asset. It names neither its owner nor the asset.
    Store(Address),
    /// The same, by an event handle, as the framework had it first. It is known from source alone.
    StoreHandle(Address),
    /// An account's store of some coin.
    Coins(Address, Option<Type>),
}

impl Move {
    /// `None` for any event but the framework's own few. One of those that cannot be read might be a
    /// withdrawal, so it is never passed over.
    fn read(event: &Event) -> Option<Result<Self>> {
        type ReadPlace = fn(&Event, &[u8]) -> Option<Place>;
        let (is_deposit, read_place): (_, ReadPlace) = match event.type_tag().as_str() {
            "0x1::fungible_asset::Deposit" => (true, Place::store),
            "0x1::fungible_asset::Withdraw" => (false, Place::store),
            "0x1::fungible_asset::DepositEvent" => (true, Place::store_handle),
            "0x1::fungible_asset::WithdrawEvent" => (false, Place::store_handle),
            "0x1::coin::CoinDeposit" => (true, Place::named_coins),
            "0x1::coin::CoinWithdraw" => (false, Place::named_coins),
            "0x1::coin::DepositEvent" => (true, Place::coins),
            "0x1::coin::WithdrawEvent" => (false, Place::coins),
            _ => return None,
        };
        let read = event.data().split_last_chunk().and_then(|(fields, &amount)| {
            let place = read_place(event, fields)?;
            Some(Self { is_deposit, place, amount: u64::from_le_bytes(amount) })
        });
        let odd =
            || Error::cannot_tell(format!("an event {} has an unknown form", event.type_tag()));
        Some(read.ok_or_else(odd))
    }
}

/// Each reads the `fields` that come before an event's amount.
impl Place {
    fn store(event: &Event, fields: &[u8]) -> Option<Self> {
        event.key().is_none().then_some(Self::Store(Address(fields.try_into().ok()?)))
    }

    fn store_handle(event: &Event, fields: &[u8]) -> Option<Self> {
        fields.is_empty().then_some(Self::StoreHandle(event.key()?.0))
    }

    fn coins(event: &Event, fields: &[u8]) -> Option<Self> {
        fields.is_empty().then_some(Self::Coins(event.key()?.0, None))
    }

    fn named_coins(event: &Event, fields: &[u8]) -> Option<Self> {
        let (name, &owner) = fields.split_last_chunk()?;
        event.key().is_none().then(|| Self::Coins(Address(owner), Type::named(name)))
    }
}

/// An earlier framework moved a coin store into the primary store with a deposit and no withdrawal.
fn migrated(owner: Address, events: &[Event]) -> bool {
    events.iter().any(|event| {
        event.type_tag().as_str() == "0x1::coin::CoinEventHandleDeletion"
            && event.data().starts_with(&owner.0)
    })
}

/// A call of one of the framework's functions that move one amount of one coin.
struct Transfer {
    from: Address,
    to: Address,
    coin: Type,
    amount: u64,
}

impl Transfer {
    fn read(body: &Body) -> Option<Self> {
        let call = body.call()?;
        let [to, amount] = call.arguments() else { return None };
        Some(Self {
            from: body.sender()?,
            to: Address(to.as_slice().try_into().ok()?),
            coin: Self::coin(call)?,
            amount: u64::from_le_bytes(amount.as_slice().try_into().ok()?),
        })
    }

    fn coin(call: &Call) -> Option<Type> {
        match (call.function(), call.type_arguments()) {
            ("0x1::coin::transfer" | "0x1::aptos_account::transfer_coins", [coin]) => {
                Some(coin.clone())
            }
            ("0x1::aptos_account::transfer", []) => APTOS_COIN.parse().ok(),
            ("0x1::ol_account::transfer", []) => LIBRA_COIN.parse().ok(),
            _ => None,
        }
    }

    /// Names the coin of the call's own two events. A sender's code can run before its call, as an
    /// authenticator, so an event is the call's only if it fits and no other could be.
    fn explain(&self, moves: &mut [Move]) {
        for (is_deposit, account) in [(false, self.from), (true, self.to)] {
            let mut alike = moves.iter_mut().filter(|other| other.is_deposit == is_deposit);
            match (alike.next(), alike.next()) {
                (Some(Move { place: Place::Coins(owner, coin @ None), amount, .. }), None)
                    if (*owner, *amount) == (account, self.amount) =>
                {
                    *coin = Some(self.coin.clone());
                }
                _ => {}
            }
        }
    }
}
