//! What reading a large chunk and running a gateway cost in memory: `scripts/bench sources`.
//!
//! What is measured runs in a process of its own, which is this program again. The figures are the
//! kernel's, so it needs Linux.

mod chunk;
mod load;

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, ExitCode, Stdio};
use std::{env, fs, io};

fn main() -> ExitCode {
    let line = match &env::args().collect::<Vec<_>>()[1..] {
        [role, source] if role == "chunk" => chunk::read(source),
        [role, source] if role == "gateway" => load::serve(source),
        _ => return ExitCode::from(u8::from(!(chunk::measure() & load::measure()))),
    };
    println!("{line}");
    // It stays to be looked at.
    io::stdin().read_to_end(&mut Vec::new()).unwrap();
    ExitCode::SUCCESS
}

/// The process that is measured. It ends when this is dropped.
struct Subject(Child);

impl Subject {
    /// Starts it, and waits for its line.
    fn start(role: &str, source: &str) -> (Self, String) {
        let mut command = Command::new(env::current_exe().unwrap());
        let command = command.args([role, source]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut subject = Self(command.spawn().unwrap());
        let line = BufReader::new(subject.0.stdout.take().unwrap()).lines().next();
        (subject, line.expect("it does its work").unwrap())
    }

    /// `VmRSS` is its resident memory, and `VmHWM` the peak of that.
    fn mebibytes(&self, field: &str) -> f64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with(field)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() / 1024.0
    }
}

impl Drop for Subject {
    fn drop(&mut self) {
        // This closes its standard input first.
        let _ = self.0.wait();
    }
}
