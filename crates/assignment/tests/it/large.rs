//! Problems past enumeration, where the checker is the judge.

use assignment::{Costs, Error, Objective, Options};
use rand::Rng;

use crate::brute::{ALGORITHMS, OBJECTIVES, seeds};

fn all_algorithms_prove(costs: &Costs<i64>) {
    for (objective, algorithm) in OBJECTIVES.into_iter().flat_map(|o| ALGORITHMS.map(|a| (o, a))) {
        let answer = costs.solve(&Options::new(objective).algorithm(algorithm)).unwrap();
        assert_eq!(costs.check(&costs.proof(&answer)), Ok(answer.total), "{objective:?} {algorithm:?}");
    }
}

#[test]
fn tables() {
    for (mut rng, (rows, columns)) in seeds(4).zip([(270, 270), (90, 300), (300, 90), (99, 100)]) {
        let points: Vec<(f64, f64)> = (0..rows + columns).map(|_| rng.random()).collect();
        let distance = |a: (f64, f64), b: (f64, f64)| (1e6 * (a.0 - b.0).hypot(a.1 - b.1)) as i64;
        let table = |weight: &mut dyn FnMut(usize, usize) -> i64| {
            let weights = (0..rows * columns).map(|cell| weight(cell / columns, cell % columns));
            all_algorithms_prove(&Costs::from_table(rows, columns, weights.collect()));
        };
        table(&mut |row, column| distance(points[row], points[rows + column]));
        table(&mut |row, column| (row * column) as i64);
        table(&mut |_, _| rng.random_range(0..1_000_000));
        table(&mut |_, _| rng.random_range(0..30));
        table(&mut |_, _| rng.random());
        table(&mut |_, _| 7);
    }
}

#[test]
fn dense_graphs_whose_cheap_edges_hold_no_complete_matching() {
    for mut rng in seeds(2) {
        all_algorithms_prove(&Costs::from_fn(300, 300, |row, column| {
            let crowded = row < 100 && column < 30;
            rng.random_bool(0.95).then(|| rng.random_range(0..1000) + if crowded { 0 } else { 5000 })
        }));
    }
}

#[test]
fn sparse_graphs() {
    for mut rng in seeds(16) {
        let (rows, columns) = [(1000, 1000), (800, 1000)][rng.random_range(0..2)];
        let (degree, top) = (rng.random_range(1..12), [3, 1_000_000][rng.random_range(0..2)]);
        let mut edge = |k| (k % rows, rng.random_range(0..columns), rng.random_range(0..top));
        all_algorithms_prove(&Costs::from_edges(rows, columns, (0..rows * degree).map(&mut edge)));
    }
}

#[test]
fn a_long_path_needs_no_stack() {
    let size = 200_000;
    let edges = (0..size).flat_map(|row| [(row, row + 1, 0i64), (row, row, 1)]).filter(|edge| edge.1 < size);
    let costs = Costs::from_edges(size, size, edges);
    let answer = costs.minimize().unwrap();
    assert_eq!(answer.total, size as i128);
    assert_eq!(costs.least_row_potentials(&answer, &vec![0; size]).rows[size - 1], size as i128 - 1);
    assert_eq!(costs.pattern().dulmage_mendelsohn().blocks().len(), size);
}

#[test]
fn cancelling_stops_every_algorithm() {
    let costs = Costs::from_fn(300, 300, |row, column| Some((row * column) as i64));
    for algorithm in ALGORITHMS {
        let options = Options::new(Objective::Minimize).algorithm(algorithm).cancel_when(&|| true);
        assert_eq!(costs.solve(&options).unwrap_err(), Error::Cancelled);
    }
}
