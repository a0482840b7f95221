//! Exact costs, read from a delimited table or from Matrix Market.

use std::ops::Deref;

use dvsf_linalg::memory;
use dvsf_model::{CostMatrix, Error, Refusal, Setting};

use crate::{Entry, MatrixMarket, Table};

/// A [`CostMatrix`] that was read from text, with its labels.
#[derive(Clone, Debug, Default)]
pub struct CostTable {
    costs: CostMatrix,
    row_labels: Option<Vec<String>>,
    column_labels: Option<Vec<String>>,
    notes: Vec<String>,
}

impl CostTable {
    /// Reads a [`Table`], or Matrix Market, where every stored entry is an edge and repeated ones are parallel.
    pub fn parse(text: &str) -> Result<Self, Error> {
        if MatrixMarket::is_marked(text) {
            let market = MatrixMarket::new(text)?;
            if market.is_complex() {
                let banner = 0..text.find(['\r', '\n']).unwrap_or(text.len());
                let error = Refusal::new("complex numbers have no order, so they cannot be costs");
                return Err(error
                    .with_hint("give a real, integer or pattern matrix")
                    .at(text, banner)
                    .into());
            }
            return Ok(Self {
                costs: Self::read(market.rows(), market.columns(), market)?,
                ..Self::default()
            });
        }
        memory::check::<[u8; 24]>(&[text.bytes().filter(|byte| b",;|\t \n".contains(byte)).count()])?;
        let table = Table::new(text)?;
        let mut costs = Self::read(table.rows(), table.columns(), table.entries())?;
        costs.minus_infinity = table.minus_infinity().map(|place| {
            let hint = "write `-` where there is no edge, or seek the greatest total";
            Refusal::new("a cost of -inf leaves no least total")
                .with_hint(hint)
                .changing(Setting::Objective)
                .with_place(place)
        });
        Ok(Self {
            costs,
            row_labels: table.row_labels(),
            column_labels: table.column_labels(),
            notes: table.notes().to_vec(),
        })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.costs.rows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.costs.columns()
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

    /// The matrix with an edge for each entry.
    fn read(
        rows: usize,
        columns: usize,
        entries: impl Iterator<Item = Result<Entry, Refusal>>,
    ) -> Result<CostMatrix, Error> {
        let mut costs = CostMatrix::without_edges(rows, columns)?;
        for entry in entries {
            let Entry { row, column, real, .. } = entry?;
            costs.push(row, column, real)?;
        }
        Ok(costs)
    }
}

impl Deref for CostTable {
    type Target = CostMatrix;

    fn deref(&self) -> &CostMatrix {
        &self.costs
    }
}
