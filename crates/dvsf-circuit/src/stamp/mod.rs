//! From a network to its nodal equations, over a field that holds all its values.

mod inductance;
mod names;
mod roots;

use std::borrow::Borrow;
use std::sync::Arc;

use dvsf_field::symbolic::{Atom, Coefficients, Constants, Expr, Names, Operator, Rule};
use dvsf_field::{Field, Rational};
use dvsf_linalg::memory;
use dvsf_model::{Equations, Model};
use dvsf_series::{SkewMatrix, SkewRow, Term};
use foldhash::HashMap;
use num_bigint::BigInt;

use crate::error::Result;
use crate::network::{GROUND, Input, Network, Stamp, Value, signed};
use names::Identifiers;
use roots::Roots;

/// The field of a circuit, and the element of it that each value is.
#[derive(Clone, Debug)]
pub(crate) struct Numbers {
    pub(crate) field: Coefficients,
    roots: HashMap<BigInt, Expr>,
}

impl Numbers {
    fn element(&self, value: &Value) -> Expr {
        match value {
            Value::Rational(x) => x.clone().into(),
            Value::Root(x) => self
                .field
                .mul(&x.factor.clone().into(), &self.roots[x.radicand.as_deref().expect("it is a root")]),
            Value::Generic(index) => self.field.atom(Atom::Parameter(*index)),
        }
    }

    /// The sum of some values, each with whether it is subtracted.
    #[inline]
    fn sum<'a>(&self, terms: impl Iterator<Item = (&'a Value, bool)> + Clone) -> Expr {
        let rational = |(value, is_subtracted): (&'a Value, bool)| match value {
            Value::Rational(x) => Some((x, is_subtracted)),
            _ => None,
        };
        if terms.clone().all(|term| rational(term).is_some()) {
            return Rational::signed_sum(terms.filter_map(rational)).into();
        }
        let signed = |(value, is_subtracted)| match self.element(value) {
            element if is_subtracted => self.field.neg(&element),
            element => element,
        };
        self.field.sum(terms.map(signed).collect())
    }

    /// The square matrix of this `size` that is the sum of the `stamps`.
    pub(crate) fn model<T: Borrow<Value>>(
        &self,
        size: usize,
        stamps: &[Stamp<T>],
    ) -> std::result::Result<Model, memory::TooLarge> {
        memory::check::<Term<Expr>>(&[stamps.len(), 3])?;
        // The stamps of each row are a linked list. Link 2k + 1 is the first row of stamp k, and 2k + 2 its second.
        let (mut heads, mut links) = (vec![0u32; size + 1], vec![0u32; 2 * stamps.len() + 1]);
        for (k, stamp) in stamps.iter().enumerate().rev().filter(|(_, stamp)| stamp.rows[0] != stamp.rows[1])
        {
            for (link, row) in (2 * k + 1..).zip(stamp.rows) {
                links[link] = std::mem::replace(&mut heads[row as usize], link as u32);
            }
        }
        // The column and the power of each part of a row are the high half of a word, and its stamp and its sign the low.
        let mut parts: Vec<u64> = Vec::new();
        let row = |&head: &u32| {
            parts.clear();
            let mut link = head as usize;
            while link > 0 {
                let (k, is_second) = ((link - 1) / 2, link.is_multiple_of(2));
                let Stamp { columns: [plus, minus], power, .. } = stamps[k];
                for (column, is_negative) in [(plus, false), (minus, true)] {
                    if column != GROUND && plus != minus {
                        let place = 2 * u64::from(column - 1) + u64::from(power);
                        parts.push(place << 32 | (2 * k as u64 + u64::from(is_negative != is_second)));
                    }
                }
                link = links[link] as usize;
            }
            parts.sort_unstable();
            let alike = || parts.chunk_by(|a, b| a >> 32 == b >> 32);
            let mut terms = Vec::with_capacity(alike().count());
            let signed = |&part: &u64| (stamps[part as u32 as usize / 2].value.borrow(), part & 1 == 1);
            for alike in alike() {
                let coefficient = match signed(&alike[0]) {
                    (Value::Rational(x), true) if alike.len() == 1 => (-x).into(),
                    _ => self.sum(alike.iter().map(signed)),
                };
                terms.push(Term {
                    column: (alike[0] >> 33) as usize,
                    power: (alike[0] >> 32 & 1) as i64,
                    coefficient,
                });
            }
            SkewRow::new(&self.field, terms)
        };
        let rows = heads[1..].iter().map(row).collect();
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
    let mut model = numbers.model(size, &network.stamps)?;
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
            let coefficient = if is_negative { -factor } else { factor.clone() }.into();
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
