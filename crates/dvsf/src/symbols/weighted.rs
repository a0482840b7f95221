//! Weighted Edmonds' problem.

use assignment::Costs;
use dvsf_field::Rationals;
use dvsf_linalg::Progress;
use dvsf_text::{Key, Problem};
use edmonds::{Oracle, Proof, Solution, WeightedMatrix, commutative, expansion};
use nc_rank::Witness;
use rand::RngCore;

use super::lowering::Base;
use super::parameters_prevent_proof;
use super::reading::Entries;
use crate::certificate::symbols::of_degree;
use crate::{Answer, Certainty, Error, Options};

/// How [`edmonds`](fn@crate::edmonds) works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EdmondsMethod {
    /// Relaxation, with cost scaling for large weights. Expansion for minors, and for most commutative input.
    #[default]
    Auto,
    /// Relaxation alone. It does not apply to commuting symbols.
    Relax,
    /// Matrix expansion.
    Expand,
}

/// What [`edmonds`](fn@crate::edmonds) is asked. Start from the default and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EdmondsQuery {
    /// Whether the symbols commute.
    pub commutative: bool,
    /// Whether the largest degree of the minors of each size is wanted. The matrix may then have any shape.
    pub minors: bool,
    /// The method.
    pub method: EdmondsMethod,
    /// What finds each nc-rank.
    pub oracle: Oracle,
}

/// What [`edmonds`](fn@crate::edmonds) found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Degrees {
    /// The degree of the determinant, or `None` if the matrix is singular or not square.
    pub degree: Option<i64>,
    /// The weight of the heaviest perfect matching of the entries, if there is one. No degree is higher.
    pub structural: Option<i64>,
    /// If they were asked for: for k from 0 to the rank, the largest degree of a k × k minor.
    pub minors: Option<Vec<i64>>,
}

/// The degree in the operator of the determinant of a matrix that is linear in its symbols.
///
/// ```
/// let problem = "symbols: x, y\nmatrix:\n[[x*s + y, x*s], [x*s, x*s + 1]]".parse()?;
/// let answer = dvsf::edmonds(&problem, &Default::default(), &Default::default(), &mut rand::rng(), &dvsf::Silent)?;
/// assert_eq!((answer.value.degree, answer.value.structural), (Some(1), Some(2)));
/// # Ok::<(), dvsf::Error>(())
/// ```
pub fn edmonds(
    problem: &Problem,
    query: &EdmondsQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Degrees>, Error> {
    let entries = Entries::linear(problem)?;
    if entries.rows != entries.columns && !query.minors {
        let cause = edmonds::Error::NotSquare { rows: entries.rows, columns: entries.columns }.to_string();
        return Err(problem.refuse(Key::Body, cause).with_hint("--minors takes any shape").into());
    }
    if query.method == EdmondsMethod::Relax && (query.commutative || query.minors) {
        let cause = "the relaxation finds only the determinant, and only for symbols that do not commute";
        return Err(Error::refused(cause, "use --method expand"));
    }
    if query.oracle == Oracle::Scaling && (query.method != EdmondsMethod::Expand || options.certificate) {
        let cause = "the relaxation, which also finds every certificate, works modulo primes, and operator scaling cannot";
        return Err(Error::refused(cause, "use --method expand with no certificate, or another oracle"));
    }
    if options.certificate && query.minors {
        return Err(Error::refused(
            "a certificate covers the determinant, and not the minors",
            "leave out --minors",
        ));
    }
    if options.certificate && entries.survey.has_parameters() {
        return Err(parameters_prevent_proof(problem));
    }
    let job = Job { problem, entries: &entries, query, options, progress };
    match entries.survey.finite_field() {
        Some(field) => job.run(&field, rng),
        None => job.run(&Rationals, rng),
    }
}

struct Job<'a> {
    problem: &'a Problem,
    entries: &'a Entries<'a>,
    query: &'a EdmondsQuery,
    options: &'a Options,
    progress: &'a dyn Progress,
}

/// What one method found for the lowered matrix.
struct Round<T> {
    degree: Option<i64>,
    minors: Vec<i64>,
    error_bound: f64,
    method: &'static str,
    solution: Option<Solution<T>>,
}

impl Job<'_> {
    fn run<F: Base>(&self, field: &F, rng: &mut dyn RngCore) -> Result<Answer<Degrees>, Error> {
        let Self { problem, entries, query, options, .. } = *self;
        let (survey, tolerance) = (&entries.survey, options.tolerance()?);
        let allowed = (tolerance.unwrap_or(Options::default().error).min(0.5) / 2.0).max(f64::MIN_POSITIVE);
        let unlowered = |degree: i64| -(-degree).div_euclid(survey.copies as i64);
        // Each degree is shown by the leading coefficient of a minor with at most n² rows.
        let size = (entries.rows.min(entries.columns) * survey.copies) as f64;
        let chance = survey.chance(field, size.powi(if query.minors { 3 } else { 2 }))?;

        // Without parameters the first round is the last. With them, each round can only find too little.
        let (mut degree, mut minors, mut missed, mut sampling) = (None, Vec::new(), 1.0f64, 0.0f64);
        let (matrix, round) = loop {
            let matrix = entries.weighted(&survey.lowering(field, rng))?;
            let round = self.round(field, &matrix, allowed, rng).map_err(|error| self.refusal(error))?;
            (degree, sampling) = (degree.max(round.degree.map(unlowered)), sampling.max(round.error_bound));
            let found: Vec<i64> =
                round.minors.iter().copied().step_by(survey.copies).map(unlowered).collect();
            minors = (0..).map_while(|k| minors.get(k).max(found.get(k)).copied()).collect();
            missed = if chance > 0.0 { (missed * chance).max(f64::MIN_POSITIVE) } else { 0.0 };
            if missed <= allowed {
                break (matrix, round);
            }
        };
        let structural = self.structural();
        let mut doubt = if degree == structural && !query.minors { 0.0 } else { missed + sampling };

        let mut solution = round.solution;
        if options.certificate || tolerance.is_none() && doubt > 0.0 {
            if survey.has_parameters() {
                return Err(parameters_prevent_proof(problem));
            }
            (solution, doubt) = (Some(self.prove(field, &matrix, round.degree, solution, rng)?), 0.0);
        }
        let certificate = solution
            .filter(|_| options.certificate)
            .map(|proof| of_degree(field, query.commutative, degree, &proof));
        let value = Degrees { degree, structural, minors: query.minors.then_some(minors) };
        Ok(Answer { value, certainty: Certainty::within(doubt), method: round.method, certificate })
    }

    fn round<F: Base>(
        &self,
        field: &F,
        matrix: &WeightedMatrix<F::Elem>,
        error: f64,
        rng: &mut dyn RngCore,
    ) -> Result<Round<F::Elem>, edmonds::Error> {
        let (EdmondsQuery { commutative, minors, method, oracle }, progress) = (*self.query, self.progress);
        let mut round =
            Round { degree: None, minors: Vec::new(), error_bound: 0.0, method: "expand", solution: None };
        if minors {
            round.minors = if commutative {
                let estimate = commutative::minor_degrees(field, matrix, error, rng, progress)?;
                round.error_bound = estimate.error_bound;
                estimate.value
            } else {
                expansion::minor_degrees(field, matrix, oracle, rng, progress)?
            };
            round.degree = round.minors.get(matrix.rows().max(matrix.columns())).copied();
        } else if method != EdmondsMethod::Expand && (!commutative || matrix.has_rank_one_terms()) {
            let descent =
                if method == EdmondsMethod::Relax { edmonds::Method::Relax } else { edmonds::Method::Auto };
            round.method = if descent.scales_costs(matrix) { "cost scaling" } else { "relax" };
            let solution = edmonds::solve(field, matrix, descent, oracle, rng, progress)?;
            (round.degree, round.solution) = (solution.degree, Some(solution));
        } else if commutative {
            let estimate = commutative::degree(field, matrix, error, rng, progress)?;
            (round.degree, round.error_bound) = (estimate.value, estimate.error_bound);
        } else {
            round.degree = expansion::degree(field, matrix, oracle, rng, progress)?;
        }
        Ok(round)
    }

    /// A proof of `degree`, which is known to be no higher than the true one.
    ///
    /// The noncommutative degree bounds the commutative one. If they are equal, nearly every witness has size 1.
    fn prove<F: Base>(
        &self,
        field: &F,
        matrix: &WeightedMatrix<F::Elem>,
        degree: Option<i64>,
        mut known: Option<Solution<F::Elem>>,
        rng: &mut dyn RngCore,
    ) -> Result<Solution<F::Elem>, Error> {
        let oracle = if self.query.commutative { Oracle::BlowUp } else { self.query.oracle };
        loop {
            let mut solve =
                || edmonds::solve(field, matrix, edmonds::Method::Auto, oracle, rng, self.progress);
            let solution = (!self.query.minors).then(|| known.take().map_or_else(&mut solve, Ok));
            let solution = solution.transpose().map_err(|error| self.refusal(error))?;
            let Some(solution) = solution.filter(|solution| solution.degree == degree) else {
                let cause = "with commuting symbols, only a determinant whose degree meets the noncommutative one has a proof";
                return Err(Error::refused(
                    cause,
                    "allow a chance of error, which can be as small as you like",
                ));
            };
            match &solution.proof {
                Proof::Attained { witness: Witness::Substitution(x), .. }
                    if self.query.commutative && x.size > 1 => {}
                _ => return Ok(solution),
            }
        }
    }

    fn structural(&self) -> Option<i64> {
        let edges = self.entries.terms.iter().map(|term| (term.place[0], term.place[1], term.power));
        let best = Costs::from_edges(self.entries.rows, self.entries.columns, edges).maximize().ok()?;
        best.total.try_into().ok().filter(|_| best.matching.is_perfect())
    }

    fn refusal(&self, error: edmonds::Error) -> Error {
        let hint = match error {
            edmonds::Error::Cancelled(cancelled) => return cancelled.into(),
            edmonds::Error::TooLarge(too_large) => return too_large.into(),
            edmonds::Error::Oracle(error) => return error.into(),
            edmonds::Error::TooManyPowers { .. } if !self.query.commutative && !self.query.minors => {
                "use --method auto"
            }
            edmonds::Error::TooManyRounds { .. } if self.query.method == EdmondsMethod::Relax => {
                "use --method auto"
            }
            edmonds::Error::TooManyPowers { .. } if !self.query.minors => {
                "use smaller weights; without --commutative the degree is an upper bound, at any weights"
            }
            _ => "use smaller weights",
        };
        self.problem.refuse(Key::Body, error.to_string()).with_hint(hint).into()
    }
}
