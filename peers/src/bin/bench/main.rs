//! The Rust sections of `scripts/bench`. Each prints tables in Markdown, and a figure that misses
//! its bound is marked and makes the exit status 1.

mod clock;
mod heap;
mod inputs;
mod race;
mod refusal;
mod scaling;
#[cfg(target_feature = "avx512ifma")]
mod simd;
mod speed;
mod table;
mod tendermint;
mod zebra;

use std::{env, process::ExitCode};

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let is_within_bounds = match *arguments.iter().map(String::as_str).collect::<Vec<_>>() {
        ["speed", zebra] => speed::run(zebra),
        ["build", zebra, name] => speed::build_row(zebra, name),
        #[cfg(target_feature = "avx512ifma")]
        ["simd"] => simd::run(),
        ["repeat"] => speed::repeat(),
        ["refusal"] => refusal::run(),
        ["heap"] => heap::run(),
        ["scaling"] => scaling::run(),
        _ => {
            eprintln!("usage: scripts/bench --help");
            return ExitCode::from(2);
        }
    };
    if is_within_bounds { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
