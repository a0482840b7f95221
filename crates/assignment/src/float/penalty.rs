//! A huge cost that stands for "no edge", replaced by the least one that has the same effect.
//!
//! Beside 1e18 the other weights are lost in rounding, so such a table would be solved twice.

use super::cells::{Cell, View};
use super::kernel::least;

/// A larger table is not copied, and its second solution costs less than its first.
pub(super) const MOST_CELLS: usize = 256;

/// A penalty is replaced if that makes it smaller by at least this factor.
const LEAST_GAIN: f64 = (1u64 << 20) as f64;

/// Writes a table with the same optimal matchings of all rows into `cells`, if the greatest weight dwarfs the others.
///
/// If the others are at most b in size, any penalty above 2 b times the rows orders the matchings in the same way: by
/// their numbers of penalties, and then by the sums of their other weights.
#[inline]
pub(super) fn lower<'a, C: Cell>(table: View<'_, C>, cells: &'a mut Vec<f64>) -> Option<View<'a, f64>> {
    let weights = || table.cells.iter().map(|cell| cell.rounded() * table.sign);
    // Most tables have no such gap, which their first row shows.
    let sizes = weights().take(table.columns).map(f64::abs);
    let (low, high) =
        sizes.fold((f64::INFINITY, 0.0), |(low, high), size| (least(size, low), -least(-size, -high)));
    if table.cells.len() > MOST_CELLS || (low != high && high < low * LEAST_GAIN) {
        return None;
    }
    let bound = greatest(table, |weight| if weight == high { 0.0 } else { weight.abs() });
    let power_of_two = f64::from_bits((8.0 * table.rows as f64 * bound).to_bits() & f64::INFINITY.to_bits());
    if !(power_of_two.is_normal() && power_of_two * LEAST_GAIN <= high && high.is_finite()) {
        return None;
    }
    cells.extend(weights().map(|weight| if weight == high { power_of_two } else { weight }));
    Some(View { rows: table.rows, columns: table.columns, cells, sign: 1.0 })
}

/// The greatest `image` of a weight, or 0. It runs on several lanes at once, and ignores NaN.
#[inline]
fn greatest<C: Cell>(table: View<'_, C>, image: impl Fn(f64) -> f64) -> f64 {
    let mut lanes = [0.0; 4];
    for chunk in table.cells.chunks(lanes.len()) {
        for (lane, cell) in lanes.iter_mut().zip(chunk) {
            *lane = least(-image(cell.rounded() * table.sign), *lane);
        }
    }
    -lanes.into_iter().fold(0.0, least)
}
