//! From a network to its nodal equations, over a field that holds all its values.

mod inductance;
mod names;
mod roots;

use std::sync::Arc;

use dvsf_field::symbolic::{Atom, Coefficients, Constants, Expr, Names, Operator, Rule};
use dvsf_field::{Field, Rational};
use dvsf_linalg::memory;
use dvsf_model::{Equations, Model};
use dvsf_series::{SkewMatrix, SkewRow, Term};
use foldhash::HashMap;
use num_bigint::BigInt;

use crate::error::Result;
use crate::network::{Input, Network, Stamp, Value, signed};
use names::Identifiers;
use roots::Roots;

/// The field of a circuit, and the element of it that each value is.
#[derive(Clone, Debug)]
pub(crate) struct Numbers {
    pub(crate) field: Coefficients,
    roots: HashMap<BigInt, Expr>,
}

impl Numbers {
    fn rational(&self, x: &Rational) -> Expr {
        self.field.rational(x.clone()).expect("the field holds Q")
    }

    #[inline]
    pub(crate) fn element(&self, value: &Value) -> Expr {
        match value {
            Value::Rational(x) => self.rational(x),
            Value::Root(x) => self
                .field
                .mul(&self.rational(&x.factor), &self.roots[x.radicand.as_deref().expect("it is a root")]),
            Value::Generic(index) => self.field.atom(Atom::Parameter(*index)),
        }
    }

    /// The square matrix of this `size` that is the sum of the `stamps`.
    pub(crate) fn model<'a>(
        &self,
        size: usize,
        stamps: impl Iterator<Item = Stamp<&'a Value>> + Clone,
    ) -> std::result::Result<Model, memory::TooLarge> {
        let mut lengths = vec![0u32; size];
        for stamp in stamps.clone() {
            signed(stamp.rows).for_each(|(row, _)| lengths[row] += signed(stamp.columns).count() as u32);
        }
        memory::check::<Term<Expr>>(&[lengths.iter().map(|&length| length as usize).sum()])?;
        // Stamps come in about the order of their rows, so each row is summed while it is in the cache.
        let mut open: Vec<Vec<Term<Expr>>> = vec![Vec::new(); size];
        let (mut spare, mut rows) = (Vec::<Vec<Term<Expr>>>::new(), vec![SkewRow::default(); size]);
        for Stamp { rows: pair, columns, power, value, .. } in stamps {
            let plus = self.element(value);
            let signs = [self.field.neg(&plus), plus];
            for (row, is_row_negative) in signed(pair) {
                let terms = &mut open[row];
                for (column, is_negative) in signed(columns) {
                    if terms.capacity() == 0 {
                        *terms = spare.pop().unwrap_or_default();
                    }
                    let coefficient = signs[usize::from(is_negative == is_row_negative)].clone();
                    terms.push(Term { column, power: power.into(), coefficient });
                    lengths[row] -= 1;
                }
                if lengths[row] == 0 && !terms.is_empty() {
                    let mut summed = dvsf_model::parts::collected(&self.field, std::mem::take(terms));
                    let mut exact = Vec::with_capacity(summed.len());
                    exact.append(&mut summed);
                    rows[row] = SkewRow::new(&self.field, exact);
                    spare.push(summed);
                }
            }
        }
        let operator =
            Operator::new(self.field.clone(), Rule::Commuting, "s").expect("s commutes with any field");
        Ok(Model::new(operator, SkewMatrix::new(size, rows)))
    }
}

impl Stamp<Value> {
    #[inline]
    pub(crate) fn borrowed(&self) -> Stamp<&Value> {
        let Self { rows, columns, element, power, is_joint, .. } = *self;
        Stamp { rows, columns, element, power, is_joint, value: &self.value }
    }
}

/// Completes the stamps of the `network`, and sums them. The model takes its labels.
pub(crate) fn equations(network: &mut Network) -> Result<(Model, Numbers)> {
    let (roots, constants) = choose_field(network)?;
    let mut identifiers = Identifiers::new(&network.labels);
    let mut name_of = |element: u32| identifiers.fresh(network.elements.names.get(element as usize));
    let mut names = Names::default();
    names.parameters = network.parameters.iter().map(|&element| name_of(element)).collect();
    names.functions =
        network.inputs.iter().filter(|input| input.is_function).map(|input| name_of(input.element)).collect();
    let functions = names.functions.clone();
    let field = Coefficients::new(constants, names);
    let numbers = Numbers { roots: roots.elements(&field), field };

    let size = network.labels.len();
    let mut model = numbers.model(size, network.stamps.iter().map(Stamp::borrowed))?;
    model.equations =
        Some(Equations::new(identifiers.unknowns, right_sides(&network.inputs, size, &numbers), functions));
    model.labels = Some(Arc::new(std::mem::take(&mut network.labels)));
    Ok((model, numbers))
}

/// Adds the stamps of inductance. If the square roots are too many for one field, they are all rounded.
fn choose_field(network: &mut Network) -> Result<(Roots, Constants)> {
    let (stamp_count, rounded_count) = (network.stamps.len(), network.rounded.len());
    inductance::stamp_exactly(network)?;
    let radicands = network.stamps.iter().filter_map(|stamp| match &stamp.value {
        Value::Root(x) => x.radicand.as_deref(),
        _ => None,
    });
    if let Some(exact) = Roots::new(radicands) {
        return Ok(exact);
    }
    network.stamps.truncate(stamp_count);
    network.rounded.truncate(rounded_count);
    inductance::stamp_rounded(network)?;
    for stamp in &mut network.stamps {
        if let Value::Root(x) = &stamp.value {
            stamp.value = Value::Rational(x.to_rational()?.factor);
            network.rounded.push(stamp.element);
        }
    }
    Ok(Roots::new(std::iter::empty()).expect("Q is within the limits"))
}

/// Column 0 is the constant term, and each function has a column after it.
fn right_sides(inputs: &[Input], size: usize, numbers: &Numbers) -> Vec<SkewRow<Expr>> {
    let (mut terms, mut functions) = (HashMap::<usize, Vec<Term<Expr>>>::default(), 0);
    for Input { rows, factor, is_function, .. } in inputs {
        functions += usize::from(*is_function);
        for (row, is_negative) in signed(*rows) {
            let coefficient = numbers.rational(&if is_negative { -factor } else { factor.clone() });
            terms.entry(row).or_default().push(Term {
                column: if *is_function { functions } else { 0 },
                power: 0,
                coefficient,
            });
        }
    }
    let mut rows = vec![SkewRow::default(); size];
    terms.into_iter().for_each(|(row, terms)| rows[row] = SkewRow::new(&numbers.field, terms));
    rows
}
