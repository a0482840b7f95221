//! Netlists and MAT-files, as the program takes them.

use serde_json::json;

use crate::shell::{Shell, market};

const LOOP: &str = "A loop\nV1 in 0 1\nC1 in 0 {c}\nR1 in <out> 1k\nC2 <out> 0 1u\n.param c=1u\n";

/// A MAT-file of version 4, with 2 × 2 matrices whose values go column by column.
fn mat(variables: &[(&str, [f64; 4])]) -> Vec<u8> {
    let one = |(name, values): &(&str, [f64; 4])| {
        let head = [0, 2, 2, 0, name.len() as i32 + 1].map(i32::to_le_bytes).concat();
        [head, format!("{name}\0").into_bytes(), values.map(f64::to_le_bytes).concat()].concat()
    };
    variables.iter().flat_map(one).collect()
}

#[test]
fn a_netlist_serves_every_command() {
    let shell = Shell::new();
    shell.write("loop.CIR", LOOP).write("other.sp", LOOP.replace("c=1u", "c=0"));
    let answer = shell.answers(
        "dvsf dof loop.CIR --plot p.svg --certificate c.json",
        json!({"dof": 1, "index": 2, "dc_defect": 0}),
    );
    assert_eq!(
        answer["circuit"]["constraints"]["listed"],
        json!([{"kind": "loop", "elements": ["V1", "C1"], "nodes": []}])
    );
    assert!(shell.read("p.svg").contains("v(&lt;out&gt;)") && shell.read("p.svg").contains("node in"));
    shell.answers("dvsf verify c.json loop.CIR", json!({"valid": true}));
    assert_eq!(shell.run("dvsf verify c.json other.sp").status, Some(1));
    shell.answers("dvsf dof --dialect auto - --set c=0 < loop.CIR", json!({"dof": 1, "index": 1}));
    shell.answers("dvsf det loop.CIR", json!({"degree": 1}));
    shell.answers("dvsf reduce loop.CIR | dvsf dof -", json!({"dof": 1, "structural": 1}));
    shell.refuses("dvsf dof loop.CIR --set d=1", "no `.param`");
    shell.refuses("dvsf dof loop.CIR --discrete", "differential");
    shell.write("problem.net", "x' = x").answers("dvsf dof problem.net", json!({"dof": 1}));
}

#[test]
fn an_included_file_is_found_beside_its_netlist_and_is_never_replaced() {
    let shell = Shell::new();
    shell.output("mkdir -p a/parts && mkfifo a/pipe");
    shell
        .write("a/top.cir", "title\n.include parts\\Load.inc\n")
        .write("a/parts/load.inc", "R1 a 0 1\n.inc more.txt");
    shell.write("a/parts/more.txt", "C1 a 0 1").answers("dvsf dof a/top.cir", json!({"dof": 1}));
    shell.refuses("dvsf dof a/top.cir --certificate a/parts/more.txt", "is an input");
    assert_eq!(shell.read("a/parts/more.txt"), "C1 a 0 1");
    shell.write("a/wait.cir", "title\n.include pipe").refuses("dvsf dof a/wait.cir", "not a regular file");
    shell
        .write("a/self.cir", "title\n.include ../a/self.cir")
        .refuses("dvsf dof a/self.cir", "includes itself");
}

#[test]
fn an_included_file_counts_when_the_netlist_is_read_again_in_another_dialect() {
    let shell = Shell::new();
    shell.write("stage.inc", "R2 a b 1k\nC2 b 0 1u");
    // `.backanno` is a sign of LTspice.
    shell.write("top.cir", "title\nV1 in 0 1\nR1 in a 1k\nC1 a 0 1u\n.include stage.inc\n.backanno");
    shell.answers("dvsf dof top.cir", json!({"dof": 2}));
}

#[test]
fn a_rounded_value_is_stated_and_prevents_a_proof() {
    let shell = Shell::new();
    shell.write("pi.cir", "title\nR1 a 0 1\nC1 a 0 {1/pi}");
    let text = shell.output("dvsf dof pi.cir");
    assert!(
        text.contains("C1 were taken to 15 digits") && text.contains("Proven for that reading only"),
        "{text}"
    );
    shell.refuses("dvsf dof pi.cir --certificate c.json", "15 digits");
}

#[test]
fn thousands_of_findings_are_summarised() {
    let shell = Shell::new();
    let stage = |k| format!("Ca{k} a{k} 0 1\nCb{k} a{k} 0 1\n");
    let text = shell
        .write("many.cir", format!("title\n{}", String::from_iter((0..2000).map(stage))))
        .output("dvsf dof many.cir");
    assert!(
        text.lines().count() < 30 && text.contains("1992 more loops") && text.contains("1992 more cutsets"),
        "{text}"
    );
}

#[test]
fn a_variable_stands_wherever_a_matrix_market_file_may() {
    let shell = Shell::new();
    let (e, a) = ([1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 1.0, 0.0]);
    shell.write("m.mat", mat(&[("A", a), ("E", e), ("cost", [4.0, 2.0, 0.0, f64::INFINITY])]));
    shell.write("E.mtx", market(2, [(1, 1, 1)])).write("odd.mat", mat(&[("P", e), ("Q", a)]));
    for input in [
        "m.mat",
        "--pencil m.mat:E m.mat:A",
        "--pencil E.mtx m.mat:A",
        "m.mat:A E.mtx",
        "odd.mat:Q odd.mat:P",
    ] {
        let run = shell.run(&format!("dvsf dof {input}"));
        assert!(run.stdout.starts_with("0 degrees of freedom, index 2"), "{input}: {run:?}");
    }
    assert!(shell.output("dvsf dof - < m.mat").contains("Read as s E - A"));
    shell.answers("dvsf assign m.mat:cost", json!({"cost": 2}));
    shell.refuses("dvsf dof odd.mat", "P (2 × 2), Q (2 × 2)");
    shell.refuses("dvsf dof odd.mat", "as in odd.mat:P");
    shell.refuses("dvsf dof m.mat:X", "no matrix has this name");
    shell.refuses("dvsf dof --pencil m.mat m.mat", "name one");
    shell.refuses("cp m.mat data && dvsf det data:A --certificate data", "is an input");
    shell.answers("cp E.mtx text.mat && dvsf smith text.mat", json!({"rank": 1}));
}

#[test]
fn doubles_get_the_rounded_answer() {
    let shell = Shell::new();
    shell.write(
        "r.mat",
        mat(&[("E", [0.1 * 0.3, 0.7 * 0.3, 0.1 * 0.9, 0.7 * 0.9]), ("A", [1.0, 0.0, 0.0, 1.0])]),
    );
    shell.write("I.mtx", market(2, [(1, 1, 1), (2, 2, 1)]));
    for input in ["r.mat", "--pencil r.mat:E I.mtx"] {
        let text = shell.output(&format!("dvsf dof {input}"));
        assert!(text.starts_with("1 degree of freedom") && text.contains("as written: 2 degrees"), "{text}");
    }
}
