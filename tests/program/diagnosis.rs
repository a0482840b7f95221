//! What the program says of a model, and of how it read it.

use serde_json::json;

use crate::shell::{Shell, market};

#[test]
fn a_contradiction_is_the_headline() {
    let shell = Shell::new();
    shell.write("a.dvsf", "unknowns: x, y, w\nequations:\nx' + y = t\nw = 0\nx'' + y' = 2\n");
    let text = shell.output("dvsf dof a.dvsf");
    assert!(text.starts_with("No solution: equations 1, 3 (lines 3, 5) contradict each other\n"), "{text}");
    assert!(text.contains("Undetermined: x, y\n") && text.contains("0 = 1, from"), "{text}");
    shell.answers(
        "dvsf dof a.dvsf",
        json!({ "consistent": false, "dependent": [[0, 2]], "undetermined": [0, 1], "differentiated": [], "special": null }),
    );
}

#[test]
fn the_rows_of_a_matrix_have_unknown_right_sides() {
    let shell = Shell::new();
    shell.answers("dvsf dof -e '[[s], [1]]'", json!({ "consistent": null, "dependent": [[0, 1]] }));
    shell.answers("dvsf dof -e '[[s, 1]]'", json!({ "consistent": true, "undetermined": [0, 1] }));
}

#[test]
fn reduce_lists_its_divisors() {
    let shell = Shell::new();
    shell.write("a.dvsf", "parameters: a, b\na*(x' + y') = x\nb*(x' + y') = y\n");
    shell.answers("dvsf reduce a.dvsf", json!({ "divided_by": ["a"] }));
    assert!(shell.output("dvsf reduce a.dvsf").contains("holds where none is zero: a\n"));
    shell.answers("dvsf reduce a.dvsf | dvsf dof -", json!({ "dof": 1, "structural": 1 }));
}

#[test]
fn the_output_says_how_the_input_was_read() {
    let shell = Shell::new();
    let inferred = shell.answers("dvsf dof -e \"y'(r) = k*y(r)\"", json!({ "dof": 1 }));
    assert_eq!(
        inferred["read_as"],
        json!({ "unknowns": ["y"], "parameters": ["k"], "variable": "r", "operator": "D = diff(r)", "files": null })
    );
    shell.write("E.mtx", market(2, [(1, 1, 1)])).write("A.mtx", market(2, [(1, 1, 1), (2, 2, 1)]));
    assert!(shell.output("dvsf dof --pencil E.mtx A.mtx").ends_with("Read as s E.mtx - A.mtx.\n"));
    for command in ["dof", "det", "smith", "reduce"] {
        let forgotten = shell.run(&format!("dvsf {command} E.mtx A.mtx --json"));
        assert!(
            forgotten.stdout.contains("E.mtx + s A.mtx") && forgotten.stderr.contains("--pencil"),
            "{forgotten:?}"
        );
    }
    assert!(shell.output("dvsf dof -e 'operator: z; [[z]]'").contains("--discrete"));
}
