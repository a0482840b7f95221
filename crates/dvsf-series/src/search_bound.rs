//! How far a search for exponents has to look.

use crate::{Error, Expansion, Exponents, Term, Valuation};

/// When a search for Smith–McMillan exponents, from the least up, may stop: the matrix can have no more, or
/// the caller wants no more.
#[derive(Clone, Debug)]
pub struct SearchBound {
    /// No entry has a lower valuation.
    lowest: i64,
    rank_bound: usize,
    /// Entry k is an upper bound on ζ_k, the least valuation of a k × k minor. Empty where none is known.
    zeta_bounds: Vec<i64>,
    goal: Goal,
}

#[derive(Clone, Copy, Debug)]
enum Goal {
    All,
    UpTo(i64),
    /// Only the valuation of the determinant is wanted, and only if it is at most `bound`.
    Determinant {
        size: usize,
        bound: i64,
    },
}

impl SearchBound {
    /// For a matrix of skew polynomials in π^-1 whose entries have valuation at least `lowest`, given the
    /// highest power of π in each column that is not zero.
    ///
    /// Factoring those powers out on the right leaves polynomials in π^-1. So the sum of the k largest bounds
    /// the valuation of any nonzero k × k minor.
    pub fn polynomial(rows: usize, lowest: i64, mut highest: Vec<i64>) -> Self {
        highest.sort_unstable_by_key(|&power| std::cmp::Reverse(power));
        let mut zeta_bounds = vec![0i64];
        for (k, power) in highest.iter().enumerate() {
            zeta_bounds.push(zeta_bounds[k].saturating_add(*power));
        }
        Self { lowest, rank_bound: rows.min(highest.len()), zeta_bounds, goal: Goal::All }
    }

    /// For every exponent of `matrix`, or those up to `bound`. Only a polynomial ring can do without one.
    pub fn of<F: dvsf_field::Field>(matrix: &dyn Expansion<F>, bound: Option<i64>) -> Result<Self, Error> {
        let columns = matrix.column_extents();
        let lowest = columns.iter().map(|at| -at.degree).min();
        let highest = columns.iter().map(|at| -at.order).collect();
        let mut search_bound = Self::polynomial(matrix.row_count(), lowest.unwrap_or(0), highest);
        if !matrix.nature().polynomial {
            bound.ok_or(Error::NoBound)?;
            // The entries may be truncated series, so even a column that looks zero does not lower the rank.
            search_bound.rank_bound = matrix.row_count().min(matrix.column_count());
            search_bound.zeta_bounds.clear();
        }
        Ok(Self { goal: bound.map_or(Goal::All, Goal::UpTo), ..search_bound })
    }

    /// For the determinant of a square `matrix` alone, if its valuation is at most `bound`.
    pub fn of_determinant<F: dvsf_field::Field>(
        matrix: &dyn Expansion<F>,
        bound: Option<i64>,
    ) -> Result<Self, Error> {
        assert_eq!(matrix.row_count(), matrix.column_count(), "a determinant needs a square matrix");
        Ok(Self::of(matrix, bound)?.determinant(matrix.row_count(), bound))
    }

    /// For the determinant of a square matrix of polynomials in π^-1, of this `size`, from all its terms.
    pub fn of_terms<'a, T: 'a>(size: usize, terms: impl IntoIterator<Item = &'a Term<T>>) -> Self {
        let mut highest = vec![None; size];
        for term in terms {
            highest[term.column] = highest[term.column].max(Some(-term.power));
        }
        Self::polynomial(size, 0, highest.into_iter().flatten().collect()).determinant(size, None)
    }

    /// Narrows the search to the determinant of a matrix of this `size`, if its valuation is at most `bound`.
    pub fn determinant(self, size: usize, bound: Option<i64>) -> Self {
        let own = self.zeta_bounds.get(size).copied();
        let bound = own.into_iter().chain(bound).min().unwrap_or(0);
        Self { goal: Goal::Determinant { size, bound }, ..self }
    }

    /// Records that the rank is at most `rank`.
    pub fn limit_rank(&mut self, rank: usize) {
        self.rank_bound = self.rank_bound.min(rank);
    }

    /// The least valuation of an entry, where the search starts.
    pub fn lowest(&self) -> i64 {
        self.lowest
    }

    /// An upper bound on the rank.
    pub fn rank_bound(&self) -> usize {
        self.rank_bound
    }

    /// The largest valuation of the determinant that the search looks for: the paper's M. `None` unless the
    /// goal is a determinant.
    pub fn determinant_bound(&self) -> Option<i64> {
        if let Goal::Determinant { bound, .. } = self.goal { Some(bound) } else { None }
    }

    /// With `found` exponents known, whose sum is `zeta`: the largest value of the next that is worth
    /// looking for. `None` if there is nothing more to find.
    pub fn next_at_most(&self, found: usize, zeta: i64) -> Option<i64> {
        if found >= self.rank_bound {
            return None;
        }
        let wanted = match self.goal {
            Goal::All => None,
            Goal::UpTo(bound) => Some(bound),
            Goal::Determinant { size, .. } if self.rank_bound < size => return None,
            Goal::Determinant { size, bound } => {
                Some(bound.saturating_sub(zeta).div_euclid((size - found) as i64))
            }
        };
        self.next_possible(found, zeta).into_iter().chain(wanted).min()
    }

    fn next_possible(&self, found: usize, zeta: i64) -> Option<i64> {
        self.zeta_bounds.get(found + 1).map(|bound| bound.saturating_sub(zeta))
    }

    /// The result of a search that found `values`, which are all the exponents below `reached`.
    pub fn conclude(&self, values: Vec<i64>, reached: i64) -> Exponents {
        let closed = self.next_possible(values.len(), values.iter().sum()).is_some_and(|next| next < reached);
        if closed || values.len() >= self.rank_bound {
            Exponents::new(values)
        } else {
            Exponents::partial(values)
        }
    }

    /// The result of a search for the determinant that passed the [bound](Self::determinant_bound). It is
    /// `Infinite` if that proves the matrix singular, and otherwise `SingularOrAbove`.
    pub fn passed(&self) -> Valuation {
        match self.goal {
            Goal::Determinant { size, bound }
                if self.rank_bound >= size && self.zeta_bounds.get(size).is_none_or(|&own| bound < own) =>
            {
                Valuation::SingularOrAbove(bound)
            }
            _ => Valuation::Infinite,
        }
    }

    /// The valuation of the determinant, from the result of a search for it.
    pub fn valuation(&self, exponents: &Exponents) -> Valuation {
        let zeta = exponents.values().iter().sum();
        match self.goal {
            Goal::Determinant { size, bound } if exponents.rank() == Some(size) && zeta <= bound => {
                Valuation::Finite(zeta)
            }
            _ => self.passed(),
        }
    }
}
