//! What the caller trusts. Nothing is verified without one.

use super::checkpoint::Checkpoint;
use super::commit::Commit;
use super::epoch::Epoch;
use crate::base::error::{Error, ErrorCode, Result};
use crate::base::hash::Hash;
use crate::formats::network::Network;
use crate::formats::seam::Bundle;
use crate::formats::trust::Trust;
use crate::signature::{SignatureCheck, Standalone};

/// The root of trust: the name of an epoch, or its validator set.
///
/// For the native format, `Anchor::from(epoch_hash)` is enough.
#[derive(Clone, Debug)]
pub struct Anchor {
    network: Network,
    trust: Trust,
    epoch: Option<Epoch>,
}

impl Anchor {
    /// Makes an anchor from an epoch's name, its validator set, or both.
    ///
    /// | `trust` | `config` | |
    /// | --- | --- | --- |
    /// | given | | A bundle brings the validator set, which counts because it hashes to `trust`. |
    /// | | given | The caller trusts the file itself. |
    /// | given | given | The file may come from anyone, and is checked against `trust`. |
    ///
    /// A native config is an encoded [`Config`](crate::native::Config) or, with `trust`, a bundle
    /// that holds one. On the other networks it is the ledger info that ends the epoch before, or an
    /// Aptos trusted state.
    ///
    /// # Errors
    ///
    /// `invalid_argument` with neither, or with a waypoint for the native format. Otherwise, what is
    /// wrong with `config`.
    pub fn new(network: Network, trust: Option<Trust>, config: Option<&[u8]>) -> Result<Self> {
        if network == Network::Native && trust.is_some_and(|trust| trust.version.is_some()) {
            return Err(Error::argument(
                "a waypoint needs its network named: the native format takes an epoch hash",
            ));
        }
        match (trust, config) {
            (None, None) => {
                Err(Error::argument("an anchor needs an epoch hash or waypoint, a config, or both"))
            }
            (Some(trust), None) => Ok(Self { network, trust, epoch: None }),
            (trust, Some(bytes)) => {
                let config = network.format().config(bytes, trust.as_ref())?;
                if let Some(trust) = trust {
                    trust.require(&config.trust)?;
                }
                Epoch::validate(config, None).map(Self::from)
            }
        }
    }

    /// Tells which block `bundle` commits.
    ///
    /// An anchor without a validator set validates the bundle's each time. To pay for that once, go
    /// on with [`Commit::epoch`].
    ///
    /// # Errors
    ///
    /// The first rule that the bundle breaks, in the order of [`ErrorCode`].
    pub fn verify(&self, bundle: &[u8]) -> Result<Commit> {
        self.verify_with(bundle, &Standalone)
    }

    /// As [`Anchor::verify`], with the signatures checked by `signatures`.
    ///
    /// # Errors
    ///
    /// As [`Anchor::verify`].
    pub fn verify_with(&self, bundle: &[u8], signatures: &dyn SignatureCheck) -> Result<Commit> {
        self.verify_decoded(&*self.network.format().bundle(bundle)?, signatures)
    }

    /// Verifies two bundles for [`Commit::compare`], each with its own outcome. One config between
    /// them is enough.
    pub fn verify_both(&self, a: &[u8], b: &[u8]) -> (Result<Commit>, Result<Commit>) {
        let first = self.verify(a);
        let second = match &first {
            Ok(commit) => commit.epoch().verify(b),
            Err(_) => self.verify(b),
        };
        match (first, second) {
            (Err(error), Ok(second)) if error.code() == ErrorCode::MissingConfig => {
                (second.epoch().verify(a), Ok(second))
            }
            both => both,
        }
    }

    /// The network whose format this anchor reads.
    pub fn network(&self) -> Network {
        self.network
    }

    /// The name of the trusted epoch.
    pub fn trust(&self) -> Trust {
        self.trust
    }

    /// The trusted validator set, if the anchor was made with one.
    pub fn epoch(&self) -> Option<&Epoch> {
        self.epoch.as_ref()
    }

    /// The commit in `bundle`, or the very ending that the waypoint names.
    pub(crate) fn checkpoint(&self, bundle: &[u8]) -> Result<Checkpoint> {
        let bundle = self.network.format().bundle(bundle)?;
        match Checkpoint::named_by(&self.trust, self.network, &*bundle) {
            Some(ending) => Ok(ending),
            None => Ok(self.verify_decoded(&*bundle, &Standalone)?.checkpoint().clone()),
        }
    }

    fn verify_decoded(
        &self,
        bundle: &dyn Bundle,
        signatures: &dyn SignatureCheck,
    ) -> Result<Commit> {
        Commit::verify(&self.epoch_for(bundle)?, bundle, signatures)
    }

    fn epoch_for(&self, bundle: &dyn Bundle) -> Result<Epoch> {
        if let Some(epoch) = &self.epoch {
            return Ok(epoch.clone());
        }
        let reason = if self.network == Network::Native {
            "the bundle leaves it out, and the anchor is only a hash"
        } else {
            "give the epoch ending that the waypoint names as the config"
        };
        let config = bundle.config().ok_or(Error::MissingConfig { reason })?;
        self.trust.require(&config.trust)?;
        Epoch::validate(config.clone(), None)
    }
}

/// Trusts the native epoch with this hash.
impl From<Hash> for Anchor {
    fn from(epoch_hash: Hash) -> Self {
        Self { network: Network::Native, trust: epoch_hash.into(), epoch: None }
    }
}

impl From<Epoch> for Anchor {
    fn from(epoch: Epoch) -> Self {
        Self { network: epoch.network(), trust: epoch.trust(), epoch: Some(epoch) }
    }
}
