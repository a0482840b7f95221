//! Irreducibility over Q, by Zassenhaus's method: factor modulo a prime, lift, and try the products.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::Unsupported;
use super::scalars::Scalars;
use crate::{Commutative, Poly, PrimeField, Rational, Rationals, Sample};

/// The longest numerator or denominator of a coefficient, and the longest coefficient once they are cleared.
const MAX_BITS: u64 = 256;
/// A prime with at most this many modular factors is used at once, since they have few subsets to try.
const FEW_FACTORS: usize = 4;
/// The most modular factors whose subsets are tried. Each further factor doubles that work.
const MAX_FACTORS: usize = 16;
/// The further primes that are tried in search of [`FEW_FACTORS`], before up to [`MAX_FACTORS`] are accepted.
const EXTRA_PRIMES: usize = 4;
/// The search gives up after this many further primes. An irreducible f has no root modulo at least one prime
/// in every deg f, so it would have passed by then unless it was made to defeat these primes.
const MAX_EXTRA_PRIMES: usize = 400;

/// Whether a polynomial of positive degree is irreducible.
pub(super) fn over_rationals(f: &Poly<Rational>) -> Result<bool, Unsupported> {
    let is_short = |c: &Rational| c.to_big().numer().bits().max(c.to_big().denom().bits()) <= MAX_BITS;
    let content =
        f.coefficients().iter().all(is_short).then(|| Scalars::new(None).content(f.coefficients().iter()));
    let f = content.and_then(|content| content.inverse()).map(|scale| f.scaled(&Rationals, &scale));
    let f =
        f.filter(|f| f.coefficients().iter().all(is_short)).ok_or(Unsupported::ModulusHeight(MAX_BITS))?;
    if f.degree() == Some(1) {
        return Ok(true);
    }
    if f.coefficients()[0].is_zero() || Rationals.gcd(&f, &f.derivative(&Rationals)).degree() != Some(0) {
        return Ok(false);
    }
    let primes = (1u64 << 60..).filter_map(|n| PrimeField::new(n).ok());
    let images = primes.filter_map(|field| {
        let image = Poly::new(&field, field.rationals(f.coefficients())?);
        let is_good =
            image.degree() == f.degree() && field.gcd(&image, &image.derivative(&field)).degree() == Some(0);
        is_good.then(|| (field, factors(&field, image.monic(&field))))
    });
    // Some primes split f completely, and there are twice as many products to try for each further factor.
    let mut best: Option<(PrimeField, Vec<Poly<u64>>)> = None;
    for (tried, (field, factors)) in images.enumerate() {
        let fewest =
            best.take().filter(|(_, known)| known.len() <= factors.len()).unwrap_or((field, factors));
        if fewest.1.len() <= FEW_FACTORS || (tried >= EXTRA_PRIMES && fewest.1.len() <= MAX_FACTORS) {
            return Ok(!has_factor(&f, &fewest.0, &fewest.1));
        }
        if tried == MAX_EXTRA_PRIMES {
            break;
        }
        best = Some(fewest);
    }
    Err(Unsupported::Rule("the modulus splits too far to be shown irreducible, and is very likely reducible"))
}

/// The irreducible factors of a monic squarefree polynomial, by Cantor and Zassenhaus.
fn factors(field: &PrimeField, mut rest: Poly<u64>) -> Vec<Poly<u64>> {
    let p = field.modulus();
    let x = Poly::from_integers(field, &[0, 1]);
    // The random choices affect only the running time, so a fixed seed will do.
    let mut rng = StdRng::seed_from_u64(p);
    let mut found = Vec::new();
    let mut power = x.clone();
    let mut degree = 0;
    while rest.degree() > Some(0) {
        degree += 1;
        power = power.pow_mod(field, p, &rest);
        let product = field.gcd(&rest, &power.sub(field, &x));
        rest = rest.divide(field, &product).quotient;
        let mut pending = vec![product];
        while let Some(g) = pending.pop() {
            match g.coefficients().len() - 1 {
                0 => {}
                length if length == degree => found.push(g),
                length => {
                    let r = Poly::new(field, (0..length).map(|_| field.sample(&mut rng)).collect());
                    let conjugates = std::iter::successors(Some(r), |r| Some(r.pow_mod(field, p, &g)));
                    let norm =
                        conjugates.take(degree).reduce(|a, b| a.mul(field, &b).divide(field, &g).remainder);
                    let sign = norm.unwrap_or(Poly::ZERO).pow_mod(field, p / 2, &g);
                    let half = field.gcd(&g, &sign.sub(field, &Poly::from_integers(field, &[1])));
                    pending.extend([g.divide(field, &half).quotient, half]);
                }
            }
        }
    }
    found
}

fn integer(c: &Rational) -> BigInt {
    c.to_big().to_integer()
}

/// The residue of least magnitude.
fn balanced(n: BigInt, modulus: &BigInt) -> BigInt {
    let n = n.mod_floor(modulus);
    if &n * 2 > *modulus { n - modulus } else { n }
}

/// `lead` times the product of integer polynomials, modulo `modulus`.
fn product<'a>(
    lead: &Rational,
    factors: impl Iterator<Item = &'a Poly<Rational>>,
    modulus: &BigInt,
) -> Poly<Rational> {
    factors.fold(Poly::new(&Rationals, vec![lead.clone()]), |product, factor| {
        let product = product.mul(&Rationals, factor);
        Poly::new(
            &Rationals,
            product.coefficients().iter().map(|c| balanced(integer(c), modulus).into()).collect(),
        )
    })
}

/// Whether some of the monic factors of `f` modulo p come from a proper factor over the integers.
fn has_factor(f: &Poly<Rational>, field: &PrimeField, factors: &[Poly<u64>]) -> bool {
    let coefficients = f.coefficients();
    let lead = &coefficients[coefficients.len() - 1];
    let length = coefficients.len() as u64;
    let lift =
        |g: &Poly<u64>| Poly::new(&Rationals, g.coefficients().iter().map(|&c| (c as i64).into()).collect());
    let image = |c: &Rational| field.big_integer(&integer(c));
    let whole = Poly::new(field, coefficients.iter().map(image).collect());
    let inverse =
        |g| whole.divide(field, g).quotient.inverse_mod(field, g).expect("f is squarefree modulo p");
    let inverses: Vec<Poly<u64>> = factors.iter().map(inverse).collect();

    // Mignotte: a factor, scaled to the leading coefficient of f, has coefficients below 2^deg f times the
    // 2-norm of f.
    let height = coefficients.iter().map(|c| integer(c).bits()).max().unwrap_or(0);
    let mut lifted: Vec<Poly<Rational>> = factors.iter().map(lift).collect();
    let mut modulus = BigInt::from(field.modulus());
    while modulus.bits() < height + length + 16 {
        let next = &modulus * field.modulus();
        let error = f.sub(&Rationals, &product(lead, lifted.iter(), &next));
        let digits = error.coefficients().iter().map(|c| field.big_integer(&(integer(c) / &modulus)));
        let error = Poly::new(field, digits.collect());
        let scale = Rational::from(modulus);
        for ((lifted, g), inverse) in lifted.iter_mut().zip(factors).zip(&inverses) {
            let correction = lift(&error.mul(field, inverse).divide(field, g).remainder);
            *lifted = lifted.add(&Rationals, &correction.scaled(&Rationals, &scale));
        }
        modulus = next;
    }

    // Of a factor and its cofactor, one leaves out the last modular factor. Constant terms reject most subsets.
    let mut constants = vec![integer(lead)];
    for g in &lifted[..lifted.len() - 1] {
        let constant = integer(&g.coefficients()[0]);
        constants.extend(constants.clone().into_iter().map(|c| balanced(c * &constant, &modulus)));
    }
    let target = integer(lead) * integer(&coefficients[0]);
    let at_one = |g: &Poly<Rational>| integer(&g.evaluate(&Rationals, &Rational::ONE));
    let (values, target_at_one): (Vec<BigInt>, _) =
        (lifted.iter().map(at_one).collect(), integer(lead) * at_one(f));
    let divides = |d: &BigInt, n: &BigInt| !d.is_zero() && (n % d).is_zero();
    (1..constants.len()).filter(|&subset| divides(&constants[subset], &target)).any(|subset| {
        let chosen = || (0..lifted.len()).filter(move |k| subset >> k & 1 == 1);
        let value = chosen().fold(BigInt::one(), |value, k| value * &values[k] % &modulus) * integer(lead);
        (target_at_one.is_zero() || divides(&balanced(value, &modulus), &target_at_one))
            && f.divide(&Rationals, &product(lead, chosen().map(|k| &lifted[k]), &modulus))
                .remainder
                .is_zero()
    })
}
