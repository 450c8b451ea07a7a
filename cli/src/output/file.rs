//! Files that a command writes for its user.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// A file with other contents may be the evidence of a conflict, and is never replaced.
pub fn write_new(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match File::create_new(path) {
        Ok(mut file) => file.write_all(bytes).and_then(|()| file.sync_all()).inspect_err(|_| {
            let _ = fs::remove_file(path);
        }),
        Err(_) if fs::read(path).is_ok_and(|found| found == bytes) => Ok(()),
        Err(error) => Err(error),
    }
}
