use assignment::graph::{self, Bipartite, Input, SameSide};
use assignment::{Error, Objective, Options, Side};
use dvsf_testing::for_all;
use num_rational::BigRational;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, UnGraph};
use petgraph::graphmap::{DiGraphMap, UnGraphMap};
use petgraph::stable_graph::StableUnGraph;
use petgraph::visit::{EdgeRef, NodeFiltered};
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

#[test]
fn the_heaviest_matching_has_the_best_weight_of_all_subsets() {
    for_all(400, weighted_graphs(4, 3, -4..9i64), |(plan, weights)| {
        let ends = |edge: usize| (plan.edges[edge].0 as u32, (plan.rows + plan.edges[edge].1) as u32);
        let all = 0..weights.len();
        let graph = UnGraph::<(), i64>::from_edges(all.clone().map(|e| (ends(e).0, ends(e).1, weights[e])));
        let total_of = |subset: u32| {
            let mut chosen = all.clone().filter(|edge| subset >> edge & 1 == 1);
            chosen.try_fold((0, 0u32), |(total, used), edge| {
                let own = 1 << ends(edge).0 | 1 << ends(edge).1;
                (used & own == 0).then_some((total + weights[edge], used | own))
            })
        };
        let greatest = (0..1 << weights.len()).filter_map(total_of).max().unwrap().0;

        let best = graph::heaviest_matching(&graph, |edge| *edge.weight()).unwrap();
        let subset = best.matching.edges().iter().map(|edge| 1 << edge.id.index()).sum();
        assert_eq!((best.total, total_of(subset).unwrap().0), (greatest.into(), greatest));
        assert!(graph.node_indices().all(|node| *best.potential(node) >= 0));
        assert_eq!(graph.node_indices().map(|node| best.potential(node)).sum::<i128>(), best.total);
        for edge in graph.edge_references() {
            assert!(
                best.potential_f64(edge.source()) + best.potential_f64(edge.target())
                    >= *edge.weight() as f64
            );
        }
    });
}

#[test]
fn the_direction_keeps_workers_and_jobs_apart_in_every_component() {
    let edges = [("Ana", "wire"), ("Ben", "wire"), ("Cy", "tile"), ("Cy", "paint")];
    let mut graph = DiGraphMap::<&str, ()>::from_edges(edges);
    let sides = Bipartite::from_direction(&graph).unwrap();
    assert_eq!(sides.rows(), ["Ana", "Ben", "Cy"]);
    let matching = sides.maximum_matching();
    assert_eq!((matching.len(), matching.is_complete()), (2, false));
    graph.add_edge("tile", "Dee", ());
    assert_eq!(Bipartite::from_direction(&graph).unwrap_err(), SameSide { edge: ("Cy", "tile") });
}

#[test]
fn the_methods_of_petgraph_agree_and_an_absent_node_has_no_mate() {
    let mut graph = StableUnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 3), (3, 4), (5, 6)]);
    graph.remove_node(0.into());
    graph.remove_node(6.into());
    let (ours, theirs) = (graph::maximum_matching(&graph).unwrap(), petgraph::algo::maximum_matching(&graph));
    assert_eq!(
        (ours.len(), ours.is_empty(), ours.nodes().count()),
        (theirs.len(), false, theirs.nodes().count())
    );
    assert!(ours.pairs().all(|(a, b)| theirs.contains_edge(a, b)));
    for (a, b) in (0..9).flat_map(|a| (0..9).map(move |b| (a.into(), b.into()))) {
        assert_eq!((ours.mate(a), ours.contains_node(a)), (theirs.mate(a), theirs.contains_node(a)));
        assert_eq!(ours.contains_edge(a, b), theirs.contains_edge(a, b));
    }
    let filtered = NodeFiltered::from_fn(&graph, |node| node.index() != 2);
    assert_eq!(graph::maximum_matching(&filtered).unwrap().mate(2.into()), None);
    let map = UnGraphMap::<&str, ()>::from_edges([("Ana", "wire")]);
    assert_eq!(graph::maximum_matching(&map).unwrap().mate("Ben"), None);
}
