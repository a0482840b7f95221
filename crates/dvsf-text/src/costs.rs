//! Exact costs, read from a delimited table or from Matrix Market.

use std::ops::Deref;

use dvsf_field::Rational;
use dvsf_linalg::memory;
use dvsf_model::parts::Array;
use dvsf_model::{CostMatrix, Error, Refusal, Setting};

use crate::{Entry, MatrixMarket, Table, TableOptions};

/// A [`CostMatrix`] that was read from text, with its labels.
#[derive(Clone, Debug, Default)]
pub struct CostTable {
    costs: CostMatrix,
    row_labels: Option<Vec<String>>,
    column_labels: Option<Vec<String>>,
    notes: Vec<String>,
    doubts: usize,
    layout: Option<TableOptions>,
}

impl CostTable {
    /// Reads a [`Table`], or Matrix Market, where every finite stored entry is an edge and repeated ones are parallel.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, &TableOptions::default())
    }

    /// As [`Self::parse`], with what is known of a table's layout.
    ///
    /// ```
    /// use dvsf_text::{CostTable, TableOptions};
    ///
    /// let text = "0,1\n41,72\n25,18\n";
    /// assert_eq!(CostTable::parse(text)?.doubts().len(), 1);
    /// let mut options = TableOptions::default();
    /// options.header = Some(true);
    /// assert_eq!(CostTable::parse_with(text, &options)?.rows(), 2);
    /// # Ok::<(), dvsf_model::Error>(())
    /// ```
    pub fn parse_with(text: &str, options: &TableOptions) -> Result<Self, Error> {
        if MatrixMarket::is_marked(text) {
            return Self::from_market(text, options);
        }
        let is_separator = |byte: &u8| (*byte <= b' ') | (*byte == b',') | (*byte == b';') | (*byte == b'|');
        let separators = |chunk: &[u8]| chunk.iter().map(|byte| u8::from(is_separator(byte))).sum::<u8>();
        let cells = text.as_bytes().chunks(128).map(|chunk| usize::from(separators(chunk))).sum();
        memory::check::<[u8; 24]>(&[cells])?;
        let table = Table::with_options(text, options)?;
        let mut costs = Self::read(table.rows(), table.columns(), table.entries())?;
        costs.minus_infinity = table.minus_infinity().map(|place| no_least_total("-").with_place(place));
        Ok(Self {
            costs,
            row_labels: table.row_labels(),
            column_labels: table.column_labels(),
            notes: table.notes().to_vec(),
            doubts: table.doubts().len(),
            layout: Some(table.layout()),
        })
    }

    /// The costs of an array, where every finite stored value is an edge, with its labels.
    #[doc(hidden)]
    pub fn from_array(array: &Array) -> Result<Self, Error> {
        let fitting =
            |labels: &Option<Vec<String>>, count| labels.clone().filter(|labels| labels.len() == count);
        let [rows, columns] = array.shape();
        Ok(Self {
            costs: array.to_costs()?,
            row_labels: fitting(&array.row_labels, rows),
            column_labels: fitting(&array.column_labels, columns),
            ..Self::default()
        })
    }

    fn from_market(text: &str, options: &TableOptions) -> Result<Self, Error> {
        let mut market = MatrixMarket::new(text)?;
        let refuse = |cause: &str, hint: &str| {
            let banner = 0..text.find(['\r', '\n']).unwrap_or(text.len());
            Err(Refusal::new(cause).with_hint(hint).at(text, banner).into())
        };
        if market.is_complex() {
            return refuse(
                "complex numbers have no order, so they cannot be costs",
                "give a real, integer or pattern matrix",
            );
        }
        if options.edges || options.header == Some(true) || options.labels == Some(true) {
            return refuse(
                "Matrix Market states its own layout",
                "leave out `--header`, `--labels` and `--edges`",
            );
        }
        market.allow_gaps();
        let mut costs = Self::read(market.rows(), market.columns(), &mut market)?;
        if market.implies_diagonal() {
            (0..market.rows()).try_for_each(|row| costs.push(row, row, Rational::ZERO))?;
        }
        costs.minus_infinity = market.minus_infinity().map(|span| no_least_total("inf").at(text, span));
        Ok(Self { costs, ..Self::default() })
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

    /// As [`Table::doubts`]. Show them before an answer.
    pub fn doubts(&self) -> &[String] {
        &self.notes[..self.doubts]
    }

    /// As [`Table::layout`], or `None` for Matrix Market.
    pub fn layout(&self) -> Option<TableOptions> {
        self.layout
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

/// The refusal to minimise a table with -∞, whose format writes a missing edge as `gap`.
fn no_least_total(gap: &str) -> Refusal {
    Refusal::new("a cost of -inf leaves no least total")
        .with_hint(format!("write `{gap}` where there is no edge, or seek the greatest total"))
        .changing(Setting::Objective)
}

impl Deref for CostTable {
    type Target = CostMatrix;

    fn deref(&self) -> &CostMatrix {
        &self.costs
    }
}
