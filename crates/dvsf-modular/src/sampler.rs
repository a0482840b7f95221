//! Repetition: images are drawn until enough of them agree. `docs/error-bound.md` derives the rule for stopping.

use std::collections::HashSet;
use std::sync::atomic::Ordering::Relaxed;

use dvsf_field::GaloisField;
use dvsf_linalg::Progress;
use dvsf_model::{Certainty, Error};
use rand::RngCore;

use crate::guard::Guarded;
use crate::image::Image;
use crate::point::{ENOUGH_POINTS, Residues};
use crate::task::{Confirming, Outcome, Task, Trial};
use crate::{Primes, Restriction};

/// After this many draws that are void or disagree, images are given up for exact arithmetic.
const MOST_FAILURES: u32 = 20;
/// If one draw may be wrong with a greater chance than this, repeating it gains too little.
const HIGHEST_CHANCE: f64 = 0.25;
/// Up to this many terms times primes, a proof modulo primes is cheap for any matrix.
const CHEAP_PROOF: f64 = 2e6;
/// A dense matrix swells in exact arithmetic, so it is proven modulo primes at any size, unless the minors that its
/// answer rests on have a greater [weight](crate::task::Minors::weight) than this.
const DENSE_PROOF_WEIGHT: f64 = 2.0;

/// What the images came to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict<T> {
    /// The value is as sure as was asked for.
    Settled(Outcome<T>),
    /// Images cannot give the certainty that was asked for. The value, if any, is a good guess.
    Open(Option<T>),
}

/// Draws images of one matrix, for one task.
///
/// It numbers its draws, so the error bound still holds if a run is cancelled and started again.
#[derive(Debug)]
pub struct Sampler<'a> {
    restriction: &'a Restriction<'a>,
    primes: Primes,
    draws: u32,
}

/// A trial, with what its image says of it.
struct Draw<T> {
    trial: Trial<T>,
    /// Bounds the chance that a draw gives a wrong value, by a run that reaches no further than this one.
    chance: f64,
    is_randomised: bool,
    prime: u64,
}

/// The latest draws that agree.
struct Agreement<T> {
    value: T,
    /// The number of the first of them.
    first: u32,
    /// How many count towards the bound.
    votes: i32,
    /// The greatest chance of error of one of them.
    chance: f64,
}

impl<T> Agreement<T> {
    /// j (j + 1) (2ε)^k. One that is too small for a double is still not zero.
    fn error_bound(&self) -> f64 {
        let first = f64::from(self.first);
        (first * (first + 1.0) * (2.0 * self.chance).powi(self.votes)).max(f64::MIN_POSITIVE)
    }
}

impl<T> Trial<T> {
    fn settled(self, certainty: Certainty) -> Verdict<T> {
        Verdict::Settled(Outcome { value: self.value, algorithm: self.algorithm, certainty })
    }
}

impl<'a> Sampler<'a> {
    /// A sampler with the default primes.
    pub fn new(restriction: &'a Restriction<'a>) -> Self {
        Self { restriction, primes: Primes::default(), draws: 0 }
    }

    /// The same sampler, which draws from these primes.
    #[must_use]
    pub fn with_primes(self, primes: Primes) -> Self {
        Self { primes, ..self }
    }

    /// Runs `task` until the error bound is at most `allowed` or, with `None`, until the value is proven.
    pub fn settle<T: Task>(
        &mut self,
        task: &T,
        allowed: Option<f64>,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Verdict<T::Value>, Error> {
        let Some(allowed) = allowed else { return self.prove(task, rng, progress) };
        let earlier = self.draws;
        let mut agreed: Option<Agreement<T::Value>> = None;
        while agreed.as_ref().map_or(self.draws + 1, |run| run.first) <= earlier + MOST_FAILURES {
            self.draws += 1;
            let number = self.draws;
            let Some(draw) = self.draw(task, true, rng, &Guarded::quiet(progress, number > earlier + 1))?
            else {
                agreed = None;
                continue;
            };
            if draw.trial.is_proven {
                return Ok(draw.trial.settled(Certainty::Proven));
            }
            let Draw { trial: Trial { value, algorithm, .. }, chance, .. } = draw;
            let run = match agreed.filter(|run| run.value == value) {
                Some(run) => Agreement { votes: run.votes + 1, chance: run.chance.max(chance), ..run },
                None => Agreement {
                    value,
                    first: number,
                    votes: if T::NEEDS_CONFIRMATION { 0 } else { 1 },
                    chance,
                },
            };
            let error_bound = run.error_bound();
            progress.explain(format_args!(
                "after draw {number}, the chance of error is at most {:.1e}",
                error_bound.min(1.0)
            ));
            if run.votes > 0 && error_bound <= allowed {
                let certainty = Certainty::Probable { error_bound };
                return Ok(Verdict::Settled(Outcome { value: run.value, algorithm, certainty }));
            }
            if run.chance > HIGHEST_CHANCE || error_bound == f64::MIN_POSITIVE {
                return Ok(Verdict::Open(Some(run.value)));
            }
            agreed = Some(run);
        }
        Ok(Verdict::Open(agreed.map(|run| run.value)))
    }

    /// The value on one image, with a bound on the chance that a draw is wrong. `None` if a denominator vanished.
    pub fn guess<T: Task>(
        &self,
        task: &T,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Option<Outcome<T::Value>>, Error> {
        let outcome = |Draw { trial: Trial { value, algorithm, .. }, chance, .. }| Outcome {
            value,
            algorithm,
            certainty: Certainty::within(chance),
        };
        Ok(self.draw(task, true, rng, &Guarded::quiet(progress, true))?.map(outcome))
    }

    /// A wrong value on a matrix of numbers means that the prime divides one fixed integer. So the value is right
    /// once more primes agree on it than that integer can have.
    fn prove<T: Task>(
        &self,
        task: &T,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Verdict<T::Value>, Error> {
        let restriction = self.restriction;
        // Constants of a finite field have one image, which is a proof unless the algorithm itself is randomised.
        let may_randomise = !restriction.is_constant() || restriction.is_rational();
        // The cancellations of a dense matrix are long, and not worth confirming.
        let is_dense = restriction.is_dense();
        let first = if is_dense {
            self.draw(task, may_randomise, rng, progress)
        } else {
            self.draw(&Confirming(task), may_randomise, rng, progress)
        };
        let Some(Draw { trial, is_randomised, prime, .. }) = first? else {
            return Ok(Verdict::Open(None));
        };
        if trial.is_proven {
            return Ok(trial.settled(Certainty::Proven));
        }
        if !restriction.is_constant() {
            return Ok(Verdict::Open(Some(trial.value)));
        }
        let weight = trial.minors.weight;
        let bits = restriction.minor(1.0).bits * weight;
        let needed = self.primes.dividing(bits).floor() + 1.0;
        let is_cheap = needed * restriction.matrix.term_count() as f64 <= CHEAP_PROOF
            || weight <= DENSE_PROOF_WEIGHT && is_dense;
        if !is_cheap || self.primes.chance_of_dividing(bits) > HIGHEST_CHANCE {
            return Ok(Verdict::Open(Some(trial.value)));
        }
        progress.explain(format_args!("by Hadamard's bound, {needed} primes that agree are a proof"));
        let mut primes: HashSet<u64> = (!is_randomised).then_some(prime).into_iter().collect();
        while (primes.len() as f64) < needed {
            progress.advance("proving modulo primes", primes.len() as u64, needed as u64)?;
            match self.draw(task, false, rng, &Guarded::quiet(progress, true))? {
                Some(again) if again.trial.value == trial.value => primes.insert(again.prime),
                _ => return Ok(Verdict::Open(None)),
            };
        }
        Ok(trial.settled(Certainty::Proven))
    }

    /// Runs `task` on a random image. `None` if the draw is void, because a denominator vanished.
    fn draw<T: Task>(
        &self,
        task: &T,
        may_randomise: bool,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Option<Draw<T::Value>>, Error> {
        match self.restriction.field.constants().prime_field() {
            None => self.draw_in(self.primes.draw(rng), task, may_randomise, rng, progress),
            Some(field) if field.modulus() >= ENOUGH_POINTS => {
                self.draw_in(field, task, may_randomise, rng, progress)
            }
            Some(field) if self.restriction.is_constant() => self.draw_in(field, task, false, rng, progress),
            Some(field) => self.draw_in(
                GaloisField::with_at_least(field, ENOUGH_POINTS),
                task,
                may_randomise,
                rng,
                progress,
            ),
        }
    }

    fn draw_in<F: Residues, T: Task>(
        &self,
        field: F,
        task: &T,
        may_randomise: bool,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Option<Draw<T::Value>>, Error> {
        let restriction = self.restriction;
        let prime = field.characteristic();
        let points = if restriction.is_rational() { self.primes.least() } else { field.point_count() };
        let Some(image) = Image::new(field, restriction, may_randomise, rng) else { return Ok(None) };
        image.explain(progress);
        let result = task.run(&image, &Guarded::new(progress, &|| image.is_void()));
        if image.is_void() {
            return Ok(None);
        }
        let mut trial = result?;
        restriction.finished_draws.fetch_add(1, Relaxed);
        let is_randomised = image.is_randomised();
        trial.is_proven |= restriction.is_constant() && !restriction.is_rational() && !is_randomised;
        let mut chance = 0.0;
        if !trial.is_proven {
            let reach = image.reach() as f64;
            let minors = trial.minors.count * trial.minors.weight * reach;
            chance = minors * restriction.chance_of_vanishing(reach, self.primes, points);
            if is_randomised {
                chance += restriction.chance_of_bad_constants(points) + trial.minors.linear_forms / points;
            }
        }
        Ok(Some(Draw { trial, chance, is_randomised, prime }))
    }
}
