//! Where an owner's holding of an asset lies, and how much is there.

use std::prelude::v1::*;

use super::groups::object_key;
use super::state::{State, struct_tag};
use crate::base::error::{Error, Result};
use crate::formats::diem::Dialect;
use crate::formats::diem::details::state::{StateKey, member};
use crate::formats::diem::details::{address::Address, types::Type};

pub(super) const APTOS_COIN: &str = "0x1::aptos_coin::AptosCoin";
pub(super) const LIBRA_COIN: &str = "0x1::libra_coin::LibraCoin";
const GAS_COIN: &str = "0x1::gas_coin::GasCoin";

/// APT as a fungible asset.
const APT: Address = {
    let mut address = [0; 32];
    address[31] = 0xa;
    Address(address)
};

/// One owner's holding of one asset, which is the sum of a coin store and a primary store.
pub(super) struct Holding {
    pub owner: Address,
    /// The asset's type as a coin, if it is the network's own. A chain has one of these names: 0L's
    /// test net had the second.
    pub coin: &'static [&'static str],
    /// Its address as a fungible asset, if it is one.
    fungible: Option<Address>,
}

impl Holding {
    pub fn new(dialect: Dialect, owner: Address, asset: Option<Address>) -> Self {
        let (coin, fungible): (&[_], _) = match (dialect.is_aptos(), asset) {
            (true, None | Some(APT)) => (&[APTOS_COIN], Some(APT)),
            (false, None) => (&[LIBRA_COIN, GAS_COIN], None),
            (_, Some(_)) => (&[], asset),
        };
        Self { owner, coin, fungible }
    }

    /// The address of the primary store.
    pub fn store(&self) -> Option<Address> {
        self.fungible.map(|asset| self.owner.primary_store(asset))
    }

    /// Whether the asset might be `coin` in its other form. Only the network's own pair is known.
    pub fn may_be_paired_with(&self, coin: &Type) -> bool {
        self.coin.is_empty() && ![APTOS_COIN, LIBRA_COIN, GAS_COIN].contains(&coin.as_str())
    }

    pub fn keys(&self, dialect: Dialect) -> Result<Vec<StateKey>> {
        let coins = self.coin.iter().map(|coin| self.coin_key(dialect, coin));
        coins.chain(self.store().map(|store| object_key(dialect, store))).collect()
    }

    pub fn amount(&self, state: &State<'_>) -> Result<u128> {
        Ok(u128::from(self.in_coin_store(state)?) + u128::from(self.in_primary_store(state)?))
    }

    /// A store that exists tells which name the coin has on this chain. Zero takes the absence of all.
    fn in_coin_store(&self, state: &State<'_>) -> Result<u64> {
        let mut nothing = Ok(0);
        for coin in self.coin {
            let name = format!("the store of {coin} at {}", self.owner);
            match state.get(&self.coin_key(state.dialect, coin)?, &name) {
                Ok(Some(store)) => return leading_amount(store),
                Ok(None) => {}
                Err(unknown) => nothing = nothing.and(Err(unknown)),
            }
        }
        nothing
    }

    fn in_primary_store(&self, state: &State<'_>) -> Result<u64> {
        let Some((asset, store)) = self.fungible.zip(self.store()) else { return Ok(0) };
        let name = format!("the primary store of {asset} for {}", self.owner);
        let Some(group) = state.get(&object_key(state.dialect, store)?, &name)? else {
            return Ok(0);
        };
        let member = |name| member(state.dialect, group, name);
        let Some(store) = member("0x1::fungible_asset::FungibleStore")? else { return Ok(0) };
        let other = || Error::malformed(format!("state: {name} holds another asset"));
        match leading_amount(store.strip_prefix(&asset.0).ok_or_else(other)?)? {
            0 => member("0x1::fungible_asset::ConcurrentFungibleBalance")?
                .map_or(Ok(0), leading_amount),
            amount => Ok(amount),
        }
    }

    fn coin_key(&self, dialect: Dialect, coin: &str) -> Result<StateKey> {
        let store = format!("0x1::coin::CoinStore<{coin}>").parse()?;
        Ok(StateKey::resource(dialect, self.owner, struct_tag(&store)?))
    }
}

fn leading_amount(data: &[u8]) -> Result<u64> {
    let amount = data.first_chunk().copied().map(u64::from_le_bytes);
    amount.ok_or_else(|| Error::malformed("state: a store is too short to hold an amount"))
}
