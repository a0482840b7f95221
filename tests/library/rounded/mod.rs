//! The answers for rounded data, against exact arithmetic on the model that the data came from.

mod circuits;
mod limits;
mod planted;

use dvsf::rounded::{Check, Judged};
use proptest::test_runner::{Config, RngSeed};

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Config::default() }
}

/// The answer of a check that must have run, and been clear.
#[track_caller]
fn clear<T: std::fmt::Debug>(check: Result<Check<T>, dvsf::Error>) -> Judged<T> {
    match check.unwrap() {
        Check::Done(answer) if answer.is_clear => answer,
        other => panic!("{other:?}"),
    }
}
