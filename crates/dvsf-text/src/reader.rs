//! Single expressions in a known ring.

use dvsf_field::symbolic::{Budget, Constants, Expr, Operator, Rule};
use dvsf_field::{Field, Ring};
use dvsf_model::Model;
use dvsf_series::SkewRow;

use crate::error::{Error, Setting, quote};
use crate::evaluate::{Binding, Evaluator, Mode, Value, Written, as_coefficient, within_budget};
use crate::file::{constants_option, declare_constants, read_constant};
use crate::syntax::{Layout, Lexer, Meaning, Parser, Scope};
use crate::{Options, limits};

/// Reads expressions as the entries of a problem file are read, within the same [`limits`].
///
/// ```
/// let problem: dvsf_text::Problem = "operator: D = diff(t)\n[[D]]".parse()?;
/// let product = problem.reader().polynomial("D*t")?;
/// assert_eq!(dvsf_text::show_polynomial(problem.operator(), product.terms()), "t*D + 1");
/// # Ok::<(), dvsf_text::Error>(())
/// ```
///
/// All the texts that one reader is given share one budget of work, which grows with their length. The place
/// of an error is within the text that was given.
#[derive(Debug)]
pub struct Reader<'a> {
    /// An error if the ring gives one name two meanings.
    scope: Result<Scope<'a>, Error>,
    evaluator: Evaluator,
    budget: Budget,
}

impl<'a> Reader<'a> {
    /// A reader for the ring of this operator.
    pub fn new(operator: &'a Operator) -> Self {
        Self::with_values(operator, &[])
    }

    /// A reader for the ring of a model, which knows the values that were given to parameters.
    pub fn for_model(model: &'a Model) -> Self {
        Self::with_values(&model.operator, &model.values)
    }

    fn with_values(operator: &'a Operator, values: &'a [(String, Binding)]) -> Self {
        let field = operator.field();
        let budget = Budget::new(limits::WORK);
        let mut evaluator = Evaluator::new(operator, Vec::new(), &budget);
        let mut scope = Scope::with_capacity(0);
        scope.operator_commutes = *operator.rule() == Rule::Commuting;
        let declared = declare_constants(&mut scope, field, values).and_then(|bindings| {
            evaluator.bindings = bindings;
            scope.declare(operator.name(), Meaning::Operator)?;
            field.names().variable.iter().try_for_each(|name| scope.declare(name, Meaning::Variable))?;
            (0..)
                .zip(&field.names().functions)
                .try_for_each(|(k, name)| scope.declare(name, Meaning::Function(k)))?;
            let has_unit = *field.constants() == Constants::gaussian() && scope.declared("I").is_none();
            if has_unit { scope.declare("I", Meaning::Value(0)) } else { Ok(()) }
        });
        if scope.operator_commutes {
            evaluator.mode = Mode::Laurent;
        }
        Self { scope: declared.map(|()| scope), evaluator, budget }
    }

    fn value(&mut self, text: &str) -> Result<Value, Error> {
        if text.len() > limits::FILE_BYTES {
            return Err(Error::past_limit(format!(
                "the expression passes the limit of {} bytes",
                limits::FILE_BYTES
            )));
        }
        let mut parser =
            Parser::new(Lexer::new(text, 0), self.scope.as_ref().map_err(Error::clone)?, Layout::Free);
        let value = parser.expression().and_then(|root| {
            parser.lexer.expect_end()?;
            let written = Written { tree: &parser.tree, text };
            within_budget(&mut self.budget, || {
                Ok(self.evaluator.evaluate(written, parser.tree.node(root))?)
            })
        });
        value.map_err(|error| error.located(text))
    }

    /// A skew polynomial, as a row with one column. It may have negative powers where δ = 0.
    pub fn polynomial(&mut self, text: &str) -> Result<SkewRow<Expr>, Error> {
        let terms = self.value(text)?;
        Ok(SkewRow::new(self.evaluator.field(), terms))
    }

    /// An element of the coefficient field.
    pub fn coefficient(&mut self, text: &str) -> Result<Expr, Error> {
        as_coefficient(&self.value(text)?)
            .ok_or_else(|| Error::new(format!("{} holds the operator", quote(text))).at(text, 0..text.len()))
    }

    /// A coefficient in which neither the variable nor a function occurs.
    pub fn constant(&mut self, text: &str) -> Result<Expr, Error> {
        Some(self.coefficient(text)?)
            .filter(|value| !value.varies())
            .ok_or_else(|| Error::new(format!("{} is not a constant", quote(text))).at(text, 0..text.len()))
    }
}

/// The point at which a valuation of `model` is asked for, from its text. `None` stands for infinity.
#[doc(hidden)]
pub fn read_point(model: &Model, at: Option<&str>) -> Result<Option<Expr>, Error> {
    let read = |text| {
        Reader::for_model(model)
            .constant(text)
            .map_err(|error| error.in_setting(Setting::Point, &quote(text)))
    };
    at.map(read).transpose()
}

/// Whether `model` has the field that `options` name, if any, and each value that they give to a parameter.
#[doc(hidden)]
pub fn was_read_with(model: &Model, options: &Options) -> bool {
    let field = model.operator.field();
    let is_own_field = |name: &String| constants_option(name).is_ok_and(|named| named == *field.constants());
    let is_own_value = |setting: &String| {
        let Some((name, value)) = setting.split_once('=') else { return false };
        let mut lexer = Lexer::new(value, 0);
        let named =
            read_constant(&mut lexer, field, &model.values).ok().filter(|_| lexer.expect_end().is_ok());
        let given = model.values.iter().find(|(other, _)| other == name.trim());
        given.zip(named).is_some_and(|((_, given), value)| field.equal(&given.value, &value.value))
    };
    options.field.iter().all(is_own_field) && options.values.iter().all(is_own_value)
}
