//! Input that is built against the prime and the point that a seed is going to draw.

use std::fmt;
use std::sync::Mutex;

use dvsf::text::Problem;
use dvsf::{Cancelled, DetQuery, Options, Progress, Valuation};

use crate::problems::seeded;

#[derive(Default)]
struct Steps(Mutex<Vec<String>>);

impl Progress for Steps {
    fn advance(&self, _: &'static str, _: u64, _: u64) -> Result<(), Cancelled> {
        Ok(())
    }

    fn explain(&self, step: fmt::Arguments<'_>) {
        self.0.lock().unwrap().push(step.to_string());
    }
}

/// ζ of [[s, s], [s, s + `excess`]] beside an identity, which is too large to be proven unasked, and the steps.
fn valuation(header: &str, excess: &str, exact: bool) -> (Valuation, String) {
    let entry = |i: usize, j: usize| match (i, j) {
        (1, 1) => format!("s + {excess}"),
        (0..2, 0..2) => "s".to_owned(),
        _ => u8::from(i == j).to_string(),
    };
    let row = |i| (0..250).map(|j| entry(i, j)).collect::<Vec<_>>().join(",");
    let problem: Problem =
        format!("{header}\n[{}]", (0..250).map(row).collect::<Vec<_>>().join(";")).parse().unwrap();
    let (mut options, steps) = (Options::default(), Steps::default());
    (options.exact, options.error) = (exact, 1e-3);
    let answer = dvsf::det(&problem, &DetQuery::default(), &options, &mut seeded(), &steps).unwrap();
    assert!(answer.certainty.is_proven() || !exact);
    assert!(answer.certainty.is_proven() || answer.certainty.error_bound() > 0.0);
    (answer.value.valuation, steps.0.into_inner().unwrap().join("\n"))
}

fn number_after<'a>(steps: &'a str, words: &str) -> &'a str {
    steps.split_once(words).unwrap().1.split(|c: char| !c.is_ascii_digit()).next().unwrap()
}

#[test]
fn exact_survives_an_unlucky_prime_or_point() {
    for header in ["", "operator: s = diff(t)", "operator: s = shift(t)"] {
        let (_, steps) = valuation(header, if header.is_empty() { "s" } else { "t" }, true);
        let mut zeros = vec![number_after(&steps, "modulo ").to_owned()];
        zeros.extend((!header.is_empty()).then(|| format!("(t - {})", number_after(&steps, "t = "))));
        for zero in zeros {
            let entry = format!("{zero}*s + 1");
            assert_ne!(valuation(header, &entry, false).0, Valuation::Finite(-2), "{entry} is not unlucky");
            assert_eq!(valuation(header, &entry, true).0, Valuation::Finite(-2), "{entry}");
            // A denominator that vanishes is seen, and costs only another draw.
            assert_eq!(
                valuation(header, &format!("1/{zero}*s + 1"), false).0,
                Valuation::Finite(-2),
                "1/{zero}"
            );
        }
    }
}
