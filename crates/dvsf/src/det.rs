//! The valuation of the Dieudonné determinant.

use dvsf_field::{Commuting, Ring};
use dvsf_linalg::Progress;
use dvsf_series::{Exact, Expansion, Valuation};
use dvsf_systems::SignatureMatrix;
use dvsf_text::{Key, Problem};
use rand::RngCore;

use crate::certificate::{self, DetProof};
use crate::decide::{Decided, Decider};
use crate::local::Local;
use crate::modular::{Image, Residues, Run, Task, Trial, outline};
use crate::named::{self, Completion};
use crate::watch::Noting;
use crate::{Answer, Error, Options};

/// How [`det`] works. A named method runs alone, on each block of the Dulmage–Mendelsohn form.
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

/// What [`det`] is asked. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DetQuery {
    /// The point at which the order is wanted, written as a constant of the problem. `None` asks for the degree.
    pub at: Option<String>,
    /// The largest valuation of interest. `root` needs one, and its problem must have been read with it too.
    pub bound: Option<i64>,
    /// The method.
    pub method: DetMethod,
}

/// What [`det`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Determinant {
    /// The order at the point, or minus the degree.
    pub valuation: Valuation,
    /// The matching bound: at least the degree, or at most the order. `None` if there is no perfect matching.
    pub structural: Option<i64>,
}

/// The degree of the Dieudonné determinant of a square problem, or its order at a point.
pub fn det(
    problem: &Problem,
    query: &DetQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Determinant>, Error> {
    let local = Local::new(problem, query.at.as_deref())?;
    check_square(problem)?;
    let (completion, method) = (local.completion(problem, query.bound)?, query.method);
    let noting = Noting::new(progress);
    let mut decider = Decider::new(&local, options, rng, &noting)?;

    let written = SignatureMatrix::new(&outline(local.ring.field(), &local.matrix));
    let repeated = decider
        .plain
        .as_ref()
        .filter(|plain| plain.copies > 1)
        .map(|plain| SignatureMatrix::new(&plain.signature()));
    let task = DetTask { signature: repeated.as_ref().unwrap_or(&written), completion, method };
    let exactly = |local: &Local<'_>, guess: Option<&Valuation>, progress: &dyn Progress| {
        if method == DetMethod::Auto || options.certificate {
            return DetProof::find(local, completion, guess.copied(), progress)
                .map(|(value, proof)| (value, Some(proof)));
        }
        Ok((named_exactly(local, completion, method, progress)?, None))
    };
    let Decided { value, certainty, proof } = decider.decide(Some(&task), &exactly)?;

    let valuation = within(value, query.bound);
    let structural = written.structural().map(|degree| if query.at.is_some() { -degree } else { degree });
    let certificate = proof
        .filter(|_| options.certificate)
        .map(|proof| certificate::of_det(problem, query, valuation, proof))
        .transpose()?;
    let method = match method {
        DetMethod::Auto => noting.method(),
        DetMethod::Relax => "relax",
        DetMethod::Faithful => "faithful",
        DetMethod::Expand => "expand",
    };
    Ok(Answer { value: Determinant { valuation, structural }, certainty, method, certificate })
}

pub(crate) fn check_square(problem: &Problem) -> Result<(), Error> {
    let (rows, columns) = (problem.matrix().row_count(), problem.matrix().column_count());
    if rows == columns {
        return Ok(());
    }
    let cause = format!("a determinant needs a square matrix, and this one is {rows} × {columns}");
    Err(problem.refuse(Key::Body, cause).with_hint("`smith` takes any shape").into())
}

/// What is said of a valuation to one who asked only up to `bound`.
pub(crate) fn within(valuation: Valuation, bound: Option<i64>) -> Valuation {
    match bound {
        Some(bound) if valuation.finite().is_none_or(|zeta| zeta > bound) => {
            Valuation::SingularOrAbove(bound)
        }
        _ => valuation,
    }
}

fn named_exactly(
    Local { ring, matrix }: &Local<'_>,
    completion: Completion,
    method: DetMethod,
    progress: &dyn Progress,
) -> Result<Valuation, dvsf_series::Error> {
    match (method, completion) {
        (DetMethod::Expand, Completion::Polynomial) => {
            named::expansion(&Exact::ore(ring, matrix), completion, progress)
        }
        (DetMethod::Expand, Completion::Root { index, .. }) => {
            let (ring, matrix) = named::in_root(ring, index, matrix);
            named::expansion(&Exact::new(&ring, &matrix), completion, progress)
        }
        _ => named::relaxation(ring, completion, matrix, method == DetMethod::Faithful, progress)
            .map(|run| run.value),
    }
}

struct DetTask<'a> {
    signature: &'a SignatureMatrix,
    completion: Completion,
    method: DetMethod,
}

impl Task for DetTask<'_> {
    type Value = Valuation;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Valuation>, dvsf_series::Error> {
        let Self { signature, completion, method } = *self;
        let copies = image.plain.copies as i64;
        let completion = match completion {
            Completion::Root { index, bound } => {
                Completion::Root { index, bound: bound.saturating_mul(copies) }
            }
            Completion::Polynomial => completion,
        };
        let structural =
            signature.structural().map_or(Valuation::Infinite, |degree| Valuation::Finite(-degree));
        let is_faithful = method == DetMethod::Faithful;
        let (valuation, is_one_sided) = match (method, completion, image.values()) {
            (DetMethod::Auto, Completion::Polynomial, _) => (signature.valuation(image, progress)?, true),
            (DetMethod::Auto | DetMethod::Expand, ..) => {
                (named::expansion(image, completion, progress)?, image.plain.commutes() || image.reach() == 1)
            }
            (.., Some(values)) => {
                let ring = Commuting(image.field().clone());
                (named::relaxation(&ring, completion, values, is_faithful, progress)?.value, true)
            }
            (.., None) => {
                let valuation = image.on_jets(progress, |jets, matrix, progress| {
                    let run = named::relaxation(jets, completion, matrix, is_faithful, progress)?;
                    Ok(if run.value == structural { Run { levels: 1, ..run } } else { run })
                })?;
                (valuation, true)
            }
        };
        let is_proven = valuation == structural && (is_one_sided || structural == Valuation::Infinite);
        let valuation = match valuation {
            Valuation::Finite(zeta) => Valuation::Finite(zeta / copies),
            Valuation::SingularOrAbove(bound) => Valuation::SingularOrAbove(bound / copies),
            Valuation::Infinite => valuation,
        };
        Ok(Trial::new(valuation, is_proven).resting_on(if image.plain.commutes() { 1.0 } else { 2.0 }, 1.0))
    }
}
