//! The Smith–McMillan form.

use dvsf_field::Commuting;
use dvsf_linalg::Progress;
use dvsf_model::parts::Completion;
use dvsf_model::{Algorithm, Error, Local, Model};
use dvsf_series::{Elimination, Exact, Expansion, Exponents, Pivot, SearchBound};
use serde::Serialize;

use crate::image::Image;
use crate::jets::Run;
use crate::point::Residues;
use crate::task::{Minors, Outcome, Task, Trial, algorithm_of};
use crate::{named, ranks};

/// How the exponents of a Smith–McMillan form are found.
///
/// A named method runs alone. The one exception is a certificate, which only relaxation can make or, for a `root`,
/// only expansion. The answer names the algorithm that made it.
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

/// A Smith–McMillan form.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Smith {
    /// The exponents, and with them the rank and each ζ_k.
    pub exponents: Exponents,
    /// If they were asked for: the minor in the rows and columns of the first k pivots attains ζ_k.
    pub minors: Option<Vec<Pivot>>,
}

impl Smith {
    #[doc(hidden)]
    pub fn without_minors(exponents: Exponents) -> Self {
        Self { exponents, minors: None }
    }

    fn new(found: Elimination, with_minors: bool) -> Self {
        Self { exponents: found.exponents, minors: with_minors.then_some(found.pivots) }
    }
}

/// The search for the Smith–McMillan exponents of a matrix of any shape.
#[derive(Clone, Copy, Debug)]
pub struct SmithTask {
    completion: Completion,
    /// The highest exponent that is sought.
    bound: Option<i64>,
    method: SmithMethod,
    with_minors: bool,
}

impl SmithTask {
    /// The task for a model at one place. A `root` needs a `bound`.
    pub fn new(
        model: &Model,
        local: &Local<'_>,
        bound: Option<i64>,
        method: SmithMethod,
    ) -> Result<Self, Error> {
        let completion = local.completion(model, bound)?;
        Ok(Self { completion, bound: completion.bound(), method, with_minors: false })
    }

    /// The task that also finds minors, which takes elimination. That is slow to see that no exponent is left, so it
    /// helps to give the `known` exponents.
    ///
    /// A restriction with several copies of each row has other minors, and cannot serve.
    #[doc(hidden)]
    #[must_use]
    pub fn with_minors(self, known: Option<&Exponents>) -> Self {
        let bound = known.map(|known| known.values().last().copied().unwrap_or(i64::MIN)).or(self.bound);
        Self { bound, method: SmithMethod::Eliminate, with_minors: true, ..self }
    }

    /// Runs a named method in exact arithmetic. For the automatic choice that is expansion.
    #[doc(hidden)]
    pub fn run_exactly(
        &self,
        Local { ring, matrix }: &Local<'_>,
        progress: &dyn Progress,
    ) -> Result<Outcome<Smith>, Error> {
        if self.method == SmithMethod::Eliminate {
            let found = named::elimination(ring, self.completion, matrix, self.bound, progress)?;
            return Ok(Outcome::proven(Smith::new(found, self.with_minors), Algorithm::Elimination));
        }
        let exponents = match self.completion {
            Completion::Polynomial => expand::exponents(&Exact::ore(ring, matrix), None, progress)?,
            Completion::Root { index, .. } => {
                let (ring, matrix) = named::in_root(ring, index, matrix);
                expand::exponents(&Exact::new(&ring, &matrix), self.bound, progress)?
            }
        };
        Ok(Outcome::proven(Smith::without_minors(exponents), Algorithm::Expansion))
    }

    fn eliminate<F: Residues>(
        &self,
        image: &Image<'_, F>,
        search_bound: &SearchBound,
        progress: &dyn Progress,
    ) -> Result<Elimination, dvsf_series::Error> {
        if let Some(values) = image.values() {
            return named::elimination(
                &Commuting(image.field().clone()),
                self.completion,
                values,
                self.bound,
                progress,
            );
        }
        image.on_jets(progress, |jets, matrix, progress| {
            let value = named::elimination(jets, self.completion, matrix, self.bound, progress)?;
            // The result rests on every level up to the last exponent, or as far as another one was sought.
            let values = value.exponents.values();
            let last =
                search_bound.next_at_most(values.len(), values.iter().sum()).max(values.last().copied());
            let above_lowest = last.map_or(0, |last| last.saturating_sub(search_bound.lowest()));
            Ok(Run { levels: above_lowest.saturating_add(1).max(1), value })
        })
    }
}

impl Task for SmithTask {
    type Value = Smith;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Smith>, dvsf_series::Error> {
        let search_bound = SearchBound::of(image, self.bound)?;
        let (found, algorithm) = match (self.method, self.bound) {
            (SmithMethod::Auto, None) => {
                let found = relax::hybrid::exponents(image, progress)?;
                (Smith::without_minors(found.value), algorithm_of(found.method))
            }
            (SmithMethod::Auto | SmithMethod::Expand, bound) => {
                (Smith::without_minors(expand::exponents(image, bound, progress)?), Algorithm::Expansion)
            }
            (SmithMethod::Eliminate, _) => (
                Smith::new(self.eliminate(image, &search_bound, progress)?, self.with_minors),
                Algorithm::Elimination,
            ),
        };
        let values = found.exponents.values();
        let is_proven = values.len() == search_bound.rank_bound()
            && values.iter().all(|&value| value == search_bound.lowest());
        let minors = match (image.restriction.commutes(), self.with_minors) {
            // ζ_k is convex in k, so only the minors at its corners count.
            (true, _) => Minors::counting(values.chunk_by(i64::eq).count() as f64 + 1.0),
            (false, false) => Minors::of_searches(1.0),
            // Each step of the elimination may test every entry.
            (false, true) => Minors::counting(
                (image.row_count() * image.column_count()) as f64 * (values.len() + 1) as f64,
            ),
        };
        let values = values.iter().copied().step_by(image.restriction.copies).collect();
        let exponents = if found.exponents.rank().is_some() {
            Exponents::new(values)
        } else {
            Exponents::partial(values)
        };
        Ok(Trial { value: Smith { exponents, ..found }, algorithm, is_proven, minors })
    }

    fn confirms<F: Residues>(
        &self,
        image: &Image<'_, F>,
        value: &Smith,
        progress: &dyn Progress,
    ) -> Result<bool, dvsf_series::Error> {
        let is_plain =
            self.method == SmithMethod::Auto && self.bound.is_none() && image.restriction.copies == 1;
        Ok(is_plain && ranks::are_true_exponents(image, value.exponents.values(), progress)?)
    }
}
