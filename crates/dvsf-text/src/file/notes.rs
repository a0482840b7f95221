//! Remarks on declarations that are read as they stand, but were probably meant otherwise.

use dvsf_field::Ring;
use dvsf_model::{Key, Model};

use super::header::Header;
use crate::evaluate::Pi;

/// A sentence for each such name.
pub(super) fn on_declared_names(header: &Header<'_>, model: &Model, pi: Option<Pi>) -> Vec<String> {
    let parameters = &model.operator.field().names().parameters;
    let is_constant = || model.denominators.is_none() && model.matrix.terms().all(|term| term.power == 0);
    let is_chosen = header.span(Key::Operator).is_some() && !model.interpretation.inferred_operator;
    let may_be_operator = || !is_chosen && model.symbols.is_none() && is_constant();
    let on_parameter = |name: &String| {
        let meaning = match name.as_str() {
            "s" | "z" if may_be_operator() => "the variable of a transform",
            "time" if header.has_equations => "the independent variable",
            "pi" | "Pi" | "π" if pi.is_some_and(|pi| pi.was_generic) && model.interpretation.pi.is_none() => {
                "the number π"
            }
            _ => return None,
        };
        Some(on_generic(name, meaning))
    };
    let inverse = header.names(Key::Symbols).contains(&"inv");
    let inverse =
        inverse.then(|| "`inv` is declared as a symbol. If it is the inverse, do not declare it.".to_owned());
    let variable = model.operator.field().names().variable.as_deref();
    let transform = (variable == Some("p") && may_be_operator()).then(|| {
        "`p` was taken for the independent variable. If it is that of the Laplace transform, name it `s`."
            .to_owned()
    });
    parameters.iter().filter_map(on_parameter).chain(inverse).chain(transform).collect()
}

/// The same for the parameters of a nonlinear system that have no values.
pub(super) fn on_parameter_names(parameters: &[String]) -> Vec<String> {
    let on_parameter = |name: &String| match name.as_str() {
        "time" => Some(on_generic(name, "the independent variable")),
        "pi" | "Pi" | "π" => Some(on_generic(name, "the number π")),
        _ => None,
    };
    parameters.iter().filter_map(on_parameter).collect()
}

fn on_generic(name: &str, meaning: &str) -> String {
    format!(
        "`{name}` is declared as a parameter, so it is a generic constant. If it is {meaning}, do not declare it."
    )
}
