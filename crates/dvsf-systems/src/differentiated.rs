//! The equations whose right-hand sides are differentiated most often.
//!
//! They are the columns of A^-1 that have its degree α, which is the index less 1. For a random constant row g, they
//! are the entries of degree α in the y with y A = g. That series comes from the factors that gave the index.

use dvsf_field::Field;
use dvsf_linalg::{Progress, memory};
use dvsf_series::{Error, Expansion, SkewRow, Term};
use relax::{Offsets, Step, Structure, TightMatrix};

use crate::index::{Sought, constants, index_bound};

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
    /// The rows for a system of this `index`, if they are `sought`. The `source` gives random constants, and `structure`
    /// is the matching problem of U A.
    pub(crate) fn differentiated(
        &self,
        sought: Sought,
        index: u64,
        source: &dyn Expansion<F>,
        structure: &Structure,
        progress: &dyn Progress,
    ) -> Result<Option<Differentiated>, Error> {
        let mut differentiated = sought.rows(index, || self.rows(&constants(source), index, progress))?;
        if let Some(found) = differentiated.as_mut().filter(|_| index == index_bound(self.offsets)) {
            found.is_structural = found.rows.len() == self.structural_count(structure);
        }
        Ok(differentiated)
    }

    /// The rows for a system of this `index`. `g` has a random constant for each unknown.
    fn rows(&self, g: &[F::Elem], index: u64, progress: &dyn Progress) -> Result<Vec<usize>, Error> {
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
        for step in self.steps {
            before.push(degrees[step.row]);
            degrees[step.row] = step.degree_after(&degrees);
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

    /// Whether no row offset exceeds minus the degree that its row of U has if nothing cancels there. The index is then
    /// at most the bound of the offsets for every right-hand side, and not only for the one that was drawn.
    pub(crate) fn offsets_cover_the_steps(&self) -> bool {
        let mut degrees = vec![0; self.offsets.rows.len()];
        self.steps.iter().for_each(|step| degrees[step.row] = step.degree_after(&degrees));
        degrees.iter().zip(&self.offsets.rows).all(|(degree, c)| degree + c <= 0)
    }

    /// How many rows the pattern allows, where the index attains the bound of the offsets and they cover the steps.
    ///
    /// Each column of the tight matrix determines the leading coefficient of z in its matched row, from those in its
    /// others.
    fn structural_count(&self, structure: &Structure) -> usize {
        let Offsets { rows: c, columns: d } = self.offsets;
        let n = c.len();
        let mut row_of = vec![0; n];
        (0..n).for_each(|row| row_of[structure.partner(row).expect("the matching is perfect")] = row);
        let least = d.iter().min();
        let mut is_reached: Vec<bool> = d.iter().map(|d| Some(d) == least).collect();
        let mut pending: Vec<usize> = (0..n).filter(|&column| is_reached[column]).collect();
        // A bound on the degree of each y_i, less α.
        let mut excess: Vec<i64> = c.iter().map(|c| c - 1).collect();
        while let Some(column) = pending.pop() {
            let row = row_of[column];
            excess[row] += 1;
            for at in self.matrix.signature(row).into_iter().filter(|at| at.column < n) {
                if at.degree + c[row] == d[at.column] && !is_reached[at.column] {
                    is_reached[at.column] = true;
                    pending.push(at.column);
                }
            }
        }
        for Step { row, raise, add } in self.steps.iter().rev() {
            add.iter()
                .for_each(|other| excess[other.row] = excess[other.row].max(excess[*row] + other.power));
            excess[*row] += raise;
        }
        excess.into_iter().filter(|&excess| excess >= 0).count()
    }
}
