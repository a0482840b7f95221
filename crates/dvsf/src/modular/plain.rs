//! A matrix in the few forms that can be evaluated in a finite field.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;

use dvsf_field::symbolic::{Coefficients, Expr, Rule, Summand, Wave};
use dvsf_field::{Commuting, Field, Ore, Ring};
use dvsf_linalg::memory;
use dvsf_series::{Exact, Expansion, SkewMatrix, SkewRow, Term};

use super::generators::Generators;
use super::size::Size;
use crate::Error;
use crate::local::Local;

/// What s does to a coefficient.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// Nothing.
    Commutes,
    /// s = (d/dt)^(1/`root`). Only with `is_root` unset is this a ring of skew polynomials.
    Derives { root: usize, is_root: bool },
    /// s moves t by `direction` steps, each of which adds 1 or multiplies by `ratio`.
    Shifts { direction: i64, ratio: Option<Expr> },
}

/// A matrix with central coefficients, which has each exponent of another matrix `copies` times.
#[derive(Debug)]
pub(crate) struct Plain<'a> {
    pub(crate) field: Coefficients,
    pub(crate) matrix: Cow<'a, SkewMatrix<Expr>>,
    pub(crate) action: Action,
    pub(crate) copies: usize,
    /// Whether every coefficient lies in the prime field.
    pub(crate) is_numeric: bool,
    /// Whether every coefficient is an integer of one word.
    pub(super) is_integral: bool,
    pub(super) generators: Generators,
    /// See [`dvsf_series::Nature::spill`].
    pub(super) spill: Option<usize>,
    /// The terms that the images of a skew matrix have given out, as a measure of the work on them.
    pub(crate) work: AtomicU64,
    size: OnceLock<Size>,
}

impl<'a> Plain<'a> {
    /// The plain form, or `None` where no modular image is sound.
    pub(crate) fn new(local: &'a Local<'_>) -> Result<Option<Self>, Error> {
        let mut local = Local { ring: local.ring.clone(), matrix: Cow::Borrowed(&*local.matrix) };
        let is_integral = local.matrix.terms().all(|term| as_word(&term.coefficient).is_some());
        let is_numeric =
            is_integral || local.matrix.terms().all(|term| term.coefficient.as_rational().is_some());
        let any = |local: &Local<'_>, test: fn(&Expr) -> bool| {
            !is_numeric && local.matrix.terms().any(|term| test(&term.coefficient))
        };
        let varies = any(&local, Expr::varies);
        if varies {
            local = local.without_euler()?.without_differences()?;
        }
        let direction = if local.ring.is_backward { -1 } else { 1 };
        let action = match local.ring.operator.rule() {
            Rule::Root(k) => Action::Derives { root: k.get(), is_root: true },
            _ if !varies => Action::Commutes,
            Rule::Diff => Action::Derives { root: 1, is_root: false },
            Rule::Shift => Action::Shifts { direction, ratio: None },
            Rule::QShift(q) if is_algebraic(q) => return Ok(None),
            Rule::QShift(q) => Action::Shifts { direction, ratio: Some(q.clone()) },
            _ => Action::Commutes,
        };
        let field = local.ring.field().clone();
        let copies = if any(&local, is_algebraic) { field.constants().dimension() } else { 1 };
        let matrix = if copies > 1 { Cow::Owned(over_the_centre(&local)?) } else { local.matrix };
        let ratio = if let Action::Shifts { ratio, .. } = &action { ratio.as_ref() } else { None };
        let coefficients = matrix.terms().take_while(|_| !is_numeric).map(|term| &term.coefficient);
        let Some(generators) = Generators::new(coefficients.chain(ratio)) else { return Ok(None) };
        let is_numeric = is_numeric || matrix.terms().all(|term| term.coefficient.as_rational().is_some());
        let spill = match action {
            Action::Derives { root, .. } => {
                polynomial_degree(&matrix).map(|degree| degree.saturating_mul(root))
            }
            _ => Some(0),
        };
        Ok(Some(Self {
            field,
            matrix,
            action,
            copies,
            is_numeric,
            is_integral,
            generators,
            spill,
            work: AtomicU64::new(0),
            size: OnceLock::new(),
        }))
    }

    pub(crate) fn commutes(&self) -> bool {
        matches!(self.action, Action::Commutes)
    }

    /// Whether an image needs a prime alone, and no point.
    pub(super) fn is_constant(&self) -> bool {
        self.is_numeric && self.commutes()
    }

    /// Whether the characteristic is 0, so that the prime is drawn.
    pub(super) fn is_rational(&self) -> bool {
        self.field.constants().prime_field().is_none()
    }

    pub(super) fn size(&self) -> &Size {
        self.size.get_or_init(|| Size::new(self))
    }

    /// The matrix, for those who read only its outline.
    pub(crate) fn signature(&self) -> impl Expansion<Coefficients> + '_ {
        outline(&self.field, &self.matrix)
    }
}

/// A matrix, for those who read only its outline.
pub(crate) fn outline<'a>(
    field: &Coefficients,
    matrix: &'a SkewMatrix<Expr>,
) -> impl Expansion<Coefficients> + use<'a> {
    Exact::ore(&Commuting(field.clone()), matrix)
}

/// The highest degree of a coefficient, if each is a polynomial in the variable.
fn polynomial_degree(matrix: &SkewMatrix<Expr>) -> Option<usize> {
    let mut degree = 0;
    let has_more = matrix.terms().map(|term| &term.coefficient).any(|x| {
        let is_transcendental = |summand: &Summand| {
            degree = degree.max(summand.degree() as usize);
            !summand.exponent().is_empty() || summand.wave() != Wave::One
        };
        !x.denominator().is_empty() || x.has_functions() || x.any_summand(is_transcendental)
    });
    (!has_more).then_some(degree)
}

pub(super) fn as_word(x: &Expr) -> Option<i64> {
    x.as_rational()?.to_i64()
}

fn is_algebraic(x: &Expr) -> bool {
    x.any_summand(|summand| summand.basis() > 0)
}

/// Writes each term a s^k as the matrix of v ↦ a σ^k(v), in the basis of the constants, times s^k.
///
/// This is a ring homomorphism that takes units of the valuation ring to biproper matrices. So it takes a
/// Smith–McMillan form to one with each exponent repeated, and what σ does to the constants is used up.
fn over_the_centre(local: &Local<'_>) -> Result<SkewMatrix<Expr>, Error> {
    let field = local.ring.field();
    let m = field.constants().dimension();
    memory::check::<Term<Expr>>(&[local.matrix.term_count(), m, m, 3])?;
    let mut rows = Vec::with_capacity(local.matrix.row_count() * m);
    for row in local.matrix.rows() {
        let mut parts = vec![Vec::new(); m];
        for (term, c) in row.terms().iter().flat_map(|term| (0..m).map(move |c| (term, c))) {
            let image = field.mul(&term.coefficient, &local.ring.sigma_power(&field.basis(c), term.power));
            for (part, coefficient) in parts.iter_mut().zip(field.coordinates(&image)) {
                part.push(Term { column: term.column * m + c, power: term.power, coefficient });
            }
        }
        rows.extend(parts.into_iter().map(|terms| SkewRow::new(field, terms)));
    }
    Ok(SkewMatrix::new(local.matrix.column_count() * m, rows))
}
