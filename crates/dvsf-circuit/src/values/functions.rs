//! The functions and the operations that expressions may use.

use std::cmp::Ordering::{Equal, Greater, Less};

use dvsf_field::Rational;
use dvsf_model::parts::Function;

use super::Real;
use crate::Dialect;
use crate::dialect::{Reading, Topic};
use crate::error::{Fault, Result};
use crate::read::Word;

/// The value of a function that SPICE has built in.
pub(super) fn call(name: Word<'_>, arguments: &[Real], reading: &mut Reading) -> Result<Real> {
    let lower = name.text.to_ascii_lowercase();
    let is_rounded = arguments.iter().any(|argument| argument.is_rounded);
    let extreme = |order| arguments.iter().reduce(|a, b| if b.compare(a) == order { b } else { a }).cloned();
    let value = match (lower.as_str(), arguments) {
        ("sqrt", [x]) => x.sqrt()?,
        ("sqr", [x]) => x.mul(x),
        ("abs", [x]) => x.abs(),
        ("sgn" | "sign", [x]) => (x.compare(&0.into()) as i64).into(),
        ("floor", [x]) => x.floor(),
        ("ceil", [x]) => x.neg().floor().neg(),
        ("int", [x]) => x.trunc(),
        ("nint" | "round", [x]) => {
            let half = Real::from(Rational::decimal(if x.factor.is_negative() { -5 } else { 5 }, -1));
            let moved = x.add(&half)?;
            let is_odd_after_tie = moved.to_integer().is_some_and(|whole| whole % 2 != 0);
            if is_odd_after_tie
                && lower == "nint"
                && reading.follows(Dialect::Ngspice, Topic::Tie, name.span())
            {
                x.trunc()
            } else {
                moved.trunc()
            }
        }
        ("min", [_, ..]) => extreme(Less).expect("there is an argument"),
        ("max", [_, ..]) => extreme(Greater).expect("there is an argument"),
        ("pow", [x, y]) => x.pow(y)?,
        ("pwr", [x, y]) => x.abs().pow(y)?,
        ("limit", [_, _, _]) => {
            let mut sorted = arguments.to_vec();
            sorted.sort_by(Real::compare);
            sorted.swap_remove(1)
        }
        ("agauss" | "gauss" | "aunif" | "unif" | "mc" | "limit", [nominal, _, ..]) => {
            reading.note(format!("the random function {name} was given its nominal value"), name.span());
            nominal.clone()
        }
        ("log", [x]) if reading.follows(Dialect::Xyce, Topic::Logarithm, name.span()) => {
            transcendental(f64::log10, x)?
        }
        ("log10", [x]) => transcendental(f64::log10, x)?,
        (other, [x]) if elementary(other).is_some() => {
            transcendental(|x| elementary(other).expect("it is one").apply(x), x)?
        }
        _ => {
            let count = arguments.len();
            return Err(Fault::new(format!(
                "there is no function {name} of {count} argument{}",
                if count == 1 { "" } else { "s" }
            )));
        }
    };
    Ok(value.tainted(is_rounded))
}

fn elementary(name: &str) -> Option<Function> {
    Function::named(match name {
        "ln" => "log",
        "arcsin" => "asin",
        "arccos" => "acos",
        "arctan" => "atan",
        name => name,
    })
}

/// The value is rounded, unless it is the integer that such a function has at 0 or 1.
fn transcendental(function: impl Fn(f64) -> f64, x: &Real) -> Result<Real> {
    let value = Real::rounded(function(x.to_f64()))?;
    let is_exact = matches!(x.to_integer(), Some(0 | 1)) && value.to_integer().is_some();
    Ok(Real { is_rounded: !is_exact, ..value })
}

/// The binary operations other than powers, each with its precedence. A sign precedes any that it starts with.
pub(super) const OPERATIONS: [(&str, u8); 17] = [
    ("||", 1),
    ("|", 1),
    ("&&", 2),
    ("&", 2),
    ("==", 3),
    ("=", 3),
    ("!=", 3),
    ("<>", 3),
    ("<=", 4),
    (">=", 4),
    ("<", 4),
    (">", 4),
    ("+", 5),
    ("-", 5),
    ("*", 6),
    ("/", 6),
    ("%", 6),
];

pub(super) fn operate(sign: &str, x: &Real, y: &Real) -> Result<Real> {
    let truth = match sign {
        "+" => return x.add(y),
        "-" => return x.add(&y.neg()),
        "*" => return Ok(x.mul(y)),
        "/" => return Ok(x.mul(&y.inverse()?)),
        "%" => return x.add(&x.mul(&y.inverse()?).trunc().mul(y).neg()),
        "||" | "|" => !x.is_zero() || !y.is_zero(),
        "&&" | "&" => !x.is_zero() && !y.is_zero(),
        "==" | "=" => x.compare(y) == Equal,
        "!=" | "<>" => x.compare(y) != Equal,
        "<=" => x.compare(y) != Greater,
        ">=" => x.compare(y) != Less,
        "<" => x.compare(y) == Less,
        _ => x.compare(y) == Greater,
    };
    Ok(Real::from(i64::from(truth)).tainted(x.is_rounded || y.is_rounded))
}
