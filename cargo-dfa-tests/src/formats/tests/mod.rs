//! The readers of expressions, grammars and diagrams, on random input and against naive judges.

mod diagrams;
mod languages;
mod markdown;
mod noise;

use clap::ColorChoice;
use proptest::test_runner::{Config, RngSeed};

use crate::report::shell::{Shell, Verbosity};

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn quiet() -> Shell {
    Shell::new(Verbosity::Quiet, ColorChoice::Never)
}
