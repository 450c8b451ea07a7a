//! Gets one proof, from the first source whose proof the client accepts.

use std::cmp::Reverse;

use quorate::diem::Claim;
use quorate::{ErrorCode, LightClient};

use super::Session;
use super::report::{Failure, fault};
use crate::asking::Asking;
use crate::claim;
use crate::error::{Error, ErrorKind};
use crate::source::Query;

type Check<'a, T> = dyn FnMut(&mut LightClient, &[u8]) -> Result<T, quorate::Error> + 'a;

impl Session<'_> {
    pub(super) fn prove<T>(
        &mut self,
        query: &Query,
        check: &mut Check<'_, T>,
    ) -> Result<(T, Vec<u8>), Failure> {
        // An old state verifies as well as the newest. Only knowing the chain's head tells them apart.
        let is_state = matches!(query, Query::State(_));
        if is_state {
            self.sync(None)?;
            self.require_active()?;
        }
        let mut stale = Vec::new();
        for source in 0..self.sources.all.len() {
            let Some((claim, proof)) = self.fetch(source, query)? else { continue };
            let epoch = self.client.epoch().unwrap_or(0);
            if is_state && claim::open_epoch(&claim) < epoch {
                let lag =
                    format!("its state is of epoch {}, and the chain is in {epoch}", claim.epoch);
                self.blame(source, Error::new(ErrorKind::Behind, lag))?;
                stale.push((source, claim, proof));
            } else if let Some(answer) = self.check(source, &claim, &proof, check)? {
                // The others may be on a fork. They are asked afterwards, because a long sync could make
                // the client forget the proof's epoch.
                if !is_state && self.sources.all.len() > 1 {
                    self.sync(None)?;
                    self.require_active()?;
                }

                return Ok((answer, proof));
            }
        }
        stale.sort_by_key(|(_, claim, _)| Reverse(claim.version));
        for (source, claim, proof) in stale {
            if let Some(answer) = self.check(source, &claim, &proof, check)? {
                return Ok((answer, proof));
            }
        }
        Err(self.too_far_back().map_or_else(|| self.failure(), Failure::Client))
    }

    /// If the only proofs are from before what the client trusts, its anchor is the cause.
    fn too_far_back(&self) -> Option<quorate::Error> {
        let faults = self.faults.iter().flatten().filter(|it| it.kind() != ErrorKind::Missing);
        let refusals =
            faults.map(|it| it.refusal().filter(|it| it.code() == ErrorCode::ForgottenEpoch));
        refusals.collect::<Option<Vec<_>>>()?.pop().cloned()
    }

    fn fetch(&mut self, source: usize, query: &Query) -> Result<Option<(Claim, Vec<u8>)>, Failure> {
        if !self.is_usable(source) {
            return Ok(None);
        }
        let (network, query) = (self.sources.network, query.clone());
        let (asked, mut asking) =
            (self.sources.all[source].clone(), Asking::new(self.sources.options));
        asking.ask(source, move |call| {
            let proof = query.ask(&*asked, call)?;
            Ok((claim::of_proof(network, &query, &proof)?, proof))
        });
        loop {
            match asking.next() {
                Some((_, Ok(answer))) => return Ok(Some(answer)),
                Some((_, Err(error))) => return self.blame(source, error).map(|()| None),
                None => asking.progress().try_for_each(|(_, bytes)| self.show(source, bytes))?,
            }
        }
    }

    fn check<T>(
        &mut self,
        source: usize,
        claim: &Claim,
        proof: &[u8],
        check: &mut Check<'_, T>,
    ) -> Result<Option<T>, Failure> {
        let is_ahead = |client: &LightClient| client.epoch() < Some(claim.epoch);
        if is_ahead(self.client) {
            self.sync(Some(claim.epoch))?;
            self.require_active()?;
        }
        match check(self.client, proof) {
            Ok(answer) => return Ok(Some(answer)),
            // What kept the endings from coming is the cause, and has been told.
            Err(_) if is_ahead(self.client) && self.faults[source].is_some() => {}
            Err(refusal) => self.blame(source, fault(refusal)?)?,
        }
        Ok(None)
    }
}
