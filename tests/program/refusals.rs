//! How bad input is turned away.

use crate::shell::{Shell, market};

#[test]
fn the_marker_stands_under_the_place() {
    let shell = Shell::new();
    shell.write("a.dvsf", "parameters: η, beta\r\nmatrix:\r\n[[η,\tbeat]]\r\n");
    let message = shell.refuses("dvsf det a.dvsf", "a.dvsf:3:6: `beat`");
    assert!(message.contains("3 | [[η, beat]]\n  |      ^^^^\n") && message.contains("`beta`"), "{message}");
}

#[test]
fn a_huge_line_is_clipped_and_a_terminal_obeys_none_of_it() {
    let shell = Shell::new();
    let terms = "s + ".repeat(50_000);
    let message = shell
        .write("a.dvsf", format!("[[{terms}\u{1b}[2J{terms}1]]"))
        .refuses("dvsf det a.dvsf", "a.dvsf:1:200003");
    assert!(message.len() < 600 && !message.contains('\u{1b}'), "{message}");
}

#[test]
fn the_file_at_fault_is_named() {
    let shell = Shell::new();
    shell.write("E.mtx", market(2, [(1, 1, 1)])).write("A.mtx", market(2, [(3, 1, 1)]));
    shell.refuses("dvsf dof --pencil E.mtx A.mtx", "A.mtx:3:1");
    shell.refuses("dvsf det E.mtx missing.mtx", "missing.mtx: cannot read");
    shell.refuses("dvsf det examples", "examples: cannot read");
    shell.refuses("dvsf verify missing.json E.mtx", "missing.json: cannot read");
    shell.refuses("dvsf det - -", "only once");
    shell.refuses("dvsf det '[[s]]'", "put -e before");
    shell.refuses("dvsf assign E.mtx A.mtx", "one file");
}

#[test]
fn a_glob_that_misorders_the_powers_is_refused() {
    let shell = Shell::new();
    for power in 0..=10 {
        shell.write(&format!("A{power}.mtx"), market(1, [(1, 1, i64::from(power == 10))]));
    }
    shell.refuses("dvsf det A0.mtx A1.mtx A10.mtx A[2-9].mtx", "10 comes before 2");
    assert!(shell.output("dvsf det A?.mtx A10.mtx").starts_with("deg Det = 10\n"));
}

#[test]
fn a_bad_option_is_named() {
    let shell = Shell::new();
    for option in [
        "--error 2",
        "--error -1",
        "--error nan",
        "--threads 0",
        "--kernel gpu",
        "--method blowup",
        "--seed x",
    ] {
        shell.refuses(&format!("dvsf det -e '[[s]]' {option}"), option.split(' ').next().unwrap());
    }
    shell.refuses("dvsf det -e '[[s]]' a.dvsf", "cannot be used with");
    shell.refuses("dvsf det", "INPUT");
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_address_space_holds_many_threads_and_refuses_a_large_job() {
    let shell = Shell::new();
    shell.output("ulimit -v 500000; dvsf det -e '[[s, 1], [1, s]]' --threads 200");
    shell
        .write("t.mtx", market(2_000_000, [(1, 1, 1)]))
        .refuses("ulimit -v 200000; dvsf assign t.mtx", "memory");
    std::fs::File::create(shell.path("sparse.dvsf")).unwrap().set_len(1 << 30).unwrap();
    shell.refuses("ulimit -v 500000; dvsf det sparse.dvsf", "limit");
}

#[test]
fn the_memory_limit_can_be_set() {
    let shell = Shell::new();
    let size = 300;
    shell.write(
        "A.mtx",
        market(size, (0..size * size).map(|k| (k / size + 1, k % size + 1, (k * k % 97) as i64))),
    );
    shell.refuses("dvsf det A.mtx --memory 100KiB", "limit of 25 KiB");
    shell.refuses("dvsf det -e '[[s, 1], [1, 1]]' --memory 100B", "the limit is 100 bytes");
    shell.output("dvsf det A.mtx --memory 1GB");
    for size in ["100", "0MB", "-1GB", "lots"] {
        shell.refuses(&format!("dvsf det A.mtx --memory={size}"), "--memory");
    }
}

#[test]
fn a_hint_names_the_flag_to_change() {
    let shell = Shell::new();
    shell.refuses("dvsf det -e 'operator: X = root(t, 2); [[X]]'", "--at and --bound");
    shell.refuses("dvsf det -e '[[s]]' --at x", "--at `x`");
    shell.refuses("dvsf det -e 'parameters: a; [[a*s]]' --set b=1", "--set `b=1`");
}
