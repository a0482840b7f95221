//! Units for the rows, the columns and time in which the coefficients are as near 1 as they can be.
//!
//! No decision depends on units. But a random right-hand side or a random value of s has to have some size, and
//! after balancing, 1 is the natural one.

use super::matrix::Real;

/// Enough steps of conjugate gradients to remove a change of units between neighbours. What they leave varies
/// slowly across the matrix, and does no harm.
const STEPS: usize = 20;

impl Real {
    /// Scales by powers of two, to the least squares of the logarithms, as Curtis and Reid do for a constant matrix.
    pub(crate) fn balance(&mut self) {
        // The unknowns are the exponents of the rows, then of the columns, and last of s.
        let (height, time) = (self.rows.len(), self.rows.len() + self.columns);
        let mut equations = Vec::with_capacity(self.rows.iter().map(Vec::len).sum());
        let (mut residual, mut diagonal) = (vec![0.0; time + 1], vec![0.0; time + 1]);
        for (i, row) in self.rows.iter().enumerate() {
            for term in row {
                let (j, power, size) = (height + term.column, term.power as f64, term.coefficient.log2());
                for (unknown, weight) in [(i, 1.0), (j, 1.0), (time, power)] {
                    residual[unknown] -= weight * size;
                    diagonal[unknown] += weight * weight;
                }
                equations.push((i as u32, j as u32, power));
            }
        }
        let normal_product = |x: &[f64]| {
            let (mut image, mut in_time) = (vec![0.0; time + 1], 0.0);
            for &(i, j, power) in &equations {
                let sum = x[i as usize] + x[j as usize] + power * x[time];
                image[i as usize] += sum;
                image[j as usize] += sum;
                in_time += power * sum;
            }
            image[time] = in_time;
            image
        };
        let exponents: Vec<i64> = conjugate_gradients(normal_product, &diagonal, residual)
            .iter()
            .map(|x| x.round() as i64)
            .collect();
        for (i, row) in self.rows.iter_mut().enumerate() {
            for term in row {
                let power = exponents[i] + exponents[height + term.column] + term.power * exponents[time];
                term.coefficient = term.coefficient.scaled(power);
            }
        }
    }
}

/// An approximate solution of a semidefinite system, preconditioned by its diagonal. `residual` is its right side.
fn conjugate_gradients(
    apply: impl Fn(&[f64]) -> Vec<f64>,
    diagonal: &[f64],
    mut residual: Vec<f64>,
) -> Vec<f64> {
    /// A squared residual below this moves no exponent, and going on would only follow rounding errors.
    const SETTLED: f64 = 1e-3;
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut solution = vec![0.0; residual.len()];
    let mut direction = solution.clone();
    let mut last_size = f64::INFINITY;
    for _ in 0..STEPS {
        let scaled: Vec<f64> = residual.iter().zip(diagonal).map(|(r, d)| r / d.max(1.0)).collect();
        let size = dot(&residual, &scaled);
        direction.iter_mut().zip(scaled).for_each(|(d, z)| *d = z + size / last_size * *d);
        let image = apply(&direction);
        let step = size / dot(&direction, &image);
        if size < SETTLED || !step.is_finite() {
            break;
        }
        solution.iter_mut().zip(&direction).for_each(|(x, d)| *x += step * d);
        residual.iter_mut().zip(&image).for_each(|(r, d)| *r -= step * d);
        last_size = size;
    }
    solution
}
