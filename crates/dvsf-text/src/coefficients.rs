//! The ring of a polynomial matrix that is given by its coefficient matrices, and their numbers as elements of it.

use dvsf_field::symbolic::{Budget, Coefficients, Constants, Expr, Names, Operator, Rule};
use dvsf_field::{Field, Rational};
use dvsf_model::Model;
use dvsf_model::parts::Stored;
use dvsf_series::{SkewMatrix, SkewRow, Term};

use crate::error::{Error, Result};
use crate::evaluate::too_much_work;
use crate::file::{constants_option, split_setting};
use crate::{Options, limits};

pub(crate) struct CoefficientRing {
    pub(crate) field: Coefficients,
    /// The square root of -1, if the field has one named `i`.
    unit: Option<Expr>,
}

impl CoefficientRing {
    /// The field of the options, or else Q or Q(i). There is no parameter to give a value to.
    pub(crate) fn new(options: &Options, is_complex: bool) -> Result<Self> {
        options.values.iter().try_for_each(|setting| split_setting(setting, &[]).map(drop))?;
        let constants = match &options.field {
            Some(value) => constants_option(value)?,
            None if is_complex => Constants::gaussian(),
            None => Constants::rationals(),
        };
        let field = Coefficients::new(constants, Names::default());
        let unit = field.generator("i").filter(|i| field.mul(i, i) == field.integer(-1));
        Ok(Self { field, unit })
    }

    /// The element `real` + `imaginary` i, or its negative. The error has no place.
    #[inline]
    pub(crate) fn element(&self, real: Rational, imaginary: Rational, is_negated: bool) -> Result<Expr> {
        let field = &self.field;
        let image = |x| {
            field.rational(x).ok_or_else(|| {
                Error::new(format!("the denominator of this entry is zero in {}", field.constants()))
            })
        };
        let mut value = image(real)?;
        if !imaginary.is_zero() {
            let unit = (self.unit.as_ref()).ok_or_else(|| {
                Error::new(format!("the entry is complex, and {} has no i", field.constants()))
            })?;
            value = field.add(&value, &field.mul(unit, &image(imaginary)?));
        }
        Ok(if is_negated { field.neg(&value) } else { value })
    }

    /// What takes an integer of up to 18 digits, or its negative, to a word: in a finite field, its least residue.
    pub(crate) fn word(&self, is_negated: bool) -> impl Fn(i64) -> i64 {
        let modulus = self.field.characteristic() as i64;
        let sign = if is_negated { -1 } else { 1 };
        move |x| match sign * x {
            x if modulus == 0 || (0..modulus).contains(&x) => x,
            x if (-modulus..0).contains(&x) => x + modulus,
            x => x.rem_euclid(modulus),
        }
    }

    /// The matrix with these terms in each row, in any order. The work of summing is limited by the input's `bytes`.
    pub(crate) fn summed(&self, rows: Vec<Vec<Term<Expr>>>, columns: usize, bytes: usize) -> Result<Stored> {
        let mut budget = Budget::new(limits::WORK + limits::WORK_PER_BYTE * bytes as u64);
        let metered = self.field.metered_by(&budget);
        let summed = budget.run(|| rows.into_iter().map(|terms| SkewRow::new(&metered, terms)).collect());
        let rows = summed.map_err(|_| too_much_work().with_hint("sum the repeated entries"))?;
        Ok(SkewMatrix::new(columns, rows).into())
    }

    pub(crate) fn into_model(self, matrix: Stored) -> Model {
        let name =
            if self.field.constants().generators().iter().any(|name| name == "s") { "s_" } else { "s" };
        let operator =
            Operator::new(self.field, Rule::Commuting, name).expect("an operator can commute with any field");
        let mut model = Model::new(operator, SkewMatrix::new(0, Vec::new()));
        model.matrix = matrix;
        model
    }
}
