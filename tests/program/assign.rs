//! `dvsf assign` and its certificate.

use serde_json::{Value, json};

use crate::damage::damaged;
use crate::shell::{Shell, market};

const TABLE: &str = include_str!("../samples/assign.csv");
const STORED: &str = include_str!("../samples/assign.json");

#[test]
fn costs_are_exact_at_any_size() {
    let shell = Shell::new();
    for (table, cost) in [
        ("0.1,1\n1,0.2", "0.3"),
        ("-0.025", "-0.025"),
        ("9007199254740993,9007199254740992\n9007199254740992,9007199254740993", "18014398509481984"),
        ("9223372036854775807,-\n-,9223372036854775807", "18446744073709551614"),
        ("1e20,1e20\n2e-20,1e-20", "100000000000000000000.00000000000000000001"),
        ("1/3,1\n1,1/3", "0.6666666666666666"),
    ] {
        for method in ["auto", "paths", "scaling"] {
            let answer = shell
                .write("t.csv", table)
                .output(&format!("dvsf assign t.csv --json --method {method} --certificate p.json"));
            assert!(answer.starts_with(&format!("{{\"cost\":{cost},")), "{answer}");
            shell.output("dvsf verify p.json t.csv");
        }
    }
}

#[test]
fn every_stored_entry_of_matrix_market_is_an_edge() {
    let shell = Shell::new();
    shell.write("t.mtx", market(2, [(1, 1, 0), (1, 2, 3), (2, 1, 3), (2, 2, 9), (2, 2, 5)]));
    shell.answers(
        "dvsf assign t.mtx",
        json!({ "cost": 5, "size": 2, "complete": true, "pairs": [[0, 0], [1, 1]] }),
    );
    shell.answers("dvsf assign t.mtx --max", json!({ "cost": 9 }));
    // As many entries as cells, but not one in each.
    shell.write("t.mtx", market(2, [(1, 1, 1), (1, 1, 2), (2, 1, 3), (2, 1, 4)]));
    shell.answers("dvsf assign t.mtx", json!({ "cost": 1, "size": 1, "complete": false }));
    shell
        .write("c.mtx", "%%MatrixMarket matrix array complex general\n1 1\n1 2\n")
        .refuses("dvsf assign c.mtx", "complex");
}

#[test]
fn minus_infinity_is_no_edge_only_in_a_maximisation() {
    let shell = Shell::new();
    shell.write("t.csv", "1,-inf\n9,2").answers("dvsf assign t.csv --max", json!({ "cost": 3 }));
    shell.refuses("dvsf assign t.csv", "t.csv:1:3: a cost of -inf");
    assert_eq!(
        shell.run("dvsf assign -e '1,-\n9,2' --certificate p.json; dvsf verify p.json t.csv").status,
        Some(1)
    );
}

#[test]
fn a_table_on_one_line_of_the_shell_has_semicolons_between_its_rows() {
    Shell::new().answers("dvsf assign -e '1,2;3,5'", json!({ "cost": 5, "size": 2 }));
}

#[test]
fn labels_stay_text() {
    let shell = Shell::new();
    shell.write("t.csv", "B,2\n\"A \"\"\\\u{1b}[2J\",1\n");
    shell.answers("dvsf assign t.csv", json!({ "row_labels": ["B", "A \"\\\u{1b}[2J"] }));
    assert!(!shell.output("dvsf assign t.csv").contains('\u{1b}'));
}

#[test]
fn the_stored_certificate_holds_and_no_damaged_one_does() {
    let (shell, stored) = (Shell::new(), serde_json::from_str::<Value>(STORED).unwrap());
    let status = |certificate: &Value, table: &str| {
        shell
            .write("p.json", certificate.to_string())
            .write("t.csv", table)
            .run("dvsf verify p.json t.csv")
            .status
    };
    assert_eq!(status(&stored, TABLE), Some(0));
    for wrong in ["/claim", "/proof"].into_iter().flat_map(|part| damaged(&stored, part)) {
        assert_eq!(status(&wrong, TABLE), Some(1), "{wrong}");
    }
    // A cheaper edge, a more expensive matched one, a new edge that completes the matching, and a further row.
    for table in [
        TABLE.replace('7', "1"),
        TABLE.replace("1.5", "2"),
        TABLE.replace("-,7,-", "-,7,99"),
        format!("{TABLE}1,1,1\n"),
    ] {
        assert_eq!(status(&stored, &table), Some(1), "{table}");
    }
}

#[test]
fn matrix_market_has_gaps_at_infinity_and_zeros_on_a_skew_diagonal() {
    let shell = Shell::new();
    let array =
        |symmetry: &str, values: &str| format!("%%MatrixMarket matrix array real {symmetry}\n2 2\n{values}");
    shell
        .write("t.mtx", array("general", "Infinity\n2\n3\n1\n"))
        .answers("dvsf assign t.mtx --max", json!({ "cost": 5 }));
    shell.refuses("dvsf assign t.mtx --edges", "its own layout");
    shell
        .write("t.mtx", array("general", "1\n-inf\n3\n1\n"))
        .answers("dvsf assign t.mtx --max", json!({ "cost": 2 }));
    shell.refuses("dvsf assign t.mtx", "t.mtx:4:1: a cost of -inf");
    shell
        .write("t.mtx", array("skew-symmetric", "inf\n"))
        .answers("dvsf assign t.mtx", json!({ "cost": 0, "size": 2 }));
    shell.refuses("dvsf det t.mtx", "not a finite number");
}

#[test]
fn a_doubt_comes_first_and_the_certificate_records_the_flags_that_settle_it() {
    let shell = Shell::new();
    shell.write("t.csv", "0,1\n41,72\n25,18\n");
    let text = shell.output("dvsf assign t.csv");
    assert!(
        text.starts_with("Note: the first row") && text.contains("Proven for that reading only."),
        "{text}"
    );
    let layout = json!({ "header": true, "labels": false, "edges": false });
    shell.answers(
        "dvsf assign t.csv --header yes --certificate p.json",
        json!({ "cost": 59, "notes": [], "layout": layout, "column_labels": ["0", "1"] }),
    );
    assert!(shell.output("dvsf verify p.json t.csv").starts_with("Valid: with --header yes, "));
    assert_eq!(shell.run("dvsf verify p.json t.csv --header no").status, Some(1));
}

/// The decimals differ beyond the digits of a double. `--method paths` solves them in fractions alone.
#[test]
fn long_decimals_are_solved_as_written() {
    let shell = Shell::new();
    for (rows, columns, objective) in [(9, 9, ""), (6, 11, "--max"), (11, 6, ""), (11, 6, "--max")] {
        let cell = |i: usize, j: usize| match (i * i * 7 + j * j * j * 3 + i * j) % 23 {
            0 => "-".to_owned(),
            k => format!("{}.{:018}e-0{}", 7 + k % 3, 300_000_000_000_000_000 + k, 1 + k % 2 * 8),
        };
        let row = |i| Vec::from_iter((0..columns).map(|j| cell(i, j))).join(" ");
        shell.write("t.txt", Vec::from_iter((0..rows).map(row)).join("\n"));
        let exact = shell.output(&format!("dvsf assign t.txt {objective} --json --method paths"));
        let exact = &serde_json::from_str::<Value>(&exact).unwrap()["cost_exact"];
        shell.answers(
            &format!("dvsf assign t.txt {objective} --certificate p.json"),
            json!({ "cost_exact": exact }),
        );
        shell.output("dvsf verify p.json t.txt");
    }
}
