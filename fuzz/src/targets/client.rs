//! The light client, on the bundles of a [`World`] for each epoch, with a clock that jumps.
//!
//! It never moves back, a refusal changes nothing, and it freezes only when over a third is faulty,
//! blaming no honest member. It takes every good commit of its epoch, and every conflict in an epoch
//! that it remembers. No commit shortens its trust, and all that it accepts have one block in a round
//! and one log, so that an index has one answer under any of their roots.
//!
//! The client is on a host, where signatures cost nothing. In some runs they are
//! real, and two standalone clients must agree with it: one is exported and imported after each call.

use std::collections::BTreeMap;

use arbitrary::{Result, Unstructured};
use quorate::{Anchor, Commit, Conflict, Error, ErrorCode, LightClient, Relation, Status};
use quorate::{Header, TrustingPeriod, Update};
use quorate_fixtures::START;

use crate::host::Credulous;
use crate::view::{View, reopen};
use crate::world::{Cast, EPOCHS, Signatures, World};
use crate::{Target, samples};

pub const TARGET: Target = Target {
    name: "client",
    run: |input| run(&mut Unstructured::new(input)).unwrap_or("empty"),
    seeds: || samples::noise(100, 400),
    reaches: &["active", "expired", "frozen"],
};

struct Clients {
    host: Credulous,
    view: View,
    standalone: Option<[LightClient; 2]>,
    now: u64,
    /// Each commit that was accepted, by epoch and round.
    accepted: BTreeMap<(u64, u64), Header>,
}

fn run(input: &mut Unstructured<'_>) -> Result<&'static str> {
    let cast = Cast::pick(input)?;
    let is_bare = !cast.is_diem && input.arbitrary()?;
    let anchor = if is_bare { &Anchor::from(cast.anchor().trust().hash) } else { cast.anchor() };
    let period = *input.choose(&[TrustingPeriod::Unlimited, TrustingPeriod::Seconds(600)])?;
    let how = if input.choose_index(16)? == 1 { Signatures::Real } else { Signatures::Blank };
    let first = LightClient::new(anchor, period, START);
    let mut clients = Clients {
        host: Credulous::start(anchor, period, START),
        view: View::of(&first),
        standalone: (how == Signatures::Real).then(|| [first.clone(), first]),
        now: START,
        accepted: BTreeMap::new(),
    };

    // Some runs first go on through many epochs.
    let head_start = if input.choose_index(16)? == 1 { EPOCHS - 8 } else { 0 };
    let mut worlds = BTreeMap::new();
    for number in 1..=head_start {
        let mut world = World::new(cast.at(number), input)?;
        world.end_at_once(input)?;
        let ending = world.offer(how, &mut Unstructured::new(&[]))?.expect("the epoch has ended");
        clients.update(&world, &ending.bytes);
        worlds.insert(number, world);
    }

    let mut was_frozen = false;
    while !input.is_empty() && !was_frozen {
        let current = clients.epoch();
        let cast = cast.at(match input.choose_index(8)? {
            5 => current - 1,
            6 => input.int_in_range(1..=current + 1)?,
            _ => current,
        });
        let world = worlds.entry(cast.number()).or_insert(World::new(cast, input)?);
        world.grow(input)?;
        let Some(offer) = world.offer(how, input)? else { continue };
        was_frozen = clients.status() == Status::Frozen;
        match input.choose_index(16)? {
            13 => clients.now = START + input.int_in_range(0..=1500)?,
            14 | 15 => {
                let other = world.offer(how, input)?.expect("there was one before");
                clients.submit(world, &offer.bytes, &other.bytes);
            }
            _ => clients.update(world, &offer.bytes),
        }
    }
    Ok(clients.status().as_str())
}

impl Clients {
    fn update(&mut self, world: &World, bundle: &[u8]) {
        let (now, status) = (self.now, self.status());
        let outcome = self.host.call(|client| client.update(bundle, now));
        for client in self.standalone.iter_mut().flatten() {
            assert_eq!(client.update(bundle, now), outcome);
        }
        let before = self.look_again();
        assert!(status == Status::Active || outcome.is_err());

        let Ok(commit) = verify(world, bundle) else { return assert!(outcome.is_err()) };
        let offered = (world.cast.number(), commit.header().round);
        let latest = before.latest.as_ref().map(|latest| (latest.epoch(), latest.header().round));
        let is_newer = offered.0 == before.epoch.unwrap_or(1) && Some(offered) > latest;
        let is_ending = commit.header().next_epoch.is_some();
        if matches!(outcome, Ok(Update::Advanced | Update::EpochChanged | Update::Known)) {
            self.accept(offered, commit.header());
        }
        match outcome {
            Ok(moved @ (Update::Advanced | Update::EpochChanged)) => {
                assert!(is_newer && is_ending == (moved == Update::EpochChanged));
                assert_eq!(self.view.latest.as_ref(), Some(commit.checkpoint()));
                assert_eq!(self.epoch(), offered.0 + u64::from(is_ending));
                assert!((is_ending && offered.0 == 1) || self.view.expires_at >= before.expires_at);
            }
            Ok(Update::Known) => {
                assert!(!is_newer && offered.0 <= self.epoch());
                assert_eq!(self.view, before);
            }
            Ok(Update::Conflict(conflict)) => self.check_frozen(world, conflict, &before),
            Err(Error::NeedsEvidence { epoch, round, .. }) => {
                let known = &self.accepted[&(epoch, round)];
                assert!(if epoch == offered.0 {
                    !world.is_safe()
                } else {
                    !has_one_log(known, commit.header())
                });
            }
            Err(Error::FutureCommit { .. }) => assert!(is_newer),
            // A hand-over may skip or repeat an epoch.
            Err(error) if is_ending && error.code() == ErrorCode::InvalidConfig => {}
            Err(error) => assert!(self.may_refuse(world, &error), "a commit is refused: {error}"),
        }
    }

    fn submit(&mut self, world: &World, a: &[u8], b: &[u8]) {
        let (now, status) = (self.now, self.status());
        let outcome = self.host.call(|client| client.submit_evidence(a, b, now));
        for client in self.standalone.iter_mut().flatten() {
            assert_eq!(client.submit_evidence(a, b, now), outcome);
        }
        let before = self.look_again();
        assert!(status == Status::Active || outcome.is_err());

        match (outcome, conflict_between(world, a, b)) {
            (Ok(conflict), expected) => {
                assert_eq!(Some(&conflict), expected.as_ref());
                self.check_frozen(world, conflict, &before);
            }
            (Err(error), Some(_)) => {
                assert!(self.may_refuse(world, &error), "evidence is refused: {error}");
            }
            (Err(_), None) => {}
        }
    }

    fn accept(&mut self, place: (u64, u64), header: &Header) {
        assert_eq!(self.accepted.entry(place).or_insert(*header), header);
        let all = self.accepted.values();
        assert!(all.clone().zip(all.skip(1)).all(|(lower, higher)| has_one_log(lower, higher)));
    }

    /// Whether `error` is a fair answer to good bundles of this world.
    fn may_refuse(&self, world: &World, error: &Error) -> bool {
        let (number, current) = (world.cast.number(), self.epoch());
        if self.status() != Status::Active {
            matches!(error, Error::Frozen | Error::Expired { .. })
        } else if number == current {
            let is_named = world.cast.is_diem || self.view.trust == world.cast.anchor().trust();
            !is_named || error.code() == ErrorCode::MissingConfig
        } else if number < current {
            // Of an epoch that was dropped, a bundle without its config cannot be placed.
            self.view.expires_at.is_some()
                && [ErrorCode::ForgottenEpoch, ErrorCode::MissingConfig].contains(&error.code())
        } else {
            true
        }
    }

    fn check_frozen(&self, world: &World, conflict: Conflict, before: &View) {
        world.judge(&conflict);
        assert_eq!(self.view.latest, before.latest);
        let (kept, a, b) = self.view.evidence.as_ref().expect("it is frozen");
        assert_eq!(*kept, conflict);
        assert_eq!(conflict_between(world, a, b), Some(conflict));
    }

    /// Checks that all the clients are in one state, and returns the state before.
    fn look_again(&mut self) -> View {
        let view = self.host.call(|client| Ok(View::of(client))).unwrap();
        if let Some([plain, reopened]) = &mut self.standalone {
            *reopened = reopen(reopened);
            assert!(reopened.export() == plain.export());
            assert_eq!(View::of(plain), view);
        }
        std::mem::replace(&mut self.view, view)
    }

    fn epoch(&self) -> u64 {
        self.view.epoch.unwrap_or(1)
    }

    fn status(&self) -> Status {
        LightClient::load(&self.host).unwrap().status(self.now)
    }
}

fn has_one_log(lower: &Header, higher: &Header) -> bool {
    lower.size < higher.size || (lower.size, lower.root) == (higher.size, higher.root)
}

fn verify(world: &World, bundle: &[u8]) -> Result<Commit, Error> {
    world.cast.anchor().verify_with(bundle, &&Credulous::default())
}

fn conflict_between(world: &World, a: &[u8], b: &[u8]) -> Option<Conflict> {
    match verify(world, a).ok()?.compare(&verify(world, b).ok()?).unwrap() {
        Relation::Conflict(conflict) => Some(conflict),
        _ => None,
    }
}
