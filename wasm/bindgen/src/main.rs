//! `wasm-bindgen --target bundler`, for `scripts/build-npm`.
//!
//! The command itself brings a test runner, with a web server and TLS, and takes minutes to build.
//! This is its library alone, which `Cargo.lock` also holds to the version that the module uses.

use std::{env, error::Error};

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let [module, folder] = arguments.as_slice() else {
        return Err("usage: quorate-bindgen MODULE.wasm FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.bundler(true)?.typescript(true).remove_producers_section(true);
    Ok(bindgen.input_path(module).generate(folder)?)
}
