//! The ring that a header and the options name, and what each name means in it.

use std::num::NonZeroUsize;

use dvsf_field::Ring;
use dvsf_field::symbolic::{Coefficients, Constants, Names, Operator, Rule};

use dvsf_model::{Domain, Interpretation};

use super::field::declared_constants;
use super::header::Header;
use super::infer::infer;
use super::values::{Given, Numbers, declare_constants, read_constant};
use crate::error::{Error, Result, nearest, quote};
use crate::evaluate::Binding;
use crate::limits;
use crate::syntax::{Builtin, Context, Kind, Lexer, Meaning, Scope};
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

impl<'a> Declaration<'a> {
    fn of(header: &Header<'a>, constants: &Constants) -> Result<Self> {
        header.value(Key::Operator).map_or_else(|| Self::implied(header, constants), Self::read)
    }

    fn read(mut lexer: Lexer<'a>) -> Result<Self> {
        let at = lexer.span();
        let name = lexer.expect_name("the name of the operator")?.to_owned();
        let mut declaration = Self { name, rule: String::new(), variable: None, argument: None };
        if RULES.contains(&declaration.name.to_lowercase().as_str()) && !lexer.is(b'=') {
            let error = Error::new("the operator has no name").blame(at.clone());
            return Err(
                error.with_hint(format!("put its name first, as in `D = {}`", &lexer.text[at.start..]))
            );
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
    fn implied(header: &Header<'_>, constants: &Constants) -> Result<Self> {
        let inferred = header.has_equations.then(|| infer(header, constants.generators()));
        let named = inferred.as_ref().and_then(|inferred| inferred.variable);
        if let Some(name @ ("s" | "z")) =
            named.filter(|_| inferred.as_ref().is_some_and(|found| found.is_static))
        {
            let line = if name == "s" { "operator: s" } else { "operator: z = shift(n)" };
            let error =
                Error::new(format!("these equations in `{name}` look transformed, and name no operator"));
            return Err(error.with_hint(format!("add `{line}`")).blame(header.body.span()));
        }
        let fresh = |stem: &str| {
            let declared = header.declared().chain(named);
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
        Ok(Self { name: fresh(name), rule: rule.to_owned(), variable, argument: None })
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

/// The names of the operator and of its variable, if the operator is d/dt.
pub(super) fn differential_operator(header: &Header<'_>) -> Result<Option<[String; 2]>> {
    let Declaration { name, rule, variable, .. } = Declaration::of(header, &Constants::rationals())?;
    Ok(variable.filter(|_| rule == "diff").map(|variable| [name, variable]))
}

impl DeclaredRing {
    pub(super) fn new(
        header: &Header<'_>,
        options: &Options,
        numbers: Numbers,
        pi: Option<&str>,
    ) -> Result<Self> {
        let constants = declared_constants(header, options)?;
        let declaration = Declaration::of(header, &constants)?;
        let given = Given::new(header, &constants, &options.values, numbers)?;
        let mut names = Names::default();
        names.parameters = given.free_parameters(header);
        names.functions = header.names(Key::Functions).iter().map(|&name| name.to_owned()).collect();
        names.variable.clone_from(&declaration.variable);
        let field = Coefficients::new(constants, names);
        let values = given.values(&field, pi)?;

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

    pub(super) fn scope<'a>(
        &'a self,
        header: &Header<'a>,
        interpretation: &Interpretation,
    ) -> Result<Scope<'a>> {
        let (field, has_operator) = (self.operator.field(), header.span(Key::Operator).is_some());
        let columns = header.names(if header.has_equations { Key::Unknowns } else { Key::Symbols });
        let mut scope = Scope::with_capacity(columns.len());
        scope.operator_commutes = *self.operator.rule() == Rule::Commuting;
        scope.context = Context {
            has_header: true,
            has_equations: header.has_equations,
            has_symbols: header.span(Key::Symbols).is_some(),
            lacks_operator: !has_operator || interpretation.inferred_operator,
            is_rational: *field.constants() == Constants::rationals(),
            body: header.body.start,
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
        scope.operator_commutes |= interpretation.domain == Domain::Z;
        for (name, meaning) in unit.into_iter().chain(times.into_iter().filter(|_| has_times)) {
            if scope.declared(name).is_none() {
                scope.declare(name, meaning)?;
            }
        }
        Ok(scope)
    }
}
