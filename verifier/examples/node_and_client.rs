//! A node emits a bundle and a proof, and a client that knows only the epoch hash checks them.
//!
//!     cargo run -p quorate --example node_and_client

use ed25519_dalek::{Signer, SigningKey};
use quorate::native::{Block, Bundle, Config, Log, Qc, Record, Validator, Vote, vote_message};
use quorate::{Anchor, Error, Hash};

const PAYMENT: &[u8] = b"alice pays bob 5";

/// What a node sends: nothing in it is trusted.
struct Message {
    bundle: Vec<u8>,
    proof: Vec<u8>,
}

/// Runs three rounds of consensus. On a real network each key is on its own machine.
fn node(config: Config, keys: &[SigningKey]) -> Message {
    let epoch = config.hash();
    let mut log = Log::new();
    let index = log.append(PAYMENT);
    log.append(b"bob pays carol 2");

    let (mut records, mut parent) = (Vec::new(), None);
    for round in 1..=3 {
        let block = Block {
            round,
            parent,
            timestamp: (1_790_000_000 + round) * 1_000_000,
            size: log.size(),
            root: log.root(),
            ..Block::default()
        };
        let id = block.id(&epoch);
        let message = vote_message(&epoch, round, &id);
        // Three of the four vote, which is a quorum.
        let votes = (0..3)
            .zip(keys)
            .map(|(member, key)| Vote { member, signature: key.sign(message.as_ref()).to_bytes() });
        records.push(Record::Block(block));
        records.push(Record::Qc(Qc { round, block: id, votes: votes.collect() }));
        parent = Some(id);
    }

    let proof = log.prove(index, PAYMENT, log.size()).expect("the entry is in the log");
    let bundle = Bundle { config: Some(config), records }.compact();
    Message { bundle: bundle.encode(), proof: proof.encode() }
}

/// Returns the entry, once it is proven to be committed.
fn client(trusted: Hash, message: &Message) -> Result<Vec<u8>, Error> {
    let commit = Anchor::from(trusted).verify(&message.bundle)?;
    println!("round {} is committed: {}", commit.header().round, commit.header().id);
    println!("its signers hold {} of {}", commit.power(), commit.epoch().total_power());
    Ok(commit.include(&message.proof, None)?.bytes().to_vec())
}

fn main() -> Result<(), Error> {
    let keys: Vec<_> = (1..=4).map(|seed| SigningKey::from_bytes(&[seed; 32])).collect();
    let validator = |key: &SigningKey| Validator { key: key.verifying_key().to_bytes(), power: 1 };
    let validators = keys.iter().map(validator).collect();
    let config = Config { chain: "example".into(), epoch: 1, validators };

    // The client gets this from a source that it trusts, not from the node.
    let trusted = config.hash();
    let entry = client(trusted, &node(config, &keys))?;
    println!("proven: {}", String::from_utf8_lossy(&entry));
    assert_eq!(entry, PAYMENT);
    Ok(())
}

#[test]
fn the_example_runs() -> Result<(), Error> {
    main()
}
