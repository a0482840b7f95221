//! Equations that are kept as an expression graph, since they need not be linear.

mod builder;

use std::fmt;
use std::ops::Deref;
use std::str::FromStr;

use dvsf_field::symbolic::Constants;
use dvsf_model::parts::{Content, Graph, Id, Node, Printer};
use dvsf_model::{Digits, Key, NonlinearModel};

use super::equations::{LineBreaks, check_end};
use super::header::{Header, check_no_key};
use super::ring::differential_operator;
use super::values::{Given, Numbers};
use super::{declared_constants, in_any_notation};
use crate::error::{Error, ErrorKind, Result};
use crate::evaluate::is_about_linearity;
use crate::source::Source;
use crate::syntax::{Context, Kind, Layout, Lexer, Meaning, Parser, Scope};
use crate::{Options, digits_of, limits};
use builder::Builder;

/// A [`NonlinearModel`] that can be read from text and written as text. It dereferences to the model.
///
/// `Display` writes a problem file, with a `let` for each long part that is shared.
///
/// ```
/// let problem: dvsf_text::NonlinearProblem = "x'' + sin(x) = 0".parse()?;
/// assert_eq!(problem.to_string(), "operator: D = diff(t)\nunknowns: x\nequations:\nx'' + sin(x) = 0\n");
/// # Ok::<(), dvsf_text::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NonlinearProblem(NonlinearModel);

impl NonlinearProblem {
    /// Reads differential equations with real coefficients, whether or not they are linear.
    pub fn parse(text: &str, options: &Options) -> std::result::Result<Self, Error> {
        in_any_notation(text, options, |source| read(source, options)).map(Self)
    }

    /// Reads a text that `Problem::parse` gave this `refusal` for. If it cannot, it returns the refusal that says more.
    #[doc(hidden)]
    pub fn parse_after(refusal: Error, text: &str, options: &Options) -> std::result::Result<Self, Error> {
        Self::parse(text, options).map_err(|own| {
            let start = |error: &Error| error.place().map(|place| place.span.start);
            let is_about_linearity = is_about_linearity(&refusal);
            match own.kind() {
                ErrorKind::NotApplicable if is_about_linearity => {
                    refusal.with_hint(format!("{}, so linearise it first", own.cause()))
                }
                ErrorKind::NotApplicable => refusal,
                _ if is_about_linearity || start(&own) > start(&refusal) => own,
                _ => refusal,
            }
        })
    }

    /// What a repaired system was divided by, as text. It holds wherever none of these is zero.
    pub fn divisors(&self) -> Vec<String> {
        self.divisors
            .iter()
            .map(|&divisor| Printer::quote(self, &self.graph, divisor).replace('`', ""))
            .collect()
    }
}

impl From<NonlinearModel> for NonlinearProblem {
    fn from(model: NonlinearModel) -> Self {
        Self(model)
    }
}

impl From<NonlinearProblem> for NonlinearModel {
    fn from(problem: NonlinearProblem) -> Self {
        problem.0
    }
}

impl Deref for NonlinearProblem {
    type Target = NonlinearModel;

    fn deref(&self) -> &NonlinearModel {
        &self.0
    }
}

impl FromStr for NonlinearProblem {
    type Err = Error;

    fn from_str(text: &str) -> std::result::Result<Self, Error> {
        Self::parse(text, &Options::default())
    }
}

impl fmt::Display for NonlinearProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.divisors.is_empty() {
            writeln!(
                f,
                "# The reduction divided by these, and holds where none is zero: {}",
                self.divisors().join(", ")
            )?;
        }
        if self.has_generic_equations {
            writeln!(
                f,
                "# Some equations could not be solved. Terms that cancel only where those hold have not been repaired."
            )?;
        }
        writeln!(f, "operator: {} = diff({})", self.operator, self.variable)?;
        for (key, names) in
            [("parameters", &self.parameters), ("functions", &self.functions), ("unknowns", &self.unknowns)]
        {
            crate::show::write_list(f, key, names)?;
        }
        let sides = |&equation: &Id| match self.graph.node(equation) {
            Node::Sub(left, right) => [left, right],
            _ => [equation, Graph::ZERO],
        };
        let roots: Vec<Id> =
            self.equations.iter().flat_map(sides).chain(self.start.iter().map(|&(leaf, _)| leaf)).collect();
        let mut printer = Printer::new(self, &roots);
        let start: Vec<String> =
            self.start.iter().map(|&(leaf, value)| format!("{} = {value:?}", printer.take(leaf))).collect();
        crate::show::write_list(f, "start", &start)?;
        printer.abbreviations.iter().try_for_each(|definition| writeln!(f, "let {definition}"))?;
        writeln!(f, "equations:")?;
        self.equations
            .iter()
            .map(sides)
            .try_for_each(|[left, right]| writeln!(f, "{} = {}", printer.take(left), printer.take(right)))
    }
}

fn read(source: &Source<'_>, options: &Options) -> Result<NonlinearModel> {
    let header = Header::read(&source.text)?;
    header.check_body()?;
    let refuse = |cause: &str| Err(ErrorKind::NotApplicable.because(cause).blame(header.body.span()));
    if !header.has_equations {
        return refuse("only equations may be nonlinear");
    } else if declared_constants(&header, options)? != Constants::rationals() {
        return refuse("a nonlinear system must have real coefficients");
    }
    let Some([operator, variable]) = differential_operator(&header)? else {
        return refuse("a nonlinear system must be in d/dt");
    };
    let graph = Graph::new(limits::GRAPH_NODES + limits::GRAPH_NODES_PER_BYTE * source.text.len());
    let mut model = NonlinearModel::new(graph, operator.clone(), variable.clone());
    let mut builder = Builder::new(&mut model.graph);
    let mut scope = Scope::with_capacity(header.names(Key::Unknowns).len());
    scope.context = Context {
        has_header: true,
        has_equations: true,
        is_rational: true,
        body: header.body.start,
        ..Context::default()
    };
    let pi = source.interpretation.pi.as_deref();
    let (parameters, of_values) = parameters(&header, options, pi, &mut scope, &mut builder)?;

    let at = header.span(Key::Operator).or(header.span(Key::Body)).unwrap_or(0..0);
    let own = header
        .span(Key::Operator)
        .map(|_| (&operator, Meaning::Operator))
        .into_iter()
        .chain([(&variable, Meaning::Variable)]);
    for (name, meaning) in own {
        scope.declare(name, meaning).map_err(|error| error.blame(at.clone()))?;
    }
    let functions = (0..).map(Meaning::Function).zip(header.names(Key::Functions));
    for (meaning, name) in functions.chain((0..).map(Meaning::Column).zip(header.names(Key::Unknowns))) {
        scope.declare(name, meaning).map_err(|error| header.blame(name, error))?;
    }
    model.start = start(&header, &scope, &mut builder)?;
    let mut digits = of_values;
    for (index, definition) in (0..).zip(&header.abbreviations) {
        let mut parser = Parser::new(header.tokens(definition), &scope, Layout::Equation);
        let value = builder.expression(&mut parser)?;
        parser.lexer.expect_end()?;
        digits = digits.and(parser.lexer.precision.digits());
        builder.abbreviations.push(value);
        let meaning = Meaning::Abbreviation { index, has_column: builder.graph.has(value, Content::Unknown) };
        scope.declare(definition.name, meaning).map_err(|error| header.blame(definition.name, error))?;
    }

    let mut parser = Parser::new(Lexer::new(header.text(), header.body.start), &scope, Layout::Equation);
    let (mut breaks, mut locator) = (LineBreaks::default(), source.places());
    while parser.lexer.kind != Kind::End {
        let first = parser.lexer.start;
        let equation = equation(&mut parser, &mut builder, &mut breaks);
        model.equations.push(
            equation
                .map_err(|error| check_no_key(&Lexer::new(header.text(), first)).err().unwrap_or(error))?,
        );
        model.lines.push(locator.line(first));
    }
    let owned = |key| Vec::from_iter(header.names(key).iter().map(|&name| name.to_owned()));
    (model.unknowns, model.functions, model.parameters) =
        (owned(Key::Unknowns), owned(Key::Functions), parameters);
    breaks.check(model.equations.len() == model.unknowns.len())?;
    model.digits = digits.and(parser.lexer.precision.digits());
    model.interpretation = source.interpretation.clone();
    model.interpretation.inferred_operator |= header.span(Key::Operator).is_none();
    model.interpretation.notes.extend(super::notes::on_parameter_names(&model.parameters));
    Ok(model)
}

/// Declares the parameters. It returns the names of those that have no value, and the digits of the others.
fn parameters<'a>(
    header: &Header<'a>,
    options: &'a Options,
    pi: Option<&str>,
    scope: &mut Scope<'a>,
    builder: &mut Builder<'_>,
) -> Result<(Vec<String>, Digits)> {
    let given = Given::new(header, &Constants::rationals(), &options.values, Numbers::Substituted)?;
    let mut free = given.free_parameters(header);
    free.retain(|name| Some(name.as_str()) != pi);
    let mut next = 0;
    for (index, &name) in (0..).zip(header.names(Key::Parameters)) {
        scope.declare(name, Meaning::Value(index)).map_err(|error| header.blame(name, error))?;
        let is_free = free.get(next).is_some_and(|own| own == name);
        builder.values.push(builder.graph.intern(if is_free {
            Node::Parameter(next as u32)
        } else {
            Node::Pi
        }));
        next += usize::from(is_free);
    }
    let mut digits = Digits::default();
    given.read_each(scope, |_, name, lexer| {
        let mut parser = Parser::new(lexer.clone(), scope, Layout::Free);
        let value = builder.expression(&mut parser)?;
        digits = digits.and(digits_of(&lexer.text[lexer.start..]));
        if let Some(Meaning::Value(index)) = scope.declared(name) {
            builder.values[index as usize] = value;
        }
        parser.lexer.expect_end()
    })?;
    Ok((free, digits))
}

/// `x = 1, x' = 0`
fn start(header: &Header<'_>, scope: &Scope<'_>, builder: &mut Builder<'_>) -> Result<Vec<(Id, f64)>> {
    let Some(lexer) = header.value(Key::Start) else { return Ok(Vec::new()) };
    let (mut parser, mut values) = (Parser::new(lexer, scope, Layout::Equation), Vec::new());
    while parser.lexer.kind != Kind::End {
        let from = parser.lexer.start;
        let leaf = builder.expression(&mut parser)?;
        parser.lexer.expect(b'=')?;
        let value = builder.expression(&mut parser)?;
        let refuse = |cause: &str| Err(Error::new(cause).blame(from..parser.lexer.previous_end));
        if !matches!(
            builder.graph.node(leaf),
            Node::Unknown(_) | Node::Input(_) | Node::Time | Node::Parameter(_)
        ) {
            return refuse(
                "a start is for an unknown, a function, a derivative of one, a parameter with no value, or the variable",
            );
        }
        match builder.graph.approximate(&[value], |_| f64::NAN)[..] {
            [value] if value.is_finite() => values.push((leaf, value)),
            _ => return refuse("a start must be a finite number"),
        }
        if !parser.lexer.eat(b',') {
            parser.lexer.expect_end()?;
        }
    }
    Ok(values)
}

/// The left side minus the right. An expression alone equals 0.
fn equation(parser: &mut Parser<'_>, builder: &mut Builder<'_>, breaks: &mut LineBreaks) -> Result<Id> {
    let (start, first) = (parser.lexer.start, parser.lexer.kind);
    let left = builder.expression(parser)?;
    let has_equals = parser.lexer.eat(b'=');
    let right = if has_equals { builder.expression(parser)? } else { Graph::ZERO };
    breaks.see(first, start, has_equals, &parser.lexer);
    check_end(&mut parser.lexer)?;
    Ok(builder.graph.sub(left, right))
}
