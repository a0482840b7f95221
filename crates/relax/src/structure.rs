//! The matching problem on the degrees of a matrix.

use assignment::{Assignment, Costs, Objective, Options, Potentials};
use dvsf_field::Field;
use dvsf_series::{Expansion, Term};

/// Integers c_i and d_j with deg A_ij ≤ d_j - c_i: a dual solution of the matching problem.
///
/// In the paper they are -p and -q. For a differential system, equation i is differentiated c_i times, and
/// d_j is then the highest derivative of unknown j.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Offsets {
    /// c, for each row.
    pub rows: Vec<i64>,
    /// d, for each column.
    pub columns: Vec<i64>,
}

impl Offsets {
    /// Whether a term of this `row` attains its bound, and so belongs to the tight matrix.
    ///
    /// A column beyond the offsets is a right-hand side, whose offset is 0.
    #[inline]
    pub fn is_tight<T>(&self, row: usize, term: &Term<T>) -> bool {
        term.power + self.rows[row] == self.columns.get(term.column).copied().unwrap_or(0)
    }

    fn from_potentials(Potentials { rows, columns }: Potentials<i128>) -> Self {
        Self {
            rows: rows.into_iter().map(narrow).collect(),
            columns: columns.into_iter().map(|v| narrow(-v)).collect(),
        }
    }

    fn potentials(&self) -> Potentials<i128> {
        Potentials {
            rows: self.rows.iter().map(|&c| c.into()).collect(),
            columns: self.columns.iter().map(|&d| -i128::from(d)).collect(),
        }
    }
}

fn narrow(value: i128) -> i64 {
    value.try_into().expect("a sum of degrees fits in 64 bits")
}

/// A heaviest matching that covers every column, where an entry weighs its degree.
#[derive(Debug)]
pub struct Structure {
    costs: Costs<i64>,
    optimal: Assignment<i64>,
}

impl Structure {
    /// The structure of `matrix`, or `None` if no matching covers every column.
    pub fn of<F: Field>(matrix: &dyn Expansion<F>) -> Option<Self> {
        let entries = |row| matrix.signature(row).into_iter().map(move |at| (row, at.column, at.degree));
        Self::new(matrix.row_count(), matrix.column_count(), (0..matrix.row_count()).flat_map(entries), None)
    }

    /// The structure of the matrix with these (row, column, degree). Offsets of a like matrix save time.
    pub fn new(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, i64)>,
        earlier: Option<&Offsets>,
    ) -> Option<Self> {
        if rows < columns {
            return None;
        }
        let costs =
            Costs::from_edges(rows, columns, entries.into_iter().map(|(i, j, degree)| (i, j, -degree)));
        let (options, start) = (Options::new(Objective::Minimize), earlier.map(Offsets::potentials));
        let options = if let Some(start) = &start { options.warm_start(start) } else { options };
        let optimal = costs.solve(&options).expect("integer weights always have an answer");
        (optimal.edges.len() == columns).then_some(Self { costs, optimal })
    }

    /// The weight of the matching. No minor with every column has a higher degree.
    pub fn degree(&self) -> i64 {
        narrow(-self.optimal.total)
    }

    /// The column that is matched with a row, if any.
    pub fn partner(&self, row: usize) -> Option<usize> {
        self.optimal.matching.column_of(row)
    }

    /// The least optimal offsets with c ≥ 0, which are Pryce's. Panics unless the matrix is square.
    pub fn canonical_offsets(&self) -> Offsets {
        let floors = vec![0; self.costs.pattern().rows()];
        let least = || Offsets::from_potentials(self.costs.least_row_potentials(&self.optimal, &floors));
        self.shifted_to(&floors).unwrap_or_else(least)
    }

    /// The greatest optimal offsets with c at most `caps`. Panics unless the matrix is square.
    pub fn offsets_at_most(&self, caps: &[i64]) -> Offsets {
        let greatest = || Offsets::from_potentials(self.costs.greatest_row_potentials(&self.optimal, caps));
        self.shifted_to(caps).unwrap_or_else(greatest)
    }

    /// The offsets that came with the matching, if adding a constant makes their c the `wanted` one. That needs no
    /// pass over the entries.
    fn shifted_to(&self, wanted: &[i64]) -> Option<Offsets> {
        let Potentials { rows, columns } = &self.optimal.potentials;
        let shift = i128::from(*wanted.first()?) - rows[0];
        let fits = columns.len() == rows.len()
            && wanted.iter().map(|&c| i128::from(c)).eq(rows.iter().map(|c| c + shift));
        fits.then(|| Offsets {
            rows: wanted.to_vec(),
            columns: columns.iter().map(|v| narrow(shift - v)).collect(),
        })
    }
}
