//! Weighted Edmonds' problem.

use dvsf_certificate::find::of_degree;
use dvsf_field::Rationals;
use dvsf_linalg::Progress;
use dvsf_model::parts::Entries;
use dvsf_model::{Key, Model, Refusal};
use dvsf_modular::parts::{Parameters, Points, Repetition};
use dvsf_text::Problem;
use edmonds::{Oracle, Proof, Solution, WeightedMatrix, commutative, expansion};
use nc_rank::Witness;
use rand::RngCore;
use serde::Serialize;

use crate::ncrank::{half_of, parameters_prevent_proof};
use crate::{Algorithm, Answer, Certainty, Error, ErrorKind, Options, Setting};

/// How [`edmonds`](fn@crate::edmonds) works.
///
/// A named method runs alone, except that only relaxation can make a proof. The answer then names relaxation.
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
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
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
    options.limited(|| answer(problem, query, options, rng, progress))
}

pub(crate) fn answer(
    model: &Model,
    query: &EdmondsQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Degrees>, Error> {
    let entries = Entries::linear(model)?;
    if !query.minors {
        let with_hint = |refusal: Refusal| {
            refusal.with_hint("minors can be asked of any shape").changing(Setting::Minors)
        };
        model.require_square().map_err(with_hint)?;
    }
    check_settings(query, options)?;
    if options.certificate && entries.has_parameters() {
        return Err(parameters_prevent_proof(model));
    }
    let parameters = Parameters::new(&entries);
    let job = Job { model, entries: &entries, parameters: &parameters, query, options, progress };
    match parameters.finite_field() {
        Some(field) => job.run(&field, rng),
        None => job.run(&Rationals, rng),
    }
}

fn check_settings(query: &EdmondsQuery, options: &Options) -> Result<(), Refusal> {
    let refuse = |cause: &str, hint: &str, setting| {
        Err(ErrorKind::InvalidSetting.because(cause).with_hint(hint).changing(setting))
    };
    if query.method == EdmondsMethod::Relax && (query.commutative || query.minors) {
        let cause = "the relaxation finds only the determinant, and only for symbols that do not commute";
        return refuse(cause, "use the method `expand`", Setting::Method);
    }
    if query.oracle == Oracle::Scaling && (query.method != EdmondsMethod::Expand || options.certificate) {
        let cause = "the relaxation, which also finds every certificate, works modulo primes, and operator scaling cannot";
        return refuse(
            cause,
            "use another oracle, or the method `expand` with no certificate",
            Setting::Method,
        );
    }
    if options.certificate && query.minors {
        return refuse(
            "a certificate covers the determinant, and not the minors",
            "do not ask for minors",
            Setting::Minors,
        );
    }
    Ok(())
}

struct Job<'a> {
    model: &'a Model,
    entries: &'a Entries<'a>,
    parameters: &'a Parameters<'a>,
    query: &'a EdmondsQuery,
    options: &'a Options,
    progress: &'a dyn Progress,
}

/// What one method found for the matrix at one point, after restriction of scalars.
struct Round<T> {
    degree: Option<i64>,
    minors: Vec<i64>,
    error_bound: f64,
    algorithm: Algorithm,
    solution: Option<Solution<T>>,
}

fn algorithm_of<T>(descent: edmonds::Method, matrix: &WeightedMatrix<T>) -> Algorithm {
    if descent.scales_costs(matrix) { Algorithm::CostScaling } else { Algorithm::Relaxation }
}

impl Job<'_> {
    fn run<F: Points>(&self, field: &F, rng: &mut dyn RngCore) -> Result<Answer<Degrees>, Error> {
        let Self { model, entries, parameters, query, options, .. } = *self;
        let allowed_error = options.allowed_error()?;
        let allowed = half_of(allowed_error);
        let copies = entries.copies();
        // A draw can only lower a degree, so one that is no multiple of `copies` is rounded up.
        let of_model = |degree: i64| -(-degree).div_euclid(copies as i64);
        // Each degree is shown by the leading coefficient of a minor with at most n² rows.
        let size = (entries.rows.min(entries.columns) * copies) as f64;
        let chance = parameters.chance_of_vanishing(field, size.powi(if query.minors { 3 } else { 2 }))?;

        // Without parameters the first round is the last. With them, each round can only find too little.
        let mut repetition = Repetition::default();
        let mut degree = None;
        let mut minors = Vec::new();
        let mut commutative_error = 0f64;
        let (matrix, round) = loop {
            let point = parameters.draw(field, rng);
            let matrix = entries.weighted(field, &|x| point.value(x))?;
            let round = self.round(field, &matrix, allowed, rng).map_err(|error| self.refusal(error))?;
            degree = degree.max(round.degree.map(of_model));
            commutative_error = commutative_error.max(round.error_bound);
            let found: Vec<i64> = round.minors.iter().copied().step_by(copies).map(of_model).collect();
            minors = (0..).map_while(|k| minors.get(k).max(found.get(k)).copied()).collect();
            repetition.record(chance);
            if repetition.is_within(allowed) {
                break (matrix, round);
            }
        };
        let structural = entries.matching_bound();
        let value = Degrees { degree, structural, minors: query.minors.then_some(minors) };
        let error_bound = if degree == structural && !query.minors {
            0.0
        } else {
            repetition.error_bound() + commutative_error
        };
        let needs_proof = options.certificate || allowed_error.is_none() && error_bound > 0.0;
        if !needs_proof {
            return Ok(Answer::new(value, Certainty::within(error_bound), round.algorithm, None));
        }
        if entries.has_parameters() {
            return Err(parameters_prevent_proof(model));
        }
        let (solution, algorithm) = self.prove(field, &matrix, round, rng)?;
        let certificate = options.certificate.then(|| of_degree(field, query.commutative, degree, &solution));
        Ok(Answer::new(value, Certainty::Proven, algorithm, certificate))
    }

    fn round<F: Points>(
        &self,
        field: &F,
        matrix: &WeightedMatrix<F::Elem>,
        error: f64,
        rng: &mut dyn RngCore,
    ) -> Result<Round<F::Elem>, edmonds::Error> {
        let EdmondsQuery { commutative, minors, method, oracle } = *self.query;
        let progress = self.progress;
        let mut round = Round {
            degree: None,
            minors: Vec::new(),
            error_bound: 0.0,
            algorithm: Algorithm::Expansion,
            solution: None,
        };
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
            round.algorithm = algorithm_of(descent, matrix);
            let solution = edmonds::solve(field, matrix, descent, oracle, rng, progress)?;
            round.degree = solution.degree;
            round.solution = Some(solution);
        } else if commutative {
            let estimate = commutative::degree(field, matrix, error, rng, progress)?;
            round.degree = estimate.value;
            round.error_bound = estimate.error_bound;
        } else {
            round.degree = expansion::degree(field, matrix, oracle, rng, progress)?;
        }
        Ok(round)
    }

    /// A proof of the degree of a `round`, which is no higher than the true one, and the algorithm that made it.
    ///
    /// The noncommutative degree bounds the commutative one. If they are equal, nearly every witness has size 1.
    fn prove<F: Points>(
        &self,
        field: &F,
        matrix: &WeightedMatrix<F::Elem>,
        round: Round<F::Elem>,
        rng: &mut dyn RngCore,
    ) -> Result<(Solution<F::Elem>, Algorithm), Error> {
        let no_proof = || {
            let cause = "with commuting symbols, only a determinant whose degree meets the noncommutative one has a proof";
            ErrorKind::NoProof
                .because(cause)
                .with_hint("allow a chance of error, which can be as small as you like")
                .into()
        };
        if self.query.minors {
            return Err(no_proof());
        }
        let oracle = if self.query.commutative { Oracle::BlowUp } else { self.query.oracle };
        let descent = edmonds::Method::Auto;
        let mut known = round.solution.map(|solution| (solution, round.algorithm));
        loop {
            let (solution, algorithm) = match known.take() {
                Some(known) => known,
                None => {
                    let solution = edmonds::solve(field, matrix, descent, oracle, rng, self.progress);
                    (solution.map_err(|error| self.refusal(error))?, algorithm_of(descent, matrix))
                }
            };
            if solution.degree != round.degree {
                return Err(no_proof());
            }
            let needs_matrices = matches!(&solution.proof, Proof::Attained { witness: Witness::Substitution(x), .. } if x.size > 1);
            if !(self.query.commutative && needs_matrices) {
                return Ok((solution, algorithm));
            }
        }
    }

    fn refusal(&self, error: edmonds::Error) -> Error {
        let EdmondsQuery { commutative, minors, method, .. } = *self.query;
        let refusal = self.model.refuse(Key::Body, error.to_string()).of_kind(ErrorKind::Limit);
        let use_auto =
            |refusal: Refusal| refusal.with_hint("use the method `auto`").changing(Setting::Method);
        Error::from(match error {
            edmonds::Error::Cancelled(cancelled) => return cancelled.into(),
            edmonds::Error::TooLarge(too_large) => return too_large.into(),
            edmonds::Error::Oracle(error) => return error.into(),
            edmonds::Error::TooManyPowers { .. } if !commutative && !minors => use_auto(refusal),
            edmonds::Error::TooManyRounds { .. } if method == EdmondsMethod::Relax => use_auto(refusal),
            edmonds::Error::TooManyPowers { .. } if !minors => refusal
                .with_hint("use smaller weights, or noncommuting symbols, whose degree is an upper bound")
                .changing(Setting::Commutative),
            _ => refusal.with_hint("use smaller weights"),
        })
    }
}
