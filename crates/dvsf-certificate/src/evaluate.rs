//! The checkers' own test for independent rows: one evaluation of the coefficients in a finite field.
//!
//! The evaluation is a ring homomorphism, so rows that are independent after it were independent before. It shares no
//! code with the images that the solvers work on. If it fails or shows nothing, the caller eliminates exactly.

use std::collections::HashMap;
use std::sync::LazyLock;

use dvsf_field::symbolic::{Atom, Coefficients, Expr, Summand, Wave};
use dvsf_field::{GaloisField, PrimeField, Sample};
use dvsf_linalg::{Silent, SparseLu, SparseMatrix, memory};
use dvsf_model::parts::{Target, right_multiplication};
use rand::SeedableRng;
use rand::rngs::StdRng;

/// A prime q for which p = 4q + 1 is prime too. Characteristic 0 is evaluated modulo that p.
///
/// The fourth powers modulo p are a group of order q, in which a power with a rational exponent has one value. And
/// 2 is no square, since p is 5 modulo 8, so 2^q is a square root of -1.
const SUBGROUP_ORDER: u64 = 281_474_976_710_413;
/// A finite field is extended until it has this many values for an indeterminate.
const ENOUGH_POINTS: u64 = 1 << 40;

/// The integers modulo p. Making a field tests that its modulus is prime, so this one and the next are made once.
static RESIDUES: LazyLock<PrimeField> = LazyLock::new(|| prime(4 * SUBGROUP_ORDER + 1));
/// The exponents of the group of order [`SUBGROUP_ORDER`].
static EXPONENTS: LazyLock<PrimeField> = LazyLock::new(|| prime(SUBGROUP_ORDER));

/// True only if the rows are left independent. False proves nothing.
pub(crate) fn shows_independent_rows(coefficients: &Coefficients, matrix: &SparseMatrix<Expr>) -> bool {
    let values = || (0..matrix.rows()).flat_map(|i| matrix.row(i).iter().map(|(_, value)| value));
    let copies = if values().any(|x| x.any_summand(|s| s.basis() > 0)) {
        coefficients.constants().dimension()
    } else {
        1
    };
    let rank = match coefficients.constants().prime_field() {
        None => Evaluation::new(*RESIDUES).rank(coefficients, matrix, copies),
        Some(field) if values().all(Expr::is_constant) => {
            Evaluation::new(field).rank(coefficients, matrix, copies)
        }
        Some(field) => Evaluation::new(GaloisField::with_at_least(field, ENOUGH_POINTS)).rank(
            coefficients,
            matrix,
            copies,
        ),
    };
    rank == Some(matrix.rows() * copies)
}

fn prime(modulus: u64) -> PrimeField {
    PrimeField::new(modulus).expect("the constant was chosen to be prime")
}

/// Something that is algebraically independent of all the others, and so may be given any value.
#[derive(PartialEq, Eq, Hash)]
enum Indeterminate {
    Variable,
    Atom(Atom),
    /// exp(m), or exp(i m) if `is_angle`, for the monomial m.
    Exponential {
        is_angle: bool,
        degree: u32,
        powers: Vec<(Atom, u32)>,
    },
}

/// Its methods return `None` if a denominator vanishes.
struct Evaluation<F> {
    field: F,
    values: HashMap<Indeterminate, u64>,
    /// It has a fixed seed, so a check always comes out the same.
    rng: StdRng,
}

impl<F: Target<Elem = u64> + Sample> Evaluation<F> {
    fn new(field: F) -> Self {
        Self { field, values: HashMap::new(), rng: StdRng::seed_from_u64(1) }
    }

    /// The rank of the image, in which each coefficient is a block of size `copies`.
    fn rank(
        mut self,
        coefficients: &Coefficients,
        matrix: &SparseMatrix<Expr>,
        copies: usize,
    ) -> Option<usize> {
        memory::check::<[u64; 4]>(&[matrix.stored(), copies, copies]).ok()?;
        let mut image = SparseMatrix::new(matrix.columns() * copies);
        let mut rows = vec![Vec::new(); copies];
        for i in 0..matrix.rows() {
            for (j, x) in matrix.row(i).iter() {
                if copies == 1 {
                    rows[0].push((j, self.value(x)?));
                    continue;
                }
                for (k, entry) in right_multiplication(coefficients, x).entries().iter().enumerate() {
                    rows[k / copies].push((j * copies + k % copies, self.value(entry)?));
                }
            }
            rows.iter_mut().for_each(|row| image.push_row(row.drain(..).filter(|&(_, value)| value != 0)));
        }
        SparseLu::new(&self.field, &image, &Silent).ok().map(|lu| lu.rank())
    }

    /// The value of a coefficient that is free of the generators of the constants.
    fn value(&mut self, x: &Expr) -> Option<u64> {
        if let Some(number) = x.as_rational() {
            return self.field.number(number);
        }
        let mut value = self.sum(&x.numerator())?;
        for factor in x.denominator() {
            let base = self.sum(factor.base())?;
            value = self.field.mul(&value, &self.field.pow(&self.field.inv(&base)?, factor.power().into()));
        }
        Some(value)
    }

    fn sum(&mut self, summands: &[Summand]) -> Option<u64> {
        let mut sum = 0;
        for summand in summands {
            let value = self.summand(summand)?;
            sum = self.field.add(&sum, &value);
        }
        Some(sum)
    }

    fn summand(&mut self, summand: &Summand) -> Option<u64> {
        let mut factors = vec![self.field.number(summand.coefficient())?];
        factors.push(self.power(Indeterminate::Variable, summand.degree().into()));
        for power in summand.powers() {
            factors.push(self.power(Indeterminate::Atom(power.atom), power.exponent.into()));
        }
        factors.push(self.exponential(summand.exponent(), false)?);
        factors.push(self.wave(summand.wave())?);
        Some(factors.iter().fold(self.field.one(), |product, factor| self.field.mul(&product, factor)))
    }

    fn power(&mut self, base: Indeterminate, exponent: u64) -> u64 {
        let value = self.values.entry(base).or_insert_with(|| self.field.sample(&mut self.rng));
        self.field.pow(value, exponent)
    }

    /// exp(P), or exp(i P) if `is_angle`. Only characteristic 0 has these.
    fn exponential(&mut self, argument: &[Summand], is_angle: bool) -> Option<u64> {
        let mut product = self.field.one();
        for part in argument {
            let powers = part.powers().iter().map(|power| (power.atom, power.exponent)).collect();
            let base = Indeterminate::Exponential { is_angle, degree: part.degree(), powers };
            let in_subgroup = Some(self.power(base, 4)).filter(|&value| value != 0)?;
            let factor = self.field.pow(&in_subgroup, EXPONENTS.rational(part.coefficient())?);
            product = self.field.mul(&product, &factor);
        }
        Some(product)
    }

    /// Euler's formulas.
    fn wave(&mut self, wave: Wave<'_>) -> Option<u64> {
        let (Wave::Cos(angle) | Wave::Sin(angle)) = wave else { return Some(self.field.one()) };
        let forward = self.exponential(angle, true)?;
        let field = &self.field;
        let backward = field.inv(&forward)?;
        let two = field.integer(2);
        Some(match wave {
            Wave::Sin(_) => {
                let twice_i = field.mul(&two, &field.pow(&two, SUBGROUP_ORDER));
                field.mul(&field.sub(&forward, &backward), &field.inv(&twice_i)?)
            }
            _ => field.mul(&field.add(&forward, &backward), &field.inv(&two)?),
        })
    }
}

#[cfg(test)]
mod tests {
    use dvsf_field::{Field, Ring};
    use dvsf_text::Problem;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    /// Headers, each with coefficients that hide identities from a careless evaluation.
    const FIELDS: [(&str, [&str; 5]); 5] = [
        ("operator: D = diff(t)", ["sin(t/2)", "cos(t/3)", "exp(t/2)", "exp(-t + t^2)", "1/(2 + sin(t))"]),
        ("operator: D = diff(t)\nparameters: a\nfunctions: f", ["a", "f'", "1/(f + t)", "cos(a*t)", "3/7"]),
        ("field: Q(i)\noperator: D = diff(t)", ["i", "sin(t)", "cos(t) + i*sin(t)", "t - i", "2"]),
        ("field: H\nparameters: a", ["i", "j + a", "k - 1", "1/(a + i)", "2"]),
        ("field: GF(2)[w]/(w^2 + w + 1)\noperator: S = shift(n)", ["w", "n", "n^2 + n", "1/(n + w)", "1"]),
    ];

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        /// The second row is the first times a factor on the left, and then perhaps changed in one place.
        #[test]
        fn dependent_rows_are_never_called_independent(
            (header, texts) in prop::sample::select(&FIELDS[..]),
            picks in prop::array::uniform3((0..5usize, 0..5usize)),
            is_changed: bool,
        ) {
            let problem: Problem = format!("{header}\n[[1]]").parse().unwrap();
            let field = problem.operator().field();
            let products = picks.map(|(i, j)| format!("({})*({})", texts[i], texts[j]));
            let [a, b, factor] = products.map(|text| problem.reader().coefficient(&text).unwrap());
            let last = field.add(&field.mul(&factor, &b), &field.integer(is_changed.into()));
            let mut matrix = SparseMatrix::new(2);
            matrix.push_row([(0, a.clone()), (1, b)]);
            matrix.push_row([(0, field.mul(&factor, &a)), (1, last)]);
            prop_assert_eq!(shows_independent_rows(field, &matrix), is_changed);
        }
    }
}
