//! The ring that a header and the options name, and what each name means in it.

use std::num::NonZeroUsize;

use dvsf_field::Ring;
use dvsf_field::symbolic::{Atom, Budget, Coefficients, Constants, Expr, Names, Operator, Rule};

use super::field::{constants, constants_option};
use super::header::Header;
use super::infer::infer;
use crate::error::{Error, Result, Setting, nearest, quote};
use crate::evaluate::{Binding, Evaluator, Written, as_coefficient, within_budget};
use crate::limits;
use crate::syntax::{Builtin, Kind, Layout, Lexer, Meaning, Parser, Scope};
use crate::{Key, Options};

const RULES: [&str; 9] =
    ["diff", "euler", "shift", "difference", "qshift", "qdiff", "frobenius", "inner", "root"];

#[derive(Debug)]
pub(super) struct DeclaredRing {
    pub(super) operator: Operator,
    /// The parameters that were given values.
    pub(super) values: Vec<(String, Binding)>,
    pub(super) bindings: Vec<Binding>,
}

/// The value of the `operator` key, with the last argument of its rule still unread.
struct Declaration<'a> {
    name: String,
    rule: String,
    variable: Option<String>,
    argument: Option<Lexer<'a>>,
}

/// Declares the generators and the parameters, and returns what they stand for.
pub(crate) fn declare_constants<'a>(
    scope: &mut Scope<'a>,
    field: &'a Coefficients,
    values: &'a [(String, Binding)],
) -> Result<Vec<Binding>> {
    let exact = |value: Expr| Binding { value, integer: None };
    let generators =
        field.constants().generators().iter().filter_map(|name| Some((name, exact(field.generator(name)?))));
    let parameters = field.names().parameters.iter().enumerate();
    let parameters = parameters.map(|(index, name)| (name, exact(field.atom(Atom::Parameter(index)))));
    let mut bindings = Vec::new();
    for (name, binding) in
        generators.chain(parameters).chain(values.iter().map(|(name, value)| (name, value.clone())))
    {
        scope.declare(name, Meaning::Value(bindings.len() as u32))?;
        bindings.push(binding);
    }
    Ok(bindings)
}

/// The name and the value in `NAME=VALUE`, where the name is one of the parameters.
pub(crate) fn split_setting<'a>(setting: &'a str, parameters: &[&str]) -> Result<(&'a str, &'a str)> {
    let refuse = |error: Error| error.in_setting(Setting::Values, &quote(setting));
    let (name, value) = setting.split_once('=').ok_or_else(|| refuse(Error::new("write NAME=VALUE")))?;
    let name = name.trim();
    if parameters.contains(&name) {
        return Ok((name, value));
    }
    let hint = nearest(name, parameters.iter().copied()).map_or_else(
        || "only a name under `parameters:` can be set".to_owned(),
        |near| format!("did you mean {}?", quote(near)),
    );
    Err(refuse(Error::new(format!("{} is not a parameter", quote(name))).with_hint(hint)))
}

/// Reads an expression in the generators and the parameters, and moves past it.
pub(crate) fn read_constant(
    lexer: &mut Lexer<'_>,
    field: &Coefficients,
    values: &[(String, Binding)],
) -> Result<Binding> {
    let mut scope = Scope::with_capacity(0);
    scope.keys = "`parameters:`";
    let ring =
        Operator::new(field.clone(), Rule::Commuting, "s").expect("an operator can commute with any field");
    let mut budget = Budget::new(limits::WORK);
    let mut evaluator = Evaluator::new(&ring, declare_constants(&mut scope, field, values)?, &budget);
    let mut parser = Parser::new(lexer.clone(), &scope, Layout::Free);
    let root = parser.expression()?;
    let (written, node) = (Written { tree: &parser.tree, text: lexer.text }, parser.tree.node(root));
    let terms = within_budget(&mut budget, || Ok(evaluator.evaluate(written, node)?))?;
    let value = as_coefficient(&terms).expect("no operator is in scope");
    *lexer = Lexer::new(lexer.text, parser.lexer.previous_end);
    Ok(Binding { value, integer: evaluator.integer(written, node).ok().flatten() })
}

impl<'a> Declaration<'a> {
    fn read(mut lexer: Lexer<'a>) -> Result<Self> {
        let at = lexer.span();
        let name = lexer.expect_name("the name of the operator")?.to_owned();
        let mut declaration = Self { name, rule: String::new(), variable: None, argument: None };
        if RULES.contains(&declaration.name.to_lowercase().as_str()) && !lexer.is(b'=') {
            let error = Error::new("the operator has no name").blame(at.clone());
            return Err(error.with_hint(format!("write `X = {}`", &lexer.text[at.start..])));
        }
        if lexer.kind == Kind::End || lexer.is(b',') {
            return Self::finish(lexer).map(|()| declaration);
        }
        lexer.eat(b':');
        lexer.expect(b'=')?;
        let (at, rule) = (lexer.span(), lexer.expect_name("a rule such as `diff(t)`")?);
        declaration.rule = rule.to_lowercase();
        let rule = declaration.rule.as_str();
        if !RULES.contains(&rule) {
            let hint = nearest(rule, RULES).map_or_else(
                || format!("the rules are {}, as in `D = diff(t)`", RULES.join(", ")),
                |near| format!("did you mean `{near}`?"),
            );
            return Err(Error::new(format!("{} is not a rule for an operator", quote(rule)))
                .with_hint(hint)
                .blame(at));
        }
        if rule == "frobenius" {
            if lexer.eat(b'(') {
                lexer.expect(b')')?;
            }
            return Self::finish(lexer).map(|()| declaration);
        }
        lexer.expect(b'(')?;
        if rule != "inner" {
            declaration.variable = Some(lexer.expect_name("the name of the variable")?.to_owned());
            if !matches!(rule, "qshift" | "qdiff" | "root") {
                lexer.expect(b')')?;
                return Self::finish(lexer).map(|()| declaration);
            }
            lexer.expect(b',')?;
        }
        Ok(Self { argument: Some(lexer), ..declaration })
    }

    fn finish(mut lexer: Lexer<'_>) -> Result<()> {
        lexer.eat(b',');
        lexer.expect_end()
    }

    /// The operator of a file that names none. Its names give way to declared ones.
    fn implied(header: &Header<'_>, constants: &Constants) -> Self {
        let keys = [Key::Parameters, Key::Functions, Key::Symbols, Key::Unknowns];
        let inferred = header.has_equations.then(|| infer(header, constants.generators()));
        let named = inferred.as_ref().and_then(|inferred| inferred.variable);
        let fresh = |stem: &str| {
            let declared = keys.iter().flat_map(|&key| header.names(key)).copied().chain(named);
            let names = declared.chain(constants.generators().iter().map(String::as_str));
            let tails = names
                .filter_map(|name| name.strip_prefix(stem))
                .filter(|tail| tail.bytes().all(|b| b == b'_'));
            let taken: std::collections::HashSet<usize> = tails.map(str::len).collect();
            stem.to_owned() + &"_".repeat((0..).find(|length| !taken.contains(length)).unwrap_or(0))
        };
        let (name, rule, variable) = match inferred.map(|inferred| inferred.rule) {
            None => ("s", "", None),
            Some(Rule::Shift) => ("S", "shift", Some("n")),
            Some(_) => ("D", "diff", Some("t")),
        };
        let variable = variable.map(|usual| named.map_or_else(|| fresh(usual), str::to_owned));
        Self { name: fresh(name), rule: rule.to_owned(), variable, argument: None }
    }

    fn rule(&self, field: &Coefficients, values: &[(String, Binding)]) -> Result<Rule> {
        let Some(mut lexer) = self.argument.clone() else {
            return Ok(match self.rule.as_str() {
                "diff" => Rule::Diff,
                "euler" => Rule::Euler,
                "shift" => Rule::Shift,
                "difference" => Rule::Difference,
                "frobenius" => Rule::Frobenius,
                _ => Rule::Commuting,
            });
        };
        let start = lexer.start;
        let Binding { value, integer } = read_constant(&mut lexer, field, values)?;
        let span = start..lexer.previous_end;
        lexer.expect(b')')?;
        Self::finish(lexer)?;
        Ok(match self.rule.as_str() {
            "qshift" => Rule::QShift(value),
            "qdiff" => Rule::QDiff(value),
            "inner" => Rule::Inner(value),
            _ => {
                let index = integer.filter(|k| (1..=limits::DEGREE.into()).contains(k));
                Rule::Root(index.and_then(|k| NonZeroUsize::new(k as usize)).ok_or_else(|| {
                    let cause = format!(
                        "the index of a root must be a whole number from 1 to the limit of {}",
                        limits::DEGREE
                    );
                    Error::new(cause).blame(span)
                })?)
            }
        })
    }
}

impl DeclaredRing {
    pub(super) fn new(header: &Header<'_>, options: &Options) -> Result<Self> {
        let constants = match (&options.field, header.value(Key::Field)) {
            (Some(value), _) => constants_option(value)?,
            (None, Some(lexer)) => constants(lexer)?,
            (None, None) => Constants::rationals(),
        };
        let declaration = match header.value(Key::Operator) {
            Some(lexer) => Declaration::read(lexer)?,
            None => Declaration::implied(header, &constants),
        };
        let parameters = header.names(Key::Parameters);
        let mut distinct = Scope::with_capacity(parameters.len());
        for name in constants.generators().iter().map(String::as_str).chain(parameters.iter().copied()) {
            distinct.declare(name, Meaning::Value(0)).map_err(|error| header.blame(name, error))?;
        }

        let settings = options.values.iter().map(|setting| split_setting(setting, parameters));
        let settings = settings.collect::<Result<Vec<_>>>()?;
        let mut names = Names::default();
        let is_free = |name: &&&str| settings.iter().all(|(set, _)| set != *name);
        names.parameters = parameters.iter().filter(is_free).map(|&name| name.to_owned()).collect();
        names.functions = header.names(Key::Functions).iter().map(|&name| name.to_owned()).collect();
        names.variable.clone_from(&declaration.variable);
        let field = Coefficients::new(constants, names);
        let mut values: Vec<(String, Binding)> = Vec::new();
        for ((name, value), setting) in settings.into_iter().zip(&options.values) {
            let mut lexer = Lexer::new(value, 0);
            let binding = read_constant(&mut lexer, &field, &values).and_then(|binding| {
                lexer.expect_end()?;
                if values.iter().any(|(earlier, _)| earlier == name) {
                    return Err(Error::new("the parameter is set twice"));
                }
                if !field.constants().commutes() && binding.value.any_summand(|s| s.basis() > 0) {
                    return Err(Error::new("a parameter commutes with everything, and this value does not"));
                }
                Ok(binding)
            });
            values.push((
                name.to_owned(),
                binding.map_err(|error| error.in_setting(Setting::Values, &quote(setting)))?,
            ));
        }

        let at = header.span(Key::Operator).unwrap_or(0..0);
        let rule = declaration.rule(&field, &values)?;
        let misfit = match rule {
            Rule::Commuting => None,
            _ if header.span(Key::Symbols).is_some() => {
                Some("a matrix with `symbols` needs a commuting operator")
            }
            Rule::Root(_) if header.has_equations => {
                Some("`root` is an operator for a matrix, not for equations")
            }
            _ => None,
        };
        if let Some(cause) = misfit {
            return Err(Error::new(cause).blame(at));
        }
        let operator = Operator::new(field, rule, &declaration.name)
            .map_err(|reason| Error::new(reason.to_string()).blame(at))?;
        let bindings = declare_constants(&mut Scope::with_capacity(0), operator.field(), &values)?;
        Ok(Self { operator, values, bindings })
    }

    pub(super) fn scope<'a>(&'a self, header: &Header<'a>) -> Result<Scope<'a>> {
        let (field, has_operator) = (self.operator.field(), header.span(Key::Operator).is_some());
        let columns = header.names(if header.has_equations { Key::Unknowns } else { Key::Symbols });
        let mut scope = Scope::with_capacity(columns.len());
        scope.operator_commutes = *self.operator.rule() == Rule::Commuting;
        scope.keys = match header.span(Key::Symbols) {
            Some(_) => "`symbols:`",
            None if header.has_equations => "`unknowns:`, `parameters:` or `functions:`",
            None if self.operator.rule().has_variable() => "`parameters:` or `functions:`",
            None => "`parameters:` or `symbols:`",
        };
        declare_constants(&mut scope, field, &self.values)?;
        let at = header.span(Key::Operator).or(header.span(Key::Body)).unwrap_or(0..0);
        if has_operator || !header.has_equations {
            scope
                .declare(self.operator.name(), Meaning::Operator)
                .map_err(|error| error.blame(at.clone()))?;
        }
        if let Some(variable) = &field.names().variable {
            scope.declare(variable, Meaning::Variable).map_err(|error| error.blame(at))?;
        }
        let functions = (0..).map(Meaning::Function).zip(header.names(Key::Functions));
        for (meaning, name) in functions.chain((0..).map(Meaning::Column).zip(columns)) {
            scope.declare(name, meaning).map_err(|error| header.blame(name, error))?;
        }
        // SymPy, Maple and Mathematica write `I`.
        let unit = (*field.constants() == Constants::gaussian()).then_some(("I", Meaning::Value(0)));
        let times = ["t", "n"].map(|name| (name, Meaning::Builtin(Builtin::Opaque)));
        let has_times = header.has_equations && scope.operator_commutes;
        for (name, meaning) in unit.into_iter().chain(times.into_iter().filter(|_| has_times)) {
            if scope.declared(name).is_none() {
                scope.declare(name, meaning)?;
            }
        }
        Ok(scope)
    }
}
