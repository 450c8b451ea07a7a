# shellcheck shell=bash
# Faults that `scripts/proof faults` puts into a copy of the verifier, one at a time.

fault "exactly two thirds is a quorum" model/quorum.rs \
    'power <= two_thirds(total)' 'power < two_thirds(total)'
fault "a 3-chain may skip a round" model/commit_rule.rs \
    'third.round - first.round == 2' 'third.round - first.round <= 3'
fault "a hand-over may change" model/header.rs \
    'self.next_epoch != earlier.next_epoch' 'self.next_epoch.is_none()'
fault "a lock binds in its own last round" model/faults.rs \
    'committed.saturating_add(2)' 'committed.saturating_add(1)'
fault "a leading QC's word convicts those who did not sign it" model/faults.rs \
    'witness.unwrap_or(jump)' 'jump'
fault "the two last QCs are evidence across rounds" model/faults.rs \
    'zip(higher.qc(round))' 'zip(higher.certificates.last())'
fault "only the first fault names culprits" model/blame.rs \
    'if tally.convict(' 'if proven.is_none() && tally.convict('
fault "only the first jump is a broken lock" model/faults.rs \
    'jumps(lower, higher).map' 'jumps(lower, higher).take(1).map'
fault "a child of the commit does not extend it" model/compare.rs \
    'block.round >= lower.committed.round' 'block.round > lower.committed.round'
