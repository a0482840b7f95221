//! Dependencies among a few neighbouring rows, found without factoring the matrix.
//!
//! The kernel of a discretised operator often has a basis of local vectors, such as the gradients of single nodes for
//! a curl. A factorisation mixes them into long ones.

use dvsf_field::Field;

use super::lists::Lists;
use super::{SparseMatrix, SparseVector};
use crate::{Lu, Matrix};

/// The most rows that one search gathers.
const MOST_ROWS: usize = 32;
/// A row or a column with more entries than this is not local, and the search does not follow it.
const LONG: usize = 128;
/// A row that is already in this many dependencies starts no search. An edge of a mesh has two ends.
const MOST_PER_ROW: u32 = 2;
/// The searches that may fail are one for this many rows, so a nonsingular matrix pays little for them.
const ROWS_PER_FAILURE: usize = 256;
/// Each dependency that is found allows this many more failures.
const FAILURES_PER_SUCCESS: usize = 8;

/// Some independent vectors of the left kernel, each on a minimal set of at most 32 rows. It may miss others.
///
/// The first entry of each is a 1, at a row that no later one has. No row of `matrix` may repeat a column.
pub fn short_dependencies<F: Field>(field: &F, matrix: &SparseMatrix<F::Elem>) -> Vec<SparseVector<F::Elem>> {
    let rows = matrix.rows();
    if matrix.stored() > rows * LONG / 2 {
        return Vec::new();
    }
    let mut search = Search::new(matrix);
    let mut found: Vec<SparseVector<F::Elem>> = Vec::new();
    // For each row, the dependencies that have it.
    let mut containing = Lists::new(std::iter::repeat_n(0, rows), 0u32);
    let mut failures = rows.div_ceil(ROWS_PER_FAILURE);
    for seed in scattered(rows) {
        while containing.len(seed as u32) < MOST_PER_ROW && is_short(matrix, seed) {
            // Without the rows of the dependencies that have the seed, the search cannot find those again.
            let known = containing.get(seed as u32).iter().flat_map(|&k| &found[k as usize].indices);
            let vector = search.around(field, seed, known.copied());
            let is_known = |vector: &SparseVector<F::Elem>| {
                let others = containing.get(vector.indices[0] as u32).iter();
                others.map(|&k| &found[k as usize].indices).any(|other| *other == vector.indices)
            };
            let Some(vector) = vector.filter(|vector| !is_known(vector)) else {
                failures = failures.saturating_sub(1);
                break;
            };
            vector.indices.iter().for_each(|&row| containing.push(row as u32, found.len() as u32));
            found.push(vector);
            failures += FAILURES_PER_SUCCESS;
        }
        if failures == 0 {
            break;
        }
    }
    in_triangular_order(field, found, &containing, rows)
}

fn is_short<T>(matrix: &SparseMatrix<T>, row: usize) -> bool {
    matrix.row(row).columns.len() <= LONG
}

/// `0..count`, in an order in which the first few are a fair sample of the whole range.
fn scattered(count: usize) -> impl Iterator<Item = usize> {
    // Reversing the bits of a counter halves the widest gap again and again.
    let bits = count.next_power_of_two().ilog2().max(1);
    (0..1usize << bits).map(move |k| k.reverse_bits() >> (usize::BITS - bits)).filter(move |&k| k < count)
}

/// Repeatedly takes a vector with a row that no remaining one has, and puts that row first with the weight 1. Where
/// there is none it drops a vector, which may well depend on the others.
fn in_triangular_order<F: Field>(
    field: &F,
    vectors: Vec<SparseVector<F::Elem>>,
    containing: &Lists<u32>,
    rows: usize,
) -> Vec<SparseVector<F::Elem>> {
    let mut counts: Vec<u32> = (0..rows as u32).map(|row| containing.len(row)).collect();
    let mut private: std::collections::VecDeque<usize> =
        (0..rows).rev().filter(|&row| counts[row] == 1).collect();
    let mut remaining: Vec<_> = vectors.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    let mut to_drop = 0..remaining.len();
    loop {
        let leader = private.pop_front();
        let vector = match leader {
            Some(row) => containing.get(row as u32).iter().find_map(|&k| remaining[k as usize].take()),
            None => match to_drop.next() {
                Some(k) => remaining[k].take(),
                None => return ordered,
            },
        };
        let Some(mut vector) = vector else { continue };
        for &row in &vector.indices {
            counts[row] -= 1;
            private.extend((counts[row] == 1).then_some(row));
        }
        if let Some(place) = vector.indices.iter().position(|&row| Some(row) == leader) {
            vector.indices.swap(0, place);
            vector.values.swap(0, place);
            let inverse = field.inv(&vector.values[0]).expect("a weight is not zero");
            field.scale(&inverse, &mut vector.values);
            ordered.push(vector);
        }
    }
}

/// A growing set of rows. Its scratch space is clean between searches.
struct Search<'a, T> {
    matrix: &'a SparseMatrix<T>,
    /// The short rows that have an entry in each column.
    holders: Lists<u32>,
    rows: Vec<usize>,
    /// The columns that those rows have, and how many have each column of the matrix.
    columns: Vec<usize>,
    uses: Vec<u32>,
    /// The rows that share a column with the set, and how many columns each row of the matrix shares.
    candidates: Vec<usize>,
    shared: Vec<u32>,
    /// For each row, whether it is in the set or must stay out.
    is_closed: Vec<bool>,
    /// For each column, its place in a dense block.
    places: Vec<u32>,
}

impl<'a, T: Clone> Search<'a, T> {
    fn new(matrix: &'a SparseMatrix<T>) -> Self {
        let short_rows = || (0..matrix.rows()).filter(|&row| is_short(matrix, row));
        let mut counts = vec![0; matrix.columns()];
        short_rows().flat_map(|row| matrix.row(row).columns).for_each(|&column| counts[column] += 1);
        let mut holders = Lists::new(counts.into_iter(), 0);
        for row in short_rows() {
            matrix.row(row).columns.iter().for_each(|&column| holders.push(column as u32, row as u32));
        }
        Self {
            matrix,
            holders,
            rows: Vec::new(),
            columns: Vec::new(),
            uses: vec![0; matrix.columns()],
            candidates: Vec::new(),
            shared: vec![0; matrix.rows()],
            is_closed: vec![false; matrix.rows()],
            places: vec![0; matrix.columns()],
        }
    }

    /// Grows a set from the `seed`, always by the row that has the largest share of its columns in it, until its rows
    /// are dependent. The rows of the dependency ascend.
    fn around<F: Field<Elem = T>>(
        &mut self,
        field: &F,
        seed: usize,
        excluded: impl Iterator<Item = usize> + Clone,
    ) -> Option<SparseVector<T>> {
        excluded.clone().for_each(|row| self.is_closed[row] = true);
        let mut next = Some(seed);
        let mut found = None;
        while let Some(row) = next.filter(|_| found.is_none() && self.rows.len() < MOST_ROWS) {
            // A row that brings a new column cannot depend on the earlier ones.
            if !self.add(row) {
                found = self.dependency(field);
            }
            let share =
                |row: usize| (self.shared[row] as usize * LONG * LONG) / self.matrix.row(row).columns.len();
            next = self
                .candidates
                .iter()
                .copied()
                .filter(|&row| !self.is_closed[row])
                .max_by_key(|&row| share(row));
        }
        excluded.chain(self.rows.drain(..)).for_each(|row| self.is_closed[row] = false);
        self.columns.drain(..).for_each(|column| self.uses[column] = 0);
        self.candidates.drain(..).for_each(|row| self.shared[row] = 0);
        found
    }

    /// Adds a row to the set, and says whether it brought a new column.
    fn add(&mut self, row: usize) -> bool {
        let before = self.columns.len();
        self.rows.push(row);
        self.is_closed[row] = true;
        for &column in self.matrix.row(row).columns {
            self.uses[column] += 1;
            if self.uses[column] > 1 {
                continue;
            }
            self.places[column] = self.columns.len() as u32;
            self.columns.push(column);
            let holders = self.holders.get(column as u32);
            for other in holders.iter().take_while(|_| holders.len() <= LONG).map(|&other| other as usize) {
                self.shared[other] += 1;
                self.candidates.extend((self.shared[other] == 1).then_some(other));
            }
        }
        self.columns.len() > before
    }

    /// The dependency among the rows of the set, if there is one. All but the last are independent.
    fn dependency<F: Field<Elem = T>>(&self, field: &F) -> Option<SparseVector<T>> {
        // A row that is alone in one of its columns is in no dependency. Removing it may leave others alone.
        let mut uses: Vec<u32> = self.columns.iter().map(|&column| self.uses[column]).collect();
        let places =
            |row: usize| self.matrix.row(row).columns.iter().map(|&column| self.places[column] as usize);
        let mut rows = self.rows.clone();
        loop {
            let before = rows.len();
            rows.retain(|&row| {
                let is_alone = places(row).any(|place| uses[place] == 1);
                places(row).take_while(|_| is_alone).for_each(|place| uses[place] -= 1);
                !is_alone
            });
            if rows.last() != self.rows.last() {
                return None;
            }
            if rows.len() == before {
                break;
            }
        }
        rows.sort_unstable();
        let mut block = Matrix::zero(field, rows.len(), self.columns.len());
        for (i, &row) in rows.iter().enumerate() {
            places(row).zip(self.matrix.row(row).values).for_each(|(j, value)| block[(i, j)] = value.clone());
        }
        let weights = Lu::new(field, block).left_kernel().into_entries();
        let (indices, values): (Vec<_>, _) =
            rows.into_iter().zip(weights).filter(|(_, x)| !field.is_zero(x)).unzip();
        (!indices.is_empty()).then_some(SparseVector { indices, values })
    }
}
