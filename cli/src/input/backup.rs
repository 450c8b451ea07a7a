//! A backup's folders and files, as they come up among a command's arguments.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use quorate::ErrorCode;
use quorate_sources::ErrorKind;

use crate::args::STDIN;
use crate::failure::{Code, Failure};

/// If `path` is a folder, a manifest or metadata, the chunks of epoch endings that it stands for.
pub fn ending_chunks(path: &Path) -> Option<Result<Vec<PathBuf>, Failure>> {
    let is_named_so = is_a(path, "manifest") || is_a(path, "meta");
    let is_index = path != Path::new(STDIN) && (path.is_dir() || is_named_so && path.is_file());
    let failure = |error: quorate_sources::Error| {
        let is_invalid = error.kind() == ErrorKind::Invalid;
        let code = if is_invalid { Code::Verifier(ErrorCode::Malformed) } else { Code::Io };
        Failure::new(code, error.to_string()).about(path)
    };
    is_index.then(|| quorate_sources::ending_chunks(path).map_err(failure))
}

/// The files that `given` comes to: each chunk of epoch endings once, in the place of what stands for
/// it, and nothing of any other kind of backup.
pub fn expand(given: &[PathBuf]) -> Vec<PathBuf> {
    let (mut paths, mut indices) = (Vec::new(), HashSet::new());
    for path in given {
        add(path, &mut paths, &mut indices);
    }
    let (mut chunks, mut manifests) = (HashSet::new(), HashMap::new());
    paths.retain(|path| {
        let is_chunk = is_a(path, "chunk");
        if !is_chunk && !is_a(path, "proof") {
            return true;
        }
        let manifest = manifests.entry(path.with_file_name("."));
        match manifest.or_insert_with_key(|folder| other_manifest(folder)) {
            // A snapshot's proof holds a ledger info, so one that is named on purpose is taken.
            Some(manifest) => !is_chunk && !indices.contains(manifest),
            None => chunks.insert(identity(path)),
        }
    });
    if paths.is_empty() {
        // Reading it says that there is nothing to take.
        paths.extend(given.first().cloned());
    }
    paths
}

fn add(path: &Path, paths: &mut Vec<PathBuf>, indices: &mut HashSet<PathBuf>) {
    match ending_chunks(path) {
        Some(Ok(chunks)) if chunks.is_empty() => {
            indices.insert(identity(path));
            files_in(path).iter().for_each(|file| add(file, paths, indices));
        }
        Some(Ok(chunks)) => paths.extend(chunks),
        // Reading it gives the error, when its turn comes.
        Some(Err(_)) | None => paths.push(path.into()),
    }
}

/// The manifest of a folder that backs up something else than epoch endings.
fn other_manifest(folder: &Path) -> Option<PathBuf> {
    let manifests: Vec<_> =
        files_in(folder).into_iter().filter(|it| is_a(it, "manifest")).collect();
    let is_other =
        |manifest: &PathBuf| matches!(ending_chunks(manifest), Some(Ok(it)) if it.is_empty());
    manifests.first().filter(|_| manifests.iter().all(is_other)).map(|it| identity(it))
}

/// The files that a shell's `*` would give.
fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let visible = entries.filter(|it| !it.file_name().as_encoded_bytes().starts_with(b"."));
    let mut files: Vec<_> = visible.map(|it| it.path()).filter(|it| it.is_file()).collect();
    files.sort();
    files
}

fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

fn is_a(path: &Path, extension: &str) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.trim_end_matches(".gz").rsplit_once('.').is_some_and(|(_, found)| found == extension)
}
