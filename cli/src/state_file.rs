//! A light client on disk. A crash at any moment leaves the old state or the new.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant};

use quorate::limits::MAX_STATE_BYTES;
use quorate::{LightClient, Network};

use crate::anchor::GivenAnchor;
use crate::args::STDIN;
use crate::failure::{Code, Failure};
use crate::input;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// The most work that a crash loses. A save waits for the disk twice, so it is not made per bundle.
const SAVE_EVERY: Duration = Duration::from_secs(2);

/// How long a writer waits for another. One answer from files takes far less.
const LOCK_WAIT: Duration = Duration::from_secs(1);

pub struct StateFile {
    /// As the user wrote it.
    name: PathBuf,
    /// With links followed, so that a save replaces the file and not a link to it.
    path: PathBuf,
    /// The system releases it when the process ends, however that happens.
    lock: Option<File>,
    /// What the file holds, if there is one.
    saved: Option<Vec<u8>>,
    last_save: Instant,
}

impl StateFile {
    pub fn at(name: &Path) -> Result<Self, Failure> {
        if name == Path::new(STDIN) {
            return Err(Failure::usage("--state takes a file, not standard input"));
        }
        let path = resolve(name).map_err(|error| Failure::io("open", name, &error))?;
        Ok(Self { name: name.into(), path, lock: None, saved: None, last_save: Instant::now() })
    }

    pub fn exists(&self) -> bool {
        self.path.exists()
    }

    /// Keeps other writers out. Call it before `load`; a reader needs no lock.
    ///
    /// The lock is on a file of its own, because each save replaces the state's. That file stays:
    /// if it were removed, two processes could each lock a file of that name.
    pub fn lock(&mut self) -> Result<(), Failure> {
        let failed = |error| Failure::io("lock", &self.name, &error);
        let mut options = OpenOptions::new();
        let file = options.write(true).create(true).open(self.beside(".lock")).map_err(failed)?;
        let started = Instant::now();
        while let Err(error) = file.try_lock() {
            if let TryLockError::Error(error) = error {
                return Err(failed(error));
            }
            if started.elapsed() >= LOCK_WAIT {
                let reason = "it is locked: another process is using it";
                return Err(Failure::new(Code::Io, reason).about(&self.name));
            }
            sleep(LOCK_WAIT / 100);
        }
        self.lock = Some(file);
        Ok(())
    }

    /// The saved client, if there is one, provided that it agrees with the options that were given.
    pub fn load(
        &mut self,
        network: Option<Network>,
        anchor: Option<&GivenAnchor>,
        now: u64,
    ) -> Result<Option<LightClient>, Failure> {
        let mut bytes = Vec::new();
        let limit = MAX_STATE_BYTES as u64 + 1;
        match File::open(&self.path).and_then(|file| file.take(limit).read_to_end(&mut bytes)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            read => read.map_err(|error| Failure::io("read", &self.name, &error))?,
        };
        let mut client = LightClient::import(&bytes).map_err(|error| {
            let hint = input::not_a_state(&bytes);
            Failure::from(error).about(&self.name).hint(hint)
        })?;
        if let Some(network) = network.filter(|&network| network != client.network()) {
            let reason = format!("it follows {}, and --network says {network}", client.network());
            return Err(Failure::usage(reason).about(&self.name));
        }
        if let Some(anchor) = anchor {
            client.take_anchor(&anchor.open(client.network())?, now).map_err(|error| {
                let hint = "leave the anchor out to go on, or name a new --state to start from it";
                Failure::from(error).about(&self.name).hint(hint.to_owned())
            })?;
        }
        self.saved = Some(bytes);
        Ok(Some(client))
    }

    /// Writes `client`, unless the file holds it already.
    pub fn save(&mut self, client: &LightClient) -> Result<(), Failure> {
        let bytes = client.export();
        if self.saved.as_ref() == Some(&bytes) {
            return Ok(());
        }
        // Under the lock one name will do, so what a crash leaves is cleared by the next save.
        let draft = self.beside(".quorate-draft");
        self.replace(&draft, &bytes).map_err(|error| {
            let _ = fs::remove_file(&draft);
            Failure::io("save", &self.name, &error)
        })?;
        self.saved = Some(bytes);
        Ok(())
    }

    /// For a long run, which still calls `save` at its end.
    pub fn save_if_due(&mut self, client: &LightClient) -> Result<(), Failure> {
        if self.last_save.elapsed() >= SAVE_EVERY {
            self.save(client)?;
            self.last_save = Instant::now();
        }
        Ok(())
    }

    fn replace(&self, draft: &Path, bytes: &[u8]) -> io::Result<()> {
        if self.lock.is_none() {
            return Err(io::Error::other("it is not locked"));
        }
        let _ = fs::remove_file(draft);
        let mut file = File::create_new(draft)?;
        if let Ok(old) = fs::metadata(&self.path) {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Only root may give a file away. Anyone else keeps the group if they can.
                let _ = fchown(&file, Some(old.uid()), Some(old.gid()))
                    .or_else(|_| fchown(&file, None, Some(old.gid())));
            }
            file.set_permissions(old.permissions())?;
        }
        file.write_all(bytes)?;
        file.sync_all()?;
        drop(file);
        fs::rename(draft, &self.path)?;
        #[cfg(unix)]
        File::open(self.path.with_file_name("."))?.sync_all()?;
        Ok(())
    }

    fn beside(&self, suffix: &str) -> PathBuf {
        let mut name = self.path.clone().into_os_string();
        name.push(suffix);
        name.into()
    }
}

/// Where the file is, or is to be: unlike `fs::canonicalize`, this follows a link to nothing.
fn resolve(name: &Path) -> io::Result<PathBuf> {
    let mut path = name.to_path_buf();
    for _ in 0..MAX_LINKS {
        match fs::symlink_metadata(&path) {
            Ok(found) if found.is_symlink() => path = path.with_file_name(fs::read_link(&path)?),
            Ok(found) if !found.is_file() => return Err(io::Error::other("not a regular file")),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
