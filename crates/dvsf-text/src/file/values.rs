//! The values of parameters, from the file and from the caller.

use std::collections::{HashMap, HashSet};

use dvsf_field::symbolic::{Atom, Budget, Coefficients, Constants, Expr, Operator, Rule};
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;

use super::header::Header;
use crate::error::{Error, Result, Setting, nearest, quote};
use crate::evaluate::{Binding, Evaluator, Written, as_coefficient, within_budget};
use crate::syntax::{Gap, Kind, Layout, Lexer, Meaning, Parser, Scope};
use crate::{Key, limits};

/// What becomes of a parameter that the file gives a number to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Numbers {
    /// The number takes its place.
    Substituted,
    /// It stays a parameter, unless it is an exponent or a part of the operator.
    Ignored,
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
    ConstantReader::new(field, values)?.read(lexer)
}

/// Reads expressions in the generators and the parameters, on one budget.
struct ConstantReader<'a> {
    scope: Scope<'a>,
    evaluator: Evaluator,
    budget: Budget,
}

impl<'a> ConstantReader<'a> {
    fn new(field: &'a Coefficients, values: &'a [(String, Binding)]) -> Result<Self> {
        let mut scope = Scope::with_capacity(0);
        scope.context.has_header = true;
        let ring = Operator::new(field.clone(), Rule::Commuting, "s")
            .expect("an operator can commute with any field");
        let budget = Budget::new(limits::WORK);
        let evaluator = Evaluator::new(&ring, declare_constants(&mut scope, field, values)?, &budget);
        Ok(Self { scope, evaluator, budget })
    }

    fn read(&mut self, lexer: &mut Lexer<'_>) -> Result<Binding> {
        let mut parser = Parser::new(lexer.clone(), &self.scope, Layout::Free);
        let root = parser.expression()?;
        let (written, node) = (Written { tree: &parser.tree, text: lexer.text }, parser.tree.node(root));
        let terms = within_budget(&mut self.budget, || Ok(self.evaluator.evaluate(written, node)?))?;
        let value = as_coefficient(&terms).expect("no operator is in scope");
        *lexer = Lexer::new(lexer.text, parser.lexer.previous_end);
        Ok(Binding { value, integer: self.evaluator.integer(written, node).ok().flatten() })
    }
}

/// The value of one parameter, not yet evaluated.
struct Assignment<'a> {
    name: &'a str,
    tokens: Lexer<'a>,
    /// The caller's `NAME=VALUE`, if it comes from there.
    setting: Option<&'a str>,
}

impl<'a> Assignment<'a> {
    /// The names that the value holds.
    fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        tokens(self.tokens.clone()).filter(|token| token.kind == Kind::Name).map(|token| token.word())
    }

    fn refuse(&self, error: Error) -> Error {
        match self.setting {
            Some(setting) => error.in_setting(Setting::Values, &quote(setting)),
            None => error.blame(self.tokens.start..self.tokens.text.len()),
        }
    }

    /// Refuses `4.7k` and `10 uF`, which would read as a product with a parameter, or call for one.
    fn check_no_unit(&self, scope: &Scope<'_>) -> Result<()> {
        let unit = self.tokens.peek();
        let is_prefix = unit.gap == Gap::None
            && "f p n u µ μ m k K M G T meg".split(' ').any(|known| known == unit.word());
        let is_unit = scope.declared(unit.word()).is_none() || (is_prefix && self.setting.is_none());
        if self.tokens.kind != Kind::Number
            || unit.kind != Kind::Name
            || unit.peek().kind != Kind::End
            || !is_unit
        {
            return Ok(());
        }
        let cause =
            format!("{} looks like a unit or its prefix, which dvsf does not read", quote(unit.word()));
        Err(Error::new(cause)
            .with_hint("write a plain number such as `4.7e3`, or `*` for a product")
            .blame(unit.span()))
    }
}

/// The tokens from the current one on, with indices as a part of their names.
fn tokens(mut lexer: Lexer<'_>) -> impl Iterator<Item = Lexer<'_>> {
    std::iter::from_fn(move || {
        lexer.take_indices();
        let token = (lexer.kind != Kind::End).then(|| lexer.clone());
        lexer.advance();
        token
    })
}

/// The parameters that have values. The caller's replace the file's.
pub(super) struct Given<'a>(Vec<Assignment<'a>>);

impl<'a> Given<'a> {
    pub(super) fn new(
        header: &Header<'a>,
        constants: &Constants,
        settings: &'a [String],
        numbers: Numbers,
    ) -> Result<Self> {
        let parameters = header.names(Key::Parameters);
        let mut distinct = Scope::with_capacity(parameters.len());
        for name in constants.generators().iter().map(String::as_str).chain(parameters.iter().copied()) {
            distinct.declare(name, Meaning::Value(0)).map_err(|error| header.blame(name, error))?;
        }
        let (mut all, mut set) = (Vec::new(), HashSet::new());
        for setting in settings {
            let (name, value) = split_setting(setting, parameters)?;
            let assignment = Assignment { name, tokens: Lexer::new(value, 0), setting: Some(setting) };
            if !set.insert(name) {
                return Err(assignment.refuse(Error::new("the parameter is set twice")));
            }
            all.push(assignment);
        }
        let fixed = (numbers == Numbers::Ignored).then(|| fixed_names(header));
        for definition in header.values.iter().filter(|definition| !set.contains(definition.name)) {
            let assignment =
                Assignment { name: definition.name, tokens: header.tokens(definition), setting: None };
            let is_derived = || {
                assignment.names().any(|name| {
                    distinct.declared(name).is_some() && !constants.generators().iter().any(|own| own == name)
                })
            };
            if fixed.as_ref().is_none_or(|fixed| fixed.contains(definition.name) || is_derived()) {
                all.push(assignment);
            }
        }
        Ok(Self(all))
    }

    /// The names of the parameters that have no value.
    pub(super) fn free_parameters(&self, header: &Header<'_>) -> Vec<String> {
        let given: HashSet<&str> = self.0.iter().map(|assignment| assignment.name).collect();
        let free = header.names(Key::Parameters).iter().filter(|name| !given.contains(*name));
        free.map(|&name| name.to_owned()).collect()
    }

    /// Calls `read` with the place, the name and the tokens of each value, after those that it holds.
    pub(super) fn read_each(
        &self,
        scope: &Scope<'_>,
        mut read: impl FnMut(usize, &str, &mut Lexer<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut needs = DiGraph::<(), ()>::new();
        let nodes: HashMap<&str, _> =
            self.0.iter().map(|assignment| (assignment.name, needs.add_node(()))).collect();
        for assignment in &self.0 {
            needs.extend_with_edges(
                assignment.names().filter_map(|name| Some((*nodes.get(name)?, nodes[assignment.name]))),
            );
        }
        let order = toposort(&needs, None).map_err(|cycle| {
            let assignment = &self.0[cycle.node_id().index()];
            assignment
                .refuse(Error::new(format!("the value of {} depends on itself", quote(assignment.name))))
        })?;
        order.into_iter().map(|node| node.index()).try_for_each(|place| {
            let assignment = &self.0[place];
            let result = assignment
                .check_no_unit(scope)
                .and_then(|()| read(place, assignment.name, &mut assignment.tokens.clone()));
            result.map_err(|error| assignment.refuse(error))
        })
    }

    pub(super) fn values(&self, field: &Coefficients, pi: Option<&str>) -> Result<Vec<(String, Binding)>> {
        if self.0.is_empty() {
            return Ok(Vec::new());
        }
        let unset = |assignment: &Assignment<'_>| {
            (assignment.name.to_owned(), Binding { value: Expr::ZERO, integer: None })
        };
        let values: Vec<_> = self.0.iter().map(unset).collect();
        let mut reader = ConstantReader::new(field, &values)?;
        reader.evaluator.find_pi(pi);
        let first = reader.evaluator.bindings.len() - values.len();
        self.read_each(&reader.scope.clone(), |place, _, lexer| {
            let binding = reader.read(lexer)?;
            lexer.expect_end()?;
            if !field.constants().commutes() && binding.value.any_summand(|s| s.basis() > 0) {
                return Err(Error::new("a parameter commutes with everything, and this value does not"));
            }
            reader.evaluator.bindings[first + place] = binding;
            Ok(())
        })?;
        let bindings = reader.evaluator.bindings.split_off(first);
        Ok(self.0.iter().map(|assignment| assignment.name.to_owned()).zip(bindings).collect())
    }
}

/// The names that stand in the operator, or at the start of an exponent.
fn fixed_names<'a>(header: &Header<'a>) -> HashSet<&'a str> {
    let mut names: HashSet<&str> =
        header.value(Key::Operator).into_iter().flat_map(tokens).map(|token| token.word()).collect();
    let mut is_exponent = false;
    for token in tokens(Lexer::new(header.text(), 0)) {
        names.extend(is_exponent.then(|| token.word()));
        is_exponent = token.is(b'^') || (is_exponent && matches!(token.kind, Kind::Mark(b'(' | b'-')));
    }
    names
}
