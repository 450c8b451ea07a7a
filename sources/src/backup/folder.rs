//! A backup on this machine.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::index::{Kind, METADATA, Scope};
use super::store::{MAX_NAMES, Store};
use crate::call::Call;
use crate::error::{Error, Result};
use crate::place::Place;
use crate::read::Download;

#[derive(Clone, Debug)]
pub(super) struct Folder {
    /// With every link resolved.
    root: PathBuf,
}

impl Folder {
    /// The backup that `path` is, or is a part of, and which part.
    pub fn around(path: &Path) -> io::Result<(Self, Scope)> {
        let path = path.canonicalize()?;
        let is_metadata = |folder: &Path| folder.ends_with(METADATA);
        let holds_manifest = || Kind::ALL.iter().any(|kind| path.join(kind.manifest()).is_file());
        // A manifest's paths start one folder above its own, and so do the metadata's.
        let (depth, scope): (usize, fn(Place) -> Scope) = match path.parent() {
            Some(folder) if !path.is_dir() && is_metadata(folder) => (2, Scope::Metadata),
            Some(_) if !path.is_dir() => (2, Scope::Manifest),
            _ if is_metadata(&path) => (1, |_| Scope::All),
            _ if holds_manifest() && !path.join(METADATA).is_dir() => (1, Scope::Folder),
            _ => return Ok((Self { root: path }, Scope::All)),
        };
        let root = path.ancestors().take(depth + 1).last().unwrap_or(&path);
        let parts = path.iter().skip(root.iter().count()).map(|part| part.to_string_lossy());
        let place = Place::new(&parts.collect::<Vec<_>>().join("/"))?;
        Ok((Self { root: root.into() }, scope(place)))
    }

    /// Where `place` is, unless a link takes it out of the backup.
    pub fn resolve(&self, place: &Place) -> Result<PathBuf> {
        let path = self.root.join(place.parts().collect::<PathBuf>()).canonicalize()?;
        if !path.starts_with(&self.root) {
            return Err(Error::invalid("a link leads outside the backup"));
        }
        Ok(path)
    }

    /// As `resolve`, for a plain file. A pipe or a device could keep its reader waiting for ever.
    pub fn file(&self, place: &Place) -> Result<PathBuf> {
        Some(self.resolve(place)?)
            .filter(|path| path.is_file())
            .ok_or_else(|| Error::invalid("it is not a file"))
    }
}

impl Store for Folder {
    fn open(&self, place: &Place, _call: &Call) -> Result<Download> {
        let file = File::open(self.file(place)?)?;
        Ok(Download { len: Some(file.metadata()?.len()), reader: Box::new(file) })
    }

    fn list(&self, folder: &Place, _prefix: &str, _call: &Call) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for entry in fs::read_dir(self.resolve(folder)?)? {
            let entry = entry?;
            if names.len() == MAX_NAMES {
                return Err(Error::invalid(format_args!("it holds over {MAX_NAMES} files")));
            }
            let slash = if entry.file_type()?.is_dir() { "/" } else { "" };
            names.push(format!("{}{slash}", entry.file_name().to_string_lossy()));
        }
        Ok(names)
    }
}
