//! Pencils s E - A that are assembled in doubles, so that rounding spoils their cancellations.

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::Result;
use dvsf_linalg::Matrix;
use petgraph::unionfind::UnionFind;
use rand::Rng;
use rand::rngs::StdRng;
use rand_distr::StandardNormal;
use serde_json::json;

use super::Instance;

/// The powers of ten between which the values of the components are log-uniform.
struct Scale {
    capacitance: Range<f64>,
    inductance: Range<f64>,
    conductance: Range<f64>,
}

const CHIP: Scale = Scale { capacitance: -15.0..-10.0, inductance: -10.0..-6.0, conductance: -4.0..1.0 };
const BOARD: Scale = Scale { capacitance: -14.0..-8.0, inductance: -6.0..1.0, conductance: -7.0..-1.0 };
const MESH: Scale = Scale { capacitance: -14.0..-12.0, inductance: -10.0..-8.0, conductance: -1.0..1.0 };

/// The two nodes of a branch. Node 0 is the ground.
type Branch = [usize; 2];

pub(super) fn chip(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    circuit(instance, sizes[0], &tree_and_chords(sizes[0], rng), &CHIP, rng)
}

pub(super) fn board(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    circuit(instance, sizes[0], &tree_and_chords(sizes[0], rng), &BOARD, rng)
}

/// An m × m grid, with one more branch from a corner to the ground.
pub(super) fn mesh(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let m = sizes[0];
    let across = (1..=m * m).filter(|node| node % m != 0).map(|node| [node, node + 1]);
    let down = (1..=m * (m - 1)).map(|node| [node, node + m]);
    circuit(instance, m * m, &Vec::from_iter(across.chain(down).chain([[0, 1]])), &MESH, rng)
}

/// A random tree on the nodes and the ground, and half as many branches again.
fn tree_and_chords(nodes: usize, rng: &mut StdRng) -> Vec<Branch> {
    let mut branches: Vec<Branch> = (1..=nodes).map(|node| [rng.random_range(0..node), node]).collect();
    for _ in 0..nodes / 2 {
        let ends = rand::seq::index::sample(rng, nodes + 1, 2);
        branches.push([ends.index(0), ends.index(1)]);
    }
    branches
}

/// Modified nodal analysis, with a resistor, a capacitor or an inductor on each branch. The graph gives the answer.
fn circuit(
    instance: &mut Instance,
    nodes: usize,
    branches: &[Branch],
    scale: &Scale,
    rng: &mut StdRng,
) -> Result<()> {
    // The line of the ground is stamped too, and left out at the end.
    let [mut e, mut a] = [(); 2].map(|()| BTreeMap::<(usize, usize), f64>::new());
    let stamp = |matrix: &mut BTreeMap<(usize, usize), f64>, [p, q]: Branch, value: f64| {
        for (place, sign) in [((p, p), 1.0), ((q, q), 1.0), ((p, q), -1.0), ((q, p), -1.0)] {
            *matrix.entry(place).or_default() += sign * value;
        }
    };
    let [mut by_capacitors, mut without_inductors] = [(); 2].map(|()| UnionFind::new(nodes + 1));
    let (mut size, mut free_capacitors, mut cutsets) = (nodes, 0, nodes);
    for &[p, q] in branches {
        let kind: f64 = rng.random();
        let mut value = |powers: &Range<f64>| 10f64.powf(rng.random_range(powers.clone()));
        if kind < 0.4 {
            stamp(&mut a, [p, q], -value(&scale.conductance));
        } else if kind < 0.75 {
            stamp(&mut e, [p, q], value(&scale.capacitance));
            free_capacitors += usize::from(by_capacitors.union(p, q));
        } else {
            size += 1;
            e.insert((size, size), value(&scale.inductance));
            a.extend([((p, size), -1.0), ((q, size), 1.0), ((size, p), 1.0), ((size, q), -1.0)]);
            continue;
        }
        cutsets -= usize::from(without_inductors.union(p, q));
    }
    let index = if cutsets > 0 { 2 } else { usize::from(free_capacitors < nodes) };
    instance.options = vec!["--pencil".into()];
    instance.answer = json!({ "dof": free_capacitors + (size - nodes) - cutsets, "index": index });
    for (name, matrix) in [("E.mtx", e), ("A.mtx", a)] {
        let entries =
            matrix.into_iter().filter_map(|((i, j), x)| Some((i.checked_sub(1)?, j.checked_sub(1)?, x)));
        instance.write_doubles(name, size, &Vec::from_iter(entries))?;
    }
    Ok(())
}

/// P (s diag(I, N) - diag(J, I)) Q for Gaussian P, Q and J, where N has nilpotent blocks of sizes 3, 2, 1, 3, ...
/// Each row and column is then scaled by a power of ten of up to the second size.
pub(super) fn dense(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let (size, finite, decades) = (sizes[0], sizes[0] / 2, sizes[1] as i32);
    let mut gaussian = || Matrix::from_fn(size, size, |_, _| rng.sample::<f64, _>(StandardNormal));
    let (p, q, block) = (gaussian(), gaussian(), gaussian());
    let a =
        Matrix::from_fn(size, size, |i, j| if i.max(j) < finite { block[(i, j)] } else { f64::from(i == j) });
    let ends_block = |i: usize| matches!((i - finite) % 6, 2 | 4 | 5);
    let e = Matrix::from_fn(size, size, |i, j| {
        f64::from(if i < finite { j == i } else { j == i + 1 && !ends_block(i) })
    });
    let [rows, columns] =
        [(); 2].map(|()| Vec::from_iter((0..size).map(|_| 10f64.powi(rng.random_range(-decades..=decades)))));
    instance.options = vec!["--pencil".into()];
    instance.answer = json!({ "dof": finite, "index": 3 });
    for (name, matrix) in [("E.mtx", e), ("A.mtx", a)] {
        let mixed = product(&p, &product(&matrix, &q));
        let places = (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
        let entries: Vec<_> = places.map(|(i, j)| (i, j, rows[i] * mixed[(i, j)] * columns[j])).collect();
        instance.write_doubles(name, size, &entries)?;
    }
    Ok(())
}

fn product(left: &Matrix<f64>, right: &Matrix<f64>) -> Matrix<f64> {
    let columns = right.transpose();
    Matrix::from_fn(left.rows(), right.columns(), |i, j| {
        left.row(i).iter().zip(columns.row(j)).map(|(x, y)| x * y).sum()
    })
}
