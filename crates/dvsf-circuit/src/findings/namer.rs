//! Groups of dependent rows, as the elements and the nodes that they belong to.

use std::cell::OnceCell;

use super::{Finding, FindingKind, FindingList, Kernel, State};
use crate::Circuit;
use crate::network::{GROUND, Kind};

pub(super) struct Namer<'a> {
    circuit: &'a Circuit,
    /// Each row of each stamp and each source, with the other row of its pair and its element, in order.
    incidence: OnceCell<Vec<[u32; 3]>>,
    /// The elements whose currents are unknowns, in order.
    branches: Vec<u32>,
}

impl<'a> Namer<'a> {
    pub(super) fn new(circuit: &'a Circuit) -> Self {
        let branches =
            circuit.network.stamps.iter().filter(|stamp| stamp.is_joint).map(|stamp| stamp.element).collect();
        Self { circuit, incidence: OnceCell::new(), branches }
    }

    fn has_current(&self, element: u32) -> bool {
        self.branches.binary_search(&element).is_ok()
    }

    /// The other rows and the elements of what enters `row`. Rows count from 1, as unknowns do.
    fn incident(&self, row: u32) -> &[[u32; 3]] {
        let all = self.incidence.get_or_init(|| {
            let network = &self.circuit.network;
            let pairs = network.stamps.iter().map(|stamp| (stamp.rows, stamp.element));
            let pairs = pairs.chain(network.inputs.iter().map(|input| (input.rows, input.element)));
            let mut all: Vec<_> =
                pairs.flat_map(|([a, b], element)| [[a, b, element], [b, a, element]]).collect();
            all.retain(|&[row, ..]| row != GROUND);
            all.sort_unstable();
            all
        });
        &all[all.partition_point(|entry| entry[0] < row)..all.partition_point(|entry| entry[0] <= row)]
    }

    /// Those that hold a source come first, since they raise the index. With `states`, the currents of the inductors
    /// were given.
    pub(super) fn list(&self, kernel: &Kernel, states: Option<&[State]>) -> FindingList {
        let mut listed: Vec<_> = kernel.dependent.iter().map(|rows| self.finding(rows, states)).collect();
        listed.sort_by_key(|(is_passive, finding)| (finding.kind, *is_passive));
        FindingList { count: kernel.defect, listed: listed.into_iter().map(|(_, finding)| finding).collect() }
    }

    /// Whether the finding holds only capacitors, and the finding. The `rows` ascend.
    fn finding(&self, rows: &[usize], states: Option<&[State]>) -> (bool, Finding) {
        let (circuit, labels) = (self.circuit, self.circuit.labels());
        let (mut nodes, mut laws, mut fluxes) = (Vec::new(), Vec::new(), Vec::new());
        for &row in rows {
            match row.checked_sub(labels.len()).map(|state| states.unwrap_or_default()[state]) {
                Some(State::Charge(element)) => laws.push(element),
                Some(State::Flux(element)) => fluxes.push(element),
                None if labels.is_current(row) => {
                    let owners = self.incident(row as u32 + 1).iter().map(|&[.., element]| element);
                    laws.extend(owners.filter(|&element| circuit.kind(element) != Kind::Coupling));
                }
                None => nodes.push(row as u32 + 1),
            }
        }
        let leaving = nodes
            .iter()
            .flat_map(|&node| self.incident(node))
            .filter(|[_, other, _]| nodes.binary_search(other).is_err());
        let boundary: Vec<u32> = leaving.map(|&[.., element]| element).collect();
        // Any other element leaves its current to the rest of the circuit.
        let sets_current = |&element: &u32| match circuit.kind(element) {
            Kind::Resistor => false,
            Kind::Inductor => states.is_some(),
            _ => !self.has_current(element),
        };
        let kind = match (nodes.is_empty(), laws.is_empty()) {
            (true, true) => FindingKind::Coupling,
            (true, false) => FindingKind::Loop,
            (false, true) if boundary.is_empty() => FindingKind::Floating,
            (false, true) if boundary.iter().all(sets_current) => FindingKind::Cutset,
            (false, _) => FindingKind::Dependence,
        };
        // The nodes of such a group count with unequal weights, so the currents among them matter too.
        let touching =
            nodes.iter().filter(|_| kind == FindingKind::Dependence).flat_map(|&node| self.incident(node));
        let inner = touching
            .map(|&[.., element]| element)
            .filter(|&element| matches!(circuit.kind(element), Kind::Controlled | Kind::Inductor));
        let mut elements =
            if kind == FindingKind::Coupling { fluxes } else { [laws, boundary, inner.collect()].concat() };
        elements.sort_unstable();
        elements.dedup();
        let finding = Finding {
            kind,
            elements: elements
                .iter()
                .map(|&element| circuit.network.elements.names.get(element as usize).to_owned())
                .collect(),
            nodes: nodes.iter().map(|&node| labels.name(node as usize - 1).to_owned()).collect(),
        };
        (elements.iter().all(|&element| circuit.kind(element) == Kind::Capacitor), finding)
    }
}
