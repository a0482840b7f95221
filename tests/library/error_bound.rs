//! The error bound against the frequency of wrong answers, with primes so tiny that those are common.
//!
//! Each problem is built to vanish modulo many of the primes or at many of the points, so the bound is nearly sharp.

use dvsf::text::Problem;
use dvsf::{DetMethod, Silent, SmithMethod, Solutions, Valuation};
use dvsf_field::PrimeField;
use dvsf_model::Local;
use dvsf_modular::{DetTask, Primes, Restriction, Sampler, SmithTask, Task, Verdict};
use dvsf_systems::CountTask;

use crate::problems::seeded;

/// The primes lie between 2^BITS and twice that.
const BITS: u32 = 12;
const DRAWS: usize = 4000;

/// The product of the first few of those primes.
fn bad_number(count: usize) -> String {
    let primes = (1 << BITS..).filter(|&n| PrimeField::new(n).is_ok());
    primes.take(count).map(|p| p.to_string()).collect::<Vec<_>>().join("*")
}

/// A polynomial with so many roots modulo every prime.
fn bad_polynomial(name: &str, degree: usize) -> String {
    format!("({name} - 1)") + &(2..=degree).map(|root| format!("*({name} - {root})")).collect::<String>()
}

/// Each value that is wrong, with the bound that came with it, and how many values there were in all.
struct Tally {
    wrong: Vec<f64>,
    draws: usize,
}

impl Tally {
    /// What the bound promises: for every x, a wrong value comes with a bound of at most x with a chance of at most x.
    #[track_caller]
    fn keeps_the_promise(mut self) -> Self {
        self.wrong.sort_by(f64::total_cmp);
        for (count, bound) in (1..).zip(&self.wrong) {
            let expected = bound * self.draws as f64;
            assert!(*bound > 0.0, "a wrong value was called proven");
            assert!(
                f64::from(count) <= expected + 3.0 * expected.sqrt(),
                "{count} wrong with a bound of {bound}"
            );
        }
        self
    }

    /// Checks that the problem is hard enough to expose a bound that is `factor` times too small.
    #[track_caller]
    fn is_sharp_within(self, factor: f64) {
        let expected = self.wrong.iter().copied().fold(0.0, f64::max) * self.draws as f64 / factor;
        let count = self.wrong.len();
        assert!(
            count as f64 > expected + 3.0 * expected.sqrt(),
            "{count} wrong, for a bound of {:?}",
            self.wrong.last()
        );
    }
}

fn sampler<'a>(restriction: &'a Restriction<'a>) -> Sampler<'a> {
    Sampler::new(restriction).with_primes(Primes::tiny(BITS).unwrap())
}

fn single_draws<T: Task>(
    restriction: &Restriction<'_>,
    task: &T,
    is_right: impl Fn(&T::Value) -> bool,
) -> Tally {
    let rng = &mut seeded();
    let outcomes = (0..DRAWS).filter_map(|_| sampler(restriction).guess(task, rng, &Silent).unwrap());
    let wrong = outcomes.filter(|outcome| !is_right(&outcome.value));
    Tally { wrong: wrong.map(|outcome| outcome.certainty.error_bound()).collect(), draws: DRAWS }
        .keeps_the_promise()
}

fn det(text: &str, method: DetMethod, degree: i64) -> Tally {
    let problem: Problem = text.parse().unwrap();
    let local = Local::new(&problem, None).unwrap();
    let restriction = Restriction::new(&local).unwrap().unwrap();
    let task = DetTask::new(&problem, &local, Some(&restriction), None, method).unwrap();
    single_draws(&restriction, &task, |&value| value == Valuation::Finite(-degree))
}

fn dof(text: &str, discrete: bool, dof: u64, index: Option<u64>) -> Tally {
    let problem: Problem = text.parse().unwrap();
    let (local, time) = Local::system(&problem, discrete).unwrap();
    let restriction = Restriction::new(&local).unwrap().unwrap();
    let task = CountTask::new(&local, Some(&restriction), time);
    single_draws(&restriction, &task, |value: &Solutions| (value.dof, value.index) == (Some(dof), index))
}

#[test]
fn a_determinant_is_wrong_no_more_often_than_its_bound_says() {
    for method in [DetMethod::Auto, DetMethod::Relax, DetMethod::Faithful, DetMethod::Expand] {
        det(&format!("[[s, s], [s, s + {}]]", bad_number(40)), method, 1).is_sharp_within(1.5);
    }
    // Its numbers are long, which the bound must allow for though no prime divides them all.
    det(&format!("parameters: a\n[[s, s], [s, s + {}]]", bad_polynomial("a", 40)), DetMethod::Auto, 1)
        .is_sharp_within(12.0);
    det(&format!("field: Q(i)\n[[s, i*s], [s, i*s + {}]]", bad_number(40)), DetMethod::Auto, 1)
        .is_sharp_within(3.0);
    // Here no prime is bad, and only the roots of a^512 - 1 are.
    det("parameters: a\n[[s, s], [s, s + a^512 - 1]]", DetMethod::Auto, 1).is_sharp_within(300.0);
}

#[test]
fn a_skew_determinant_is_wrong_no_more_often_than_its_bound_says() {
    for rule in ["diff(t)", "shift(t)", "qshift(t, 2)", "euler(t)"] {
        let text = format!("operator: s = {rule}\n[[s, s], [s, s + {}*t]]", bad_number(8));
        for method in [DetMethod::Auto, DetMethod::Relax] {
            det(&text, method, 1).is_sharp_within(60.0);
        }
    }
}

#[test]
fn exponents_are_wrong_no_more_often_than_their_bound_says() {
    let problem: Problem = format!("[[s, s, 1], [s, s + {}, 1]]", bad_number(20)).parse().unwrap();
    let local = Local::new(&problem, None).unwrap();
    let restriction = Restriction::new(&local).unwrap().unwrap();
    for method in [SmithMethod::Auto, SmithMethod::Expand, SmithMethod::Eliminate] {
        let task = SmithTask::new(&problem, &local, None, method).unwrap();
        single_draws(&restriction, &task, |smith| smith.exponents.values() == [-1, 0]).is_sharp_within(3.5);
    }
}

#[test]
fn a_count_is_wrong_no_more_often_than_its_bound_says() {
    let bad = bad_number(20);
    // A wrong degree, a wrong index, a wrong order at 0, and a common factor that only some primes give.
    dof(&format!("[[s, s], [s, s + {bad}]]"), false, 1, Some(1)).is_sharp_within(3.5);
    dof(&format!("[[1, {bad}*s], [0, 1]]"), false, 0, Some(2)).is_sharp_within(3.5);
    dof(&format!("[[s + 1, 1], [1, 1 + {bad}]]"), true, 1, None).is_sharp_within(3.5);
    dof(&format!("[[s + 1], [s + 1 + {bad}]]"), false, 0, None).is_sharp_within(5.0);
    dof(&format!("operator: s = diff(t)\n[[s, s], [s, s + {}*t]]", bad_number(4)), false, 1, Some(1))
        .is_sharp_within(400.0);
}

#[test]
fn repeated_draws_are_wrong_no_more_often_than_the_bound_that_is_printed() {
    let problem: Problem = format!("[[s, s], [s, s + {}]]", bad_number(60)).parse().unwrap();
    let local = Local::new(&problem, None).unwrap();
    let restriction = Restriction::new(&local).unwrap().unwrap();
    let task = DetTask::new(&problem, &local, Some(&restriction), None, DetMethod::Auto).unwrap();
    let rng = &mut seeded();
    let mut tally = |allowed: Option<f64>, draws| {
        let settle = |_| match sampler(&restriction).settle(&task, allowed, rng, &Silent).unwrap() {
            Verdict::Settled(outcome) => Some(outcome),
            Verdict::Open(_) => None,
        };
        let settled: Vec<_> = (0..draws).filter_map(settle).collect();
        assert!(settled.iter().all(|outcome| outcome.certainty.error_bound() <= allowed.unwrap_or(0.0)));
        let wrong = settled.iter().filter(|outcome| outcome.value != Valuation::Finite(-1));
        Tally { wrong: wrong.map(|outcome| outcome.certainty.error_bound()).collect(), draws }
            .keeps_the_promise()
    };
    // One draw is enough for the first, and two must agree for the second.
    tally(Some(0.9), DRAWS).is_sharp_within(6.0);
    tally(Some(0.2), DRAWS).is_sharp_within(16.0);
    tally(None, 200);
}
