//! The backup decoders: metadata, manifests, chunks and range proofs, packed or not.
//!
//! An input is a byte that picks a network and one file of a good backup, and what to put in that
//! file's place. Whatever the verifier then accepts must be the true proof, and the good
//! chunk that lies outside the backup must never be reached.

use std::fs;
use std::io::Read;
use std::sync::LazyLock;

use flate2::{Compression, read::GzEncoder};
use quorate::wallet::unverified::{DetailedProof, Layout};
use quorate::{Anchor, Network};
use quorate_sources::{Call, Options, ending_chunks, open};

use crate::{Target, samples};

pub const TARGET: Target =
    Target { name: "backup", run, seeds, reaches: &["proven", "no ending", "no proof", "refused"] };

const ENDINGS: &str = "epoch_ending_0-.0000/0-.chunk";
const RECORDS: &str = "transaction_0-.0000/0-.chunk";
const PROOF: &str = "transaction_0-.0000/0-0.proof";

/// A backup of genesis, and of one payment.
struct Good {
    network: Network,
    anchor: Anchor,
    proof: DetailedProof,
    files: [(&'static str, Vec<u8>); 7],
}

static GOOD: LazyLock<[Good; 2]> = LazyLock::new(|| [Network::Aptos, Network::OpenLibra].map(good));

fn good(network: Network) -> Good {
    let genesis = samples::file(&format!("wallet-{network}-genesis.bcs"));
    let proof = samples::file(&format!("wallet-{network}-payment.proof"));
    let proof = DetailedProof::decode(&proof).unwrap();
    let (index, (path, rest)) =
        (proof.index, proof.proof[1..].split_at(32 * proof.proof[0] as usize));
    let (info, ledger_info) =
        rest.split_at(Layout::of(network).unwrap().transaction_info(rest).unwrap().1);
    let side = |bit| {
        let levels = path.as_chunks::<32>().0.iter().enumerate();
        levels.filter(|(up, _)| index >> up & 1 == bit).map(|(_, hash)| *hash).collect::<Vec<_>>()
    };
    let range = bcs::to_bytes(&(side(1), side(0))).unwrap();

    let (format, aux): (_, &[u8]) =
        if network == Network::Aptos { ("V1", &[1, 2, 0, 0, 0]) } else { ("V0", &[]) };
    let (transaction, events) =
        (proof.transaction.as_ref().unwrap(), proof.events.as_ref().unwrap());
    let chunk = |record: &[u8]| [&(record.len() as u32).to_be_bytes(), record].concat();
    let epochs = r#""first_epoch":0,"last_epoch":0"#;
    let versions = format!(r#""first_version":{index},"last_version":{index}"#);
    let (endings, records) =
        ("epoch_ending_0-.0000/epoch_ending.manifest", "transaction_0-.0000/transaction.manifest");
    let genesis_at = r#""first_version":0,"last_version":0"#;
    let paths = format!(r#""transactions":"{RECORDS}","proof":"{PROOF}","format":"{format}""#);
    let files = [
        (
            "metadata/epoch_ending_0-0.meta",
            format!(r#"{{"EpochEndingBackup":{{{epochs},{genesis_at},"manifest":"{endings}"}}}}"#)
                .into(),
        ),
        (
            "metadata/transaction_compacted_0-99.meta",
            format!(r#"{{"TransactionBackup":{{{versions},"manifest":"{records}"}}}}"#).into(),
        ),
        (
            endings,
            format!(r#"{{"waypoints":["0:"],"chunks":[{{{epochs},"ledger_infos":"{ENDINGS}"}}]}}"#)
                .into(),
        ),
        (records, format!(r#"{{"chunks":[{{{versions},{paths}}}]}}"#).into()),
        (ENDINGS, chunk(&genesis)),
        (RECORDS, chunk(&[transaction, aux, info, events, &[0; 9]].concat())),
        (PROOF, [&range, ledger_info].concat()),
    ];
    Good { network, anchor: Anchor::new(network, None, Some(&genesis)).unwrap(), proof, files }
}

fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for (pick, (_, file)) in (0..).zip(GOOD.iter().flat_map(|good| &good.files)) {
        let (mut packed, mut flipped) = (Vec::new(), file.clone());
        GzEncoder::new(&file[..], Compression::fast()).read_to_end(&mut packed).unwrap();
        flipped[file.len() - 3] ^= 1;
        let outside = String::from_utf8_lossy(file).replace(ENDINGS, "../outside").into();
        let all = [file.clone(), packed, flipped, outside, file[..file.len() / 2].into()];
        seeds.extend(all.map(|file| [vec![pick], file].concat()));
    }
    seeds
}

fn run(input: &[u8]) -> &'static str {
    let Some((&pick, bytes)) = input.split_first() else { return "empty" };
    let (good, pick) = (&GOOD[usize::from(pick) / 7 % 2], usize::from(pick) % 7);
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap().join("backup");
    fs::write(folder.path().join("outside"), &good.files[4].1).unwrap();
    for (number, (path, file)) in good.files.iter().enumerate() {
        fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        fs::write(root.join(path), if number == pick { bytes } else { file }).unwrap();
    }

    let (options, chunks) = (Options::default(), ending_chunks(&root).unwrap_or_default());
    assert!(chunks.iter().all(|chunk| chunk.starts_with(&root)), "{chunks:?}");
    let (source, call) =
        (open(good.network, root.to_str().unwrap(), &options).unwrap(), Call::new(&options));
    let _ = (source.latest(&call), source.endings(0, &call));
    if source.ending_at(0, &call).is_err() {
        return "no ending";
    }
    let Ok(proof) = source.transaction(good.proof.index, &call) else { return "no proof" };
    let found = DetailedProof::decode(&proof).unwrap();
    // A pairing for each input would leave little time to fuzz.
    if found == good.proof {
        return "proven";
    }
    let verdict = good.anchor.verify(&proof).and_then(|commit| commit.include(&proof, None));
    assert!(verdict.is_err(), "another proof is accepted: {found:?}");
    "refused"
}
