//! The libFuzzer program, for the target named in `FUZZ_TARGET`. It first writes that target's seeds
//! to the folder named in `FUZZ_CORPUS`.

#![no_main]

use std::sync::LazyLock;
use std::{env, fs, path::Path};

use quorate_fuzz::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = env::var("FUZZ_TARGET").expect("scripts/fuzz sets FUZZ_TARGET");
    TARGETS.iter().find(|target| target.name == name).expect("there is such a target")
});

fn write_seeds() {
    let Some(corpus) = env::var_os("FUZZ_CORPUS") else { return };
    for (index, seed) in (TARGET.seeds)().iter().enumerate() {
        let path = Path::new(&corpus).join(format!("seed-{index}"));
        fs::write(path, seed).expect("the corpus can be written");
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |input| {
    (TARGET.run)(input);
});
