//! A netlist is refused, or its equations read back, and its constraints account for its order.
#![no_main]

use dvsf::circuit::{Circuit, File, Options};
use dvsf::text::{Problem, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    // What follows a form feed is the file that every `.include` gets.
    let (top, included) = text.split_once('\u{c}').unwrap_or((&text, ""));
    let mut include = |_: &str, path: &str| Ok(File::new(path, included));
    let Ok(circuit) = Circuit::read("top", top, &Options::default(), &mut include) else { return };
    if circuit.unknowns().len() > 12 {
        return;
    }
    let again: Problem = circuit.problem().to_string().parse().expect("the equations read back");
    assert_eq!(again.matrix().term_count(), circuit.problem().matrix().term_count());
    let Ok(answer) = dvsf::Solver::new().seed(1).circuit(&circuit) else { return };
    let (count, findings) = (answer.equations.as_written.value, answer.findings);
    assert!(findings.dc.count >= count.free_functions);
    if let Some(order) = count.dof {
        let lost = findings.constraints.count + findings.hidden_constraints.count;
        assert_eq!(order as usize + lost, findings.storage_elements);
    }
});
