//! One of a gateway's sources, whose answers are screened before they are passed on.
//!
//! With no anchor, the verifier can still tell whether an answer holds under the validators that the
//! same source named in the ending before. That stops what is damaged or tampered with. It does not
//! stop a source that invents a whole chain, which only a client can refuse.

use std::collections::VecDeque;
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use quorate::diem::Claim;
use quorate::{Anchor, LightClient, Network, TrustingPeriod};

use crate::call::Call;
use crate::error::{Error, ErrorKind, Result};
use crate::source::{Query, Source};
use crate::{claim, feed, lock};

/// For how many epochs a source's validators are held.
const ANCHORS: usize = 4;

/// A time after any commit's, in seconds. A gateway has no clock to hold a chain to.
const END_OF_TIME: u64 = u64::MAX / 1_000_000;

pub(super) struct Upstream {
    network: Network,
    pub source: Arc<dyn Source>,
    anchors: Mutex<VecDeque<(u64, Anchor)>>,
    /// When it was last down or slow.
    pub failed: Mutex<Option<Instant>>,
    /// How many questions it has open, with those that nobody waits for any more.
    pub open: AtomicUsize,
}

/// What a source answered.
#[derive(Clone, Debug, Default)]
pub(super) struct Answer {
    /// Whether the verifier accepted it. Genesis, for one, has no signatures to check.
    pub is_screened: bool,
    /// The first epoch that had not ended as of its first ledger info, and the version.
    pub place: (u64, u64),
    /// One file, or any number of endings.
    pub files: Vec<Arc<[u8]>>,
}

impl Answer {
    fn new(is_screened: bool, claim: &Claim, files: Vec<Vec<u8>>) -> Self {
        let files = files.into_iter().map(Arc::from).collect();
        Self { is_screened, place: (claim::open_epoch(claim), claim.version), files }
    }
}

impl Upstream {
    pub fn new(network: Network, source: Arc<dyn Source>) -> Self {
        Self { network, source, anchors: Mutex::default(), failed: None.into(), open: 0.into() }
    }

    pub fn ending_at(&self, version: u64, call: &Call) -> Result<Answer> {
        let ending = self.source.ending_at(version, call)?;
        self.commit(&claim::of_ending_at(self.network, version, &ending)?, ending, call)
    }

    pub fn latest(&self, call: &Call) -> Result<Answer> {
        let newest = self.source.latest(call)?;
        self.commit(&claim::of(self.network, &newest)?, newest, call)
    }

    pub fn proof(&self, query: &Query, call: &Call) -> Result<Answer> {
        let proof = query.ask(&*self.source, call)?;
        let claim = claim::of_proof(self.network, query, &proof)?;
        let index = if let Query::Transaction(version) = *query { Some(version) } else { None };
        let verify = |anchor: Anchor| anchor.verify(&proof)?.include(&proof, index).map(drop);
        let is_screened = self.judge(self.anchor(claim.epoch, call)?.map(verify))?;
        Ok(Answer::new(is_screened, &claim, vec![proof]))
    }

    /// As many of the endings from `epoch` on as follow from each other.
    pub fn endings(&self, epoch: u64, call: &Call) -> Result<Answer> {
        let mut page = self.source.endings(epoch, call)?;
        let stray = claim::keep_run(self.network, epoch, &mut page);
        let Some(first) = page.first() else { return stray.map(|()| Answer::default()) };
        let claim = claim::of(self.network, first)?;
        let verify = |anchor: Anchor| anchor.verify(first).map(drop);
        let is_screened = self.judge(self.anchor(epoch, call)?.map(verify))?;

        let anchor = Anchor::new(self.network, None, Some(first))?;
        let mut client = LightClient::new(&anchor, TrustingPeriod::Unlimited, END_OF_TIME);
        let good = 1 + feed::endings(&mut client, &page[1..], END_OF_TIME).count;
        page.truncate(good);
        self.remember(epoch.saturating_add(good as u64), &page[good - 1])?;
        Ok(Answer::new(is_screened, &claim, page))
    }

    fn commit(&self, claim: &Claim, ledger_info: Vec<u8>, call: &Call) -> Result<Answer> {
        let verify = |anchor: Anchor| anchor.verify(&ledger_info).map(drop);
        let is_screened = self.judge(self.anchor(claim.epoch, call)?.map(verify))?;
        Ok(Answer::new(is_screened, claim, vec![ledger_info]))
    }

    /// Tells whether there was a verdict, and it was good.
    fn judge(&self, verdict: Option<Result<(), quorate::Error>>) -> Result<bool> {
        match verdict {
            None => Ok(false),
            Some(Ok(())) => Ok(true),
            // A restarted network has such an ending, and a client may hold its waypoint.
            Some(Err(quorate::Error::UnsignedEnding { .. })) => Ok(false),
            Some(Err(refusal)) => {
                // The fault may lie in the ending that named the validators.
                lock(&self.anchors).clear();
                Err(Error::invalid(refusal))
            }
        }
    }

    /// The validators of `epoch`, if the source has the ending before it.
    fn anchor(&self, epoch: u64, call: &Call) -> Result<Option<Anchor>> {
        if let Some((_, anchor)) = lock(&self.anchors).iter().find(|(its, _)| *its == epoch) {
            return Ok(Some(anchor.clone()));
        }
        let Some(before) = epoch.checked_sub(1) else { return Ok(None) };
        match self.source.endings(before, call) {
            Err(error) if error.kind() == ErrorKind::Missing => Ok(None),
            page => page?.first().map(|ending| self.remember(epoch, ending)).transpose(),
        }
    }

    fn remember(&self, epoch: u64, ending_before: &[u8]) -> Result<Anchor> {
        let anchor = Anchor::new(self.network, None, Some(ending_before))?;
        let mut anchors = lock(&self.anchors);
        anchors.retain(|(its, _)| *its != epoch);
        anchors.truncate(ANCHORS - 1);
        anchors.push_front((epoch, anchor.clone()));
        Ok(anchor)
    }
}
