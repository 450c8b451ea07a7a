//! The one place where bundles, configs and proofs are read.

#[cfg_attr(not(any(feature = "ed25519-networks", feature = "bls-networks")), path = "no_claims.rs")]
pub mod claims;
mod encoding;
mod identify;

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
    decoded: Decoded,
}

impl Input {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let decoded = if path == Path::new(STDIN) {
            encoding::decode(io::stdin().lock())
        } else {
            File::open(path).map_err(Unreadable::Io).and_then(encoding::decode)
        };
        match decoded {
            Ok(decoded) => Ok(Self { path: path.into(), decoded }),
            Err(Unreadable::Io(error)) => Err(Failure::io("read", path, &error)),
            Err(Unreadable::TooLarge) => {
                let reason = format!("too large: more than {MAX_INPUT_BYTES} bytes of input");
                Err(Failure::new(Code::Verifier(ErrorCode::TooLarge), reason).about(path))
            }
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn bytes(&self) -> &[u8] {
        &self.decoded.bytes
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
        kind.map(|kind| format!("it looks like {kind}")).or_else(|| self.decoded.doubt.clone())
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
