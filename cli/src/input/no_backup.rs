//! Stands in for `backup` in a build with only the native format.

use std::path::{Path, PathBuf};

use crate::failure::Failure;

pub fn ending_chunks(_: &Path) -> Option<Result<Vec<PathBuf>, Failure>> {
    None
}

pub fn expand(given: &[PathBuf]) -> Vec<PathBuf> {
    given.into()
}
