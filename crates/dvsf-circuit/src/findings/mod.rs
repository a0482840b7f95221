//! The loops, the cutsets and the floating nodes of a circuit, as dependent rows of constant matrices.
//!
//! With the capacitors open and the inductors shorted, the dependent rows make the DC operating point singular. With
//! each capacitor as a source of voltage and each inductor as one of current, they are the constraints on the states.
//! Laws of elements that are dependent form a loop, and current laws of nodes a cutset. The counts are ranks,
//! so controlled sources and perfect coupling need no rules of their own.

mod loops;
mod namer;

use std::fmt;

use dvsf_field::Rational;
use dvsf_model::{Error, Model};
use foldhash::{HashMap, HashSet};
use serde::Serialize;

use crate::Circuit;
use crate::network::{GROUND, Inductor, Kind, Pair, Stamp, Value, signed};
use namer::Namer;

/// What is singular about a square matrix.
#[derive(Clone, Debug, Default)]
pub struct Kernel {
    /// Its size less its rank.
    pub defect: usize,
    /// Minimal groups of dependent rows. There may be fewer than the defect.
    pub dependent: Vec<Vec<usize>>,
    /// The columns that occur in a dependency.
    pub undetermined: Vec<usize>,
}

/// The shape of a [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FindingKind {
    /// Nodes that no element joins to the rest of the circuit.
    Floating,
    /// Nodes that are joined to the rest only by the elements, which all set their own currents.
    Cutset,
    /// Elements that set the same voltage twice.
    Loop,
    /// Inductors that are perfectly coupled, and so share a flux.
    Coupling,
    /// Any other dependence among the equations of nodes and elements, as from gains or negative values.
    Dependence,
}

/// A least part of a circuit whose equations are dependent. `Display` names it, with the first few of a long list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its shape.
    pub kind: FindingKind,
    /// The elements, in the order of the netlist. A hidden part follows its element after a colon, as in `Q1:cbe`.
    pub elements: Vec<String>,
    /// The nodes that it encloses.
    pub nodes: Vec<String>,
}

/// Independent findings of one sort.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FindingList {
    /// How many there are.
    pub count: usize,
    /// All of them, unless together they would be far larger than the circuit.
    pub listed: Vec<Finding>,
}

/// Which parts of a circuit cause its order, its index and its defects.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Findings {
    /// The number of capacitors and inductors whose values are not 0.
    pub storage_elements: usize,
    /// What makes the equations singular at every frequency.
    pub singular: FindingList,
    /// In a circuit that is not singular: the constraints on the charges and the fluxes. Each lowers the order by one.
    pub constraints: FindingList,
    /// The further constraints that gains or negative values cause. They appear only once others are differentiated.
    pub hidden_constraints: FindingList,
    /// What makes the DC operating point singular. The count is n - rank A, for the equations sE - A.
    pub dc: FindingList,
    /// The unknowns that the DC equations leave open, such as `v(3)`.
    pub dc_undetermined: Vec<String>,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_NAMED: usize = 12;
        let list = |names: &[String]| match names.split_at_checked(MOST_NAMED) {
            Some((first, more @ [_, ..])) => format!("{} and {} more", first.join(", "), more.len()),
            _ => names.join(", "),
        };
        let elements = list(&self.elements);
        let nodes = format!("node{} {}", if self.nodes.len() == 1 { "" } else { "s" }, list(&self.nodes));
        match self.kind {
            FindingKind::Floating => write!(f, "floating {nodes}"),
            FindingKind::Cutset => write!(f, "cutset of {elements}, around {nodes}"),
            FindingKind::Loop => write!(f, "loop of {elements}"),
            FindingKind::Coupling => write!(f, "perfect coupling of {elements}"),
            FindingKind::Dependence => write!(f, "dependent equations of {elements}, at {nodes}"),
        }
    }
}

/// Finds the [`Kernel`] of a constant matrix.
type Solve<'a> = &'a mut dyn FnMut(&Model) -> Result<Kernel, Error>;

/// A row that the matrix of constraints has beyond those of the nodal equations, with its element.
#[derive(Clone, Copy)]
enum State {
    /// The voltage of a capacitor. Its column is the current.
    Charge(u32),
    /// The flux of a coupled inductor. Its column is the derivative of the current.
    Flux(u32),
}

/// The matrix of a circuit in which the charges and the fluxes are given.
struct Frozen<'a> {
    states: Vec<State>,
    stamps: Vec<Stamp<&'a Value>>,
}

impl Inductor {
    fn has_flux_row(&self) -> bool {
        self.is_coupled && !self.inductance.is_zero()
    }
}

const ONE: &Value = &Value::Rational(Rational::ONE);

/// For the `dvsf` crate. These are not part of the stable API.
#[doc(hidden)]
impl Circuit {
    /// The matrix at s = 0.
    pub fn dc_model(&self) -> Result<Model, Error> {
        Ok(self.numbers.model(self.labels().len(), &self.dc_stamps())?)
    }

    /// `whole` is the kernel of the nodal equations, and `order` their degrees of freedom if that is trivial.
    pub fn findings(&self, order: Option<u64>, whole: &Kernel, solve: Solve<'_>) -> Result<Findings, Error> {
        let namer = Namer::new(self);
        let is_storage =
            |stamp: &&Stamp<Value>| stamp.power == 1 && self.kind(stamp.element) != Kind::Coupling;
        let storage_elements = self.network.stamps.iter().filter(is_storage).count();
        let dc = self.kernel(self.labels().len(), self.dc_stamps(), solve)?;
        let mut findings = Findings {
            storage_elements,
            singular: namer.list(whole, None),
            dc: namer.list(&dc, None),
            dc_undetermined: dc.undetermined.iter().map(|&column| self.labels().unknown(column)).collect(),
            ..Findings::default()
        };
        let lost = order.map_or(0, |order| storage_elements.saturating_sub(order as usize));
        if lost == 0 {
            return Ok(findings);
        }
        let mut frozen = self.frozen();
        let size = self.labels().len() + frozen.states.len();
        let couplings = self.separate_couplings(&mut frozen, solve)?;
        let mut first = self.kernel(size, frozen.stamps.clone(), solve)?;
        for group in &mut first.dependent {
            if let Some(coupling) = couplings.get(&group[0]) {
                group.clone_from(coupling);
            }
        }
        findings.constraints = namer.list(&first, Some(&frozen.states));
        findings.hidden_constraints.count = lost.saturating_sub(first.defect);
        if findings.hidden_constraints.count == 0 {
            return Ok(findings);
        }
        // Differentiating a constraint gives the current around its loop, or the voltage across its cutset. A source
        // that follows that is then as good as an independent one, and may close a further loop or cutset.
        let constrained: HashSet<usize> = first.dependent.iter().flatten().copied().collect();
        let is_open = |pair: Pair| signed(pair).any(|(column, _)| constrained.contains(&column));
        let mut fixed = HashSet::default();
        frozen.stamps.retain(|stamp| {
            let is_fixed =
                self.kind(stamp.element) == Kind::Controlled && !stamp.is_joint && is_open(stamp.columns);
            fixed.extend(is_fixed.then(|| self.network.elements.names.get(stamp.element as usize)));
            !is_fixed
        });
        if !fixed.is_empty() {
            let second = self.kernel(size, frozen.stamps.clone(), solve)?;
            let known = &findings.constraints.listed;
            let is_new = |found: &Finding| {
                found.elements.iter().any(|name| fixed.contains(name.as_str())) && !known.contains(found)
            };
            let listed: Vec<_> =
                namer.list(&second, Some(&frozen.states)).listed.into_iter().filter(is_new).collect();
            // With more candidates than constraints, it is not known which of them count.
            if listed.len() <= findings.hidden_constraints.count {
                findings.hidden_constraints.listed = listed;
            }
        }
        Ok(findings)
    }
}

impl Circuit {
    fn kind(&self, element: u32) -> Kind {
        self.network.elements.kinds[element as usize]
    }

    fn dc_stamps(&self) -> Vec<Stamp<&Value>> {
        self.network.stamps.iter().filter(|stamp| stamp.power == 0).map(Stamp::borrowed).collect()
    }

    /// The kernel of the constant matrix of this `size`, in which plain loops are short.
    fn kernel(&self, size: usize, mut stamps: Vec<Stamp<&Value>>, solve: Solve<'_>) -> Result<Kernel, Error> {
        let is_node = |at: usize| at < self.labels().len() && !self.labels().is_current(at);
        let mut loops = loops::separate(size, &mut stamps, is_node);
        let mut kernel = solve(&self.numbers.model(size, &stamps)?)?;
        kernel.dependent.retain_mut(|group| {
            if let Some(rows) = loops.remove(&group[0]) {
                *group = rows;
            }
            !group.is_empty()
        });
        Ok(kernel)
    }

    /// Finds the groups of dependent fluxes, and empties one row of each, so that they do not mix into the cutsets. It
    /// returns each group under that row.
    fn separate_couplings(
        &self,
        frozen: &mut Frozen<'_>,
        solve: Solve<'_>,
    ) -> Result<HashMap<usize, Vec<usize>>, Error> {
        let size = self.labels().len();
        let count = frozen.states.iter().take_while(|state| matches!(state, State::Flux(_))).count();
        if count == 0 {
            return Ok(HashMap::default());
        }
        let coupled =
            Vec::from_iter(self.network.inductors.iter().filter(|inductor| inductor.has_flux_row()));
        let place: HashMap<u32, u32> = coupled.iter().map(|inductor| inductor.current).zip(1..).collect();
        let moved = |pair: Pair| Some([*place.get(&pair[0])?, GROUND]);
        let inductance = self.network.stamps.iter().filter(|stamp| stamp.power == 1).filter_map(|stamp| {
            Some(Stamp {
                rows: moved(stamp.rows)?,
                columns: moved(stamp.columns)?,
                power: 0,
                ..stamp.borrowed()
            })
        });
        let groups = solve(&self.numbers.model(count, &Vec::from_iter(inductance))?)?.dependent;
        let mut uses = vec![0; count];
        groups.iter().flatten().for_each(|&flux| uses[flux] += 1);
        let under_own_row = |group: &Vec<usize>| {
            let own = group.iter().rfind(|&&flux| uses[flux] == 1)?;
            Some((size + own, group.iter().map(|flux| size + flux).collect()))
        };
        let couplings: HashMap<usize, Vec<usize>> = groups.iter().filter_map(under_own_row).collect();
        frozen.stamps.retain(|stamp| signed(stamp.rows).all(|(row, _)| !couplings.contains_key(&row)));
        Ok(couplings)
    }

    fn frozen(&self) -> Frozen<'_> {
        let (size, network) = (self.labels().len(), &self.network);
        let mut states = Vec::new();
        let mut add_state = |state: State| {
            states.push(state);
            [(size + states.len()) as u32, GROUND]
        };
        // The flux of a coupled inductor gets a row. The current of any other is given, so its column can hold its
        // derivative.
        let (mut fluxes, mut is_given) = (vec![None; size + 1], vec![false; size + 1]);
        for inductor in network.inductors.iter().filter(|inductor| !inductor.inductance.is_zero()) {
            match inductor.has_flux_row() {
                true => fluxes[inductor.current as usize] = Some(add_state(State::Flux(inductor.element))),
                false => is_given[inductor.current as usize] = true,
            }
        }
        let mut stamps = Vec::with_capacity(network.stamps.len());
        for stamp in &network.stamps {
            let (rows, columns, constant) =
                (stamp.rows, stamp.columns, Stamp { power: 0, ..stamp.borrowed() });
            match (stamp.power, fluxes[rows[0] as usize].zip(fluxes[columns[0] as usize])) {
                (0, _) => stamps.extend((!is_given[columns[0] as usize]).then_some(constant)),
                _ if self.kind(stamp.element) == Kind::Capacitor => {
                    let (own, unit) =
                        (add_state(State::Charge(stamp.element)), Stamp { value: ONE, ..constant });
                    stamps.extend([Stamp { columns: own, ..unit.clone() }, Stamp { rows: own, ..unit }]);
                }
                (_, Some((flux, slope))) => {
                    stamps.extend([
                        Stamp { rows: flux, ..constant.clone() },
                        Stamp { columns: slope, ..constant },
                    ]);
                }
                (_, None) => stamps.push(constant),
            }
        }
        Frozen { states, stamps }
    }
}
