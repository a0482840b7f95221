//! The noncommutative rank.

use dvsf_certificate::find::of_rank;
use dvsf_field::Rationals;
use dvsf_linalg::Progress;
use dvsf_model::parts::Entries;
use dvsf_model::{Key, Model, Refusal};
use dvsf_modular::parts::{Parameters, Points, Repetition, by_substitution};
use dvsf_text::Problem;
use nc_rank::Method;
use rand::RngCore;
use serde::Serialize;

use crate::{Algorithm, Answer, Certainty, Error, ErrorKind, Options, Setting};

/// What [`ncrank`] is asked. Start from the default and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NcRankQuery {
    /// The method. It runs alone.
    pub method: Method,
}

/// What [`ncrank`] found.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ranks {
    /// A lower bound on the nc-rank.
    pub lower: usize,
    /// An upper bound on the nc-rank. It is above `lower` only where operator scaling could not decide.
    pub upper: usize,
    /// The rank with commuting symbols, or `None` if a denominator is then zero.
    pub commutative: Option<usize>,
    /// How sure `commutative` is. The answer's own certainty is about the rest.
    pub commutative_certainty: Certainty,
    /// The size of a largest matching of the entries that are not written as zero.
    pub term_rank: usize,
}

impl Ranks {
    /// The nc-rank, if the bounds meet.
    pub fn nc_rank(&self) -> Option<usize> {
        (self.lower == self.upper).then_some(self.lower)
    }
}

/// The rank over the free skew field of a matrix whose entries are rational expressions in its symbols.
///
/// ```
/// let problem = "symbols: x, y\nmatrix:\n[[x*y - y*x]]".parse()?;
/// let ranks = dvsf::ncrank(&problem, &Default::default(), &Default::default(), &mut rand::rng(), &dvsf::Silent)?.value;
/// assert_eq!((ranks.nc_rank(), ranks.commutative), (Some(1), Some(0)));
/// # Ok::<(), dvsf::Error>(())
/// ```
pub fn ncrank(
    problem: &Problem,
    query: &NcRankQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Ranks>, Error> {
    options.limited(|| answer(problem, query, options, rng, progress))
}

pub(crate) fn answer(
    model: &Model,
    query: &NcRankQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Ranks>, Error> {
    let entries = Entries::unweighted(model)?;
    options.allowed_error()?;
    // A certificate is about the linearised matrix.
    if query.method == Method::BlowUp
        && !options.certificate
        && let Some(found) = by_substitution(&entries, commutative_error(options), rng, progress)?
    {
        let value = Ranks {
            lower: found.rank,
            upper: found.rank,
            commutative: found.commutative,
            commutative_certainty: Certainty::within(found.commutative_error),
            term_rank: entries.term_rank(),
        };
        return Ok(Answer::new(value, Certainty::Proven, Algorithm::BlowUp, None));
    }
    let parameters = Parameters::new(&entries);
    let job =
        Job { model, entries: &entries, parameters: &parameters, method: query.method, options, progress };
    match parameters.finite_field() {
        Some(field) => job.run(&field, rng),
        None => job.run(&Rationals, rng),
    }
}

/// The refusal of a proof that would have to hold for generic parameters.
pub(crate) fn parameters_prevent_proof(model: &Model) -> Error {
    let refusal = model
        .refuse(Key::Parameters, "the parameters prevent a proof of this answer")
        .of_kind(ErrorKind::NoProof);
    refusal.with_hint("allow a chance of error, or give them values").changing(Setting::Values).into()
}

/// The error that is allowed to each of the two kinds of random draw: the values of the parameters, and those of
/// commuting symbols. Where only a proof will do, the draws still need a point at which to stop.
pub(crate) fn half_of(allowed: Option<f64>) -> f64 {
    (allowed.unwrap_or(Options::default().error).min(0.5) / 2.0).max(f64::MIN_POSITIVE)
}

/// The commutative rank has its own bound, which `exact` does not ask to be zero.
fn commutative_error(options: &Options) -> f64 {
    half_of(Some(options.error).filter(|&error| error > 0.0))
}

struct Job<'a> {
    model: &'a Model,
    entries: &'a Entries<'a>,
    parameters: &'a Parameters<'a>,
    method: Method,
    options: &'a Options,
    progress: &'a dyn Progress,
}

impl Job<'_> {
    fn run<F: Points>(&self, field: &F, rng: &mut dyn RngCore) -> Result<Answer<Ranks>, Error> {
        let Self { model, entries, parameters, method, options, progress } = *self;
        let needs_proof = options.allowed_error()?.is_none();
        if options.certificate && entries.has_parameters() {
            return Err(parameters_prevent_proof(model));
        }
        let allowed = commutative_error(options);
        let copies = entries.copies();
        let term_rank = entries.term_rank();

        // Without parameters the first round is the last. With them, each round can only find too little.
        let mut repetition = Repetition::default();
        let mut bounds: Option<[usize; 2]> = None;
        let mut commutative = None;
        let mut commutative_error = 0f64;
        let mut certificate = None;
        while !repetition.is_within(allowed) && commutative != Some(term_rank) {
            let point = parameters.draw(field, rng);
            let linear = entries.linearised(field, &|x| point.value(x))?;
            // Each of the two ranks is shown by a minor with at most n² rows.
            let matrices = linear.denominators.iter().map(|entry| &entry.value).chain([&linear.matrix]);
            let degree = matrices.map(|matrix| 2.0 * (matrix.rows() as f64).powi(2)).sum();
            repetition.record(parameters.chance_of_vanishing(field, degree)?);
            let [low, high] = match linear.solve(field, method, rng, progress) {
                Ok(answer) => {
                    certificate = options.certificate.then(|| of_rank(field, answer.rank / copies, &answer));
                    [answer.rank; 2]
                }
                Err(nc_rank::Error::Undecided { lower, upper }) if !needs_proof => [lower, upper],
                Err(nc_rank::Error::Undecided { lower, upper }) => {
                    return Err(nc_rank::Error::Undecided {
                        lower: lower.div_ceil(copies),
                        upper: upper / copies,
                    }
                    .into());
                }
                Err(nc_rank::Error::InverseOfZero { denominator, .. })
                    if repetition.is_within(allowed) && bounds.is_none() =>
                {
                    let refusal =
                        Refusal::new("this inverts an expression that is zero in the free skew field");
                    return Err(refusal.placed(entries.denominator_place(denominator).cloned()).into());
                }
                // The denominator may vanish only at these values.
                Err(nc_rank::Error::InverseOfZero { .. }) => continue,
                Err(error) => return Err(error.into()),
            };
            let [lower, upper] = bounds.unwrap_or_default();
            let lower = lower.max(low.div_ceil(copies));
            bounds = Some([lower, upper.max(high / copies).max(lower)]);
            let found = linear.commutative_rank(field, Some(high), allowed, rng, progress)?;
            commutative = commutative.max(found.map(|found| found.rank.div_ceil(copies)));
            commutative_error = commutative_error.max(found.map_or(allowed, |found| found.error_bound));
        }

        // No draw can pass the term rank, so reaching it is a proof.
        let [lower, upper] = bounds.expect("the last round gave bounds or a refusal");
        let error_bound = if lower == term_rank { 0.0 } else { repetition.error_bound() };
        if error_bound > 0.0 && needs_proof {
            return Err(parameters_prevent_proof(model));
        }
        let commutative_error =
            if commutative == Some(term_rank) { 0.0 } else { repetition.error_bound() + commutative_error };
        let value = Ranks {
            lower,
            upper,
            commutative,
            commutative_certainty: Certainty::within(commutative_error),
            term_rank,
        };
        let algorithm = match method {
            Method::Scaling => Algorithm::OperatorScaling,
            Method::Deterministic => Algorithm::Deterministic,
            _ => Algorithm::BlowUp,
        };
        Ok(Answer::new(value, Certainty::within(error_bound), algorithm, certificate))
    }
}
