//! The two answers for rounded data, as a person and a script see them.

use serde_json::{Value, json};

use crate::shell::Shell;

const COILS: &str = "examples/coils.dvsf";

/// The JSON answer, and what was written to standard error.
fn answer(shell: &Shell, script: &str) -> (Value, String) {
    let run = shell.run(&format!("{script} --json"));
    assert_eq!(run.status, Some(0), "{run:#?}");
    (serde_json::from_str(&run.stdout).unwrap(), run.stderr)
}

#[test]
fn the_top_level_keys_stay_with_the_numbers_as_written() {
    let shell = Shell::new();
    for (command, key, written, rounded) in [
        ("dof", "dof", json!(2), json!(1)),
        ("det", "degree", json!(2), json!(1)),
        ("smith", "exponents", json!([-1, -1, 0, 0, 0]), json!([-1, -1, 0, 0, 1])),
    ] {
        let (both, warning) = answer(&shell, &format!("dvsf {command} {COILS}"));
        assert_eq!((&both[key], &both["rounded"][key]), (&written, &rounded));
        assert_eq!((&both["rounded"]["differs"], &both["rounded"]["clear"]), (&json!(true), &json!(true)));
        assert_eq!(both["rounded"]["cancelling"], json!([[0, 1, 2]]));
        assert!(both["rounded"].get("proven").is_none() && both["proven"] == true);
        assert!(warning.starts_with("warning: ") && warning.contains(both["notes"][0].as_str().unwrap()));
        shell.answers(
            &format!("dvsf {command} {COILS} --tolerance 0"),
            json!({ key: written, "rounded": null }),
        );
    }
}

#[test]
fn only_the_count_as_written_is_proven_or_certified() {
    let shell = Shell::new();
    let text = shell.output(&format!("dvsf dof {COILS} --certificate proof.json"));
    let (rounded, written) = text.split_once("For the numbers exactly as written: 2 degrees").unwrap();
    assert!(
        rounded.starts_with("1 degree of freedom, index 2\n") && !rounded.to_lowercase().contains("proven")
    );
    assert!(written.contains("Proven for those numbers only."));
    assert!(shell.read("proof.json").replace(' ', "").contains("\"dof\":2"));
    shell.output(&format!("dvsf verify proof.json {COILS}"));
}

#[test]
fn answers_that_agree_give_no_warning() {
    let shell = Shell::new();
    let found = shell.answers("dvsf dof -e '[[0.1234567890123456*s + 1]]'", json!({ "dof": 1, "notes": [] }));
    assert_eq!(found["rounded"]["differs"], false);
    shell.output("dvsf reduce -e '[[0.1234567890123456*s + 1]]'");
}

#[test]
fn reduce_warns_and_still_writes_a_problem_file() {
    let shell = Shell::new();
    let run = shell.run(&format!("dvsf reduce {COILS} > reduced.dvsf"));
    assert!(run.status == Some(0) && run.stderr.contains("1 degree of freedom, index 2"), "{run:#?}");
    shell.answers("dvsf dof reduced.dvsf --tolerance 0", json!({ "dof": 2, "structural": 2 }));
    shell.output(&format!("dvsf reduce {COILS} --tolerance 0"));
}

#[test]
fn values_and_points_from_the_command_line_may_be_rounded_too() {
    let shell = Shell::new();
    let (found, _) = answer(
        &shell,
        "dvsf dof -e 'parameters: c; [[3*s + 1, s], [s, c*s + 1]]' --set c=0.3333333333333333",
    );
    assert_eq!(found["rounded"]["dof"], 1);
    for (matrix, order) in [("[[(3*s - 1)^2]]", 2), ("[[s/(3*s - 1)]]", -1)] {
        let (found, _) = answer(&shell, &format!("dvsf det -e '{matrix}' --at 0.3333333333333333"));
        assert_eq!((&found["order"], &found["rounded"]["order"]), (&json!(0), &json!(order)));
    }
    let (found, _) = answer(&shell, "dvsf det -e 'field: Q(i); [[s^2 + 2]]' --at 1.4142135623730951*i");
    assert_eq!(found["rounded"]["order"], 1);
}

#[test]
fn a_check_that_cannot_run_says_so() {
    let shell = Shell::new();
    let script = "dvsf dof -e 'operator: D = diff(t); [[0.3333333333333333*t*D]]'";
    assert!(shell.output(script).contains("could not run: the coefficients vary"));
    let (found, warning) = answer(&shell, script);
    assert!(found["rounded"].is_null() && warning.contains("could not run"));
}

#[test]
fn with_no_clear_gap_the_range_is_given() {
    let shell = Shell::new();
    let row = |i: usize| {
        (0..14).map(|j| format!("{:?}*s + {}", 1.0 / (i + j + 1) as f64, u8::from(i == j))).collect()
    };
    let rows: Vec<String> =
        (0..14).map(row).map(|entries: Vec<String>| format!("[{}]", entries.join(", "))).collect();
    shell.write("hilbert.dvsf", format!("[{}]", rows.join(",\n")));
    let headline = shell.output("dvsf dof hilbert.dvsf --seed 1").lines().next().unwrap().to_owned();
    let (found, _) = answer(&shell, "dvsf dof hilbert.dvsf --seed 1");
    let counts = found["rounded"]["range"].as_array().unwrap().iter().map(|one| one["dof"].as_u64().unwrap());
    let least = counts.min().unwrap();
    assert!(least < 11 && found["rounded"]["clear"] == false);
    assert_eq!(headline, format!("The data does not decide: from {least} to 14 degrees of freedom"));
}

#[test]
fn a_lone_tiny_entry_is_kept_and_the_other_reading_is_noted() {
    let shell = Shell::new();
    let script = "dvsf dof -e '[[s + 1, 0], [s, 6.123233995736766e-17*s + 1]]'";
    assert!(shell.output(script).contains("the answer is \"1 degree of freedom, index 1\""));
    let (found, warning) = answer(&shell, script);
    assert_eq!((&found["rounded"]["dof"], &found["rounded"]["without_tiny"]["dof"]), (&json!(2), &json!(1)));
    assert!(warning.contains("noise"));
    // Here it changes nothing.
    shell.answers("dvsf dof -e '[[s + 1, 6.123233995736766e-17*s], [s, s + 1]]'", json!({ "notes": [] }));
}

#[test]
fn decimals_that_may_have_been_printed_get_a_hint_where_they_may_matter() {
    let shell = Shell::new();
    for (script, has_hint) in [
        ("dof -e '[[3*s + 1, s], [s, 0.3333333*s + 1]]'", true),
        ("dof -e '[[3*s + 1, s], [s, 0.3333333*s + 3.141592653589793]]'", true),
        ("det -e '[[s^2 - 2]]' --at 1.414214", true),
        ("dof -e '[[3*s + 1, s], [s, 0.4333333*s + 3.141592653589793]]'", false),
        ("dof -e '[[3*s + 1, s], [s, 0.333*s + 1]]'", false),
    ] {
        assert_eq!(
            shell.output(&format!("dvsf {script}")).contains("give --tolerance 1e-4"),
            has_hint,
            "{script}"
        );
    }
}

#[test]
fn a_bad_tolerance_is_refused() {
    for value in ["-1e-3", "1", "1e-25", "nan", "small"] {
        Shell::new().refuses(&format!("dvsf dof {COILS} --tolerance {value}"), "such as 1e-12");
    }
}
