//! Nonlinear systems, as the program answers them.

use serde_json::json;

use crate::shell::Shell;

#[test]
fn the_answer_says_what_it_assumes_and_is_never_proven() {
    let shell = Shell::new();
    let keys = json!({"dof": 1, "structural": 2, "nonlinear": true, "proven": false, "generic_equations": [1], "cancelling": [[0, 1]]});
    shell.answers("dvsf dof examples/diode.dvsf --plot p.svg", keys);
    assert!(shell.read("p.svg").contains("line 7"));
    let text = shell.output("dvsf dof examples/diode.dvsf");
    assert!(
        text.starts_with("At most 1 degree")
            && text.contains("all but equation 2")
            && !text.contains("Proven"),
        "{text}"
    );
    shell.answers("dvsf reduce examples/diode.dvsf | dvsf dof -", json!({"dof": 1, "structural": 1}));
    for flag in ["--exact", "--certificate c.json", "--special", "--discrete", "--tolerance 1e-6"] {
        shell.refuses(&format!("dvsf dof examples/diode.dvsf {flag}"), "linear");
    }
    shell.refuses("dvsf det examples/diode.dvsf", "not linear");
}

#[test]
fn other_notations_values_and_irrational_coefficients_are_read() {
    let shell = Shell::new();
    shell.answers(
        "dvsf dof -e 'Eq(Derivative(x(t), (t, 2)), -sin(x(t)))'",
        json!({"dof": 2, "nonlinear": true}),
    );
    shell.answers(
        "dvsf dof examples/pendulum.dvsf --set g=0 --set 'L=sqrt(2)'",
        json!({"dof": 2, "index": 3}),
    );
    shell.write("coils", "unknowns: a, b\nparameters: k, M = k*sqrt(2)\na' + M*b' = a\nM*a' + 2*b' = b");
    shell.answers("dvsf dof coils", json!({"dof": 2, "is_linear": true}));
    assert!(shell.output("dvsf dof coils --set k=1").starts_with("1 degree of freedom"));
    shell.answers("dvsf dof -e \"unknowns: x; start: x = 1; x' = x\"", json!({"dof": 1, "proven": true}));
    shell.refuses("dvsf dof -e \"unknowns: x; x' = x^2 + erf(x)\"", "`erf(x)` is not supported");
    shell.refuses("dvsf dof -e \"unknowns: x; start: x = y; x' = x^2\"", "`y` is not declared");
    shell.refuses("dvsf dof -e 'x(n + 1) = x(n)^2'", "must be in d/dt");
}
