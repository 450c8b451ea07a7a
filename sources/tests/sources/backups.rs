//! Finding things in a backup, however it is laid out and served.

use std::fs;
use std::io::ErrorKind::{InvalidInput, NotFound};

use quorate::Network::{self, Aptos, OpenLibra};
use quorate_fixtures::diem::backup::Backup;
use quorate_fixtures::diem::{Economy, wire};
use quorate_fixtures::http::{Fault, Listing, Server};
use quorate_sources::{ErrorKind, PAGE, Source, ending_chunks};

use crate::support::*;

fn all_endings(source: &dyn Source) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    loop {
        let page = source.endings(all.len() as u64, &call()).unwrap();
        assert!(page.len() <= PAGE);
        if page.is_empty() {
            return all;
        }
        all.extend(page);
    }
}

fn serves(source: &dyn Source, chain: &Economy) {
    let expected = endings(chain);
    assert_eq!(all_endings(source), expected);
    assert_eq!(source.latest(&call()).ok().as_ref(), expected.last());
    let mut first = 0;
    for (ending, expected) in chain.endings().iter().zip(&expected) {
        let last = ending.ledger_info.commit_info.version;
        assert_eq!(&source.ending_at(last, &call()).unwrap(), expected);
        for version in first..=last {
            let proof = source.transaction(version, &call()).unwrap();
            assert_eq!(proof, chain.transaction_proof(version, last).encode());
        }
        first = last + 1;
    }
    assert_eq!(source.ending_at(1, &call()).unwrap_err().kind(), ErrorKind::Missing);
    assert_eq!(source.transaction(first, &call()).unwrap_err().kind(), ErrorKind::Missing);
    assert_eq!(source.state(&[], &call()).unwrap_err().kind(), ErrorKind::Missing);
}

#[test]
fn every_layout_serves_everything_from_a_folder_and_over_http() {
    for chain in [&*CHAIN, &chain(OpenLibra, 2)] {
        let plain = Backup::of(chain);
        let compacted = plain.clone().compact(4).clone();
        let mut bare = plain.clone();
        bare.files.retain(|path, _| !path.starts_with("metadata"));
        for backup in [plain, compacted, bare] {
            let folder = tempfile::tempdir().unwrap();
            backup.write(folder.path());
            serves(&*open(chain.network(), folder.path()), chain);
            for listing in [Listing::Index, Listing::Bucket(2)] {
                let server = Server::start(backup.stored(), listing);
                serves(&*open(chain.network(), server.url()), chain);
            }
        }
    }
}

#[test]
fn a_manifest_or_its_folder_stands_for_its_own_run() {
    let (backup, folder) = (Backup::of(&CHAIN), tempfile::tempdir().unwrap());
    backup.write(folder.path());
    let server = Server::start(backup.stored(), Listing::None);
    let manifest =
        backup.files.keys().find(|it| it.starts_with("epoch_ending_2") && it.ends_with("fest"));
    let (path, url) =
        (folder.path().join(manifest.unwrap()), server.url() + "/" + manifest.unwrap());
    let metadata = folder.path().join("metadata/epoch_ending_2-2.meta");
    for text in [&*path, path.parent().unwrap(), &metadata, url.as_ref()] {
        let source = open(Aptos, text);
        assert_eq!(source.endings(2, &call()).unwrap(), endings(&CHAIN)[2..3]);
        assert_eq!(source.endings(1, &call()).unwrap_err().kind(), ErrorKind::Missing);
    }
    assert!(!server.take_requests().contains(&format!("{}/v1/status", manifest.unwrap())));
    let unlisted = open(Aptos, server.url()).endings(0, &call()).unwrap_err();
    assert_eq!(unlisted.kind(), ErrorKind::Missing);
    assert!(unlisted.to_string().contains("neither a directory index nor"), "{unlisted}");
}

#[test]
fn the_chunks_of_a_folder_are_listed_oldest_first() {
    let (chain, folder) = (chain(Aptos, 11), tempfile::tempdir().unwrap());
    let read = |path: &str| -> Vec<_> {
        let chunks = ending_chunks(&folder.path().join(path)).unwrap();
        chunks.iter().map(|path| fs::read(path).unwrap()).collect()
    };
    let expected: Vec<_> =
        chain.endings().chunks(1).map(|it| wire::gzip(&wire::chunk(it))).collect();
    // 0L's archive has a whole backup for each epoch.
    for (epoch, ending) in chain.endings().chunks(1).enumerate() {
        Backup::new(Aptos)
            .add_endings(ending, 1)
            .write(&folder.path().join(format!("tree/{epoch}")));
    }
    Backup::of(&chain).write(&folder.path().join("one"));
    for path in ["tree", "one", "one/metadata"] {
        assert_eq!(read(path), expected);
    }
    assert_eq!(all_endings(&*open(Aptos, folder.path().join("tree"))), endings(&chain));
    assert!(read("one/metadata/transaction_0-0.meta").is_empty());

    let chunk = ending_chunks(&folder.path().join("one")).unwrap().remove(3);
    fs::write(chunk.with_file_name("epoch_ending.manifest"), "{").unwrap();
    let error = ending_chunks(&folder.path().join("one")).unwrap_err().to_string();
    assert!(error.contains("epoch_ending_3-"), "{error}");
}

#[test]
fn only_what_is_needed_is_fetched() {
    // Thousands of metadata files whose names alone rule them out.
    let mut files = Backup::of(&CHAIN).stored();
    for at in 1_000..4_000 {
        files.insert(format!("metadata/transaction_{at}-{at}.meta"), Vec::new());
        files.insert(format!("metadata/state_snapshot_ver_{at}.meta"), Vec::new());
    }
    let server = Server::start(files, Listing::Bucket(1_000));
    open(Aptos, server.url()).transaction(3, &call()).unwrap();
    let (pages, files): (Vec<_>, Vec<_>) =
        server.take_requests().into_iter().partition(|it| it.starts_with("/storage"));
    assert_eq!(pages.len(), 4);
    let kinds: Vec<_> = files.iter().map(|it| it.rsplit('.').next().unwrap()).collect();
    assert_eq!(kinds, ["v1/status", "metadata/", "meta", "manifest", "proof", "chunk"]);
}

#[test]
fn a_waypoint_is_found_by_bisection_and_a_long_chunk_is_read_once() {
    let chain = chain(Aptos, 130);
    let version = chain.endings()[97].ledger_info.commit_info.version;
    let mut backup = Backup::new(Aptos);
    chain.endings().chunks(1).for_each(|ending| _ = backup.add_endings(ending, 1));
    let server = Server::start(backup.stored(), Listing::Index);
    assert_eq!(open(Aptos, server.url()).ending_at(version, &call()).unwrap(), endings(&chain)[97]);
    assert!(server.take_requests().iter().filter(|it| it.ends_with(".meta")).count() <= 8);

    server.serve(Backup::new(Aptos).add_endings(&chain.endings(), 1_000).stored());
    assert_eq!(all_endings(&*open(Aptos, server.url())), endings(&chain));
    assert_eq!(server.take_requests().iter().filter(|it| it.ends_with(".chunk")).count(), 1);
}

#[test]
fn a_waypoint_costs_one_chunk_of_a_long_run() {
    let mut backup = Backup::new(Aptos);
    backup.add_endings(&CHAIN.endings(), 2).add_transactions(&CHAIN, 0..=2, 2, 9, &[0]);
    let server = Server::start(backup.stored(), Listing::Index);
    let version = CHAIN.endings()[5].ledger_info.commit_info.version;
    assert_eq!(open(Aptos, server.url()).ending_at(version, &call()).unwrap(), endings(&CHAIN)[5]);
    let requests = server.take_requests();
    let kinds: Vec<_> = requests.iter().map(|it| it.rsplit('.').next().unwrap()).collect();
    assert_eq!(kinds, ["v1/status", "metadata/", "meta", "manifest", "chunk"]);
}

#[test]
fn a_page_ends_once_it_has_four_mebibytes() {
    let (mut backup, folder) = (Backup::new(Aptos), tempfile::tempdir().unwrap());
    backup.add_endings(&CHAIN.endings(), 9);
    // A source does not read what it serves.
    let record = [&(1u32 << 20).to_be_bytes()[..], &[0; 1 << 20]].concat();
    *backup.file("epoch", ".chunk") = record.repeat(6);
    backup.write(folder.path());
    assert_eq!(open(Aptos, folder.path()).endings(0, &call()).unwrap().len(), 4);
}

#[test]
fn manifests_are_looked_for_three_folders_deep() {
    for (path, count) in [("a/b", 1), ("a/b/c", 0)] {
        let folder = tempfile::tempdir().unwrap();
        Backup::new(Aptos).add_endings(&CHAIN.endings(), 9).write(&folder.path().join(path));
        assert_eq!(ending_chunks(folder.path()).unwrap().len(), count);
    }
}

#[test]
fn a_backup_that_grows_and_is_compacted_is_listed_again() {
    let server = Server::start(Backup::of(&chain(Aptos, 2)).stored(), Listing::Index);
    let source = open(Aptos, server.url());
    assert_eq!(all_endings(&*source).len(), 3);
    let longer = extend(chain(Aptos, 2), 2);
    server.serve(Backup::of(&longer).compact(9).stored());
    eventually(|| source.endings(0, &call()).is_ok_and(|page| page == endings(&longer)));
}

#[test]
fn a_gap_is_missing_and_a_broken_connection_keeps_what_came_before() {
    let mut backup = Backup::of(&CHAIN);
    backup.files.remove("metadata/epoch_ending_4-4.meta");
    let server = Server::start(backup.stored(), Listing::Index);
    let source = open(Aptos, server.url());
    assert_eq!(source.endings(0, &call()).unwrap(), endings(&CHAIN)[..4]);
    assert_eq!(source.endings(4, &call()).unwrap_err().kind(), ErrorKind::Missing);

    server.fail("2-.chunk", Fault::Cut, usize::MAX);
    assert_eq!(source.endings(0, &call()).unwrap(), endings(&CHAIN)[..2]);
    assert_eq!(source.endings(2, &call()).unwrap_err().kind(), ErrorKind::Down);
}

#[test]
fn bad_names_are_refused_when_opened() {
    let kind = |network, text| quorate_sources::open(network, text, &patient()).unwrap_err().kind();
    for text in
        ["ftp://127.0.0.1/", "http://", "gs://", "http://127.0.0.1/?a", "http://a:b@127.0.0.1"]
    {
        assert_eq!(kind(Aptos, text), InvalidInput, "{text}");
    }
    // Opening asks nothing.
    let bucket = quorate_sources::open(Aptos, "gs://bucket/e1", &patient());
    assert_eq!(bucket.is_ok(), cfg!(feature = "tls"));
    assert_eq!(kind(Aptos, "no/such/folder"), NotFound);
    assert_eq!(kind(Network::Native, "."), InvalidInput);
}

#[test]
fn json_as_windows_saves_it_is_read() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        let (mut backup, folder) = (Backup::of(&CHAIN), tempfile::tempdir().unwrap());
        for (_, file) in backup.files.iter_mut().filter(|(_, file)| file.starts_with(b"{")) {
            *file = encode(&format!("\u{feff}{}", String::from_utf8_lossy(file)));
        }
        backup.write(folder.path());
        assert_eq!(all_endings(&*open(Aptos, folder.path())), endings(&CHAIN));
    }
}
