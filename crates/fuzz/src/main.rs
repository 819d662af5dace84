//! The libFuzzer binary. `MILIEU_FUZZ` names its target, so that one link serves them all.
#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use milieu_engine::base::Random;
use milieu_fuzz::{Target, mutate};
use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs, io, process};

static CHOSEN: LazyLock<(&str, Target)> = LazyLock::new(|| {
    let wanted = env::var("MILIEU_FUZZ").unwrap_or_default();
    Target::all().into_iter().find(|(name, _)| *name == wanted).unwrap_or_else(|| {
        let names: Vec<_> = Target::all().into_iter().map(|(name, _)| name).collect();
        eprintln!("set MILIEU_FUZZ to one of {}", names.join(", "));
        process::exit(2)
    })
});
static SEEDS: LazyLock<Vec<String>> = LazyLock::new(|| CHOSEN.1.seeds());

/// Puts the seeds in `corpus/<target>`, before libFuzzer reads that folder.
fn sow() -> io::Result<()> {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(CHOSEN.0);
    fs::create_dir_all(&corpus)?;
    SEEDS.iter().enumerate().try_for_each(|(index, seed)| fs::write(corpus.join(format!("seed-{index}")), seed))
}

fuzz_target!(init: sow().expect("the corpus can be written"), |bytes: &[u8]| CHOSEN.1.run(bytes));

fuzz_mutator!(|bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut random = Random::new(seed.into());
    let Some(text) = str::from_utf8(&bytes[..size]).ok().filter(|_| random.below(4) > 0) else {
        return fuzzer_mutate(bytes, size, max_size);
    };
    let changed = mutate(text, &SEEDS[random.below(SEEDS.len())], &mut random);
    let size = changed.floor_char_boundary(max_size);
    bytes[..size].copy_from_slice(&changed.as_bytes()[..size]);
    size
});
