//! What the algorithms return.

/// ζ(A), the valuation of the Dieudonné determinant. At infinity it is minus the degree.
///
/// The order is that of the values, with the two that are not finite last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
pub enum Valuation {
    /// The matrix is nonsingular.
    Finite(i64),
    /// The search stopped at this bound: the matrix is singular, or ζ is larger.
    SingularOrAbove(i64),
    /// The matrix is singular.
    Infinite,
}

impl Valuation {
    /// The value, if one was found.
    pub fn finite(self) -> Option<i64> {
        if let Self::Finite(value) = self { Some(value) } else { None }
    }

    /// What a search that stops at `bound` would say of this valuation.
    #[must_use]
    pub fn up_to(self, bound: Option<i64>) -> Self {
        match bound {
            Some(bound) if self.finite().is_none_or(|zeta| zeta > bound) => Self::SingularOrAbove(bound),
            _ => self,
        }
    }
}

/// The exponents α_1 ≤ ... ≤ α_r of a Smith–McMillan form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Exponents {
    values: Vec<i64>,
    complete: bool,
}

impl Exponents {
    /// All the exponents of a matrix, in any order.
    pub fn new(mut values: Vec<i64>) -> Self {
        values.sort_unstable();
        Self { values, complete: true }
    }

    /// The exponents up to some bound, of a matrix that may have more.
    pub fn partial(values: Vec<i64>) -> Self {
        Self { complete: false, ..Self::new(values) }
    }

    /// The exponents that were found, from the least up.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// The rank, or `None` if the search stopped at a bound and there may be more exponents.
    pub fn rank(&self) -> Option<usize> {
        self.complete.then_some(self.values.len())
    }

    /// ζ_0, ..., ζ_r: the least valuation of a minor of each size.
    pub fn zeta(&self) -> Vec<i64> {
        let sums = self.values.iter().scan(0, |sum, exponent| {
            *sum += exponent;
            Some(*sum)
        });
        std::iter::once(0).chain(sums).collect()
    }

    /// What a search that stops at `bound` would say of these exponents.
    #[must_use]
    pub fn up_to(mut self, bound: Option<i64>) -> Self {
        let kept = self.values.partition_point(|&exponent| bound.is_none_or(|bound| exponent <= bound));
        self.complete &= kept == self.values.len();
        self.values.truncate(kept);
        self
    }

    /// The exponents of the block diagonal matrix with these parts.
    pub fn direct_sum(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut complete = true;
        let values = parts.into_iter().inspect(|part| complete &= part.complete).flat_map(|part| part.values);
        let all = Self::new(values.collect());
        Self { complete, ..all }
    }
}
