//! A backup's JSON: the metadata that names manifests, and the manifests that name chunks.

use std::ops::RangeInclusive;

use serde::Deserialize;

use super::index::Kind;
use super::store::Store;
use crate::call::Call;
use crate::error::{Error, Result};
use crate::place::Place;

/// The most bytes in a manifest or a metadata file. One that lists every ending of Aptos's main net
/// has a few megabytes.
const MAX_JSON: usize = 8 << 20;

/// One run of the backup tool, as a line of metadata tells it.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// Its epochs, or for transactions its versions.
    pub range: RangeInclusive<u64>,
    pub versions: RangeInclusive<u64>,
    pub manifest: Place,
    /// Where the manifest's paths start.
    pub root: Place,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Line {
    epoch_ending_backup: Option<Stated>,
    transaction_backup: Option<Stated>,
}

#[derive(Deserialize)]
struct Stated {
    #[serde(default)]
    first_epoch: u64,
    #[serde(default)]
    last_epoch: u64,
    first_version: u64,
    last_version: u64,
    manifest: Place,
}

/// The entries of one `kind` in a metadata file. Other kinds of line are passed over.
pub(super) fn entries(
    store: &(dyn Store + 'static),
    file: &Place,
    kind: Kind,
    call: &Call,
) -> Result<Vec<Entry>> {
    let bytes = as_utf8(store.read(file, MAX_JSON, call)?);
    let mut entries = Vec::new();
    for line in serde_json::Deserializer::from_slice(&bytes).into_iter::<Line>() {
        let line = line.map_err(|error| Error::invalid(error).within(file))?;
        let stated = match kind {
            Kind::Endings => line.epoch_ending_backup,
            Kind::Transactions => line.transaction_backup,
        };
        entries.extend(stated.map(|it| {
            let versions = it.first_version..=it.last_version;
            let range = match kind {
                Kind::Endings => it.first_epoch..=it.last_epoch,
                Kind::Transactions => versions.clone(),
            };
            Entry { range, versions, manifest: it.manifest, root: Place::default() }
        }));
    }
    Ok(entries)
}

/// A manifest of any kind. One of a state snapshot has no chunks that are read here.
#[derive(Debug, Deserialize)]
pub(super) struct Manifest {
    #[serde(default)]
    waypoints: Vec<Waypoint>,
    chunks: Vec<Listed>,
}

/// A waypoint's version. Its hash is nobody's word.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
struct Waypoint(u64);

impl TryFrom<String> for Waypoint {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let version = text.split_once(':').and_then(|(version, _)| version.parse().ok());
        version.map(Self).ok_or("a waypoint has no version")
    }
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "Fields")]
struct Listed(Option<Box<(Kind, Chunk)>>);

#[derive(Deserialize)]
struct Fields {
    #[serde(alias = "first_epoch")]
    first_version: Option<u64>,
    #[serde(alias = "last_epoch")]
    last_version: Option<u64>,
    ledger_infos: Option<Place>,
    transactions: Option<Place>,
    proof: Option<Place>,
    format: Option<String>,
}

/// A file of records.
#[derive(Debug)]
pub(super) struct Chunk {
    /// Its epochs, or for transactions its versions.
    pub range: RangeInclusive<u64>,
    pub records: Place,
    /// For transactions, their range proof and the format of their records.
    pub proof: Option<Place>,
    pub format: Option<String>,
}

impl TryFrom<Fields> for Listed {
    type Error = &'static str;

    fn try_from(fields: Fields) -> Result<Self, Self::Error> {
        let (kind, records) = match (fields.ledger_infos, fields.transactions) {
            (Some(records), _) => (Kind::Endings, records),
            (None, Some(records)) => (Kind::Transactions, records),
            (None, None) => return Ok(Self(None)),
        };
        let range = fields.first_version.zip(fields.last_version).map(|(first, last)| first..=last);
        let range = range.filter(|range| !range.is_empty()).ok_or("a chunk has no range")?;
        let chunk = Chunk { range, records, proof: fields.proof, format: fields.format };
        Ok(Self(Some(Box::new((kind, chunk)))))
    }
}

impl Manifest {
    pub fn read(store: &(dyn Store + 'static), place: &Place, call: &Call) -> Result<Self> {
        serde_json::from_slice(&as_utf8(store.read(place, MAX_JSON, call)?))
            .map_err(|error| Error::invalid(format_args!("{place} is no manifest: {error}")))
    }

    pub fn chunks(&self, kind: Kind) -> impl Iterator<Item = &Chunk> {
        let listed = self.chunks.iter().filter_map(|listed| listed.0.as_deref());
        listed.filter(move |(its, _)| *its == kind).map(|(_, chunk)| chunk)
    }

    /// The line of metadata that it would have, if it is of this `kind`.
    pub fn entry(&self, kind: Kind, place: &Place) -> Option<Entry> {
        let first = self.chunks(kind).map(|chunk| *chunk.range.start()).min()?;
        let range = first..=self.chunks(kind).map(|chunk| *chunk.range.end()).max()?;
        let versions = match (kind, self.waypoints.first().zip(self.waypoints.last())) {
            (Kind::Endings, Some((first, last))) => first.0..=last.0,
            (Kind::Endings, None) => 0..=u64::MAX,
            (Kind::Transactions, _) => range.clone(),
        };
        Some(Entry { range, versions, manifest: place.clone(), root: place.parent().parent() })
    }

    /// How many of its endings come before the one at `version`.
    pub fn position(&self, version: u64) -> Option<u64> {
        (0..).zip(&self.waypoints).find_map(|(position, it)| (it.0 == version).then_some(position))
    }
}

/// Windows's tools put a byte-order mark in front of text, or write it in UTF-16.
fn as_utf8(bytes: Vec<u8>) -> Vec<u8> {
    let unit = match bytes[..] {
        [0xef, 0xbb, 0xbf, ..] => return bytes[3..].into(),
        [0xff, 0xfe, ..] | [b'{', 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, b'{', ..] => u16::from_be_bytes,
        _ => return bytes,
    };
    let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units).trim_start_matches('\u{feff}').into()
}
