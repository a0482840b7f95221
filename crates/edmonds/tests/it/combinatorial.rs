use assignment::Costs;
use dvsf_linalg::{Matrix, rank};
use dvsf_testing::{bases, for_all};
use edmonds::problems::{self, Edge, Pair};
use edmonds::{Field, Method, Oracle, PrimeField, Rationals, Silent, Vector, commutative, expansion};
use proptest::collection::{SizeRange, vec};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{in_bases, proven, rng, term};

fn edge_lists(shape: [usize; 2], count: impl Into<SizeRange>, most: i64) -> impl Strategy<Value = Vec<Edge>> {
    vec((shape.map(|n| 0..n), -most..=most).prop_map(|(ends, weight)| Edge { ends, weight }), count)
}

fn heaviest_matching(size: usize, edges: &[Edge]) -> Option<i64> {
    let costs = Costs::<i64>::from_edges(
        size,
        size,
        edges.iter().map(|edge| (edge.ends[0], edge.ends[1], edge.weight)),
    );
    Some(costs.maximize().unwrap()).filter(|best| best.matching.is_perfect()).map(|best| best.total as i64)
}

fn subsets(count: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1 << count).map(move |set| (0..count).filter(|k| set >> k & 1 == 1).collect())
}

#[test]
fn a_hidden_assignment_is_solved_as_the_plain_one_is() {
    for (size, most) in [(3, 2), (6, 9), (8, 1000), (12, 1_000_000_000_000_000)] {
        for_all(
            6,
            (edge_lists([size; 2], 2 * size..=6 * size, most), bases(&Rationals, [size; 2])),
            |(edges, bases)| {
                let terms = edges
                    .iter()
                    .enumerate()
                    .map(|(k, e)| term(&Rationals, k, e.weight, &[(e.ends[0], e.ends[1], 1)]));
                let matrix = in_bases(&Rationals, &terms.collect::<Vec<_>>(), &bases);
                for method in [Method::Relax, Method::CostScaling] {
                    assert_eq!(
                        proven(&Rationals, &matrix, method, Oracle::BlowUp).degree,
                        heaviest_matching(size, &edges)
                    );
                }
            },
        );
    }
}

#[test]
fn a_large_graph_stays_sparse() {
    for_all(1, edge_lists([2000; 2], 6000, 1_000_000_000_000), |mut edges| {
        edges.extend((0..2000).map(|i| Edge { ends: [i, i], weight: 0 }));
        let matrix = problems::bipartite_matching(&Rationals, 2000, 2000, &edges);
        assert_eq!(
            proven(&Rationals, &matrix, Method::Auto, Oracle::BlowUp).degree,
            heaviest_matching(2000, &edges)
        );
    });
}

#[test]
fn minors_of_each_size_give_the_heaviest_matchings_of_that_size() {
    for_all(60, edge_lists([3, 5], 0..=9, 4), |edges| {
        let mut rng = rng(3);
        let mut expected = Vec::new();
        for set in subsets(edges.len()) {
            let meets =
                |a: &usize, b: &usize| a < b && (0..2).any(|end| edges[*a].ends[end] == edges[*b].ends[end]);
            if !set.iter().any(|a| set.iter().any(|b| meets(a, b))) {
                expected.resize(expected.len().max(set.len() + 1), i64::MIN);
                expected[set.len()] = expected[set.len()].max(set.iter().map(|&k| edges[k].weight).sum());
            }
        }
        let matrix = problems::bipartite_matching(&Rationals, 3, 5, &edges);
        assert_eq!(
            expansion::minor_degrees(&Rationals, &matrix, Oracle::BlowUp, &mut rng, &Silent).unwrap(),
            expected
        );
        assert_eq!(
            commutative::minor_degrees(&Rationals, &matrix, 1e-9, &mut rng, &Silent).unwrap().value,
            expected
        );
    });
}

/// From 5 to 11 pairs, in which each vector is a sum of two unit vectors.
fn pair_lists(field: PrimeField, dimension: usize, most: i64) -> impl Strategy<Value = Vec<Pair<u64>>> {
    let vectors = || {
        [0..dimension, 0..dimension].prop_map(move |places| Vector::sparse(&field, places.map(|i| (i, 1))))
    };
    vec(([vectors(), vectors()], -most..=most).prop_map(|(vectors, weight)| Pair { vectors, weight }), 5..=11)
}

/// Whether the vectors on the given `sides` of the pairs in `set` make a basis.
fn is_basis(
    field: &PrimeField,
    dimension: usize,
    pairs: &[Pair<u64>],
    set: &[usize],
    sides: &[usize],
) -> bool {
    let rows = set
        .iter()
        .flat_map(|&k| sides.iter().flat_map(move |&side| pairs[k].vectors[side].to_dense(field, dimension)));
    set.len() * sides.len() == dimension
        && rank(field, Matrix::new(dimension, dimension, rows.collect())) == dimension
}

#[test]
fn matroid_intersection_agrees_with_brute_force() {
    let field = PrimeField::new(3).unwrap();
    let problems = select(&[0, 1, 1_000_000][..]).prop_flat_map(|most| pair_lists(field, 5, most));
    let mut bases = 0;
    for_all(120, problems, |pairs| {
        let is_common =
            |set: &Vec<usize>| [[0], [1]].iter().all(|side| is_basis(&field, 5, &pairs, set, side));
        let weight = |set: Vec<usize>| set.iter().map(|&k| pairs[k].weight).sum::<i64>();
        let expected = subsets(pairs.len()).filter(is_common).map(weight).max();
        let matrix = problems::matroid_intersection(&field, 5, &pairs);
        let solution = proven(&field, &matrix, Method::Auto, Oracle::BlowUp);
        assert_eq!(solution.degree, expected);
        let base = problems::optimal_common_base(&field, &matrix, &solution).unwrap();
        bases += usize::from(base.is_some());
        assert_eq!(base.filter(is_common).map(weight), expected);
    });
    assert!((10..120).contains(&bases));
}

#[test]
fn matroid_parity_agrees_with_brute_force() {
    for field in [2, 5].map(|p| PrimeField::new(p).unwrap()) {
        for_all(30, pair_lists(field, 6, 5), |lines| {
            let choices = subsets(lines.len()).filter(|set| is_basis(&field, 6, &lines, set, &[0, 1]));
            let expected = choices.map(|set| set.iter().map(|&k| 2 * lines[k].weight).sum()).max();
            let matrix = problems::matroid_parity(&field, 6, &lines);
            assert_eq!(
                commutative::degree(&field, &matrix, 1e-9, &mut rng(5), &Silent).unwrap().value,
                expected
            );
            assert!(
                proven(&field, &matrix, Method::Auto, Oracle::BlowUp).degree >= expected,
                "{}",
                field.characteristic()
            );
        });
    }
}

#[test]
fn a_hidden_tutte_matrix_gives_the_assignment_on_the_double_cover() {
    let graphs = (3..=7usize).prop_flat_map(|size| {
        (edge_lists([size; 2], size..=4 * size, 1_000_000_000), bases(&Rationals, [size; 2]))
    });
    for_all(30, graphs, |(mut edges, bases)| {
        let size = bases[0].rows();
        edges.retain(|edge| edge.ends[0] != edge.ends[1]);
        let skew = |(k, &Edge { ends: [u, v], weight }): (usize, &Edge)| {
            term(&Rationals, k, weight, &[(u, v, 1), (v, u, -1)])
        };
        let hidden = in_bases(&Rationals, &edges.iter().enumerate().map(skew).collect::<Vec<_>>(), &bases);
        let plain = problems::perfect_matching(&Rationals, size, &edges);
        edges.extend(
            edges.clone().into_iter().map(|Edge { ends: [u, v], weight }| Edge { ends: [v, u], weight }),
        );
        for matrix in [hidden, plain] {
            assert_eq!(
                proven(&Rationals, &matrix, Method::Auto, Oracle::BlowUp).degree,
                heaviest_matching(size, &edges)
            );
        }
    });
}
