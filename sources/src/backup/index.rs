//! Finds the manifest for an epoch or a version, reading as few files as it can.
//!
//! A metadata file's name says what it covers, so a listing and one such file are enough. Without
//! metadata, the manifests themselves are read.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::manifest::{self, Entry, Manifest};
use super::store::{MAX_NAMES, Store};
use crate::call::Call;
use crate::error::{Error, ErrorKind, Result};
use crate::lock;
use crate::place::Place;

pub(super) const METADATA: &str = "metadata";

/// How deep to look for manifests. 0L's archives have a folder for each epoch above theirs.
const MAX_DEPTH: usize = 3;

/// How many of the metadata files that claim the same epoch or version are tried.
const MAX_TRIES: usize = 16;

/// A listing that lacks something is made again once it is this many times as old as it took to
/// make. So a folder is always fresh, and callers cannot keep a gateway listing a large bucket.
const REST: u32 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Endings,
    Transactions,
}

impl Kind {
    pub const ALL: [Self; 2] = [Self::Endings, Self::Transactions];

    /// What the names of its metadata files and folders start with.
    const fn prefix(self) -> &'static str {
        match self {
            Self::Endings => "epoch_ending_",
            Self::Transactions => "transaction_",
        }
    }

    pub const fn manifest(self) -> &'static str {
        match self {
            Self::Endings => "epoch_ending.manifest",
            Self::Transactions => "transaction.manifest",
        }
    }

    /// Whether a file or folder is plainly of another kind.
    fn rules_out(self, name: &str) -> bool {
        let others = Self::ALL.into_iter().filter(|&kind| kind != self).map(Self::prefix);
        others.chain(["state_", "identity", "compaction_", "."]).any(|it| name.starts_with(it))
    }

    /// The range in a name such as `epoch_ending_7-9.meta` or `transaction_compacted_0-99.meta`.
    fn range_in(self, name: &str) -> Option<RangeInclusive<u64>> {
        let range = name.strip_prefix(self.prefix())?.strip_suffix(".meta")?;
        let (first, last) = range.trim_start_matches("compacted_").split_once('-')?;
        Some(first.parse().ok()?..=last.parse().ok()?)
    }
}

/// The part of a backup that the user named.
#[derive(Clone, Debug)]
pub(super) enum Scope {
    All,
    Folder(Place),
    Metadata(Place),
    Manifest(Place),
}

/// The manifests of one kind.
#[derive(Debug)]
pub(super) struct Index {
    store: Arc<dyn Store>,
    scope: Scope,
    kind: Kind,
    /// The last listing, and until when it is not made again.
    listing: Mutex<Option<(Arc<Listing>, Instant)>>,
}

#[derive(Debug, Default)]
struct Listing {
    /// In rising order.
    volumes: Vec<Volume>,
    /// The metadata file that was read last. A compacted one serves many questions in a row.
    last_read: Mutex<Option<(Place, Arc<[Entry]>)>>,
    /// Why a file that might have filled a gap could not be read.
    damage: Option<Error>,
}

/// A metadata file that is yet to be read, or an entry that has been.
#[derive(Debug)]
enum Volume {
    Named(RangeInclusive<u64>, Place),
    Read(Box<Entry>),
}

impl Volume {
    fn range(&self) -> &RangeInclusive<u64> {
        match self {
            Self::Named(range, _) => range,
            Self::Read(entry) => &entry.range,
        }
    }
}

impl Index {
    pub fn new(store: Arc<dyn Store>, scope: Scope, kind: Kind) -> Self {
        Self { store, scope, kind, listing: Mutex::default() }
    }

    /// The entry that covers this epoch or version, or `None` if all end before it.
    pub fn find(&self, number: u64, call: &Call) -> Result<Option<Entry>> {
        self.search(call, |listing| {
            let mut failure = None;
            let covering = listing.volumes.iter().rev().filter(|it| it.range().contains(&number));
            for volume in covering.take(MAX_TRIES) {
                match self.entries(listing, volume, call) {
                    Ok(entries) => match entries.iter().find(|it| it.range.contains(&number)) {
                        Some(entry) => return Ok(Some(entry.clone())),
                        None => continue,
                    },
                    Err(error) if is_about_one_file(&error) => failure = Some(error),
                    Err(error) => return Err(error),
                }
            }
            match failure.or_else(|| listing.damage.clone()) {
                None if number > self.end(listing)? => Ok(None),
                failure => Err(failure.unwrap_or_else(|| self.lacks(number))),
            }
        })
    }

    /// The entry whose endings are around `version`, by bisection.
    pub fn find_version(&self, version: u64, call: &Call) -> Result<Option<Entry>> {
        self.search(call, |listing| {
            let mut rest = listing.volumes.as_slice();
            while let (before, [volume, after @ ..]) = rest.split_at(rest.len() / 2) {
                let entries = self.entries(listing, volume, call)?;
                if let Some(entry) = entries.iter().find(|it| it.versions.contains(&version)) {
                    return Ok(Some(entry.clone()));
                }
                let is_before = entries.iter().any(|it| version < *it.versions.start());
                rest = if is_before { before } else { after };
            }
            listing.damage.clone().map_or(Ok(None), Err)
        })
    }

    /// The highest epoch or version.
    pub fn last(&self, call: &Call) -> Result<u64> {
        self.end(&*self.listing(true, call)?)
    }

    /// Every entry, in rising order. Each file must be readable.
    pub fn all(&self, call: &Call) -> Result<Vec<Entry>> {
        let listing = self.listing(true, call)?;
        let mut all = Vec::new();
        for volume in &listing.volumes {
            all.extend_from_slice(&self.entries(&listing, volume, call)?);
        }
        listing.damage.clone().map_or(Ok(all), Err)
    }

    pub fn lacks(&self, number: u64) -> Error {
        Error::missing(match self.kind {
            Kind::Endings => format!("the backup has no ending of epoch {number}"),
            Kind::Transactions => format!("the backup has no transaction {number}"),
        })
    }

    fn end(&self, listing: &Listing) -> Result<u64> {
        let end = listing.volumes.iter().map(|volume| *volume.range().end()).max();
        end.ok_or_else(|| {
            let none = format!("no metadata and no {} was found", self.kind.manifest());
            listing.damage.clone().unwrap_or_else(|| Error::missing(none))
        })
    }

    /// Looks in the last listing, and then in a newer one: a backup grows, and is compacted.
    fn search(
        &self,
        call: &Call,
        look: impl Fn(&Listing) -> Result<Option<Entry>>,
    ) -> Result<Option<Entry>> {
        let last = lock(&self.listing).as_ref().map(|(listing, _)| listing.clone());
        let Some(last) = last else { return look(&*self.listing(false, call)?) };
        let found = look(&last);
        if found.as_ref().map_or_else(|error| !is_about_one_file(error), Option::is_some) {
            return found;
        }
        let newer = self.listing(true, call)?;
        if Arc::ptr_eq(&last, &newer) { found } else { look(&newer) }
    }

    fn listing(&self, is_to_be_fresh: bool, call: &Call) -> Result<Arc<Listing>> {
        let mut last = lock(&self.listing);
        let started = Instant::now();
        if let Some((listing, until)) = &*last
            && (!is_to_be_fresh || started < *until)
        {
            return Ok(listing.clone());
        }
        let listing = Arc::new(self.list(call)?);
        *last = Some((listing.clone(), started + started.elapsed() * REST));
        Ok(listing)
    }

    fn entries(&self, listing: &Listing, volume: &Volume, call: &Call) -> Result<Arc<[Entry]>> {
        let file = match volume {
            Volume::Read(entry) => return Ok([Entry::clone(entry)].into()),
            Volume::Named(_, file) => file,
        };
        if let Some((_, entries)) = lock(&listing.last_read).as_ref().filter(|it| it.0 == *file) {
            return Ok(entries.clone());
        }
        let entries: Arc<[Entry]> = manifest::entries(&*self.store, file, self.kind, call)?.into();
        *lock(&listing.last_read) = Some((file.clone(), entries.clone()));
        Ok(entries)
    }

    fn list(&self, call: &Call) -> Result<Listing> {
        let mut listing = Listing::default();
        match &self.scope {
            Scope::Manifest(place) => self.add_manifest(&mut listing, place, call)?,
            Scope::Metadata(place) => self.add_metadata(&mut listing, place, call)?,
            Scope::Folder(place) => self.add_folder(&mut listing, place, 0, call)?,
            Scope::All => {
                self.add_all_metadata(&mut listing, call)?;
                if listing.volumes.is_empty() {
                    self.add_folder(&mut listing, &Place::default(), MAX_DEPTH, call)?;
                }
            }
        }
        listing.volumes.sort_by_key(|volume| (*volume.range().start(), *volume.range().end()));
        Ok(listing)
    }

    fn add_all_metadata(&self, listing: &mut Listing, call: &Call) -> Result<()> {
        let folder = Place::new(METADATA)?;
        let names = match self.store.list(&folder, self.kind.prefix(), call) {
            Err(error) if error.kind() == ErrorKind::Missing => return Ok(()),
            names => names.map_err(|error| error.within(&folder))?,
        };
        for name in names.iter().filter(|it| it.ends_with(".meta") && !self.kind.rules_out(it)) {
            let Ok(file) = Place::new(name).map(|name| folder.join(&name)) else { continue };
            match self.kind.range_in(name) {
                Some(range) => listing.volumes.push(Volume::Named(range, file)),
                None => self.add_metadata(listing, &file, call)?,
            }
        }
        Ok(())
    }

    fn add_metadata(&self, listing: &mut Listing, file: &Place, call: &Call) -> Result<()> {
        listing.add(manifest::entries(&*self.store, file, self.kind, call))
    }

    fn add_manifest(&self, listing: &mut Listing, place: &Place, call: &Call) -> Result<()> {
        let manifest = Manifest::read(&*self.store, place, call);
        listing.add(manifest.map(|manifest| manifest.entry(self.kind, place)))
    }

    fn add_folder(
        &self,
        listing: &mut Listing,
        folder: &Place,
        depth: usize,
        call: &Call,
    ) -> Result<()> {
        for name in self.store.list(folder, "", call)? {
            let Ok(place) = Place::new(name.trim_end_matches('/')) else { continue };
            if name == self.kind.manifest() {
                self.add_manifest(listing, &folder.join(&place), call)?;
            } else if name.ends_with('/') && depth > 0 && !self.kind.rules_out(&name) {
                let inside = self.add_folder(listing, &folder.join(&place), depth - 1, call);
                listing.add(inside.map(|()| None))?;
            }
        }
        Ok(())
    }
}

impl Listing {
    /// One damaged file does not hide the others.
    fn add(&mut self, entries: Result<impl IntoIterator<Item = Entry>>) -> Result<()> {
        match entries {
            Ok(entries) => self.volumes.extend(entries.into_iter().map(Box::new).map(Volume::Read)),
            Err(error) if is_about_one_file(&error) => self.damage = Some(error),
            Err(error) => return Err(error),
        }
        if self.volumes.len() > MAX_NAMES {
            return Err(Error::invalid(format_args!("it has over {MAX_NAMES} manifests")));
        }
        Ok(())
    }
}

fn is_about_one_file(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Missing | ErrorKind::Invalid)
}
