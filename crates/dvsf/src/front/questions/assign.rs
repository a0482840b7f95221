//! The best matching of a table of costs.

use assignment::{HallViolator, Objective, Side};
use num_bigint::BigInt;
use serde_json::json;

use crate::front::report::{Report, count, list};
use crate::front::{Failure, Layout, Origin, Reply, Session, table};
use crate::{AssignQuery, BestMatching, CostTable, Rational, TableOptions};

/// A person is shown this many pairs.
const MOST_PAIRS: usize = 30;

pub fn assign(
    session: &mut Session,
    origin: &Origin,
    layout: Layout,
    query: &AssignQuery,
) -> Result<Reply, Failure> {
    let layout = layout.over(TableOptions::default());
    let table = table::read(session, origin, &layout)?;
    let mut answer = session.solve(|solver| solver.assign_with(&table, query))?;
    answer.certificate = answer.certificate.map(|certificate| certificate.with_layout(&layout));
    let extreme = if query.objective == Objective::Maximize { "Greatest" } else { "Least" };
    let mut report = describe(&answer.value, &table, extreme);
    add_keys(&mut report, &answer.value, &table);
    table::describe(&mut report, &table, session.has_text());
    let reply = session.answer(&mut answer, report)?;
    Ok(Reply { matching: Some(answer.value), ..reply })
}

fn describe(best: &BestMatching, table: &CostTable, extreme: &str) -> Report {
    let shown = |cost: &Rational| decimal(cost).unwrap_or_else(|| cost.to_string());
    let name = |side, index: usize| {
        let (labels, noun) =
            if side == Side::Rows { (table.row_labels(), "row") } else { (table.column_labels(), "column") };
        let label = labels.map(|labels| &labels[index]).filter(|label| !label.is_empty());
        label.cloned().unwrap_or_else(|| format!("{noun} {}", index + 1))
    };
    let (pairs, shape) = (count(best.pairs.len(), "pair"), format!("{} × {}", table.rows(), table.columns()));
    let mut report =
        Report::new(format!("{extreme} cost {}, with {pairs} in a {shape} table", shown(&best.cost)));
    for pair in best.pairs.iter().take(MOST_PAIRS) {
        let (row, column) = (name(Side::Rows, pair.row), name(Side::Columns, pair.column));
        report.result(format!("  {row} -> {column}: {}", shown(&pair.weight)));
    }
    if best.pairs.len() > MOST_PAIRS {
        report.result(format!("  and {} more, which --json lists", best.pairs.len() - MOST_PAIRS));
    }
    if let Some(HallViolator { side, members, neighbours }) = &best.violator {
        let names = |side, indices: &[usize]| list(indices.iter().map(|&index| name(side, index)));
        let other = if *side == Side::Rows { Side::Columns } else { Side::Rows };
        report.reason(match neighbours[..] {
            [] => format!("No matching is complete: there is no edge at {}.", names(*side, members)),
            _ => format!(
                "No matching is complete: {} can take only {}.",
                names(*side, members),
                names(other, neighbours)
            ),
        });
    }
    report
}

fn add_keys(report: &mut Report, best: &BestMatching, table: &CostTable) {
    match decimal(&best.cost) {
        Some(digits) => report.raw_key("cost", digits),
        None => report.key("cost", best.cost.to_f64()),
    };
    report.key("cost_exact", best.cost.to_big().to_string());
    report.key("size", best.pairs.len()).key("complete", best.violator.is_none());
    report.key("pairs", best.pairs.iter().map(|pair| [pair.row, pair.column]).collect::<Vec<_>>());
    let violator = best.violator.as_ref().map(|HallViolator { side, members, neighbours }| {
        let side = if *side == Side::Rows { "rows" } else { "columns" };
        json!({ "side": side, "members": members, "neighbours": neighbours })
    });
    report.key("hall_violator", violator).key("rows", table.rows()).key("columns", table.columns());
    report.key("row_labels", table.row_labels()).key("column_labels", table.column_labels());
}

/// All the digits of a number, unless they never end.
fn decimal(number: &Rational) -> Option<String> {
    let fraction = number.to_big();
    // A denominator of twos and fives divides a power of ten no higher than its length in bits.
    let places = fraction.denom().bits() as usize - 1;
    let power = BigInt::from(10).pow(places.try_into().ok()?);
    let factor = Some(&power / fraction.denom()).filter(|factor| factor * fraction.denom() == power)?;
    let digits = (fraction.numer() * factor).magnitude().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, decimals) = digits.split_at(digits.len() - places);
    let sign = if number.is_negative() { "-" } else { "" };
    Some(match decimals.trim_end_matches('0') {
        "" => format!("{sign}{whole}"),
        decimals => format!("{sign}{whole}.{decimals}"),
    })
}
