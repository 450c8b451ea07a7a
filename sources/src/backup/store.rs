//! Where a backup's files lie, and how they are unpacked.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use flate2::read::MultiGzDecoder;
use serde::Deserialize;

use crate::call::Call;
use crate::error::{Error, Result};
use crate::read::{Bounded, Download};

/// The most names in one folder. Aptos's main net has some tens of thousands of metadata files.
pub(super) const MAX_NAMES: usize = 250_000;

/// The most bytes in a path. The backup tool's are under a hundred.
const MAX_PLACE: usize = 255;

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

/// A path from a backup's root, which cannot lead out of it on any system or server. The default
/// is the root.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Place(String);

impl Place {
    pub fn new(path: &str) -> Result<Self> {
        let is_odd = |c: char| c.is_control() || "\\:%?#;".contains(c);
        let is_name =
            |part: &str| !part.trim_matches(['.', ' ']).is_empty() && !part.contains(is_odd);
        let path = path.trim_start_matches("./");
        if path.len() > MAX_PLACE || !path.split('/').all(is_name) {
            return Err(Error::invalid(format_args!(
                "the path {path:?} may lead outside the backup"
            )));
        }
        Ok(Self(path.into()))
    }

    pub fn join(&self, place: &Self) -> Self {
        Self(self.parts().chain(place.parts()).collect::<Vec<_>>().join("/"))
    }

    /// The folder that it is in. That of the root is the root.
    pub fn parent(&self) -> Self {
        Self(self.0.rsplit_once('/').map_or("", |(parent, _)| parent).into())
    }

    /// Its last part.
    pub fn name(&self) -> &str {
        self.0.rsplit('/').next().unwrap_or_default()
    }

    pub fn parts(&self) -> impl Iterator<Item = &str> {
        self.0.split_terminator('/')
    }
}

impl TryFrom<String> for Place {
    type Error = Error;

    fn try_from(path: String) -> Result<Self> {
        Self::new(&path)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
