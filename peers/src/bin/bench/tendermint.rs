//! A Tendermint commit, for `tendermint-light-client-verifier`.

use ed25519_dalek::Signer;
use quorate_fixtures::Committee;
use tendermint::block::{self, CommitSig, Header, header::Version, signed_header::SignedHeader};
use tendermint::{Hash, PublicKey, Signature, Time, Vote, validator, vote};
use tendermint_light_client_verifier::{ProdVerifier, Verdict, types::UntrustedBlockState};

/// Already decoded, which spares the verifier that work.
pub struct Commit {
    signed_header: SignedHeader,
    validators: validator::Set,
}

impl Commit {
    /// A commit by the smallest quorum of `committee`.
    pub fn new(committee: &Committee) -> Result<Self, tendermint::Error> {
        let info = |member| {
            let key = PublicKey::from_raw_ed25519(committee.key(member).verifying_key().as_bytes());
            validator::Info::new(key.expect("a valid key"), 1u32.into())
        };
        let mut members: Vec<_> = committee.everyone().into_iter().map(|m| (info(m), m)).collect();
        members.sort_by_key(|(info, _)| info.address);
        let validators =
            validator::Set::without_proposer(members.iter().map(|m| m.0.clone()).collect());

        let header = header(&validators)?;
        let block_id = block::Id { hash: header.hash(), ..block::Id::default() };
        let (height, round, timestamp) = (header.height, block::Round::default(), header.time);
        let mut signatures = vec![CommitSig::BlockIdFlagAbsent; members.len()];
        for (index, (info, member)) in members.iter().enumerate().take(committee.quorum().len()) {
            let vote = Vote {
                vote_type: vote::Type::Precommit,
                height,
                round,
                block_id: Some(block_id),
                timestamp: Some(timestamp),
                validator_address: info.address,
                validator_index: index.try_into()?,
                signature: None,
                extension: Vec::new(),
                extension_signature: None,
            };
            let message = vote.into_signable_vec(header.chain_id.clone());
            signatures[index] = CommitSig::BlockIdFlagCommit {
                validator_address: info.address,
                timestamp,
                signature: Signature::new(committee.key(*member).sign(&message).to_bytes())?,
            };
        }
        let commit = block::Commit { height, round, block_id, signatures };
        Ok(Self { signed_header: SignedHeader::new(header, commit)?, validators })
    }

    /// Only the signatures and their power: the validator set is taken as trusted, as ours is.
    pub fn verify(&self) -> bool {
        let Self { signed_header, validators } = self;
        let block = UntrustedBlockState { signed_header, validators, next_validators: None };
        ProdVerifier::default().verify_commit(&block) == Verdict::Success
    }
}

fn header(validators: &validator::Set) -> Result<Header, tendermint::Error> {
    Ok(Header {
        version: Version { block: 11, app: 0 },
        chain_id: "bench".parse()?,
        height: 2u32.into(),
        time: Time::from_unix_timestamp(1_790_000_000, 0)?,
        last_block_id: None,
        last_commit_hash: None,
        data_hash: None,
        validators_hash: validators.hash(),
        next_validators_hash: validators.hash(),
        consensus_hash: Hash::None,
        app_hash: Default::default(),
        last_results_hash: None,
        evidence_hash: None,
        proposer_address: validators.validators()[0].address,
    })
}
