//! The assignment problem on exact costs.

mod table;

use assignment::{Algorithm, Costs, HallViolator, Objective, Weight};
use dvsf_field::Rational;
use num_bigint::BigInt;

pub use table::CostTable;

use crate::certificate::{self, Body};
use crate::{Answer, Cancelled, Certainty, Certificate, Error, Options, Progress};

/// What [`assign`] is asked. Start from the default and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AssignQuery {
    /// Whether the least or the greatest total is wanted.
    pub objective: Objective,
    /// The algorithm.
    pub method: Algorithm,
}

/// The best among the largest matchings of a [`CostTable`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BestMatching {
    /// The total cost.
    pub cost: Rational,
    /// The matched edges, by ascending row.
    pub pairs: Vec<assignment::Edge<Rational>>,
    /// Why the smaller side is not covered, or `None` if it is.
    pub violator: Option<HallViolator>,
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
    options.tolerance()?;
    if let (Some(place), Objective::Minimize) = (&table.minus_infinity, query.objective) {
        let error = dvsf_text::Error::new("a cost of -inf leaves no least total");
        return Err(error
            .with_hint("write `-` where there is no edge, or pass --max")
            .with_place(place.clone())
            .into());
    }
    let job = Job { table, query, certify: options.certificate, progress };
    match in_words(table.costs()) {
        Some((words, unit)) => job.run(&table.weighted(words), |&p| &Rational::from(BigInt::from(p)) * &unit),
        None => job.run(&table.fractions()?, |potential| potential.clone().into()),
    }
}

/// The costs as whole multiples of a unit, if those fit a word.
fn in_words(costs: &[Rational]) -> Option<(Vec<i64>, Rational)> {
    let mut words = Vec::with_capacity(costs.len());
    words.extend(costs.iter().map_while(Rational::to_i64));
    if words.len() == costs.len() {
        return Some((words, Rational::ONE));
    }
    let mut scale = Rational::ONE;
    for cost in costs {
        let scaled = cost * &scale;
        if scaled.to_i64().is_none() {
            let denominator = i64::try_from(scaled.to_big().denom()).ok().filter(|&d| d > 1)?;
            scale = scale.to_i64()?.checked_mul(denominator)?.into();
        }
    }
    Some((costs.iter().map(|cost| (cost * &scale).to_i64()).collect::<Option<_>>()?, scale.inverse()?))
}

struct Job<'a> {
    table: &'a CostTable,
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
        let Self { table, query, certify, progress } = *self;
        let cancelled = || progress.advance("matching", 0, 0).is_err();
        let options =
            assignment::Options::new(query.objective).algorithm(query.method).cancel_when(&cancelled);
        let best = costs.solve(&options).map_err(|error| match error {
            assignment::Error::Cancelled => Error::from(Cancelled),
            other => dvsf_text::Error::new(other.to_string()).into(),
        })?;
        let pairs: Vec<assignment::Edge<Rational>> = (best.matching.pairs().zip(&best.edges))
            .map(|(pair, &edge)| (pair.row, pair.column, table.costs()[edge].clone()).into())
            .collect();
        let cost = pairs.iter().fold(Rational::ZERO, |sum, pair| &sum + &pair.weight);
        let value = BestMatching { cost, pairs, violator: costs.pattern().hall_violator(&best.matching) };

        let proof = costs.proof(&best);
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
        let certificate = certify.then(|| {
            Certificate::new(Body::Assign(certificate::assign::Assign::new(&value, &proof, &unscale)))
        });
        let method = if best.algorithm == Algorithm::CostScaling { "scaling" } else { "paths" };
        Ok(Answer { value, certainty: Certainty::Proven, method, certificate })
    }
}
