//! The error bound against the frequency of wrong answers, with primes so tiny that those are common.
//!
//! Each problem is built to vanish modulo many of the primes or at many of the points, so the bound is nearly sharp.

use std::sync::LazyLock;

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

/// So many names, as a list and as their product, which vanishes wherever one of them does.
fn names(count: usize) -> [String; 2] {
    [", ", "*"].map(|separator| (0..count).map(|k| format!("a{k}")).collect::<Vec<_>>().join(separator))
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
    fn exposes(self, factor: f64) {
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
    static PRIMES: LazyLock<Primes> = LazyLock::new(|| Primes::tiny(BITS).unwrap());
    Sampler::new(restriction).with_primes(*PRIMES)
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
        det(&format!("[[s, s], [s, s + {}]]", bad_number(40)), method, 1).exposes(1.5);
    }
    det(&format!("field: Q(i)\n[[s, i*s], [s, i*s + {}]]", bad_number(40)), DetMethod::Auto, 1).exposes(3.0);
    // Here no prime is bad, but many points are.
    let [list, product] = names(200);
    det(&format!("parameters: {list}\n[[s, s], [s, s + {product}]]"), DetMethod::Auto, 1).exposes(2.5);
}

#[test]
fn a_skew_determinant_is_wrong_no_more_often_than_its_bound_says() {
    // The bound allows for every row at every level, and here only one of them can fail. So it is far from sharp.
    for (rule, slack) in [("diff(t)", 130.0), ("shift(t)", 40.0), ("qshift(t, 2)", 40.0)] {
        for method in [DetMethod::Auto, DetMethod::Relax] {
            let text = format!("operator: s = {rule}\n[[s, s + 1], [s, s + 1 + {}*t]]", bad_number(4));
            det(&text, method, 1).exposes(slack);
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
        single_draws(&restriction, &task, |smith| smith.exponents.values() == [-1, 0]).exposes(3.5);
    }
}

#[test]
fn a_count_is_wrong_no_more_often_than_its_bound_says() {
    let bad = bad_number(20);
    // A wrong degree, a wrong index, a wrong order at 0, and a common factor that only some primes give.
    dof(&format!("[[s, s], [s, s + {bad}]]"), false, 1, Some(1)).exposes(3.5);
    dof(&format!("[[1, {bad}*s], [0, 1]]"), false, 0, Some(2)).exposes(3.5);
    dof(&format!("[[s + 1, 1], [1, 1 + {bad}]]"), true, 1, None).exposes(3.5);
    dof(&format!("[[s + 1], [s + 1 + {bad}]]"), false, 0, None).exposes(5.0);
    dof(
        &format!("operator: s = shift(t)\n[[s + 1, s + 1], [s + 1, s + 1 + {}*t]]", bad_number(4)),
        false,
        1,
        None,
    )
    .exposes(130.0);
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
    tally(Some(0.9), DRAWS).exposes(6.0);
    tally(Some(0.2), DRAWS).exposes(16.0);
    tally(None, 200);
}
