//! Where a backup's files lie, and how they are unpacked.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use flate2::read::MultiGzDecoder;

use crate::call::Call;
use crate::error::{Error, Result};
use crate::place::Place;
use crate::read::{Bounded, Download};

/// The most names in one folder. Aptos's main net has some tens of thousands of metadata files.
pub(super) const MAX_NAMES: usize = 250_000;

const GZIP: [u8; 3] = [0x1f, 0x8b, 8];

/// A folder, or a site.
pub(crate) trait Store: Send + Sync + fmt::Debug {
    /// A file, as it is stored.
    fn open(&self, place: &Place, call: &Call) -> Result<Download>;

    /// The names in a folder, with a `/` after those of folders. It may leave out those that do not
    /// start with `prefix`.
    fn list(&self, folder: &Place, prefix: &str, call: &Call) -> Result<Vec<String>>;
}

impl dyn Store {
    /// A whole file, which has at most `limit` bytes both packed and unpacked.
    pub(super) fn read(&self, place: &Place, limit: usize, call: &Call) -> Result<Vec<u8>> {
        let read = || {
            let mut bytes = Vec::new();
            unpack(self.open(place, call)?, limit, call)?.read_to_end(&mut bytes)?;
            Ok(bytes)
        };
        read().map_err(|error: Error| error.within(place))
    }
}

/// What a file holds, whether it is gzipped or not: its name does not tell.
pub(super) fn unpack(file: Download, limit: usize, call: &Call) -> Result<impl BufRead + use<>> {
    let mut stored = Bounded::new(file.reader, limit, call);
    let mut start = Vec::new();
    stored.by_ref().take(GZIP.len() as u64).read_to_end(&mut start)?;
    let is_gzip = start == GZIP;
    let stored = io::Cursor::new(start).chain(stored);
    let plain: Box<dyn Read> = if is_gzip {
        Box::new(Bounded::new(Gunzip(MultiGzDecoder::new(stored)), limit, call))
    } else {
        Box::new(stored)
    };
    Ok(BufReader::with_capacity(64 << 10, plain))
}

/// Tells a file that was stored cut short from a connection that broke, which has its own error.
struct Gunzip<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Error::invalid("its gzip data ends early").into(),
            _ => error,
        })
    }
}
