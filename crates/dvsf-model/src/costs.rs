//! The input of the assignment problem.

use assignment::{Costs, Weight};
use dvsf_field::Rational;
use dvsf_linalg::memory;
use num_rational::BigRational;

use crate::data::{Shape, flatten, not_finite, row_major};
use crate::{Error, Number, Refusal, Setting};

/// The bytes that an edge takes while it is read and solved, if its cost is a small number.
const BYTES_PER_EDGE: usize = 80;

/// Costs are spread out as a table if they fill at least one cell in this many.
const DENSE_ONE_IN: usize = 8;

/// The costs of a [`CostMatrix`], row by row. This is not part of the stable API.
#[doc(hidden)]
#[derive(Debug)]
pub struct Approximations {
    /// Each is as [`Rational::approximate`] gives it.
    pub cells: Vec<f64>,
    /// For each cell that has an edge, the edge's index.
    pub edges: Vec<u32>,
}

/// A bipartite graph between rows and columns, with an exact cost on each edge. Indices start at 0.
///
/// A cost of zero is an edge like any other. An infinite double is no edge, though a table with -∞ has no least
/// total, and can only be maximised.
///
/// ```
/// use dvsf_model::CostMatrix;
///
/// let dense = CostMatrix::from_rows([[0.5, f64::INFINITY], [0.0, 2.0]])?;
/// let sparse = CostMatrix::from_triplets(2, 2, [(0, 0, 0.5), (1, 0, 0.0), (1, 1, 2.0)])?;
/// assert_eq!((dense.rows(), dense.columns()), (sparse.rows(), sparse.columns()));
/// # Ok::<(), dvsf_model::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct CostMatrix {
    shape: Shape,
    /// The row and the column of each edge.
    ends: Vec<[u32; 2]>,
    costs: Vec<Rational>,
    /// If a cost of -∞ was given, the refusal to minimise.
    #[doc(hidden)]
    pub minus_infinity: Option<Refusal>,
}

impl CostMatrix {
    /// The graph with an edge for each (row, column, cost). Edges in one place are parallel, and are not summed.
    pub fn from_triplets<T: Number>(
        rows: usize,
        columns: usize,
        triplets: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self, Error> {
        let mut matrix = Self::without_edges(rows, columns)?;
        for (row, column, cost) in triplets {
            matrix.shape.check(row, column)?;
            match cost.exact() {
                Ok(cost) => matrix.push(row, column, cost)?,
                Err(f64::INFINITY) => {}
                Err(f64::NEG_INFINITY) => {
                    matrix.minus_infinity.get_or_insert_with(|| {
                        Refusal::new(format!("the cost of -inf at ({row}, {column}) leaves no least total"))
                            .with_hint("give +inf where there is no edge, or seek the greatest total")
                            .changing(Setting::Objective)
                    });
                }
                Err(other) => return Err(not_finite(row, column, other).into()),
            }
        }
        Ok(matrix)
    }

    /// The table whose `costs` are listed row by row.
    pub fn from_slice<T: Number>(rows: usize, columns: usize, costs: &[T]) -> Result<Self, Error> {
        Self::from_triplets(rows, columns, row_major(rows, columns, costs)?)
    }

    /// The table with these rows, such as an array of arrays or a slice of vectors.
    pub fn from_rows<T: Number>(rows: impl IntoIterator<Item: AsRef<[T]>>) -> Result<Self, Error> {
        let (shape, costs) = flatten(rows)?;
        Self::from_slice(shape.rows, shape.columns, &costs)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.shape.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.shape.columns
    }

    /// The cost of each edge, in the order given.
    #[doc(hidden)]
    pub fn costs(&self) -> &[Rational] {
        &self.costs
    }
}

/// For the readers, the solver and the checker of dvsf. These are not part of the stable API.
#[doc(hidden)]
impl CostMatrix {
    pub fn without_edges(rows: usize, columns: usize) -> Result<Self, Error> {
        Ok(Self { shape: Shape::new(rows, columns)?, ..Self::default() })
    }

    /// Adds an edge, which must lie within the shape.
    #[inline(always)]
    pub fn push(&mut self, row: usize, column: usize, cost: Rational) -> Result<(), memory::TooLarge> {
        if self.costs.len() == self.costs.capacity() {
            memory::check::<u8>(&[self.costs.len(), BYTES_PER_EDGE])?;
        }
        self.ends.push([row as u32, column as u32]);
        self.costs.push(cost);
        Ok(())
    }

    /// Refuses a table that cannot be solved within the memory limit.
    pub fn check_memory(&self) -> Result<(), memory::TooLarge> {
        // The other half of an edge's bytes is the table itself, which the caller already holds.
        memory::check::<u8>(&[self.costs.len(), BYTES_PER_EDGE / 2])
    }

    /// The costs as whole multiples of a unit, and that unit, if the multiples fit a machine word.
    pub fn words(&self) -> Option<(Costs<i64>, Rational)> {
        in_words(&self.costs).map(|(words, unit)| (self.weighted(words), unit))
    }

    /// The costs as a table of doubles, with `missing` where there is no edge. `None` if the table would be mostly
    /// empty, if edges are parallel, or if a cost is too large for a double.
    pub fn approximations(&self, missing: f64) -> Result<Option<Approximations>, memory::TooLarge> {
        let cells = self.rows().saturating_mul(self.columns());
        if cells / DENSE_ONE_IN > self.costs.len() || u32::try_from(cells).is_err() {
            return Ok(None);
        }
        // A tall table is also transposed.
        memory::check::<u8>(&[cells, 2 * size_of::<f64>() + size_of::<u32>()])?;
        let mut table = Approximations { cells: vec![missing; cells], edges: vec![0; cells] };
        for (edge, (&[row, column], cost)) in self.ends.iter().zip(&self.costs).enumerate() {
            let (cell, double) = (row as usize * self.columns() + column as usize, cost.approximate());
            if !double.is_finite() || std::mem::replace(&mut table.cells[cell], double).is_finite() {
                return Ok(None);
            }
            table.edges[cell] = edge as u32;
        }
        Ok(Some(table))
    }

    /// The graph with one of `weights` in place of each cost.
    fn weighted<W: Weight>(&self, weights: Vec<W>) -> Costs<W> {
        let in_order = || self.ends.windows(2).all(|pair| pair[0] < pair[1]);
        if self.rows().checked_mul(self.columns()) == Some(self.ends.len()) && in_order() {
            return Costs::from_table(self.rows(), self.columns(), weights);
        }
        let edges =
            self.ends.iter().zip(weights).map(|(&[row, column], w)| (row as usize, column as usize, w));
        Costs::from_edges(self.rows(), self.columns(), edges)
    }

    pub fn fractions(&self) -> Result<Costs<BigRational>, memory::TooLarge> {
        let (mut fractions, mut numerator_bits, mut denominator_bits) = (Vec::new(), 0, 0);
        for cost in &self.costs {
            let fraction = cost.to_big().into_owned();
            let (above, below) = (fraction.numer().bits(), fraction.denom().bits());
            if above > numerator_bits || below > denominator_bits {
                (numerator_bits, denominator_bits) = (numerator_bits.max(above), denominator_bits.max(below));
                // Over a common denominator, any cost may grow as long as the longest.
                let bytes = 3 * BYTES_PER_EDGE + (numerator_bits + denominator_bits) as usize / 4;
                memory::check::<u8>(&[self.costs.len() + self.rows() + self.columns(), bytes])?;
            }
            fractions.push(fraction);
        }
        Ok(self.weighted(fractions))
    }
}

fn in_words(costs: &[Rational]) -> Option<(Vec<i64>, Rational)> {
    let mut words = Vec::with_capacity(costs.len());
    words.extend(costs.iter().map_while(Rational::to_i64));
    if words.len() == costs.len() {
        return Some((words, Rational::ONE));
    }
    let mut scale = Rational::ONE;
    for cost in costs {
        let scaled = cost * &scale;
        if scaled.to_i64().is_none() {
            let denominator = i64::try_from(scaled.to_big().denom()).ok().filter(|&d| d > 1)?;
            scale = scale.to_i64()?.checked_mul(denominator)?.into();
        }
    }
    Some((costs.iter().map(|cost| (cost * &scale).to_i64()).collect::<Option<_>>()?, scale.inverse()?))
}
