//! The lines of the header that a text leaves out: its field, its operator, its unknowns and π.

use std::ops::Range;

use dvsf_model::{Domain, Interpretation, Key};

use super::census::{Census, Use, as_timing, is_builtin};
use super::items::Item;
use super::unknowns::{Candidates, Roles};
use super::{Known, each_level};
use crate::Options;
use crate::error::{Error, Result, quote};
use crate::file::{Header, check_no_key};
use crate::syntax::{Gap, Lexer};

pub(super) struct Declarations<'k> {
    header: &'k Header<'k>,
    known: &'k Known<'k>,
    options: &'k Options,
    is_equations: bool,
    /// The start of the body, which stands for the lines that are added.
    start: Range<usize>,
    pub(super) needs_imaginary_unit: bool,
    operator: Option<String>,
    unknowns: Vec<String>,
    parameters: Vec<String>,
    pub(super) interpretation: Interpretation,
}

impl<'k> Declarations<'k> {
    pub(super) fn new(
        header: &'k Header<'k>,
        known: &'k Known<'k>,
        options: &'k Options,
        is_equations: bool,
        start: Range<usize>,
    ) -> Self {
        Self {
            header,
            known,
            options,
            is_equations,
            start,
            needs_imaginary_unit: false,
            operator: None,
            unknowns: Vec::new(),
            parameters: Vec::new(),
            interpretation: Interpretation::default(),
        }
    }

    /// Decides what is missing. The last of the `expressions` is the body.
    pub(super) fn infer(&mut self, expressions: &mut [Vec<Item<'_>>]) -> Result<()> {
        let mut census = Census::default();
        expressions.iter().for_each(|expression| census.count(expression, self.known));
        self.find_pi(&census);
        if !self.is_equations {
            let is_free = |name| census.get(name).is_some() && !self.known.has(name);
            if self.known.operator.is_none() && is_free("z") && census.get("s").is_none() {
                self.take_operator("z".to_owned(), Domain::Z);
            }
            return Ok(());
        }
        if let [(first, _), (second, span), ..] = census.variables.as_slice() {
            let cause = format!(
                "there are derivatives in {} and in {}, and dvsf does not read partial differential equations",
                quote(first),
                quote(second)
            );
            return Err(Error::new(cause).blame(span.clone()));
        }
        let count = self.count_equations(expressions.last().expect("the body is there"))?;
        let variable = match self.known.operator {
            Some((_, variable)) => variable.unwrap_or("t").to_owned(),
            None => self.find_operator(&census, count),
        };
        let is_timed = census.has_timing
            && !census.has_derivative
            && !census.has_shift
            && self.interpretation.domain == Domain::Time;
        if is_timed {
            refuse_initial_values(expressions.last().expect("the body is there"))?;
        }
        for expression in expressions {
            each_level(expression, &mut |level| self.write_variable(level, &variable, is_timed, &census));
        }
        if self.header.names(Key::Unknowns).is_empty() {
            self.find_unknowns(&census, &variable, count, is_timed)?;
        }
        Ok(())
    }

    fn find_pi(&mut self, census: &Census) {
        let is_number = |name: &&str| {
            let is_set = || self.options.values.iter().any(|setting| holds_name(setting, name));
            !self.known.has(name)
                && census.get(name).map_or_else(is_set, |own| !own.is_applied && !own.is_dynamic)
        };
        let name = ["pi", "Pi", "π"]
            .into_iter()
            .find(is_number)
            .filter(|_| self.known.constants.prime_field().is_none());
        self.interpretation.pi = name.map(str::to_owned);
        self.parameters.extend(name.map(str::to_owned));
    }

    fn take_operator(&mut self, declaration: String, domain: Domain) {
        self.operator = Some(declaration);
        self.interpretation.domain = domain;
        self.interpretation.inferred_operator = true;
    }

    /// The number of equations. A key or a `let` among them is refused first, since it would spoil the count.
    fn count_equations(&self, body: &[Item<'_>]) -> Result<usize> {
        let mut count = 0;
        for (place, item) in body.iter().enumerate() {
            let starts = place.checked_sub(1).map(|before| &body[before]).is_none_or(|before| {
                before.is_separator() || (!before.is_operator() && item.gap == Gap::Line)
            });
            if starts && (item.text == "let" || body.get(place + 1).is_some_and(|next| next.is(b':'))) {
                check_no_key(&Lexer::new(self.header.body.text, item.span.start))?;
            }
            count += usize::from(starts);
        }
        Ok(count)
    }

    /// Chooses the operator of equations, unless the reader of problem files would choose the same. Returns its variable.
    fn find_operator(&mut self, census: &Census, equations: usize) -> String {
        let free = |name: &str| census.get(name).filter(|_| !self.known.has(name));
        let fresh = |stem: &str| {
            let mut names = std::iter::successors(Some(stem.to_owned()), |name| Some(format!("{name}_")));
            names
                .find(|name| census.get(name).is_none() && !self.known.has(name))
                .expect("the names do not end")
        };
        let named = census.variables.first().map(|(name, _)| name.as_str());
        let argument = self.header.argument.or(census.argument(self.known));
        let is_static = !census.has_derivative && !census.has_shift;
        // With no list of unknowns, an `s` that makes their number right is one of them.
        let is_counted = self.header.names(Key::Unknowns).is_empty()
            && census.names.iter().filter(|own| !self.known.has(&own.name)).count() == equations;
        let transform = match argument {
            _ if !is_static => None,
            Some(name) => Some(name),
            None if census.has_timing => None,
            None if free("s").is_some() && !is_counted => Some("s"),
            None => free("z").filter(|own| own.has_negative_power).map(|_| "z"),
        };
        let has_time = |name| free(name).is_some_and(|own| !own.is_dynamic && !own.is_applied);
        let (declaration, domain, variable) = match (transform, named.or(argument)) {
            (Some("s"), _) => ("s".to_owned(), Domain::Laplace, "s".to_owned()),
            (Some("z"), _) => (format!("z = shift({})", fresh("n")), Domain::Z, "z".to_owned()),
            (_, Some(variable)) if named.is_none() => return variable.to_owned(),
            (_, None) if is_static && census.has_timing => {
                let variable = if has_time("t") { "t".to_owned() } else { fresh("t") };
                (format!("{} = shift({variable})", fresh("S")), Domain::Time, variable)
            }
            (_, variable) => {
                let usual = ["t", "time"].into_iter().find(|name| has_time(name));
                let variable = variable.or(usual).map_or_else(|| fresh("t"), str::to_owned);
                (format!("{} = diff({variable})", fresh("D")), Domain::Time, variable)
            }
        };
        self.take_operator(declaration, domain);
        variable
    }

    fn is_time(&self, own: &Use) -> bool {
        own.name == "time"
            && !own.is_dynamic
            && !self.known.has("time")
            && self.interpretation.domain == Domain::Time
    }

    /// Writes the variable for Modelica's `time`, and into Dynare's leads and lags if the equations are `timed`.
    fn write_variable(&self, level: &mut [Item<'_>], variable: &str, is_timed: bool, census: &Census) {
        for place in 0..level.len() {
            let (before, [item, ..]) = level.split_at_mut(place) else { continue };
            if item.text == "time" && census.get("time").is_some_and(|own| self.is_time(own)) {
                item.text = variable.to_owned().into();
            }
            let name = before.last().filter(|name| name.is_name() && is_timed && item.is_arguments());
            if let Some(has_sign) =
                name.filter(|name| !is_builtin(&name.text, item, self.known)).and(as_timing(item))
            {
                let text = if has_sign { variable.to_owned() } else { format!("{variable}+") };
                item.inner.insert(0, Item::new(text, &item.span));
            }
        }
    }

    /// Takes the unknowns from the undeclared names.
    fn find_unknowns(
        &mut self,
        census: &Census,
        variable: &str,
        equations: usize,
        is_timed: bool,
    ) -> Result<()> {
        // The reader names what is wrong with any other call, and with an undeclared name in the value of a parameter.
        let may_be_unknown = |own: &&Use| {
            let is_function =
                own.is_applied && own.argument.as_ref().is_none_or(|name| name == variable || name == "time");
            let value =
                self.header.values.partition_point(|definition| definition.value.end <= own.span.start);
            let is_in_value = self
                .header
                .values
                .get(value)
                .is_some_and(|definition| definition.value.start <= own.span.start);
            (own.is_bare || is_function) && !is_in_value
        };
        let is_free = |own: &&Use| {
            let is_unit = match own.name.as_str() {
                "I" => self.known.constants.generators() == ["i"],
                name => name == "i" && self.needs_imaginary_unit,
            };
            let is_taken = own.name == variable || self.parameters.contains(&own.name) || self.is_time(own);
            !(is_unit || is_taken || self.known.has(&own.name))
        };
        let free: Vec<&Use> = census.names.iter().filter(is_free).filter(may_be_unknown).collect();
        if let Some(span) = census.value.clone().filter(|_| !is_timed) {
            return Err(initial_value(span));
        }
        let has_lists = [Key::Parameters, Key::Functions].iter().any(|&key| self.header.span(key).is_some());
        let candidates = Candidates { free, variable, equations, is_timed, has_lists };
        let Roles { unknowns, constants } =
            candidates.roles().map_err(|error| error.blame(self.start.clone()))?;
        self.unknowns = unknowns;
        self.parameters.extend_from_slice(&constants);
        self.interpretation.inferred_parameters = constants;
        self.interpretation.inferred_unknowns = true;
        Ok(())
    }

    /// Adds the lines to the `head` of the text, and then its `key` for the body.
    pub(super) fn complete<'a>(self, head: &mut Vec<Item<'a>>, mut key: Vec<Item<'a>>) -> Interpretation {
        let list = self.header.span(Key::Parameters).filter(|_| !self.parameters.is_empty());
        if let Some(span) = &list {
            let place = head.partition_point(|item| item.span.start < span.start);
            head.insert(place, Item::new(self.parameters.join(", ") + ",", span).after(Gap::Space));
        }
        let has_field = self.header.span(Key::Field).is_some() || self.options.field.is_some();
        let lines = [
            ("field", (self.needs_imaginary_unit && !has_field).then(|| "Q(i)".to_owned())),
            ("operator", self.operator),
            ("unknowns", Some(self.unknowns.join(", "))),
            ("parameters", list.is_none().then(|| self.parameters.join(", "))),
        ];
        for (key, value) in lines {
            let value = value.filter(|value| !value.is_empty());
            head.extend(
                value.map(|value| Item::new(format!("{key}: {value}"), &self.start).after(Gap::Line)),
            );
        }
        if key.is_empty() {
            key.push(Item::new(if self.is_equations { "equations:" } else { "matrix:" }, &self.start));
        }
        key[0].gap = Gap::Line;
        head.extend(key);
        head.push(Item::new("", &self.start).after(Gap::Line));
        self.interpretation
    }
}

fn initial_value(span: Range<usize>) -> Error {
    let error = Error::new("this is a value at one point, and no function").blame(span);
    error.with_hint("leave out initial and boundary conditions")
}

/// Refuses `y(0) = 1` and `y(-1) = 0`, which among leads and lags are still initial values.
fn refuse_initial_values(body: &[Item<'_>]) -> Result<()> {
    let ends = |item: &Item<'_>| item.gap == Gap::Line || item.is_separator();
    for (place, name) in body.iter().enumerate() {
        let starts = place == 0 || name.gap == Gap::Line || body[place - 1].is_separator();
        let [argument, equals, value @ ..] = &body[place + 1..] else { break };
        let is_point =
            starts && name.is_name() && as_timing(argument).is_some() && !argument.inner[0].is(b'+');
        if is_point
            && equals.is(b'=')
            && value.iter().take_while(|item| !ends(item)).all(|item| !item.any(&mut Item::is_name))
        {
            return Err(initial_value(name.span.start..argument.span.end));
        }
    }
    Ok(())
}

fn holds_name(text: &str, name: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .any(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()) == name)
}
