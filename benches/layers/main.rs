//! A few benchmarks of each crate, on inputs that take milliseconds. Each name starts with its crate's.

mod arithmetic;
mod matching;
mod text;
mod valuations;

use std::time::Duration;

use criterion::Criterion;
use dvsf_field::PrimeField;
use rand::SeedableRng;
use rand::rngs::StdRng;

fn prime_field() -> PrimeField {
    PrimeField::new((1 << 50) - 27).expect("2^50 - 27 is a prime")
}

fn main() {
    let brief = Criterion::default().sample_size(20).warm_up_time(Duration::from_millis(300));
    let mut criterion = brief.measurement_time(Duration::from_secs(1)).configure_from_args();
    let layers = [
        arithmetic::field,
        arithmetic::linalg,
        valuations::series,
        valuations::relax_and_expand,
        valuations::systems,
        matching::assignment,
        text::reading,
    ];
    for layer in layers {
        layer(&mut criterion, &mut StdRng::seed_from_u64(1));
    }
    criterion.final_summary();
}
