//! A linear matrix without its empty rows and columns, which would only enlarge a dense blow-up.

use dvsf_field::Field;

use crate::{Coefficient, Dyad, LinearMatrix, ShrunkSubspace, Vector};

/// With fewer empty rows and columns than this, copying the matrix saves too little.
const FEWEST_EMPTY: usize = 64;

/// The rows and the columns of a matrix that have an entry.
pub(crate) struct Occupied<T> {
    pub(crate) matrix: LinearMatrix<T>,
    /// Those rows, and then those columns, in increasing order.
    lines: [Vec<usize>; 2],
    shape: [usize; 2],
}

impl<T: Clone> Occupied<T> {
    /// `None` if few lines are empty, or all are.
    pub(crate) fn of<F: Field<Elem = T>>(field: &F, whole: &LinearMatrix<T>) -> Option<Self> {
        let shape = [whole.rows(), whole.columns()];
        let mut is_used = shape.map(|size| vec![false; size]);
        for Dyad { left, right } in whole.dyads() {
            for (vector, is_used) in [left, right].into_iter().zip(&mut is_used) {
                vector.entries(field).for_each(|(line, _)| is_used[line] = true);
            }
        }
        let lines = is_used.map(|is_used| Vec::from_iter((0..is_used.len()).filter(|&line| is_used[line])));
        let [rows, columns] = [lines[0].len(), lines[1].len()];
        if rows + columns + FEWEST_EMPTY > shape[0] + shape[1] || rows.min(columns) == 0 {
            return None;
        }
        let place = |side: usize, line: usize| lines[side].binary_search(&line).expect("the line is used");
        let dyad = |dyad: &Dyad<T>| Dyad {
            left: renumbered(field, &dyad.left, |row| place(0, row)),
            right: renumbered(field, &dyad.right, |column| place(1, column)),
        };
        let coefficient = |b: &Coefficient<T>| Coefficient::from_dyads(b.dyads().iter().map(dyad).collect());
        let matrix = LinearMatrix::new(rows, columns, whole.coefficients().iter().map(coefficient).collect());
        Some(Self { matrix, lines, shape })
    }

    /// The shrunk subspace of the whole matrix that proves the same rank as this one of the part.
    pub(crate) fn extended<F: Field<Elem = T>>(
        &self,
        field: &F,
        subspace: &ShrunkSubspace<T>,
    ) -> ShrunkSubspace<T> {
        let extend = |side: usize, vectors: &[Vector<T>]| {
            let lines = &self.lines[side];
            let empty = (0..self.shape[side]).filter(|line| lines.binary_search(line).is_err());
            let own = vectors.iter().map(|vector| renumbered(field, vector, |place| lines[place]));
            own.chain(empty.map(|line| Vector::unit(field, line))).collect()
        };
        ShrunkSubspace { basis: extend(0, &subspace.basis), annihilator: extend(1, &subspace.annihilator) }
    }
}

fn renumbered<F: Field>(
    field: &F,
    vector: &Vector<F::Elem>,
    place: impl Fn(usize) -> usize,
) -> Vector<F::Elem> {
    Vector::sparse(field, vector.entries(field).map(|(index, value)| (place(index), value.clone())))
}
