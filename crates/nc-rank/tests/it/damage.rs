use dvsf_field::lift;
use dvsf_testing::for_all;
use nc_rank::check::{self, Invalid};
use nc_rank::{
    Field, GaloisField, LinearMatrix, Matrix, Method, PrimeField, Rational, Rationals, ShrunkSubspace,
    Substitution, Vector, Witness,
};
use proptest::array::{uniform2, uniform4};
use proptest::collection::vec;

use crate::support::{blocks, from_entries, hide, proven, rng};

#[test]
fn a_damaged_subspace_is_rejected() {
    let matrix = hide(&Rationals, &blocks(&Rationals, 1), &mut rng(1));
    let answer = proven(&Rationals, &matrix, Method::BlowUp);
    let verdict = |damage: &dyn Fn(&mut ShrunkSubspace<Rational>)| {
        let mut damaged = answer.clone();
        damage(&mut damaged.subspace);
        check::proof(&Rationals, &matrix, &damaged).unwrap_err()
    };
    assert_eq!(verdict(&|s| s.basis.push(s.basis[0].clone())), Invalid::Dependent);
    assert_eq!(verdict(&|s| s.basis.push(Vector::dense(&Rationals, &[]))), Invalid::Dependent);
    assert_eq!(verdict(&|s| s.annihilator.push(Vector::unit(&Rationals, 8))), Invalid::Shape);
    assert_eq!(verdict(&|s| drop(s.basis.pop())), Invalid::Bounds { lower: 7, upper: 8 });

    // The second change is invisible modulo each of the first primes that the checker uses.
    let hidden = lift::primes().take(20).fold(Rational::ONE, |x, p| &x * &(p.modulus() as i64).into());
    for change in [Rational::ONE, hidden] {
        let damage = |s: &mut ShrunkSubspace<Rational>| {
            let mut entries = s.basis[0].to_dense(&Rationals, 8);
            entries[7] = &entries[7] + &change;
            s.basis[0] = Vector::dense(&Rationals, &entries);
        };
        assert_eq!(verdict(&damage), Invalid::NotVanishing);
    }
}

#[test]
fn a_damaged_substitution_is_rejected() {
    let field = PrimeField::new(3).unwrap();
    let matrix = blocks(&field, 1);
    let answer = proven(&field, &matrix, Method::BlowUp);
    let verdict = |damage: &dyn Fn(&mut Substitution)| {
        let mut damaged = answer.clone();
        let Witness::Substitution(substitution) = &mut damaged.witness else {
            panic!("a blow-up gives a substitution")
        };
        damage(substitution);
        check::proof(&field, &matrix, &damaged).unwrap_err()
    };
    assert_eq!(verdict(&|s| drop(s.matrices.pop())), Invalid::Shape);
    assert_eq!(verdict(&|s| s.size -= 1), Invalid::Shape);
    assert_eq!(verdict(&|s| s.matrices[0][(0, 0)] = u64::MAX), Invalid::Field);
    assert_eq!(verdict(&|s| s.points = GaloisField::new(PrimeField::new(2).unwrap(), 40)), Invalid::Field);
    assert_eq!(
        verdict(&|s| s.matrices[0] = s.matrices[0].map(|_| 0)),
        Invalid::Bounds { lower: 6, upper: 7 }
    );
    for rank in [6, 8] {
        let mut wrong = answer.clone();
        wrong.rank = rank;
        assert_eq!(check::proof(&field, &matrix, &wrong), Err(Invalid::Bounds { lower: 7, upper: 7 }));
    }
}

#[test]
fn a_witness_modulo_a_denominator_is_rejected() {
    let half = Matrix::new(1, 1, vec![Rationals.inv(&2.into()).unwrap()]);
    let points = GaloisField::new(PrimeField::new(2).unwrap(), 1);
    let witness =
        Witness::Substitution(Substitution { size: 1, points, matrices: vec![Matrix::new(1, 1, vec![1])] });
    let matrix = LinearMatrix::from_matrices(&Rationals, &[half]);
    assert_eq!(check::lower_bound(&Rationals, &matrix, &witness), Err(Invalid::Field));
}

#[test]
fn no_scaling_proves_more_than_the_nc_rank() {
    let matrix = from_entries(&Rationals, [3, 3], &[(0, 0, 0, 1), (1, 1, 0, 1), (2, 2, 1, 1), (3, 2, 2, 1)]);
    let mut best = 0;
    for_all(300, (uniform2(vec(-2..=2i64, 9)), uniform4(-3..=3i64)), |(sides, weights)| {
        let [left, right] = sides.map(|entries| Matrix::new(3, 3, entries).map(|&x| x.into()));
        let weights = weights.map(Into::into).to_vec();
        let witness = Witness::Scaling(nc_rank::IntegerScaling { left, right, weights });
        let bound = check::lower_bound(&Rationals, &matrix, &witness).unwrap();
        assert!(bound <= 2);
        best = best.max(bound);
    });
    assert_eq!(best, 2);
}
