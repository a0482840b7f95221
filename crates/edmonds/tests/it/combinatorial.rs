use assignment::Costs;
use dvsf_linalg::{Matrix, rank};
use edmonds::problems::{self, Edge, Pair};
use edmonds::{Field, Method, Oracle, PrimeField, Rationals, Silent, Vector, commutative, expansion};
use rand::Rng;
use rand::rngs::StdRng;

use crate::support::{hide, proven, rng, term};

fn random_edges(shape: [usize; 2], count: usize, most: i64, rng: &mut StdRng) -> Vec<Edge> {
    (0..count)
        .map(|_| Edge { ends: shape.map(|n| rng.random_range(0..n)), weight: rng.random_range(-most..=most) })
        .collect()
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
    let mut rng = rng(1);
    for (size, most) in [(3, 2), (6, 9), (8, 1000), (12, 1_000_000_000_000_000)].into_iter().cycle().take(24)
    {
        let edges = random_edges([size; 2], 4 * size, most, &mut rng);
        let terms = edges
            .iter()
            .enumerate()
            .map(|(k, e)| term(&Rationals, k, e.weight, &[(e.ends[0], e.ends[1], 1)]));
        let matrix = hide(&Rationals, size, &terms.collect::<Vec<_>>(), &mut rng);
        for method in [Method::Relax, Method::CostScaling] {
            assert_eq!(
                proven(&Rationals, &matrix, method, Oracle::BlowUp).degree,
                heaviest_matching(size, &edges)
            );
        }
    }
}

#[test]
fn a_large_graph_stays_sparse() {
    let mut edges = random_edges([2000; 2], 6000, 1_000_000_000_000, &mut rng(2));
    edges.extend((0..2000).map(|i| Edge { ends: [i, i], weight: 0 }));
    let matrix = problems::bipartite_matching(&Rationals, 2000, 2000, &edges);
    assert_eq!(
        proven(&Rationals, &matrix, Method::Auto, Oracle::BlowUp).degree,
        heaviest_matching(2000, &edges)
    );
}

#[test]
fn minors_of_each_size_give_the_heaviest_matchings_of_that_size() {
    let mut rng = rng(3);
    for _ in 0..20 {
        let (edges, mut expected) = (random_edges([3, 5], 7, 4, &mut rng), Vec::new());
        for set in subsets(7) {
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
    }
}

fn random_pairs(
    field: &PrimeField,
    dimension: usize,
    count: usize,
    most: i64,
    rng: &mut StdRng,
) -> Vec<Pair<u64>> {
    let mut pair = |_| Pair {
        vectors: [(); 2].map(|()| Vector::sparse(field, (0..2).map(|_| (rng.random_range(0..dimension), 1)))),
        weight: rng.random_range(-most..=most),
    };
    (0..count).map(&mut pair).collect()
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
    let (field, mut rng, mut bases) = (PrimeField::new(3).unwrap(), rng(4), 0);
    for most in [0, 1, 1_000_000].into_iter().cycle().take(90) {
        let pairs = random_pairs(&field, 5, 9, most, &mut rng);
        let is_common =
            |set: &Vec<usize>| [[0], [1]].iter().all(|side| is_basis(&field, 5, &pairs, set, side));
        let weight = |set: Vec<usize>| set.iter().map(|&k| pairs[k].weight).sum::<i64>();
        let expected = subsets(9).filter(is_common).map(weight).max();
        let matrix = problems::matroid_intersection(&field, 5, &pairs);
        let solution = proven(&field, &matrix, Method::Auto, Oracle::BlowUp);
        assert_eq!(solution.degree, expected);
        let base = problems::optimal_common_base(&field, &matrix, &solution).unwrap();
        bases += usize::from(base.is_some());
        assert_eq!(base.filter(is_common).map(weight), expected);
    }
    assert!((10..90).contains(&bases));
}

#[test]
fn matroid_parity_agrees_with_brute_force() {
    let mut rng = rng(5);
    for field in [2, 5].map(|p| PrimeField::new(p).unwrap()).into_iter().cycle().take(40) {
        let lines = random_pairs(&field, 6, 9, 5, &mut rng);
        let choices = subsets(9).filter(|set| is_basis(&field, 6, &lines, set, &[0, 1]));
        let expected = choices.map(|set| set.iter().map(|&k| 2 * lines[k].weight).sum()).max();
        let matrix = problems::matroid_parity(&field, 6, &lines);
        assert_eq!(commutative::degree(&field, &matrix, 1e-9, &mut rng, &Silent).unwrap().value, expected);
        assert!(
            proven(&field, &matrix, Method::Auto, Oracle::BlowUp).degree >= expected,
            "{}",
            field.characteristic()
        );
    }
}

#[test]
fn a_hidden_tutte_matrix_gives_the_assignment_on_the_double_cover() {
    let mut rng = rng(6);
    for size in [3, 5, 6, 7].into_iter().cycle().take(20) {
        let mut edges = random_edges([size; 2], 3 * size, 1_000_000_000, &mut rng);
        edges.retain(|edge| edge.ends[0] != edge.ends[1]);
        let skew = |(k, &Edge { ends: [u, v], weight }): (usize, &Edge)| {
            term(&Rationals, k, weight, &[(u, v, 1), (v, u, -1)])
        };
        let hidden =
            hide(&Rationals, size, &edges.iter().enumerate().map(skew).collect::<Vec<_>>(), &mut rng);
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
    }
}
