//! dvsf-text.

use criterion::{Criterion, Throughput};
use dvsf_text::Problem;
use rand::Rng;
use rand::rngs::StdRng;

pub(crate) fn reading(criterion: &mut Criterion, rng: &mut StdRng) {
    let mut market = "%%MatrixMarket matrix coordinate real general\n10000 10000 50000\n".to_owned();
    for k in 0..50_000 {
        market += &format!("{} {} {:.9e}\n", k / 5 + 1, rng.random_range(1..=10_000), rng.random::<f64>());
    }
    let mut equations =
        format!("unknowns: {}\nequations:\n", Vec::from_iter((0..=1000).map(|i| format!("x{i}"))).join(", "));
    for i in 0..1000 {
        equations += &format!("x{i}'' + {}*t*x{}' = x0\n", rng.random_range(1..100), i + 1);
    }
    let mut group = criterion.benchmark_group("text");
    for (name, text) in [("Matrix Market", market), ("equations", equations)] {
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(name, |bencher| {
            bencher.iter(|| text.parse::<Problem>().expect("it is well formed"))
        });
    }
}
