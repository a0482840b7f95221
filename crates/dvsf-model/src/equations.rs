//! What a system of equations has beyond its matrix.

use dvsf_field::symbolic::{Coefficients, Expr, Operator, Rule};
use dvsf_field::{Ore, Ring};
use dvsf_series::{SkewMatrix, SkewRow, Term};

use crate::Domain;

/// The column of a right-hand side in which an operator acts on the function 1. Source k has the column k + 1.
const ONE: usize = 0;

/// What a system of equations has beyond its matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equations {
    #[doc(hidden)]
    pub unknowns: Vec<String>,
    /// Operators that act on the function 1, in column 0, and on the sources.
    #[doc(hidden)]
    pub right_sides: Vec<SkewRow<Expr>>,
    /// The texts of the functions that are not coefficients, such as `2^n`.
    #[doc(hidden)]
    pub sources: Vec<String>,
    /// The texts `NAME = EXPRESSION` of the abbreviations that the sources may hold.
    #[doc(hidden)]
    pub abbreviations: Vec<String>,
}

impl Equations {
    #[doc(hidden)]
    pub fn new(unknowns: Vec<String>, right_sides: Vec<SkewRow<Expr>>, sources: Vec<String>) -> Self {
        Self { unknowns, right_sides, sources, abbreviations: Vec::new() }
    }

    /// The names of the unknowns, in column order.
    pub fn unknowns(&self) -> &[String] {
        &self.unknowns
    }

    /// Whether the right-hand side of an equation is zero. Panics if there is no such equation.
    pub fn is_homogeneous(&self, row: usize) -> bool {
        self.right_sides[row].terms().is_empty()
    }

    /// The same unknowns, with the right-hand side U b for the `transform` U.
    pub(crate) fn transformed(
        &self,
        ring: &Operator,
        transform: &SkewMatrix<Expr>,
        is_discrete: bool,
        domain: Domain,
    ) -> Self {
        let image = |row: &SkewRow<Expr>| {
            let product = row.times(ring, |j| &self.right_sides[j]);
            // In a transform 1 is an impulse, and its product with the operator is just that product.
            if domain != Domain::Time {
                return product;
            }
            let mut terms = applied_to_one(ring, product.into_terms());
            // A commuting operator is still unapplied: as d/dt it takes 1 to 0, and as the shift to 1.
            terms.retain(|term| is_discrete || term.column != ONE || term.power == 0);
            terms.iter_mut().filter(|term| term.column == ONE).for_each(|term| term.power = 0);
            SkewRow::new(ring.field(), terms)
        };
        Self { right_sides: transform.rows().iter().map(image).collect(), ..self.clone() }
    }
}

/// Lets the operators in column 0 act on the function 1, unless the operator commutes.
pub fn applied_to_one(ring: &Operator, mut terms: Vec<Term<Expr>>) -> Vec<Term<Expr>> {
    let acts = |term: &Term<Expr>| term.column == ONE && term.power != 0;
    if *ring.rule() == Rule::Commuting || !terms.iter().any(acts) {
        return terms;
    }
    if ring.has_delta() {
        terms.retain(|term| !acts(term));
    }
    terms.iter_mut().filter(|term| acts(term)).for_each(|term| term.power = 0);
    collected(ring.field(), terms)
}

/// The sum of terms that come in any order, repeat or are zero. Long sums of like terms stay nearly linear.
pub fn collected(field: &Coefficients, mut terms: Vec<Term<Expr>>) -> Vec<Term<Expr>> {
    let key = |term: &Term<Expr>| (term.column, term.power);
    if !terms.is_sorted_by(|a, b| key(a) < key(b)) {
        terms.sort_by_key(key);
        for alike in terms.chunk_by_mut(|a, b| key(a) == key(b)).filter(|alike| alike.len() > 1) {
            let parts = alike.iter_mut().map(|term| std::mem::replace(&mut term.coefficient, Expr::ZERO));
            alike[0].coefficient = field.sum(parts.collect());
        }
    }
    terms.retain(|term| !term.coefficient.is_zero());
    terms
}
