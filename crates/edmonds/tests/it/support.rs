use dvsf_field::Sample;
use dvsf_linalg::{Matrix, product, rank};
use edmonds::{
    Coefficient, Entry, Field, Ground, Method, Oracle, Silent, Solution, Term, WeightedMatrix, check,
};
use rand::SeedableRng;
use rand::rngs::StdRng;

pub(crate) fn rng(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

/// Solves, and checks the proof.
pub(crate) fn proven<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    method: Method,
    oracle: Oracle,
) -> Solution<F::Elem> {
    let solution = edmonds::solve(field, matrix, method, oracle, &mut rng(7), &Silent).unwrap();
    check::proof(field, matrix, &solution).unwrap();
    solution
}

pub(crate) fn term<F: Field>(
    field: &F,
    symbol: usize,
    power: i64,
    entries: &[(usize, usize, i64)],
) -> Term<F::Elem> {
    let entries =
        entries.iter().map(|&(row, column, value)| Entry { row, column, value: field.integer(value) });
    Term { symbol, power, coefficient: Coefficient::from_entries(field, entries) }
}

/// P A Q, for a fixed example, with invertible P and Q drawn from `rng`.
pub(crate) fn hide<F: Sample>(
    field: &F,
    size: usize,
    terms: &[Term<F::Elem>],
    rng: &mut StdRng,
) -> WeightedMatrix<F::Elem> {
    let bases = [(); 2].map(|()| {
        let mut draws = std::iter::repeat_with(|| Matrix::from_fn(size, size, |_, _| field.sample(rng)));
        draws.find(|candidate| rank(field, candidate.clone()) == size).unwrap()
    });
    in_bases(field, terms, &bases)
}

/// P A Q.
pub(crate) fn in_bases<F: Field>(
    field: &F,
    terms: &[Term<F::Elem>],
    [p, q]: &[Matrix<F::Elem>; 2],
) -> WeightedMatrix<F::Elem> {
    let size = p.rows();
    let hidden = |term: &Term<F::Elem>| {
        let dense = product(field, &product(field, p, &term.coefficient.to_matrix(field, size, size)), q);
        Term { coefficient: Coefficient::from_matrix(field, &dense), ..*term }
    };
    WeightedMatrix::new(field, size, size, terms.iter().map(hidden))
}

/// `terms` with s^`power` times column `from` added to column `to`, and the same for the rows. No degree changes.
pub(crate) fn shear<F: Field>(
    field: &F,
    size: usize,
    terms: &mut Vec<Term<F::Elem>>,
    [from, to]: [usize; 2],
    power: i64,
) {
    let unit = Matrix::from_fn(size, size, |i, j| field.integer(i64::from((i, j) == (from, to))));
    for on_right in [true, false] {
        for term in terms.clone() {
            let dense = term.coefficient.to_matrix(field, size, size);
            let moved = if on_right { product(field, &dense, &unit) } else { product(field, &unit, &dense) };
            terms.push(Term {
                power: term.power + power,
                coefficient: Coefficient::from_matrix(field, &moved),
                ..term
            });
        }
    }
}
