//! The equations whose right-hand sides are differentiated most often.
//!
//! They are the columns of A^-1 that have its degree α, which is the index less 1. For a random constant row g, they
//! are the entries of degree α in the y with y A = g. That series comes from the factors that gave the index.

use dvsf_field::Field;
use dvsf_linalg::{Progress, memory};
use dvsf_series::{Error, Expansion, SkewRow, Term};
use relax::{Offsets, Step, Structure, TightMatrix};

use crate::index::index_bound;

/// The rows that were found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Differentiated {
    pub(crate) rows: Vec<usize>,
    /// Whether the pattern of the true matrix allows no others.
    pub(crate) is_structural: bool,
}

/// U A, where U is the product of `steps`, with offsets for which it is tight and the factors for those.
///
/// No row offset is positive, or exceeds minus the degree of its row of U.
pub(crate) struct Tightened<'a, F: Field> {
    pub(crate) matrix: &'a dyn Expansion<F>,
    pub(crate) steps: &'a [Step<F::Elem>],
    pub(crate) offsets: &'a Offsets,
    pub(crate) factors: &'a TightMatrix<F>,
}

impl<F: Field> Tightened<'_, F> {
    /// The rows for a system of this `index`. `g` has a random constant for each unknown.
    pub(crate) fn rows(
        &self,
        g: &[F::Elem],
        index: u64,
        progress: &dyn Progress,
    ) -> Result<Vec<usize>, Error> {
        let alpha = index as i64 - 1;
        let mut y = self.series(g, index, progress)?;
        self.undo_steps(&mut y, alpha);
        Ok((0..y.len()).filter(|&row| y[row].iter().any(|term| term.power == alpha)).collect())
    }

    /// The terms of the y with y U A = g that can reach the power α once they are multiplied by U.
    ///
    /// With B = D(s^c) U A D(s^-d), it solves z B = g D(s^-d) for z = s^top (z_0 + z_1 s^-1 + ...), and y_i = z_i s^c_i.
    fn series(
        &self,
        g: &[F::Elem],
        index: u64,
        progress: &dyn Progress,
    ) -> Result<Vec<Vec<Term<F::Elem>>>, Error> {
        let Offsets { rows: c, columns: d } = self.offsets;
        let (field, n) = (self.matrix.field(), g.len());
        let top = index_bound(self.offsets) as i64 - 1;
        let length = (top + 2 - index as i64).max(1) as usize;
        memory::check::<Term<F::Elem>>(&[length, n, 2])?;
        let mut residual = vec![vec![field.zero(); n]; length];
        for (column, value) in g.iter().enumerate() {
            if let Some(level) = residual.get_mut((top + d[column]) as usize) {
                level[column] = value.clone();
            }
        }
        let mut y = vec![Vec::new(); n];
        for e in 0..length {
            progress.advance("finding the equations that are differentiated", e as u64, length as u64)?;
            let z = self.factors.solve_left(&std::mem::take(&mut residual[e]));
            for (row, value) in z.into_iter().enumerate().filter(|(_, value)| !field.is_zero(value)) {
                let power = c[row] - e as i64;
                let lower =
                    if e + 1 < length { self.matrix.row(row, power, length - e) } else { SkewRow::default() };
                for term in lower.terms().iter().take_while(|term| term.column < n) {
                    let level = (d[term.column] - term.power) as usize;
                    if (e + 1..length).contains(&level) {
                        let slot = &mut residual[level][term.column];
                        *slot = field.sub(slot, &field.mul(&value, &term.coefficient));
                    }
                }
                y[row].push(Term { column: 0, power: top + power, coefficient: value });
            }
        }
        Ok(y)
    }

    /// Multiplies `y` by U, and drops the terms that cannot reach the power `alpha`. Only a commuting s has steps.
    fn undo_steps(&self, y: &mut [Vec<Term<F::Elem>>], alpha: i64) {
        let field = self.matrix.field();
        // A bound on the degree of each row of U so far, and what each step found in its own row.
        let mut degrees = vec![0; y.len()];
        let mut before = Vec::with_capacity(self.steps.len());
        for Step { row, raise, add } in self.steps {
            before.push(degrees[*row]);
            let added = add.iter().map(|multiple| degrees[multiple.row] + multiple.power);
            degrees[*row] = added.fold(degrees[*row] + raise, i64::max);
        }
        for (Step { row, raise, add }, degree) in self.steps.iter().zip(before).rev() {
            degrees[*row] = degree;
            let mut own = std::mem::take(&mut y[*row]);
            for multiple in add.iter().take_while(|_| !own.is_empty()) {
                let mut sum = std::mem::take(&mut y[multiple.row]);
                let reaches = |term: &&Term<_>| term.power + multiple.power + degrees[multiple.row] >= alpha;
                sum.extend(own.iter().filter(reaches).map(|term| Term {
                    column: 0,
                    power: term.power + multiple.power,
                    coefficient: field.mul(&term.coefficient, &multiple.coefficient),
                }));
                y[multiple.row] = SkewRow::new(field, sum).into_terms();
            }
            own.iter_mut().for_each(|term| term.power += raise);
            y[*row] = own;
        }
    }
}

/// How many rows the pattern allows, for a tight `matrix` whose index attains the bound of its `offsets`.
///
/// Each column of the tight matrix determines the leading coefficient of y in its matched row, from those in its others.
pub(crate) fn structural_count<F: Field>(
    matrix: &dyn Expansion<F>,
    structure: &Structure,
    offsets: &Offsets,
) -> usize {
    let n = matrix.row_count();
    let mut row_of = vec![0; n];
    (0..n).for_each(|row| row_of[structure.partner(row).expect("the matching is perfect")] = row);
    let least = offsets.columns.iter().min();
    let mut is_reached: Vec<bool> = offsets.columns.iter().map(|d| Some(d) == least).collect();
    let mut pending: Vec<usize> = (0..n).filter(|&column| is_reached[column]).collect();
    let mut count = 0;
    while let Some(column) = pending.pop() {
        let row = row_of[column];
        count += usize::from(offsets.rows[row] == 0);
        for at in matrix.signature(row) {
            if at.degree + offsets.rows[row] == offsets.columns[at.column] && !is_reached[at.column] {
                is_reached[at.column] = true;
                pending.push(at.column);
            }
        }
    }
    count
}
