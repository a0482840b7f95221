//! The choice between images in finite fields and exact arithmetic, for `det`, `smith` and `dof`.
//!
//! 1. Images are drawn until the answer is sure enough. If it is not proven and the matrix is small, exact arithmetic
//!    gets a short try.
//! 2. With a skew operator and short rows, images and exact arithmetic take turns, each with a growing budget.
//! 3. If images cannot be sure enough, or a certificate is wanted, exact arithmetic runs up to its limit of work.

use dvsf_certificate::find::{Finder, Proof, Proved};
use dvsf_field::Ring;
use dvsf_field::symbolic::{Budget, OutOfWork};
use dvsf_linalg::Progress;
use dvsf_model::{Local, Model};
use dvsf_modular::parts::{Guarded, dependent_rows, small_dependencies};
use dvsf_modular::{Outcome, Restriction, Sampler, Task, Verdict};
use rand::RngCore;

use crate::replay::Replay;
use crate::{Algorithm, Certainty, Certificate, Error, ErrorKind, Options};

/// A matrix of up to this many terms is tried in exact arithmetic even if no proof was asked for.
const SMALL_MATRIX: usize = 200;
/// The operations on small numbers that such a try may take: a few milliseconds.
const SMALL_BUDGET: u64 = 300_000;
/// The limit of exact arithmetic with parameters or functions. It is low, since fractions in several indeterminates are
/// not kept in lowest terms, and can swell without end.
const GENERIC_BUDGET: u64 = 300_000_000;
/// The limit of any other exact arithmetic.
const FULL_BUDGET: u64 = 100_000_000_000;
/// The limit of exact arithmetic on what only explains an answer: about a second.
pub(crate) const ADVICE_BUDGET: u64 = 100_000_000;
/// Its limit where images have already given the explanation, and a proof was asked for.
const ADVICE_PROOF_BUDGET: u64 = 1_000_000;
/// The terms that the images of a skew matrix may compute for an explanation, beyond a multiple of those for the answer.
const ADVICE_TURN: u64 = 20_000_000;
/// What a report of progress is charged, so that a run whose arithmetic is all on zeros still ends.
const WORK_PER_STEP: u64 = 100;

/// Up to this many terms in an average row, exact row operations take turns with a deep expansion.
const SHORT_ROW: usize = 24;
/// In the first turn the images may compute this many terms, and [`FIRST_TURN_PER_TERM`] more for each of the matrix.
/// That is enough unless the expansion goes deep.
const FIRST_TURN: u64 = 100_000;
const FIRST_TURN_PER_TERM: u64 = 128;
/// Each turn is this many times as long as the last, so that the abandoned ones cost a third of the final one.
const TURN_GROWTH: u64 = 4;
/// The operations on small numbers that take as long as an expansion does for each term.
const WORK_PER_TERM: u64 = 40;

/// What is needed to answer questions about one matrix.
pub(crate) struct Decider<'a> {
    local: &'a Local<'a>,
    restriction: Option<Restriction<'a>>,
    options: Options,
    /// The number of tasks whose values make up the answer. They share the allowed error.
    shares: f64,
    rng: Replay<'a>,
    progress: &'a dyn Progress,
}

/// A value and how sure it is, with its proof if exact arithmetic gave one.
pub(crate) struct Decided<V> {
    pub(crate) outcome: Outcome<V>,
    pub(crate) proof: Option<Proof>,
}

/// Answers in exact arithmetic. It may be given a guess at the value.
pub(crate) type Exactly<'a, V> = &'a dyn Fn(Finder<'_>, Option<&V>) -> Result<Decided<V>, Error>;

impl<V> From<Outcome<V>> for Decided<V> {
    fn from(outcome: Outcome<V>) -> Self {
        Self { outcome, proof: None }
    }
}

impl<V> Decided<V> {
    pub(crate) fn proved<T>(
        Proved { value, algorithm, proof }: Proved<T>,
        convert: impl FnOnce(T) -> V,
    ) -> Self {
        Self { outcome: Outcome::proven(convert(value), algorithm), proof: Some(proof) }
    }
}

/// The certificate of a proof, if one was asked for.
pub(crate) fn certificate(
    proof: Option<Proof>,
    model: &Model,
    options: &Options,
) -> Result<Option<Certificate>, Error> {
    proof.filter(|_| options.certificate).map(|proof| proof.into_certificate(model)).transpose()
}

/// The certainty of an answer, from those of its [shares](Decider::share_error_among), whose bounds are already scaled.
pub(crate) fn less_sure(first: Certainty, second: Certainty) -> Certainty {
    Certainty::within(first.error_bound().max(second.error_bound()))
}

impl<'a> Decider<'a> {
    pub(crate) fn new(
        local: &'a Local<'a>,
        options: &Options,
        rng: &'a mut dyn RngCore,
        progress: &'a dyn Progress,
    ) -> Result<Self, Error> {
        options.allowed_error()?;
        Ok(Self {
            local,
            restriction: Restriction::new(local)?,
            options: *options,
            shares: 1.0,
            rng: Replay::new(rng),
            progress,
        })
    }

    /// The matrix that images are taken of, if there are any.
    pub(crate) fn restriction(&self) -> Option<&Restriction<'a>> {
        self.restriction.as_ref()
    }

    /// Whether there are images whose rows are those of the matrix itself, and so can be named in an answer.
    pub(crate) fn images_keep_rows(&self) -> bool {
        self.restriction().is_some_and(|restriction| restriction.copies() == 1)
    }

    /// For an answer that several tasks may contribute to. Each gets an equal share of the allowed error, and its
    /// bound is multiplied by their number.
    pub(crate) fn share_error_among(&mut self, tasks: usize) {
        self.shares = tasks as f64;
    }

    /// Whether an answer must be proven.
    pub(crate) fn is_exact(&self) -> bool {
        !matches!(self.options.allowed_error(), Ok(Some(_)))
    }

    /// Whether there are images, and they are stored as full arrays.
    pub(crate) fn is_dense(&self) -> bool {
        self.restriction().is_some_and(Restriction::is_dense)
    }

    /// Whether exact row operations are likely to be faster than images that must be expanded deeply.
    pub(crate) fn suits_row_operations(&self) -> bool {
        first_turn(self.local) < u64::MAX
            && self.restriction().is_some_and(|restriction| !restriction.commutes())
    }

    /// Lets the next task draw the images that the first one drew.
    pub(crate) fn rewind(&mut self) {
        self.rng.rewind();
    }

    /// From here on no certificate is wanted, though one that was asked for still calls for proven answers.
    pub(crate) fn stop_certifying(&mut self) {
        self.options.exact |= std::mem::take(&mut self.options.certificate);
    }

    /// Answers by `task` where there is one and that is sure enough, and otherwise by `solve`.
    pub(crate) fn decide<T: Task>(
        &mut self,
        task: Option<&T>,
        solve: Exactly<'_, T::Value>,
    ) -> Result<Decided<T::Value>, Error> {
        let Self { local, progress, .. } = *self;
        let in_full = |guess: Option<&T::Value>| {
            progress.explain(format_args!("working in exact arithmetic"));
            exactly(local, progress, |finder| solve(finder, guess))
        };
        let Some((restriction, task)) = self.restriction.as_ref().zip(task) else { return in_full(None) };
        let allowed = self.options.allowed_error()?.map(|error| error / self.shares);
        let mut sampler = Sampler::new(restriction);
        let mut turn = first_turn(local);
        let verdict = loop {
            let end = restriction.work().saturating_add(turn);
            // Once one draw has finished, the few that must confirm it are a safer bet than exact arithmetic.
            let finished = restriction.finished_draws();
            let is_over = || restriction.work() > end && restriction.finished_draws() == finished;
            let guarded = &Guarded::new(progress, &is_over);
            let verdict = if self.options.certificate {
                sampler
                    .guess(task, &mut self.rng, guarded)
                    .map(|guess| Verdict::Open(guess.map(|guess| guess.value)))
            } else {
                sampler.settle(task, allowed, &mut self.rng, guarded)
            };
            match verdict {
                Err(Error::Cancelled(_)) if is_over() => {}
                verdict => break verdict?,
            }
            if let Some(found) = try_exactly(turn.saturating_mul(WORK_PER_TERM), local, progress, |finder| {
                solve(finder, None)
            })? {
                return Ok(found);
            }
            progress.explain(format_args!("starting again, to go deeper"));
            turn = turn.saturating_mul(TURN_GROWTH);
        };
        let mut outcome = match verdict {
            Verdict::Settled(outcome) => outcome,
            Verdict::Open(guess) => return in_full(guess.as_ref()),
        };
        if !outcome.certainty.is_proven()
            && local.matrix.term_count() <= SMALL_MATRIX
            && let Some(found) =
                try_exactly(SMALL_BUDGET, local, progress, |finder| solve(finder, Some(&outcome.value)))?
        {
            return Ok(found);
        }
        outcome.certainty = Certainty::within(outcome.certainty.error_bound() * self.shares);
        Ok(outcome.into())
    }

    /// As [`decide`](Self::decide), for a value that only explains an answer, and must not cost it.
    ///
    /// Past a limit of work or memory the result is `None`. If a proof was asked for and is not cheap, the value has the
    /// default chance of error.
    pub(crate) fn advise<T: Task>(
        &mut self,
        task: &T,
        solve: impl FnOnce(Finder<'_>) -> Result<T::Value, Error>,
    ) -> Result<Option<Outcome<T::Value>>, Error> {
        let Self { local, progress, .. } = *self;
        let mut found = self.sample(task)?;
        let budget = match &found {
            Some(outcome) if outcome.certainty.is_proven() => None,
            Some(_) if self.is_exact() => Some(ADVICE_PROOF_BUDGET),
            Some(_) => (local.matrix.term_count() <= SMALL_MATRIX).then_some(SMALL_BUDGET),
            None => Some(ADVICE_BUDGET),
        };
        if let Some(budget) = budget
            && let Some(value) = try_exactly(budget, local, &Guarded::quiet(progress, true), solve)?
        {
            found = Some(Outcome::proven(value, Algorithm::Elimination));
        }
        Ok(found)
    }

    /// The value on images alone, or `None` if they do not settle it within the limits of work and memory.
    pub(crate) fn sample<T: Task>(&mut self, task: &T) -> Result<Option<Outcome<T::Value>>, Error> {
        let Some(restriction) = &self.restriction else { return Ok(None) };
        let allowed = self.options.allowed_error()?.unwrap_or(Options::default().error) / self.shares;
        let end = restriction.work().saturating_mul(TURN_GROWTH).saturating_add(ADVICE_TURN);
        let is_over = || restriction.work() > end;
        let quiet = Guarded::quiet(self.progress, true);
        match Sampler::new(restriction).settle(
            task,
            Some(allowed),
            &mut self.rng,
            &Guarded::new(&quiet, &is_over),
        ) {
            Ok(Verdict::Settled(mut outcome)) => {
                outcome.certainty = Certainty::within(outcome.certainty.error_bound() * self.shares);
                Ok(Some(outcome))
            }
            Err(cancelled @ Error::Cancelled(_)) if !is_over() => Err(cancelled),
            _ => Ok(None),
        }
    }
}

/// The work that the images get before exact arithmetic has a turn.
///
/// With a skew operator an image can only be expanded, which costs at least the square of the depth. Row operations
/// need the true coefficients, and on short rows they often go deep at little cost.
fn first_turn(local: &Local<'_>) -> u64 {
    let terms = local.matrix.term_count();
    if terms <= SHORT_ROW * local.matrix.row_count() {
        FIRST_TURN + FIRST_TURN_PER_TERM * terms as u64
    } else {
        u64::MAX
    }
}

/// The exact answer, if it can be had within `budget`.
pub(crate) fn try_exactly<T>(
    budget: u64,
    local: &Local<'_>,
    progress: &dyn Progress,
    solve: impl FnOnce(Finder<'_>) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    match within(budget, local, &Guarded::quiet(progress, true), solve) {
        Ok(Ok(found)) => {
            progress.explain(format_args!("exact arithmetic proves the answer"));
            Ok(Some(found))
        }
        Ok(Err(cancelled @ Error::Cancelled(_))) => Err(cancelled),
        _ => Ok(None),
    }
}

/// Runs `solve` in exact arithmetic, and refuses once that has taken too long.
pub(crate) fn exactly<T>(
    local: &Local<'_>,
    progress: &dyn Progress,
    solve: impl FnOnce(Finder<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let is_generic =
        local.parameter().is_some() || local.matrix.terms().any(|term| term.coefficient.has_functions());
    let budget = if is_generic { GENERIC_BUDGET } else { FULL_BUDGET };
    within(budget, local, progress, solve).unwrap_or_else(|out_of_work| {
        let refusal = if is_generic {
            ErrorKind::NoProof
                .because(format!("the parameters or functions prevent a proof: {out_of_work}"))
                .with_hint("give them values or, if a proof was asked for, allow a chance of error")
        } else {
            ErrorKind::NoProof
                .because(out_of_work.to_string())
                .with_hint("if a proof was asked for, allow a chance of error")
        };
        Err(refusal.into())
    })
}

fn within<T>(
    work: u64,
    local: &Local<'_>,
    progress: &dyn Progress,
    solve: impl FnOnce(Finder<'_>) -> T,
) -> Result<T, OutOfWork> {
    let mut budget = Budget::new(work);
    let local = &local.metered_by(&budget);
    let is_spent = || !local.ring.field().spend(WORK_PER_STEP);
    budget.run(|| {
        solve(Finder {
            local,
            filter: dependent_rows,
            guess: small_dependencies,
            progress: &Guarded::new(progress, &is_spent),
        })
    })
}
