//! The run-time field: its laws, and its values against floating point and against K(t).

use dvsf_field::symbolic::{
    Atom, Budget, Coefficients, Constants, Expr, Names, Operator, Rule, Summand, Unsupported, Wave,
};
use dvsf_field::{Field, Ore, Poly, PrimeField, Rational, Rationals, Ring, laws};
use dvsf_testing::for_all;
use proptest::prelude::*;
use proptest::sample::select;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

fn extension(p: Option<u64>, modulus: &[i64]) -> Result<Constants, Unsupported> {
    Constants::extension(
        p.map(|p| PrimeField::new(p).unwrap()),
        "a",
        &Poly::from_integers(&Rationals, modulus),
    )
}

fn field(constants: Constants) -> Coefficients {
    let mut names = Names::default().with_variable("t");
    names.parameters = vec!["p".into(), "q".into()];
    names.functions = vec!["f".into()];
    Coefficients::new(constants, names)
}

fn leaves(k: &Coefficients, waves: bool) -> Vec<Expr> {
    let (t, p) = (k.variable().unwrap(), k.atom(Atom::Parameter(0)));
    let mut leaves = vec![t.clone(), p.clone(), k.integer(1), k.integer(3)];
    leaves.push(k.atom(Atom::Function { index: 0, order: 0 }));
    leaves.extend((1..k.constants().dimension()).map(|index| k.basis(index)));
    if waves {
        let other = k.sub(&k.mul(&p, &t), &k.integer(1));
        leaves.extend(
            [k.exp(&t), k.exp(&k.neg(&other)), k.sin(&t), k.cos(&t), k.sin(&other)].map(Result::unwrap),
        );
    }
    leaves
}

fn element(k: &Coefficients, leaves: &[Expr], depth: u32, rng: &mut StdRng) -> Expr {
    if depth == 0 {
        return leaves.choose(rng).unwrap().clone();
    }
    let [a, b] = [(); 2].map(|()| element(k, leaves, depth - 1, rng));
    combine(k, rng.random_range(0..OPERATIONS), a, b)
}

const OPERATIONS: i32 = 5;

/// The product, quotient, difference or, twice as often, the sum. In place of a quotient by zero it gives zero.
fn combine(k: &Coefficients, operation: i32, a: Expr, b: Expr) -> Expr {
    match operation {
        0 => k.mul(&a, &b),
        1 => k.inv(&b).map_or(b, |inverse| k.mul(&a, &inverse)),
        2 => k.sub(&a, &b),
        _ => k.add(&a, &b),
    }
}

/// The values of expression trees of at most this `depth`. A tree shrinks to a leaf.
fn elements(k: &Coefficients, leaves: &[Expr], depth: u32) -> BoxedStrategy<Expr> {
    let leaf = select(leaves.to_vec());
    if depth == 0 {
        return leaf.boxed();
    }
    let operand = elements(k, leaves, depth - 1);
    let k = k.clone();
    let node = (0..OPERATIONS, operand.clone(), operand)
        .prop_map(move |(operation, a, b)| combine(&k, operation, a, b));
    prop_oneof![1 => leaf, 15 => node].boxed()
}

fn rings() -> Vec<Operator> {
    let all = [
        Constants::rationals(),
        Constants::prime(PrimeField::new(5).unwrap()),
        Constants::gaussian(),
        Constants::quaternions(),
        extension(None, &[-2, 0, 0, 1]).unwrap(),
        extension(Some(2), &[1, 1, 0, 1]).unwrap(),
    ];
    let with_rules = |k: Coefficients| {
        let (q, top) = (k.atom(Atom::Parameter(1)), k.basis(k.constants().dimension() - 1));
        let rules = [
            Rule::Diff,
            Rule::Euler,
            Rule::Shift,
            Rule::Difference,
            Rule::QShift(top.clone()),
            Rule::QDiff(q),
            Rule::QDiff(k.integer(3)),
            Rule::Frobenius,
            Rule::Inner(k.add(&top, &k.integer(2))),
        ];
        rules.into_iter().filter_map(move |rule| Operator::new(k.clone(), rule, "X").ok())
    };
    all.into_iter().map(field).flat_map(with_rules).collect()
}

fn leaves_of(ring: &Operator) -> Vec<Expr> {
    leaves(ring.field(), ring.rule().differentiates() && ring.field().characteristic() == 0)
}

fn samples(ring: &Operator, rng: &mut StdRng) -> Vec<Expr> {
    let leaves = leaves_of(ring);
    (0..3).map(|_| element(ring.field(), &leaves, 2, rng)).collect()
}

#[test]
fn every_ring_obeys_the_laws() {
    let rings = rings();
    assert_eq!(rings.len(), 43);
    for ring in &rings {
        let k = ring.field();
        for_all(3, proptest::array::uniform3(elements(k, &leaves_of(ring), 2)), |samples| {
            laws::field(k, &samples).unwrap();
            laws::ore(ring, &samples).unwrap();
            let a = &samples[0];
            assert!(k.equal(&ring.sigma_power(a, -2), &ring.sigma_inverse(&ring.sigma_inverse(a))));
            let basis: Vec<Expr> = (0..k.constants().dimension()).map(|index| k.basis(index)).collect();
            assert!(k.equal(&k.dot(&k.coordinates(a), &basis), a));
        });
    }
}

#[test]
fn a_budget_stops_the_work_or_leaves_the_answer_alone() {
    let rng = &mut StdRng::seed_from_u64(2);
    let (mut stopped, mut finished) = (0, 0);
    for ring in rings() {
        let samples = samples(&ring, rng);
        let work = |ring: &Operator| {
            let k = ring.field();
            let quotient = k.mul(&ring.sigma(&samples[0]), &k.inv(&samples[1]).unwrap_or(Expr::ONE));
            k.add(&ring.delta(&quotient), &samples[2])
        };
        let expected = work(&ring);
        for allowed in (0..60).map(|step| 1.25f64.powi(step) as u64) {
            let mut budget = Budget::new(allowed);
            let metered = ring.metered_by(&budget);
            match budget.run(|| work(&metered)) {
                Ok(value) => {
                    finished += 1;
                    assert_eq!(value, expected);
                }
                Err(_) => {
                    stopped += 1;
                    assert!(budget.run(|| ()).is_err(), "a spent budget stays spent");
                }
            }
            // Outside a run, a ring that was metered is exact again.
            assert_eq!(work(&metered), expected);
        }
    }
    assert!(stopped > 100 && finished > 100);
}

/// The value at t = `t`, p = 0.3 and f = 1/(2 - t), read from the public structure.
fn value(a: &Expr, t: f64) -> f64 {
    fn sum(summands: &[Summand], t: f64) -> f64 {
        let atom = |atom| match atom {
            Atom::Function { order, .. } => {
                f64::from((1..=order).product::<i32>()) / (2.0 - t).powi(order + 1)
            }
            _ => 0.3,
        };
        let summand = |s: &Summand| {
            let wave = match s.wave() {
                Wave::One => 1.0,
                Wave::Cos(angle) => sum(angle, t).cos(),
                Wave::Sin(angle) => sum(angle, t).sin(),
            };
            let powers: f64 = s.powers().iter().map(|p| atom(p.atom).powi(p.exponent as i32)).product();
            s.coefficient().to_f64() * t.powi(s.degree() as i32) * powers * sum(s.exponent(), t).exp() * wave
        };
        summands.iter().map(summand).sum()
    }
    a.denominator().iter().fold(sum(&a.numerator(), t), |x, f| x / sum(f.base(), t).powi(f.power() as i32))
}

#[test]
fn products_and_derivatives_match_floating_point() {
    let k = field(Constants::rationals());
    let leaves = leaves(&k, true);
    let close = |x: f64, y: f64| assert!((x - y).abs() <= 1e-4 * (1.0 + x.abs()), "{x} is not {y}");
    for_all(300, proptest::array::uniform2(elements(&k, &leaves, 2)), |[a, b]| {
        let (t, h) = (1.37, 1e-6);
        close(value(&k.mul(&a, &b), t), value(&a, t) * value(&b, t));
        close(value(&k.add(&a, &b), t), value(&a, t) + value(&b, t));
        close(value(&k.derivative(&a), t), (value(&a, t + h) - value(&a, t - h)) / (2.0 * h));
    });
}

#[test]
fn identities_hold_and_cancel() {
    let k = field(Constants::rationals());
    let t = k.variable().unwrap();
    let (sin, cos, two) = (k.sin(&t).unwrap(), k.cos(&t).unwrap(), k.integer(2));
    let double = k.sin(&k.mul(&two, &t)).unwrap();
    assert_eq!(k.add(&k.mul(&sin, &sin), &k.mul(&cos, &cos)), Expr::ONE);
    assert_eq!(k.mul(&double, &k.inv(&cos).unwrap()), k.mul(&two, &sin));
    assert_eq!(k.mul(&k.exp(&t).unwrap(), &k.exp(&k.neg(&t)).unwrap()), Expr::ONE);
    assert_eq!(k.sin(&k.neg(&t)).unwrap(), k.neg(&sin));
    assert_eq!(k.exp(&sin), Err(Unsupported::Argument));
    assert_eq!(k.exp(&k.inv(&t).unwrap()), Err(Unsupported::Argument));
    assert!(size_of::<Expr>() <= 16);
}

#[test]
fn fractions_in_the_variable_are_stored_one_way() {
    for constants in
        [Constants::rationals(), Constants::quaternions(), extension(Some(3), &[1, 0, 1]).unwrap()]
    {
        let k = field(constants);
        let leaves = [k.variable().unwrap(), k.integer(2), k.basis(k.constants().dimension() - 1)];
        for_all(100, proptest::array::uniform2(elements(&k, &leaves, 3)), |[a, b]| {
            assert_eq!(k.sub(&k.add(&a, &b), &b), a);
            if let Some(inverse) = k.inv(&b) {
                assert_eq!(k.mul(&k.mul(&a, &b), &inverse), a);
            }
        });
    }
}

#[test]
fn frobenius_is_the_pth_power_and_quaternions_are_hamiltons() {
    let k = field(extension(Some(3), &[1, 2, 0, 1]).unwrap());
    let ring = Operator::new(k.clone(), Rule::Frobenius, "F").unwrap();
    let a = k.add(&k.basis(2), &k.basis(1));
    assert_eq!(ring.sigma(&a), k.pow(&a, 3));
    let h = field(Constants::quaternions());
    assert_eq!(h.mul(&h.basis(1), &h.basis(2)), h.basis(3));
    assert_eq!(h.mul(&h.basis(3), &h.basis(1)), h.basis(2));
}

#[test]
fn only_irreducible_moduli_make_fields() {
    // The first three split modulo every prime.
    let swinnerton_dyer =
        [46225, 0, -5596840, 0, 13950764, 0, -7453176, 0, 1513334, 0, -141912, 0, 6476, 0, -136, 0, 1];
    let irreducible: [&[i64]; 5] =
        [&[1, 0, 0, 0, 1], &[1, 0, -10, 0, 1], &swinnerton_dyer, &[-2, 0, 3], &[5, 7]];
    let polynomial = |c| Poly::from_integers(&Rationals, c);
    for f in irreducible {
        assert!(extension(None, f).is_ok(), "{f:?}");
        for g in irreducible {
            let shifted = polynomial(g).compose(&Rationals, &polynomial(&[1, 1]));
            let product =
                polynomial(f).mul(&Rationals, &shifted).scaled(&Rationals, &Rational::new(1, 6).unwrap());
            assert_eq!(Constants::extension(None, "a", &product), Err(Unsupported::Reducible));
        }
    }
    for reducible in [&[4, 0, 0, 0, 1][..], &[-1, 0, 1], &[0, 1, 1], &[1, 2, 1]] {
        assert_eq!(extension(None, reducible), Err(Unsupported::Reducible));
    }
    assert_eq!(extension(Some(2), &[1, 0, 1]), Err(Unsupported::Reducible));
    assert_eq!(extension(Some(2), &[1, 2]), Err(Unsupported::ModulusDegree(128)));
}

#[test]
fn rules_that_do_not_fit_are_refused() {
    let (q, h) = (field(Constants::rationals()), field(Constants::quaternions()));
    let misfits = [
        (&q, Rule::QShift(Expr::ZERO)),
        (&q, Rule::QDiff(Expr::ONE)),
        (&q, Rule::QShift(q.variable().unwrap())),
        (&q, Rule::Frobenius),
        (&q, Rule::Inner(Expr::ONE)),
        (&h, Rule::Inner(Expr::ZERO)),
        (&h, Rule::QShift(h.basis(1))),
    ];
    for (k, rule) in misfits {
        assert!(Operator::new(k.clone(), rule, "X").is_err());
    }
    let generic =
        |q: i64| Operator::new(h.clone(), Rule::QShift(h.integer(q)), "S").unwrap().has_generic_functions();
    assert!(generic(2) && !generic(-1));
}
