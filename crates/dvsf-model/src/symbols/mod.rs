//! Matrices in noncommuting symbols.

mod entries;

use dvsf_field::symbolic::Expr;
use nc_rank::Expression;

pub use self::entries::Entries;
use crate::Place;

/// The entries of a matrix in symbols. The symbols commute with the coefficients and the operator.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    /// The names of the symbols.
    pub names: Vec<String>,
    /// The terms of the linear entries, sorted by row, column, symbol and power, with no two alike.
    pub terms: Vec<SymbolicTerm>,
    /// The other entries, sorted by row and column.
    pub expressions: Vec<ExpressionEntry>,
}

/// The term coefficient · symbol · s^power of a linear entry.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SymbolicTerm {
    /// The row.
    pub row: usize,
    /// The column.
    pub column: usize,
    /// The index of the symbol, or `None` in the constant part.
    pub symbol: Option<usize>,
    /// The power of the operator, of magnitude at most 10^18.
    pub power: i64,
    /// The coefficient, which is not zero.
    pub coefficient: Expr,
}

impl SymbolicTerm {
    #[doc(hidden)]
    #[inline]
    pub fn new([row, column]: [usize; 2], symbol: Option<usize>, power: i64, coefficient: Expr) -> Self {
        Self { row, column, symbol, power, coefficient }
    }
}

/// An entry that is not linear in the symbols. It is free of the operator.
#[derive(Clone, Debug)]
pub struct ExpressionEntry {
    /// The row.
    pub row: usize,
    /// The column.
    pub column: usize,
    /// The whole entry.
    pub expression: Expression<Expr>,
    /// Where it stands.
    pub place: Place,
    /// Where each power or divisor stands. Each comes after those inside it, and after those to its left.
    pub powers: Vec<Place>,
}

impl ExpressionEntry {
    /// Every subexpression. Each comes after those inside it, and after those to its left.
    fn parts(&self) -> Vec<&Expression<Expr>> {
        fn visit<'a>(expression: &'a Expression<Expr>, found: &mut Vec<&'a Expression<Expr>>) {
            match expression {
                Expression::Sum(parts) | Expression::Product(parts) => {
                    parts.iter().for_each(|part| visit(part, found))
                }
                Expression::Power(base, _) => visit(base, found),
                _ => {}
            }
            found.push(expression);
        }
        let mut found = Vec::new();
        visit(&self.expression, &mut found);
        found
    }

    fn constants(&self) -> impl Iterator<Item = &Expr> {
        self.parts()
            .into_iter()
            .filter_map(|part| if let Expression::Constant(value) = part { Some(value) } else { None })
    }

    /// Where each negative power stands.
    fn inverses(&self) -> impl Iterator<Item = &Place> {
        let powers = self.parts().into_iter().filter(|part| matches!(part, Expression::Power(..)));
        powers
            .zip(&self.powers)
            .filter(|(power, _)| matches!(power, Expression::Power(_, ..0)))
            .map(|(_, place)| place)
    }
}
