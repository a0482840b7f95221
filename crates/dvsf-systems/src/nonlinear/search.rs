//! The search for equations that are cheap to solve.

use dvsf_linalg::Progress;
use dvsf_model::parts::{Content, Function, Graph, Id, Node};
use dvsf_modular::elementary::{Obstacle, Point, Workspace};
use foldhash::HashMap;
use rand::RngCore;

use super::definitions::{Definitions, Solved, Unknown, jet_of};
use super::{Result, optional};

/// The parts that may be looked at again, beyond [`WORK_PER_NODE`] for each of the system's own.
const WORK: usize = 300_000;
const WORK_PER_NODE: usize = 8;
/// Quadratic equations are solved in systems of up to this many equations. Their roots make the rest far larger.
const MOST_FOR_ROOTS: usize = 40;

/// Which equations are solved. Each kind includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// c v + g = 0 with no derivative, for a constant c and a v that is in the argument of no function.
    Outside,
    /// The same for a v whose derivatives are in none.
    Cautious,
    /// The same for any v.
    Algebraic,
    /// The same with derivatives.
    Constant,
    /// The same for any c, if it is not seen to share a factor with g.
    Division,
    /// a v² + b v + g = 0 with no derivative, if the two roots are conjugate.
    Root,
}

/// The state of the search for definitions.
struct Search<'a> {
    workspace: &'a mut Workspace,
    definitions: Definitions,
    rng: &'a mut dyn RngCore,
    point: Option<Point>,
}

/// Whether a node is a root, a logarithm or an inverse function, whose identities may bring in a root.
pub(super) fn may_hold_root(graph: &Graph, id: Id) -> bool {
    use Function::*;
    match graph.node(id) {
        Node::Power(_, exponent) => graph.integer_of(exponent).is_none(),
        Node::Call(function, _) => !matches!(function, Exp | Sin | Cos | Tan | Sinh | Cosh | Tanh),
        _ => false,
    }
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
                Node::Power(_, exponent) if graph.integer_of(exponent).is_some() => {}
                Node::Power(argument, _) | Node::Call(_, argument) => {
                    has_roots |= may_hold_root(graph, id);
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
            unknown.is_barred |= reach == Reach::Outside || (reach == Reach::Cautious && jet.order > 0);
        }
        let (algebraic, differential): (Vec<usize>, Vec<usize>) = (0..equations.len())
            .filter(|&row| usable(row))
            .partition(|&row| orders[equations[row] as usize] == 0);
        // A root of ours could be linked to one of the system's own, and its sign would then matter.
        let reach =
            if has_roots || equations.len() > MOST_FOR_ROOTS { reach.min(Reach::Division) } else { reach };
        let definitions = Self::none(unknowns, equations.len());
        let mut search = Search { workspace, definitions, rng, point: None };
        for (rows, is_algebraic) in [(&algebraic, true), (&differential, false)] {
            let mut last = None;
            // An equation may become linear once later ones are solved.
            for kind in [Reach::Constant, Reach::Constant, Reach::Division, Reach::Root, Reach::Division] {
                let needed = if is_algebraic && kind == Reach::Constant { Reach::Outside } else { kind };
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

    /// Whether the `equation` holds wherever some factor of the `divisor` is 0.
    fn shares_factor(&mut self, equation: Id, divisor: Id) -> Result<bool> {
        let graph = &mut self.workspace.graph;
        let work = graph.parts([equation], |id| !graph.has(id, Content::Unknown)).len() / 4;
        for zero in zeros_of_factors(graph, divisor) {
            self.definitions.work += work;
            let rest = self.workspace.graph.substituted(equation, &[zero]);
            if optional(self.workspace.are_zero(&[rest], &mut self.point, self.rng))?
                .is_some_and(|zeros| zeros[0])
            {
                return Ok(true);
            }
        }
        Ok(false)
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
        if (divisor.is_some() && kind == Reach::Constant) || self.is_zero(leading)? {
            return Ok(None);
        }
        // If the equation is a product, either factor may be the one that is 0.
        let equation = *parts.last().expect("the leaf is a part");
        if divisor.is_some() && (self.is_zero(rest)? || self.shares_factor(equation, leading)?) {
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

/// Replacements that each make one written factor of a `product` 0: of the factor itself, or of a leaf that it is linear in.
fn zeros_of_factors(graph: &mut Graph, product: Id) -> Vec<(Id, Id)> {
    /// So many factors are looked at, and so many leaves of each.
    const MOST: usize = 8;
    let (mut pending, mut seen, mut zeros) = (vec![product], Vec::new(), Vec::new());
    while let Some(id) = pending.pop().filter(|_| zeros.len() < 2 * MOST && seen.len() < MOST * MOST) {
        if !graph.has(id, Content::Unknown) || seen.contains(&id) {
            continue;
        }
        seen.push(id);
        match graph.node(id) {
            Node::Mul(a, b) => pending.extend([a, b]),
            Node::Neg(a) | Node::Div(a, _) | Node::Power(a, _) => pending.push(a),
            Node::Call(Function::Exp, _) => {}
            _ => {
                let parts = graph.parts([id], |part| !graph.has(part, Content::Unknown));
                let leaves = Vec::from_iter(
                    parts.iter().copied().filter(|&part| jet_of(graph, part).is_some()).take(MOST),
                );
                let solved = leaves.into_iter().find_map(|leaf| {
                    let [rest, linear, _] = quadratic(graph, &parts, leaf, Reach::Division)?;
                    let moved = graph.neg(rest);
                    Some((leaf, graph.div(moved, linear)))
                });
                zeros.push(solved.unwrap_or((id, Graph::ZERO)));
            }
        }
    }
    zeros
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
            Node::Power(a, b) if graph.integer_of(b) == Some(2) => product(graph, of(a), of(a))?,
            _ => return None,
        };
        known.insert(id, coefficients);
    }
    known.get(parts.last()?).copied()
}
