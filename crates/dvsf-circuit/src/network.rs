//! A circuit with its subcircuits expanded: its unknowns, its elements and their stamps.

use dvsf_field::Rational;
use dvsf_model::parts::{Labels, Texts};

use crate::values::Real;

/// The number of an unknown, which is also that of its equation, counted from 1. It is a node's voltage with the
/// current law at that node, or the current through an element with that element's law.
pub(crate) type Unknown = u32;

/// It has no unknown and no equation.
pub(crate) const GROUND: Unknown = 0;

/// The difference of two unknowns, or of two equations. A current is paired with the ground.
pub(crate) type Pair = [Unknown; 2];

/// The rows or the columns of a pair, counted from 0, each with whether its sign is minus.
#[inline]
pub(crate) fn signed([plus, minus]: Pair) -> impl Iterator<Item = (usize, bool)> + Clone {
    let both = [(plus, false), (minus, true)].into_iter();
    both.filter(move |&(unknown, _)| unknown != GROUND && plus != minus)
        .map(|(unknown, sign)| (unknown as usize - 1, sign))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Resistor,
    Capacitor,
    Inductor,
    Coupling,
    /// An independent source of voltage or of current.
    Source,
    Controlled,
    /// A diode or a transistor, whose parts are elements of their own.
    Device,
    /// An instance of a subcircuit.
    Instance,
}

/// `value` s^`power` times the difference `columns`, which is added to one of the `rows` and taken from the other.
#[derive(Clone, Debug)]
pub(crate) struct Stamp<T> {
    pub(crate) rows: Pair,
    pub(crate) columns: Pair,
    pub(crate) element: u32,
    pub(crate) power: u8,
    /// Whether it only joins an element that has a current of its own to its nodes.
    pub(crate) is_joint: bool,
    pub(crate) value: T,
}

/// The value of a stamp, before the field is known.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Rational(Rational),
    Root(Box<Real>),
    /// The parameter with this index.
    Generic(usize),
}

/// A term of the right-hand side, with the signs of a stamp.
#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub(crate) rows: Pair,
    pub(crate) element: u32,
    pub(crate) factor: Rational,
    /// If false, the term is the factor alone, and not the factor times a function of time.
    pub(crate) is_function: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Inductor {
    pub(crate) element: u32,
    pub(crate) current: Unknown,
    pub(crate) inductance: Real,
    pub(crate) has_resistance: bool,
    pub(crate) is_coupled: bool,
}

/// The coefficient of coupling between two of the inductors.
#[derive(Clone, Debug)]
pub(crate) struct Coupling {
    pub(crate) element: u32,
    pub(crate) inductors: [usize; 2],
    pub(crate) coefficient: Real,
}

/// The elements by number. A part that an element hides has its name, a colon and its role: `Q1:cbe`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Elements {
    pub(crate) names: Texts,
    pub(crate) kinds: Vec<Kind>,
}

#[derive(Debug, Default)]
pub(crate) struct Network {
    pub(crate) labels: Labels,
    pub(crate) elements: Elements,
    /// All stamps but those of inductance, which wait for the field.
    pub(crate) stamps: Vec<Stamp<Value>>,
    pub(crate) inputs: Vec<Input>,
    pub(crate) inductors: Vec<Inductor>,
    pub(crate) couplings: Vec<Coupling>,
    /// The element of each generic value.
    pub(crate) parameters: Vec<u32>,
    /// The elements whose values are rounded.
    pub(crate) rounded: Vec<u32>,
}

impl Network {
    #[inline]
    pub(crate) fn stamp(&mut self, element: u32, rows: Pair, columns: Pair, power: u8, value: Real) {
        if value.is_rounded && self.rounded.last() != Some(&element) {
            self.rounded.push(element);
        }
        if !value.is_zero() {
            let value = if value.radicand.is_some() {
                Value::Root(Box::new(value))
            } else {
                Value::Rational(value.factor)
            };
            self.stamps.push(Stamp { rows, columns, element, power, is_joint: false, value });
        }
    }

    /// A current for an element, which flows between its `ends` so many times, and whose law starts with their voltage.
    pub(crate) fn add_branch(&mut self, element: u32, ends: Pair, copies: &Real) -> Unknown {
        let current = self.labels.push([self.elements.names.get(element as usize)], true);
        let first = self.stamps.len();
        self.stamp(element, ends, [current, GROUND], 0, copies.clone());
        self.stamp(element, [current, GROUND], ends, 0, 1.into());
        self.stamps[first..].iter_mut().for_each(|stamp| stamp.is_joint = true);
        current
    }

    pub(crate) fn stamp_generic(&mut self, element: u32, rows: Pair, columns: Pair, power: u8) {
        self.stamps.push(Stamp {
            rows,
            columns,
            element,
            power,
            is_joint: false,
            value: Value::Generic(self.parameters.len()),
        });
        self.parameters.push(element);
    }
}
