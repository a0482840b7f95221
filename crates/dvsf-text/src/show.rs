//! Problems as problem files.

use std::fmt;

use dvsf_field::symbolic::{Coefficients, Constants, Expr, Operator, Rule};
use dvsf_field::{Field, Ring, show_sum, show_term};
use dvsf_model::Domain;
use dvsf_model::parts::Symbols;
use dvsf_series::{SkewRow, Term};
use nc_rank::Expression;

use crate::Problem;

/// One entry of a matrix, from its terms in ascending order of power, as a problem file writes it.
pub fn show_polynomial(operator: &Operator, entry: &[Term<Expr>]) -> String {
    let show =
        |term: &Term<Expr>| show_term(&operator.field().show(&term.coefficient), operator.name(), term.power);
    show_sum(entry.iter().rev().map(show))
}

fn scaled(field: &Coefficients, coefficient: &Expr, factor: &str) -> String {
    show_term(&field.show(coefficient), factor, 1)
}

/// The operator to a power, before a name or a bracket on which it acts.
fn acting(operator: &Operator, power: i64, operand: &str) -> String {
    match (operator.rule(), power) {
        (_, 0) => operand.to_owned(),
        (Rule::Diff, 1..=3) => operand.to_owned() + &"'".repeat(power as usize),
        (Rule::Diff, _) => format!("der({operand}, {power})"),
        _ => format!("{}*{operand}", show_term("1", operator.name(), power)),
    }
}

fn left_side(operator: &Operator, row: &SkewRow<Expr>, unknowns: &[String], domain: Domain) -> String {
    let field = operator.field();
    // The arguments show the domain to a reader of the text.
    let transform = |name: &str| format!("{name}({})", operator.name());
    if domain != Domain::Time && row.terms().is_empty() {
        return format!("0*{}", transform(&unknowns[0]));
    }
    let show = |term: &Term<Expr>| {
        let name = &unknowns[term.column];
        let applied = match operator.rule() {
            _ if domain != Domain::Time => acting(operator, term.power, &transform(name)),
            Rule::Shift => field.show_applied(name, term.power),
            _ => acting(operator, term.power, name),
        };
        scaled(field, &term.coefficient, &applied)
    };
    show_sum(row.entries().flat_map(|entry| entry.iter().rev()).map(show))
}

pub(crate) fn right_side(operator: &Operator, row: &SkewRow<Expr>, sources: &[String]) -> String {
    show_sum(row.entries().map(|entry| match entry[0].column.checked_sub(1) {
        None => show_polynomial(operator, entry),
        Some(source) => show_sum(entry.iter().rev().map(|term| {
            let text = &sources[source];
            let operand = if term.power == 0 { text.clone() } else { format!("({text})") };
            scaled(operator.field(), &term.coefficient, &acting(operator, term.power, &operand))
        })),
    }))
}

fn show_expression(field: &Coefficients, names: &[String], expression: &Expression<Expr>) -> String {
    let factor = |expression: &Expression<Expr>| {
        let text = show_expression(field, names, expression);
        if text.chars().all(char::is_alphanumeric) { text } else { format!("({text})") }
    };
    match expression {
        Expression::Constant(constant) => field.show(constant),
        Expression::Symbol(index) => names[*index].clone(),
        Expression::Sum(terms) => show_sum(terms.iter().map(|term| show_expression(field, names, term))),
        Expression::Product(factors) => match factors.as_slice() {
            [Expression::Constant(sign), rest] if *sign == field.integer(-1) => {
                match show_expression(field, names, rest) {
                    text if text.starts_with('-')
                        || matches!(rest, Expression::Sum(_) | Expression::Constant(_)) =>
                    {
                        format!("-{}", factor(rest))
                    }
                    text => format!("-{text}"),
                }
            }
            _ => {
                let show = |x: &Expression<Expr>| {
                    if let Expression::Power(..) = x { show_expression(field, names, x) } else { factor(x) }
                };
                factors.iter().map(show).collect::<Vec<_>>().join("*")
            }
        },
        Expression::Power(base, exponent) => format!("{}^{exponent}", factor(base)),
        _ => unreachable!("this crate pins the version of `nc-rank`"),
    }
}

pub(crate) fn write_list(f: &mut fmt::Formatter<'_>, key: &str, names: &[String]) -> fmt::Result {
    if names.is_empty() { Ok(()) } else { writeln!(f, "{key}: {}", names.join(", ")) }
}

impl Problem {
    fn polynomial_row(&self, row: usize) -> Vec<String> {
        let mut entries = vec!["0".to_owned(); self.matrix.column_count()];
        let denominator =
            self.denominators().map(|all| all[row].show(self.operator.field(), self.operator.name()));
        for entry in self.matrix.rows()[row].entries() {
            let numerator = show_polynomial(&self.operator, entry);
            entries[entry[0].column] = match denominator.as_deref() {
                None | Some("1") => numerator,
                Some(denominator) => format!("({numerator})/({denominator})"),
            };
        }
        entries
    }

    fn symbolic_row(&self, symbols: &Symbols, row: usize) -> Vec<String> {
        let (field, names) = (self.operator.field(), &symbols.names);
        let mut entries = vec!["0".to_owned(); self.matrix.column_count()];
        let terms = &symbols.terms[symbols.terms.partition_point(|term| term.row < row)..];
        for entry in terms
            .chunk_by(|a, b| (a.row, a.column) == (b.row, b.column))
            .take_while(|entry| entry[0].row == row)
        {
            entries[entry[0].column] = show_sum(entry.iter().map(|term| {
                let linear = match term.symbol {
                    Some(symbol) => scaled(field, &term.coefficient, &names[symbol]),
                    None => field.show(&term.coefficient),
                };
                show_term(&linear, self.operator.name(), term.power)
            }));
        }
        let expressions =
            &symbols.expressions[symbols.expressions.partition_point(|entry| entry.row < row)..];
        for entry in expressions.iter().take_while(|entry| entry.row == row) {
            entries[entry.column] = show_expression(field, names, &entry.expression);
        }
        entries
    }

    /// Names for the columns, if the matrix is so large and sparse that only equations can hold it.
    fn invented_unknowns(&self) -> Option<Vec<String>> {
        let (field, columns) = (self.operator.field(), self.matrix.column_count());
        let area = self.matrix.row_count().saturating_mul(columns);
        let is_plain = self.denominators.is_none()
            && self.symbols.is_none()
            && !matches!(self.operator.rule(), Rule::Root(_));
        (is_plain && area > 10_000 && area / 8 > self.matrix.term_count()).then(|| {
            let names = field.names();
            let taken = names.parameters.iter().chain(&names.functions).chain(&names.variable);
            let taken =
                taken.chain(field.constants().generators()).map(String::as_str).chain([self.operator.name()]);
            let longest = taken.map(|name| name.bytes().take_while(|&b| b == b'x').count()).max();
            let stem = "x".repeat(longest.unwrap_or(0) + 1);
            (1..=columns).map(|column| format!("{stem}{column}")).collect()
        })
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (operator, field) = (&self.operator, self.operator.field());
        if !self.divisors.is_empty() {
            let divisors: Vec<String> = self.divisors.iter().map(|divisor| field.show(divisor)).collect();
            writeln!(
                f,
                "# The reduction divided by these, and holds where none is zero: {}",
                divisors.join(", ")
            )?;
        }
        if *field.constants() != Constants::rationals() {
            writeln!(f, "field: {}", field.constants())?;
        }
        // No `operator` line says that z is the variable of the z-transform, so the entries have to.
        let has_z = self.equations.is_some() || self.denominators.is_some() || self.matrix.degree() > Some(0);
        if self.interpretation.domain != Domain::Z || !has_z || self.symbols.is_some() {
            writeln!(f, "operator: {operator}")?;
        }
        let mut parameters = field.names().parameters.clone();
        parameters.retain(|name| Some(name) != self.interpretation.pi.as_ref());
        write_list(f, "parameters", &parameters)?;
        write_list(f, "functions", &field.names().functions)?;

        let invented = self.equations.is_none().then(|| self.invented_unknowns()).flatten();
        if let Some(unknowns) = self.equations().map(|equations| equations.unknowns()).or(invented.as_deref())
        {
            write_list(f, "unknowns", unknowns)?;
            let mut abbreviations = self.equations.iter().flat_map(|equations| &equations.abbreviations);
            abbreviations.try_for_each(|definition| writeln!(f, "let {definition}"))?;
            writeln!(f, "equations:")?;
            return self.matrix.rows().iter().enumerate().try_for_each(|(index, row)| {
                writeln!(
                    f,
                    "{} = {}",
                    left_side(operator, row, unknowns, self.interpretation.domain),
                    self.right_side(index).as_deref().unwrap_or("0")
                )
            });
        }
        if let Some(symbols) = &self.symbols {
            writeln!(f, "symbols: {}", symbols.names.join(", "))?;
        }
        write!(f, "matrix:\n[")?;
        for row in 0..self.matrix.row_count() {
            let entries = self
                .symbols
                .as_ref()
                .map_or_else(|| self.polynomial_row(row), |symbols| self.symbolic_row(symbols, row));
            write!(f, "{}[{}]", if row == 0 { "" } else { ",\n " }, entries.join(", "))?;
        }
        writeln!(f, "]")
    }
}
