//! The Smith–McMillan form.

use dvsf_field::Commuting;
use dvsf_linalg::Progress;
use dvsf_series::{Elimination, Exact, Expansion, Exponents, Pivot, SearchBound};
use dvsf_text::Problem;
use rand::RngCore;

use crate::certificate::{self, SmithProof};
use crate::decide::{Decided, Decider};
use crate::local::Local;
use crate::modular::{Image, Residues, Run, Task, Trial};
use crate::named::{self, Completion};
use crate::watch::Noting;
use crate::{Answer, Error, Options};

/// How [`smith`] works. A named method runs alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SmithMethod {
    /// Whichever method suits the matrix.
    #[default]
    Auto,
    /// Legendre conjugacy, from the ranks of the expanded matrices.
    Expand,
    /// Direct elimination on series.
    Eliminate,
}

/// What [`smith`] is asked. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SmithQuery {
    /// The point, written as a constant of the problem. `None` is infinity.
    pub at: Option<String>,
    /// The largest exponent of interest. `root` needs one, and its problem must have been read with it too.
    pub bound: Option<i64>,
    /// The method for the exponents.
    pub method: SmithMethod,
    /// Also find minors that attain each ζ_k, which elimination does.
    pub minors: bool,
}

/// What [`smith`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Smith {
    /// The exponents, and with them the rank and each ζ_k.
    pub exponents: Exponents,
    /// If they were asked for: the minor in the rows and columns of the first k pivots attains ζ_k.
    pub minors: Option<Vec<Pivot>>,
}

impl Smith {
    fn without_minors(exponents: Exponents) -> Self {
        Self { exponents, minors: None }
    }

    fn new(found: Elimination, with_minors: bool) -> Self {
        Self { exponents: found.exponents, minors: with_minors.then_some(found.pivots) }
    }
}

/// The exponents of the Smith–McMillan form of a problem of any shape, at infinity or at a point.
pub fn smith(
    problem: &Problem,
    query: &SmithQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Smith>, Error> {
    let local = Local::new(problem, query.at.as_deref())?;
    let completion = local.completion(problem, query.bound)?;
    let noting = Noting::new(progress);
    let mut decider = Decider::new(&local, options, rng, &noting)?;
    let (method, bound) = (query.method, completion.bound());
    let is_one_job = !query.minors || (method == SmithMethod::Eliminate && !options.certificate);
    if !is_one_job {
        decider.options.error /= 2.0;
    }
    let first = SmithTask { completion, bound, method, with_minors: query.minors && is_one_job };
    let Decided { value: Smith { exponents, mut minors }, mut certainty, proof } =
        first.decide(&mut decider)?;
    if !is_one_job {
        // Elimination is slow to see that nothing is left, so it is told where the last exponent lies.
        let bound = Some(exponents.values().last().copied().unwrap_or(i64::MIN));
        decider.stop_certifying();
        let second = SmithTask { completion, bound, method: SmithMethod::Eliminate, with_minors: true };
        let second = second.decide(&mut decider)?;
        (minors, certainty) = (second.value.minors, certainty.and(second.certainty));
    }

    let exponents = within(exponents, query.bound);
    minors.iter_mut().for_each(|pivots| pivots.truncate(exponents.values().len()));
    let certificate = proof
        .filter(|_| options.certificate)
        .map(|proof| certificate::of_smith(problem, query, &exponents, proof))
        .transpose()?;
    let method = match method {
        SmithMethod::Auto => noting.method(),
        SmithMethod::Expand => "expand",
        SmithMethod::Eliminate => "eliminate",
    };
    Ok(Answer { value: Smith { exponents, minors }, certainty, method, certificate })
}

/// What is said of the exponents to one who asked only up to `bound`.
pub(crate) fn within(exponents: Exponents, bound: Option<i64>) -> Exponents {
    let kept = exponents.values().partition_point(|&exponent| bound.is_none_or(|bound| exponent <= bound));
    if kept == exponents.values().len() {
        exponents
    } else {
        Exponents::partial(exponents.values()[..kept].to_vec())
    }
}

struct SmithTask {
    completion: Completion,
    /// The highest exponent that is sought.
    bound: Option<i64>,
    method: SmithMethod,
    with_minors: bool,
}

impl SmithTask {
    fn decide(&self, decider: &mut Decider<'_>) -> Result<Decided<Smith, SmithProof>, Error> {
        let Self { completion, bound, method, with_minors } = *self;
        let certificate = decider.options.certificate;
        let exactly = |local: &Local<'_>, guess: Option<&Smith>, progress: &dyn Progress| {
            let Local { ring, matrix } = local;
            if method == SmithMethod::Auto || certificate {
                let rank = guess.and_then(|guess| guess.exponents.rank());
                let (exponents, proof) = SmithProof::find(local, completion, rank, progress)?;
                return Ok((Smith::without_minors(exponents), Some(proof)));
            }
            let found = match (method, completion) {
                (SmithMethod::Eliminate, _) => {
                    Smith::new(named::elimination(ring, completion, matrix, bound, progress)?, with_minors)
                }
                (_, Completion::Polynomial) => {
                    Smith::without_minors(expand::exponents(&Exact::ore(ring, matrix), None, progress)?)
                }
                (_, Completion::Root { index, .. }) => {
                    let (ring, matrix) = named::in_root(ring, index, matrix);
                    Smith::without_minors(expand::exponents(&Exact::new(&ring, &matrix), bound, progress)?)
                }
            };
            Ok((found, None))
        };
        // The pivots of a matrix over the centre are not minors of the problem's own.
        let has_image = !with_minors || decider.plain.as_ref().is_some_and(|plain| plain.copies == 1);
        decider.decide(has_image.then_some(self), &exactly)
    }
}

impl Task for SmithTask {
    type Value = Smith;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Smith>, dvsf_series::Error> {
        let Self { completion, bound, method, with_minors } = *self;
        let search_bound = SearchBound::of(image, bound)?;
        let found = match (method, bound, image.values()) {
            (SmithMethod::Auto, None, _) => Smith::without_minors(dvsf_systems::exponents(image, progress)?),
            (SmithMethod::Auto | SmithMethod::Expand, ..) => {
                Smith::without_minors(expand::exponents(image, bound, progress)?)
            }
            (.., Some(values)) => {
                let ring = Commuting(image.field().clone());
                Smith::new(named::elimination(&ring, completion, values, bound, progress)?, with_minors)
            }
            (.., None) => image.on_jets(progress, |jets, matrix, progress| {
                let value =
                    Smith::new(named::elimination(jets, completion, matrix, bound, progress)?, with_minors);
                let values = value.exponents.values();
                let last =
                    search_bound.next_at_most(values.len(), values.iter().sum()).max(values.last().copied());
                Ok(Run {
                    levels: last
                        .map_or(0, |last| last.saturating_sub(search_bound.lowest()))
                        .saturating_add(1)
                        .max(1),
                    value,
                })
            })?,
        };
        let values = found.exponents.values();
        let is_proven = values.len() == search_bound.rank_bound()
            && values.iter().all(|&value| value == search_bound.lowest());
        let minors = match (image.plain.commutes(), with_minors) {
            (true, _) => values.chunk_by(i64::eq).count() as f64 + 1.0,
            (false, false) => 2.0,
            (false, true) => (image.row_count() * image.column_count()) as f64 * (values.len() + 1) as f64,
        };
        let values = values.iter().copied().step_by(image.plain.copies).collect();
        let exponents = if found.exponents.rank().is_some() {
            Exponents::new(values)
        } else {
            Exponents::partial(values)
        };
        Ok(Trial::new(Smith { exponents, ..found }, is_proven).resting_on(minors, 1.0))
    }
}
