//! How an element is stored.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use crate::Rational;

/// An element of [`Coefficients`](super::Coefficients): a numerator over a product of central factors.
///
/// The numerator is canonical, so the test for zero is exact. A fraction in the variable alone is in lowest
/// terms. Any other need not be, so `==`, which compares what is stored, can be false where
/// [`Field::equal`](crate::Field::equal) is true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr(pub(super) Form);

/// The representation of an [`Expr`]. An element of the prime field is always a `Number`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Number(Rational),
    Fraction(Arc<Fraction>),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Fraction {
    pub(super) numerator: Sum,
    /// Sorted by base. Only the first can be in the variable alone, and then its power is 1.
    pub(super) denominator: Vec<Factor>,
}

/// Nonzero summands in ascending order of shape.
pub(super) type Sum = Vec<Summand>;

/// A power of a nonzero sum that is free of the generators of the constants, and so central.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factor {
    pub(super) base: Arc<[Summand]>,
    pub(super) power: u32,
}

/// The product coefficient · basis element · variable^degree · powers · exp(exponent) · wave.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summand {
    pub(super) coefficient: Rational,
    pub(super) shape: Shape,
}

/// A summand without its coefficient.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) basis: u16,
    /// Whether the trigonometric factor is a sine, not a cosine. The angle of a sine is never zero.
    pub(super) sine: bool,
    pub(super) degree: u32,
    /// The other factors, or `None` if there are none.
    pub(super) rest: Option<Arc<Rest>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Rest {
    /// Sorted by atom.
    pub(super) powers: Vec<Power>,
    pub(super) exponent: Sum,
    /// Zero, or with a positive last coefficient.
    pub(super) angle: Sum,
}

/// An indeterminate other than the variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Atom {
    /// The parameter with this index.
    Parameter(usize),
    /// A derivative or a shift of an unspecified function.
    Function {
        /// The index of the function.
        index: usize,
        /// How often d/dt has been applied, under `diff`, `euler` and `root`; otherwise how often σ has.
        order: i32,
    },
    /// One over the parameter with this index. It occurs only in the argument of `exp`, `sin` or `cos`, and never
    /// beside that parameter.
    Reciprocal(usize),
}

/// A positive power of an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Power {
    /// The atom.
    pub atom: Atom,
    /// The exponent.
    pub exponent: u32,
}

/// The trigonometric factor of a summand. An angle is a nonzero polynomial over Q in the variable and the
/// parameters, whose last coefficient is positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wave<'a> {
    /// There is none.
    One,
    /// The cosine of an angle.
    Cos(&'a [Summand]),
    /// The sine of an angle.
    Sin(&'a [Summand]),
}

impl Expr {
    /// Zero.
    pub const ZERO: Self = Self(Form::Number(Rational::ZERO));
    /// One.
    pub const ONE: Self = Self(Form::Number(Rational::ONE));

    /// The element as a number, if it lies in the prime field. In characteristic p that is its least residue.
    #[inline]
    pub fn as_rational(&self) -> Option<&Rational> {
        if let Form::Number(x) = &self.0 { Some(x) } else { None }
    }

    /// Whether the element is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_zero)
    }

    /// The summands of the numerator. Zero has none.
    pub fn numerator(&self) -> Cow<'_, [Summand]> {
        match &self.0 {
            Form::Number(x) if x.is_zero() => Cow::Borrowed(&[]),
            Form::Number(x) => Cow::Owned(vec![Summand::number(x.clone())]),
            Form::Fraction(x) => Cow::Borrowed(&x.numerator),
        }
    }

    /// The factors of the denominator.
    pub fn denominator(&self) -> &[Factor] {
        if let Form::Fraction(x) = &self.0 { &x.denominator } else { &[] }
    }

    /// Whether `test` holds for a summand of the numerator, of a factor of the denominator, or of the
    /// argument of an `exp`, `sin` or `cos` in them. For a number it is false.
    pub fn any_summand(&self, mut test: impl FnMut(&Summand) -> bool) -> bool {
        let Form::Fraction(x) = &self.0 else { return false };
        let outer = x.numerator.iter().chain(x.denominator.iter().flat_map(Factor::base));
        outer.flat_map(|s| s.exponent().iter().chain(s.shape.angle()).chain([s])).any(&mut test)
    }

    /// Whether the element is one of the [`Constants`](super::Constants).
    pub fn is_constant(&self) -> bool {
        !self.any_summand(|s| s.shape.degree > 0 || s.shape.rest.is_some())
    }

    /// Whether the variable or an unspecified function occurs.
    pub fn varies(&self) -> bool {
        self.has_functions() || self.any_summand(|s| s.shape.degree > 0)
    }

    /// Whether an unspecified function occurs.
    pub fn has_functions(&self) -> bool {
        self.any_summand(|s| s.powers().iter().any(|power| matches!(power.atom, Atom::Function { .. })))
    }

    pub(super) fn new(mut numerator: Sum, denominator: Vec<Factor>) -> Self {
        match numerator.as_slice() {
            [] => Self::ZERO,
            [only] if denominator.is_empty() && only.shape == Shape::default() => {
                numerator.remove(0).coefficient.into()
            }
            _ => Self(Form::Fraction(Arc::new(Fraction { numerator, denominator }))),
        }
    }

    pub(super) fn of_shape(shape: Shape) -> Self {
        Self::new(vec![Summand { coefficient: Rational::ONE, shape }], Vec::new())
    }
}

/// In characteristic p the number must be a least residue, which
/// [`Coefficients::rational`](super::Coefficients::rational) makes of any other.
impl From<Rational> for Expr {
    #[inline]
    fn from(x: Rational) -> Self {
        Self(Form::Number(x))
    }
}

impl Factor {
    /// The summands of the base.
    pub fn base(&self) -> &[Summand] {
        &self.base
    }

    /// The power, at least 1.
    pub fn power(&self) -> u32 {
        self.power
    }
}

impl Summand {
    pub(super) fn number(coefficient: Rational) -> Self {
        Self { coefficient, shape: Shape::default() }
    }

    /// The coefficient, which is not zero. In characteristic p it is a least residue.
    pub fn coefficient(&self) -> &Rational {
        &self.coefficient
    }

    /// The index of the basis element of the constants. Element 0 is 1.
    pub fn basis(&self) -> usize {
        self.shape.basis.into()
    }

    /// The power of the variable.
    pub fn degree(&self) -> u32 {
        self.shape.degree
    }

    /// The powers of parameters and unspecified functions, in ascending order of atom.
    pub fn powers(&self) -> &[Power] {
        self.shape.powers()
    }

    /// The P of the factor exp(P): a polynomial over Q in the variable and the parameters, often empty.
    pub fn exponent(&self) -> &[Summand] {
        self.shape.exponent()
    }

    /// The trigonometric factor.
    pub fn wave(&self) -> Wave<'_> {
        match self.shape.angle() {
            [] => Wave::One,
            angle if self.shape.sine => Wave::Sin(angle),
            angle => Wave::Cos(angle),
        }
    }
}

impl Rest {
    pub(super) fn shared(self) -> Option<Arc<Self>> {
        (self != Self::default()).then(|| Arc::new(self))
    }
}

impl Shape {
    pub(super) fn of_atom(atom: Atom) -> Self {
        let rest = Rest { powers: vec![Power { atom, exponent: 1 }], ..Rest::default() };
        Self { rest: rest.shared(), ..Self::default() }
    }

    pub(super) fn powers(&self) -> &[Power] {
        self.rest.as_ref().map_or(&[], |rest| &rest.powers)
    }

    pub(super) fn exponent(&self) -> &[Summand] {
        self.rest.as_ref().map_or(&[], |rest| &rest.exponent)
    }

    pub(super) fn angle(&self) -> &[Summand] {
        self.rest.as_ref().map_or(&[], |rest| &rest.angle)
    }

    /// Compares two shapes, ignoring the degree and the choice between sine and cosine.
    #[inline]
    pub(super) fn cmp_family(&self, other: &Self) -> Ordering {
        self.basis.cmp(&other.basis).then_with(|| match (&self.rest, &other.rest) {
            (None, None) => Ordering::Equal,
            _ => (self.powers().iter().rev().cmp(other.powers().iter().rev()))
                .then_with(|| compare(self.exponent(), other.exponent()))
                .then_with(|| compare(self.angle(), other.angle())),
        })
    }
}

/// Multiplying by a central shape keeps this order, which division relies on.
impl Ord for Shape {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.cmp_family(other).then((self.degree, self.sine).cmp(&(other.degree, other.sine)))
    }
}

impl PartialOrd for Shape {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Orders sums by the sign of the last coefficient of `a - b`. Adding the same sum to both keeps this order.
pub(super) fn compare(a: &[Summand], b: &[Summand]) -> Ordering {
    let sign = |s: &Summand| if s.coefficient.is_negative() { Ordering::Less } else { Ordering::Greater };
    let alike = a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count();
    match (a[..a.len() - alike].last(), b[..b.len() - alike].last()) {
        (None, None) => Ordering::Equal,
        (Some(x), None) => sign(x),
        (None, Some(y)) => sign(y).reverse(),
        (Some(x), Some(y)) => match x.shape.cmp(&y.shape) {
            Ordering::Greater => sign(x),
            Ordering::Less => sign(y).reverse(),
            Ordering::Equal => x.coefficient.cmp(&y.coefficient),
        },
    }
}

/// Whether a sum is a polynomial in the variable over the prime field.
pub(super) fn is_univariate(sum: &[Summand]) -> bool {
    sum.iter().all(|s| s.shape.basis == 0 && s.shape.rest.is_none())
}
