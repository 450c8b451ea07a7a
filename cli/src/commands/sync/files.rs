//! The files of one run, in the order in which to take them. Each is read when its turn comes.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use quorate::Network;

use crate::args::STDIN;
use crate::failure::Failure;
use crate::input::Input;
use crate::input::claims::{self, LedgerInfo};

pub struct Files {
    paths: Vec<PathBuf>,
    /// A network's files are read twice, first for their order. Pipes cannot be, so they are kept.
    pipes: RefCell<HashMap<PathBuf, Rc<Input>>>,
    /// The next part is most often of the same file.
    last: RefCell<Option<Rc<Input>>>,
}

/// A file, or one of those in a node's reply.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    path: &'a Path,
    index: usize,
}

/// What a client is given in one update.
pub struct Bundle {
    pub input: Rc<Input>,
    pub bytes: Vec<u8>,
    /// The epoch that it says it ends.
    pub ends: Option<u64>,
}

/// The parts to take in turn.
#[derive(Default)]
pub struct Plan<'a> {
    pub ordered: Vec<Part<'a>>,
    /// Those that do not decode. They come last, so that they cost none of the others' progress.
    pub unplaced: Vec<Part<'a>>,
}

impl Files {
    pub fn new(paths: Vec<PathBuf>) -> Self {
        Self { paths, pipes: RefCell::default(), last: RefCell::default() }
    }

    /// A client takes a file whole or not at all, so one of several ledger infos is cut up.
    pub fn bundles(&self, part: Part<'_>, network: Network) -> Result<Vec<Bundle>, Failure> {
        let input = self.read(part.path)?;
        let bytes = input.parts().get(part.index).map_or(input.bytes(), Vec::as_slice);
        let bundle = |bytes, ends| Bundle { input: input.clone(), bytes, ends };
        let infos = claims::ledger_infos(network, bytes);
        Ok(match infos.as_slice() {
            [] | [LedgerInfo { ends: None, .. }] => vec![bundle(bytes.into(), None)],
            _ => infos.into_iter().map(|info| bundle(info.bytes, info.ends)).collect(),
        })
    }

    fn read(&self, path: &Path) -> Result<Rc<Input>, Failure> {
        let last = self.last.take().filter(|input| input.path() == path);
        let input = match last.or_else(|| self.pipes.borrow().get(path).cloned()) {
            Some(input) => input,
            None => Rc::new(Input::read(path)?),
        };
        if path == Path::new(STDIN) || !path.is_file() {
            self.pipes.borrow_mut().insert(path.into(), input.clone());
        }
        self.last.replace(Some(input.clone()));
        Ok(input)
    }

    /// Native bundles stay as given. A network's files go by the epoch and round that they claim: a
    /// false claim can stop the run, and cannot get anything accepted.
    pub fn plan(&self, network: Network) -> Plan<'_> {
        let mut plan = Plan::default();
        let mut placed = Vec::new();
        for path in &self.paths {
            let part = |index| Part { path, index };
            if network == Network::Native {
                plan.ordered.push(part(0));
                continue;
            }
            let Ok(input) = self.read(path) else {
                plan.unplaced.push(part(0));
                continue;
            };
            if let ([_], [_]) = (self.paths.as_slice(), input.parts()) {
                // There is nothing to order, and a long run of endings is costly to decode.
                plan.ordered.push(part(0));
                continue;
            }
            for (index, bytes) in input.parts().iter().enumerate() {
                match claims::place(network, bytes) {
                    Some(place) => placed.push((place, part(index))),
                    None => plan.unplaced.push(part(index)),
                }
            }
        }
        placed.sort_by_key(|&(place, _)| place);
        plan.ordered.extend(placed.into_iter().map(|(_, part)| part));
        plan
    }
}
