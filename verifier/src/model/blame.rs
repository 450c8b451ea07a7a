//! From faults to culprits.

use std::prelude::v1::*;
use std::{iter, mem};

use super::faults::Fault;
use super::{Certificate, Committee, Conflict, Member};

/// The conflict that `faults` make, if there are any.
///
/// The first fault that convicts more than a third of the power gives the kind, and then the guilty
/// of every fault are named. Without one, nobody is, and the first fault says what is missing.
pub(super) fn blame(
    faults: &mut dyn Iterator<Item = Fault<'_>>,
    committee: Committee<'_>,
) -> Option<Conflict> {
    let first = faults.next()?;
    let (kind, missing) = (first.kind.clone(), first.missing.clone());
    let (mut tally, mut proven) = (Tally::new(committee.members), None);
    for fault in iter::once(first).chain(faults) {
        if tally.convict(&fault.evidence) > committee.total_power / 3 {
            proven.get_or_insert(fault.kind);
        }
    }
    Some(match proven {
        Some(kind) => Conflict { kind, culprits: tally.culprits(), missing: Vec::new() },
        None => Conflict { kind, culprits: Vec::new(), missing },
    })
}

/// Who is guilty so far. A fault costs only as much as its votes, however many members there are.
struct Tally<'a>(Vec<Suspect<'a>>);

struct Suspect<'a> {
    member: &'a Member,
    /// How many of one fault's QCs it signed, and 0 between faults.
    signed: usize,
    is_guilty: bool,
}

impl<'a> Tally<'a> {
    fn new(members: &'a [Member]) -> Self {
        Self(members.iter().map(|member| Suspect { member, signed: 0, is_guilty: false }).collect())
    }

    /// Finds guilty the members who signed all of `evidence`, and returns their power.
    fn convict(&mut self, evidence: &[&Certificate]) -> u64 {
        let signers = evidence.iter().flat_map(|qc| qc.signers());
        for &signer in signers.clone() {
            if let Some(suspect) = self.0.get_mut(signer) {
                suspect.signed += 1;
            }
        }
        let mut power = 0;
        for &signer in signers {
            if let Some(suspect) = self.0.get_mut(signer)
                && mem::take(&mut suspect.signed) == evidence.len()
            {
                suspect.is_guilty = true;
                power += suspect.member.power;
            }
        }
        power
    }

    fn culprits(&self) -> Vec<Member> {
        let guilty = self.0.iter().filter(|suspect| suspect.is_guilty);
        guilty.map(|suspect| suspect.member.clone()).collect()
    }
}
