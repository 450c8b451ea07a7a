//! Which kind a file is, what it says, and what it may serve as.

use quorate::{Anchor, Network};
use quorate_fixtures::diem::wire::{BlockInfo, VoteData, chunk, encode, epoch_change_proof};

use super::{anchor, inspect, ledger};
use crate::assert_refused;

/// A file of each kind, with its name for programs and for people.
fn kinds() -> [(Vec<u8>, &'static str, &'static str); 6] {
    let ledger = ledger(1..=3);
    let ending = [ledger.anchor().clone()];
    [
        (encode(&ledger.ledger_info(1)), "ledger_info", "ledger info"),
        (epoch_change_proof(&ending), "epoch_change_proof", "epoch-change proof"),
        (chunk(&ending), "backup_chunk", "backup chunk"),
        (encode(&ledger.quorum_certs(1)), "quorum_certs", "list of QCs"),
        (encode(&ledger.proof(1, 3)), "transaction_proof", "transaction proof"),
        (encode(&ledger.trusted_state(1)), "trusted_state", "trusted state"),
    ]
}

#[test]
fn a_file_is_the_kind_that_reads_it_to_its_end() {
    for (file, name, words) in kinds() {
        let kind = inspect(&file).unwrap().kind;
        assert_eq!((kind.as_str(), kind.to_string()), (name, words.into()));
    }
}

#[test]
fn a_damaged_file_is_explained_by_the_kind_that_read_furthest() {
    for (file, _, words) in kinds() {
        let nearest = format!("diem file: the nearest kind is {words}: ");
        let (short, long) = (&file[..file.len() - 1], [&file[..], &[0]].concat());
        assert_refused(inspect(short), "malformed", &format!("{nearest}the input ends early"));
        assert_refused(inspect(&long), "malformed", &nearest);
        assert_refused(inspect(&long), "malformed", &format!(", at byte {}", file.len()));
    }
    assert_refused(inspect(&[]), "malformed", "diem file: it is empty");
}

#[test]
fn no_file_can_be_cut_short() {
    for (file, name, _) in kinds() {
        // One or two zero bytes are an empty list.
        for end in 3..file.len() {
            assert!(inspect(&file[..end]).is_err(), "{end} bytes of a {name}");
        }
    }
}

#[test]
fn a_file_serves_only_as_what_its_kind_can_be() {
    let [(info, ..), _, (ending, ..), (qcs, ..), _, (state, ..)] = kinds();
    let new = |config: &[u8]| Anchor::new(Network::Diem, None, Some(config));
    let anchor = new(&ending).unwrap();
    let refused = |wanted, kind| format!("{wanted}: the file is of another kind: {kind}");
    assert_refused(new(&qcs), "malformed", &refused("config", "list of QCs"));
    assert_refused(anchor.verify(&state), "malformed", &refused("bundle", "trusted state"));
    let included = anchor.verify(&info).unwrap().include(&info, Some(0));
    assert_refused(included, "malformed", &refused("proof", "ledger info"));

    let empty = epoch_change_proof(&[]);
    assert_refused(anchor.verify(&empty), "no_commit", "the epoch-change proof is empty");
    assert_refused(anchor.verify(&ending.repeat(2)), "malformed", "the file holds 2 commits");
    let native = quorate::diem::inspect(Network::Native, &info);
    assert_refused(native, "invalid_argument", "native files");
}

#[test]
fn a_ledger_info_is_empty_only_if_all_of_it_is_zero() {
    let ledger = ledger([1]);
    let empty = ledger.set().dialect().empty_block();
    let verify = |block| anchor(&ledger).verify(&encode(&ledger.set().attest(block, &[0, 1, 2])));
    verify(BlockInfo { epoch: 1, round: 1, ..empty.clone() }).unwrap();
    let with_id = BlockInfo { id: ledger.last().id.clone(), ..empty.clone() };
    assert_refused(verify(with_id), "untrusted_config", "is of epoch 0");
    assert_refused(verify(empty), "no_commit", "the ledger info is empty");
}

#[test]
fn only_the_qc_on_genesis_goes_unsigned() {
    let ledger = ledger(1..=4);
    let starting = |round, commit: Option<BlockInfo>, signers: &[usize]| {
        let (block, mut qcs) = (ledger.block(round), ledger.quorum_certs(round));
        let votes = VoteData { proposed: block.clone(), parent: block.clone() };
        qcs[0] = ledger.set().certify(votes, commit.unwrap_or(block.clone()), signers);
        anchor(&ledger).verify(&encode(&qcs))
    };
    starting(0, None, &[]).unwrap();
    assert_refused(starting(1, None, &[]), "broken_chain", "block of round 1");
    assert_refused(starting(0, None, &[0]), "broken_chain", "block of round 0");
    let empty = ledger.set().dialect().empty_block();
    assert_refused(starting(0, Some(empty), &[]), "broken_chain", "block of round 0");
}

#[test]
fn inspect_tells_what_a_ledger_info_says() {
    let mut ledger = ledger([1, 3]);
    let next = ledger.hand_over(ledger.set().next());
    let infos = [ledger.ledger_info(3), ledger.ledger_info(4)];
    let claims = inspect(&chunk(&infos)).unwrap().claims;

    let (claim, block) = (&claims[0], ledger.block(3));
    assert_eq!((claim.epoch, claim.round, claim.parent_round), (1, 3, None));
    assert_eq!((claim.id, claim.root), (block.id.hash(), block.executed_state_id.hash()));
    assert_eq!((claim.version, claim.timestamp, claim.signers), (2, block.timestamp_usecs, 3));
    assert_eq!((&claim.bytes, claim.next.is_none()), (&Some(encode(&infos[0])), true));

    let set = claims[1].next.as_ref().unwrap();
    assert_eq!((set.epoch, set.waypoint, set.members.len()), (2, next.waypoint(), 4));
}

#[test]
fn inspect_tells_what_the_other_kinds_say() {
    let ledger = ledger([1, 3]);
    let qcs = inspect(&encode(&ledger.quorum_certs(1))).unwrap().claims;
    assert!(qcs.iter().map(|qc| (qc.parent_round, qc.round)).eq([(Some(0), 1), (Some(1), 3)]));

    let proof = inspect(&encode(&ledger.proof(2, 3))).unwrap();
    let transaction = proof.transaction.unwrap();
    assert_eq!((transaction.hash, transaction.gas_used), (ledger.transaction(2).hash(), 2));
    assert_eq!((transaction.status.to_string(), proof.claims[0].round), ("success".into(), 3));

    let set = inspect(&encode(&ledger.trusted_state(3))).unwrap().validators.unwrap();
    assert_eq!((set.epoch, set.waypoint.version, set.members.len()), (1, Some(2), 4));
}
