//! The one place where bundles, configs and proofs are read.

#[cfg_attr(not(feature = "bls-networks"), path = "no_backup.rs")]
pub mod backup;
#[cfg_attr(not(feature = "bls-networks"), path = "no_claims.rs")]
pub mod claims;
mod encoding;
mod identify;
mod reply;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

pub use encoding::STATE_MAGIC;
use encoding::{Decoded, Unreadable};
use quorate::limits::MAX_INPUT_BYTES;
use quorate::{Error, ErrorCode, Network};

use crate::args::STDIN;
use crate::failure::{Code, Failure};

/// A file's contents, without the encoding that it was saved in.
pub struct Input {
    path: PathBuf,
    /// Never empty. A node's reply holds several files, of which the last is its ledger info.
    parts: Vec<Vec<u8>>,
    /// What seems wrong with the encoding.
    doubt: Option<String>,
}

impl Input {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let Decoded { bytes, doubt } = match backup::ending_chunks(path) {
            Some(chunks) => join_endings(path, &chunks?)?,
            None => decode(path)?,
        };
        let parts = reply::files(&bytes).map_err(|reason| {
            let reason = format!("malformed reply: {reason}");
            Failure::new(Code::Verifier(ErrorCode::Malformed), reason).about(path)
        })?;
        let (parts, doubt) = if parts.is_empty() { (vec![bytes], doubt) } else { (parts, None) };
        Ok(Self { path: path.into(), parts, doubt })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file, or a reply's ledger info.
    pub fn bytes(&self) -> &[u8] {
        self.parts.last().map_or(&[], Vec::as_slice)
    }

    /// The file, or all that a reply holds.
    pub fn parts(&self) -> &[Vec<u8>] {
        &self.parts
    }

    /// What a reply holds before its ledger info.
    pub fn earlier(&self) -> &[Vec<u8>] {
        &self.parts[..self.parts.len() - 1]
    }

    /// The verifier's refusal of this file under `network`.
    pub fn refuse(&self, error: Error, network: Network) -> Failure {
        use ErrorCode::{Malformed, TooLarge, UnsupportedVersion};

        let is_undecoded = matches!(error.code(), Malformed | TooLarge | UnsupportedVersion);
        let hint = is_undecoded.then(|| self.looks_like(Some(network))).flatten();
        Failure::from(error).about(&self.path).hint(hint)
    }

    /// A hint for a file that does not decode as what was wanted.
    pub fn looks_like(&self, network: Option<Network>) -> Option<String> {
        let kind = identify::identify(self.bytes(), network);
        kind.map(|kind| format!("it looks like {kind}")).or_else(|| self.doubt.clone())
    }

    /// A hint, if only other networks than this one can decode the file.
    pub fn foreign_to(&self, network: Network) -> Option<String> {
        let kind = identify::foreign(self.bytes(), Some(network))?;
        Some(format!("the input looks like {kind}"))
    }
}

/// A hint for a file that was given as a saved state, and is something else.
pub fn not_a_state(bytes: &[u8]) -> Option<String> {
    let kind = identify::identify(bytes, None).filter(|_| !bytes.starts_with(STATE_MAGIC))?;
    Some(format!("it looks like {kind}"))
}

fn decode(path: &Path) -> Result<Decoded, Failure> {
    let decoded = if path == Path::new(STDIN) {
        encoding::decode(io::stdin().lock())
    } else {
        File::open(path).map_err(Unreadable::Io).and_then(encoding::decode)
    };
    decoded.map_err(|unreadable| match unreadable {
        Unreadable::Io(error) => Failure::io("read", path, &error),
        Unreadable::TooLarge => too_large(path),
    })
}

fn too_large(path: &Path) -> Failure {
    let reason = format!("too large: more than {MAX_INPUT_BYTES} bytes of input");
    Failure::new(Code::Verifier(ErrorCode::TooLarge), reason).about(path)
}

/// A backup, as one chunk of all its endings.
fn join_endings(path: &Path, chunks: &[PathBuf]) -> Result<Decoded, Failure> {
    let mut bytes = Vec::new();
    for chunk in chunks {
        bytes.extend(decode(chunk)?.bytes);
        if bytes.len() > MAX_INPUT_BYTES {
            return Err(too_large(path).hint("name one of its chunks".to_owned()));
        }
    }
    if bytes.is_empty() {
        let reason = "cannot read it: it is no backup of epoch endings";
        return Err(Failure::new(Code::Io, reason).about(path));
    }
    Ok(Decoded { bytes, doubt: None })
}
