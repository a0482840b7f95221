use dvsf_field::lift;
use edmonds::check::{self, Invalid};
use edmonds::{Dual, Method, Oracle, Proof, Rational, Rationals, Solution, WeightedMatrix};

use crate::support::{hide, proven, rng, term};

fn example() -> WeightedMatrix<Rational> {
    let edges = [(0, 0, 9), (0, 1, 7), (1, 0, 5), (1, 1, 0), (2, 2, 3), (2, 0, 8)];
    let terms =
        edges.iter().enumerate().map(|(k, &(i, j, weight))| term(&Rationals, k, weight, &[(i, j, 1)]));
    hide(&Rationals, 3, &terms.collect::<Vec<_>>(), &mut rng(1))
}

#[test]
fn a_damaged_dual_solution_is_rejected() {
    let matrix = example();
    let solution = proven(&Rationals, &matrix, Method::Relax, Oracle::BlowUp);
    assert_eq!(solution.degree, Some(15));
    let verdict = |degree: i64, damage: &dyn Fn(&mut Dual<Rational>)| {
        let mut damaged = Solution { degree: Some(degree), ..solution.clone() };
        let Proof::Attained { dual, .. } = &mut damaged.proof else { panic!("the matrix is nonsingular") };
        damage(dual);
        check::proof(&Rationals, &matrix, &damaged).unwrap_err()
    };
    assert_eq!(verdict(14, &|_| {}), Invalid::Claim);
    assert_eq!(verdict(14, &|dual| dual.rows.potentials[0] -= 1), Invalid::Infeasible);
    assert_eq!(verdict(16, &|dual| dual.columns.potentials[1] += 1), Invalid::NotAttained);
    assert_eq!(verdict(15, &|dual| dual.rows.potentials[0] = i128::MIN), Invalid::Shape);
    assert_eq!(verdict(15, &|dual| dual.rows.basis[0].column = 3), Invalid::Shape);
    // Each of these changes deg det S, and keeps the product feasible and tight.
    let delay = |by: i128| {
        move |dual: &mut Dual<Rational>| {
            dual.rows.basis.iter_mut().filter(|cell| cell.row == 0).for_each(|cell| cell.lag += by);
            dual.rows.potentials[0] -= by;
        }
    };
    assert_eq!(verdict(14, &delay(1)), Invalid::NotInvertible);
    assert_eq!(verdict(16, &delay(-1)), Invalid::Shape);

    // This change is invisible modulo each of the first primes that the checker uses.
    let hidden = lift::primes().take(20).fold(Rational::ONE, |x, p| &x * &(p.modulus() as i64).into());
    let shift = |dual: &mut Dual<Rational>| {
        dual.rows.basis.iter_mut().for_each(|cell| cell.value = &cell.value + &hidden)
    };
    assert_eq!(verdict(15, &shift), Invalid::Infeasible);
}

#[test]
fn a_nonsingular_matrix_cannot_be_passed_off_as_singular() {
    let matrix = example();
    let Proof::Attained { dual, .. } = proven(&Rationals, &matrix, Method::Relax, Oracle::BlowUp).proof
    else {
        panic!("the matrix is nonsingular")
    };
    let verdict = |proof| check::proof(&Rationals, &matrix, &Solution { degree: None, proof }).unwrap_err();
    assert_eq!(verdict(Proof::BelowFloor(dual.clone())), Invalid::Claim);
    let mut emptied = dual;
    emptied.rows.basis.clear();
    emptied.rows.potentials.fill(-100);
    assert_eq!(verdict(Proof::BelowFloor(emptied)), Invalid::NotInvertible);
    let zero = WeightedMatrix::new(&Rationals, 3, 3, []);
    assert_eq!(
        verdict(proven(&Rationals, &zero, Method::Auto, Oracle::BlowUp).proof),
        nc_rank::check::Invalid::NotVanishing.into()
    );
}
