//! Which variables make up the model, where the user names none.

use dvsf_model::{Error, ErrorKind};

use crate::Variable;

/// A message lists this many variables.
const MOST_LISTED: usize = 24;

/// The variables that make up a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// E and A of a pencil, or else the coefficients of 1, s, s², ...
    pub names: Vec<String>,
    /// Whether the model is sE - A.
    pub is_pencil: bool,
    /// Whether the names are K and M of K + s²M, which has no term in s.
    pub is_undamped: bool,
    /// Other variables of the same size, which the model may have been meant to hold.
    pub unused: Vec<String>,
}

/// The choice among the variables whose names are `prefix` and one word.
pub(crate) fn by_convention(variables: &[Variable], prefix: &str) -> Option<Choice> {
    let members: Vec<(&str, &Variable)> = (variables.iter())
        .filter_map(|variable| Some((variable.name.strip_prefix(prefix)?, variable)))
        .filter(|(word, _)| !word.contains(['.', '{', '(']))
        .collect();
    let size =
        |word: &str| members.iter().find(|(other, _)| *other == word).map(|(_, variable)| &variable.size);
    // The input and output matrices of a control system are expected, and need no remark.
    let choice = |words: &[&str], expected: &[&str]| {
        let common = size(words[0]);
        let is_unused = |(word, variable): &&(&str, &Variable)| {
            Some(&variable.size) == common
                && variable.size != [1, 1]
                && !words.contains(word)
                && !expected.contains(word)
        };
        Choice {
            names: words.iter().map(|word| format!("{prefix}{word}")).collect(),
            is_pencil: words == ["E", "A"],
            is_undamped: words == ["K", "M"],
            unused: members.iter().filter(is_unused).map(|(_, variable)| variable.name.clone()).collect(),
        }
    };
    if size("E").is_some() && size("A").is_some() {
        return Some(choice(&["E", "A"], &["B", "C", "D"]));
    }
    if size("M").is_some() && size("K").is_some() {
        return match ["D", "C"].map(|word| size(word) == size("M")) {
            [true, false] => Some(choice(&["K", "D", "M"], &["B"])),
            [false, true] => Some(choice(&["K", "C", "M"], &["B"])),
            // Any other square matrix may be the damping.
            [false, false] => choice(&["K", "M"], &["B"]).unused.is_empty().then(|| choice(&["K", "M"], &[])),
            [true, true] => None,
        };
    }
    let mut powers: Vec<(usize, &str)> =
        members.iter().filter_map(|&(word, _)| Some((word.strip_prefix('A')?.parse().ok()?, word))).collect();
    powers.sort_unstable();
    let is_series = powers.len() > 1 && powers.iter().map(|&(power, _)| power).eq(0..powers.len());
    is_series.then(|| choice(&Vec::from_iter(powers.iter().map(|&(_, word)| word)), &[]))
}

/// The choice for a file whose own variables fit no convention: its only matrix, or its only struct that fits one.
pub(crate) fn of_file(variables: &[Variable]) -> Result<Choice, Error> {
    if let [only] = variables {
        return Ok(Choice {
            names: vec![only.name.clone()],
            is_pencil: false,
            is_undamped: false,
            unused: Vec::new(),
        });
    }
    // Numbers may stand beside the struct.
    let mut others =
        variables.iter().filter(|variable| variable.size != [1, 1] || variable.name.contains('.'));
    let prefix = others.next().and_then(|first| Some(&first.name[..=first.name.find('.')?]));
    let shared = prefix.filter(|prefix| others.all(|variable| variable.name.starts_with(prefix)));
    shared.and_then(|prefix| by_convention(variables, prefix)).ok_or_else(|| {
        let cause = match variables {
            [] => "the file has no variable that is a matrix of numbers, outside objects".to_owned(),
            _ => format!("it is not clear which variables make up the model. {}", contents(variables)),
        };
        ErrorKind::InvalidSetting.because(cause).into()
    })
}

/// The first few variables with their sizes, as a sentence without its full stop. Matrices come before numbers.
pub(crate) fn contents(variables: &[Variable]) -> String {
    let (matrices, numbers): (Vec<_>, Vec<_>) =
        variables.iter().partition(|variable| variable.size.iter().any(|&n| n > 1));
    let shown: Vec<String> =
        matrices.iter().chain(&numbers).take(MOST_LISTED).map(|variable| variable.to_string()).collect();
    match variables.len() - shown.len() {
        _ if shown.is_empty() => "The file has no variable that is a matrix".to_owned(),
        0 => format!("The variables are {}", shown.join(", ")),
        more => format!("The variables are {} and {more} more", shown.join(", ")),
    }
}
