//! Real backups, which `QUORATE_VECTORS` points to, from a folder and over HTTP.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use quorate::diem::inspect;
use quorate::{Anchor, Entry, Network};
use quorate_fixtures::http::{Listing, Server};
use quorate_sources::Source;
use serde_json::Value;

use crate::support::*;

fn vectors() -> PathBuf {
    std::env::var_os("QUORATE_VECTORS").expect("QUORATE_VECTORS is set").into()
}

fn files(root: &Path, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let read = |entry: std::io::Result<fs::DirEntry>| {
        let path = format!("{folder}{}", entry.unwrap().file_name().to_str().unwrap());
        match root.join(&path).is_dir() {
            true => files(root, &(path + "/")),
            false => [(path.clone(), fs::read(root.join(path)).unwrap())].into(),
        }
    };
    fs::read_dir(root.join(folder)).unwrap().flat_map(read).collect()
}

/// Runs each case of this kind on the file that it names, and on its whole backup unless it is altered.
fn each_case(kind: &str, file: &str, check: impl Fn(&Value, &Path, Network, &dyn Source)) -> usize {
    let mut count = 0;
    for folder in ["node", "details"].map(|name| vectors().join(name)) {
        let cases: Vec<Value> =
            serde_json::from_slice(&fs::read(folder.join("cases.json")).unwrap()).unwrap();
        for case in cases.iter().filter(|case| case["kind"] == kind) {
            let network: Network = case["network"].as_str().unwrap().parse().unwrap();
            let (backup, path) = case[file].as_str().unwrap().split_once('/').unwrap();
            let root = folder.join(backup);
            let servers =
                [Listing::Index, Listing::Bucket(1)].map(|it| Server::start(files(&root, ""), it));
            let mut texts = vec![root.join(path)];
            if file == "manifest" {
                texts.push(format!("{}/{path}", servers[0].url()).into());
            }
            if case["origin"] != "altered" {
                texts.extend(servers.iter().map(|server| server.url().into()).chain([root]));
            }
            texts.iter().for_each(|text| check(case, &folder, network, &*open(network, text)));
            count += 1;
        }
    }
    count
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn epoch_backups() {
    let count = each_case("epoch_backup", "metadata", |case, _, network, source| {
        let expected = case["expect"]["waypoints"].as_array().unwrap();
        let claim = |ending: &Vec<u8>| inspect(network, ending).unwrap().claims.remove(0);
        let version = expected[0].as_str().unwrap().split(':').next().unwrap().parse().unwrap();
        let first = claim(&source.ending_at(version, &call()).unwrap()).epoch;
        let endings = source.endings(first, &call()).unwrap();
        let waypoints =
            endings.iter().map(|it| claim(it).next.unwrap().waypoint.to_string().into());
        assert_eq!(&waypoints.collect::<Vec<Value>>(), expected);
    });
    assert_eq!(count, 2);
}

#[cfg(feature = "ed25519-networks")]
#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn transaction_backups() {
    let count = each_case("transaction_backup", "manifest", |case, folder, network, source| {
        let endings =
            fs::read(folder.join(case["anchor"]["epoch_ending"].as_str().unwrap())).unwrap();
        let last = inspect(network, &endings).unwrap().claims.pop().unwrap().bytes.unwrap();
        let anchor = Anchor::new(network, None, Some(&last)).unwrap();
        let prove = |version| -> Option<Entry> {
            let proof = source.transaction(version, &call()).ok()?;
            anchor.verify(&proof).ok()?.include(&proof, Some(version)).ok()
        };
        for version in case["show"].as_array().unwrap().iter().map(|it| it.as_u64().unwrap()) {
            if case["expect"]["rejected"].is_string() {
                assert!(prove(version).is_none());
                continue;
            }
            let (entry, expected) =
                (prove(version).unwrap(), &case["expect"]["transactions"][version.to_string()]);
            assert_eq!(expected["transaction_hash"], entry.transaction().unwrap().hash.to_string());
            let data = |it: &Value| it["data"].as_str().map(|it| hex::decode(it).unwrap());
            assert_eq!(
                entry
                    .events()
                    .map(|all| all.iter().map(|it| it.data().to_vec()).collect::<Vec<_>>()),
                expected["events"].as_array().map(|all| all.iter().flat_map(data).collect())
            );
        }
    });
    assert_eq!(count, 5);
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn a_nodes_backup_leads_through_a_gateway_from_its_waypoint_to_its_transactions() {
    let waypoint =
        fs::read_to_string(vectors().join("node/waypoint.txt")).unwrap().parse().unwrap();
    let anchor = Anchor::new(Network::Aptos, Some(waypoint), None).unwrap();
    let now = 4_000_000_000;
    let mut client = quorate::LightClient::new(&anchor, quorate::TrustingPeriod::Unlimited, now);
    let backup = sources([open(Network::Aptos, vectors().join("node/backup"))]);
    let gateway = gateway(backup, |_| {});
    let sources = through(&gateway);
    for version in (134..=296).step_by(9) {
        let query = quorate_sources::Query::Transaction(version);
        let check =
            |client: &mut quorate::LightClient, it: &[u8]| client.include_in(it, it, None, now);
        let (entry, _) =
            sources.prove(&mut client, query, &|| now, &mut |_| Ok(()), check).unwrap();
        assert_eq!(entry.index(), version);
    }
    sources.sync(&mut client, &|| now, &mut |_| Ok(())).unwrap();
    assert_eq!(client.epoch(), Some(8));
}
