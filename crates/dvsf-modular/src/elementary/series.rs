//! A matrix of differential operators whose coefficients are expressions, along a random trajectory.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};

use dvsf_field::Field;
use dvsf_model::parts::{Content, Graph, Id, Jet, Node};
use dvsf_series::{Expansion, Extent, Nature, SkewRow, Term};
use foldhash::HashMap;

use super::{Complex, Gaussian, Obstacle, Point, Result, Size, Workspace};
use crate::image::leibniz;

/// The coefficient of each derivative of an unknown in one equation.
pub type Row = SkewRow<Id>;

/// The derivatives that differential equations give: for each unknown that has one, its order and its expression.
pub type Flow = HashMap<u32, (u32, Id)>;

/// How the Taylor coefficients of a part follow from those of others, which are given by their places.
#[derive(Clone, Copy, Debug)]
enum Step {
    Constant,
    Time,
    /// Each derivative is random.
    Free(Node),
    /// Its derivative is this part.
    Integral(usize),
    Neg(usize),
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
    /// A function of the first, whose derivative is the second.
    Chain(usize, usize),
}

/// The rows of a linearisation, with all that their Taylor series need.
#[derive(Debug)]
pub struct Linearisation {
    /// The same rows, with the place of each coefficient among the parts.
    rows: Vec<SkewRow<usize>>,
    columns: usize,
    parts: Vec<Id>,
    steps: Vec<Step>,
    size: Size,
    is_constant: bool,
}

impl Linearisation {
    /// The `rows` hold no derivative that the `flow` gives.
    pub fn new(workspace: &mut Workspace, rows: &[Row], columns: usize, flow: &Flow) -> Result<Self> {
        let coefficients: Vec<Id> =
            rows.iter().flat_map(Row::terms).map(|term| workspace.lower(term.coefficient)).collect();
        // For each function its derivative, and for each unknown of the flow the next higher derivative.
        let (mut derivatives, mut seen) = (HashMap::<Id, Id>::default(), Vec::new());
        let mut pending = coefficients.clone();
        while !pending.is_empty() {
            seen.resize(workspace.graph.size(), false);
            for id in workspace.graph.parts(std::mem::take(&mut pending), |id| seen[id as usize]) {
                seen[id as usize] = true;
                let graph = &mut workspace.graph;
                let derivative = match graph.node(id) {
                    Node::Power(..) | Node::Call(..) if graph.has(id, Content::Varying) => {
                        graph.chained(id, false, Graph::ONE)
                    }
                    Node::Unknown(Jet { index, order }) => match flow.get(&index) {
                        Some(&(given, expression)) if given == order + 1 => expression,
                        Some(_) => graph.derivative(id)?,
                        None => continue,
                    },
                    _ => continue,
                };
                pending.push(*derivatives.entry(id).or_insert(workspace.lower(derivative)));
            }
        }
        let graph = &workspace.graph;
        let parts = Vec::from_iter((0..seen.len() as Id).filter(|&id| seen[id as usize]));
        let mut places = vec![0; seen.len()];
        (0..).zip(&parts).for_each(|(place, &id): (u32, _)| places[id as usize] = place);
        let place = |id: Id| places[id as usize] as usize;
        let step = |&id: &Id| match (graph.node(id), derivatives.get(&id).copied().map(place)) {
            _ if !graph.has(id, Content::Varying) => Step::Constant,
            (Node::Time, _) => Step::Time,
            (Node::Power(a, _) | Node::Call(_, a), Some(slope)) => Step::Chain(place(a), slope),
            (_, Some(derivative)) => Step::Integral(derivative),
            (Node::Neg(a), _) => Step::Neg(place(a)),
            (Node::Add(a, b), _) => Step::Add(place(a), place(b)),
            (Node::Sub(a, b), _) => Step::Sub(place(a), place(b)),
            (Node::Mul(a, b), _) => Step::Mul(place(a), place(b)),
            (Node::Div(a, b), _) => Step::Div(place(a), place(b)),
            (leaf, _) => Step::Free(leaf),
        };
        let mut places = coefficients.iter().map(|&id| place(id));
        Ok(Self {
            rows: rows
                .iter()
                .map(|row| row.relabelled(|_| places.next().expect("there is one for each term")))
                .collect(),
            columns,
            steps: parts.iter().map(step).collect(),
            size: Size::of(graph, &parts, place),
            is_constant: coefficients.iter().all(|&id| !graph.has(id, Content::Varying)),
            parts,
        })
    }

    /// Every expression that a value rests on.
    pub fn parts(&self) -> &[Id] {
        &self.parts
    }

    /// The matrix near this point.
    pub fn at<'a>(&'a self, workspace: &mut Workspace, point: &mut Point) -> Result<Trajectory<'a>> {
        let values: Vec<Complex> =
            self.parts.iter().map(|&id| workspace.lowered_value(point, id)).collect::<Result<_>>()?;
        if let Some(&Step::Div(_, divisor)) =
            self.steps.iter().find(|step| matches!(step, Step::Div(_, b) if values[*b] == [0, 0]))
        {
            return Err(Obstacle::Zero(self.parts[divisor]));
        }
        Ok(Trajectory {
            matrix: self,
            point: point.without_values(),
            levels: RwLock::new(vec![values]),
            reach: AtomicU64::new(1),
        })
    }
}

/// A [`Linearisation`] near one point.
pub struct Trajectory<'a> {
    matrix: &'a Linearisation,
    point: Point,
    /// Level k has the coefficient of t^k of each part.
    levels: RwLock<Vec<Vec<Complex>>>,
    /// The highest power of d/dt, or depth, that a result rests on.
    reach: AtomicU64,
}

impl Trajectory<'_> {
    /// The chance that the point spoils a result that rests on so many `minors` at each level of the expansion.
    pub fn chance_of_error(&self, minors: f64) -> f64 {
        // At level μ a minor has up to μn rows, and each entry is a derivative of order up to μ.
        let (reach, size) =
            (self.reach.load(Relaxed) as f64, self.matrix.rows.len().max(self.matrix.columns) as f64);
        self.matrix.size.chance_of_vanishing(minors * size * reach.powi(3), self.point.choices())
    }

    fn extend(&self, length: usize) {
        if self.levels.read().unwrap_or_else(PoisonError::into_inner).len() >= length {
            return;
        }
        let (mut levels, field) = (self.levels.write().unwrap_or_else(PoisonError::into_inner), self.field());
        let inverse = |x: &Complex| field.inv(x).expect("it is not 0");
        for k in levels.len()..length {
            let by_k = inverse(&field.integer(k as i64));
            let by_factorial = inverse(
                &(1..=k).fold(field.one(), |product, j| field.mul(&product, &field.integer(j as i64))),
            );
            levels.push(Vec::with_capacity(self.matrix.steps.len()));
            for (own, &step) in self.matrix.steps.iter().enumerate() {
                let sum = |from: usize, term: &dyn Fn(usize) -> Complex| {
                    (from..=k).fold(field.zero(), |sum, j| field.add(&sum, &term(j)))
                };
                let product = |a: usize, b: usize, j: usize| field.mul(&levels[j][a], &levels[k - j][b]);
                let higher = |Jet { index, order }: Jet| Jet { index, order: order + k as u32 };
                let coefficient = match step {
                    Step::Constant => field.zero(),
                    Step::Time => field.integer((k == 1).into()),
                    Step::Free(Node::Input(jet)) => {
                        field.mul(&by_factorial, &self.point.draw(Node::Input(higher(jet))))
                    }
                    Step::Free(Node::Unknown(jet)) => {
                        field.mul(&by_factorial, &self.point.draw(Node::Unknown(higher(jet))))
                    }
                    Step::Free(_) => unreachable!("no other leaf varies"),
                    Step::Integral(derivative) => field.mul(&by_k, &levels[k - 1][derivative]),
                    Step::Neg(a) => field.neg(&levels[k][a]),
                    Step::Add(a, b) => field.add(&levels[k][a], &levels[k][b]),
                    Step::Sub(a, b) => field.sub(&levels[k][a], &levels[k][b]),
                    Step::Mul(a, b) => sum(0, &|j| product(a, b, j)),
                    Step::Div(a, b) => field.mul(
                        &field.sub(&levels[k][a], &sum(1, &|j| product(b, own, j))),
                        &inverse(&levels[0][b]),
                    ),
                    Step::Chain(a, slope) => field
                        .mul(&by_k, &sum(1, &|j| field.mul(&field.integer(j as i64), &product(a, slope, j)))),
                };
                levels[k].push(coefficient);
            }
        }
    }
}

impl Expansion<Gaussian> for Trajectory<'_> {
    fn field(&self) -> &Gaussian {
        self.point.field()
    }

    fn row_count(&self) -> usize {
        self.matrix.rows.len()
    }

    fn column_count(&self) -> usize {
        self.matrix.columns
    }

    fn nature(&self) -> Nature {
        let (mut nature, commutes) = (Nature::default(), self.matrix.is_constant);
        (nature.commutes, nature.polynomial, nature.spill) = (commutes, true, commutes.then_some(0));
        nature
    }

    fn signature(&self, row: usize) -> Vec<Extent> {
        self.matrix.rows[row].extents()
    }

    fn row(&self, row: usize, power: i64, depth: usize) -> SkewRow<Complex> {
        let (written, field) = (&self.matrix.rows[row], self.field());
        if self.matrix.is_constant {
            let levels = self.levels.read().unwrap_or_else(PoisonError::into_inner);
            return written.map(field, |&place| levels[0][place]).shifted_right(|_| power);
        }
        let length = usize::try_from(power).map_or(depth, |power| depth.min(power + 1));
        self.reach.fetch_max((power.unsigned_abs() + 1).max(length as u64), Relaxed);
        self.extend(length);
        let levels = self.levels.read().unwrap_or_else(PoisonError::into_inner);
        let series =
            |term: &Term<usize>| Vec::from_iter(levels[..length].iter().map(|level| level[term.coefficient]));
        let series: Vec<_> = written.terms().iter().map(series).collect();
        SkewRow::new(field, leibniz(field, written, &series, power, depth, 1).expect("1 has an inverse"))
    }

    fn random(&self, count: usize) -> Option<Vec<Complex>> {
        Some((0..count).map(|place| self.point.draw(("constant", place))).collect())
    }
}

impl fmt::Debug for Trajectory<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trajectory").field("field", self.field()).finish_non_exhaustive()
    }
}
