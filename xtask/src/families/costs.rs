//! Assignment problems. A random one has no planted optimum, so its optimum is solved for and its proof checked.

use std::io::Write;

use anyhow::Result;
use assignment::Costs;
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use serde_json::json;

use super::Instance;

const GREATEST: i64 = 1_000_000;
const DEGREE: usize = 10;

pub(super) fn uniform(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    table(instance, sizes[0], |_, _| rng.random_range(1..=GREATEST))
}

/// The distances between two sets of random points in a square.
pub(super) fn geometric(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let points: Vec<(f64, f64)> = (0..2 * sizes[0]).map(|_| rng.random()).collect();
    let (from, to) = points.split_at(sizes[0]);
    table(instance, sizes[0], |i, j| {
        (GREATEST as f64 * (from[i].0 - to[j].0).hypot(from[i].1 - to[j].1)) as i64
    })
}

/// The products ij, on which shortest augmenting paths take their full cubic time.
pub(super) fn machol_wien(instance: &mut Instance, sizes: &[usize], _: &mut StdRng) -> Result<()> {
    table(instance, sizes[0], |i, j| ((i + 1) * (j + 1)) as i64)
}

/// Each row has its edge of a hidden permutation, and random others up to the degree.
pub(super) fn sparse(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let size = sizes[0];
    let mut hidden: Vec<usize> = (0..size).collect();
    hidden.shuffle(rng);
    let mut edges = Vec::new();
    for (row, &mate) in hidden.iter().enumerate() {
        let mut columns = std::collections::BTreeSet::from([mate]);
        while columns.len() < DEGREE {
            columns.insert(rng.random_range(0..size));
        }
        edges.extend(columns.into_iter().map(|column| (row, column, rng.random_range(1..=GREATEST))));
    }
    instance.write_entries("costs.mtx", size, &edges)?;
    prove(instance, &Costs::from_edges(size, size, edges))
}

fn table(instance: &mut Instance, size: usize, mut cost: impl FnMut(usize, usize) -> i64) -> Result<()> {
    let cells: Vec<i64> = (0..size * size).map(|cell| cost(cell / size, cell % size)).collect();
    let line = |file: &mut dyn Write, row: &[i64]| {
        writeln!(file, "{}", row.iter().map(i64::to_string).collect::<Vec<_>>().join(","))
    };
    instance.write("costs.csv", |file| cells.chunks(size).try_for_each(|row| line(file, row)))?;
    prove(instance, &Costs::from_table(size, size, cells))
}

fn prove(instance: &mut Instance, costs: &Costs<i64>) -> Result<()> {
    let total = costs.check(&costs.proof(&costs.minimize()?))?;
    instance.answer = json!({ "cost": i64::try_from(total)? });
    Ok(())
}
