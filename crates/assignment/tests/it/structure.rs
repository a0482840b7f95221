use assignment::{Block, Pattern, Side};

use crate::brute::{Graph, seeds};

fn cases() -> impl Iterator<Item = (Graph, Pattern)> {
    seeds(600).map(|mut rng| {
        let graph = Graph::random(&mut rng, 6);
        let pattern = Pattern::new(graph.rows, graph.columns, graph.edges.iter().copied());
        (graph, pattern)
    })
}

#[test]
fn matching_cover_and_violator_agree_with_enumeration() {
    for (graph, pattern) in cases() {
        let (matching, size) = (pattern.maximum_matching(), graph.matching_number(|_, _| true));
        assert_eq!(matching.size(), size);
        assert!(matching.pairs().all(|pair| graph.edges.contains(&(pair.row, pair.column))));
        assert!(matching.pairs().all(|pair| matching.row_of(pair.column) == Some(pair.row)));

        let cover = pattern.vertex_cover(&matching);
        assert_eq!(cover.rows.len() + cover.columns.len(), size);
        assert!(graph.edges.iter().all(|(r, c)| cover.rows.contains(r) || cover.columns.contains(c)));

        let shortfall = graph.rows.min(graph.columns) - size;
        let Some(violator) = pattern.hall_violator(&matching) else {
            assert_eq!(shortfall, 0);
            continue;
        };
        assert_eq!(violator.members.len(), violator.neighbours.len() + shortfall);
        for &(row, column) in &graph.edges {
            let (near, far) = if violator.side == Side::Rows { (row, column) } else { (column, row) };
            assert!(!violator.members.contains(&near) || violator.neighbours.contains(&far));
        }
    }
}

#[test]
fn dulmage_mendelsohn_meets_its_definition() {
    for (graph, pattern) in cases() {
        let (parts, size) = (pattern.dulmage_mendelsohn(), graph.matching_number(|_, _| true));
        for row in 0..graph.rows {
            let spare = graph.matching_number(|r, _| r != row) == size;
            assert_eq!(parts.overdetermined().rows.contains(&row), spare);
        }
        for column in 0..graph.columns {
            let spare = graph.matching_number(|_, c| c != column) == size;
            assert_eq!(parts.underdetermined().columns.contains(&column), spare);
        }
        let mut diagonal: Vec<Block<'_>> = vec![parts.underdetermined()];
        diagonal.extend(parts.blocks().chain([parts.overdetermined()]));
        assert_eq!((parts.rows().len(), parts.columns().len()), (graph.rows, graph.columns));
        for &(row, column) in &graph.edges {
            let of_row = diagonal.iter().position(|block| block.rows.contains(&row)).unwrap();
            assert!(diagonal[of_row..].iter().any(|block| block.columns.contains(&column)));
        }
        // A block is irreducible when it stays matchable without any one row and any one column.
        for block in parts.blocks() {
            for (row, column) in block.rows.iter().flat_map(|r| block.columns.iter().map(move |c| (*r, *c))) {
                let inside =
                    |r, c| r != row && c != column && block.rows.contains(&r) && block.columns.contains(&c);
                assert_eq!(graph.matching_number(inside), block.rows.len() - 1);
            }
        }
    }
}
