//! Matrices over the quaternions whose Smith–McMillan exponents, or whose rank and deg Det, are known.

use std::ops::RangeInclusive;

use dvsf_field::{Field, Inner, Ore, Quaternion, Quaternions};
use dvsf_series::{SkewMatrix, SkewRow, Term};
use proptest::array::uniform4;
use proptest::collection::vec;
use proptest::prelude::*;

/// Quaternions with small integer parts.
pub fn quaternions() -> impl Strategy<Value = Quaternion> {
    uniform4(-2..=2i64).prop_map_into()
}

/// H\[s; σ, δ\] for an inner σ and, half of the time, an inner δ.
pub fn rings() -> impl Strategy<Value = Inner<Quaternions>> {
    (quaternions(), proptest::option::of(quaternions())).prop_filter_map(
        "zero is no unit",
        |(unit, offset)| {
            let ring = Inner::new(Quaternions, unit)?;
            Some(offset.into_iter().fold(ring, Inner::with_derivation))
        },
    )
}

/// Adds `coefficient` s^`power` times one row or column to another. The places count modulo the size.
#[derive(Clone, Debug)]
struct Operation {
    on_rows: bool,
    places: [usize; 2],
    /// A negative one counts as 0 in a ring with a δ.
    power: i64,
    coefficient: Quaternion,
}

/// Powers of s down the diagonal of a zero matrix, and the elementary operations that hide them.
#[derive(Clone, Debug)]
pub struct Planted {
    /// The powers of s on the diagonal.
    pub degrees: Vec<i64>,
    /// How many rows, and how many columns, are zero at the start.
    pub zero_lines: [usize; 2],
    operations: Vec<Operation>,
}

/// Matrices that are hidden by biproper operations, which keep the exponents.
pub fn biproper(zero_lines: impl Strategy<Value = [usize; 2]>) -> impl Strategy<Value = Planted> {
    planted(0..=4, -2..=0, zero_lines)
}

/// Matrices that are hidden by unimodular operations, which keep the rank and deg Det.
pub fn unimodular(zero_lines: impl Strategy<Value = [usize; 2]>) -> impl Strategy<Value = Planted> {
    planted(0..=2, 0..=2, zero_lines)
}

fn planted(
    degrees: RangeInclusive<i64>,
    powers: RangeInclusive<i64>,
    zero_lines: impl Strategy<Value = [usize; 2]>,
) -> impl Strategy<Value = Planted> {
    let operations = (any::<bool>(), [0..12usize, 0..12], powers, quaternions())
        .prop_map(|(on_rows, places, power, coefficient)| Operation { on_rows, places, power, coefficient });
    (vec(degrees, 1..=4), zero_lines, vec(operations, 0..10))
        .prop_map(|(degrees, zero_lines, operations)| Planted { degrees, zero_lines, operations })
}

impl Planted {
    /// The matrix after the operations.
    pub fn matrix(&self, ring: &impl Ore<Field = Quaternions>) -> SkewMatrix<Quaternion> {
        let [rows, columns] = self.zero_lines.map(|count| self.degrees.len() + count);
        let power_of_s = |column, power| Term { column, power, coefficient: Quaternions.one() };
        let row = |terms| SkewRow::new(&Quaternions, terms);
        let diagonal = (0..rows).map(|i| row(Vec::from_iter(self.degrees.get(i).map(|&d| power_of_s(i, d)))));
        let mut matrix = SkewMatrix::new(columns, diagonal.collect());
        for Operation { on_rows, places, power, coefficient } in self.operations.iter().cloned() {
            let size = if on_rows { rows } else { columns };
            let [target, column] = places.map(|place| place % size);
            if target != column {
                let mut terms: Vec<_> = (0..size).map(|i| vec![power_of_s(i, 0)]).collect();
                let power = if ring.has_delta() { power.max(0) } else { power };
                terms[target].push(Term { column, power, coefficient });
                let factor = SkewMatrix::new(size, terms.into_iter().map(row).collect());
                matrix = if on_rows { factor.mul(ring, &matrix) } else { matrix.mul(ring, &factor) };
            }
        }
        matrix
    }

    /// The Smith–McMillan exponents at infinity that are at most `bound`, from the least up.
    ///
    /// Only [`biproper`] operations keep them.
    pub fn exponents(&self, bound: Option<i64>) -> Vec<i64> {
        let mut exponents: Vec<i64> = self.degrees.iter().map(|degree| -degree).collect();
        exponents.retain(|&exponent| bound.is_none_or(|bound| exponent <= bound));
        exponents.sort_unstable();
        exponents
    }
}
