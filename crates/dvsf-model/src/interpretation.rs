//! What a reader decided where a text was silent.

/// What the operator of a model stands for, if a text shows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// What its rule says.
    #[default]
    Time,
    /// The variable of the Laplace transform.
    Laplace,
    /// The variable of the z-transform, which is the shift.
    Z,
}

/// What a reader decided where a text was silent, for the user to check.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interpretation {
    /// Whether the unknowns were taken from the equations, and not from a list.
    pub inferred_unknowns: bool,
    /// The names that were then taken for parameters.
    pub inferred_parameters: Vec<String>,
    /// Whether the operator and its variable were taken from the equations or the entries.
    pub inferred_operator: bool,
    /// What the operator stands for.
    pub domain: Domain,
    /// Sentences on whatever in the text may have been meant otherwise.
    pub notes: Vec<String>,
    /// The name of the parameter that stands for π, which is transcendental and so behaves as a generic one.
    #[doc(hidden)]
    pub pi: Option<String>,
}
