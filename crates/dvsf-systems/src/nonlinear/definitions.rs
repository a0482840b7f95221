//! Equations that are solved for one derivative of one unknown, and put into all the others.
//!
//! The derivatives that are left are free, so random values for them give a point that satisfies those equations. A
//! definition holds only free derivatives when it is made. No later one is for a lower derivative of an unknown than an
//! earlier one holds, so substituting ends.

use dvsf_linalg::Progress;
use dvsf_model::parts::{Content, Function, Graph, Id, Jet, Node};
use dvsf_modular::elementary::{Flow, Obstacle, Point, Workspace};
use foldhash::HashMap;
use rand::RngCore;

use super::Result;

/// The parts that may be looked at again, beyond [`WORK_PER_NODE`] for each of the system's own.
const WORK: usize = 300_000;
const WORK_PER_NODE: usize = 8;
/// Quadratic equations are solved in systems of up to this many equations. Their roots make the rest far larger.
const MOST_FOR_ROOTS: usize = 40;

/// Which equations are solved. Each kind includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// c v + g = 0 with no derivative, for a constant c and a v whose derivatives are in the argument of no function.
    Cautious,
    /// The same for any v.
    Algebraic,
    /// The same with derivatives.
    Constant,
    /// The same for any c, if g is not 0.
    Division,
    /// a v² + b v + g = 0 with no derivative, if the two roots are conjugate.
    Root,
}

/// How an equation was solved.
#[derive(Clone, Copy, Debug)]
pub(super) struct Solved {
    pub(super) leaf: Id,
    /// The coefficient that was divided by, unless it is constant.
    pub(super) divisor: Option<Id>,
}

/// Values for some nodes of a graph, which can all be forgotten at once.
#[derive(Debug, Default)]
struct Memo {
    /// For each node, a value and one more than the `generation` in which it was given.
    slots: Vec<(Id, u32)>,
    generation: u32,
}

impl Memo {
    fn get(&self, id: Id) -> Option<Id> {
        self.slots.get(id as usize).filter(|&&(_, given)| given > self.generation).map(|&(value, _)| value)
    }

    fn contains(&self, id: Id) -> bool {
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
struct Unknown {
    /// The order and the expression of its own definition.
    given: Option<(u32, Id)>,
    /// Its highest derivative that a definition holds.
    held: Option<u32>,
    /// Whether it occurs in the argument of a function, and so is best left free.
    is_in_function: bool,
    /// Whether it must stay free.
    is_barred: bool,
}

#[derive(Debug, Default)]
pub(super) struct Definitions {
    unknowns: Vec<Unknown>,
    /// Parts that hold only free derivatives, all of which are held by definitions.
    settled: Memo,
    /// Parts with the definitions put in. They are forgotten with each new definition.
    images: Memo,
    /// For each equation, how it was solved.
    pub(super) solved: Vec<Option<Solved>>,
    solved_count: usize,
    work: usize,
}

/// The state of the search for definitions.
struct Search<'a> {
    workspace: &'a mut Workspace,
    definitions: Definitions,
    rng: &'a mut dyn RngCore,
    point: Option<Point>,
}

fn jet_of(graph: &Graph, id: Id) -> Option<Jet> {
    if let Node::Unknown(jet) = graph.node(id) { Some(jet) } else { None }
}

impl Definitions {
    /// Solves what it can of the `equations` that are `usable`.
    pub(super) fn new(
        workspace: &mut Workspace,
        equations: &[Id],
        usable: impl Fn(usize) -> bool,
        reach: Reach,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let graph = &workspace.graph;
        let parts = graph.parts(equations.iter().copied(), |_| false);
        let mut orders = vec![0; graph.size()];
        let (mut arguments, mut has_roots) = (Vec::new(), false);
        for &id in &parts {
            let own = jet_of(graph, id).map_or(0, |jet| jet.order);
            orders[id as usize] =
                graph.node(id).operands().map(|operand| orders[operand as usize]).fold(own, u32::max);
            match graph.node(id) {
                Node::Power(_, exponent)
                    if graph.number_of(exponent).is_some_and(|x| x.to_i64().is_some()) => {}
                Node::Power(argument, _) | Node::Call(_, argument) => {
                    use Function::*;
                    has_roots |=
                        !matches!(graph.node(id), Node::Call(Exp | Sin | Cos | Tan | Sinh | Cosh | Tanh, _));
                    arguments.push(argument);
                }
                _ => {}
            }
        }
        let last = parts.iter().filter_map(|&id| jet_of(graph, id)).map(|jet| jet.index as usize + 1).max();
        let mut unknowns = vec![Unknown::default(); last.unwrap_or(0)];
        for jet in graph.parts(arguments, |_| false).into_iter().filter_map(|id| jet_of(graph, id)) {
            let unknown = &mut unknowns[jet.index as usize];
            unknown.is_in_function = true;
            unknown.is_barred |= reach == Reach::Cautious && jet.order > 0;
        }
        let (algebraic, differential): (Vec<usize>, Vec<usize>) = (0..equations.len())
            .filter(|&row| usable(row))
            .partition(|&row| orders[equations[row] as usize] == 0);
        // A root of ours could be linked to one of the system's own, and its sign would then matter.
        let reach =
            if has_roots || equations.len() > MOST_FOR_ROOTS { reach.min(Reach::Division) } else { reach };
        let definitions = Self { unknowns, solved: vec![None; equations.len()], ..Self::default() };
        let mut search = Search { workspace, definitions, rng, point: None };
        for (rows, is_algebraic) in [(&algebraic, true), (&differential, false)] {
            let mut last = None;
            // An equation may become linear once later ones are solved.
            for kind in [Reach::Constant, Reach::Constant, Reach::Division, Reach::Root, Reach::Division] {
                let needed = if is_algebraic && kind == Reach::Constant { Reach::Cautious } else { kind };
                let state = Some((kind, search.definitions.solved_count));
                if needed > reach || (kind == Reach::Root && !is_algebraic) || state == last {
                    continue;
                }
                last = state;
                for &row in rows {
                    if search.definitions.work > WORK + WORK_PER_NODE * parts.len() {
                        return Ok(search.definitions);
                    } else if search.definitions.solved[row].is_none() {
                        let done = search.definitions.solved_count as u64;
                        progress.advance("solving the simplest equations", done, equations.len() as u64)?;
                        search.solve(row, equations[row], kind)?;
                    }
                }
            }
        }
        Ok(search.definitions)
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

    fn define(&mut self, graph: &Graph, jet: Jet, expression: Id) {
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

    fn unknown(&self, jet: Jet) -> &Unknown {
        &self.unknowns[jet.index as usize]
    }

    /// Whether no definition holds this derivative, or a higher one.
    fn is_fresh(&self, jet: Jet) -> bool {
        self.unknown(jet).held < Some(jet.order)
    }
}

impl Search<'_> {
    fn is_zero(&mut self, id: Id) -> Result<bool> {
        if let Some(number) = self.workspace.graph.number_of(id) {
            return Ok(number.is_zero());
        }
        // An expression that has no value will not be divided by either.
        match self
            .workspace
            .at_some_point(&mut self.point, self.rng, |workspace, point| workspace.value(point, id))
        {
            Err(stopped @ Obstacle::Stopped(_)) => Err(stopped),
            value => Ok(value.map_or(true, |value| value == [0, 0])),
        }
    }

    /// It first tries the derivatives that no definition holds, which saves looking into the definitions.
    fn solve(&mut self, row: usize, equation: Id, kind: Reach) -> Result<()> {
        let equation = self.definitions.applied(&mut self.workspace.graph, equation)?;
        for only_fresh in [true, false] {
            let (graph, definitions) = (&mut self.workspace.graph, &mut self.definitions);
            let parts = graph.parts([equation], |id| {
                !graph.has(id, Content::Unknown) || (only_fresh && definitions.settled.contains(id))
            });
            definitions.work += if only_fresh { 0 } else { parts.len() };
            let mut jets = Vec::from_iter(parts.iter().filter_map(|&id| Some((jet_of(graph, id)?, id))));
            jets.sort_unstable_by(|a, b| b.cmp(a));
            jets.dedup_by_key(|(jet, _)| jet.index);
            jets.retain(|&(jet, _)| {
                let unknown = definitions.unknown(jet);
                unknown.given.is_none()
                    && !unknown.is_barred
                    && unknown.held <= Some(jet.order)
                    && definitions.is_fresh(jet) == only_fresh
            });
            jets.sort_by_key(|&(jet, _)| {
                (std::cmp::Reverse(jet.order), definitions.unknown(jet).is_in_function, jet.index)
            });
            for (jet, leaf) in jets {
                if let Some((expression, divisor)) = self.solution(&parts, leaf, kind)? {
                    self.definitions.define(&self.workspace.graph, jet, expression);
                    self.definitions.solved[row] = Some(Solved { leaf, divisor });
                    self.definitions.solved_count += 1;
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// The value of `leaf` at which the last of the `parts` is 0, and what that divides by.
    fn solution(&mut self, parts: &[Id], leaf: Id, kind: Reach) -> Result<Option<(Id, Option<Id>)>> {
        self.definitions.work += parts.len() / 4;
        let Some([rest, linear, square]) = quadratic(&mut self.workspace.graph, parts, leaf, kind) else {
            return Ok(None);
        };
        let leading = if square == Graph::ZERO { linear } else { square };
        let divisor = Some(leading).filter(|&leading| self.workspace.graph.has(leading, Content::Unknown));
        // With nothing else in it the equation is a product, and either factor may be the one that is 0.
        if (divisor.is_some() && (kind == Reach::Constant || self.is_zero(rest)?)) || self.is_zero(leading)? {
            return Ok(None);
        }
        let graph = &mut self.workspace.graph;
        if square == Graph::ZERO {
            let moved = graph.neg(rest);
            return Ok(Some((graph.div(moved, linear), divisor)));
        }
        let half = graph.fraction(1, 2);
        let middle = graph.mul(half, linear);
        let (first, second) = (graph.mul(middle, middle), graph.mul(square, rest));
        let discriminant = graph.sub(first, second);
        if self.is_zero(discriminant)? || !self.workspace.is_new_root(discriminant) {
            return Ok(None);
        }
        let graph = &mut self.workspace.graph;
        let root = graph.sqrt(discriminant);
        let top = graph.sub(root, middle);
        Ok(Some((graph.div(top, square), divisor)))
    }
}

/// The coefficients of 1, `leaf` and its square in the last of the `parts`, if it is a polynomial of a degree that this
/// `kind` of solution allows.
fn quadratic(graph: &mut Graph, parts: &[Id], leaf: Id, kind: Reach) -> Option<[Id; 3]> {
    const ZERO: Id = Graph::ZERO;
    let mut known: HashMap<Id, [Id; 3]> = HashMap::from_iter([(leaf, [ZERO, Graph::ONE, ZERO])]);
    let product = |graph: &mut Graph, a: [Id; 3], b: [Id; 3]| {
        let mut sums = [ZERO; 3];
        for (i, j) in (0..9).map(|at| (at / 3, at % 3)).filter(|&(i, j)| a[i] != ZERO && b[j] != ZERO) {
            let sum = sums.get_mut(i + j).filter(|_| i + j < 2 || kind == Reach::Root)?;
            let term = graph.mul(a[i], b[j]);
            *sum = graph.add(*sum, term);
        }
        Some(sums)
    };
    for &id in parts {
        if !graph.node(id).operands().any(|operand| known.contains_key(&operand)) {
            continue;
        }
        let of = |operand: Id| known.get(&operand).copied().unwrap_or([operand, ZERO, ZERO]);
        let coefficients = match graph.node(id) {
            Node::Neg(a) => of(a).map(|part| graph.neg(part)),
            Node::Add(a, b) => [0, 1, 2].map(|k| graph.add(of(a)[k], of(b)[k])),
            Node::Sub(a, b) => [0, 1, 2].map(|k| graph.sub(of(a)[k], of(b)[k])),
            Node::Mul(a, b) => product(graph, of(a), of(b))?,
            Node::Div(a, b) if !known.contains_key(&b) => of(a).map(|part| graph.div(part, b)),
            Node::Power(a, b) if graph.number_of(b).and_then(|b| b.to_i64()) == Some(2) => {
                product(graph, of(a), of(a))?
            }
            _ => return None,
        };
        known.insert(id, coefficients);
    }
    known.get(parts.last()?).copied()
}
