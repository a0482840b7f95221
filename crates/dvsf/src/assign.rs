//! The assignment problem on exact costs.

use assignment::{
    Assignment, Costs, Edge, FloatTable, HallViolator, Objective, Pair, Potentials, Proof, Side, VertexCover,
    Weight,
};
use dvsf_certificate::find::of_assignment;
use dvsf_field::Rational;
use dvsf_model::{Approximations, Refusal};
use num_bigint::BigInt;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::{Algorithm, Answer, Cancelled, Certainty, CostMatrix, CostTable, Error, Options, Progress};

/// What [`assign`] is asked. Start from the default and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AssignQuery {
    /// Whether the least or the greatest total is wanted.
    pub objective: Objective,
    /// The algorithm.
    pub method: assignment::Algorithm,
    /// Whether the [dual solution](BestMatching::duals) is wanted.
    pub duals: bool,
}

/// The best among the largest matchings of a table of costs.
///
/// It serialises with the keys of the program: `cost`, `cost_exact`, `size`, `complete`, `pairs` and `hall_violator`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BestMatching {
    /// The total cost.
    pub cost: Rational,
    /// The matched edges, by ascending row.
    pub pairs: Vec<Edge<Rational>>,
    /// Why the smaller side is not covered, or `None` if it is.
    pub violator: Option<HallViolator>,
    /// The dual solution, if it was [asked for](AssignQuery::duals).
    pub duals: Option<Potentials<Rational>>,
}

impl Serialize for BestMatching {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Violator<'a> {
            members: &'a [usize],
            neighbours: &'a [usize],
            side: &'static str,
        }
        let violator = self.violator.as_ref().map(|HallViolator { side, members, neighbours }| Violator {
            members,
            neighbours,
            side: if *side == Side::Rows { "rows" } else { "columns" },
        });
        let pairs: Vec<_> = self.pairs.iter().map(|pair| [pair.row, pair.column]).collect();
        let mut keys = serializer.serialize_struct("BestMatching", 6)?;
        keys.serialize_field("cost", &self.cost.to_f64())?;
        keys.serialize_field("cost_exact", &self.cost.to_string())?;
        keys.serialize_field("size", &pairs.len())?;
        keys.serialize_field("complete", &violator.is_none())?;
        keys.serialize_field("pairs", &pairs)?;
        keys.serialize_field("hall_violator", &violator)?;
        keys.end()
    }
}

/// The best among the largest matchings. The answer is always proven.
///
/// ```
/// use dvsf::{AssignQuery, CostTable, Options, Silent, assign};
///
/// let table = CostTable::parse("0.1, 0.5\n0.3, 0.2\n")?;
/// let answer = assign(&table, &AssignQuery::default(), &Options::default(), &Silent)?;
/// assert_eq!(answer.value.cost.to_string(), "3/10");
/// # Ok::<(), dvsf::Error>(())
/// ```
pub fn assign(
    table: &CostTable,
    query: &AssignQuery,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Answer<BestMatching>, Error> {
    options.limited(|| answer(table, query, options, progress))
}

pub(crate) fn answer(
    table: &CostMatrix,
    query: &AssignQuery,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Answer<BestMatching>, Error> {
    options.allowed_error()?;
    if let (Some(refusal), Objective::Minimize) = (&table.minus_infinity, query.objective) {
        return Err(refusal.clone().into());
    }
    table.check_memory()?;
    let job = Job { table, query, certify: options.certificate, progress };
    if let Some((words, unit)) = table.words() {
        return job.run(&words, |&potential| &Rational::from(BigInt::from(potential)) * &unit);
    }
    match job.run_in_floating_point()? {
        Some(answer) => Ok(answer),
        None => job.run(&table.fractions()?, |potential| potential.clone().into()),
    }
}

struct Job<'a> {
    table: &'a CostMatrix,
    query: &'a AssignQuery,
    certify: bool,
    progress: &'a dyn Progress,
}

impl Job<'_> {
    /// `unscale` takes a sum of weights back to the table's units.
    fn run<W: Weight>(
        &self,
        costs: &Costs<W>,
        unscale: impl Fn(&W::Exact) -> Rational,
    ) -> Result<Answer<BestMatching>, Error> {
        let best = self.with_options(|options| costs.solve(options))?;
        let violator = costs.pattern().hall_violator(&best.matching);
        Ok(self.answer(&best, &costs.proof(&best), violator, unscale))
    }

    /// Solves a dense table in doubles, and only its near ties in fractions. `None` if that does not apply, as when no
    /// matching is complete.
    fn run_in_floating_point(&self) -> Result<Option<Answer<BestMatching>>, Error> {
        if self.query.method != assignment::Algorithm::Auto {
            return Ok(None);
        }
        let (table, objective) = (self.table, self.query.objective);
        let missing = if objective == Objective::Minimize { f64::INFINITY } else { f64::NEG_INFINITY };
        let Some(Approximations { cells, edges }) = table.approximations(missing)? else { return Ok(None) };
        let (rows, columns) = (table.rows(), table.columns());
        let exact = |Pair { row, column }| {
            table.costs()[edges[row * columns + column] as usize].to_big().into_owned()
        };
        let doubles = FloatTable::new(rows, columns, &cells);
        let Some(mut best) = self.with_options(|options| doubles.solve_fractions(options, exact))? else {
            return Ok(None);
        };
        best.edges.iter_mut().for_each(|cell| *cell = edges[*cell] as usize);
        let mut cover = VertexCover::default();
        *(if rows <= columns { &mut cover.rows } else { &mut cover.columns }) =
            (0..rows.min(columns)).collect();
        let proof = Proof {
            objective,
            pairs: best.matching.pairs().collect(),
            cover,
            potentials: best.potentials.clone(),
        };
        Ok(Some(self.answer(&best, &proof, None, |potential| potential.clone().into())))
    }

    fn with_options<W: Weight, T>(
        &self,
        solve: impl FnOnce(&assignment::Options<'_, W>) -> Result<T, assignment::Error>,
    ) -> Result<T, Error> {
        let cancelled = || self.progress.advance("matching", 0, 0).is_err();
        let options = assignment::Options::new(self.query.objective).algorithm(self.query.method);
        solve(&options.cancel_when(&cancelled)).map_err(|error| match error {
            assignment::Error::Cancelled => Error::from(Cancelled),
            other => Refusal::new(other.to_string()).into(),
        })
    }

    fn answer<W: Weight>(
        &self,
        best: &Assignment<W>,
        proof: &Proof<W::Exact>,
        violator: Option<HallViolator>,
        unscale: impl Fn(&W::Exact) -> Rational,
    ) -> Answer<BestMatching> {
        let Self { table, certify, progress, .. } = *self;
        let pairs: Vec<Edge<Rational>> = (best.matching.pairs().zip(&best.edges))
            .map(|(pair, &edge)| (pair.row, pair.column, table.costs()[edge].clone()).into())
            .collect();
        let cost = pairs.iter().fold(Rational::ZERO, |sum, pair| &sum + &pair.weight);
        let duals = self.query.duals.then(|| Potentials {
            rows: proof.potentials.rows.iter().map(&unscale).collect(),
            columns: proof.potentials.columns.iter().map(&unscale).collect(),
        });
        let value = BestMatching { cost, pairs, violator, duals };

        let (rows, columns, edges) = (table.rows(), table.columns(), table.costs().len());
        progress.explain(format_args!("the table is {rows} × {columns}, with {edges} edges"));
        progress.explain(format_args!(
            "{} of the rows and {} of the columns touch every edge, so no matching is larger",
            proof.cover.rows.len(),
            proof.cover.columns.len()
        ));
        progress.explain(format_args!(
            "each pair costs the sum of its two potentials, and no edge is better than that sum"
        ));
        for pair in &value.pairs {
            let (u, v) = (&proof.potentials.rows[pair.row], &proof.potentials.columns[pair.column]);
            let (row, column) = (pair.row + 1, pair.column + 1);
            progress.explain(format_args!(
                "row {row} has potential {} and column {column} has {}",
                unscale(u),
                unscale(v)
            ));
        }
        let certificate =
            certify.then(|| of_assignment(&value.cost, value.violator.is_none(), proof, &unscale));
        let algorithm = match best.algorithm {
            assignment::Algorithm::CostScaling => Algorithm::Auction,
            _ => Algorithm::ShortestPaths,
        };
        Answer::new(value, Certainty::Proven, algorithm, certificate)
    }
}
