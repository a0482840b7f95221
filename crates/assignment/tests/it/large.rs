//! Problems past enumeration, where the checker is the judge.

use assignment::{Costs, Error, Objective, Options};
use dvsf_testing::for_all;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::brute::{ALGORITHMS, OBJECTIVES};

fn all_algorithms_prove(costs: &Costs<i64>) {
    for (objective, algorithm) in OBJECTIVES.into_iter().flat_map(|o| ALGORITHMS.map(|a| (o, a))) {
        let answer = costs.solve(&Options::new(objective).algorithm(algorithm)).unwrap();
        assert_eq!(costs.check(&costs.proof(&answer)), Ok(answer.total), "{objective:?} {algorithm:?}");
    }
}

/// The first is large enough for a shortlist, and the others are wide, tall and almost square.
const SHAPES: [(usize, usize); 4] = [(270, 270), (90, 300), (300, 90), (99, 100)];

fn table(rows: usize, columns: usize, weight: impl Fn(usize, usize) -> i64) -> Costs<i64> {
    let weights = (0..rows * columns).map(|cell| weight(cell / columns, cell % columns));
    Costs::from_table(rows, columns, weights.collect())
}

#[test]
fn tables_of_products_and_of_one_value() {
    for (rows, columns) in SHAPES {
        all_algorithms_prove(&table(rows, columns, |row, column| (row * column) as i64));
        all_algorithms_prove(&table(rows, columns, |_, _| 7));
    }
}

#[test]
fn tables_of_distances() {
    let points = |count| vec((0.0..1.0f64, 0.0..1.0f64), count);
    let distance = |a: (f64, f64), b: (f64, f64)| (1e6 * (a.0 - b.0).hypot(a.1 - b.1)) as i64;
    for (rows, columns) in SHAPES {
        for_all(1, (points(rows), points(columns)), |(from, to)| {
            all_algorithms_prove(&table(rows, columns, |row, column| distance(from[row], to[column])));
        });
    }
}

#[test]
fn tables_of_independent_weights() {
    for (rows, columns) in SHAPES {
        for range in [0..=29, 0..=999_999, i64::MIN..=i64::MAX] {
            for_all(1, vec(range, rows * columns), |weights| {
                all_algorithms_prove(&Costs::from_table(rows, columns, weights));
            });
        }
    }
}

#[test]
fn dense_graphs_whose_cheap_edges_hold_no_complete_matching() {
    for_all(2, vec(proptest::option::weighted(0.95, 0..1000i64), 300 * 300), |cells| {
        all_algorithms_prove(&Costs::from_fn(300, 300, |row, column| {
            let crowded = row < 100 && column < 30;
            Some(cells[300 * row + column]? + if crowded { 0 } else { 5000 })
        }));
    });
}

#[test]
fn sparse_graphs() {
    let columns = 1000usize;
    let shapes = (select(&[800usize, 1000][..]), select(&[3, 1_000_000i64][..]));
    let graphs = shapes.prop_flat_map(|(rows, top)| (Just(rows), vec((0..columns, 0..top), 0..12 * rows)));
    for_all(16, graphs, |(rows, edges)| {
        let edges = edges.into_iter().enumerate().map(|(k, (column, weight))| (k % rows, column, weight));
        all_algorithms_prove(&Costs::from_edges(rows, columns, edges));
    });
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
