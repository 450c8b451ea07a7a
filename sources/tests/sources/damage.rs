//! A backup with a file that is damaged, or cannot be had for the moment.

use quorate::Network::Aptos;
use quorate_fixtures::diem::backup::Backup;
use quorate_fixtures::diem::wire::{chunk, gzip};
use quorate_fixtures::http::{Fault, Listing, Server};
use quorate_sources::ErrorKind::{self, Down, Invalid};

use crate::support::*;

fn page(server: &Server, epoch: u64) -> Result<Vec<Vec<u8>>, ErrorKind> {
    open(Aptos, server.url()).endings(epoch, &call()).map_err(|error| error.kind())
}

#[test]
fn a_damaged_metadata_file_gives_way_to_another_that_covers_the_epoch() {
    let mut files = Backup::of(&CHAIN).stored();
    files.insert("metadata/epoch_ending_compacted_5-7.meta".into(), b"{".into());
    let server = Server::start(files, Listing::Index);
    assert_eq!(page(&server, 5), Ok(endings(&CHAIN)[5..].into()));
    assert_eq!(page(&server, 6), Err(Invalid));

    // A server that fails is not asked for one file after another.
    server.fail("compacted", Fault::Status(500), usize::MAX);
    assert_eq!(page(&server, 5), Err(Down));
}

#[test]
fn a_damaged_manifest_hides_only_its_own_endings() {
    let mut backup = Backup::of(&CHAIN);
    backup.files.retain(|path, _| !path.starts_with("metadata"));
    *backup.file("epoch_ending_2-", ".manifest") = b"{".into();
    let server = Server::start(backup.stored(), Listing::Index);
    assert_eq!(page(&server, 3), Ok(endings(&CHAIN)[3..].into()));
    assert_eq!(page(&server, 2), Err(Invalid));
    assert!(!server.take_requests().iter().any(|it| it.starts_with("transaction_")));

    server.fail("epoch_ending_2-", Fault::Status(500), usize::MAX);
    assert_eq!(page(&server, 3), Err(Down));
}

#[test]
fn a_listing_that_fails_is_not_taken_for_an_empty_one() {
    let server = Server::start(Backup::of(&CHAIN).stored(), Listing::Bucket(9));
    for listing in ["v1/status", "e1/metadata/", "/storage/"] {
        server.fail(listing, Fault::Status(500), usize::MAX);
        assert_eq!(page(&server, 0), Err(Down), "{listing}");
    }
}

#[test]
fn a_bucket_whose_folders_are_empty_files_is_still_listed() {
    let mut files = Backup::of(&CHAIN).stored();
    files.insert("metadata/".into(), Vec::new());
    let server = Server::start(files, Listing::Bucket(9));
    assert_eq!(page(&server, 5), Ok(endings(&CHAIN)[5..].into()));
    assert!(server.take_requests().contains(&"metadata/epoch_ending_5-5.meta".into()));
}

#[test]
fn a_chunk_gives_the_endings_before_its_damage() {
    let good = chunk(&CHAIN.endings()[..2]);
    let cut = &chunk(&CHAIN.endings()[2..3])[..50];
    for (rest, epoch, words) in [
        (&[][..], 2, "too few records"),
        (&[0; 4], 2, "claims to have 0 bytes"),
        (&[0, 0x20, 0, 1], 2, "claims to have 2097153 bytes"),
        (&[0, 0x20, 0, 0], 2, "ends within a record"),
        (cut, 2, "ends within a record"),
        (cut, 3, "ends within a record"),
    ] {
        let mut backup = Backup::new(Aptos);
        *backup.add_endings(&CHAIN.endings(), 9).file("epoch", ".chunk") = [&good, rest].concat();
        let server = Server::start(backup.stored(), Listing::Index);
        assert_eq!(page(&server, 0), Ok(endings(&CHAIN)[..2].into()));
        let error = open(Aptos, server.url()).endings(epoch, &call()).unwrap_err();
        assert!(error.kind() == Invalid && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_file_that_was_stored_damaged_is_invalid_and_not_a_broken_connection() {
    let packed = gzip(&chunk(&CHAIN.endings()[5..]));
    let unknown_block = [&packed[..10], &[7]].concat();
    for stored in [packed[..40].into(), unknown_block] {
        let mut files = Backup::of(&CHAIN).stored();
        *files.iter_mut().find(|(path, _)| path.ends_with("/5-.chunk")).unwrap().1 = stored;
        assert_eq!(page(&Server::start(files, Listing::Index), 5), Err(Invalid));
    }
}

#[test]
fn a_manifest_is_read_up_to_8_mib() {
    for (len, fault) in [(8 << 20, None), ((8 << 20) + 1, Some(Invalid)), (9 << 20, Some(Invalid))]
    {
        let mut backup = Backup::of(&CHAIN);
        backup.file("epoch_ending_5-", ".manifest").resize(len, b' ');
        assert_eq!(page(&Server::start(backup.files, Listing::Index), 5).err(), fault);
    }
}
