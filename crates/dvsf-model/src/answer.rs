//! The parts of an answer that the solvers and the checkers share.

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

/// How sure an answer is. It serialises as the keys `proven` and `error_bound`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Certainty {
    /// It is right, whatever the random draws were.
    Proven,
    /// It rests on random draws.
    Probable {
        /// An upper bound on the chance that they gave a wrong answer.
        error_bound: f64,
    },
}

impl Certainty {
    /// Proven if `error_bound` is 0. A bound that is only too small for a double must be rounded up first.
    #[doc(hidden)]
    pub fn within(error_bound: f64) -> Self {
        if error_bound == 0.0 { Self::Proven } else { Self::Probable { error_bound } }
    }

    /// Whether the answer is proven.
    pub fn is_proven(self) -> bool {
        self == Self::Proven
    }

    /// An upper bound on the chance that the answer is wrong: 0 if it is proven.
    pub fn error_bound(self) -> f64 {
        if let Self::Probable { error_bound } = self { error_bound } else { 0.0 }
    }
}

impl Serialize for Certainty {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut keys = serializer.serialize_struct("Certainty", 2)?;
        keys.serialize_field("proven", &self.is_proven())?;
        keys.serialize_field("error_bound", &self.error_bound())?;
        keys.end()
    }
}

/// The algorithm that established an answer. It serialises as its [`name`](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Combinatorial relaxation, which includes a matching whose bound is attained at once.
    Relaxation,
    /// The relaxation that is faithful to Murota's.
    FaithfulRelaxation,
    /// Matrix expansion, on the whole matrix or on some of its blocks.
    Expansion,
    /// Direct elimination on series.
    Elimination,
    /// For Edmonds' problem, relaxation on one more bit of the weights at a time.
    CostScaling,
    /// For the nc-rank, random blow-ups.
    BlowUp,
    /// For the nc-rank, operator scaling.
    OperatorScaling,
    /// For the nc-rank, the algorithm of Ivanyos, Qiao and Subrahmanyam.
    Deterministic,
    /// For an assignment, shortest augmenting paths.
    ShortestPaths,
    /// For an assignment, an auction with cost scaling.
    Auction,
}

impl Algorithm {
    /// The value of the JSON key `method`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Relaxation => "relax",
            Self::FaithfulRelaxation => "faithful",
            Self::Expansion => "expand",
            Self::Elimination => "eliminate",
            Self::CostScaling => "cost scaling",
            Self::BlowUp => "blowup",
            Self::OperatorScaling | Self::Auction => "scaling",
            Self::Deterministic => "deterministic",
            Self::ShortestPaths => "paths",
        }
    }
}

impl Serialize for Algorithm {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// The size of the solution space of a linear system, and its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Solutions {
    /// The degrees of freedom: the dimension of the solution space, or `None` if there is a free function.
    pub dof: Option<u64>,
    /// For a square nonsingular differential system: one more than the highest derivative of the right-hand side
    /// that a solution needs, or 0.
    pub index: Option<u64>,
    /// The number of independent equations.
    pub rank: usize,
    /// The number of unknowns beyond the rank.
    pub free_functions: usize,
}

#[doc(hidden)]
impl Solutions {
    pub fn new(dof: Option<u64>, index: Option<u64>, rank: usize, unknowns: usize) -> Self {
        Self { dof, index, rank, free_functions: unknowns - rank }
    }

    /// Of a square nonsingular differential system with these Smith–McMillan exponents at infinity, in order.
    pub fn of_exponents(exponents: &[i64]) -> Self {
        let index = exponents.last().map_or(0, |last| (1 + last).max(0).unsigned_abs());
        let dof = exponents.iter().sum::<i64>().unsigned_abs();
        Self::new(Some(dof), Some(index), exponents.len(), exponents.len())
    }
}
