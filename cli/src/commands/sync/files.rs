//! The files of one run, in the order in which to take them. Only one is in memory at a time.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use quorate::Network;

use crate::args::STDIN;
use crate::failure::Failure;
use crate::input::{Input, claims};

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
            match self.read(path).ok().and_then(|input| claims::place(network, input.bytes())) {
                Some(place) => placed.push((place, path)),
                None => unplaced.push(path),
            }
        }
        placed.sort_by_key(|&(place, _)| place);
        Plan { ordered: placed.into_iter().map(|(_, path)| path).collect(), unplaced }
    }
}
