//! Random networks of positive elements, whose counts follow from their graphs.

use dvsf::circuit::{Finding, FindingKind};
use dvsf_testing::for_all;
use petgraph::unionfind::UnionFind;
use proptest::collection::vec;
use proptest::prelude::*;

use super::{assert_counts, counts, read, solve};

/// Node 0 is the ground.
const NODES: usize = 6;

#[derive(Clone, Copy, Debug)]
struct Branch {
    letter: char,
    ends: [usize; 2],
    value: u32,
}

fn networks() -> impl Strategy<Value = Vec<Branch>> {
    let letters = prop::sample::select(Vec::from_iter("RRRCCCLLLVI".chars()));
    let branch = (letters, 0..NODES, 1..NODES, 1..4u32);
    vec(
        branch.prop_map(|(letter, from, step, value)| Branch {
            letter,
            ends: [from, (from + step) % NODES],
            value,
        }),
        1..14,
    )
}

fn cards<'a>(branches: impl IntoIterator<Item = (usize, &'a Branch)>) -> String {
    let card = |(k, Branch { letter, ends: [a, b], value }): (usize, &Branch)| {
        format!("{letter}{k} {a} {b} {value}m | ")
    };
    branches.into_iter().map(card).collect()
}

/// The number of edges in a spanning forest.
fn rank<'a>(branches: impl IntoIterator<Item = &'a Branch>) -> usize {
    let mut parts = UnionFind::new(NODES);
    branches.into_iter().filter(|branch| parts.union(branch.ends[0], branch.ends[1])).count()
}

#[test]
fn counts_agree_with_the_graph() {
    let mut seen = [0; 4];
    for_all(600, networks(), |all| {
        let of = |letters: &'static str| all.iter().filter(move |branch| letters.contains(branch.letter));
        let nodes = (1..NODES).filter(|node| all.iter().any(|branch| branch.ends.contains(node))).count();
        let loops = |letters| of(letters).count() - rank(of(letters));
        let cutsets = |others| nodes - rank(of(others));
        let (order, index, dc_defect) = counts(&read(&cards(all.iter().enumerate())));
        assert_eq!(dc_defect, loops("VL") + cutsets("RLV"));
        if loops("V") + cutsets("RLCV") > 0 {
            seen[3] += 1;
            return assert_eq!(order, None);
        }
        assert_eq!(order, Some((of("CL").count() - loops("CV") - cutsets("RCV")) as u64));
        let is_high = cutsets("RCV") > 0 || loops("CV") > loops("C");
        let is_ode = of("V").count() == 0 && cutsets("C") == 0;
        assert_eq!(index, Some(if is_high { 2 } else { u64::from(!is_ode) }));
        seen[index.unwrap() as usize] += 1;
    });
    assert!(seen.iter().all(|&count| count > 0), "{seen:?}");
}

#[test]
fn each_finding_is_a_loop_or_a_cutset_of_the_graph() {
    for_all(400, networks(), |all| {
        let findings = solve(&read(&cards(all.iter().enumerate()))).findings;
        assert_eq!(findings.hidden_constraints.count, 0);
        let check = |finding: &Finding, in_loops: &str, in_cutsets: &str| {
            let named =
                Vec::from_iter(finding.elements.iter().map(|name| name[1..].parse::<usize>().unwrap()));
            let letters = if finding.kind == FindingKind::Loop { in_loops } else { in_cutsets };
            assert!(named.iter().all(|&k| letters.contains(all[k].letter)), "{finding}");
            if finding.kind == FindingKind::Loop {
                let degree = |node| named.iter().filter(|&&k| all[k].ends.contains(&node)).count();
                assert!((0..NODES).all(|node| matches!(degree(node), 0 | 2)), "{finding}");
                assert_eq!(rank(named.iter().map(|&k| &all[k])) + 1, named.len());
            } else {
                let is_inside = |node: usize| finding.nodes.contains(&node.to_string());
                assert_eq!(
                    named,
                    Vec::from_iter(
                        (0..all.len()).filter(|&k| is_inside(all[k].ends[0]) != is_inside(all[k].ends[1]))
                    )
                );
                assert_eq!(
                    finding.kind,
                    if named.is_empty() { FindingKind::Floating } else { FindingKind::Cutset }
                );
            }
        };
        for (list, in_loops, in_cutsets) in
            [(&findings.singular, "V", "I"), (&findings.constraints, "CV", "LI"), (&findings.dc, "VL", "CI")]
        {
            assert_eq!(list.listed.len(), list.count);
            list.listed.iter().for_each(|finding| check(finding, in_loops, in_cutsets));
        }
    });
}

#[test]
fn wrapping_a_part_in_a_subcircuit_changes_nothing() {
    for_all(200, (networks(), any::<prop::sample::Index>(), any::<bool>()), |(all, split, is_nested)| {
        let split = split.index(all.len());
        let (outer, inner) = all.split_at(split);
        let is_shared = |node: &usize| {
            [outer, inner].iter().all(|part| part.iter().any(|branch| branch.ends.contains(node)))
        };
        let ports: String = (1..NODES).filter(is_shared).map(|node| format!("{node} ")).collect();
        let mut part = cards(all.iter().enumerate().skip(split));
        if is_nested {
            part = format!("Xin {ports} core | .subckt core {ports} | {part}.ends | ");
        }
        let wrapped = read(&format!(
            "{}X1 {ports} part | .SUBCKT Part {ports} | {part}.ends",
            cards(outer.iter().enumerate())
        ));
        let flat = read(&cards(all.iter().enumerate()));
        assert_eq!(wrapped.problem().matrix(), flat.problem().matrix());
        assert_eq!(counts(&wrapped), counts(&flat));
    });
}

fn named(lines: &str) -> Vec<String> {
    let findings = solve(&read(lines)).findings;
    findings
        .constraints
        .listed
        .iter()
        .chain(&findings.hidden_constraints.listed)
        .map(Finding::to_string)
        .collect()
}

#[test]
fn gains_and_coupling_make_constraints_that_the_graph_lacks() {
    let buffer = |gain| format!("V1 a 0 1 | R1 a b 1k | C1 b c 1u | E1 c 0 b 0 {gain}");
    assert_eq!(named(&buffer(1)), ["loop of C1, E1"]);
    assert_counts(&buffer(2), 1, 1, 0);
    let transformer = "V1 a 0 1 | L1 a 0 1m | L2 b 0 3m | C2 b 0 1u | K1 L1 L2 1";
    assert_eq!(named(transformer), ["loop of V1, L1, L2, C2", "perfect coupling of L1, L2"]);
    // The choke has one flux, so its two cutsets are one constraint.
    let choke = "V1 a b 1 | L1 a c 1 | L2 b d 1 | K1 L1 L2 1 | L3 c 0 1 | L4 d 0 1 | R1 a 0 1";
    assert_eq!(named(choke), ["cutset of L1, L2, L3, L4, around nodes c, d", "perfect coupling of L1, L2"]);
    let chain = "V1 a 0 1 | C1 a 0 1u | F1 b 0 V1 2 | L1 b 0 1m | R9 c 0 1 | C9 c 0 1";
    assert_counts(chain, 1, 3, 0);
    assert_eq!(named(chain), ["loop of V1, C1", "cutset of F1, L1, around node b"]);
    // Two gyrators in a row are a transformer, so the capacitors are in parallel.
    let gyrators =
        "C1 a 0 1 | G1 a 0 m 0 1 | G2 m 0 a 0 -1 | G3 m 0 b 0 1 | G4 b 0 m 0 -1 | C2 b 0 1 | R1 a 0 1";
    assert_eq!(named(gyrators), ["dependent equations of C1, G2, G3, C2, at node m"]);
    assert_eq!(
        named("V1 0 a 1 | L1 a b 1 | F1 b a V1 -4"),
        ["dependent equations of V1, L1, F1, at nodes a, b"]
    );
}

#[test]
fn loops_along_a_chain_of_stages_are_short() {
    let stage = |k: usize| format!("Mn{k} {next} {k} 0 0 n | Mp{k} {next} {k} vdd vdd p | ", next = k + 1);
    let chain = format!(
        "V1 vdd 0 1 | V2 1 0 1 | .model n nmos | .model p pmos | {}",
        String::from_iter((1..100).map(stage))
    );
    let constraints = solve(&read(&chain)).findings.constraints;
    assert_eq!(constraints.listed.len(), constraints.count);
    assert!(constraints.count > 500 && constraints.listed.iter().all(|found| found.elements.len() <= 3));
}

#[test]
fn irrational_turns_ratios_are_exact() {
    // The ratios √2 and √3 in a row match the gain √6, so the capacitor sees no voltage.
    let cascade = |gain: &str| {
        let windings = "L1 a 0 1 | L2 b 0 2 | K1 L1 L2 1 | L3 b 0 5 | L4 c 0 15 | K2 L3 L4 1";
        read(&format!("V1 in 0 1 | R1 in a 1 | {windings} | E1 d 0 a 0 {gain} | C1 c d 1"))
    };
    assert_eq!(counts(&cascade("{sqrt(6)}")).0, Some(2));
    assert_eq!(counts(&cascade("2.449489742783178")).0, Some(3));
    assert!(cascade("{sqrt(6)}").rounded_elements().is_empty());
}

#[test]
fn perfect_coupling_survives_the_rounding_of_many_roots() {
    let transformer = |p: u32| {
        format!(
            "R{p} in a{p} 1 | La{p} a{p} 0 1m | Lb{p} b{p} 0 {p}m | Rb{p} b{p} 0 1 | K{p} La{p} Lb{p} 1 | "
        )
    };
    for (primes, is_rounded) in [(&[2, 3, 5][..], false), (&[2, 3, 5, 7, 11, 13], true)] {
        let circuit =
            read(&format!("V1 in 0 1 | {}", String::from_iter(primes.iter().map(|&p| transformer(p)))));
        assert_eq!(counts(&circuit), (Some(primes.len() as u64), Some(1), 0));
        assert_eq!(!circuit.rounded_elements().is_empty(), is_rounded);
    }
}

#[test]
fn a_model_card_says_which_parts_a_device_has() {
    for (device, model, order, index) in [
        ("D1 a 0 m", "d(is=1n cjo=0)", 0, 1),
        ("D1 a 0 m", "D tt=1n", 0, 2),
        ("D1 a 0 m 2 off", "d(cjo=1p rs={2*3})", 1, 1),
        ("D1 a 0 m", "ako:base d rs=1 | .model base d cjo=1p", 1, 1),
        ("Q1 c a 0 m | R1 c 0 1", "npn(cje=1p cjc=1p)", 1, 2),
        ("Q1 c a 0 m | R1 c 0 1", "pnp(tf=1n tr=1n rb=10)", 2, 1),
        ("Q1 c a 0 c m | R1 c 0 1", "npn(ccs=1p)", 0, 1),
        ("Q1 c a 0 [c] m | R1 c 0 1", "npn(ccs=1p)", 0, 1),
        ("D1 a 0 m | .model m.1 d", "d(cjo=1p rs=2*(1))", 1, 1),
        ("M1 d a 0 0 m w=1u l=1u | R1 d 0 1", "nmos", 1, 2),
        ("M1 d a 0 0 m | R1 d 0 1", "pmos rg=1 rs=1", 3, 1),
    ] {
        assert_counts(&format!("V1 a 0 1 | {device} | .model m {model}"), order, index, 0);
    }
}
