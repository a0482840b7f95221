//! A checker of optimality that shares nothing with the solvers: it adds and compares.

use num_traits::{CheckedAdd, Zero};

use crate::answer::{Assignment, Potentials};
use crate::costs::{Costs, Edge};
use crate::error::Error;
use crate::matching::{Side, VertexCover};
use crate::options::Objective;
use crate::pattern::Pair;
use crate::weight::Weight;

/// A matching from any source, with the evidence that it is the best among the largest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof<P> {
    /// What is claimed to be optimal.
    pub objective: Objective,
    /// The matching.
    pub pairs: Vec<Pair>,
    /// As many vertices as there are pairs, which shows that no matching is larger.
    pub cover: VertexCover,
    /// The dual solution, which shows that no matching of that size is better.
    pub potentials: Potentials<P>,
}

/// Why [`Costs::check`] rejects a proof.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// The problem itself has no answer, or a sum of two potentials overflows.
    #[error(transparent)]
    Problem(#[from] Error),
    /// An index or the number of potentials does not fit the problem.
    #[error("an index or the number of potentials does not fit the problem")]
    Shape,
    /// This pair's row or column is in an earlier pair.
    #[error("the pair {0} shares a row or a column with another")]
    Overlap(Pair),
    /// The cover misses this edge.
    #[error("the cover misses the edge {0}")]
    Uncovered(Pair),
    /// The cover is larger than the matching.
    #[error("the cover is larger than the matching, so a larger matching may exist")]
    CoverTooLarge,
    /// This edge is better than its two potentials allow.
    #[error("the edge {0} is better than its potentials allow")]
    Infeasible(Pair),
    /// No edge joins this pair with a weight equal to the sum of its potentials.
    #[error("the pair {0} is no edge whose weight is the sum of its potentials")]
    NotTight(Pair),
    /// An unmatched vertex of this side has a better potential than a matched one.
    #[error("an unmatched vertex has a better potential than a matched one")]
    BetterVertex(Side),
}

impl<W: Weight> Costs<W> {
    /// Puts together the proof of an answer to this problem.
    ///
    /// # Panics
    /// If `answer` belongs to another graph.
    pub fn proof(&self, answer: &Assignment<W>) -> Proof<W::Exact> {
        Proof {
            objective: answer.objective,
            pairs: answer.matching.pairs().collect(),
            cover: self.pattern().vertex_cover(&answer.matching),
            potentials: answer.potentials.clone(),
        }
    }

    /// Checks a proof in exact arithmetic and linear time, and returns the total that it proves optimal.
    ///
    /// # Errors
    /// The first flaw found. No proof causes a panic.
    ///
    /// ```
    /// let costs = assignment::Costs::<i64>::from_table(2, 2, vec![1, 5, 2, 9]);
    /// let mut proof = costs.proof(&costs.minimize()?);
    /// assert_eq!(costs.check(&proof), Ok(7));
    /// proof.pairs = vec![(0, 0).into(), (1, 1).into()];
    /// assert!(costs.check(&proof).is_err());
    /// # Ok::<(), assignment::Error>(())
    /// ```
    pub fn check(&self, proof: &Proof<W::Exact>) -> Result<W::Exact, Flaw> {
        let Proof { objective, pairs, cover, potentials } = proof;
        self.check_weights(*objective, |pair, _| pair)?;
        let (rows, columns) = (self.pattern().rows(), self.pattern().columns());
        if potentials.rows.len() != rows || potentials.columns.len() != columns {
            return Err(Flaw::Shape);
        }
        let (mut partner, mut taken) = (vec![None; rows], vec![false; columns]);
        for &pair in pairs {
            let row_partner = partner.get_mut(pair.row).ok_or(Flaw::Shape)?;
            let column_taken = taken.get_mut(pair.column).ok_or(Flaw::Shape)?;
            if row_partner.replace(pair.column).is_some() || std::mem::replace(column_taken, true) {
                return Err(Flaw::Overlap(pair));
            }
        }
        let (covered_rows, covered_columns) = (flags(rows, &cover.rows)?, flags(columns, &cover.columns)?);
        if cover.rows.len() + cover.columns.len() > pairs.len() {
            return Err(Flaw::CoverTooLarge);
        }

        let better =
            |a: &W::Exact, b: &W::Exact| if *objective == Objective::Minimize { a < b } else { a > b };
        let mut tight = vec![false; rows];
        let mut total = W::Exact::zero();
        for Edge { row, column, weight } in self.edges() {
            if !covered_rows[row] && !covered_columns[column] {
                return Err(Flaw::Uncovered(Pair { row, column }));
            }
            let weight = weight.to_exact();
            let bound =
                potentials.rows[row].checked_add(&potentials.columns[column]).ok_or(Error::Overflow)?;
            if better(&weight, &bound) {
                return Err(Flaw::Infeasible(Pair { row, column }));
            }
            if partner[row] == Some(column) && weight == bound && !std::mem::replace(&mut tight[row], true) {
                total += &weight;
            }
        }
        if let Some(&pair) = pairs.iter().find(|pair| !tight[pair.row]) {
            return Err(Flaw::NotTight(pair));
        }
        // Another matching of this size is no better than the potentials of the vertices that it uses.
        for (side, values, matched) in
            [(Side::Rows, &potentials.rows, &tight), (Side::Columns, &potentials.columns, &taken)]
        {
            let with =
                |wanted| values.iter().zip(matched).filter(move |(_, m)| **m == wanted).map(|(p, _)| p);
            let worst = with(true).reduce(|worst, next| if better(worst, next) { next } else { worst });
            if worst.is_some_and(|worst| with(false).any(|unmatched| better(unmatched, worst))) {
                return Err(Flaw::BetterVertex(side));
            }
        }
        Ok(total)
    }
}

fn flags(length: usize, members: &[usize]) -> Result<Vec<bool>, Flaw> {
    let mut flags = vec![false; length];
    for &member in members {
        *flags.get_mut(member).ok_or(Flaw::Shape)? = true;
    }
    Ok(flags)
}
