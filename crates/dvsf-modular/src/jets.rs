//! Coefficients as they are near a point, for the algorithms that apply σ and δ to their own results.
//!
//! A value alone would not do, since putting a number for t is no homomorphism of an Ore ring. A derivation
//! needs a Taylor series, and a shift needs the values in a window of steps.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

use dvsf_field::{Field, Ore, Ring};
use dvsf_linalg::{Progress, memory};
use dvsf_series::{Error, SkewMatrix};

use crate::evaluator::{inverse, product};
use crate::guard::Guarded;
use crate::image::Image;
use crate::point::Residues;
use crate::restriction::Action;

/// The orders, or steps each way, that jets start with. This is enough unless terms cancel at several levels.
const FIRST_RADIUS: i64 = 4;

/// A coefficient near the point.
#[derive(Clone, Debug)]
pub(crate) enum Jet {
    Constant(u64),
    /// The values from step `start` on, or the Taylor coefficients with `start` = 0. The others are unknown.
    Varying {
        start: i64,
        values: Vec<u64>,
    },
}

/// The jets, which are a field as long as whatever vanishes at the point vanishes all around it.
#[derive(Clone, Debug)]
pub(crate) struct Jets<F> {
    field: F,
    derives: bool,
    /// The fewest orders, or steps each way, that were known in a test for zero.
    radius: Arc<AtomicI64>,
    /// Set if a jet that is not zero vanished at the point, or at one of the steps.
    unlucky: Arc<AtomicBool>,
}

/// What a run on jets found.
pub(crate) struct Run<T> {
    pub(crate) value: T,
    /// The μ such that the value is right if the ranks of Ω_1, ..., Ω_μ at the point are.
    pub(crate) levels: i64,
}

impl<F: Residues> Image<'_, F> {
    /// Runs `method` on jets, and again on longer ones until they were long enough for its result.
    pub(crate) fn on_jets<T>(
        &self,
        progress: &dyn Progress,
        method: impl Fn(&Jets<F>, &SkewMatrix<Jet>, &dyn Progress) -> Result<Run<T>, Error>,
    ) -> Result<T, Error> {
        let mut radius = FIRST_RADIUS;
        loop {
            memory::check::<u64>(&[self.restriction.matrix.term_count(), radius as usize, 16])?;
            let derives = matches!(self.restriction.action, Action::Derives { .. });
            let (field, unlucky) = (self.point.field.clone(), Arc::default());
            let jets = Jets { field, derives, radius: Arc::new(AtomicI64::new(radius)), unlucky };
            let has_failed = || jets.unlucky.load(Relaxed) || jets.radius.load(Relaxed) < 1;
            let result = self
                .jets(&jets, radius)
                .map(|matrix| method(&jets, &matrix, &Guarded::new(progress, &has_failed)));
            let Some(result) = result.filter(|_| !jets.unlucky.load(Relaxed)) else {
                self.make_void();
                return Err(dvsf_linalg::Cancelled.into());
            };
            if has_failed() {
                radius *= 2;
                continue;
            }
            // A jet that tested as zero may have terms beyond the radius. They cannot affect Ω_μ if the radius is at
            // least 2μ - 1.
            let Run { value, levels } = result?;
            let missing = 2 * levels - 1 - jets.radius.load(Relaxed);
            if missing <= 0 {
                self.extend_reach(levels as u64);
                return Ok(value);
            }
            radius += missing.max(radius / 2);
            progress.explain(format_args!("starting again with the coefficients known to radius {radius}"));
        }
    }

    /// The matrix of jets, or `None` if a coefficient or a denominator vanishes.
    fn jets(&self, jets: &Jets<F>, radius: i64) -> Option<SkewMatrix<Jet>> {
        let (start, length) = if jets.derives { (0, radius as usize) } else { (1 - radius, 1) };
        let steps = start..if jets.derives { 1 } else { radius };
        let mut evaluators: Vec<_> =
            steps.map(|step| self.point.evaluator(step, length)).collect::<Option<_>>()?;
        let mut jet = |x: &dvsf_field::symbolic::Expr| {
            if !x.varies() {
                return evaluators[0].value(x).map(Jet::Constant);
            }
            let mut values = Vec::new();
            for evaluator in &mut evaluators {
                values.extend(evaluator.series(x)?.into_iter().chain(std::iter::repeat(0)).take(length));
            }
            Some(Jet::Varying { start, values })
        };
        let mut all = self
            .restriction
            .matrix
            .terms()
            .map(|term| jet(&term.coefficient))
            .collect::<Option<Vec<_>>>()?
            .into_iter();
        let image = self.restriction.matrix.map(jets, |_| all.next().expect("there is one for each term"));
        // The methods read their search bound off this matrix, so it must have the signature of the true one.
        Some(image).filter(|image| image.term_count() == self.restriction.matrix.term_count())
    }
}

impl<F: Residues> Jets<F> {
    /// Applies `operation` to the places where both are known.
    fn both(a: (i64, &[u64]), b: (i64, &[u64]), operation: impl Fn(&u64, &u64) -> u64) -> Jet {
        let start = a.0.max(b.0);
        let [a, b] = [a, b].map(|(own, values)| values.iter().skip((start - own) as usize));
        Jet::Varying { start, values: a.zip(b).map(|(a, b)| operation(a, b)).collect() }
    }

    fn map(a: &Jet, operation: impl Fn(&u64) -> u64) -> Jet {
        match a {
            Jet::Constant(a) => Jet::Constant(operation(a)),
            Jet::Varying { start, values } => {
                Jet::Varying { start: *start, values: values.iter().map(operation).collect() }
            }
        }
    }
}

impl<F: Residues> Field for Jets<F> {
    type Elem = Jet;

    fn characteristic(&self) -> u64 {
        self.field.characteristic()
    }

    fn integer(&self, n: i64) -> Jet {
        Jet::Constant(self.field.integer(n))
    }

    fn is_zero(&self, a: &Jet) -> bool {
        let (start, values) = match a {
            Jet::Constant(a) => return *a == 0,
            Jet::Varying { start, values } => (*start, values),
        };
        let end = start + values.len() as i64;
        let radius = if self.derives { end } else { end.min(1 - start) };
        if radius < self.radius.load(Relaxed) {
            self.radius.fetch_min(radius, Relaxed);
        }
        let is_zero = values.iter().all(|&value| value == 0);
        if !is_zero && if self.derives { values[0] == 0 } else { values.contains(&0) } {
            self.unlucky.store(true, Relaxed);
        }
        is_zero
    }

    fn add(&self, a: &Jet, b: &Jet) -> Jet {
        let field = &self.field;
        match (a, b) {
            (Jet::Varying { start: s, values: a }, Jet::Varying { start: t, values: b }) => {
                Self::both((*s, a), (*t, b), |a, b| field.add(a, b))
            }
            (Jet::Constant(c), Jet::Varying { values, .. })
            | (Jet::Varying { values, .. }, Jet::Constant(c))
                if self.derives =>
            {
                let mut values = values.clone();
                values.iter_mut().take(1).for_each(|first| *first = field.add(first, c));
                Jet::Varying { start: 0, values }
            }
            (Jet::Constant(c), other) | (other, Jet::Constant(c)) => Self::map(other, |x| field.add(x, c)),
        }
    }

    fn neg(&self, a: &Jet) -> Jet {
        Self::map(a, |x| self.field.neg(x))
    }

    fn mul(&self, a: &Jet, b: &Jet) -> Jet {
        let field = &self.field;
        match (a, b) {
            (Jet::Constant(0), _) | (_, Jet::Constant(0)) => Jet::Constant(0),
            (Jet::Constant(c), other) | (other, Jet::Constant(c)) => Self::map(other, |x| field.mul(x, c)),
            (Jet::Varying { values: a, .. }, Jet::Varying { values: b, .. }) if self.derives => {
                Jet::Varying { start: 0, values: product(field, a, b, a.len().min(b.len())) }
            }
            (Jet::Varying { start: s, values: a }, Jet::Varying { start: t, values: b }) => {
                Self::both((*s, a), (*t, b), |a, b| field.mul(a, b))
            }
        }
    }

    /// A nonzero jet that vanishes at the point gets a placeholder. The test for zero has then made the draw void.
    fn inv(&self, a: &Jet) -> Option<Jet> {
        (!self.is_zero(a)).then(|| match a {
            Jet::Varying { values, .. } if self.derives => {
                let values = inverse(&self.field, values, values.len()).unwrap_or_else(|| values.clone());
                Jet::Varying { start: 0, values }
            }
            _ => Self::map(a, |x| self.field.inv(x).unwrap_or(1)),
        })
    }
}

impl<F: Residues> Ring for Jets<F> {
    type Field = Self;

    fn field(&self) -> &Self {
        self
    }
}

impl<F: Residues> Ore for Jets<F> {
    fn sigma(&self, a: &Jet) -> Jet {
        self.sigma_power(a, 1)
    }

    fn sigma_inverse(&self, a: &Jet) -> Jet {
        self.sigma_power(a, -1)
    }

    fn sigma_power(&self, a: &Jet, power: i64) -> Jet {
        match a {
            Jet::Varying { start, values } if !self.derives => {
                Jet::Varying { start: start - power, values: values.clone() }
            }
            _ => a.clone(),
        }
    }

    fn delta(&self, a: &Jet) -> Jet {
        match a {
            Jet::Varying { values, .. } if self.derives => {
                let derived =
                    values.iter().zip(0..).skip(1).map(|(x, j)| self.field.mul(x, &self.field.integer(j)));
                Jet::Varying { start: 0, values: derived.collect() }
            }
            _ => Jet::Constant(0),
        }
    }

    fn has_sigma(&self) -> bool {
        !self.derives
    }

    fn has_delta(&self) -> bool {
        self.derives
    }
}
