//! Every fuzz target on a fixed series of damaged gallery texts.

use milieu_engine::base::Random;
use milieu_fuzz::{Target, mutate};
use std::panic::catch_unwind;

const INPUTS_PER_TARGET: usize = 40;

#[test]
fn damaged_gallery_texts_break_no_promise() {
    for (name, target) in Target::all() {
        let (seeds, mut random) = (target.seeds(), Random::new(1));
        assert!(!seeds.is_empty(), "{name} has no seeds");
        for _ in 0..INPUTS_PER_TARGET {
            let [seed, donor] = [(); 2].map(|()| &seeds[random.below(seeds.len())]);
            let input = mutate(seed, donor, &mut random);
            assert!(catch_unwind(|| target.run(input.as_bytes())).is_ok(), "{name} fails on:\n{input}");
        }
    }
}
