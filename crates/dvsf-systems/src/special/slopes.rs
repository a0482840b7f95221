//! Whether L vanishes with each parameter, from one solve that also gives the slopes p ∂L/∂p / L for every p.
//!
//! - If p enters the matrix as a change of rank one, L is linear in p. It then vanishes with p exactly if the slope is 1.
//! - If the slope at a generic point is a whole number m, then L is p^m times something free of p.

use dvsf_field::{Commuting, Field};
use dvsf_linalg::{Progress, memory};
use dvsf_model::Algorithm;
use dvsf_modular::Task;
use dvsf_modular::parts::{Guarded, Image, Minors, Residues, Trial};
use dvsf_series::{Error, Expansion, SkewMatrix, SkewRow, Term};
use relax::Reduction;

use super::tape::{Tape, Traced};

/// The tape may take one part in so many of the memory limit. A growing vector briefly takes three times its size.
const MEMORY_PER_TAPE: u64 = 6;

/// What it does to L if one parameter is 0. Of the effects on two factors, the greater is that on their product.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// L is still not zero.
    Keeps,
    /// The slope does not tell.
    Unknown,
    /// L is zero.
    Vanishes,
}

/// The search for the effects, on a square matrix A in a commuting s with further rows below it.
///
/// Each of those is a row of p ∂A/∂p. The value is `None` if A is singular, or the slopes could not be had.
#[derive(Debug)]
pub struct SlopesTask {
    parameters: Vec<Dependence>,
    /// For each further row, the row of A that it belongs to.
    rows: Vec<usize>,
    /// Whether the parameters are indeterminates, and have no values.
    is_generic: bool,
}

/// How A depends on one parameter.
#[derive(Clone, Debug)]
struct Dependence {
    /// Its places among the further rows.
    places: Vec<usize>,
    /// The sum of its degrees in the rows, which bounds its degree in L. `None` unless A is a polynomial in it.
    degree: Option<u64>,
}

impl SlopesTask {
    pub(super) fn new(parameters: usize, is_generic: bool) -> Self {
        let parameters = vec![Dependence { places: Vec::new(), degree: Some(0) }; parameters];
        Self { parameters, rows: Vec::new(), is_generic }
    }

    /// Notes that the next further row belongs to this parameter, which has this `degree` in `row`.
    pub(super) fn add_row(&mut self, parameter: usize, row: usize, degree: u32) {
        let dependence = &mut self.parameters[parameter];
        dependence.places.push(self.rows.len());
        dependence.degree = dependence.degree.map(|sum| sum + u64::from(degree));
        self.rows.push(row);
    }

    /// Notes that A is no polynomial in this parameter.
    pub(super) fn give_up_on(&mut self, parameter: usize) {
        self.parameters[parameter].degree = None;
    }

    /// A, with each parameter p replaced by p (1 + ε_p) for an input ε_p.
    fn traced<F: Residues>(
        &self,
        image: &Image<'_, F>,
        tape: &Tape<F>,
        tangents: &[u64],
    ) -> SkewMatrix<Traced> {
        let (n, copies) = (image.column_count(), image.restriction().copies());
        let times = |row: usize, factor: Traced| {
            image.row(row, 0, usize::MAX).into_terms().into_iter().map(move |term| Term {
                column: term.column,
                power: term.power,
                coefficient: tape.mul(&tape.constant(term.coefficient), &factor),
            })
        };
        let inputs: Vec<Traced> = tangents.iter().map(|&tangent| tape.input(tangent)).collect();
        let mut rows: Vec<Vec<_>> = (0..n).map(|row| times(row, tape.one()).collect()).collect();
        // Only a true derivative keeps the cancellations, so a parameter with a part of one stays fixed.
        for (dependence, input) in self.parameters.iter().zip(inputs).filter(|(own, _)| own.degree.is_some())
        {
            for &place in &dependence.places {
                for copy in 0..copies {
                    rows[self.rows[place] * copies + copy].extend(times(n + place * copies + copy, input));
                }
            }
        }
        SkewMatrix::new(n, rows.into_iter().map(|terms| SkewRow::new(tape, terms)).collect())
    }

    fn effect<F: Residues>(&self, image: &Image<'_, F>, dependence: &Dependence, slope: u64) -> Effect {
        let Some(degree) = dependence.degree else { return Effect::Unknown };
        let copies = image.restriction().copies() as u64;
        let is_linear = degree == dependence.places.len() as u64;
        let rows =
            dependence.places.iter().map(|place| image.row(image.column_count() + place, 0, usize::MAX));
        if degree == 0 || (is_linear && copies == 1 && has_rank_one(image.field(), rows.collect())) {
            return if slope == 1 { Effect::Vanishes } else { Effect::Keeps };
        }
        match slope {
            _ if !self.is_generic || degree * copies >= image.field().characteristic() => Effect::Unknown,
            0 => Effect::Keeps,
            _ if slope <= degree * copies => Effect::Vanishes,
            _ => Effect::Unknown,
        }
    }
}

/// True if the rows lie in one column, or are constant multiples of one row.
fn has_rank_one<F: Field>(field: &F, mut rows: Vec<SkewRow<F::Elem>>) -> bool {
    rows.retain(|row| !row.terms().is_empty());
    let Some(first) = rows.first().map(SkewRow::terms) else { return true };
    let is_multiple = |row: &[Term<F::Elem>]| {
        row.len() == first.len()
            && row.iter().zip(first).all(|(a, b)| {
                let products = [
                    field.mul(&a.coefficient, &first[0].coefficient),
                    field.mul(&b.coefficient, &row[0].coefficient),
                ];
                (a.column, a.power) == (b.column, b.power) && field.equal(&products[0], &products[1])
            })
    };
    rows.iter().flat_map(SkewRow::terms).all(|term| term.column == first[0].column)
        || rows.iter().all(|row| is_multiple(row.terms()))
}

impl Task for SlopesTask {
    type Value = Option<Vec<Effect>>;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Self::Value>, Error> {
        let tape = Tape::new(image.field(), memory::limit() / MEMORY_PER_TAPE);
        let mut value = None;
        if let Some(tangents) = image.random(self.parameters.len()) {
            let (ring, has_failed) = (Commuting(tape.clone()), || tape.has_failed());
            let guarded = Guarded::new(progress, &has_failed);
            let mut reduction = Reduction::new(&ring, self.traced(image, &tape, &tangents), &guarded);
            let valuation = reduction.valuation(&|| Ok(false));
            if !has_failed() && valuation?.finite().is_some() {
                let factors = reduction.take_factors().expect("the matrix is tight");
                let slopes = tape.logarithmic_gradient(factors.inverse_pivots());
                let effect = |(dependence, slope)| self.effect(image, dependence, slope);
                value = Some(self.parameters.iter().zip(slopes).map(effect).collect());
            }
        }
        // L must not vanish, nor for each parameter a 2 × 2 minor, nor p ∂L/∂p - m L for an m up to its degree.
        let degrees: u64 = self.parameters.iter().filter_map(|own| own.degree).map(|degree| degree + 2).sum();
        let count = (1 + degrees * image.restriction().copies() as u64) as f64;
        let minors = Minors { count, weight: 3.0, linear_forms: tape.zeros() as f64 };
        // `None` claims nothing, and so cannot be wrong.
        Ok(Trial { is_proven: value.is_none(), value, algorithm: Algorithm::Relaxation, minors })
    }
}
