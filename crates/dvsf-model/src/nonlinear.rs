//! A system of equations that are kept as expressions.

use foldhash::HashSet;

use crate::graph::{Graph, Id};
use crate::{Digits, Interpretation};

/// A differential system F(t, x, x', ...) = 0 that need not be linear.
///
/// A `NonlinearProblem` that was read from text dereferences to one.
// The fields are for the crates of dvsf, and are not part of the stable API.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NonlinearModel {
    #[doc(hidden)]
    pub graph: Graph,
    /// What each equation says is 0.
    #[doc(hidden)]
    pub equations: Vec<Id>,
    #[doc(hidden)]
    pub unknowns: Vec<String>,
    /// Those that have no value.
    #[doc(hidden)]
    pub parameters: Vec<String>,
    #[doc(hidden)]
    pub functions: Vec<String>,
    #[doc(hidden)]
    pub variable: String,
    #[doc(hidden)]
    pub operator: String,
    /// Some leaves of the graph, with their values near the solution of interest.
    #[doc(hidden)]
    pub start: Vec<(Id, f64)>,
    #[doc(hidden)]
    pub lines: Vec<usize>,
    #[doc(hidden)]
    pub digits: Digits,
    #[doc(hidden)]
    pub interpretation: Interpretation,
    /// Of a repaired system: what it was divided by.
    #[doc(hidden)]
    pub divisors: Vec<Id>,
    /// Of a repaired system: whether it was checked at a point that does not satisfy every equation.
    #[doc(hidden)]
    pub has_generic_equations: bool,
}

impl NonlinearModel {
    /// A system with no equation and no unknown.
    #[doc(hidden)]
    pub fn new(graph: Graph, operator: String, variable: String) -> Self {
        let (equations, unknowns, parameters, functions, start, lines, digits, interpretation, divisors) =
            Default::default();
        Self {
            graph,
            equations,
            unknowns,
            parameters,
            functions,
            variable,
            operator,
            start,
            lines,
            digits,
            interpretation,
            divisors,
            has_generic_equations: false,
        }
    }

    /// The names of the unknowns, in order.
    pub fn unknowns(&self) -> &[String] {
        &self.unknowns
    }

    /// The number of equations.
    pub fn equation_count(&self) -> usize {
        self.equations.len()
    }

    /// What the reader decided where the text was silent. Of a repaired system, its notes say what the repair assumed.
    pub fn interpretation(&self) -> &Interpretation {
        &self.interpretation
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        let listed = self.unknowns.iter().chain(&self.parameters).chain(&self.functions);
        listed.chain([&self.variable, &self.operator]).map(String::as_str)
    }
}

/// Numbered names that a model does not have.
#[derive(Debug)]
pub struct FreshNames {
    stem: &'static str,
    taken: HashSet<String>,
    last: usize,
}

impl FreshNames {
    /// Those that start with `stem`.
    pub fn new(model: &NonlinearModel, stem: &'static str) -> Self {
        Self {
            stem,
            taken: model.names().filter(|name| name.starts_with(stem)).map(str::to_owned).collect(),
            last: 0,
        }
    }

    /// The next one.
    pub fn take(&mut self) -> String {
        loop {
            self.last += 1;
            let name = format!("{}_{}", self.stem, self.last);
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }
}
