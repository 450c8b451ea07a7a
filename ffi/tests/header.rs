//! Generates `include/quorate.h`, and checks that the committed one is the same.

use std::path::Path;
use std::{env, fs};

use quorate::ErrorCode;

/// The modules, in the order in which a newcomer needs them. Each one's own comment heads its section.
const SECTIONS: &str = "handles library result anchor epoch commit comparison entry client proving \
    saving evidence body events payment question asking answer";

fn section(module: &str) -> String {
    let path = Path::new("src").join(module).with_extension("rs");
    let source = fs::read_to_string(&path).unwrap();

    let mut comment = source.lines().map_while(|line| line.strip_prefix("//!"));
    let title = format!("{} ", comment.next().unwrap());
    let mut text = format!("// ----{title:-<93}\n");
    text.extend(comment.map(|line| format!("//{line}\n")));

    // cbindgen leaves out a type that no function of the same module takes.
    let mut config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    config.export.include = (source.lines())
        .filter_map(|line| line.strip_prefix("pub struct ").or(line.strip_prefix("pub type ")))
        .map(|rest| rest.split([' ', '(']).next().unwrap().to_owned())
        .collect();
    let mut items = Vec::new();
    let builder = cbindgen::Builder::new().with_config(config).with_src(path);
    builder.generate().unwrap().write(&mut items);
    format!("{text}\n{}\n\n", String::from_utf8(items).unwrap().trim())
}

fn generate() -> String {
    include_str!("../src/quorate.h.in")
        .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
        .replace("@SECTIONS@\n", &SECTIONS.split(' ').map(section).collect::<String>())
}

#[test]
fn the_committed_header_is_the_generated_one() {
    let (path, generated) = ("include/quorate.h", generate());
    if env::var_os("QUORATE_WRITE_HEADER").is_some() {
        fs::write(path, &generated).unwrap();
    }
    let committed = fs::read_to_string(path).unwrap();
    let difference = committed.lines().zip(generated.lines()).find(|(old, new)| old != new);
    assert!(committed == generated, "run `make -C ffi header`: {difference:#?}");
}

#[test]
fn the_codes_below_1000_are_exactly_the_verifiers() {
    let header = generate();
    let listed: Vec<(String, i32)> = (header.lines())
        .filter_map(|line| line.strip_prefix("#define QUORATE_ERROR_")?.split_once(' '))
        .map(|(name, number)| (name.to_lowercase(), number.parse().unwrap()))
        .filter(|(_, number)| *number < 1000)
        .collect();
    let shared: Vec<_> =
        ErrorCode::ALL.iter().map(|&code| (code.to_string(), code as i32)).collect();
    assert_eq!(listed, shared);
}

#[test]
fn the_stated_limits_are_the_verifiers() {
    use quorate::limits::{MAX_INPUT_BYTES, MAX_STATE_BYTES};

    let (input, state) = (MAX_INPUT_BYTES >> 20, MAX_STATE_BYTES >> 20);
    assert!(generate().contains(&format!("over {input} MiB (a saved state: {state} MiB)")));
}
