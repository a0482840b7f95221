//! Pencils s E - A on meshes, in which many small groups of rows cancel.

use std::collections::BTreeMap;

use anyhow::Result;
use rand::Rng;
use rand::rngs::StdRng;
use serde_json::json;

use super::Instance;

/// The greatest value of an element.
const HIGHEST_VALUE: i64 = 98;
/// One node in this many has an inductor to the ground.
const NODES_PER_INDUCTOR: usize = 97;

/// A sparse matrix whose entries add up.
#[derive(Default)]
struct Stamps(BTreeMap<(usize, usize), i64>);

impl Stamps {
    /// Adds `value` times the outer product of a vector with itself.
    fn add_square(&mut self, vector: &[(usize, i64)], value: i64) {
        for (&(i, x), &(j, y)) in vector.iter().flat_map(|left| vector.iter().map(move |right| (left, right)))
        {
            *self.0.entry((i, j)).or_default() += value * x * y;
        }
    }

    fn entries(&self) -> Vec<(usize, usize, i64)> {
        self.0.iter().map(|(&(i, j), &value)| (i, j, value)).collect()
    }
}

/// Two m × m meshes of resistors, with a capacitor between a third of their pairs of nodes. Only the inductors lead to the
/// ground, so they form one cutset.
struct PowerGrid {
    nodes: usize,
    /// The letter of each element, its nodes and its value. An inductor has the same node twice.
    elements: Vec<(char, [usize; 2], i64)>,
}

impl PowerGrid {
    fn new(m: usize, rng: &mut StdRng) -> Self {
        let (layer, mut elements) = (m * m, Vec::new());
        for node in 0..2 * layer {
            for (is_inside, other) in [(node % m + 1 < m, node + 1), (node % layer + m < layer, node + m)] {
                if is_inside {
                    elements.push(('R', [node, other], rng.random_range(1..=HIGHEST_VALUE)));
                }
            }
            // The first pair always has one, which joins the layers.
            if node == 0 || node < layer && rng.random_ratio(1, 3) {
                elements.push(('C', [node, node + layer], rng.random_range(1..=HIGHEST_VALUE)));
            }
        }
        for node in (0..2 * layer).step_by(NODES_PER_INDUCTOR) {
            elements.push(('L', [node; 2], rng.random_range(1..=HIGHEST_VALUE)));
        }
        Self { nodes: 2 * layer, elements }
    }

    fn dof(&self) -> usize {
        self.elements.iter().filter(|(letter, ..)| *letter != 'R').count() - 1
    }
}

/// The value of a resistor is its conductance, so that all entries are integers.
pub(super) fn power_grid(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let grid = PowerGrid::new(sizes[0], rng);
    let [mut e, mut a] = [(); 2].map(|()| Stamps::default());
    let (mut pairs, mut size) = (Vec::new(), grid.nodes);
    for &(letter, [node, other], value) in &grid.elements {
        match letter {
            'R' => a.add_square(&[(node, 1), (other, -1)], -value),
            'C' => {
                e.add_square(&[(node, 1), (other, -1)], value);
                pairs.push([node, other]);
            }
            _ => {
                e.add_square(&[(size, 1)], value);
                a.0.extend([((node, size), -1), ((size, node), 1)]);
                size += 1;
            }
        }
    }
    instance.options = vec!["--pencil".into()];
    instance.answer = json!({ "degree": grid.dof(), "dof": grid.dof(), "index": 2, "cancelling": pairs });
    instance.write_entries("E.mtx", size, &e.entries())?;
    instance.write_entries("A.mtx", size, &a.entries())
}

/// The same circuit as a netlist. The value of a resistor is its resistance, so the stamps are fractions.
pub(super) fn power_grid_netlist(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let grid = PowerGrid::new(sizes[0], rng);
    instance.answer = json!({ "degree": grid.dof(), "dof": grid.dof(), "index": 2, "dc_defect": 0 });
    instance.write("grid.cir", |file| {
        writeln!(file, "A power grid")?;
        grid.elements.iter().enumerate().try_for_each(|(k, (letter, [node, other], value))| match letter {
            'L' => writeln!(file, "L{k} n{node} 0 {value}"),
            _ => writeln!(file, "{letter}{k} n{node} n{other} {value}"),
        })
    })
}

/// E = Cᵀ W C for the curl C on the edges of a grid of m³ nodes, with W and A diagonal. The kernel of E is the gradients.
pub(super) fn curl_curl(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let m = sizes[0];
    let (nodes, strides) = (m * m * m, [1, m, m * m]);
    let has_edge = |node: usize, axis: usize| node / strides[axis] % m + 1 < m;
    let edges = (0..3).flat_map(|axis| (0..nodes).map(move |node| (node, axis)));
    let numbers: BTreeMap<_, usize> = edges.filter(|&(node, axis)| has_edge(node, axis)).zip(0..).collect();
    let mut e = Stamps::default();
    for (node, [u, v]) in (0..nodes).flat_map(|node| [[0, 1], [1, 2], [2, 0]].map(|plane| (node, plane))) {
        if has_edge(node, u) && has_edge(node, v) {
            let sides = [(node, u, 1), (node + strides[u], v, 1), (node + strides[v], u, -1), (node, v, -1)];
            let face = sides.map(|(node, axis, sign)| (numbers[&(node, axis)], sign));
            e.add_square(&face, rng.random_range(1..=HIGHEST_VALUE));
        }
    }
    let (size, dof) = (numbers.len(), numbers.len() - nodes + 1);
    instance.options = vec!["--pencil".into()];
    instance.answer = json!({ "degree": dof, "dof": dof, "index": 1 });
    instance.write_entries("E.mtx", size, &e.entries())?;
    instance.write_entries(
        "A.mtx",
        size,
        &Vec::from_iter((0..size).map(|i| (i, i, -rng.random_range(1..=HIGHEST_VALUE)))),
    )
}
