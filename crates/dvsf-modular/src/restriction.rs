//! Restriction of scalars: a matrix over the prime field, in one of the few forms that can be evaluated.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use dvsf_field::symbolic::{Coefficients, Expr, Rule, Summand, Wave};
use dvsf_field::{Field, Ore, Ring};
use dvsf_linalg::memory;
use dvsf_model::parts::{Stored, matrix_of_map};
use dvsf_model::{Error, Local};
use dvsf_series::{Expansion, Extent, Nature, SkewMatrix, SkewRow, Term};

use crate::generators::Generators;
use crate::size::Size;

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

/// A matrix after restriction of scalars, whose coefficients therefore commute with each other.
///
/// A constant of an extension field of degree e, or a quaternion, has become an e × e block over the prime field. So
/// this matrix has each Smith–McMillan exponent of the original e times.
#[derive(Debug)]
pub struct Restriction<'a> {
    pub(crate) field: Coefficients,
    pub(crate) matrix: Cow<'a, Stored>,
    pub(crate) action: Action,
    /// e, or 1 if every constant lies in the prime field.
    pub(crate) copies: usize,
    /// Whether every coefficient lies in the prime field.
    pub(crate) is_numeric: bool,
    /// Whether every coefficient is an integer of one word.
    pub(crate) is_integral: bool,
    pub(crate) generators: Generators,
    /// How far below its own order a product with a power of s can reach. See [`dvsf_series::Nature::spill`].
    pub(crate) spill: Option<usize>,
    pub(crate) work: AtomicU64,
    pub(crate) finished_draws: AtomicU64,
    size: OnceLock<Size>,
}

impl<'a> Restriction<'a> {
    /// The restriction of a matrix, or `None` if it has no sound images.
    ///
    /// That is so for a q-shift whose q is algebraic, and for multiples of an angle or an exponent beyond 2^31.
    pub fn new(local: &'a Local<'_>) -> Result<Option<Self>, Error> {
        let mut local = Local { ring: local.ring.clone(), matrix: Cow::Borrowed(&*local.matrix) };
        let is_integral = local.matrix.words().is_some()
            || local.matrix.terms().all(|term| as_word(&term.coefficient).is_some());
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
        let matrix = if copies > 1 { Cow::Owned(restrict_scalars(&local)?.into()) } else { local.matrix };
        let ratio = if let Action::Shifts { ratio, .. } = &action { ratio.as_ref() } else { None };
        let coefficients =
            (!is_numeric).then(|| matrix.terms()).into_iter().flatten().map(|term| &term.coefficient);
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
            finished_draws: AtomicU64::new(0),
            size: OnceLock::new(),
        }))
    }

    /// Whether s commutes with every coefficient.
    #[doc(hidden)]
    pub fn commutes(&self) -> bool {
        matches!(self.action, Action::Commutes)
    }

    /// How many rows stand for one of the original matrix.
    #[doc(hidden)]
    pub fn copies(&self) -> usize {
        self.copies
    }

    /// The highest power of s in the matrix, less the lowest.
    #[doc(hidden)]
    pub fn span(&self) -> i64 {
        self.matrix.degree().unwrap_or(0) - self.matrix.order().unwrap_or(0)
    }

    /// Whether the matrix is small enough, or has enough entries, to be stored as a full array.
    #[doc(hidden)]
    pub fn is_dense(&self) -> bool {
        expand::is_dense(&self.signature())
    }

    /// How many terms its images have computed so far, which measures the work on a skew matrix. Otherwise 0.
    #[doc(hidden)]
    pub fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// On how many of its images a task has run to its end.
    #[doc(hidden)]
    pub fn finished_draws(&self) -> u64 {
        self.finished_draws.load(Relaxed)
    }

    /// Whether an image needs a prime alone, and no point.
    pub(crate) fn is_constant(&self) -> bool {
        self.is_numeric && self.commutes()
    }

    /// Whether the characteristic is 0, so that the prime is drawn.
    pub(crate) fn is_rational(&self) -> bool {
        self.field.constants().prime_field().is_none()
    }

    pub(crate) fn size(&self) -> &Size {
        self.size.get_or_init(|| Size::new(self))
    }

    /// A view of the matrix from which to read its signature matrix.
    #[doc(hidden)]
    pub fn signature(&self) -> impl Expansion<Coefficients> + '_ {
        signature_of(&self.field, &self.matrix)
    }
}

/// A view of a matrix from which to read its signature matrix, and nothing else.
pub fn signature_of<'a>(field: &Coefficients, matrix: &'a Stored) -> impl Expansion<Coefficients> + use<'a> {
    AsWritten { field: field.clone(), matrix }
}

/// A matrix as if s commuted.
struct AsWritten<'a> {
    field: Coefficients,
    matrix: &'a Stored,
}

impl Expansion<Coefficients> for AsWritten<'_> {
    fn field(&self) -> &Coefficients {
        &self.field
    }

    fn row_count(&self) -> usize {
        self.matrix.row_count()
    }

    fn column_count(&self) -> usize {
        self.matrix.column_count()
    }

    fn nature(&self) -> Nature {
        let mut nature = Nature::default();
        (nature.commutes, nature.polynomial, nature.spill) = (true, true, Some(0));
        nature
    }

    fn signature(&self, row: usize) -> Vec<Extent> {
        self.matrix.signature(row)
    }

    fn row(&self, row: usize, power: i64, _: usize) -> SkewRow<Expr> {
        self.matrix.rows()[row].clone().shifted_right(|_| power)
    }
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

pub(crate) fn as_word(x: &Expr) -> Option<i64> {
    x.as_rational()?.to_i64()
}

fn is_algebraic(x: &Expr) -> bool {
    x.any_summand(|summand| summand.basis() > 0)
}

/// Writes each term a s^k as the matrix of v ↦ a σ^k(v), in the basis of the constants, times s^k.
///
/// This is a ring homomorphism that takes units of the valuation ring to biproper matrices. So it takes a
/// Smith–McMillan form to one with each exponent repeated, and what σ does to the constants is used up.
fn restrict_scalars(local: &Local<'_>) -> Result<SkewMatrix<Expr>, Error> {
    let field = local.ring.field();
    let m = field.constants().dimension();
    memory::check::<Term<Expr>>(&[local.matrix.term_count(), m, m, 3])?;
    let mut rows = Vec::with_capacity(local.matrix.row_count() * m);
    for row in local.matrix.rows() {
        let mut parts = vec![Vec::new(); m];
        for term in row.terms() {
            let block = matrix_of_map(field, |v| {
                field.mul(&term.coefficient, &local.ring.sigma_power(v, term.power))
            });
            // The map acts on columns, so the block is transposed.
            for (k, coefficient) in block.into_entries().into_iter().enumerate() {
                parts[k % m].push(Term { column: term.column * m + k / m, power: term.power, coefficient });
            }
        }
        rows.extend(parts.into_iter().map(|terms| SkewRow::new(field, terms)));
    }
    Ok(SkewMatrix::new(local.matrix.column_count() * m, rows))
}
