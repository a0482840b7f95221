//! Matrices in symbols, with a block structure or a graph hidden by a change of basis on each side.

use std::fmt::Write as _;

use anyhow::{Context, Result};
use assignment::Costs;
use dvsf_field::Field;
use dvsf_linalg::{Matrix, product};
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use serde_json::json;

use super::Instance;
use super::dense::{field, invertible, lift};

/// A symbol, the factor that it stands in, and the row, the column and the value of each entry that it multiplies.
struct Symbol {
    name: String,
    factor: String,
    entries: Vec<(usize, usize, i64)>,
}

/// Writes P A Q.
fn write_hidden(instance: &mut Instance, size: usize, symbols: &[Symbol], rng: &mut StdRng) -> Result<()> {
    let (field, p, q) = (field(), invertible(size, rng), invertible(size, rng));
    let mut texts = vec![String::new(); size * size];
    for Symbol { factor, entries, .. } in symbols {
        let left = Matrix::from_fn(size, entries.len(), |i, k| {
            field.mul(&p[(i, entries[k].0)], &field.integer(entries[k].2))
        });
        let right = Matrix::from_fn(entries.len(), size, |k, j| q[(entries[k].1, j)]);
        for (text, &value) in texts.iter_mut().zip(lift(&product(&field, &left, &right)).entries()) {
            if value != 0 {
                write!(text, "{value:+}*{factor}")?;
            }
        }
    }
    instance.write("A.dvsf", |file| {
        let names: Vec<&str> = symbols.iter().map(|symbol| &*symbol.name).collect();
        writeln!(file, "symbols: {}\nmatrix:\n[", names.join(", "))?;
        for row in texts.chunks(size) {
            let row: Vec<&str> = row.iter().map(|text| if text.is_empty() { "0" } else { text }).collect();
            writeln!(file, "[{}],", row.join(", "))?;
        }
        writeln!(file, "]")
    })
}

/// k blocks each of three kinds: skew 3 × 3, 2 × 3 and 3 × 2. Every entry is a random form in four symbols.
pub(super) fn hidden_blocks(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let k = sizes[0];
    let mut symbols = ["w", "x", "y", "z"].map(|name| Symbol {
        name: name.into(),
        factor: name.into(),
        entries: Vec::new(),
    });
    for corner in (0..k).map(|copy| 8 * copy) {
        // The forms within a line of three are independent, which plants the ranks.
        let mut line = |places: [[usize; 2]; 3], is_skew: bool| {
            let forms = lift(&invertible(4, rng));
            for (form, [i, j]) in places.into_iter().enumerate() {
                for (symbol, &value) in symbols.iter_mut().zip(forms.row(form)) {
                    symbol.entries.push((corner + i, corner + j, value));
                    symbol.entries.extend(is_skew.then_some((corner + j, corner + i, -value)));
                }
            }
        };
        line([[0, 1], [0, 2], [1, 2]], true);
        for i in 0..2 {
            line([3, 4, 5].map(|j| [3 + i, j]), false);
            line([5, 6, 7].map(|j| [j, 6 + i]), false);
        }
    }
    instance.answer = json!({ "nc_rank": 7 * k, "rank": 6 * k, "proven": true });
    write_hidden(instance, 8 * k, &symbols, rng)
}

/// x_ij s^w_ij on the union of three random perfect matchings.
pub(super) fn hidden_assignment(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let (size, most, mut edges) = (sizes[0], sizes[1] as i64, Vec::new());
    let mut partners: Vec<usize> = (0..size).collect();
    while edges.len() < 3 * size {
        partners.shuffle(rng);
        if edges.iter().all(|&(i, j)| partners[i] != j) {
            edges.extend(partners.iter().copied().enumerate());
        }
    }
    // The bases are drawn before the weights, so that instances of one size differ in the weights alone.
    let mut weights: StdRng = rand::SeedableRng::from_rng(rng);
    let edges: Vec<_> = edges.into_iter().map(|(i, j)| (i, j, weights.random_range(0..=most))).collect();
    let best = Costs::<i64>::from_edges(size, size, edges.iter().copied()).maximize()?;
    instance.answer =
        json!({ "degree": i64::try_from(best.total).context("the weights are too large")?, "proven": true });
    let symbol = |(k, &(i, j, weight)): (usize, &(usize, usize, i64))| Symbol {
        name: format!("x{k}"),
        factor: format!("x{k}*s^{weight}"),
        entries: vec![(i, j, 1)],
    };
    write_hidden(instance, size, &edges.iter().enumerate().map(symbol).collect::<Vec<_>>(), rng)
}
