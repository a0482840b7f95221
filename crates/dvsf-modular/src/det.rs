//! The valuation of the Dieudonné determinant.

use dvsf_field::{Commuting, Ring};
use dvsf_linalg::Progress;
use dvsf_model::parts::Completion;
use dvsf_model::{Algorithm, Error, Local, Model};
use dvsf_series::{Exact, Expansion, Valuation};
use relax::Reduction;
use relax::hybrid::SignatureMatrix;
use relax::hybrid::parts::written_out;

use crate::guard::Guarded;
use crate::image::Image;
use crate::jets::Run;
use crate::point::Residues;
use crate::restriction::signature_of;
use crate::task::{Minors, Outcome, Task, Trial, algorithm_of};
use crate::{Restriction, named};

/// How the valuation of a determinant is found.
///
/// A named method runs alone, on each block of the Dulmage–Mendelsohn form. The one exception is a certificate, which
/// only relaxation can make or, for a `root`, only expansion. The answer names the algorithm that made it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DetMethod {
    /// A matching first, and then whichever method suits each block.
    #[default]
    Auto,
    /// The improved combinatorial relaxation.
    Relax,
    /// The relaxation that is faithful to Murota's.
    Faithful,
    /// Matrix expansion.
    Expand,
}

/// The search for ζ, the valuation of the determinant of a square matrix.
#[derive(Debug)]
pub struct DetTask {
    /// That of the restriction, which is the matrix that the images are of.
    signature: SignatureMatrix,
    structural: Option<i64>,
    completion: Completion,
    method: DetMethod,
}

impl DetTask {
    /// The task for a model at one place, with the restriction of that matrix if it has one. A `root` needs a `bound`.
    pub fn new(
        model: &Model,
        local: &Local<'_>,
        restriction: Option<&Restriction<'_>>,
        bound: Option<i64>,
        method: DetMethod,
    ) -> Result<Self, Error> {
        model.require_square()?;
        let completion = local.completion(model, bound)?;
        let written = SignatureMatrix::new(&signature_of(local.ring.field(), &local.matrix));
        let structural = written.structural();
        let signature = match restriction.filter(|restriction| restriction.copies > 1) {
            Some(restriction) => SignatureMatrix::new(&restriction.signature()),
            None => written,
        };
        Ok(Self { signature, structural, completion, method })
    }

    /// The matching bound on the degree of the local matrix, or `None` if there is no perfect matching.
    pub fn structural(&self) -> Option<i64> {
        self.structural
    }

    /// Runs a named method in exact arithmetic. For the automatic choice that is relaxation.
    #[doc(hidden)]
    pub fn run_exactly(
        &self,
        Local { ring, matrix }: &Local<'_>,
        progress: &dyn Progress,
    ) -> Result<Outcome<Valuation>, Error> {
        let completion = self.completion;
        let valuation = match (self.method, completion) {
            (DetMethod::Expand, Completion::Polynomial) => {
                named::expansion(&Exact::ore(ring, matrix), completion, progress)?
            }
            (DetMethod::Expand, Completion::Root { index, .. }) => {
                let (ring, matrix) = named::in_root(ring, index, matrix);
                named::expansion(&Exact::new(&ring, &matrix), completion, progress)?
            }
            (method, _) => {
                named::relaxation(ring, completion, matrix, method == DetMethod::Faithful, progress)?.value
            }
        };
        let algorithm =
            if self.method == DetMethod::Expand { Algorithm::Expansion } else { self.relaxation() };
        Ok(Outcome::proven(valuation, algorithm))
    }

    fn relaxation(&self) -> Algorithm {
        if self.method == DetMethod::Faithful { Algorithm::FaithfulRelaxation } else { Algorithm::Relaxation }
    }
}

impl Task for DetTask {
    type Value = Valuation;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Valuation>, dvsf_series::Error> {
        let commutes = image.restriction.commutes();
        let copies = image.restriction.copies as i64;
        let completion = match self.completion {
            Completion::Root { index, bound } => {
                Completion::Root { index, bound: bound.saturating_mul(copies) }
            }
            Completion::Polynomial => Completion::Polynomial,
        };
        let structural =
            self.signature.structural().map_or(Valuation::Infinite, |degree| Valuation::Finite(-degree));
        let is_faithful = self.method == DetMethod::Faithful;
        // Reaching the matching bound is a proof only for a method whose degree a bad draw cannot raise. The
        // expansion of a skew matrix takes differences of ranks, so from its second level on a bad draw can.
        let mut is_one_sided = true;
        let (valuation, algorithm) = match (self.method, completion, image.values()) {
            (DetMethod::Auto, Completion::Polynomial, _) => {
                let found = self.signature.solve(image, progress)?;
                (found.value, algorithm_of(found.method))
            }
            (DetMethod::Auto | DetMethod::Expand, ..) => {
                let valuation = named::expansion(image, completion, progress)?;
                is_one_sided = commutes || image.reach() == 1;
                (valuation, Algorithm::Expansion)
            }
            (.., Some(values)) => {
                let ring = Commuting(image.field().clone());
                (
                    named::relaxation(&ring, completion, values, is_faithful, progress)?.value,
                    self.relaxation(),
                )
            }
            (.., None) => {
                let valuation = image.on_jets(progress, |jets, matrix, progress| {
                    let run = named::relaxation(jets, completion, matrix, is_faithful, progress)?;
                    Ok(if run.value == structural { Run { levels: 1, ..run } } else { run })
                })?;
                (valuation, self.relaxation())
            }
        };
        let is_proven = valuation == structural && (is_one_sided || structural == Valuation::Infinite);
        let value = match valuation {
            Valuation::Finite(zeta) => Valuation::Finite(zeta / copies),
            Valuation::SingularOrAbove(bound) => Valuation::SingularOrAbove(bound / copies),
            Valuation::Infinite => valuation,
        };
        let minors = if commutes { Minors::counting(1.0) } else { Minors::of_searches(1.0) };
        Ok(Trial { value, algorithm, is_proven, minors })
    }

    fn confirms<F: Residues>(
        &self,
        image: &Image<'_, F>,
        value: &Valuation,
        progress: &dyn Progress,
    ) -> Result<bool, dvsf_series::Error> {
        let Some(zeta) = value.finite().filter(|_| self.method == DetMethod::Auto) else { return Ok(false) };
        let ring = Commuting(image.field().clone());
        let quiet = Guarded::quiet(progress, true);
        let mut reduction = Reduction::new(&ring, written_out(image), &quiet).recording();
        let is_same =
            reduction.valuation(&|| Ok(false))?.finite() == Some(zeta * image.restriction.copies as i64);
        Ok(is_same && image.is_lifted(&reduction.take_steps(), reduction.rows()))
    }
}
