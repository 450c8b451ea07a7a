//! The files of one run, in the order in which to take them. Only one is in memory at a time.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use quorate::Network;

use crate::failure::Failure;
use crate::input::{Input, STDIN};

pub struct Files<'a> {
    paths: &'a [PathBuf],
    /// A network's files are read twice, first for their order. Pipes cannot be, so they are kept.
    pipes: RefCell<HashMap<&'a Path, Rc<Input>>>,
}

/// The files to take in turn.
pub struct Plan<'a> {
    pub ordered: Vec<&'a Path>,
    /// Those that do not decode. They come last, so that they cost none of the others' progress.
    pub unplaced: Vec<&'a Path>,
}

impl<'a> Files<'a> {
    pub fn new(paths: &'a [PathBuf]) -> Self {
        Self { paths, pipes: RefCell::default() }
    }

    pub fn count(&self) -> usize {
        self.paths.len()
    }

    pub fn read(&self, path: &'a Path) -> Result<Rc<Input>, Failure> {
        if let Some(input) = self.pipes.borrow().get(path) {
            return Ok(input.clone());
        }
        let input = Rc::new(Input::read(path)?);
        if path == Path::new(STDIN) || !path.is_file() {
            self.pipes.borrow_mut().insert(path, input.clone());
        }
        Ok(input)
    }

    /// Native bundles stay as given. A network's files go by the epoch and round that they claim: a
    /// false claim can stop the run, and cannot get anything accepted.
    pub fn plan(&self, network: Network) -> Plan<'a> {
        let paths = self.paths.iter().map(PathBuf::as_path);
        if network == Network::Native {
            return Plan { ordered: paths.collect(), unplaced: Vec::new() };
        }
        let (mut placed, mut unplaced) = (Vec::new(), Vec::new());
        for path in paths {
            match self.read(path).ok().and_then(|input| claims(network, input.bytes())) {
                Some(claims) => placed.push((claims.place, path)),
                None => unplaced.push(path),
            }
        }
        placed.sort_by_key(|&(place, _)| place);
        Plan { ordered: placed.into_iter().map(|(_, path)| path).collect(), unplaced }
    }
}

/// What a network's file says of itself.
pub struct Claims {
    /// An epoch and a round.
    place: (u64, u64),
    /// Its ledger infos, in order. A list of QCs is one bundle, and has none.
    pub ledger_infos: Vec<Vec<u8>>,
}

#[cfg(any(feature = "ed25519-networks", feature = "bls-networks"))]
pub fn claims(network: Network, bytes: &[u8]) -> Option<Claims> {
    use quorate::diem::{FileKind, inspect};

    let contents = inspect(network, bytes).ok()?;
    let claim = match contents.kind {
        // The third block from the end is the one that it commits.
        FileKind::QuorumCerts => contents.claims.iter().rev().take(3).next_back()?,
        _ => contents.claims.first()?,
    };
    let place = (claim.epoch, claim.round);
    let ledger_infos = contents.claims.into_iter().filter_map(|claim| claim.bytes).collect();
    Some(Claims { place, ledger_infos })
}

#[cfg(not(any(feature = "ed25519-networks", feature = "bls-networks")))]
pub fn claims(_network: Network, _bytes: &[u8]) -> Option<Claims> {
    None
}
