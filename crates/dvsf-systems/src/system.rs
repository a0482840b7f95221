//! The dimension of the solution space.

use dvsf_field::Field;
use dvsf_linalg::Progress;
use dvsf_series::{Error, Expansion, Reflected};
use relax::RankFilter;
use relax::hybrid::parts::{commuting_rank, for_irregular_system};
use relax::hybrid::{Found, Method, SignatureMatrix, exponents};

use crate::differentiated::Differentiated;
use crate::index::{Lift, Sought};
use crate::tall::{self, Tall};
use crate::{Cancelling, Time, index};

/// What is known of the solutions of A x = 0, for generic values of the variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// The rank of A. Each unknown beyond it is a free function.
    pub rank: usize,
    /// With no free function: deg Det of a square system that has the same solutions.
    pub degree: Option<i64>,
    /// In discrete time, ord Det of that system. Otherwise 0.
    pub order: i64,
    /// For a square nonsingular differential system: max(0, 1 + α_n).
    pub index: Option<u64>,
    /// Whether every value attains a bound that the degrees of the entries set, perhaps after exact row operations. The
    /// values then hold for the true matrix, whichever image they were found on.
    pub is_structural: bool,
}

impl Count {
    /// The dimension of the solution space, or `None` if it is infinite.
    pub fn dof(&self) -> Option<u64> {
        self.degree.map(|degree| degree.abs_diff(self.order))
    }

    /// That of a system with free functions.
    fn underdetermined(rank: usize, is_structural: bool) -> Self {
        Self { rank, degree: None, order: 0, index: None, is_structural }
    }
}

/// A count, with what the same work showed besides.
pub(crate) struct Solved {
    pub(crate) count: Count,
    pub(crate) differentiated: Option<Differentiated>,
    /// The groups of equations that cancel, if they were proven on the way.
    pub(crate) cancelling: Option<Cancelling>,
}

impl From<Count> for Solved {
    fn from(count: Count) -> Self {
        Self { count, differentiated: None, cancelling: None }
    }
}

/// A linear system A x = f, as far as the degrees of its entries tell.
///
/// It serves every image of A: each method takes the one to work on, whose expansion must allow positive powers.
#[derive(Debug)]
pub struct System {
    highest: SignatureMatrix,
    /// In discrete time, the lowest powers count too.
    lowest: Option<SignatureMatrix>,
}

impl System {
    /// Solves the matching problems of `matrix`.
    pub fn new<F: Field>(matrix: &dyn Expansion<F>, time: Time) -> Self {
        let lowest = (time == Time::Discrete).then(|| SignatureMatrix::new(&Reflected::new(matrix)));
        Self { highest: SignatureMatrix::new(matrix), lowest }
    }

    /// The degrees of freedom as structural analysis counts them, or `None` if no matching covers the unknowns.
    pub fn structural(&self) -> Option<i64> {
        Some(self.highest.structural()? + self.lowest.as_ref().map_or(Some(0), SignatureMatrix::structural)?)
    }

    /// The heaviest perfect matching, if the system is square and has one.
    pub(crate) fn square(&self) -> Option<&relax::Structure> {
        self.highest.square()
    }

    /// The equations whose highest derivatives cancel or, in discrete time, whose latest or earliest terms do.
    pub fn cancelling<F: Field>(
        &self,
        matrix: &dyn Expansion<F>,
        filter: Option<RankFilter<'_, F::Elem>>,
        progress: &dyn Progress,
    ) -> Result<Cancelling, Error> {
        let highest = self.highest.cancelling(matrix, filter, progress)?;
        let Some(lowest) = &self.lowest else { return Ok(highest) };
        Ok(highest.merged(lowest.cancelling(&Reflected::new(matrix), filter, progress)?))
    }

    /// The true count.
    pub fn count<F: Field>(
        &self,
        matrix: &dyn Expansion<F>,
        progress: &dyn Progress,
    ) -> Result<Count, Error> {
        Ok(self.solve(matrix, Sought::Index, &|_, _| false, progress)?.value.count)
    }

    /// The [`count`](Self::count) and whatever else is `sought`, with the algorithm that found it.
    pub(crate) fn solve<F: Field>(
        &self,
        matrix: &dyn Expansion<F>,
        sought: Sought,
        lift: Lift<'_, F::Elem>,
        progress: &dyn Progress,
    ) -> Result<Found<Solved>, Error> {
        match self.regular(matrix, sought, lift, progress)? {
            Some(found) => Ok(found),
            None => Ok(self.irregular(matrix, progress)?.map(Solved::from)),
        }
    }

    /// The count of a system that is singular, or is not square.
    fn irregular<F: Field>(
        &self,
        matrix: &dyn Expansion<F>,
        progress: &dyn Progress,
    ) -> Result<Found<Count>, Error> {
        let (rows, n) = (matrix.row_count(), matrix.column_count());
        if rows <= n && for_irregular_system(matrix) == Method::Relaxation {
            let rank = commuting_rank(matrix, progress)?;
            return Ok(Method::Relaxation.found(Count::underdetermined(rank, rank == rows && rows < n)));
        }
        let Tall { rank, degree, is_structural, mut method } = tall::count(matrix, progress)?;
        if rank < n {
            return Ok(method.found(Count::underdetermined(rank, false)));
        }
        let mut order = 0;
        if self.lowest.is_some() {
            let lowest = exponents(&Reflected::new(matrix), progress)?;
            order = lowest.value.values().iter().sum();
            method = method.max(lowest.method);
        }
        let is_structural = is_structural && self.lowest.is_none();
        Ok(method.found(Count { rank, degree: Some(degree), order, index: None, is_structural }))
    }

    /// The count of a square nonsingular system, or `None` for any other.
    fn regular<F: Field>(
        &self,
        matrix: &dyn Expansion<F>,
        sought: Sought,
        lift: Lift<'_, F::Elem>,
        progress: &dyn Progress,
    ) -> Result<Option<Found<Solved>>, Error> {
        let rank = matrix.column_count();
        let Some(lowest) = &self.lowest else {
            let solved =
                |index::Regular { degree, index, is_structural, differentiated, cancelling }| Solved {
                    count: Count { rank, degree: Some(degree), order: 0, index: Some(index), is_structural },
                    differentiated,
                    cancelling,
                };
            return Ok(
                index::regular(&self.highest, matrix, sought, lift, progress)?.map(|found| found.map(solved))
            );
        };
        if self.highest.square().is_none() {
            return Ok(None);
        }
        let at_infinity = self.highest.solve(matrix, progress)?;
        let Some(zeta) = at_infinity.value.finite() else { return Ok(None) };
        progress.explain(format_args!("now the lowest powers"));
        let at_zero = lowest.solve(&Reflected::new(matrix), progress)?;
        let Some(order) = at_zero.value.finite() else { return Ok(None) };
        let is_structural = self.highest.structural() == Some(-zeta) && lowest.structural() == Some(-order);
        let count = Count { rank, degree: Some(-zeta), order, index: None, is_structural };
        Ok(Some(at_infinity.method.max(at_zero.method).found(count.into())))
    }
}
