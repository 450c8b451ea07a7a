//! Paths that a source chose.

use std::fmt;

use serde::Deserialize;

use crate::error::{Error, Result};

/// The most bytes in a path. The backup tool's are under a hundred.
const MAX_PLACE: usize = 255;

/// A path from a backup's root, which cannot lead out of it on any system or server. The default
/// is the root.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Place(String);

impl Place {
    pub fn new(path: &str) -> Result<Self> {
        let is_odd = |c: char| c.is_control() || "\\:%?#;".contains(c);
        let is_name =
            |part: &str| !part.trim_matches(['.', ' ']).is_empty() && !part.contains(is_odd);
        let path = path.trim_start_matches("./");
        if path.len() > MAX_PLACE || !path.split('/').all(is_name) {
            return Err(Error::invalid(format_args!(
                "the path {path:?} may lead outside the backup"
            )));
        }
        Ok(Self(path.into()))
    }

    pub fn join(&self, place: &Self) -> Self {
        Self(self.parts().chain(place.parts()).collect::<Vec<_>>().join("/"))
    }

    /// The folder that it is in. That of the root is the root.
    pub fn parent(&self) -> Self {
        Self(self.0.rsplit_once('/').map_or("", |(parent, _)| parent).into())
    }

    pub fn parts(&self) -> impl Iterator<Item = &str> {
        self.0.split_terminator('/')
    }
}

impl TryFrom<String> for Place {
    type Error = Error;

    fn try_from(path: String) -> Result<Self> {
        Self::new(&path)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
