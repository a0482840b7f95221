use assignment::{Block, Side};
use dvsf_testing::for_all;
use petgraph::algo::{kosaraju_scc, maximum_matching};
use petgraph::graph::UnGraph;
use petgraph::graphmap::DiGraphMap;

use crate::brute::graphs;

#[test]
fn matching_cover_and_violator_agree_with_enumeration() {
    for_all(600, graphs(6, 6), |graph| {
        let pattern = graph.pattern();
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
            return;
        };
        assert_eq!(violator.members.len(), violator.neighbours.len() + shortfall);
        for &(row, column) in &graph.edges {
            let (near, far) = if violator.side == Side::Rows { (row, column) } else { (column, row) };
            assert!(!violator.members.contains(&near) || violator.neighbours.contains(&far));
        }
    });
}

#[test]
fn dulmage_mendelsohn_meets_its_definition() {
    for_all(600, graphs(6, 6), |graph| {
        let pattern = graph.pattern();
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
    });
}

#[test]
fn matchings_are_as_large_as_petgraphs() {
    for_all(300, graphs(80, 4), |graph| {
        let edges = graph.edges.iter().map(|&(row, column)| (row as u32, (graph.rows + column) as u32));
        let general = UnGraph::<(), ()>::from_edges(edges);
        let expected = maximum_matching(&general).len();
        assert_eq!(graph.pattern().maximum_matching().size(), expected);
        assert_eq!(assignment::graph::maximum_matching(&general).unwrap().edges().len(), expected);
    });
}

#[test]
fn blocks_are_petgraphs_strong_components() {
    let mut with_several_cycles = 0;
    for_all(600, (graphs(30, 2), 0..=30usize), |(mut graph, diagonal)| {
        // A planted diagonal makes the square part large.
        graph.edges.extend((0..diagonal.min(graph.rows).min(graph.columns)).map(|i| (i, i)));
        let parts = graph.pattern().dulmage_mendelsohn();
        let square = parts.square();
        let inside =
            graph.edges.iter().filter(|(r, c)| square.rows.contains(r) && square.columns.contains(c));
        let arcs = inside.map(|&(row, column)| (row, parts.matching().row_of(column).unwrap()));
        let mut expected = kosaraju_scc(&DiGraphMap::<usize, ()>::from_edges(arcs));
        expected.iter_mut().for_each(|component| component.sort_unstable());
        expected.sort_unstable();
        let mut blocks: Vec<&[usize]> = parts.blocks().map(|block| block.rows).collect();
        blocks.sort_unstable();
        assert_eq!(blocks, expected);
        with_several_cycles += usize::from(blocks.iter().filter(|rows| rows.len() > 1).count() > 1);
    });
    assert!(with_several_cycles > 10, "{with_several_cycles}");
}
