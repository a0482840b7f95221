//! Each form of input, and the keys of each answer.

use serde_json::json;

use crate::shell::{Shell, market};

/// Its determinant is s, though the matching bound is 2.
const CANCELS: &str = "[[s, s], [s, s + 1]]";

#[test]
fn every_form_of_input_gives_the_same_answer() {
    let shell = Shell::new();
    shell
        .write("a.dvsf", CANCELS)
        .write("A0.mtx", market(2, [(2, 2, 1)]))
        .write("A.mtx", market(2, [(2, 2, -1)]));
    shell.write("E.mtx", market(2, [(1, 1, 1), (1, 2, 1), (2, 1, 1), (2, 2, 1)]));
    shell.write(
        "wide.dvsf",
        format!("\u{feff}{CANCELS}\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    let inline = format!("-e '{CANCELS}'");
    for input in [
        "a.dvsf",
        "wide.dvsf",
        "- < a.dvsf",
        &inline,
        "A0.mtx E.mtx",
        "--pencil E.mtx A.mtx",
        "--pencil - A.mtx < E.mtx",
    ] {
        shell.answers(
            &format!("dvsf det {input}"),
            json!({ "singular": false, "degree": 1, "structural": 2 }),
        );
        shell.output(&format!("dvsf det {input} --certificate proof.json && dvsf verify proof.json {input}"));
    }
}

#[test]
fn every_answer_says_how_sure_it_is() {
    let shell = Shell::new();
    for command in ["det", "smith", "dof", "reduce"] {
        let script = format!("dvsf {command} -e '{CANCELS}' --threads 2 --kernel portable --seed 7");
        let answer = shell.answers(&format!("{script} --error 1e-30 --explain"), json!({ "seed": 7 }));
        let bound = answer["error_bound"].as_f64().unwrap();
        assert!(bound <= 1e-30 && answer["proven"] == (bound == 0.0), "{answer}");
        assert!(answer["method"].is_string() && answer["steps"][0].is_string(), "{answer}");
        assert!(answer["seconds"]["read"].is_number() && answer["seconds"]["solve"].is_number());
        shell.answers(&format!("{script} --exact"), json!({ "proven": true, "error_bound": 0.0 }));
    }
}

#[test]
fn det_takes_points_fields_and_values() {
    let shell = Shell::new();
    shell.answers(
        "dvsf det -e '[[s + 1/2, 1], [0, 2s + 1]]' --at -1/2",
        json!({ "singular": false, "order": 2 }),
    );
    shell.answers("dvsf det -e '[[s, s], [1, 1]]'", json!({ "singular": true, "degree": null }));
    shell.answers("dvsf det -e '[[7s + 1]]' --field 'GF(7)'", json!({ "degree": 0 }));
    shell.write("p.dvsf", "parameters: a, b\nmatrix:\n[[(a - b)*s + 1]]");
    shell.answers("dvsf det p.dvsf", json!({ "degree": 1 }));
    shell.answers("dvsf det p.dvsf --set a=2 --set b=2 --certificate proof.json", json!({ "degree": 0 }));
    shell.answers("dvsf verify proof.json p.dvsf", json!({ "valid": true }));
    assert_eq!(shell.run("dvsf verify proof.json p.dvsf --set a=2 --set b=3").status, Some(1));
    shell.write("root.dvsf", "operator: P = root(t, 2)\nmatrix:\n[[P, t*P], [1, t]]");
    shell.answers("dvsf det root.dvsf --at 0 --bound 5", json!({ "singular": false, "order": 3 }));
    shell.answers("dvsf det root.dvsf --at 0 --bound 2", json!({ "singular": null, "order": null }));
}

#[test]
fn smith_gives_nested_minors() {
    let minors = json!([{ "rows": [], "columns": [] }, { "rows": [1], "columns": [2] }, { "rows": [1, 0], "columns": [2, 0] }]);
    let expected = json!({ "rank": 2, "exponents": [-3, -1], "zeta": [0, -3, -4], "minors": minors });
    Shell::new().answers("dvsf smith -e '[[s, 1, 0], [0, 0, s^3]]' --minors", expected);
}

#[test]
fn dof_names_the_lines_that_cancel_and_reduce_fixes_them() {
    let shell = Shell::new();
    shell.write("a.dvsf", "unknowns: x, y\nequations:\nx' + y' = 0\n\nx' + y' + y = 0\n");
    shell
        .answers("dvsf dof a.dvsf", json!({ "dof": 1, "index": 1, "structural": 2, "cancelling": [[0, 1]] }));
    assert!(shell.output("dvsf dof a.dvsf").contains("equations 1, 2 (lines 3, 5)"));
    shell.answers(
        "dvsf reduce a.dvsf --explain | dvsf dof -",
        json!({ "dof": 1, "structural": 1, "cancelling": [] }),
    );
    shell.answers(&format!("dvsf dof -e '{CANCELS}' --discrete"), json!({ "dof": 0, "index": null }));
    shell.answers("dvsf dof -e '[[s, 1]]'", json!({ "dof": null, "rank": 1, "free_functions": 1 }));
}

#[test]
fn a_certificate_that_proves_nothing_has_status_1() {
    let shell = Shell::new();
    shell.output(&format!("dvsf det -e '{CANCELS}' --certificate proof.json"));
    shell.write("cut.json", &shell.read("proof.json")[..50]).write("binary.json", b"\x1f\x8b\0\0");
    for certificate in ["proof.json", "cut.json", "binary.json"] {
        let run = shell.run(&format!("dvsf verify {certificate} -e '[[s, 0], [0, s]]' --json"));
        assert!(run.status == Some(1) && run.stdout.starts_with("{\"valid\":false,"), "{run:?}");
    }
}

#[test]
fn verify_says_when_the_claim_is_about_an_altered_input() {
    let shell = Shell::new();
    shell.write("p.dvsf", "parameters: a\n[[a*s + 1, 7*s], [0, 1]]");
    let reading = |flags: &str| {
        shell.output(&format!("dvsf det p.dvsf {flags} --certificate proof.json"));
        shell.answers("dvsf verify proof.json p.dvsf", json!({ "valid": true })).get("reading").cloned()
    };
    assert_eq!(reading(""), None);
    assert_eq!(reading("--set a=0"), Some(json!({ "field": null, "set": ["a=0"] })));
    assert_eq!(reading("--field 'GF(7)'"), Some(json!({ "field": "GF(7)", "set": [] })));
}
