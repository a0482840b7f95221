//! Problems written on one line, with ` | ` for a line break.

use dvsf_text::{Error, Options, Problem};

pub(crate) fn parse_with(text: &str, options: &Options) -> Result<Problem, Error> {
    Problem::parse(&text.replace(" | ", "\n"), options)
}

#[track_caller]
pub(crate) fn parse(text: &str) -> Problem {
    parse_with(text, &Options::default()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
pub(crate) fn refusal(text: &str) -> Error {
    parse_with(text, &Options::default()).map(|problem| problem.to_string()).expect_err(text)
}

/// The printed matrix or equations, on one line.
pub(crate) fn body(problem: &Problem) -> String {
    let text = problem.to_string();
    let (_, body) = text.split_once(":\n").expect("there is a body");
    body.trim_end().replace("\n ", " ").replace('\n', " | ")
}

pub(crate) fn options(field: Option<&str>, values: &[&str], bound: Option<u64>) -> Options {
    let mut options = Options::default();
    options.field = field.map(str::to_owned);
    options.values = values.iter().map(|&value| value.to_owned()).collect();
    options.bound = bound;
    options
}

/// Checks each line `text => printed body`.
#[track_caller]
pub(crate) fn check_bodies(cases: &str) {
    for case in cases.lines().map(str::trim).filter(|case| !case.is_empty()) {
        let (text, expected) = case.split_once(" => ").expect("a case has an arrow");
        let problem = parse(text);
        assert_eq!(body(&problem), expected, "{text}");
        assert_eq!(parse(&problem.to_string()).matrix(), problem.matrix(), "{text}");
    }
}
