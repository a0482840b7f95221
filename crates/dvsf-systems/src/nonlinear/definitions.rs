//! Equations that are solved for one derivative of one unknown, and put into all the others.
//!
//! The derivatives that are left are free, so random values for them give a point that satisfies those equations. A
//! definition holds only free derivatives when it is made. No later one is for a lower derivative of an unknown than an
//! earlier one holds, so substituting ends.

use dvsf_model::parts::{Content, Function, Graph, Id, Jet, Node};
use dvsf_modular::elementary::{Flow, Obstacle};

use super::Result;

/// How an equation was solved.
#[derive(Clone, Copy, Debug)]
pub(super) struct Solved {
    pub(super) leaf: Id,
    /// The coefficient that was divided by, unless it is constant.
    pub(super) divisor: Option<Id>,
}

/// Values for some nodes of a graph, which can all be forgotten at once.
#[derive(Debug, Default)]
pub(super) struct Memo {
    /// For each node, a value and one more than the `generation` in which it was given.
    slots: Vec<(Id, u32)>,
    generation: u32,
}

impl Memo {
    fn get(&self, id: Id) -> Option<Id> {
        self.slots.get(id as usize).filter(|&&(_, given)| given > self.generation).map(|&(value, _)| value)
    }

    pub(super) fn contains(&self, id: Id) -> bool {
        self.get(id).is_some()
    }

    fn insert(&mut self, id: Id, value: Id) {
        self.slots.resize(self.slots.len().max(id as usize + 1), (0, 0));
        self.slots[id as usize] = (value, self.generation + 1);
    }

    fn clear(&mut self) {
        self.generation += 1;
    }
}

/// What the definitions say of one unknown.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Unknown {
    /// The order and the expression of its own definition.
    pub(super) given: Option<(u32, Id)>,
    /// Its highest derivative that a definition holds.
    pub(super) held: Option<u32>,
    /// Whether it occurs in the argument of a function, and so is best left free.
    pub(super) is_in_function: bool,
    /// Whether it must stay free.
    pub(super) is_barred: bool,
}

#[derive(Debug, Default)]
pub(super) struct Definitions {
    unknowns: Vec<Unknown>,
    /// Parts that hold only free derivatives, all of which are held by definitions.
    pub(super) settled: Memo,
    /// Parts with the definitions put in. They are forgotten with each new definition.
    images: Memo,
    /// For each equation, how it was solved.
    pub(super) solved: Vec<Option<Solved>>,
    pub(super) solved_count: usize,
    pub(super) work: usize,
}

pub(super) fn jet_of(graph: &Graph, id: Id) -> Option<Jet> {
    if let Node::Unknown(jet) = graph.node(id) { Some(jet) } else { None }
}

impl Definitions {
    /// No definition yet, for these `unknowns` and so many `equations`.
    pub(super) fn none(unknowns: Vec<Unknown>, equations: usize) -> Self {
        Self { unknowns, solved: vec![None; equations], ..Self::default() }
    }

    /// The expression with every definition put in.
    pub(super) fn applied(&mut self, graph: &mut Graph, root: Id) -> Result<Id> {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            if self.image(graph, id).is_some() {
                pending.pop();
                continue;
            }
            let waiting = pending.len();
            let definition = jet_of(graph, id).and_then(|jet| Some((jet, self.unknown(jet).given?)));
            let source = match definition {
                Some((jet, (order, expression))) if jet.order == order => Some(expression),
                Some((Jet { index, order }, (given, _))) if order > given => {
                    let lower = graph.intern(Node::Unknown(Jet { index, order: order - 1 }));
                    Some(self.image(graph, lower).map_or(Ok(lower), |image| graph.derivative(image))?)
                }
                _ => None,
            };
            pending.extend(
                source
                    .into_iter()
                    .chain(graph.node(id).operands())
                    .filter(|&part| self.image(graph, part).is_none()),
            );
            if pending.len() == waiting {
                let images = Vec::from_iter(
                    graph.node(id).operands().map(|operand| (operand, self.image(graph, operand))),
                );
                let of = |operand: Id| {
                    images.iter().find(|(other, _)| *other == operand).and_then(|(_, image)| *image)
                };
                let image = match source {
                    Some(source) => self.image(graph, source).expect("it is not pending"),
                    None => graph.rebuilt(id, |operand| of(operand).expect("it is not pending")),
                };
                self.images.insert(id, image);
                self.work += 1;
            }
        }
        graph.check()?;
        Ok(self.image(graph, root).expect("it is not pending"))
    }

    /// The obstacle, with a part of the `equations` in place of a divisor that the definitions have turned into the number 0.
    pub(super) fn named(&mut self, graph: &mut Graph, obstacle: Obstacle, equations: &[Id]) -> Obstacle {
        if matches!(obstacle, Obstacle::Zero(Graph::ZERO)) {
            for id in graph.parts(equations.iter().copied(), |_| false) {
                let divisor = match graph.node(id) {
                    Node::Power(_, exponent) if graph.integer_of(exponent) > Some(0) => {
                        continue;
                    }
                    Node::Div(_, divisor) | Node::Power(divisor, _) | Node::Call(Function::Log, divisor) => {
                        divisor
                    }
                    _ => continue,
                };
                if self.applied(graph, divisor).is_ok_and(|image| image == Graph::ZERO) {
                    return Obstacle::Zero(divisor);
                }
            }
        }
        obstacle
    }

    fn image(&self, graph: &Graph, id: Id) -> Option<Id> {
        if !graph.has(id, Content::Unknown) || self.settled.contains(id) {
            Some(id)
        } else {
            self.images.get(id)
        }
    }

    /// The definitions of derivatives, in terms of those that are free.
    pub(super) fn flow(&mut self, graph: &mut Graph) -> Result<Flow> {
        let given = (0..).zip(&self.unknowns).filter_map(|(index, unknown)| Some((index, unknown.given?)));
        let mut all = Vec::from_iter(given);
        all.retain(|(_, (order, _))| *order > 0);
        all.into_iter()
            .map(|(index, (order, expression))| Ok((index, (order, self.applied(graph, expression)?))))
            .collect()
    }

    pub(super) fn define(&mut self, graph: &Graph, jet: Jet, expression: Id) {
        if !self.is_fresh(jet) {
            self.settled.clear();
        }
        for id in
            graph.parts([expression], |id| !graph.has(id, Content::Unknown) || self.settled.contains(id))
        {
            if let Some(Jet { index, order }) = jet_of(graph, id) {
                let held = &mut self.unknowns[index as usize].held;
                *held = Some(order).max(*held);
            }
            self.settled.insert(id, id);
        }
        self.unknowns[jet.index as usize].given = Some((jet.order, expression));
        self.images.clear();
    }

    pub(super) fn unknown(&self, jet: Jet) -> &Unknown {
        &self.unknowns[jet.index as usize]
    }

    /// Whether no definition holds this derivative, or a higher one.
    pub(super) fn is_fresh(&self, jet: Jet) -> bool {
        self.unknown(jet).held < Some(jet.order)
    }
}
