//! Small matrices of Gaussian integers, mixed so that their terms cancel, and then rescaled and rounded.

use dvsf::rounded::{self, Check, Failure, Obstacle, Tolerance};
use dvsf::text::Problem;
use dvsf::{DetQuery, Options, Silent, SmithQuery, SystemQuery};
use proptest::prelude::*;
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::{clear, config};

const SIDE: usize = 6;

/// Adds `factor` s^`power` times one line to another.
#[derive(Clone, Debug)]
struct Operation {
    on_rows: bool,
    from: usize,
    to: usize,
    factor: i64,
    power: usize,
}

#[derive(Clone, Debug)]
struct Model {
    shape: [usize; 2],
    /// A row, a column, a power, and the real and imaginary part of the coefficient.
    terms: Vec<(usize, usize, usize, [i64; 2])>,
    diagonal: Vec<usize>,
    operations: Vec<Operation>,
}

/// The decimal logarithms of the units of the rows, the columns and time.
#[derive(Clone, Debug, Default)]
struct Units {
    rows: [f64; SIDE],
    columns: [f64; SIDE],
    time: f64,
}

/// Models whose entries have up to this degree. At degree 1 they are pencils.
fn model(degree: usize) -> impl Strategy<Value = Model> {
    let shape = prop_oneof![3 => (1..=SIDE).prop_map(|n| [n, n]), 1 => [1..=SIDE, 1..=SIDE]];
    let value = (-3..=3i64, prop_oneof![12 => Just(0), 1 => -2..=2i64])
        .prop_map(|(real, imaginary)| [real, imaginary]);
    let term = (0..SIDE, 0..SIDE, 0..=degree, value);
    let operation = (any::<bool>(), 0..SIDE, 0..SIDE, -2..=2i64, 0..degree)
        .prop_map(|(on_rows, from, to, factor, power)| Operation { on_rows, from, to, factor, power });
    (
        shape,
        prop::collection::vec(term, 0..8),
        prop::collection::vec(0..=degree, 0..2 * SIDE),
        prop::collection::vec(operation, 0..8),
    )
        .prop_map(|(shape, terms, diagonal, operations)| Model { shape, terms, diagonal, operations })
}

fn units() -> impl Strategy<Value = Units> {
    let side = || prop::array::uniform(-30.0..30.0);
    (side(), side(), -12.0..12.0).prop_map(|(rows, columns, time)| Units { rows, columns, time })
}

impl Model {
    /// The coefficients, by row, column and power.
    fn entries(&self) -> Vec<Vec<[[i64; 2]; 12]>> {
        let [rows, columns] = self.shape;
        let mut entries = vec![vec![[[0; 2]; 12]; columns]; rows];
        for (i, &power) in self.diagonal.iter().enumerate().take(rows.min(columns)) {
            entries[i][i][power] = [1, 0];
        }
        for &(i, j, power, value) in &self.terms {
            entries[i % rows][j % columns][power] = value;
        }
        for &Operation { on_rows, from, to, factor, power } in &self.operations {
            let [lines, across] = if on_rows { [rows, columns] } else { [columns, rows] };
            let place = |line: usize, k: usize| if on_rows { (line % lines, k) } else { (k, line % lines) };
            for k in (0..across).filter(|_| from % lines != to % lines) {
                let ((i, j), (p, q)) = (place(from, k), place(to, k));
                let source = entries[i][j];
                for (target, x) in entries[p][q][power..].iter_mut().zip(source) {
                    *target = [target[0] + factor * x[0], target[1] + factor * x[1]];
                }
            }
        }
        entries
    }

    /// The problem in these units, with each coefficient rounded to a double.
    fn problem(&self, units: &Units) -> Problem {
        let entry = |i: usize, j: usize, coefficients: &[[i64; 2]]| {
            let term = |(power, [real, imaginary]): (usize, &[i64; 2])| {
                let unit = 10f64.powf(units.rows[i]) * 10f64.powf(units.columns[j]);
                let unit = unit * 10f64.powf(units.time).powi(power as i32);
                format!("({:?} + ({:?})*i)*s^{power}", *real as f64 * unit, *imaginary as f64 * unit)
            };
            let terms = coefficients.iter().enumerate().filter(|(_, x)| **x != [0, 0]).map(term);
            terms.chain(["0".into()]).collect::<Vec<_>>().join(" + ")
        };
        let row = |(i, row): (usize, &Vec<[[i64; 2]; 12]>)| {
            format!(
                "[{}]",
                row.iter().enumerate().map(|(j, x)| entry(i, j, x)).collect::<Vec<_>>().join(", ")
            )
        };
        let rows: Vec<String> = self.entries().iter().enumerate().map(row).collect();
        format!("field: Q(i)\n[{}]", rows.join(", ")).parse().unwrap()
    }
}

/// Checks every rounded answer for the model in `units` against the exact one for the model itself.
fn agree(model: &Model, units: &Units, point: Option<i64>) -> Result<(), TestCaseError> {
    let (exact, data) = (model.problem(&Units::default()), model.problem(units));
    let (options, tolerance, rng) =
        (&Options::default(), Tolerance::Given(1e-12), &mut StdRng::seed_from_u64(1));
    let at = point.map(|point| point.to_string());
    let moved = point.map(|point| format!("{:?}", point as f64 / 10f64.powf(units.time)));

    let mut query = SmithQuery::default();
    query.at.clone_from(&at);
    let exponents = dvsf::smith(&exact, &query, options, rng, &Silent).unwrap().value.exponents;
    query.at.clone_from(&moved);
    prop_assert_eq!(clear(rounded::smith(&data, &query, tolerance, rng, &Silent)).value, exponents);

    if model.shape[0] == model.shape[1] {
        let mut query = DetQuery::default();
        query.at = at;
        let valuation = dvsf::det(&exact, &query, options, rng, &Silent).unwrap().value.valuation;
        query.at = moved;
        prop_assert_eq!(clear(rounded::det(&data, &query, tolerance, rng, &Silent)).value, valuation);
    }

    for discrete in [false, true] {
        let mut query = SystemQuery::default();
        query.discrete = discrete;
        let freedom = dvsf::dof(&exact, &query, options, rng, &Silent).unwrap().value;
        let check = rounded::dof(&data, &query, tolerance, rng, &Silent);
        if model.shape[0] > model.shape[1] && freedom.dof.is_some() {
            prop_assert_eq!(check, Ok(Check::Prevented(Obstacle::Method(Failure::Tall))));
        } else {
            let count = clear(check).value;
            prop_assert_eq!((count.dof, count.index, count.rank), (freedom.dof, freedom.index, freedom.rank));
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn both_answers_agree_on_small_integer_pencils(model in model(1), point in prop::option::of(-1..=2i64)) {
        agree(&model, &Units::default(), point)?;
    }

    #[test]
    fn rescaling_and_rounding_a_pencil_keeps_its_answer(
        model in model(1), units in units(), point in prop::option::of(-1..=2i64),
    ) {
        agree(&model, &units, point)?;
    }

    #[test]
    fn rescaling_and_rounding_a_polynomial_matrix_keeps_its_answer(
        model in model(2), units in units(), point in prop::option::of(-1..=2i64),
    ) {
        agree(&model, &units, point)?;
    }
}
