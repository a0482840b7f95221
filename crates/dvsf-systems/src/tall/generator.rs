//! The shortest linear recurrence of a sequence of matrices: the matrix Berlekamp–Massey algorithm.
//!
//! For h = h_0 + h_1 z + ... with p rows and q columns, it keeps a reduced basis of the polynomial rows (u, r) with
//! u h = r up to the current order. Each has the nominal degree max(deg u, 1 + deg r). Once enough terms are in, the p
//! rows of least degree generate the sequence, and their degrees add up to the rank of its Hankel matrix. Until then
//! that sum is a lower bound.

use dvsf_field::Field;

/// The p lowest rows must have needed no correction for this many orders in a row before they are worth checking.
const QUIET_ORDERS: usize = 2;

#[derive(Debug)]
pub(super) struct Generator<'a, F: Field> {
    field: &'a F,
    /// p.
    height: usize,
    /// In increasing order of degree.
    rows: Vec<Row<F::Elem>>,
    order: usize,
    quiet_orders: usize,
}

#[derive(Debug)]
struct Row<T> {
    /// The coefficients of u from that of the nominal degree down, each with p entries. A product with consecutive
    /// terms of the sequence is then one dot product.
    u: Vec<T>,
    /// The next coefficient of u h - r, if it is known without that product.
    discrepancy: Option<Vec<T>>,
}

impl<'a, F: Field> Generator<'a, F> {
    /// For a sequence of `height` × `width` matrices, of which nothing is known yet.
    pub(super) fn new(field: &'a F, height: usize, width: usize) -> Self {
        let unit =
            |length: usize, k: usize| Vec::from_iter((0..length).map(|i| field.integer((i == k).into())));
        let left = (0..height).map(|k| Row { u: unit(height, k), discrepancy: None });
        let right =
            (0..width).map(|k| Row { u: vec![field.zero(); 2 * height], discrepancy: Some(unit(width, k)) });
        Self { field, height, rows: left.chain(right).collect(), order: 0, quiet_orders: 0 }
    }

    /// The number of terms that it has seen.
    pub(super) fn order(&self) -> usize {
        self.order
    }

    fn degree_of(&self, row: &Row<F::Elem>) -> usize {
        row.u.len() / self.height - 1
    }

    /// The sum of the degrees of the p lowest rows.
    pub(super) fn degree(&self) -> usize {
        self.rows[..self.height].iter().map(|row| self.degree_of(row)).sum()
    }

    /// The greatest of those degrees.
    pub(super) fn highest_degree(&self) -> usize {
        self.degree_of(&self.rows[self.height - 1])
    }

    /// Whether the p lowest rows seem to generate the sequence.
    pub(super) fn is_settled(&self) -> bool {
        self.quiet_orders >= QUIET_ORDERS
    }

    /// The coefficient of z^`order` in u times a column of the sequence, which lists its terms one after another.
    fn coefficient(&self, row: &Row<F::Elem>, column: &[F::Elem], order: usize) -> F::Elem {
        let end = (order + 1) * self.height;
        let length = row.u.len().min(end);
        self.field.dot(&row.u[row.u.len() - length..], &column[end - length..end])
    }

    /// Whether the p lowest rows also generate another `column`, at so many orders from the degree of each on.
    pub(super) fn annihilates(&self, column: &[F::Elem], orders: usize) -> bool {
        self.rows[..self.height].iter().all(|row| {
            (0..orders).all(|k| self.field.is_zero(&self.coefficient(row, column, self.degree_of(row) + k)))
        })
    }

    /// Takes in the next term, which each of the q `columns` must have.
    pub(super) fn advance(&mut self, columns: &[&[F::Elem]]) {
        let field = self.field;
        let mut rows = std::mem::take(&mut self.rows);
        // The rows whose discrepancy is independent of those of lower rows: each with its place, the column of its
        // first entry and minus the inverse of that.
        let mut pivots: Vec<(usize, usize, F::Elem)> = Vec::new();
        let mut is_quiet = true;
        for place in 0..rows.len() {
            let (lower, [row, ..]) = rows.split_at_mut(place) else { unreachable!("the place is inside") };
            let mut discrepancy = row.discrepancy.take().unwrap_or_else(|| {
                columns.iter().map(|column| self.coefficient(row, column, self.order)).collect()
            });
            is_quiet &= place >= self.height || discrepancy.iter().all(|x| field.is_zero(x));
            for (other, column, inverse) in &pivots {
                let (other, factor) = (&lower[*other], field.mul(&discrepancy[*column], inverse));
                if !field.is_zero(&factor) {
                    field.axpy(
                        &mut discrepancy,
                        &factor,
                        other.discrepancy.as_ref().expect("a pivot has one"),
                    );
                    let start = row.u.len() - other.u.len();
                    field.axpy(&mut row.u[start..], &factor, &other.u);
                }
            }
            if let Some((column, inverse)) =
                discrepancy.iter().enumerate().find_map(|(j, x)| Some((j, field.inv(x)?)))
            {
                pivots.push((place, column, field.neg(&inverse)));
                row.discrepancy = Some(discrepancy);
            }
        }
        // A pivot row is multiplied by z, which moves its discrepancy to the next order.
        for (place, ..) in pivots {
            let u = &mut rows[place].u;
            u.resize(u.len() + self.height, field.zero());
        }
        rows.sort_by_key(|row| row.u.len());
        self.rows = rows;
        self.order += 1;
        self.quiet_orders = if is_quiet { self.quiet_orders + 1 } else { 0 };
    }
}
