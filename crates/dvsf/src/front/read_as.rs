//! How the input was read, wherever it left a choice.

use crate::Domain;
use crate::field::Ring;
use crate::field::symbolic::{Coefficients, Constants, Names, Operator, Rule};
use crate::text::{Equations, NonlinearProblem, Problem};
use dvsf_model::Model;
use dvsf_series::SkewMatrix;
use serde::Serialize;

use crate::front::input::{Input, Origin};
use crate::front::mat;
use crate::front::report::{Report, list};
use crate::front::source::Source;

/// The key `read_as`, and the lines that say the same to a person.
#[derive(Debug, Serialize)]
pub(crate) struct ReadAs {
    /// These two hold only names that were not declared.
    unknowns: Option<Vec<String>>,
    parameters: Vec<String>,
    variable: Option<String>,
    operator: String,
    /// The matrix in terms of the files, if there are several.
    files: Option<String>,
    #[serde(skip)]
    pub(crate) lines: Vec<String>,
    #[serde(skip)]
    pub(crate) notes: Vec<String>,
}

impl ReadAs {
    pub(crate) fn new(problem: &Problem, sources: &[Source], input: &Input) -> Self {
        let is_pencil = input.is_pencil_of(sources);
        let names: Vec<&str> = sources.iter().map(|source| source.name.as_str()).collect();
        let (operator, interpretation) = (problem.operator(), problem.interpretation());
        let inferred = problem.equations().filter(|_| interpretation.inferred_unknowns);
        let mut read_as = Self {
            unknowns: inferred.map(|equations| equations.unknowns().to_vec()),
            parameters: interpretation.inferred_parameters.clone(),
            variable: operator.field().names().variable.clone(),
            operator: operator.to_string(),
            files: (sources.len() > 1).then(|| combination(&names, is_pencil)),
            lines: Vec::new(),
            notes: interpretation.notes.clone(),
        };
        let named = |noun: &str, names: &[String]| match names {
            [] => None,
            [name] => Some(format!("the {noun} {name}")),
            names => Some(format!("the {noun}s {}", list(names))),
        };
        let mut parts = Vec::from_iter(named("unknown", read_as.unknowns.as_deref().unwrap_or_default()));
        parts.extend(named("constant", &interpretation.inferred_parameters));
        let (name, variable) = (operator.name(), read_as.variable.as_deref().unwrap_or_default());
        parts.extend(interpretation.inferred_operator.then(|| {
            match (interpretation.domain, operator.rule()) {
                (Domain::Laplace, _) => format!("{name} as the variable of the Laplace transform"),
                (Domain::Z, _) => format!("{name} as the variable of the z-transform"),
                (_, Rule::Shift) => format!("the variable {variable} and the operator that shifts it by 1"),
                _ => format!("the variable {variable} and the operator d/d{variable}"),
            }
        }));
        read_as.lines.extend((!parts.is_empty()).then(|| format!("Read with {}.", parts.join("; "))));
        if let Some(choice) = sources.first().and_then(|first| first.choice.as_ref()) {
            let variables: Vec<&str> =
                names.iter().map(|name| name.rsplit(':').next().unwrap_or(name)).collect();
            let (line, note) = mat::describe(choice, &combination(&variables, is_pencil));
            read_as.lines.push(line);
            read_as.notes.extend(note);
            read_as.files.get_or_insert_with(|| names[0].to_owned());
        } else if let Some(files) = &read_as.files {
            let may_be_pencil = input.origin.paths().len() == 2 && !is_pencil;
            let other = if may_be_pencil { " For sE - A, give --pencil." } else { "" };
            read_as.lines.push(format!("Read as {files}.{other}"));
        }
        if let Origin::Written { remarks, .. } = &input.origin {
            read_as.lines.extend_from_slice(remarks);
        }
        read_as.notes.extend(order_note(sources, is_pencil));
        read_as
    }

    pub(crate) fn of_nonlinear(problem: &NonlinearProblem, input: &Input) -> Self {
        let field =
            Coefficients::new(Constants::rationals(), Names::default().with_variable(&problem.variable));
        let operator = Operator::new(field, Rule::Diff, &problem.operator).expect("the field has a variable");
        let mut names = Model::new(operator, SkewMatrix::new(0, Vec::new()));
        names.interpretation = problem.interpretation().clone();
        let unknowns =
            if names.interpretation.inferred_unknowns { problem.unknowns().to_vec() } else { Vec::new() };
        names.equations = Some(Equations::new(unknowns, Vec::new(), Vec::new()));
        Self::new(&names.into(), &[], input)
    }

    pub(crate) fn add_to(&self, report: &mut Report) {
        report.key("read_as", self).closing(self.lines.iter().cloned());
        self.notes.iter().for_each(|note| _ = report.note(note));
    }
}

/// `A0.mtx + s A1.mtx + s^2 A2.mtx`, or `s E.mtx - A.mtx`. A coefficient that is zero has no name.
fn combination(names: &[&str], is_pencil: bool) -> String {
    if is_pencil {
        return format!("s {} - {}", names[0], names[1]);
    }
    let term = |(power, &name): (usize, &&str)| match power {
        0 => name.to_owned(),
        1 => format!("s {name}"),
        _ => format!("s^{power} {name}"),
    };
    names.iter().enumerate().filter(|(_, name)| !name.is_empty()).map(term).collect::<Vec<_>>().join(" + ")
}

/// A warning if the names of the files are those of a convention that they were not combined by.
fn order_note(sources: &[Source], is_pencil: bool) -> Option<String> {
    // The letter is the whole stem, as in `E.mtx`, or its last part, as in `rail_E.mtx` or `rail.E`.
    let letter = |source: &Source| {
        let stem = source.name.strip_suffix(".mtx").unwrap_or(&source.name);
        stem.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or_default().to_uppercase()
    };
    let letters: Vec<String> = sources.iter().map(letter).collect();
    let note = match (letters.join(" ").as_str(), is_pencil) {
        ("E A", false) => {
            "These files look like a pencil, but were read as E + sA. For sE - A, put --pencil before them."
        }
        ("A E", true) => "These files look swapped, and were read as sA - E. For sE - A, name E first.",
        ("M K" | "M C K" | "M D K", false) => {
            "The first file is the constant term. For a mechanical system give K, then the damping, then M."
        }
        _ => return None,
    };
    Some(note.to_owned())
}
