//! The readers of expressions, grammars and diagrams, on random input and against naive judges.

mod diagrams;
mod languages;
mod markdown;
mod noise;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
