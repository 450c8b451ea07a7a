//! The verifier's gzip reader, against `flate2`.
//!
//! A file that `flate2` unpacks must read as what it unpacks to, and any other must be refused. The
//! checksums are mended first, for a second try.

use std::io::{self, Read, Write};

use flate2::bufread::{GzDecoder, MultiGzDecoder};
use flate2::{Compression, GzBuilder};
use quorate::diem::inspect;
use quorate::limits::MAX_INPUT_BYTES;
use quorate::{Error, Network};

use crate::{Target, samples};

pub const TARGET: Target =
    Target { name: "gzip", run, seeds, reaches: &["read", "unpacked", "refused"] };

const MAGIC: &[u8] = &[0x1f, 0x8b, 8];
const NETWORK: Network = Network::OpenLibra;

fn seeds() -> Vec<Vec<u8>> {
    let pack = |bytes: &[u8], level| {
        let header = GzBuilder::new().filename("name").comment("comment").extra([1, 2, 3]);
        let mut encoder = header.write(Vec::new(), Compression::new(level));
        encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
    };
    let file = samples::file("open-libra-ledger-info.bcs");
    let (front, back) = file.split_at(100);
    vec![
        samples::file("open-libra-epochs.chunk"),
        pack(&file, 0),
        [pack(front, 9), pack(&[], 1), pack(back, 1)].concat(),
        pack(&[0; 40_000], 9),
        pack(&file, 9)[..50].into(),
    ]
}

fn run(input: &[u8]) -> &'static str {
    if !input.starts_with(MAGIC) {
        return "plain";
    }
    // A plain proof with 31 hashes can start like gzip. It still reads when its first hash changes.
    if inspect(NETWORK, &[&[0x1f, 0], &input[2..]].concat()).is_ok() {
        assert!(inspect(NETWORK, input).is_ok());
        return "plain";
    }
    let mended = mend(input);
    if mended != input {
        check(&mended);
    }
    check(input)
}

fn check(file: &[u8]) -> &'static str {
    let read = |bytes| inspect(NETWORK, bytes).map(|contents| format!("{contents:?}"));
    let (found, mut inner) = (read(file), Vec::new());
    let unpacked =
        MultiGzDecoder::new(file).take(MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut inner);
    let is_refused = found.as_ref().is_err_and(|error| match error {
        Error::TooLarge { what, .. } => what.contains("unpacking"),
        other => other.to_string().contains("gzip"),
    });
    if unpacked.is_err() || inner.len() > MAX_INPUT_BYTES {
        assert!(is_refused, "flate2 says {unpacked:?}, and the verifier {found:?}");
        return "refused";
    }
    assert!(!is_refused, "only the verifier refuses it: {found:?}");
    // The verifier takes off one layer.
    if !inner.starts_with(MAGIC) {
        assert_eq!(found, read(&inner));
    }
    if found.is_ok() { "read" } else { "unpacked" }
}

/// Gives each member that inflates the trailer that it should have.
fn mend(file: &[u8]) -> Vec<u8> {
    let (mut mended, mut rest) = (file.to_vec(), file);
    while rest.starts_with(MAGIC) {
        let member = GzDecoder::new(&mut rest).take(MAX_INPUT_BYTES as u64);
        let mut member = flate2::CrcReader::new(member);
        match io::copy(&mut member, &mut io::sink()) {
            Ok(_) => continue,
            Err(error) if error.to_string().contains("matching checksum") => {}
            Err(_) => break,
        }
        let trailer = [member.crc().sum(), member.crc().amount()].map(u32::to_le_bytes);
        let end = file.len() - rest.len();
        mended[end - 8..end].copy_from_slice(trailer.as_flattened());
    }
    mended
}
