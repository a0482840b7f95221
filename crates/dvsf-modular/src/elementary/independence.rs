//! The check that no identity links the generators of some expressions.
//!
//! By Risch's structure theorem, exponentials and logarithms are algebraically dependent only if their arguments and
//! those logarithms have a linear relation over Q, up to a constant. Such a relation holds among their gradients at every
//! point, so gradients that are independent at a few points rule it out. Roots are also dependent if a product of their
//! radicands is a square, which shows in the Legendre symbols.

use std::collections::{BTreeMap, BTreeSet};

use dvsf_field::Field;
use dvsf_linalg::{Progress, SparseLu, SparseMatrix};
use dvsf_model::parts::{Content, Function, Graph, Id, Node};
use foldhash::{HashMap, HashSet};
use num_integer::Integer;
use rand::RngCore;

use super::forms::{Generator, Recipe};
use super::{Complex, Obstacle, Point, Result, Workspace};

/// Why a root is refused whose radicand may be a square.
pub const ROOT_OF_A_SQUARE: &str =
    "may be a root of a square, whose sign depends on the branch; write that with `abs`";
const RELATED: &str = "may be linked to the other functions by an identity that is not known here; write them in the same terms";

/// Gradients are compared at up to this many points.
const MOST_POINTS: usize = 128;
/// Up to this many radicands, every product is tested for a square. Beyond, each one and each pair are.
const MOST_COMBINED: usize = 64;

/// What the values of some expressions are made from. Each has a root or a function that holds it.
#[derive(Default)]
struct Census {
    /// The arguments of exponentials and the logarithms of atoms, and then the angles.
    families: [BTreeMap<Id, Id>; 2],
    /// The atoms of which an even root is taken.
    radicands: BTreeMap<Id, Id>,
}

/// Whether this is π, or a power, an exponential, a logarithm or an inverse angle of π or of a rational number. The monomials
/// in such numbers are taken to be independent over Q. Those in sines and cosines are not.
fn is_irrational(graph: &Graph, id: Id) -> bool {
    let is_plain = |id: Id| matches!(graph.node(id), Node::Number(_) | Node::Pi);
    match graph.node(id) {
        Node::Call(Function::Sin | Function::Cos, _) => false,
        Node::Call(_, argument) => is_plain(argument),
        Node::Power(base, _) => {
            is_plain(base) || matches!(graph.node(base), Node::Call(..)) && is_irrational(graph, base)
        }
        node => node == Node::Pi,
    }
}

fn is_variable(graph: &Graph, id: Id) -> bool {
    matches!(graph.node(id), Node::Parameter(_) | Node::Time | Node::Input(_) | Node::Unknown(_))
}

/// The factors of a monomial other than rational and [irrational](is_irrational) numbers.
fn other_factors(graph: &Graph, monomial: Id) -> Vec<Id> {
    let is_product = |id: Id| matches!(graph.node(id), Node::Mul(..) | Node::Div(..));
    let products = graph.parts([monomial], |id| !is_product(id));
    let factors = products.into_iter().flat_map(|id| graph.node(id).operands()).chain([monomial]);
    factors
        .filter(|&id| !is_product(id) && graph.number_of(id).is_none() && !is_irrational(graph, id))
        .collect()
}

impl Workspace {
    /// Refuses the `roots` unless every identity among their functions holds at a random point.
    pub fn check_identities(
        &mut self,
        roots: &[Id],
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<()> {
        let Census { families, radicands } = self.census(roots)?;
        for family in families {
            self.check_gradients(family, rng, progress)?;
        }
        self.check_squares(radicands, rng)
    }

    fn census(&mut self, roots: &[Id]) -> Result<Census> {
        let (mut census, mut seen, mut numeric_angles) =
            (Census::default(), HashSet::default(), BTreeSet::new());
        let mut pending: Vec<Id> = roots.iter().map(|&root| self.lower(root)).collect();
        while !pending.is_empty() {
            let parts = self.graph.parts(std::mem::take(&mut pending), |id| seen.contains(&id));
            for &id in &parts {
                let (Node::Power(argument, _) | Node::Call(_, argument)) = self.graph.node(id) else {
                    continue;
                };
                let recipe = self.forms.recipe(&mut self.graph, id)?;
                let mut add =
                    |family: usize, member: Id| _ = census.families[family].entry(member).or_insert(id);
                let mut logarithms = Vec::new();
                match &*recipe {
                    &Recipe::Same(other) => pending.push(other),
                    Recipe::Free if matches!(self.graph.node(id), Node::Call(Function::Log, _)) => {
                        logarithms.push(argument)
                    }
                    Recipe::Free => {
                        // The angles of two numbers may add up to a multiple of π.
                        numeric_angles.extend((!self.graph.has(id, Content::Symbol)).then_some(id));
                        if numeric_angles.len() > 1
                            || (numeric_angles.contains(&id) && !is_irrational(&self.graph, id))
                        {
                            return Err(Obstacle::Unsupported(id, RELATED));
                        }
                        add(1, id);
                    }
                    Recipe::Product(_, powers) => {
                        for (generator, exponent) in powers {
                            match *generator {
                                Generator::Exp(Graph::ONE)
                                | Generator::Turn(Graph::ONE)
                                | Generator::HalfTurn => {}
                                Generator::Exp(monomial) => add(0, monomial),
                                Generator::Turn(monomial) => add(1, monomial),
                                Generator::Arc { angle, cosine, length, .. } => {
                                    pending.extend([angle, cosine, length])
                                }
                                Generator::Root(atom) if exponent.to_i64().is_some() => pending.push(atom),
                                Generator::Root(atom) => {
                                    logarithms.push(atom);
                                    if exponent.to_big().denom().is_even()
                                        && self.graph.has(atom, Content::Symbol)
                                    {
                                        census.radicands.entry(atom).or_insert(id);
                                    }
                                }
                            }
                        }
                    }
                }
                for atom in logarithms {
                    if !self.graph.has(atom, Content::Symbol) && self.graph.number_of(atom).is_none() {
                        return Err(Obstacle::Unsupported(
                            id,
                            "is a root or a logarithm of an irrational number; give its value",
                        ));
                    }
                    add(0, self.graph.intern(Node::Call(Function::Log, atom)));
                    pending.push(atom);
                }
            }
            seen.extend(parts);
            pending.extend(
                census.families.iter().flat_map(BTreeMap::keys).filter(|member| !seen.contains(member)),
            );
        }
        Ok(census)
    }

    fn check_gradients(
        &mut self,
        family: BTreeMap<Id, Id>,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<()> {
        let graph = &mut self.graph;
        let members = Vec::from_iter(
            family.into_iter().filter(|&(member, _)| !other_factors(graph, member).is_empty()),
        );
        if members.iter().all(|&(member, _)| is_variable(graph, member)) {
            return Ok(());
        }
        // Irrational numbers count as variables, so that x and πx are independent. That is sound only if they are all
        // factors of whole members: inside a sum or a function, they have identities of their own.
        let inner =
            graph.parts(members.iter().flat_map(|&(member, _)| other_factors(graph, member)), |_| false);
        let are_factors = !inner.into_iter().any(|id| is_irrational(graph, id));
        let mut rows = Vec::new();
        for (member, user) in members {
            let parts = graph.parts([member], |id| graph.number_of(id).is_some());
            let gradient =
                graph.gradient(&parts, |graph, id| is_variable(graph, id) || is_irrational(graph, id))?;
            rows.push((
                user,
                Vec::from_iter(
                    gradient.into_iter().filter(|&(leaf, _)| are_factors || is_variable(graph, leaf)),
                ),
            ));
        }
        let (mut base, mut count) = (None, 1);
        loop {
            let mut columns = HashMap::<Id, usize>::default();
            for &(variable, _) in rows.iter().flat_map(|(_, gradient)| gradient) {
                let next = columns.len();
                columns.entry(variable).or_insert(next);
            }
            let partials =
                Vec::from_iter(rows.iter().flat_map(|(_, gradient)| gradient).map(|&(_, partial)| partial));
            let values = self.at_points(&partials, count, &mut base, rng, |_| true)?;
            let (mut matrix, mut at) = (SparseMatrix::new(columns.len() * count), 0);
            for (_, gradient) in &rows {
                let (values, columns) = (&values, &columns);
                let entries = gradient.iter().zip(at..).flat_map(|(&(variable, _), at)| {
                    (0..count).map(move |point| (columns[&variable] * count + point, values[point][at]))
                });
                matrix.push_row(entries);
                at += gradient.len();
            }
            let lu = SparseLu::new(base.as_ref().expect("a point was drawn").field(), &matrix, progress)?;
            // A relation that holds at more points lies among the rows of those that hold at these.
            let suspects: BTreeSet<usize> = lu.left_kernel().flat_map(|vector| vector.indices).collect();
            match suspects.last() {
                None => return Ok(()),
                Some(&last) if count > suspects.len() || count >= MOST_POINTS => {
                    return Err(Obstacle::Unsupported(rows[last].0, RELATED));
                }
                Some(_) => rows = suspects.into_iter().map(|row| std::mem::take(&mut rows[row])).collect(),
            }
            count *= 2;
        }
    }

    /// The values of the `roots` at so many points in the field of `base`, at which each value is `accepted`.
    fn at_points(
        &mut self,
        roots: &[Id],
        count: usize,
        base: &mut Option<Point>,
        rng: &mut dyn RngCore,
        accepted: fn(&Complex) -> bool,
    ) -> Result<Vec<Vec<Complex>>> {
        /// The points that may be tried for each one that is needed.
        const ATTEMPTS: usize = 400;
        let evaluate = |workspace: &mut Self, point: &mut Point| -> Result<Vec<Complex>> {
            let value = |&root: &Id| {
                Some(workspace.value(point, root)?).filter(accepted).ok_or(Obstacle::Unlucky(root))
            };
            roots.iter().map(value).collect()
        };
        let mut all = vec![self.at_some_point(base, rng, evaluate)?];
        let base = base.as_ref().expect("a point was drawn");
        for _ in 0..ATTEMPTS * count {
            if all.len() == count {
                return Ok(all);
            }
            match evaluate(self, &mut base.moved(rng)) {
                Err(Obstacle::Unlucky(_) | Obstacle::Zero(_)) => {}
                values => all.push(values?),
            }
        }
        Err(Obstacle::Unsupported(roots[0], "is one of too many nested roots"))
    }

    fn check_squares(&mut self, radicands: BTreeMap<Id, Id>, rng: &mut dyn RngCore) -> Result<()> {
        // Linear expressions are irreducible, and the gradients have shown that they differ.
        let is_linear = |graph: &Graph, id: Id| match graph.node(id) {
            Node::Mul(factor, _) => graph.number_of(factor).is_some(),
            node => !matches!(node, Node::Div(..) | Node::Power(..) | Node::Call(..)),
        };
        if self
            .graph
            .parts(radicands.keys().copied(), |_| false)
            .into_iter()
            .all(|id| is_linear(&self.graph, id))
        {
            return Ok(());
        }
        // A radicand with a root in it is real only where the inner radicand is a square, so each depth has its own points.
        let mut depths = HashMap::<Id, usize>::default();
        for id in self.graph.parts(radicands.keys().copied(), |_| false) {
            let is_root = matches!(
                self.graph.node(id),
                Node::Power(..) | Node::Call(Function::Asin | Function::Atan, _)
            );
            let inner = self.graph.node(id).operands().map(|operand| depths[&operand]).max().unwrap_or(0);
            depths.insert(id, inner + usize::from(is_root && self.graph.has(id, Content::Symbol)));
        }
        let mut atoms = Vec::from_iter(radicands.keys().copied());
        atoms.sort_by_key(|atom| depths[atom]);
        let mut done = 0;
        for length in Vec::from_iter(atoms.chunk_by(|a, b| depths[a] == depths[b]).map(<[Id]>::len)) {
            if let Some(square) = self.first_square(&atoms[..done + length], done, rng)? {
                return Err(Obstacle::Unsupported(radicands[&square], ROOT_OF_A_SQUARE));
            }
            done += length;
        }
        Ok(())
    }

    /// The first of the `atoms` from place `from` on that is a square times a constant and some earlier ones.
    fn first_square(&mut self, atoms: &[Id], from: usize, rng: &mut dyn RngCore) -> Result<Option<Id>> {
        let (count, mut base) = (if atoms.len() <= MOST_COMBINED { 64 + atoms.len() } else { 96 }, None);
        let values = self.at_points(atoms, count, &mut base, rng, |value| value[1] == 0)?;
        let field = *base.expect("a point was drawn").field();
        let (mut basis, mut seen) = (Vec::<u128>::new(), HashSet::default());
        for (at, &atom) in atoms.iter().enumerate() {
            // Each symbol is taken relative to the first, which removes a constant factor.
            let is_square = |point: &Vec<Complex>| field.is_square(field.mul(&point[at], &values[0][at])[0]);
            let symbols = values.iter().fold(0u128, |bits, point| bits << 1 | u128::from(!is_square(point)));
            let reduced = basis.iter().fold(symbols, |bits, row| bits.min(bits ^ row));
            if (!seen.insert(symbols) || reduced == 0) && at >= from {
                return Ok(Some(atom));
            }
            basis.extend((atoms.len() <= MOST_COMBINED).then_some(reduced));
        }
        Ok(None)
    }
}
