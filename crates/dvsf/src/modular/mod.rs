//! Answers from images in finite fields, repeated until they are sure enough.
//!
//! `docs/error-bound.md` derives the bounds that are used here.

mod filter;
mod generators;
mod image;
mod jets;
mod plain;
mod point;
mod size;

use std::collections::HashSet;

use dvsf_field::{GaloisField, PrimeField};
use dvsf_linalg::Progress;
use rand::RngCore;

pub(crate) use self::filter::dependent_rows;
pub(crate) use self::image::Image;
pub(crate) use self::jets::Run;
pub(crate) use self::plain::{Plain, outline};
pub(crate) use self::point::Residues;
use crate::watch::Guarded;
use crate::{Certainty, Error};

/// A prime field with fewer elements than this draws its points from an extension.
const ENOUGH_POINTS: u64 = 1 << 44;
/// After this many draws that are spoilt or disagree, the images are given up.
const PATIENCE: u32 = 20;
/// Up to this many terms times primes, any matrix is proven modulo primes. Past it, only a dense one whose answer
/// rests on its own minors is.
const SPARSE_PROOF: f64 = 2e6;

/// A computation that can be done on any image of a matrix.
pub(crate) trait Task {
    type Value: PartialEq;

    /// Whether only a later run that agrees vouches for a value, because the draw decides which minors it rests on.
    const NEEDS_A_WITNESS: bool = false;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Self::Value>, dvsf_series::Error>;
}

/// What one image gave.
pub(crate) struct Trial<T> {
    value: T,
    is_proven: bool,
    /// The value is right unless one of this many minors vanishes, at each level up to the image's reach.
    minors: f64,
    /// How many times as large as a minor of the matrix they are.
    weight: f64,
}

impl<T> Trial<T> {
    /// A value that rests on one minor at each level, unless it is proven.
    pub(crate) fn new(value: T, is_proven: bool) -> Self {
        Self { value, is_proven, minors: 1.0, weight: 1.0 }
    }

    pub(crate) fn resting_on(self, minors: f64, weight: f64) -> Self {
        Self { minors, weight, ..self }
    }
}

/// A trial, with what its image says of it.
struct Outcome<T> {
    trial: Trial<T>,
    /// Bounds the chance that a draw gives a wrong value, by a run that reaches no further than this one.
    chance: f64,
    gambled: bool,
    prime: u64,
}

/// What the images came to.
pub(crate) enum Verdict<T> {
    Settled(T, Certainty),
    /// They cannot give the certainty that was asked for. The value, if any, is a good guess.
    Open(Option<T>),
}

/// Runs `task` until the chance of a wrong value is at most `tolerance` or, with none, until it is proven.
pub(crate) fn settle<T: Task>(
    plain: &Plain<'_>,
    task: &T,
    tolerance: Option<f64>,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Verdict<T::Value>, Error> {
    let Some(tolerance) = tolerance else { return prove(plain, task, rng, progress) };
    // The run of agreeing trials: its value, the number of its first draw, its length and its greatest chance.
    let (mut agreed, mut first, mut votes, mut chance) = (None, 1, 0, 0f64);
    for number in 1.. {
        if first > PATIENCE {
            break;
        }
        let Some(outcome) = draw(plain, task, true, number > 1, rng, progress)? else {
            (agreed, first) = (None, number + 1);
            continue;
        };
        if outcome.trial.is_proven {
            return Ok(Verdict::Settled(outcome.trial.value, Certainty::Proven));
        }
        if agreed.as_ref() != Some(&outcome.trial.value) {
            (first, votes, chance) = (number, if T::NEEDS_A_WITNESS { -1 } else { 0 }, 0.0);
        }
        (votes, chance) = (votes + 1, chance.max(outcome.chance));
        // A bound too small for a double is still not zero.
        let error_bound =
            (f64::from(first * (first + 1)) * (2.0 * chance).powi(votes)).max(f64::MIN_POSITIVE);
        progress.explain(format_args!(
            "after draw {number}, the chance of error is at most {:.1e}",
            error_bound.min(1.0)
        ));
        if votes > 0 && error_bound <= tolerance {
            return Ok(Verdict::Settled(outcome.trial.value, Certainty::Probable { error_bound }));
        }
        agreed = Some(outcome.trial.value);
        if chance > 0.25 || (votes > 0 && error_bound == f64::MIN_POSITIVE) {
            break;
        }
    }
    Ok(Verdict::Open(agreed))
}

/// The value on one image.
pub(crate) fn guess<T: Task>(
    plain: &Plain<'_>,
    task: &T,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Option<T::Value>, Error> {
    Ok(draw(plain, task, true, true, rng, progress)?.map(|outcome| outcome.trial.value))
}

/// A wrong value on a matrix of numbers means that the prime divides one fixed integer. So the value is right
/// once more primes agree on it than that integer can have.
fn prove<T: Task>(
    plain: &Plain<'_>,
    task: &T,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Verdict<T::Value>, Error> {
    let may_gamble = !plain.is_constant() || plain.is_rational();
    let Some(Outcome { trial, gambled, prime, .. }) = draw(plain, task, may_gamble, false, rng, progress)?
    else {
        return Ok(Verdict::Open(None));
    };
    if trial.is_proven {
        return Ok(Verdict::Settled(trial.value, Certainty::Proven));
    }
    if !plain.is_constant() {
        return Ok(Verdict::Open(Some(trial.value)));
    }
    let needed = (plain.minor(1.0).bits * trial.weight / f64::from(PrimeField::RANDOM_BITS)).floor() + 1.0;
    let is_cheap = needed * plain.matrix.term_count() as f64 <= SPARSE_PROOF
        || trial.weight <= 2.0 && expand::is_dense(&plain.signature());
    if !is_cheap {
        return Ok(Verdict::Open(Some(trial.value)));
    }
    progress.explain(format_args!("by Hadamard's bound, {needed} primes that agree are a proof"));
    let mut primes: HashSet<u64> = (!gambled).then_some(prime).into_iter().collect();
    while (primes.len() as f64) < needed {
        progress.advance("proving modulo primes", primes.len() as u64, needed as u64)?;
        match draw(plain, task, false, true, rng, progress)? {
            Some(again) if again.trial.value == trial.value => primes.insert(again.prime),
            _ => return Ok(Verdict::Open(None)),
        };
    }
    Ok(Verdict::Settled(trial.value, Certainty::Proven))
}

/// Runs `task` on a random image. `None` if the draw was spoilt.
fn draw<T: Task>(
    plain: &Plain<'_>,
    task: &T,
    may_gamble: bool,
    is_quiet: bool,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Option<Outcome<T::Value>>, Error> {
    let progress = &Guarded::quiet(progress, is_quiet);
    match plain.field.constants().prime_field() {
        None => draw_in(PrimeField::random(rng), plain, task, may_gamble, rng, progress),
        Some(field) if field.modulus() >= ENOUGH_POINTS => {
            draw_in(field, plain, task, may_gamble, rng, progress)
        }
        Some(field) if plain.is_constant() => draw_in(field, plain, task, false, rng, progress),
        Some(field) => {
            draw_in(GaloisField::with_at_least(field, ENOUGH_POINTS), plain, task, may_gamble, rng, progress)
        }
    }
}

fn draw_in<F: Residues, T: Task>(
    field: F,
    plain: &Plain<'_>,
    task: &T,
    may_gamble: bool,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Option<Outcome<T::Value>>, Error> {
    let (prime, is_rational) = (field.characteristic(), plain.is_rational());
    let points = if is_rational { f64::from(PrimeField::RANDOM_BITS).exp2() } else { field.sample_size() };
    let Some(image) = Image::new(field, plain, may_gamble, rng) else { return Ok(None) };
    match &plain.field.names().variable {
        Some(name) if !plain.commutes() => {
            progress.explain(format_args!("working modulo {prime}, near {name} = {}", image.point.variable));
        }
        _ if plain.is_constant() => progress.explain(format_args!("working modulo {prime}")),
        _ => progress.explain(format_args!("working modulo {prime}, at a random point")),
    }
    if plain.copies > 1 {
        progress.explain(format_args!(
            "each row and column below stands {} times, once for each basis element",
            plain.copies
        ));
    }
    let result = task.run(&image, &Guarded::new(progress, &|| image.is_spoilt()));
    if image.is_spoilt() {
        return Ok(None);
    }
    let (mut trial, gambled, reach) = (result?, image.gambled(), image.reach() as f64);
    trial.is_proven |= plain.is_constant() && !is_rational && !gambled;
    let chance = if trial.is_proven {
        0.0
    } else {
        let gamble = if gambled { plain.gamble(points) } else { 0.0 };
        trial.minors * trial.weight * reach * plain.chance(reach, points) + gamble
    };
    Ok(Some(Outcome { trial, chance, gambled, prime }))
}
