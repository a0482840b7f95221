use assignment::Pattern;
use dvsf_field::Quaternions;
use dvsf_testing::{Elements, bases, for_all};
use nc_rank::{Field, LinearMatrix, Method, Rational, Rationals};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{commutative, from_entries, in_bases, proven};

fn tutte(vertices: usize, edges: &[(usize, usize)]) -> LinearMatrix<Rational> {
    let entries = edges.iter().enumerate().flat_map(|(k, &(u, v))| [(k, u, v, 1), (k, v, u, -1)]);
    from_entries(&Rationals, [vertices; 2], &entries.collect::<Vec<_>>())
}

/// The largest total of edge values from `values` that puts at most 2 on each vertex.
fn packing(edges: &[(usize, usize)], values: &[usize], room: &mut [usize]) -> usize {
    let Some((&(u, v), rest)) = edges.split_first() else { return 0 };
    let mut best = 0;
    for &value in values {
        if value <= room[u].min(room[v]) {
            (room[u], room[v]) = (room[u] - value, room[v] - value);
            best = best.max(value + packing(rest, values, room));
            (room[u], room[v]) = (room[u] + value, room[v] + value);
        }
    }
    best
}

/// The Edmonds matrix of a bipartite graph, and its matching number.
fn edmonds<F: Field>(
    field: &F,
    shape: [usize; 2],
    edges: Vec<(usize, usize)>,
) -> (LinearMatrix<F::Elem>, usize) {
    let entries: Vec<_> = edges.iter().enumerate().map(|(k, &(i, j))| (k, i, j, 1)).collect();
    (from_entries(field, shape, &entries), Pattern::new(shape[0], shape[1], edges).maximum_matching().size())
}

#[test]
fn one_symbol_to_an_edge_gives_the_matching_number() {
    fn run<F: Elements + nc_rank::Ground>(field: &F, largest: usize) {
        let graphs = (1..=largest, 1..=largest).prop_flat_map(|(rows, columns)| {
            (vec((0..rows, 0..columns), 0..=2 * largest), bases(field, [rows, columns]))
        });
        for_all(30, graphs, |(edges, bases)| {
            let (plain, expected) = edmonds(field, bases.each_ref().map(|basis| basis.rows()), edges);
            let matrix = in_bases(field, &plain, &bases);
            assert!(matrix.coefficients().iter().all(|b| b.dyads().len() == 1));
            assert_eq!(proven(field, &matrix, Method::BlowUp).rank, expected);
        });
    }
    run(&Rationals, 12);
    run(&Quaternions, 4);
}

#[test]
fn a_large_sparse_graph_gives_the_matching_number() {
    for_all(2, vec((0..3000usize, 0..2500usize), 5000..=6000), |edges| {
        let (matrix, expected) = edmonds(&Rationals, [3000, 2500], edges);
        assert_eq!(proven(&Rationals, &matrix, Method::BlowUp).rank, expected);
    });
}

#[test]
fn a_tutte_matrix_gives_twice_the_fractional_matching_number() {
    for_all(60, (vec((0..7usize, 0..7usize), 0..=10), bases(&Rationals, [7; 2])), |(mut edges, bases)| {
        edges.retain(|(u, v)| u != v);
        let matrix = in_bases(&Rationals, &tutte(7, &edges), &bases);
        assert_eq!(
            proven(&Rationals, &matrix, Method::BlowUp).rank,
            packing(&edges, &[0, 1, 2], &mut [2; 7])
        );
        assert_eq!(commutative(&Rationals, &matrix), packing(&edges, &[0, 2], &mut [2; 7]));
    });
}

#[test]
fn thousands_of_triangles_stay_sparse() {
    let edges: Vec<_> = (0..9000).map(|v| (v, v / 3 * 3 + (v + 1) % 3)).collect();
    let matrix = tutte(9001, &edges);
    assert_eq!(proven(&Rationals, &matrix, Method::BlowUp).rank, 9000);
    assert_eq!(commutative(&Rationals, &matrix), 6000);
}

#[test]
fn a_sparse_matrix_may_fall_short_of_its_term_rank() {
    // The Laplacian of a cycle, with a symbol for each edge.
    let edge = |u: usize| {
        [(u, u, u, 1), (u, u, (u + 1) % 90, -1), (u, (u + 1) % 90, u, -1), (u, (u + 1) % 90, (u + 1) % 90, 1)]
    };
    let matrix = from_entries(&Rationals, [90; 2], &(0..90).flat_map(edge).collect::<Vec<_>>());
    assert_eq!(proven(&Rationals, &matrix, Method::BlowUp).rank, 89);
}

#[test]
fn empty_rows_and_columns_cost_no_dense_blow_up() {
    // The skew-symmetric 3 × 3 matrix and a 2 × 2 one of rank 1, spread over a matrix whose blow-up would take terabytes.
    let skew = [(0, 0, 1, 1), (0, 1, 0, -1), (1, 0, 2, 1), (1, 2, 0, -1), (2, 1, 2, 1), (2, 2, 1, -1)];
    let ones = [(3, 3, 3, 1), (3, 3, 4, 1), (3, 4, 3, 1), (3, 4, 4, 1)];
    let spread = skew.into_iter().chain(ones).map(|(symbol, i, j, x)| (symbol, 9000 * i + 7, 11_000 * j, x));
    let matrix = crate::support::from_entries(&nc_rank::Rationals, [50_000, 60_000], &Vec::from_iter(spread));
    for method in [nc_rank::Method::BlowUp, nc_rank::Method::Deterministic] {
        assert_eq!(crate::support::proven(&nc_rank::Rationals, &matrix, method).rank, 4);
    }
    assert_eq!(crate::support::commutative(&nc_rank::Rationals, &matrix), 3);
}
