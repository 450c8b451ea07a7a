//! `EpochState`: a validator set as the network states it.

use std::prelude::v1::*;

use super::Dialect;
use super::bcs::Reader;
use crate::base::error::{Error, Result};
use crate::base::limits::MAX_VALIDATORS;
use crate::formats::config::EpochConfig;
use crate::formats::trust::Trust;
use crate::model::{Member, total_power, two_thirds};

/// Takes a member's address, key and power.
type Each<'a> = dyn FnMut(&[u8], &[u8], u64) + 'a;

pub(super) struct EpochState {
    pub epoch: u64,
    pub members: Vec<Member>,
    /// The quorum and the total power, which only the Ed25519 networks write down.
    stated: Option<(u64, u64)>,
}

impl EpochState {
    pub fn read(input: &mut Reader<'_>) -> Result<Self> {
        let mut members = Vec::new();
        let state = Self::read_with(input, &mut |address, key, power| {
            let (index, address) = (members.len(), Some(address.into()));
            members.push(Member { index, key: key.into(), power, address });
        })?;
        members.shrink_to_fit();
        Ok(Self { members, ..state })
    }

    pub fn skip(input: &mut Reader<'_>) -> Result<()> {
        Self::read_with(input, &mut |_, _, _| {}).map(drop)
    }

    /// Hands each member to `each`, and keeps none.
    fn read_with(input: &mut Reader<'_>, each: &mut Each<'_>) -> Result<Self> {
        let epoch = input.u64()?;
        let is_ed25519 = input.dialect.is_ed25519();
        let (key_len, mut previous) = (if is_ed25519 { 32 } else { 48 }, [].as_slice());
        input.list(MAX_VALIDATORS, "validators", |input| {
            let address =
                if is_ed25519 { input.rising_address(&mut previous) } else { input.address() }?;
            input.expect(key_len, "a key's length")?;
            each(address, input.take(key_len)?, input.u64()?);
            Ok(())
        })?;
        let stated = if is_ed25519 { Some((input.u64()?, input.u64()?)) } else { None };
        Ok(Self { epoch, members: Vec::new(), stated })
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
