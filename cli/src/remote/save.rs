//! Where `--save` writes: a folder for all that was fetched, or one file for a proof.

use std::path::{Path, PathBuf, is_separator};
use std::{fs, io};

use quorate::Network;
use quorate::diem::inspect;
use serde_json::{Value, json};

use crate::failure::{Code, Failure};
use crate::input::Input;
use crate::output::Report;
use crate::output::file::write_new;
use crate::output::text::{count, file_name};

const PROOF_NAME: &str = "answer.proof";

pub struct Destination {
    path: PathBuf,
    is_folder: bool,
    written: Vec<PathBuf>,
    /// Which file of the folder is this run's proof.
    proof: Option<PathBuf>,
}

impl Destination {
    pub fn at(path: &Path) -> Self {
        let is_folder = path.is_dir() || path.to_string_lossy().ends_with(is_separator);
        Self { path: path.into(), is_folder, written: Vec::new(), proof: None }
    }

    pub fn make_folder(&mut self) -> Result<(), Failure> {
        self.is_folder = true;
        fs::create_dir_all(&self.path).map_err(|error| Failure::io("create", &self.path, &error))
    }

    /// Fails before anything is fetched if the proof would replace a file that is no proof.
    pub fn prepare(&mut self, network: Network) -> Result<(), Failure> {
        if self.is_folder {
            return self.make_folder();
        }
        let is_proof =
            |old: Input| inspect(network, old.bytes()).is_ok_and(|it| it.transaction.is_some());
        let holds_something = fs::metadata(&self.path).is_ok_and(|old| old.len() > 0);
        if holds_something && !Input::read(&self.path).is_ok_and(is_proof) {
            return Err(Failure::new(Code::Io, "--save replaces only a proof").about(&self.path));
        }
        Ok(())
    }

    pub fn put_proof(&mut self, proof: &[u8]) -> Result<(), Failure> {
        if self.is_folder {
            self.proof = self.put(PROOF_NAME, proof)?;
            return Ok(());
        }
        fs::write(&self.path, proof).map_err(|error| Failure::io("write", &self.path, &error))?;
        self.written.push(self.path.clone());
        Ok(())
    }

    /// Only a folder takes it. If another file has its name, as a rival's would, it gets a number.
    pub fn put(&mut self, name: &str, bytes: &[u8]) -> Result<Option<PathBuf>, Failure> {
        if !self.is_folder {
            return Ok(None);
        }
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, "bcs"));
        let mut path = self.path.join(name);
        let mut number = 1;
        while let Err(error) = write_new(&path, bytes) {
            if error.kind() != io::ErrorKind::AlreadyExists {
                return Err(Failure::io("write", &path, &error));
            }
            number += 1;
            path = self.path.join(format!("{stem}.{number}.{extension}"));
        }
        if !self.written.contains(&path) {
            self.written.push(path.clone());
        }
        Ok(Some(path))
    }

    pub fn tell(self, report: &mut Report) {
        let paths: Value = self.written.iter().map(|path| path.to_string_lossy()).collect();
        report.add(json!({ "files": paths }), "");
        if self.is_folder {
            let files = count(self.written.len(), "file");
            let proof = self.proof.map(|path| format!("; the proof is {}", file_name(&path)));
            let (folder, proof) = (file_name(&self.path), proof.unwrap_or_default());
            report.note(format!("saved {files} in {folder}{proof}"));
        }
    }
}
