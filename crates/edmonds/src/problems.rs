//! The combinatorial problems that weighted Edmonds' problem contains.
//!
//! Element k gets the symbol k. Each constructor panics if an index lies outside the sizes given.

use dvsf_field::Field;
use dvsf_linalg::memory;
use nc_rank::{Coefficient, Dyad, Vector};

use crate::check::{self, Invalid};
use crate::{Ground, Proof, Solution, Term, WeightedMatrix, common_base};

/// An edge of a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// Its two vertices. In a bipartite graph they are a row and a column.
    pub ends: [usize; 2],
    /// Its weight.
    pub weight: i64,
}

/// Two vectors that are chosen together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pair<T> {
    /// The vectors. In an intersection there is one for each matroid, and in a parity problem they span a line.
    pub vectors: [Vector<T>; 2],
    /// Their weight.
    pub weight: i64,
}

fn unit_pairs<F: Field>(field: &F, edges: &[Edge]) -> Vec<Pair<F::Elem>> {
    edges
        .iter()
        .map(|edge| Pair { vectors: edge.ends.map(|end| Vector::unit(field, end)), weight: edge.weight })
        .collect()
}

/// Σ a_k b_kᵀ x_k s^w_k, or with a_k b_kᵀ - b_k a_kᵀ if `skew`.
fn assemble<F: Field>(
    field: &F,
    [rows, columns]: [usize; 2],
    pairs: &[Pair<F::Elem>],
    skew: bool,
) -> WeightedMatrix<F::Elem> {
    let term = |(symbol, Pair { vectors: [a, b], weight }): (usize, &Pair<F::Elem>)| {
        let mirrored = skew.then(|| Dyad { left: b.map(|x| field.neg(x)), right: a.clone() });
        let dyads = [Dyad { left: a.clone(), right: b.clone() }].into_iter().chain(mirrored);
        Term { symbol, power: *weight, coefficient: Coefficient::from_dyads(dyads.collect()) }
    };
    WeightedMatrix::new(field, rows, columns, pairs.iter().enumerate().map(term))
}

/// The matrix whose degree is the weight of the heaviest perfect matching of a bipartite graph.
///
/// ```
/// use edmonds::{Method, Oracle, Rationals, Silent, problems::{self, Edge}};
///
/// let edges = [([0, 0], 4), ([0, 1], 9), ([1, 0], -2), ([1, 1], 1)].map(|(ends, weight)| Edge { ends, weight });
/// let matrix = problems::bipartite_matching(&Rationals, 2, 2, &edges);
/// let solution = edmonds::solve(&Rationals, &matrix, Method::Auto, Oracle::BlowUp, &mut rand::rng(), &Silent)?;
/// assert_eq!(solution.degree, Some(7));
/// # Ok::<(), edmonds::Error>(())
/// ```
pub fn bipartite_matching<F: Field>(
    field: &F,
    rows: usize,
    columns: usize,
    edges: &[Edge],
) -> WeightedMatrix<F::Elem> {
    assemble(field, [rows, columns], &unit_pairs(field, edges), false)
}

/// The matrix whose degree is the weight of the heaviest common base of two linear matroids of this `rank`.
///
/// ```
/// use edmonds::{Method, Oracle, Rationals, Silent, Vector, problems::{self, Pair}};
///
/// let vector = |entries: [i64; 2]| Vector::dense(&Rationals, &entries.map(Into::into));
/// // The two heaviest elements are parallel in the first matroid.
/// let pairs = [([1, 1], [1, 0], 9), ([2, 2], [0, 1], 8), ([1, 0], [3, 0], 5), ([0, 1], [1, 1], 1)]
///     .map(|(a, b, weight)| Pair { vectors: [vector(a), vector(b)], weight });
/// let matrix = problems::matroid_intersection(&Rationals, 2, &pairs);
/// let solution = edmonds::solve(&Rationals, &matrix, Method::Auto, Oracle::BlowUp, &mut rand::rng(), &Silent)?;
/// assert_eq!(solution.degree, Some(13));
/// assert_eq!(problems::optimal_common_base(&Rationals, &matrix, &solution)?, Some(vec![1, 2]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn matroid_intersection<F: Field>(
    field: &F,
    rank: usize,
    pairs: &[Pair<F::Elem>],
) -> WeightedMatrix<F::Elem> {
    assemble(field, [rank; 2], pairs, false)
}

/// The elements of a heaviest common base, or `None` if there is no common base.
///
/// `solution` is checked first. Every common base of its tight matrix is then optimal, and one is found in O(n² m)
/// operations for each exchange along an augmenting path. Panics unless the matrix
/// [has terms of rank one](WeightedMatrix::has_rank_one_terms), as those from [`matroid_intersection`] and
/// [`bipartite_matching`] do.
///
/// ```
/// use edmonds::problems::{self, Edge};
/// use edmonds::{Method, Oracle, Rationals, Silent};
///
/// let edges = [([0, 0], 4), ([0, 1], 9), ([1, 0], -2), ([1, 1], 1)].map(|(ends, weight)| Edge { ends, weight });
/// let matrix = problems::bipartite_matching(&Rationals, 2, 2, &edges);
/// let solution = edmonds::solve(&Rationals, &matrix, Method::Auto, Oracle::BlowUp, &mut rand::rng(), &Silent)?;
/// assert_eq!(problems::optimal_common_base(&Rationals, &matrix, &solution)?, Some(vec![1, 2]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn optimal_common_base<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    solution: &Solution<F::Elem>,
) -> Result<Option<Vec<usize>>, Invalid> {
    assert!(matrix.has_rank_one_terms(), "the matrix is no matroid intersection");
    check::proof(field, matrix, solution)?;
    let Proof::Attained { dual, witness } = &solution.proof else { return Ok(None) };
    if dual.rows.basis.iter().chain(&dual.columns.basis).any(|cell| cell.lag > 0) {
        return Err(Invalid::Shape);
    }
    let (image, tight) = check::tight_matrix_for_witness(field, matrix, dual, witness)?;
    let elements = matrix.symbols().iter().zip(tight.coefficients());
    let (symbols, dyads): (Vec<usize>, Vec<_>) =
        elements.filter_map(|(&k, b)| Some((k, b.dyads().first()?))).unzip();
    memory::check::<u64>(&[3, matrix.rows(), dyads.len()]).map_err(|_| nc_rank::check::Invalid::TooLarge)?;
    let (lefts, rights): (Vec<_>, Vec<_>) = dyads.into_iter().map(|dyad| (&dyad.left, &dyad.right)).unzip();
    let base = common_base::find(&image, matrix.rows(), [&lefts, &rights]).ok_or(Invalid::NotAttained)?;
    Ok(Some(base.into_iter().map(|element| symbols[element]).collect()))
}

/// The weighted Tutte matrix of a graph.
///
/// With commuting symbols its degree is twice the weight of the heaviest perfect matching. With noncommuting ones it
/// is twice that of the heaviest fractional perfect matching.
///
/// ```
/// use edmonds::{Method, Oracle, Rationals, Silent, commutative, problems::{self, Edge}};
///
/// // Two triangles of heavy edges, joined by a light one.
/// let ends = [[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3]];
/// let edges = ends.map(|ends| Edge { ends, weight: if ends == [0, 3] { 1 } else { 10 } });
/// let (matrix, mut rng) = (problems::perfect_matching(&Rationals, 6, &edges), rand::rng());
/// assert_eq!(commutative::degree(&Rationals, &matrix, 1e-9, &mut rng, &Silent)?.value, Some(2 * 21));
/// let fractional = edmonds::solve(&Rationals, &matrix, Method::Auto, Oracle::BlowUp, &mut rng, &Silent)?;
/// assert_eq!(fractional.degree, Some(2 * 30));
/// # Ok::<(), edmonds::Error>(())
/// ```
pub fn perfect_matching<F: Field>(field: &F, vertices: usize, edges: &[Edge]) -> WeightedMatrix<F::Elem> {
    matroid_parity(field, vertices, &unit_pairs(field, edges))
}

/// The matrix of weighted linear matroid parity: to choose lines whose vectors make a basis of the whole space.
///
/// With commuting symbols its degree is twice the weight of the heaviest such choice:
///
/// ```
/// use edmonds::{Rationals, Silent, Vector, commutative, problems::{self, Pair}};
///
/// let vector = |entries: [i64; 4]| Vector::dense(&Rationals, &entries.map(Into::into));
/// // The two heaviest lines meet.
/// let lines = [([1, 0, 0, 0], [0, 1, 0, 0], 7), ([1, 1, 0, 0], [0, 0, 1, 0], 6), ([0, 0, 1, 0], [1, 0, 0, 1], 2)]
///     .map(|(a, b, weight)| Pair { vectors: [vector(a), vector(b)], weight });
/// let matrix = problems::matroid_parity(&Rationals, 4, &lines);
/// assert_eq!(commutative::degree(&Rationals, &matrix, 1e-9, &mut rand::rng(), &Silent)?.value, Some(2 * 9));
/// # Ok::<(), edmonds::Error>(())
/// ```
///
/// With noncommuting symbols it is twice the optimum of the fractional form, in which a line may be taken by half:
///
/// ```
/// use edmonds::{Method, Oracle, Rationals, Silent, Vector, problems::{self, Pair}};
///
/// let vector = |entries: [i64; 3]| Vector::dense(&Rationals, &entries.map(Into::into));
/// // No whole lines fill a space of odd dimension. Half of each of these does.
/// let lines = [([1, 0, 0], [1, 1, 0], 4), ([0, 1, 0], [0, 1, 1], 6), ([1, 0, 1], [0, 0, 1], 10)]
///     .map(|(a, b, weight)| Pair { vectors: [vector(a), vector(b)], weight });
/// let matrix = problems::matroid_parity(&Rationals, 3, &lines);
/// let solution = edmonds::solve(&Rationals, &matrix, Method::Auto, Oracle::BlowUp, &mut rand::rng(), &Silent)?;
/// assert_eq!(solution.degree, Some(2 * 10));
/// # Ok::<(), edmonds::Error>(())
/// ```
pub fn matroid_parity<F: Field>(
    field: &F,
    dimension: usize,
    lines: &[Pair<F::Elem>],
) -> WeightedMatrix<F::Elem> {
    assemble(field, [dimension; 2], lines, true)
}
