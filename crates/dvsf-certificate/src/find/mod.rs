//! The search for proofs, in exact arithmetic. No checker uses this module, and it is not part of the stable API.

mod assign;
mod root;
mod rows;
mod symbols;

use dvsf_field::symbolic::{Coefficients, Expr};
use dvsf_linalg::{Progress, SparseMatrix, SparseVector};
use dvsf_model::parts::Completion;
use dvsf_model::{Algorithm, Error, ErrorKind, Local, Model, Setting, Solutions, Time};
use dvsf_series::{Exponents, Valuation};

pub use self::assign::of_assignment;
pub use self::symbols::{of_degree, of_rank};
use crate::certificate::{Body, Certificate, verify};
use crate::valuation::{DetClaim, DetProof, DofClaim, DofProof, SmithClaim, SmithProof};

/// A [`relax::RankFilter`] for any field of coefficients.
pub type RankFilter = fn(&Coefficients, &SparseMatrix<Expr>) -> Option<Vec<usize>>;

/// A [`relax::hybrid::parts::KernelGuess`] for any field of coefficients.
pub type KernelGuess = fn(&Coefficients, &SparseMatrix<Expr>) -> Option<Vec<SparseVector<Expr>>>;

/// Finds exact answers about one matrix, each with its proof.
#[derive(Clone, Copy)]
pub struct Finder<'a> {
    /// The matrix.
    pub local: &'a Local<'a>,
    /// Points out the rows that cancel, so that exact elimination stays small.
    pub filter: RankFilter,
    /// Finds cancellations with small weights, which then need no exact elimination.
    pub guess: KernelGuess,
    /// May cancel the search.
    pub progress: &'a dyn Progress,
}

/// An exact answer, with a proof that can be stored.
#[derive(Debug)]
pub struct Proved<T> {
    /// The answer.
    pub value: T,
    /// The algorithm that found the proof.
    pub algorithm: Algorithm,
    /// The proof.
    pub proof: Proof,
}

/// A claim with its proof, which has not been checked as a whole.
#[derive(Debug)]
pub struct Proof(Body);

/// A question about a valuation, as its certificate records it.
#[derive(Clone, Copy, Debug)]
pub struct Question<'a> {
    /// The point, as the caller wrote it.
    pub at: Option<&'a str>,
    /// The largest valuation of interest.
    pub bound: Option<i64>,
    /// Where the entries live.
    pub completion: Completion,
}

impl Finder<'_> {
    /// The valuation of the determinant. A right `guess` saves work, and a wrong one does no harm.
    pub fn det(&self, question: Question<'_>, guess: Option<Valuation>) -> Result<Proved<Valuation>, Error> {
        let ((value, proof), algorithm) = match question.completion {
            Completion::Polynomial => (self.det_by_rows(guess)?, Algorithm::Relaxation),
            Completion::Root { index, bound } => {
                let (value, ranks) = self.det_by_ranks(index, bound)?;
                ((value, DetProof::Ranks(ranks)), Algorithm::Expansion)
            }
        };
        let claim =
            DetClaim::new(question.at.map(str::to_owned), question.bound, value.up_to(question.bound));
        Ok(Proved { value, algorithm, proof: Proof(Body::Det { claim, proof }) })
    }

    /// The Smith–McMillan exponents.
    pub fn smith(
        &self,
        question: Question<'_>,
        guessed_rank: Option<usize>,
    ) -> Result<Proved<Exponents>, Error> {
        let ((value, proof), algorithm) = match question.completion {
            Completion::Polynomial => (self.smith_by_rows(guessed_rank)?, Algorithm::Relaxation),
            Completion::Root { index, bound } => {
                let (value, ranks) = self.smith_by_ranks(index, bound)?;
                ((value, SmithProof::Ranks(ranks)), Algorithm::Expansion)
            }
        };
        let claim = SmithClaim::new(
            question.at.map(str::to_owned),
            question.bound,
            &value.clone().up_to(question.bound),
        );
        Ok(Proved { value, algorithm, proof: Proof(Body::Smith { claim, proof }) })
    }

    /// The count of a system, which [`Local::system`] gave with this `time` for this value of `discrete`.
    pub fn dof(
        &self,
        discrete: bool,
        time: Time,
        guessed_rank: Option<usize>,
    ) -> Result<Proved<Solutions>, Error> {
        let (value, proof) = self.dof_by_rows(time, guessed_rank)?;
        let claim = DofClaim::new(discrete, value);
        Ok(Proved { value, algorithm: Algorithm::Relaxation, proof: Proof(Body::Dof { claim, proof }) })
    }
}

impl Proof {
    /// The certificate, unless [`verify`] would reject it, as it may one with very long numbers.
    pub fn into_certificate(self, model: &Model) -> Result<Certificate, Error> {
        // The search takes its index from the check of such a proof, so that check has already passed.
        let is_checked = matches!(self.0, Body::Dof { proof: DofProof::Index(_), .. });
        let certificate = Certificate::new(self.0);
        if !is_checked && let Err(rejection) = verify(&certificate, model) {
            let cause = format!("a proof was found, but its certificate would be rejected: {rejection}");
            let hint = "ask for an exact answer with no certificate";
            return Err(ErrorKind::NoProof.because(cause).with_hint(hint).changing(Setting::Exact).into());
        }
        Ok(certificate)
    }
}

impl std::fmt::Debug for Finder<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Finder").field("local", self.local).finish_non_exhaustive()
    }
}
