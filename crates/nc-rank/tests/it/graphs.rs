use assignment::Pattern;
use nc_rank::{LinearMatrix, Method, Rational, Rationals};
use rand::Rng;

use crate::support::{commutative, from_entries, hide, proven, rng};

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

#[test]
fn one_symbol_to_an_edge_gives_the_matching_number() {
    let mut rng = rng(1);
    for (rows, columns, count) in [(5, 7, 8), (9, 6, 9), (12, 12, 20), (3000, 2500, 6000)] {
        let edges: Vec<_> =
            (0..count).map(|_| (rng.random_range(0..rows), rng.random_range(0..columns))).collect();
        let entries: Vec<_> = edges.iter().enumerate().map(|(k, &(i, j))| (k, i, j, 1)).collect();
        let mut matrix = from_entries(&Rationals, [rows, columns], &entries);
        if rows < 100 {
            matrix = hide(&Rationals, &matrix, &mut rng);
            assert!(matrix.coefficients().iter().all(|b| b.dyads().len() == 1));
        }
        let expected = Pattern::new(rows, columns, edges).maximum_matching().size();
        assert_eq!(proven(&Rationals, &matrix, Method::BlowUp).rank, expected);
    }
}

#[test]
fn a_tutte_matrix_gives_twice_the_fractional_matching_number() {
    let mut rng = rng(2);
    for _ in 0..40 {
        let pairs = (0..8).map(|_| (rng.random_range(0..7), rng.random_range(0..7)));
        let edges: Vec<_> = pairs.filter(|(u, v)| u != v).collect();
        let matrix = hide(&Rationals, &tutte(7, &edges), &mut rng);
        assert_eq!(
            proven(&Rationals, &matrix, Method::BlowUp).rank,
            packing(&edges, &[0, 1, 2], &mut [2; 7])
        );
        assert_eq!(commutative(&Rationals, &matrix), packing(&edges, &[0, 2], &mut [2; 7]));
    }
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
