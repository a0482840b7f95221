//! Exact costs, read from a delimited table or from Matrix Market.

use assignment::{Costs, Weight};
use dvsf_field::Rational;
use dvsf_linalg::memory;
use dvsf_text::{Entry, MatrixMarket, Place, Table};
use num_rational::BigRational;

use crate::Error;

/// The bytes that an edge takes while it is read and solved, if its cost is a small number.
const BYTES_PER_EDGE: usize = 80;

/// The input of [`assign`](crate::assign()): a bipartite graph with an exact cost on each edge.
#[derive(Clone, Debug, Default)]
pub struct CostTable {
    rows: usize,
    columns: usize,
    /// The row and the column of each edge.
    ends: Vec<[u32; 2]>,
    costs: Vec<Rational>,
    row_labels: Option<Vec<String>>,
    column_labels: Option<Vec<String>>,
    notes: Vec<String>,
    pub(crate) minus_infinity: Option<Place>,
}

impl CostTable {
    /// Reads a [`Table`], or Matrix Market, where every stored entry is an edge and repeated ones are parallel.
    pub fn parse(text: &str) -> Result<Self, Error> {
        if MatrixMarket::is_marked(text) {
            let market = MatrixMarket::new(text)?;
            if market.is_complex() {
                let banner = 0..text.find(['\r', '\n']).unwrap_or(text.len());
                let error = dvsf_text::Error::new("complex numbers have no order, so they cannot be costs");
                return Err(error
                    .with_hint("give a real, integer or pattern matrix")
                    .at(text, banner)
                    .into());
            }
            return Self { rows: market.rows(), columns: market.columns(), ..Self::default() }.with(market);
        }
        memory::check::<[u8; 24]>(&[text.bytes().filter(|byte| b",;|\t \n".contains(byte)).count()])?;
        let table = Table::new(text)?;
        let empty = Self {
            rows: table.rows(),
            columns: table.columns(),
            row_labels: table.row_labels(),
            column_labels: table.column_labels(),
            notes: table.notes().to_vec(),
            minus_infinity: table.minus_infinity(),
            ..Self::default()
        };
        empty.with(table.entries())
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The label of each row, if the table has them.
    pub fn row_labels(&self) -> Option<&[String]> {
        self.row_labels.as_deref()
    }

    /// The label of each column, if the table has them.
    pub fn column_labels(&self) -> Option<&[String]> {
        self.column_labels.as_deref()
    }

    /// Choices in the reading that the table's author should hear of.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn costs(&self) -> &[Rational] {
        &self.costs
    }

    /// The graph with one of `weights` in place of each cost.
    pub(crate) fn weighted<W: Weight>(&self, weights: Vec<W>) -> Costs<W> {
        let in_order = || self.ends.windows(2).all(|pair| pair[0] < pair[1]);
        if self.rows.checked_mul(self.columns) == Some(self.ends.len()) && in_order() {
            return Costs::from_table(self.rows, self.columns, weights);
        }
        let edges =
            self.ends.iter().zip(weights).map(|(&[row, column], w)| (row as usize, column as usize, w));
        Costs::from_edges(self.rows, self.columns, edges)
    }

    pub(crate) fn fractions(&self) -> Result<Costs<BigRational>, memory::TooLarge> {
        let (mut fractions, mut numerator_bits, mut denominator_bits) = (Vec::new(), 0, 0);
        for cost in &self.costs {
            let fraction = cost.to_big().into_owned();
            let (above, below) = (fraction.numer().bits(), fraction.denom().bits());
            if above > numerator_bits || below > denominator_bits {
                (numerator_bits, denominator_bits) = (numerator_bits.max(above), denominator_bits.max(below));
                // Over a common denominator, any cost may grow as long as the longest.
                let bytes = 3 * BYTES_PER_EDGE + (numerator_bits + denominator_bits) as usize / 4;
                memory::check::<u8>(&[self.costs.len() + self.rows + self.columns, bytes])?;
            }
            fractions.push(fraction);
        }
        Ok(self.weighted(fractions))
    }

    fn with(mut self, entries: impl Iterator<Item = Result<Entry, dvsf_text::Error>>) -> Result<Self, Error> {
        memory::check::<u8>(&[self.rows + self.columns, 2 * BYTES_PER_EDGE])?;
        for entry in entries {
            let Entry { row, column, real, .. } = entry?;
            if self.costs.len() == self.costs.capacity() {
                memory::check::<u8>(&[self.costs.len(), BYTES_PER_EDGE])?;
            }
            // Both readers limit the sizes to less than 2^31.
            self.ends.push([row as u32, column as u32]);
            self.costs.push(real);
        }
        Ok(self)
    }
}
