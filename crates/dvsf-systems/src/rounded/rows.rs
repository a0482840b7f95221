//! Rows of polynomials, and their replacement by combinations in which the leading terms cancel.

use dvsf_linalg::memory;
use dvsf_series::Term;

use super::Error;
use super::judge::Judge;
use super::lu::Dependency;
use super::number::{Lanes, Number, Sum};
use super::origins::Origins;
use super::product::{DENSE_SPEEDUP, Product};

/// The most dependencies to hand to [`Rows::replace`] at once: enough for a matrix product to pay.
pub(crate) const BATCH: usize = 128;
/// Fewer combinations than this, or ones with fewer products than that on average, are not worth a matrix product.
const FEW: usize = 8;
const LONG_SUM: usize = 10_000;

/// Terms sorted by column and then by power, with no two alike.
pub(crate) type Row = Vec<Term<Number>>;

/// The highest power of some terms.
pub(crate) fn degree<T>(terms: &[Term<T>]) -> Option<i64> {
    terms.iter().map(|term| term.power).max()
}

/// Writes 1/s for s, and keeps the terms in order.
pub(crate) fn reflect<T>(terms: &mut [Term<T>]) {
    terms.iter_mut().for_each(|term| term.power = -term.power);
    terms.chunk_by_mut(|a, b| a.column == b.column).for_each(<[_]>::reverse);
}

/// The leading term of each entry.
pub(crate) fn leading(row: &[Term<Number>]) -> impl Iterator<Item = &Term<Number>> {
    row.chunk_by(|a, b| a.column == b.column).map(|entry| &entry[entry.len() - 1])
}

/// A matrix under row operations.
pub(crate) struct Rows {
    pub(crate) rows: Vec<Row>,
    terms: usize,
    /// For each column, the powers of the row that is being summed, in order. All are empty between rows.
    sums: Vec<Vec<(i64, Sum)>>,
    pub(crate) origins: Origins,
}

impl Rows {
    pub(crate) fn new(rows: Vec<Row>, columns: usize) -> Self {
        let terms = rows.iter().map(Vec::len).sum();
        Self { origins: Origins::new(rows.len(), terms), rows, terms, sums: vec![Vec::new(); columns] }
    }

    pub(crate) fn term_count(&self) -> usize {
        self.terms
    }

    /// Replaces the first row of each dependency among the rows s^offset(i) A_i by their combination. No first row
    /// may occur in another dependency.
    ///
    /// `cancels` says of a column, and a power in those shifted rows, whether the dependencies make it zero.
    pub(crate) fn replace(
        &mut self,
        dependencies: &[Dependency],
        offset: impl Fn(usize) -> i64,
        cancels: impl Fn(usize, i64) -> bool,
        judge: &mut Judge<'_>,
    ) -> Result<(), Error> {
        let shifted = Shifted { rows: &self.rows, offset: &offset, cancels };
        let combined = match shifted.combine_densely(dependencies, judge)? {
            Some(rows) => rows,
            None => {
                let combine = |dependency| shifted.combine(dependency, &mut self.sums, judge);
                dependencies.iter().map(combine).collect::<Result<_, _>>()?
            }
        };
        for (dependency, mut row) in dependencies.iter().zip(combined) {
            let leader = dependency[0].0;
            row.iter_mut().for_each(|term| term.power -= offset(leader));
            self.terms = self.terms - self.rows[leader].len() + row.len();
            self.rows[leader] = row;
            self.origins.record(dependency);
        }
        Ok(memory::check::<Term<Number>>(&[self.terms, 3])?)
    }
}

/// The rows, each times a power of s, without the terms that are about to cancel.
struct Shifted<'a, O, C> {
    rows: &'a [Row],
    offset: O,
    cancels: C,
}

impl<O: Fn(usize) -> i64, C: Fn(usize, i64) -> bool> Shifted<'_, O, C> {
    /// The column and the power of each term of a row, with its coefficient.
    fn terms(&self, row: usize) -> impl Iterator<Item = ((usize, i64), &Number)> {
        let shift = (self.offset)(row);
        let all =
            self.rows[row].iter().map(move |term| ((term.column, term.power + shift), &term.coefficient));
        all.filter(|&((column, power), _)| !(self.cancels)(column, power))
    }

    /// One combination. `sums` has an empty list for each column, and is left so.
    fn combine(
        &self,
        dependency: &Dependency,
        sums: &mut [Vec<(i64, Sum)>],
        judge: &mut Judge<'_>,
    ) -> Result<Row, Error> {
        let mut touched = Vec::new();
        for (row, weight) in dependency {
            judge.spend(2 * self.rows[*row].len())?;
            for ((column, power), coefficient) in self.terms(*row) {
                let sums = &mut sums[column];
                if sums.is_empty() {
                    touched.push(column);
                }
                let at = sums.binary_search_by_key(&power, |(power, _)| *power).unwrap_or_else(|at| {
                    sums.insert(at, (power, Sum::default()));
                    at
                });
                sums[at].1.add_product(weight, coefficient);
            }
        }
        touched.sort_unstable();
        let mut row = Vec::with_capacity(touched.iter().map(|&column| sums[column].len()).sum());
        for column in touched {
            for (power, sum) in sums[column].drain(..) {
                row.extend(judge.term(sum).map(|coefficient| Term { column, power, coefficient }));
            }
        }
        Ok(row)
    }

    /// All the combinations as one matrix product, or `None` if that would be slower or could leave its range.
    fn combine_densely(
        &self,
        dependencies: &[Dependency],
        judge: &mut Judge<'_>,
    ) -> Result<Option<Vec<Row>>, Error> {
        let weights = || dependencies.iter().flatten();
        let sparse_work: usize = weights().map(|(row, _)| self.rows[*row].len()).sum();
        if dependencies.len() < FEW || sparse_work < dependencies.len() * LONG_SUM {
            return Ok(None);
        }
        let mut support: Vec<usize> = weights().map(|(row, _)| *row).collect();
        support.sort_unstable();
        support.dedup();
        // The columns and powers that occur, in order. Dense rows have most of theirs in common.
        let mut places: Vec<(usize, i64)> = Vec::new();
        let most_places = 2 * DENSE_SPEEDUP * sparse_work / (dependencies.len() * support.len());
        for &row in &support {
            let mut known = places.iter().copied().peekable();
            let is_new = |place: &(usize, i64)| {
                while known.next_if(|other| other < place).is_some() {}
                known.peek() != Some(place)
            };
            let new: Vec<_> = self.terms(row).map(|(place, _)| place).filter(is_new).collect();
            if !new.is_empty() {
                places.extend(new);
                places.sort();
            }
            if places.len() > most_places {
                return Ok(None);
            }
        }
        if places.is_empty() || memory::check::<Lanes>(&[support.len(), places.len(), 8]).is_err() {
            return Ok(None);
        }

        let mut right = vec![[0.0; 4]; support.len() * places.len()];
        for (&row, target) in support.iter().zip(right.chunks_exact_mut(places.len())) {
            let mut at = 0;
            for (place, coefficient) in self.terms(row) {
                at += places[at..].iter().take_while(|&&other| other < place).count();
                let Some(lanes) = coefficient.moderate() else { return Ok(None) };
                target[at] = lanes;
            }
        }
        let mut left = vec![[0.0; 4]; dependencies.len() * support.len()];
        for (dependency, target) in dependencies.iter().zip(left.chunks_exact_mut(support.len())) {
            for (row, weight) in dependency {
                let Some(lanes) = weight.moderate() else { return Ok(None) };
                target[support.partition_point(|other| other < row)] = lanes;
            }
        }
        judge.spend(dependencies.len() * right.len() / DENSE_SPEEDUP)?;
        let mut product = Product::new(right, support.len());
        product.multiply(left.chunks_exact(support.len()));
        let mut combination = |i: usize| {
            let sums = places.iter().zip(product.row(i));
            let term = |(&(column, power), (lanes, magnitude))| {
                judge.term(Sum::formed(lanes, magnitude)).map(|coefficient| Term {
                    column,
                    power,
                    coefficient,
                })
            };
            sums.filter_map(term).collect()
        };
        Ok(Some((0..dependencies.len()).map(&mut combination).collect()))
    }
}
