use assignment::graph::{self, Bipartite, Input, SameSide};
use assignment::{Error, Objective, Options, Side};
use dvsf_testing::for_all;
use num_rational::BigRational;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, UnGraph};
use petgraph::graphmap::UnGraphMap;
use petgraph::stable_graph::StableUnGraph;
use petgraph::visit::EdgeRef;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::brute::weighted_graphs;

fn finds<G: Input<EdgeWeight = i64>>(graph: G, size: usize, least: &BigRational) {
    let answer = graph::minimum_weight_matching(graph, |edge| *edge.weight()).ok().unwrap();
    assert_eq!(&BigRational::from_integer(answer.total.into()), least);
    let costs = answer.matching.sides().costs(|edge| *edge.weight());
    assert_eq!(costs.check(answer.proof()), Ok(answer.total));
    let matched = |edge: &G::EdgeRef| answer.matching.edges().iter().any(|m| m.id == edge.id());
    for edge in graph.edge_references() {
        let slack =
            i128::from(*edge.weight()) - answer.potential(edge.source()) - answer.potential(edge.target());
        assert!(slack == 0 || (slack > 0 && !matched(&edge)));
    }
    for matching in [answer.matching, graph::maximum_matching(graph).ok().unwrap()] {
        let cover = matching.vertex_cover();
        assert_eq!((matching.edges().len(), cover.len()), (size, size));
        assert!(graph.edge_references().all(|e| cover.contains(&e.source()) || cover.contains(&e.target())));
        for edge in matching.edges() {
            assert!(
                matching.mate(edge.row) == Some(edge.column) && matching.mate(edge.column) == Some(edge.row)
            );
        }
        assert_eq!(graph.node_identifiers().filter_map(|node| matching.mate(node)).count(), 2 * size);
    }
}

#[test]
fn every_kind_of_graph_agrees_with_enumeration() {
    let names = Just(Vec::from_iter(0..20u32)).prop_shuffle();
    for_all(300, (weighted_graphs(6, 6, (-9..9i64, any::<bool>())), names), |((plan, labels), names)| {
        let weights: Vec<i64> = labels.iter().map(|label| label.0).collect();
        let exact: Vec<_> = weights.iter().map(|&weight| BigRational::from_integer(weight.into())).collect();
        let (size, least) = plan.best(&exact, Objective::Minimize);

        let mut edges = Vec::new();
        for (&(row, column), &(weight, reversed)) in plan.edges.iter().zip(&labels) {
            let (a, b) = (names[row], names[plan.rows + column]);
            edges.push(if reversed { (b, a, weight) } else { (a, b, weight) });
        }
        finds(&DiGraph::<(), i64>::from_edges(&edges), size, &least);

        let mut stable = StableUnGraph::<(), i64>::from_edges([(20, 21, -99)].iter().chain(&edges));
        stable.retain_nodes(|_, node| names[..12].contains(&(node.index() as u32)));
        finds(&stable, size, &least);

        // A map keeps the last of parallel edges.
        edges.sort_by_key(|edge| -edge.2);
        finds(&UnGraphMap::<u32, i64>::from_edges(&edges), size, &least);
    });
}

#[test]
fn a_graph_has_two_sides_or_an_odd_cycle() {
    let mut cycles = 0;
    for_all(400, vec((0..30u32, 0..30u32), 0..30), |edges| {
        let graph = UnGraph::<(), ()>::from_edges(edges);
        match Bipartite::new(&graph) {
            Ok(sides) => {
                assert!(
                    graph
                        .edge_references()
                        .all(|edge| sides.side(edge.source()) != sides.side(edge.target()))
                );
                for component in kosaraju_scc(&graph) {
                    let rows = component.iter().filter(|&&node| sides.side(node) == Side::Rows).count();
                    let starts_with_row = sides.side(*component.iter().min().unwrap()) == Side::Rows;
                    assert!(2 * rows < component.len() || (2 * rows == component.len() && starts_with_row));
                }
            }
            Err(graph::OddCycle { mut nodes }) => {
                let length = nodes.len();
                assert!((0..length).all(|i| graph.contains_edge(nodes[i], nodes[(i + 1) % length])));
                nodes.sort();
                nodes.dedup();
                assert!(nodes.len() == length && length % 2 == 1);
                cycles += 1;
            }
        }
    });
    assert!((50..350).contains(&cycles), "{cycles}");
}

#[test]
fn named_sides_give_a_violator_and_a_decomposition_in_node_ids() {
    let edges = [('A', 'x'), ('B', 'x'), ('C', 'y'), ('C', 'z'), ('D', 'w'), ('D', 'x')];
    let graph = UnGraphMap::<char, ()>::from_edges(edges);
    assert_eq!(Bipartite::with_rows(&graph, |node| node < 'C').unwrap_err(), SameSide { edge: ('C', 'y') });
    let sides = Bipartite::with_rows(&graph, char::is_uppercase).unwrap();
    let matching = sides.maximum_matching();
    let violator = matching.hall_violator().unwrap();
    assert_eq!(
        (violator.side, &*violator.members, &*violator.neighbours),
        (Side::Rows, &['A', 'B'][..], &['x'][..])
    );
    let parts = sides.dulmage_mendelsohn();
    assert_eq!(parts.underdetermined().columns, ['y', 'z']);
    assert_eq!(parts.overdetermined().rows, ['A', 'B']);
    assert!(parts.blocks().eq([parts.square()]) && parts.square().columns == ['w']);
}

#[test]
fn a_bad_weight_is_named_by_its_edge() {
    let graph = UnGraph::<(), f64>::from_edges([(0, 1, 1.0), (0, 1, f64::NAN)]);
    let error =
        Bipartite::new(&graph).unwrap().solve(|edge| *edge.weight(), &Options::new(Objective::Minimize));
    assert_eq!(error.unwrap_err(), Error::NotANumber(1.into()));
}
