//! Large sparse systems in which many small groups of rows cancel, against formulas from their graphs.

use dvsf::text::Problem;
use dvsf::{Freedom, Matrix, Model, Solver};
use dvsf_testing::for_all;
use petgraph::unionfind::UnionFind;
use proptest::collection::vec;
use proptest::prelude::*;

type Triplets = Vec<(usize, usize, i64)>;

pub(crate) fn pencil(size: usize, e: Triplets, a: Triplets) -> Model {
    let [e, a] = [e, a].map(|entries| Matrix::from_triplets(size, size, entries).unwrap());
    Model::pencil(e, a).unwrap()
}

/// Adds `value` times the outer product of a vector with itself.
fn add_square(matrix: &mut Triplets, vector: &[(usize, i64)], value: i64) {
    matrix.extend(vector.iter().flat_map(|&(i, x)| vector.iter().map(move |&(j, y)| (i, j, value * x * y))));
}

/// The answer, which must be the same with a certificate and after `reduce`.
fn counted(model: &Model) -> Freedom {
    let answer = Solver::new().seed(1).dof(model).unwrap().as_written;
    assert!(answer.value.cancelling_is_complete);
    let certified = Solver::new().seed(1).certificate().dof(model).unwrap().as_written;
    assert_eq!(certified.value.solutions(), answer.value.solutions());
    Solver::new().verify(&certified.certificate.unwrap(), model).unwrap();
    let reduced: Problem = Solver::new().reduce(model).unwrap();
    let structural = Solver::new().seed(1).dof(&reduced).unwrap().as_written.value.structural;
    assert_eq!(structural, answer.value.dof.map(|dof| dof as i64));
    answer.value
}

/// A square mesh of resistors with capacitors beside some of them, which inductors and perhaps a resistor ground.
pub(crate) fn grid(
    side: usize,
    branches: &[(i64, Option<i64>)],
    is_grounded: bool,
) -> (Model, UnionFind<usize>, usize) {
    let nodes = side * side;
    let across = (0..nodes).filter(|node| node % side + 1 < side).map(|node| (node, node + 1));
    let (mut e, mut a, mut clusters) = (Vec::new(), Vec::new(), UnionFind::new(nodes));
    for ((p, q), &(conductance, capacitance)) in
        across.chain((side..nodes).map(|node| (node - side, node))).zip(branches)
    {
        add_square(&mut a, &[(p, 1), (q, -1)], -conductance);
        if let Some(capacitance) = capacitance {
            add_square(&mut e, &[(p, 1), (q, -1)], capacitance);
            clusters.union(p, q);
        }
    }
    a.extend(is_grounded.then_some((0, 0, -1)));
    let mut size = nodes;
    for node in (3..nodes).step_by(97) {
        e.push((size, size, 5));
        a.extend([(node, size, -1), (size, node, 1)]);
        size += 1;
    }
    (pencil(size, e, a), clusters, size - nodes)
}

pub(crate) fn branches(side: usize) -> impl Strategy<Value = Vec<(i64, Option<i64>)>> {
    vec((1..99i64, proptest::option::weighted(0.12, 1..99i64)), 2 * side * (side - 1)).no_shrink()
}

#[test]
fn each_floating_cluster_of_capacitors_is_one_group() {
    const SIDE: usize = 24;
    for_all(6, (branches(SIDE), any::<bool>()), |(branches, is_grounded)| {
        let (model, clusters, inductors) = grid(SIDE, &branches, is_grounded);
        let mut groups = vec![Vec::new(); SIDE * SIDE];
        (0..SIDE * SIDE).for_each(|node| groups[clusters.find(node)].push(node));
        groups.retain(|group| group.len() > 1);
        groups.sort();
        let capacitors: usize = groups.iter().map(|group| group.len() - 1).sum();
        let found = counted(&model);
        assert!(Solver::new().seed(2).dof(&model).unwrap().as_written.certainty.is_proven());
        let dof = capacitors + inductors - usize::from(!is_grounded);
        assert_eq!((found.dof, found.index), (Some(dof as u64), Some(if is_grounded { 1 } else { 2 })));
        assert_eq!(found.cancelling, groups);
        // The cutset of inductors is the sum of all the node equations.
        assert_eq!(
            found.diagnosis.differentiated,
            Some(Vec::from_iter((0..SIDE * SIDE).filter(|_| !is_grounded)))
        );
    });
}

#[test]
fn the_groups_of_a_curl_are_the_edges_at_one_node() {
    const SIDE: usize = 6;
    let (nodes, strides) = (SIDE.pow(3), [1, SIDE, SIDE * SIDE]);
    let has_edge = |node: usize, axis: usize| node / strides[axis] % SIDE + 1 < SIDE;
    let edges: Vec<_> =
        (0..3 * nodes).map(|k| (k / 3, k % 3)).filter(|&(node, axis)| has_edge(node, axis)).collect();
    for_all(
        3,
        (Just(edges).prop_shuffle().no_shrink(), vec(1..99i64, 3 * nodes).no_shrink()),
        |(edges, weights)| {
            let number = |edge| edges.iter().position(|&other| other == edge).unwrap();
            let mut e = Vec::new();
            for (k, weight) in weights.into_iter().enumerate() {
                let (node, u, v) = (k / 3, k % 3, (k + 1) % 3);
                if has_edge(node, u) && has_edge(node, v) {
                    let sides =
                        [(node, u, 1), (node + strides[u], v, 1), (node + strides[v], u, -1), (node, v, -1)];
                    add_square(&mut e, &sides.map(|(node, axis, sign)| (number((node, axis)), sign)), weight);
                }
            }
            let size = edges.len();
            let found = counted(&pencil(size, e, (0..size).map(|i| (i, i, -1 - i as i64 % 7)).collect()));
            assert_eq!((found.dof, found.index), (Some((size - nodes + 1) as u64), Some(1)));
            assert_eq!(found.cancelling.len(), nodes - 1);
            let star = |node: usize| {
                let touches = |&k: &usize| edges[k].0 == node || edges[k].0 + strides[edges[k].1] == node;
                Vec::from_iter((0..size).filter(touches))
            };
            let stars: Vec<_> = (0..nodes).map(star).collect();
            assert!(found.cancelling.iter().all(|group| stars.contains(group)));
        },
    );
}

#[test]
fn a_large_singular_block_is_named_beside_the_small_ones() {
    // A ring of 300 capacitors, and a floating one between two further nodes.
    let mut e = Vec::new();
    (0..300).for_each(|i| add_square(&mut e, &[(i, 1), ((i + 1) % 300, -1)], 1 + i as i64 % 5));
    add_square(&mut e, &[(300, 1), (301, -1)], 3);
    let found = counted(&pencil(302, e, (0..302).map(|i| (i, i, -1)).collect()));
    assert_eq!((found.dof, found.index), (Some(300), Some(1)));
    assert_eq!(found.cancelling, [Vec::from_iter(0..300), vec![300, 301]]);
}
