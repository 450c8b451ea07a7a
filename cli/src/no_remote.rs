//! Stands in for `remote` in a build with only the native format, which has no sources.

use std::net::SocketAddr;
use std::path::Path;

use quorate::{Error, LightClient, Network, Update};

use crate::args::{Serve, SourceArgs};
use crate::failure::Failure;
use crate::output::Report;

pub enum Query {
    Transaction(#[expect(dead_code, reason = "there is nobody to ask")] u64),
}

/// It cannot be opened.
pub struct Remote;

impl Remote {
    pub fn open(
        _: &SourceArgs,
        _: Network,
        _: Option<&Path>,
        _: Option<u64>,
    ) -> Result<Self, Failure> {
        lacking()
    }

    pub fn sync(
        &mut self,
        _: &mut LightClient,
        _: impl FnMut(&LightClient, &Update, usize) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        lacking()
    }

    pub fn prove<T>(
        &mut self,
        _: &mut LightClient,
        _: Query,
        _: impl FnMut(&LightClient) -> Result<(), Failure>,
        _: impl FnMut(&mut LightClient, &[u8]) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        lacking()
    }

    pub fn tell(self, _: &mut Report) {}
}

pub fn serve(_: &Serve, _: impl FnOnce(SocketAddr)) -> Result<(), Failure> {
    lacking()
}

fn lacking<T>() -> Result<T, Failure> {
    Err(Failure::usage("--from needs a build with the feature bls-networks"))
}
