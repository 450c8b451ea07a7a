//! The gzip container, against `flate2`'s encoder.

use std::io::Read;

use flate2::{Compression, GzBuilder};
use quorate::limits::MAX_INPUT_BYTES;
use quorate::{Error, Network};
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Ledger, ValidatorSet};

use super::{inspect, ledger};
use crate::assert_refused;

const FLAGS: usize = 3;

fn pack(header: GzBuilder, bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    header.read(bytes, Compression::fast()).read_to_end(&mut packed).unwrap();
    packed
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    pack(GzBuilder::new(), bytes)
}

fn plain() -> Vec<u8> {
    encode(&ledger([1]).ledger_info(1))
}

/// The ledger info in `file`, byte for byte.
fn unpack(file: &[u8]) -> Result<Vec<u8>, Error> {
    Ok(inspect(file)?.claims.remove(0).bytes.unwrap())
}

#[test]
fn every_optional_field_of_a_header_is_skipped() {
    let plain = plain();
    let body = gzip(&plain).len() - 10;
    for flags in 0..32 {
        let mut header = GzBuilder::new().mtime(1_790_000_000);
        if flags & 4 != 0 {
            header = header.extra([0; 258]);
        }
        if flags & 8 != 0 {
            header = header.filename("0-.chunk");
        }
        if flags & 16 != 0 {
            header = header.comment("a backup");
        }
        // `flate2` writes neither the flag for text nor a checksum of the header.
        let mut file = pack(header, &plain);
        file[FLAGS] = flags;
        if flags & 2 != 0 {
            let (end, mut crc) = (file.len() - body, flate2::Crc::new());
            crc.update(&file[..end]);
            file.splice(end..end, (crc.sum() as u16).to_le_bytes());
        }
        assert_eq!(unpack(&file).as_ref(), Ok(&plain), "flags {flags:05b}");
    }
}

#[test]
fn a_header_with_a_reserved_flag_or_a_wrong_checksum_is_refused() {
    for (flags, checksum) in [(0x20, &[][..]), (0x40, &[]), (0x80, &[]), (2, &[0, 0])] {
        let mut file = gzip(&plain());
        file[FLAGS] = flags;
        file.splice(10..10, checksum.iter().copied());
        assert_refused(unpack(&file), "malformed", "gzip: the data is damaged");
    }
}

#[test]
fn a_member_cannot_copy_from_the_one_before() {
    let (honest, repeat_the_last_byte_thrice) = (gzip(&[7; 3]), [3, 2, 0]);
    let second = [&honest[..10], &repeat_the_last_byte_thrice, &honest[honest.len() - 8..]];
    let file = [gzip(&[7; 32 << 10]), second.concat()].concat();
    assert_refused(inspect(&file), "malformed", "gzip: the data is damaged");
}

#[test]
fn members_are_joined_wherever_they_part() {
    let plain = plain();
    for at in [0, 1, 200, plain.len()] {
        let file = [gzip(&plain[..at]), gzip(&plain[at..])].concat();
        assert_eq!(unpack(&file).as_ref(), Ok(&plain), "at {at}");
    }
}

#[test]
fn a_file_that_is_cut_short_padded_or_altered_is_refused() {
    let plain = plain();
    let good = pack(GzBuilder::new().extra([1; 4]).filename("a").comment("b"), &plain);
    for end in FLAGS..good.len() {
        assert_refused(unpack(&good[..end]), "malformed", "gzip: the data is damaged");
    }
    assert_refused(unpack(&[&good[..], &[0]].concat()), "malformed", "gzip: ");
    assert_refused(unpack(&gzip(&good)), "malformed", "diem file");
    // The last eight bytes are the checksum and the length.
    for at in 0..good.len() {
        let mut changed = good.clone();
        changed[at] ^= 1 << (at % 8);
        let is_harmless = |found| found == plain && at < good.len() - 8;
        assert!(unpack(&changed).map_or(true, is_harmless), "byte {at}");
    }
}

#[test]
fn unpacking_stops_at_the_input_limit() {
    let mebibyte = gzip(&vec![0; 1 << 20]);
    let full = mebibyte.repeat(MAX_INPUT_BYTES >> 20);
    assert_refused(inspect(&full), "malformed", "diem file");
    let words = "16777216 bytes after unpacking";
    assert_refused(inspect(&[full, gzip(&[0])].concat()), "too_large", words);

    let bomb = mebibyte.repeat(1024);
    let used = allocation_counter::measure(|| assert_refused(inspect(&bomb), "too_large", words));
    assert!(used.bytes_max < 2 * MAX_INPUT_BYTES as u64, "{used:?}");
}

#[test]
fn empty_members_are_bounded_too() {
    let after = |empty| unpack(&[gzip(&[]).repeat(empty), gzip(&plain())].concat());
    assert_eq!(after(65_535), Ok(plain()));
    assert_refused(after(65_536), "too_large", "65536 gzip members");
}

#[test]
fn a_plain_file_may_start_like_a_gzipped_one() {
    let mut ledger = Ledger::new(ValidatorSet::new(Network::Diem, 2187, &[1], 7));
    let file = encode(&ledger.extend(1..=31).quorum_certs(1));
    assert_eq!(file[..FLAGS], gzip(&[])[..FLAGS]);
    assert_eq!(inspect(&file).unwrap().claims.len(), 31);
}
