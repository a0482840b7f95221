//! Tables of doubles. A small size comes as many different tables, so that the processor cannot learn one by heart.

use anyhow::Result;
use assignment::{FloatTable, Objective, Options};
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use serde_json::json;

use super::Instance;

/// An instance has as many tables as fit into this many cells, and at least one.
const CELLS: usize = 200_000;

pub(super) fn uniform(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    tables(instance, sizes, || (0..sizes[0] * sizes[1]).map(|_| rng.random()).collect())
}

pub(super) fn distances(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    tables(instance, sizes, || of_distances(sizes, rng, |distance| distance))
}

/// Gaussian affinities, whose exponents spread over hundreds of bits.
pub(super) fn affinities(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    tables(instance, sizes, || of_distances(sizes, rng, |distance| -(-distance * distance / 0.005).exp()))
}

/// Distances, with a huge cost where the points are too far apart.
pub(super) fn gated(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    tables(instance, sizes, || {
        of_distances(sizes, rng, |distance| if distance > 0.3 { 1e18 } else { distance })
    })
}

/// One less the intersection over union of boxes and their moved copies. Most cells are exactly 1.
pub(super) fn boxes(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    tables(instance, sizes, || {
        // For each axis, where a box starts and how long it is.
        let mut side = || (rng.random::<f64>(), rng.random_range(0.03..0.1));
        let boxes: Vec<[(f64, f64); 2]> = (0..sizes[0].max(sizes[1])).map(|_| [side(), side()]).collect();
        let mut shift = |(start, length): (f64, f64)| (start + rng.random_range(-0.03..0.03), length);
        let mut moved: Vec<_> = boxes[..sizes[1]].iter().map(|sides| sides.map(&mut shift)).collect();
        moved.shuffle(rng);
        let cost = |a: &[(f64, f64); 2], b: &[(f64, f64); 2]| {
            let overlap = |k: usize| ((a[k].0 + a[k].1).min(b[k].0 + b[k].1) - a[k].0.max(b[k].0)).max(0.0);
            let common = overlap(0) * overlap(1);
            1.0 - common / (a[0].1 * a[1].1 + b[0].1 * b[1].1 - common)
        };
        boxes[..sizes[0]].iter().flat_map(|a| moved.iter().map(move |b| cost(a, b))).collect()
    })
}

/// Uniform doubles, as `numpy.savetxt` writes them.
pub(super) fn saved(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let size = sizes[0];
    let cells: Vec<f64> = (0..size * size).map(|_| rng.random()).collect();
    let written = |cell: &f64| {
        let text = format!("{cell:.18e}");
        let (mantissa, exponent) = text.split_once('e').expect("the format has an exponent");
        format!("{mantissa}e{:+03}", exponent.parse::<i32>().expect("the exponent is an integer"))
    };
    instance.write("costs.txt", |file| {
        cells
            .chunks(size)
            .try_for_each(|row| writeln!(file, "{}", Vec::from_iter(row.iter().map(written)).join(" ")))
    })?;
    let best = FloatTable::new(size, size, &cells).minimize()?;
    instance.answer =
        json!({ "pairs": Vec::from_iter(best.matching.pairs().map(|pair| [pair.row, pair.column])) });
    Ok(())
}

/// The sum of some totals, to the nine digits on which a solver in plain floating point agrees.
pub(crate) fn nine_digits(total: f64) -> String {
    format!("{total:.8e}")
}

fn of_distances(sizes: &[usize], rng: &mut StdRng, cost: fn(f64) -> f64) -> Vec<f64> {
    let points: Vec<(f64, f64)> = (0..sizes[0] + sizes[1]).map(|_| rng.random()).collect();
    let (from, to) = points.split_at(sizes[0]);
    from.iter().flat_map(|a| to.iter().map(move |b| cost((a.0 - b.0).hypot(a.1 - b.1)))).collect()
}

/// Writes the tables as little-endian doubles. The answer is the sum of the totals whose proofs pass the checker.
fn tables(instance: &mut Instance, sizes: &[usize], table: impl FnMut() -> Vec<f64>) -> Result<()> {
    let all: Vec<_> = std::iter::repeat_with(table).take((CELLS / (sizes[0] * sizes[1])).max(1)).collect();
    instance.write("tables.f64", |file| {
        all.iter().flatten().try_for_each(|cell| file.write_all(&cell.to_le_bytes()))
    })?;
    let mut total = 0.0;
    for cells in &all {
        let table = FloatTable::new(sizes[0], sizes[1], cells);
        let best = table.solve_with_potentials(&Options::new(Objective::Minimize))?;
        let costs = table.to_costs();
        costs.check(&costs.proof(&best))?;
        total += best.total;
    }
    instance.answer = json!({ "total": nine_digits(total) });
    Ok(())
}
