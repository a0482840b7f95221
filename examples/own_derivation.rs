//! A split DVSF that dvsf does not know, with both algorithms run on it: `cargo run --example own_derivation`.
//!
//! Its uniformiser is π = σ T^(-1/2), where σ puts -t for t and T is t d/dt. The two commute, so
//! δ_2j = binomial(-1/2, j) σ T^j, and the other δ_d are zero.

use std::error::Error;

use dvsf_field::{
    Differential, Elem, Field, HigherDerivation, Ore, Rational, RationalFunctions, Rationals, Ring, Shift,
    laws,
};
use dvsf_linalg::Silent;
use dvsf_series::{Exact, SkewMatrix, Valuation};

#[derive(Clone, Debug)]
struct MirroredRoot {
    euler: Differential<Rationals>,
    mirror: Shift<Rationals>,
}

impl Ring for MirroredRoot {
    type Field = RationalFunctions<Rationals>;

    fn field(&self) -> &Self::Field {
        self.euler.field()
    }
}

impl HigherDerivation for MirroredRoot {
    fn delta_at(&self, d: usize, a: &Elem<Self>) -> Elem<Self> {
        let field = self.field();
        if d % 2 == 1 {
            return field.zero();
        }
        (1..=d as i64 / 2).fold(self.mirror.sigma(a), |term, j| {
            let ratio = Rational::new(1 - 2 * j, 2 * j).expect("j is not zero");
            field.mul(&field.constant(ratio), &self.euler.delta(&term))
        })
    }
}

/// ζ of [[π, t^k π], [1, t^k]], by relaxation and by expansion, if it is at most `bound`.
fn valuations(k: u64, bound: i64) -> Result<[Valuation; 2], Box<dyn Error>> {
    let mirror = Shift::scaling(Rationals, (-1).into()).ok_or("-1 is not zero")?;
    let ring = MirroredRoot { euler: Differential::euler(Rationals), mirror };
    let (field, t) = (ring.field(), ring.field().variable());
    laws::higher_derivation(&ring, &[t.clone(), field.add(&field.pow(&t, 2), &t)], 4)?;

    let matrix = SkewMatrix::from_fn(field, 2, 2, |i, j| {
        let coefficient = field.pow(&t, k * j as u64);
        if i == 0 { vec![field.zero(), coefficient] } else { vec![coefficient] }
    });
    Ok([
        relax::improved(&ring, &matrix, Some(bound), &Silent)?,
        expand::valuation(&Exact::new(&ring, &matrix), Some(bound), &Silent)?,
    ])
}

fn main() -> Result<(), Box<dyn Error>> {
    for k in 0..3 {
        println!("k = {k}: {:?}", valuations(k, 10)?);
    }
    Ok(())
}

/// The Schur complement is t^k π - π t^k: 0 for k = 0, then 2t π + ..., and t² π³ + ...
#[test]
fn both_algorithms_find_the_schur_complement() {
    assert_eq!(valuations(0, 10).unwrap(), [Valuation::SingularOrAbove(10); 2]);
    assert_eq!(valuations(1, 10).unwrap(), [Valuation::Finite(1); 2]);
    assert_eq!(valuations(2, 10).unwrap(), [Valuation::Finite(3); 2]);
    assert_eq!(valuations(2, 2).unwrap(), [Valuation::SingularOrAbove(2); 2]);
}
