//! assignment.

use assignment::{Costs, Pattern};
use criterion::Criterion;
use rand::Rng;
use rand::rngs::StdRng;

pub(crate) fn assignment(criterion: &mut Criterion, rng: &mut StdRng) {
    let uniform = Costs::from_fn(400, 400, |_, _| Some(rng.random_range(0..1_000_000i64)));
    let products = Costs::from_fn(200, 200, |i, j| Some((i * j) as i64));
    for (name, costs) in [("uniform 400", uniform), ("Machol-Wien 200", products)] {
        criterion.bench_function(&format!("assignment/{name}"), |bencher| {
            bencher.iter(|| costs.minimize().expect("nothing overflows"));
        });
    }
    let size = 20_000;
    let pattern = Pattern::new(size, size, (0..3 * size).map(|k| (k / 3, rng.random_range(0..size))));
    criterion.bench_function("assignment/Dulmage-Mendelsohn 20000", |bencher| {
        bencher.iter(|| pattern.dulmage_mendelsohn());
    });
}
