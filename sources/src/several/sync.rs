//! Asks every source for every ending, and gives the client each one that it has not had.
//!
//! Sources go at their own pace, each in its [`Lane`]. The fastest brings the progress, and the
//! others show whether they agree: an ending that differs goes to the client too, which freezes if
//! it verifies.

use std::collections::BTreeMap;
use std::mem;
use std::time::{Duration, Instant};

use quorate::diem::Claim;
use quorate::limits::PAST_EPOCHS;
use quorate::{ErrorCode, Status, Update};
use sha3::{Digest, Sha3_256};

use super::Session;
use super::lane::{Lane, State, Step};
use super::report::{Event, Failure, fault};
use crate::asking::Asking;
use crate::error::{Error, ErrorKind, Result as Answer};
use crate::source::{PAGE, refuse};
use crate::{chunk, claim, feed};

/// How many epochs one source may lead another by. The client must still remember an epoch when the
/// slowest shows its ending.
const MAX_LEAD: u64 = PAST_EPOCHS as u64 / 2;

/// For how many timeouts, in all, a source that is ahead waits for those that lag.
const PATIENCE: u32 = 4;

/// How often a source is asked again for an ending that its newest commit implies. An epoch may end
/// between two questions.
const MAX_GAPS: usize = 2;

/// How much older than the client's a source's newest commit may be, in microseconds, before it is
/// called behind. Two good nodes are never at quite the same block.
const MAX_LAG: u64 = 60_000_000;

struct Sync<'s, 'a> {
    session: &'s mut Session<'a>,
    /// The epoch at which to stop, if not at the newest commit.
    until: Option<u64>,
    lanes: Vec<Lane>,
    asking: Asking<Vec<Vec<u8>>>,
    /// For the last epochs, a digest of the ending that the client took.
    taken: BTreeMap<u64, [u8; 32]>,
}

impl Session<'_> {
    /// Tells whether some source was followed to its end, or to `until`, or the client froze.
    pub(super) fn sync(&mut self, until: Option<u64>) -> Result<bool, Failure> {
        let first = match (self.client.epoch(), self.client.trust().version) {
            (None, Some(version)) => Step::Anchor(version),
            (None, None) => {
                return Err(refuse("sources need the whole waypoint, VERSION:HASH").into());
            }
            (Some(epoch), _) if self.client.latest().is_none() => Step::Endings(epoch),
            // The ending that the client has shows whether the source is on the same chain.
            (Some(epoch), _) => Step::Endings(epoch.saturating_sub(1)),
        };
        let state =
            |source| if self.is_usable(source) { State::Ready(first) } else { State::Dropped };
        let lanes = (0..self.sources.all.len()).map(state).map(Lane::new).collect();
        let asking = Asking::new(self.sources.options);
        Sync { session: self, until, lanes, asking, taken: BTreeMap::new() }.run()
    }
}

impl Sync<'_, '_> {
    fn run(mut self) -> Result<bool, Failure> {
        let mut waited = Duration::ZERO;
        while self.ask_those_ready() {
            let (started, is_held_up) = (Instant::now(), self.is_held_up());
            if is_held_up && waited > PATIENCE * self.session.sources.options.timeout() {
                self.drop_the_asked()?;
                waited = Duration::ZERO;
                continue;
            }
            let answer = self.asking.next();
            if is_held_up {
                waited += started.elapsed();
            }
            self.asking
                .progress()
                .try_for_each(|(source, bytes)| self.session.show(source, bytes))?;
            if let Some((source, answer)) = answer {
                self.lanes[source].state = self.after(source, answer)?;
                if self.session.client.status((self.session.now)()) == Status::Frozen {
                    return Ok(true);
                }
            }
        }
        self.session.require_active()?;
        self.conclude()
    }

    fn epoch(&self) -> Option<u64> {
        self.session.client.epoch()
    }

    /// The first epoch whose ending a source at `step` is yet to show.
    fn place(&self, step: Step) -> u64 {
        match step {
            Step::Anchor(_) => self.taken.keys().next().copied().unwrap_or(0),
            Step::Endings(epoch) | Step::Latest(epoch) => epoch,
        }
    }

    /// Tells whether any question is open.
    fn ask_those_ready(&mut self) -> bool {
        if self.lanes.iter().all(|lane| lane.step().is_none()) {
            self.unpark();
        }
        let last = self.lanes.iter().filter_map(Lane::step).map(|step| self.place(step)).min();
        let limit = last.unwrap_or(0).saturating_add(MAX_LEAD);
        for source in 0..self.lanes.len() {
            if let State::Ready(step) = self.lanes[source].state
                && self.place(step) <= limit
            {
                let asked = self.session.sources.all[source].clone();
                self.asking.ask(source, move |call| step.ask(&*asked, call));
                self.lanes[source].state = State::Asked(step);
            }
        }
        !self.asking.is_idle()
    }

    fn unpark(&mut self) {
        let Some(epoch) = self.epoch() else { return };
        for lane in &mut self.lanes {
            if matches!(lane.state, State::Parked(at, _) if at < Some(epoch)) {
                lane.state = State::Ready(Step::Endings(epoch.saturating_sub(1)));
            }
        }
    }

    /// Whether a source is waiting, and only for those that are not yet as far as the client. One
    /// that may bring something new is never hurried, or a withholder could outrun it.
    fn is_held_up(&self) -> bool {
        let lags = |lane: &Lane| match lane.state {
            State::Asked(step) => Some(self.place(step).saturating_add(1)) < self.epoch(),
            _ => true,
        };
        let waits = |lane: &Lane| match &lane.state {
            State::Ready(_) | State::Done(None) => true,
            State::Done(Some(newest)) => Some(claim::open_epoch(newest)) >= self.epoch(),
            _ => false,
        };
        self.lanes.iter().all(lags) && self.lanes.iter().any(waits)
    }

    fn drop_the_asked(&mut self) -> Result<(), Failure> {
        for source in self.asking.open().collect::<Vec<_>>() {
            self.asking.abandon(source);
            let error = Error::new(ErrorKind::Slow, "it cannot keep up with the other sources");
            self.lanes[source].state = self.drop(source, error)?;
        }
        Ok(())
    }

    fn drop(&mut self, source: usize, error: Error) -> Result<State, Failure> {
        self.session.blame(source, error).map(|()| State::Dropped)
    }

    /// Where a source is after this answer.
    fn after(&mut self, source: usize, answer: Answer<Vec<Vec<u8>>>) -> Result<State, Failure> {
        let Some(step) = self.lanes[source].step() else { return Ok(State::Dropped) };
        let outcome = match (step, answer) {
            (_, Err(error)) => Err(error),
            (Step::Endings(epoch), Ok(page)) if page.is_empty() && self.until.is_none() => {
                Ok(State::Ready(Step::Latest(epoch)))
            }
            // Only an unverified proof says that there is more, so this source is not to blame.
            (Step::Endings(_), Ok(page)) if page.is_empty() => Ok(State::Done(None)),
            (Step::Endings(epoch), Ok(page)) => self.take_page(source, epoch, page)?,
            (Step::Anchor(version), Ok(page)) => self.take_anchor(source, version, page)?,
            (Step::Latest(epoch), Ok(page)) => self.take_latest(source, epoch, &page[0])?,
        };
        outcome.or_else(|error| self.recover(source, step, error))
    }

    /// What is left to try with a source that has failed at `step`.
    fn recover(&mut self, source: usize, step: Step, error: Error) -> Result<State, Failure> {
        let (place, epoch) = (self.place(step), self.epoch());
        let lane = &mut self.lanes[source];
        Ok(match (error.kind(), step, epoch) {
            (ErrorKind::Down, ..) if mem::take(&mut lane.has_served) => State::Ready(step),
            // Its history starts later. First the client's last ending, and then the next.
            (ErrorKind::Missing, Step::Endings(_), Some(epoch)) if place < epoch => {
                State::Ready(Step::Endings((place + 1).max(epoch - 1)))
            }
            (ErrorKind::Missing, Step::Anchor(_), _) => State::Parked(None, error),
            (ErrorKind::Missing, Step::Endings(_), _) => State::Parked(epoch, error),
            // Strangers signed it. If that is a fork, the rival ending lies further back.
            (ErrorKind::Invalid, Step::Endings(_) | Step::Latest(_), _)
                if error.refusal().is_some() && mem::take(&mut lane.is_unplaced) =>
            {
                let oldest = place.saturating_sub(PAGE as u64);
                State::Ready(Step::Endings(oldest))
            }
            _ => self.drop(source, error)?,
        })
    }

    fn take_anchor(
        &mut self,
        source: usize,
        version: u64,
        page: Vec<Vec<u8>>,
    ) -> Result<Answer<State>, Failure> {
        let next = match claim::of_ending_at(self.session.sources.network, version, &page[0]) {
            Ok(claim) => self.take_page(source, claim.epoch, page)?,
            Err(error) => Err(error),
        };
        // Once the client has the true one, it passes over another as too old to check.
        if next.is_ok() && self.lanes[source].is_unplaced {
            return Ok(Err(Error::invalid("its ending is not the one that the waypoint names")));
        }
        Ok(next)
    }

    fn take_page(
        &mut self,
        source: usize,
        epoch: u64,
        mut page: Vec<Vec<u8>>,
    ) -> Result<Answer<State>, Failure> {
        let stray = claim::keep_run(self.session.sources.network, epoch, &mut page).err();
        let digest = |ending: &[u8]| <[u8; 32]>::from(Sha3_256::digest(ending));
        let numbered = || (epoch..=u64::MAX).zip(&page);
        let is_taken =
            |(epoch, ending): &(u64, &Vec<u8>)| self.taken.get(epoch) == Some(&digest(ending));
        let known = numbered().take_while(is_taken).count();

        let ended = self.epoch().map_or(0, |open| open.saturating_sub(epoch));
        let fed = feed::endings(self.session.client, &page[known..], (self.session.now)());
        let good = known + fed.count;
        let next = epoch.saturating_add(good as u64);
        if let Some(update) = &fed.update {
            // Those that the client had passed are told apart, so that nobody relays them again.
            let new = match update {
                Update::EpochChanged => ended.clamp(known as u64, good as u64) as usize,
                _ => known,
            };
            for (run, update) in [(known..new, &Update::Known), (new..good, update)] {
                if !run.is_empty() {
                    let [first, last] = [run.start, run.end - 1].map(|at| epoch + at as u64);
                    let (name, run) = (format!("endings-{first:06}-{last:06}"), &page[run]);
                    self.tell(source, update, &chunk::join(run), (&name, "chunk"), run.len())?;
                }
            }
            self.taken.extend(numbered().take(good).map(|(epoch, ending)| (epoch, digest(ending))));
            while self.taken.len() > PAST_EPOCHS {
                self.taken.pop_first();
            }
        }
        if known > 0 || fed.update.is_some() {
            (self.lanes[source].has_served, self.lanes[source].is_unplaced) = (true, false);
        }
        Ok(match fed.refusal.map(fault).transpose()?.or(stray) {
            Some(error) => Err(error),
            None if self.until.is_some_and(|until| next >= until) => Ok(State::Done(None)),
            None => Ok(State::Ready(Step::Endings(next))),
        })
    }

    fn take_latest(
        &mut self,
        source: usize,
        epoch: u64,
        newest: &[u8],
    ) -> Result<Answer<State>, Failure> {
        let claim = match claim::of(self.session.sources.network, newest) {
            Ok(claim) => claim,
            Err(error) => return Ok(Err(error)),
        };
        match self.session.client.update(newest, (self.session.now)()) {
            Ok(update) => {
                let name = format!("commit-{:06}-{:09}", claim.epoch, claim.round);
                self.tell(source, &update, newest, (&name, "bcs"), 1)?;
            }
            Err(error)
                if matches!(error.code(), ErrorCode::MissingEpoch | ErrorCode::ForgottenEpoch) => {}
            Err(refusal) => return fault(refusal).map(Err),
        }
        let lane = &mut self.lanes[source];
        if claim.epoch <= epoch {
            return Ok(Ok(State::Done(Some(Box::new(claim)))));
        }
        lane.gaps += 1;
        if lane.gaps <= MAX_GAPS {
            return Ok(Ok(State::Ready(Step::Endings(epoch))));
        }
        let gap = format!("it claims to be in epoch {}, and withholds ending {epoch}", claim.epoch);
        Ok(Err(Error::new(ErrorKind::Behind, gap)))
    }

    fn tell(
        &mut self,
        source: usize,
        update: &Update,
        file: &[u8],
        (stem, extension): (&str, &str),
        count: usize,
    ) -> Result<(), Failure> {
        // A rival must not be saved over what it conflicts with.
        let rival = if matches!(update, Update::Conflict(_)) { "-rival" } else { "" };
        let name = &format!("{stem}{rival}.{extension}");
        let Session { sources, client, observe, .. } = &mut *self.session;
        let source = sources.all[source].name();
        Ok(observe(Event::Taken { source, client, update, file, name, count })?)
    }

    /// Only now is it known who is behind.
    fn conclude(mut self) -> Result<bool, Failure> {
        if self.until.is_some() && self.epoch() >= self.until {
            return Ok(true);
        }
        let mut is_followed = false;
        for (source, lane) in mem::take(&mut self.lanes).into_iter().enumerate() {
            let fault = match lane.state {
                State::Parked(_, error) => Some(error),
                State::Done(Some(newest)) if Some(claim::open_epoch(&newest)) < self.epoch() => {
                    let lack = format!("it has not seen epoch {} end", claim::open_epoch(&newest));
                    Some(Error::new(ErrorKind::Behind, lack))
                }
                State::Done(Some(newest)) => {
                    is_followed = true;
                    self.lag(&newest)
                }
                _ => None,
            };
            fault.map_or(Ok(()), |fault| self.session.blame(source, fault))?;
        }
        Ok(is_followed)
    }

    fn lag(&self, newest: &Claim) -> Option<Error> {
        let lag = self.session.client.latest()?.header().timestamp.saturating_sub(newest.timestamp);
        let seconds = Duration::from_micros(lag).as_secs();
        let message = format!("its newest commit is {seconds} seconds older than the client's");
        (lag > MAX_LAG).then(|| Error::new(ErrorKind::Behind, message))
    }
}
