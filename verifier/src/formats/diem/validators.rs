//! `EpochState`: a validator set as the network states it.

use std::prelude::v1::*;

use super::Dialect;
use super::bcs::Reader;
use crate::base::error::{Error, Result};
use crate::base::limits::MAX_VALIDATORS;
use crate::formats::config::EpochConfig;
use crate::formats::trust::Trust;
use crate::model::{Member, total_power, two_thirds};

pub(super) struct EpochState {
    pub epoch: u64,
    pub members: Vec<Member>,
    /// The quorum and the total power, which only the Ed25519 networks write down.
    stated: Option<(u64, u64)>,
}

impl EpochState {
    pub fn read(input: &mut Reader<'_>) -> Result<Self> {
        let epoch = input.u64()?;
        let is_ed25519 = input.dialect.is_ed25519();
        let (mut count, mut previous) = (0, [].as_slice());
        let members = input.list(MAX_VALIDATORS, "validators", |input| {
            let (address, key) = if is_ed25519 {
                (
                    input.rising_address(&mut previous)?,
                    input.sized::<32>("a key's length")?.to_vec(),
                )
            } else {
                (input.address()?, input.sized::<48>("a key's length")?.to_vec())
            };
            count += 1;
            let address = Some(address.to_vec());
            Ok(Member { index: count - 1, key, power: input.u64()?, address })
        })?;
        let stated = if is_ed25519 { Some((input.u64()?, input.u64()?)) } else { None };
        Ok(Self { epoch, members, stated })
    }

    /// `source` is a file that gives this config back.
    pub fn into_config(
        self,
        dialect: &Dialect,
        trust: Trust,
        waypoint: Trust,
        source: Vec<u8>,
    ) -> Result<EpochConfig> {
        // Diem trusts the stated figures. A set that misstates them has another quorum than ours.
        let total = total_power(&self.members)?;
        let quorum = two_thirds(total) + 1;
        if let Some(stated) = self.stated.filter(|&stated| stated != (quorum, total)) {
            return Err(Error::invalid_config(format!(
                "it states a quorum of {} in {}, and its members give {quorum} in {total}",
                stated.0, stated.1
            )));
        }
        Ok(EpochConfig {
            network: dialect.network,
            chain: dialect.network.as_str().into(),
            number: self.epoch,
            members: self.members,
            trust,
            waypoint: Some(waypoint),
            began: None,
            source,
        })
    }
}
