//! The anchor on the command line, and the search for a network that would have fitted.

use quorate::{Anchor, Commit, ErrorCode, Network, Trust};

use crate::args::AnchorArgs;
use crate::failure::Failure;
use crate::input::{Input, claims};

const FOLLOW_FIRST: &str = "for a later epoch, give the endings to `quorate sync --state FILE` and ask \
    with that state; with --from, `--save DIR/` writes them";

/// `--trust` and the contents of `--config`, which can be tried under any network.
pub struct GivenAnchor {
    trust: Option<Trust>,
    config: Option<Input>,
}

impl GivenAnchor {
    /// `None` if neither option is there.
    pub fn read(args: &AnchorArgs) -> Result<Option<Self>, Failure> {
        let config = args.config.as_deref().map(Input::read).transpose()?;
        Ok((args.trust.is_some() || config.is_some()).then_some(Self { trust: args.trust, config }))
    }

    pub fn require(args: &AnchorArgs) -> Result<Self, Failure> {
        Self::read(args)?.ok_or_else(|| {
            Failure::usage("nothing is verified without an anchor: give --trust, --config or both")
        })
    }

    pub fn open(&self, network: Network) -> Result<Anchor, Failure> {
        let bytes = self.config.as_ref().map(Input::bytes);
        let open = |network| {
            let among_several = || self.named_in(self.config.as_ref()?.parts(), network);
            Anchor::new(network, self.trust, bytes).or_else(|error| among_several().ok_or(error))
        };
        open(network).map_err(|error| match (&self.config, self.trust) {
            (None, _) => error.into(),
            (Some(config), None) => config.refuse(error, network),
            (Some(config), Some(_)) => {
                config.refuse(error, network).hint(other_network(network, |n| open(n).is_ok()))
            }
        })
    }

    /// The waypoint with the ending that it names, if that is in one of `files`.
    fn named_in(&self, files: &[Vec<u8>], network: Network) -> Option<Anchor> {
        let trust = self.trust?;
        let mut endings = files.iter().flat_map(|file| claims::ledger_infos(network, file));
        endings.find_map(|ending| Anchor::new(network, Some(trust), Some(&ending.bytes)).ok())
    }

    pub fn verify(&self, network: Network, bundle: &Input) -> Result<Commit, Failure> {
        self.attempt(network, bundle, |anchor| {
            anchor.verify(bundle.bytes()).map_err(|error| bundle.refuse(error, anchor.network()))
        })
    }

    /// Does `work` on `subject` under `network`. If that fails, says whether another network fits.
    pub fn attempt<T>(
        &self,
        network: Network,
        subject: &Input,
        work: impl Fn(&Anchor) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let attempt = |network| {
            let anchor = self.open(network)?;
            // A reply can bring the config of its own ledger info.
            let brought = || self.named_in(subject.earlier(), network);
            work(&anchor.epoch().is_none().then(brought).flatten().unwrap_or(anchor))
        };
        attempt(network).map_err(|failure| {
            let lacks_network = failure.is(ErrorCode::InvalidArgument) && failure.hint.is_none();
            let is_later = failure.is(ErrorCode::UntrustedConfig) && !subject.earlier().is_empty();
            let lacks_endings = failure.is(ErrorCode::MissingConfig) && network != Network::Native;
            failure
                .hint(lacks_endings.then(|| FOLLOW_FIRST.into()))
                .hint(is_later.then(|| "`quorate sync` follows a reply's epoch changes".into()))
                .hint(lacks_network.then(|| subject.foreign_to(network)).flatten())
                .hint(other_network(network, |other| attempt(other).is_ok()))
        })
    }
}

/// A hint that names the network which `fits`. Networks that differ only in their hashes decode the
/// same files, so it takes a second verification to know. The verdict stays that of the user's choice.
pub fn other_network(chosen: Network, fits: impl Fn(Network) -> bool) -> Option<String> {
    let other = Network::ALL.iter().find(|&&other| other != chosen && fits(other))?;
    Some(format!("this fails as {chosen} and fits {other}: try --network {other}"))
}
