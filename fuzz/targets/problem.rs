//! A problem file is refused at a place, or prints as a file that reads back as the same matrix.
#![no_main]

use dvsf_field::{Field, Ring};
use dvsf_text::{Options, Problem, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    let mut options = Options::default();
    options.bound = Some(4);
    let problem = match Problem::parse(&text, &options) {
        Ok(problem) => problem,
        Err(error) => {
            assert!(error.place().is_some_and(|place| text.get(place.span.clone()).is_some()), "{error}");
            return;
        }
    };
    if problem.matrix().term_count() > 500 || problem.matrix().row_count() > 500 {
        return;
    }
    let printed = problem.to_string();
    let again = match Problem::parse(&printed, &options) {
        Ok(again) => again,
        // A short text can stand for a number that is too long to write out.
        Err(error) => return assert!(error.cause().contains("limit"), "{printed}\n{error}"),
    };
    assert_eq!(problem.symbolic().map(|x| x.terms().len()), again.symbolic().map(|x| x.terms().len()));
    // Cancelling may find another denominator the second time.
    if problem.denominators().is_none() {
        let field = problem.operator().field();
        assert_eq!(problem.matrix().term_count(), again.matrix().term_count(), "{printed}");
        for (a, b) in problem.matrix().terms().zip(again.matrix().terms()) {
            assert_eq!((a.column, a.power), (b.column, b.power), "{printed}");
            assert!(field.equal(&a.coefficient, &b.coefficient), "{printed}");
        }
    }
});
