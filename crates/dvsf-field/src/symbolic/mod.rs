//! One exact coefficient field, chosen at run time, and the operators that act on it.
//!
//! [`Coefficients`] is a field of [`Constants`] with a variable, parameters, unspecified functions and
//! `exp`, `sin` and `cos` of polynomials adjoined. An [`Operator`] is a skew polynomial ring over it.
//!
//! ```
//! use dvsf_field::symbolic::{Coefficients, Constants, Names, Operator, Rule};
//! use dvsf_field::{Field, Ore};
//!
//! let field = Coefficients::new(Constants::rationals(), Names::default().with_variable("t"));
//! let t = field.variable().unwrap();
//! let sine = field.sin(&t)?;
//! let ring = Operator::new(field.clone(), Rule::Diff, "D")?;
//! let twice_the_product = ring.delta(&field.mul(&sine, &sine));
//! assert_eq!(field.show(&twice_the_product), "sin(2*t)");
//! # Ok::<(), dvsf_field::symbolic::Unsupported>(())
//! ```

mod budget;
mod calculus;
mod coefficients;
mod constants;
mod division;
mod expr;
mod fraction;
mod irreducible;
mod operator;
mod parameters;
mod scalars;
mod show;
mod sum;

pub use budget::{Budget, OutOfWork};
pub use coefficients::{Coefficients, Names};
pub use constants::Constants;
pub use expr::{Atom, Expr, Factor, Power, Summand, Wave};
pub use operator::{Operator, Rule};

/// Why a field, a ring or an element cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unsupported {
    /// The modulus has a proper factor.
    #[error("the modulus is reducible, so the quotient is not a field")]
    Reducible,
    /// The modulus is a constant, or of a higher degree than the limit.
    #[error("the degree of the modulus must be from 1 to the limit of {0}")]
    ModulusDegree(usize),
    /// The modulus has longer coefficients than the limit.
    #[error("the coefficients of the modulus pass the limit of {0} bits")]
    ModulusHeight(u64),
    /// The characteristic divides a denominator of the modulus.
    #[error("a denominator of the modulus is zero in this field")]
    ModulusDenominator,
    /// The argument of `exp`, `sin` or `cos` is not a polynomial over Q, or one divided by parameters.
    #[error(
        "its argument must be a polynomial in the variable and the parameters, with rational coefficients, and \
         divided by single parameters only"
    )]
    Argument,
    /// The characteristic is positive.
    #[error("it needs a field of characteristic 0")]
    Characteristic,
    /// The rule does not fit the field, for the reason given.
    #[error("{0}")]
    Rule(&'static str),
}
