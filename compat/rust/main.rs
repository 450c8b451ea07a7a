//! Names every public item of the release, with the types and traits that it had, and uses them.

#![allow(clippy::all, deprecated, reason = "this program does not follow later advice")]

mod shapes;

use std::cell::Cell;
use std::collections::BTreeMap;

use quorate::host::{Batch, SignatureCheck, Signed, Standalone, Storage};
use quorate::native::{Bundle, Config, Log, Proof, Record, vote_message};
use quorate::*;

const NOW: u64 = 1_790_000_060;

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../compat/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn text(name: &str) -> String {
    String::from_utf8(file(name)).unwrap().trim().into()
}

fn anchor() -> Anchor {
    Anchor::from(text("epoch.txt").parse::<Hash>().unwrap())
}

#[test]
fn verifying() -> Result<(), Error> {
    let commit: Commit = anchor().verify(&file("commit.cbor"))?;
    let header: &Header = commit.header();
    assert_eq!((header.round, header.size, header.next_epoch), (5u64, 4u64, None::<Hash>));
    assert_eq!(header.timestamp, 1_790_000_005_000_000u64);
    assert!(header.id.to_string().starts_with("242cd7af") && header.root.0[0] == 0x3e);
    let around: [&[Header]; 2] = [commit.ancestors(), commit.descendants()];
    assert_eq!((around.map(<[_]>::len), commit.origin()), ([3, 2], None::<Hash>));
    let last: &Certificate = commit.certificates().last().unwrap();
    assert_eq!((last.round(), last.signers(), last.power()), (7u64, &[0usize, 1, 2][..], 75u64));
    assert_eq!((commit.power(), commit.basis().as_str()), (75u64, "three_chain"));

    let at: &Checkpoint = commit.checkpoint();
    assert_eq!((at.network(), at.chain(), at.epoch()), (Network::Native, "demo", 1u64));
    assert_eq!((at.header(), at.basis(), at.successor()), (header, Basis::ThreeChain, None));

    let epoch: &Epoch = commit.epoch();
    assert_eq!((epoch.network(), epoch.chain(), epoch.number()), (Network::Native, "demo", 1u64));
    assert_eq!((epoch.trust(), epoch.total_power()), (anchor().trust(), 100u64));
    let Member { index, key, power, address, .. } = epoch.members()[1].clone();
    assert_eq!((index, key.len(), power, address), (1usize, 32, 25u64, None::<Vec<u8>>));
    assert_eq!(epoch.verify(&file("commit-no-config.cbor"))?.header(), header);
    let again = Anchor::new(Network::default(), None, Some(&epoch.encode()))?;
    assert_eq!((again.network(), again.epoch()), (Network::Native, Some(epoch)));
    assert_eq!(Anchor::from(epoch.clone()).trust(), Trust::from(epoch.trust().hash));

    let entry: Entry = commit.include(&file("proof.cbor"), None)?;
    assert_eq!((entry.index(), entry.bytes()), (2u64, &b"alice pays bob 4"[..]));
    assert_eq!((entry.transaction(), entry.commit()), (None, at));

    let error = anchor().verify(&file("bad-quorum.cbor")).unwrap_err();
    assert!(matches!(error, Error::NoQuorum { round: 7, power: 55, total: 100, .. }));
    assert_eq!((error.code(), error.code().as_str()), (ErrorCode::NoQuorum, "no_quorum"));
    Ok(())
}

#[test]
fn comparing() -> Result<(), Error> {
    let compare = |other: &str| {
        let (a, b) = anchor().verify_both(&file("commit.cbor"), &file(other));
        a?.compare(&b?)
    };
    assert_eq!(compare("commit-later.cbor")?, Relation::Extends(Side::B));
    assert_eq!(compare("commit.cbor")?.as_str(), "same");

    let Relation::Conflict(conflict) = compare("double-vote-b.cbor")? else { panic!() };
    assert!(matches!(conflict.kind(), ConflictKind::DoubleVote { round: 5u64, .. }));
    let culprits: Vec<_> = conflict.culprits().iter().map(|member| member.index).collect();
    assert_eq!((culprits, conflict.power()), (vec![1, 2], 45u64));

    let Relation::Conflict(conflict) = compare("broken-lock-compact.cbor")? else { panic!() };
    let ConflictKind::BrokenLock { side, round, committed, .. } = *conflict.kind() else {
        panic!()
    };
    assert_eq!((side, round, committed), (Side::B, 8u64, 5u64));
    let Missing { side, record, round, .. } = conflict.missing()[0];
    assert_eq!((side, record.as_str(), round), (Side::B, "qc", 8u64));
    assert_eq!(conflict.kind().as_str(), "broken_lock");
    Ok(())
}

#[test]
fn following() -> Result<(), Error> {
    let (bundle, proof) = (file("commit.cbor"), file("proof.cbor"));
    let saved: LightClient = LightClient::import(&file("saved.state"))?;
    saved.check_anchor(&anchor())?;
    assert_eq!(saved.include(&proof, None, NOW)?, saved.include_at(1, 5, &proof, None, NOW)?);
    assert_eq!(saved.checkpoint(1, 5)?.as_ref(), saved.latest());
    assert_eq!(
        (saved.network(), saved.epoch(), saved.waypoint()),
        (Network::Native, Some(1), None)
    );
    assert_eq!((saved.trust(), saved.expires_at()), (anchor().trust(), Some(1_791_209_605u64)));

    let mut client = LightClient::new(&anchor(), TrustingPeriod::default(), NOW);
    client.take_config(&Anchor::new(Network::Native, None, Some(&file("config.cbor")))?)?;
    assert_eq!(client.update(&file("commit-no-config.cbor"), NOW)?, Update::Advanced);
    assert_eq!(client.update(&file("epoch-1-end.cbor"), NOW)?.as_str(), "epoch_changed");
    assert_eq!(client.include_in(&bundle, &proof, None, NOW)?.index(), 2);
    client.set_trusting_period("12h".parse()?);
    assert_eq!(client.trusting_period(), TrustingPeriod::Seconds(43_200));
    assert_eq!(client.status(NOW + 86_400).as_str(), "expired");

    let conflict: Conflict = client.submit_evidence(&bundle, &file("double-vote-b.cbor"), NOW)?;
    let client = LightClient::import(&client.export())?;
    assert_eq!(client.status(NOW), Status::Frozen);
    let Evidence { conflict: kept, epoch, a, b, .. } = client.evidence()?.unwrap();
    assert_eq!(kept, conflict);
    assert_eq!(epoch.verify(&a)?.compare(&epoch.verify(&b)?)?, Relation::Conflict(conflict));
    Ok(())
}

#[derive(Default)]
struct Host(BTreeMap<String, Vec<u8>>, Cell<usize>);

impl SignatureCheck for &Host {
    fn verify_batch(&self, batch: &Batch<'_>) -> bool {
        for &Signed { key, message, signature, .. } in batch.items() {
            let _: (&[u8; 32], &[u8], &[u8; 64]) = (key, message, signature);
            self.1.set(self.1.get() + 1);
        }
        Standalone.verify_batch(batch)
    }
}

impl Storage for &Host {
    fn read(&self, key: &str) -> Option<Vec<u8>> {
        self.0.get(key).cloned().or(Standalone.read(key))
    }
}

#[test]
fn hosting() -> Result<(), Error> {
    let mut host = Host::default();
    anchor().verify_with(&file("commit.cbor"), &&host)?;
    assert!(host.1.get() > 0);
    let mut client = LightClient::start_on(&host, &anchor(), TrustingPeriod::Unlimited, NOW);
    assert_eq!(client.update(&file("commit.cbor"), NOW)?, Update::Advanced);
    let changes: Vec<(String, Option<Vec<u8>>)> = client.changes();
    host.0.extend(changes.into_iter().filter_map(|(key, value)| Some((key, value?))));
    assert_eq!(LightClient::load(&host)?.include(&file("proof.cbor"), None, NOW)?.index(), 2);
    Ok(())
}

#[test]
fn producing() -> Result<(), Error> {
    let (bundle, config) = (Bundle::decode(&file("commit.cbor"))?, file("config.cbor"));
    assert_eq!(bundle.encode(), file("commit.cbor"));
    assert_eq!(Config::decode(&config)?.encode(), config);
    let epoch = Config::decode(&config)?.hash();
    let [Record::Block(block), Record::Qc(qc), ..] = &bundle.records[..] else { panic!() };
    assert_eq!((epoch, block.id(&epoch)), (anchor().trust().hash, qc.block));
    assert_ne!(vote_message(&epoch, 1, &qc.block), vote_message(&epoch, 2, &qc.block));
    assert_eq!(anchor().verify(&bundle.compact().encode())?.header().round, 5);

    let mut log = Log::new();
    let entries = [1, 2, 4, 5].map(|round| format!("alice pays bob {round}"));
    assert_eq!(entries.each_ref().map(|entry| log.append(entry.as_bytes())), [0u64, 1, 2, 3]);
    assert_eq!(log.root_at(log.size()), Some(log.root()));
    let proof = log.prove(2, entries[2].as_bytes(), 4).unwrap();
    assert_eq!(
        (Proof::decode(&file("proof.cbor"))?, file("proof.cbor")),
        (proof.clone(), proof.encode())
    );
    Ok(())
}

#[test]
fn the_networks() -> Result<(), Error> {
    let names: Vec<_> = Network::ALL.iter().map(|network| network.as_str()).collect();
    assert!(names.starts_with(&["native", "libra", "diem", "open-libra", "aptos"]));
    for name in ["diem", "aptos"] {
        let (network, waypoint) = (name.parse()?, text(&format!("{name}-waypoint.txt")).parse()?);
        let [genesis, bundle, proof] = ["genesis.bcs", "ledger-info.bcs", "transaction.proof"]
            .map(|part| file(&format!("{name}-{part}")));
        let commit = Anchor::new(network, Some(waypoint), Some(&genesis))?.verify(&bundle)?;
        let entry = commit.include(&proof, Some(1))?;
        let Transaction { hash, status, gas_used, .. } = entry.transaction().unwrap().clone();
        assert_eq!((hash.0[0], status.as_str(), gas_used), (0x71, "move_abort", 1u64));

        let diem::Contents { kind, claims, validators, transaction, .. } =
            diem::inspect(network, &proof)?;
        assert_eq!(
            (kind.as_str(), transaction.as_ref()),
            ("transaction_proof", entry.transaction())
        );
        let diem::Claim { epoch, round, id, parent_round, timestamp, version, root, .. } =
            claims[0];
        let header = commit.header();
        assert_eq!((id, root, timestamp), (header.id, header.root, header.timestamp));
        assert_eq!((epoch, round, version, parent_round), (1u64, 3u64, 3u64, None::<u64>));
        assert!(validators.is_none() && claims[0].signers == 3usize);

        let claim = diem::inspect(network, &genesis)?.claims.remove(0);
        let diem::ValidatorSet { epoch, waypoint: named, members, .. } = claim.next.unwrap();
        assert_eq!((epoch, named, &members[..]), (1u64, waypoint, commit.epoch().members()));
        assert_eq!(claim.bytes, Some(genesis));
    }
    Ok(())
}
