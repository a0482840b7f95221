//! The choice between images in finite fields and exact arithmetic.

use std::borrow::Cow;
use std::sync::atomic::Ordering::Relaxed;

use dvsf_field::Ring;
use dvsf_linalg::Progress;
use rand::RngCore;

use crate::local::Local;
use crate::modular::{self, Plain, Task, Verdict};
use crate::watch::Guarded;
use crate::{Certainty, Error, Options};

/// A matrix of up to this many terms is tried in exact arithmetic even if no proof was asked for.
const SMALL: usize = 200;
/// The operations on small numbers that such a try may take: a few milliseconds.
const SMALL_BUDGET: u64 = 300_000;
/// Up to this many terms in an average row, exact arithmetic takes turns with a deep expansion.
const SHORT_ROW: usize = 24;
/// The operations on small numbers that take as long as an expansion does for each term.
const WORK_PER_TERM: u64 = 40;
/// Fractions in several indeterminates are not kept in lowest terms, so they can swell without end.
const GENERIC_BUDGET: u64 = 300_000_000;
const BUDGET: u64 = 100_000_000_000;

/// What is needed to answer questions about one matrix.
pub(crate) struct Decider<'a> {
    pub(crate) local: &'a Local<'a>,
    pub(crate) plain: Option<Plain<'a>>,
    pub(crate) options: Options,
    pub(crate) rng: &'a mut dyn RngCore,
    pub(crate) progress: &'a dyn Progress,
}

/// A value and how sure it is, with its proof if exact arithmetic gave one.
pub(crate) struct Decided<V, P> {
    pub(crate) value: V,
    pub(crate) certainty: Certainty,
    pub(crate) proof: Option<P>,
}

/// Answers in exact arithmetic, perhaps with a proof. It may be given a guess at the value.
pub(crate) type Exactly<'a, V, P> =
    &'a dyn Fn(&Local<'_>, Option<&V>, &dyn Progress) -> Result<(V, Option<P>), Error>;

impl<'a> Decider<'a> {
    pub(crate) fn new(
        local: &'a Local<'a>,
        options: &Options,
        rng: &'a mut dyn RngCore,
        progress: &'a dyn Progress,
    ) -> Result<Self, Error> {
        options.tolerance()?;
        Ok(Self { local, plain: Plain::new(local)?, options: *options, rng, progress })
    }

    /// From here on no certificate is wanted, though one that was asked for still calls for proven answers.
    pub(crate) fn stop_certifying(&mut self) {
        self.options.exact |= std::mem::take(&mut self.options.certificate);
    }

    /// Answers by `task` where there is one and that is sure enough, and otherwise by `solve`.
    pub(crate) fn decide<T: Task, P>(
        &mut self,
        task: Option<&T>,
        solve: Exactly<'_, T::Value, P>,
    ) -> Result<Decided<T::Value, P>, Error> {
        let proven = |(value, proof)| Decided { value, certainty: Certainty::Proven, proof };
        let mut turn = self.first_turn();
        let verdict = loop {
            if let Some(verdict) = self.by_images(task, turn)? {
                break verdict;
            }
            if let Some(found) = self.try_exactly(turn.saturating_mul(WORK_PER_TERM), None, solve)? {
                return Ok(proven(found));
            }
            self.progress.explain(format_args!("starting again, to go deeper"));
            turn = turn.saturating_mul(4);
        };
        let (value, certainty) = match verdict {
            Verdict::Settled(value, certainty) => (value, certainty),
            Verdict::Open(guess) => {
                self.progress.explain(format_args!("working in exact arithmetic"));
                let found = exactly(self.local, self.progress, |local, progress| {
                    solve(local, guess.as_ref(), progress)
                });
                return found.map(proven);
            }
        };
        if !certainty.is_proven()
            && self.local.matrix.term_count() <= SMALL
            && let Some(found) = self.try_exactly(SMALL_BUDGET, Some(&value), solve)?
        {
            return Ok(proven(found));
        }
        Ok(Decided { value, certainty, proof: None })
    }

    /// The work that the images get before exact arithmetic has a turn.
    ///
    /// With a skew operator an image can only be expanded, which costs at least the square of the depth. Row
    /// operations need the true coefficients, and on short rows they often go deep at little cost.
    fn first_turn(&self) -> u64 {
        let (rows, terms) = (self.local.matrix.row_count(), self.local.matrix.term_count());
        if terms <= SHORT_ROW * rows { 100_000 + 128 * terms as u64 } else { u64::MAX }
    }

    /// What the images come to, or `None` if they give out more terms than `turn`.
    fn by_images<T: Task>(
        &mut self,
        task: Option<&T>,
        turn: u64,
    ) -> Result<Option<Verdict<T::Value>>, Error> {
        let Some((plain, task)) = self.plain.as_ref().zip(task) else { return Ok(Some(Verdict::Open(None))) };
        plain.work.store(0, Relaxed);
        let is_over = || plain.work.load(Relaxed) > turn;
        let progress = &Guarded::new(self.progress, &is_over);
        let verdict = if self.options.certificate {
            modular::guess(plain, task, self.rng, progress).map(Verdict::Open)
        } else {
            modular::settle(plain, task, self.options.tolerance()?, self.rng, progress)
        };
        match verdict {
            Err(Error::Cancelled(_)) if is_over() => Ok(None),
            verdict => verdict.map(Some),
        }
    }

    /// The exact answer, if it can be had within `budget`.
    fn try_exactly<V, P>(
        &self,
        budget: u64,
        guess: Option<&V>,
        solve: Exactly<'_, V, P>,
    ) -> Result<Option<(V, Option<P>)>, Error> {
        let quiet = Guarded::quiet(self.progress, true);
        match within(budget, self.local, &quiet, |local, progress| solve(local, guess, progress)) {
            Some(Ok(found)) => {
                self.progress.explain(format_args!("exact arithmetic proves the answer"));
                Ok(Some(found))
            }
            Some(Err(cancelled @ Error::Cancelled(_))) => Err(cancelled),
            _ => Ok(None),
        }
    }
}

/// Runs `solve` in exact arithmetic, and refuses once that has taken too long.
pub(crate) fn exactly<T>(
    local: &Local<'_>,
    progress: &dyn Progress,
    solve: impl FnOnce(&Local<'_>, &dyn Progress) -> Result<T, Error>,
) -> Result<T, Error> {
    let has_functions = local.matrix.terms().any(|term| term.coefficient.has_functions());
    let (budget, cause, hint) = if has_functions || local.parameter().is_some() {
        let cause =
            "the parameters or functions prevent a proof: exact arithmetic on them passed its limit of work";
        (GENERIC_BUDGET, cause, "give them values or, if a proof was asked for, allow a chance of error")
    } else {
        (
            BUDGET,
            "exact arithmetic passed its limit of work",
            "if a proof was asked for, allow a chance of error",
        )
    };
    within(budget, local, progress, solve).unwrap_or_else(|| Err(Error::refused(cause, hint)))
}

/// `None` if the work passed `budget`.
fn within<T>(
    budget: u64,
    local: &Local<'_>,
    progress: &dyn Progress,
    solve: impl FnOnce(&Local<'_>, &dyn Progress) -> T,
) -> Option<T> {
    let local = Local { ring: local.ring.with_budget(budget), matrix: Cow::Borrowed(&local.matrix) };
    // Each step costs something, even where its arithmetic is all on zeros.
    let is_spent = || !local.ring.field().spend(100);
    let result = solve(&local, &Guarded::new(progress, &is_spent));
    (!local.ring.field().is_exhausted()).then_some(result)
}
