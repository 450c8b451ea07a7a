//! Cutting one transaction's proof from a chunk.

use std::sync::Arc;

use quorate::Network::Aptos;
use quorate_fixtures::diem::backup::Backup;
use quorate_fixtures::diem::moves::{Call, StructTag};
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Status, TransactionInfo, account};
use quorate_fixtures::http::{Listing, Server};
use quorate_fixtures::sha3;
use quorate_sources::{ErrorKind, Source};

use crate::support::*;

fn serve(backup: &Backup, network: quorate::Network) -> (Server, Arc<dyn Source>) {
    let server = Server::start(backup.stored(), Listing::Index);
    let source = open(network, server.url());
    (server, source)
}

#[test]
fn every_leaf_of_every_range_has_its_path() {
    let (ledger, folder) =
        (CHAIN.newest().ledger_info.commit_info.version, tempfile::tempdir().unwrap());
    for first in 0..=ledger {
        for last in first..=ledger {
            let path = folder.path().join(format!("{first}-{last}"));
            Backup::new(Aptos)
                .add_transactions(&CHAIN, first..=last, ledger, 99, &[0; 70])
                .write(&path);
            let source = open(Aptos, path);
            for version in first..=last {
                let proof = source.transaction(version, &call()).unwrap();
                assert_eq!(proof, CHAIN.transaction_proof(version, ledger).encode());
            }
        }
    }
}

#[cfg(feature = "ed25519-networks")]
#[test]
fn libra_and_diem_transactions_verify() {
    use quorate::{Anchor, Network};
    use quorate_fixtures::diem::{Ledger, ValidatorSet};

    for network in [Network::Libra, Network::Diem] {
        let ledger = Ledger::new(ValidatorSet::new(network, 1, &[1; 3], 7));
        let transactions: Vec<_> = (1..=7).map(|len| vec![32; 40 * len]).collect();
        let mut backup = Backup::new(network);
        backup.add_endings(&[ledger.anchor().clone()], 1).add_log(ledger.set(), &transactions, 3);
        let (_server, source) = serve(&backup, network);

        let config = source.ending_at(0, &call()).unwrap();
        let anchor = Anchor::new(network, Some(ledger.waypoint()), Some(&config)).unwrap();
        for (version, transaction) in (0..).zip(transactions) {
            let proof = source.transaction(version, &call()).unwrap();
            let entry = anchor.verify(&proof).unwrap().include(&proof, Some(version)).unwrap();
            let hash = sha3(&[&ledger.set().dialect().message("Transaction", &()), &transaction]);
            assert_eq!(entry.transaction().unwrap().hash, hash);
        }
    }
}

/// Anyone can send a transaction whose argument reads as the rest of a record.
#[test]
fn a_false_cut_in_an_argument_spoils_nothing() {
    let submit = |argument: Vec<u8>| {
        let mut chain = CHAIN.clone();
        let call = Call { function: StructTag::framework("any", "thing"), args: vec![argument] };
        (chain.submit(account("mallory"), call, Status::Success, &[]), chain.close_block(), chain)
    };
    let (version, _, trial) = submit(vec![0xee; 200]);
    let bytes = &trial.records()[version as usize].transaction;
    let start = bytes.windows(200).position(|it| it == [0xee; 200]).unwrap();
    let hash = sha3(&[&trial.dialect().message("Transaction", &()), &bytes[..start]]);
    let info = TransactionInfo::new(trial.dialect(), hash, 0, Status::Success);
    let mut argument = [vec![0], encode(&info)].concat();
    argument.resize(200, 0);

    let (version, last, chain) = submit(argument);
    let (_server, source) =
        serve(Backup::new(Aptos).add_transactions(&chain, 0..=last, last, 99, &[0]), Aptos);
    for version in [0, version] {
        let proof = source.transaction(version, &call()).unwrap();
        assert_eq!(proof, chain.transaction_proof(version, last).encode());
    }
}

#[test]
fn a_chunk_that_does_not_fit_its_manifest_or_proof_is_invalid() {
    type Spoil = fn(&mut Vec<u8>);
    let spoils: [(&str, Spoil); 7] = [
        (".chunk", |it| it[5] ^= 1),
        (".chunk", |it| it.truncate(it.len() - 1)),
        (".chunk", |it| it.extend(it.clone())),
        (".chunk", Vec::clear),
        (".proof", |it| it[0] = 200),
        (".proof", |it| _ = it.splice(0..33, [0])),
        (".manifest", |it| *it = String::from_utf8_lossy(it).replace("V1", "V2").into()),
    ];
    for (number, (file, spoil)) in spoils.into_iter().enumerate() {
        let mut backup = Backup::of(&CHAIN);
        spoil(backup.file("transaction_1-", file));
        let (_server, source) = serve(&backup, Aptos);
        let error = source.transaction(1, &call()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid, "{number}: {error}");
    }
}

#[test]
fn a_transaction_is_cut_whatever_became_of_it() {
    let mut chain = CHAIN.clone();
    let first = chain.close_block() + 1;
    for (status, _) in Status::all(chain.dialect()) {
        let call = Call { function: StructTag::framework("any", "thing"), args: vec![] };
        chain.submit(account("alice"), call, status, &[]);
    }
    let last = chain.close_block();
    let (_server, source) =
        serve(Backup::new(Aptos).add_transactions(&chain, first..=last, last, 99, &[0]), Aptos);
    for version in first..=last {
        let proof = source.transaction(version, &call()).unwrap();
        assert_eq!(proof, chain.transaction_proof(version, last).encode());
    }
}
