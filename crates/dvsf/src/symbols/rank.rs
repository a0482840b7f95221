//! The noncommutative rank.

use assignment::Pattern;
use dvsf_field::Rationals;
use dvsf_linalg::Progress;
use dvsf_text::Problem;
use nc_rank::Method;
use rand::RngCore;

use super::lowering::Base;
use super::parameters_prevent_proof;
use super::reading::Entries;
use crate::certificate::symbols::of_rank;
use crate::{Answer, Certainty, Error, Options};

/// What [`ncrank`] is asked. Start from the default and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NcRankQuery {
    /// The method. It runs alone.
    pub method: Method,
}

/// What [`ncrank`] found.
#[derive(Clone, Copy, Debug, PartialEq)]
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
    let entries = Entries::unweighted(problem)?;
    let job = Job { problem, entries: &entries, method: query.method, options, progress };
    match entries.survey.finite_field() {
        Some(field) => job.run(&field, rng),
        None => job.run(&Rationals, rng),
    }
}

struct Job<'a> {
    problem: &'a Problem,
    entries: &'a Entries<'a>,
    method: Method,
    options: &'a Options,
    progress: &'a dyn Progress,
}

impl Job<'_> {
    fn run<F: Base>(&self, field: &F, rng: &mut dyn RngCore) -> Result<Answer<Ranks>, Error> {
        let Self { problem, entries, method, options, progress } = *self;
        let (survey, tolerance) = (&entries.survey, options.tolerance()?);
        if options.certificate && survey.has_parameters() {
            return Err(parameters_prevent_proof(problem));
        }
        // The commutative rank has its own bound, which `exact` does not ask to be zero.
        let allowed = if options.error > 0.0 { options.error.min(0.5) } else { Options::default().error };
        let places = entries
            .terms
            .iter()
            .map(|term| term.place.into())
            .chain(entries.formulas.iter().map(|e| (e.row, e.column)));
        let term_rank = Pattern::new(entries.rows, entries.columns, places).maximum_matching().size();

        // Without parameters the first round is the last. With them, each round can only find too little.
        let (mut lower, mut upper, mut commutative, mut certificate) = (0, 0, None, None);
        let (mut missed, mut sampling, mut is_defined) = (1.0f64, 0.0f64, false);
        loop {
            let linear = entries.linearised(&survey.lowering(field, rng))?;
            // Each of the two ranks is shown by a minor with at most n² rows.
            let matrices = linear.denominators.iter().map(|entry| &entry.value).chain([&linear.matrix]);
            let chance =
                survey.chance(field, matrices.map(|matrix| (matrix.rows() as f64).powi(2) * 2.0).sum())?;
            missed = if chance > 0.0 { (missed * chance).max(f64::MIN_POSITIVE) } else { 0.0 };
            let is_last = missed <= (allowed / 2.0).max(f64::MIN_POSITIVE);
            let bounds = match linear.solve(field, method, rng, progress) {
                Ok(answer) => {
                    certificate =
                        options.certificate.then(|| of_rank(field, answer.rank / survey.copies, &answer));
                    Some([answer.rank; 2])
                }
                Err(nc_rank::Error::Undecided { lower, upper }) if tolerance.is_some() => {
                    Some([lower, upper])
                }
                Err(nc_rank::Error::Undecided { lower, upper }) => {
                    let (lower, upper) = (lower.div_ceil(survey.copies), upper / survey.copies);
                    return Err(nc_rank::Error::Undecided { lower, upper }.into());
                }
                Err(nc_rank::Error::InverseOfZero { denominator, .. }) if is_last && !is_defined => {
                    let refusal = dvsf_text::Error::new(
                        "this inverts an expression that is zero in the free skew field",
                    );
                    return Err(refusal.with_place(entries.denominator_places()[denominator].clone()).into());
                }
                Err(nc_rank::Error::InverseOfZero { .. }) => None,
                Err(error) => return Err(error.into()),
            };
            if let Some([low, high]) = bounds {
                lower = lower.max(low.div_ceil(survey.copies));
                (upper, is_defined) = (lower.max(upper).max(high / survey.copies), true);
                let found = linear.commutative_rank(field, Some(high), allowed / 2.0, rng, progress)?;
                commutative = commutative.max(found.map(|found| found.rank.div_ceil(survey.copies)));
                sampling = sampling.max(found.map_or(allowed / 2.0, |found| found.error_bound));
            }
            if is_last || commutative == Some(term_rank) {
                break;
            }
        }
        let doubt = if lower == term_rank { 0.0 } else { missed };
        if doubt > 0.0 && tolerance.is_none() {
            return Err(parameters_prevent_proof(problem));
        }
        let commutative_certainty =
            Certainty::within(if commutative == Some(term_rank) { 0.0 } else { missed + sampling });
        let method = match method {
            Method::Scaling => "scaling",
            Method::Deterministic => "deterministic",
            _ => "blowup",
        };
        let value = Ranks { lower, upper, commutative, commutative_certainty, term_rank };
        Ok(Answer { value, certainty: Certainty::within(doubt), method, certificate })
    }
}
